package deck

import (
	"example.com/fem/constitutive"
	"example.com/fem/internal/deck/schema"
)

const capDoc = "Soil and rock that compact: a Drucker-Prager shear line `q = d + m p` with constant parameters, closed by the cap\n" +
	"`(q / M)^2 + ((p - pc) / (R pc))^2 = 1`, which hardens as `pc = pc0 exp(evp / (lambda - kappa))`.\n" +
	"[The cap model](../theory/cap.md) has the law in full."

// capSection is a deviatoric section, by its name in a deck.
type capSection string

const (
	roundSection     capSection = "drucker_prager"
	hexagonalSection capSection = "mohr_coulomb"
)

func (s capSection) String() string { return string(s) }

func capKeys() schema.Table {
	friction := schema.NumberThat("an angle of at least 0 and below 90", func(x float64) bool { return x >= 0 && x < 90 })
	return elasticKeys().With(schema.Table{
		Either: []schema.Either{{{
			{Name: "cohesion", Type: schema.AtLeast(0), Required: true, Doc: "Mohr-Coulomb's `c`, a stress."},
			{Name: "friction", Type: friction, Required: true, Doc: "In degrees."},
			{Name: "dilation", Type: schema.Between(-90, 90), Absent: "`friction`", Doc: "In degrees. The default gives associated flow."},
			{
				Name: "match", Default: constitutive.MatchCompression, Doc: "As for `material.drucker_prager`.",
				Type: schema.Choice(constitutive.MatchCompression, constitutive.MatchExtension, constitutive.MatchPlaneStrain),
			},
		}, {
			{Name: "alpha", Type: schema.AtLeast(0), Required: true, Doc: "The cone's slope."},
			{Name: "k", Type: schema.AtLeast(0), Required: true, Doc: "The strength in pure shear."},
			{Name: "alpha_p", Type: schema.Number(), Absent: "`alpha`", Doc: "The potential's slope. The default gives associated flow."},
		}}},
		Keys: []schema.Key{
			{Name: "R", Type: schema.Above(0), Required: true, Doc: "The cap's half-width over `pc`. Below 1 for a smooth cap with friction."},
			{Name: "lambda", Type: schema.Above(0), Required: true, Doc: "Cam Clay's over `1 + e0`. Above `kappa`."},
			{Name: "kappa", Type: schema.AtLeast(0), Required: true, Doc: "Cam Clay's over `1 + e0`. Only `lambda - kappa` counts: the moduli are constant."},
			{
				Name: "junction", Default: constitutive.JunctionSmooth, Doc: "The cap is tangent to the line, or has its top on it.",
				Type: schema.Choice(constitutive.JunctionSmooth, constitutive.JunctionCorner),
			},
			{
				Name: "shear", Default: roundSection, Type: schema.Choice(roundSection, hexagonalSection),
				Doc: "The deviatoric section of the whole surface: a circle, or Mohr-Coulomb's hexagon with the same `q` in triaxial compression.",
			},
		},
	}).With(pcKeys("The initial centre of the cap, which meets the `p` axis at `(1 + R) pc`."))
}

func capModel() schema.Function {
	return material("cap", capDoc, capKeys(), func(v schema.Values) (constitutive.Material, error) {
		constant := func(name string) constitutive.Curve {
			if !v.Has(name) {
				return nil
			}
			return constitutive.Constant(v.Number(name))
		}
		pc, err := uniformPc(v)
		if err != nil {
			return nil, err
		}
		return constitutive.NewCap(constitutive.Cap{
			Cone: constitutive.DruckerPrager{
				Elasticity: elasticity(v),
				Alpha:      v.Number("alpha"), K: constant("k"), AlphaP: constant("alpha_p"),
				Cohesion: constant("cohesion"), Friction: constant("friction"), Dilation: constant("dilation"),
				Match: schema.Read[constitutive.Match](v, "match"),
			},
			Pc: pc, R: v.Number("R"), Lambda: v.Number("lambda"), Kappa: v.Number("kappa"),
			Junction:  schema.Read[constitutive.Junction](v, "junction"),
			Hexagonal: schema.Read[capSection](v, "shear") == hexagonalSection,
		})
	})
}
