package post

import (
	"fmt"
	"slices"

	"example.com/fem/assembly"
	"example.com/fem/constitutive"
	"example.com/fem/internal/discrete/model"
	"example.com/fem/tensor"
)

// Value is a field's value: a scalar, a vector, or a tensor's plain components.
type Value struct {
	Components int // 1, 3 or 6
	At         [6]float64
}

// ComponentNames returns the names of a vector's or a tensor's components, in
// the order of Value.At, and nothing for a scalar.
func ComponentNames(components int) []string {
	switch components {
	case 3:
		return []string{"x", "y", "z"}
	case 6:
		return []string{"xx", "yy", "zz", "xy", "yz", "xz"}
	}
	return nil
}

// Field is a quantity that queries and result files can hold.
type Field struct {
	Name       string
	Components int
	Meaning    string

	byDefault   func(*View) bool // whether it is written by default; nil: always
	notNegative bool             // extrapolation must not take it below zero
	ofStability bool             // it needs stability = true
	toNodes     transfer
	ofStress    stressPart // the yield surface bounds it
	// One of these is set: the field lives at nodes, or at integration points.
	atNodes  func(m *model.Model, n, material int32, dst []float64)
	atPoints func(m *model.Model, e int32, probe *assembly.Probe, dst []float64, stride int)
}

// transfer is how values get from integration points to nodes.
type transfer uint8

const (
	_ transfer = iota // extrapolated, and no more
	// bounded keeps within the element's own values: an overshoot would show a condition failing that does not.
	bounded
	// critical takes the value of the point nearest to localizing, as the mean of two band normals is neither.
	critical
)

var fields = []Field{
	{Name: "displacement", Components: 3, Meaning: "Displacement.",
		atNodes: func(m *model.Model, n, _ int32, dst []float64) { copy(dst, m.Now.Displacement[3*n:3*n+3]) }},
	{Name: "velocity", Components: 3, Meaning: "Velocity; zero outside dynamic stages.", atNodes: velocityAtNode,
		byDefault: func(v *View) bool { return v.Moves }},
	{Name: "stress", Components: 6, Meaning: "Stress, positive in tension; effective stress where there is pore pressure, and Cauchy's at finite strain.",
		atPoints: tensorOf((*model.Model).Stress), ofStress: stressPart{stressAt, stressAt + 6}},
	{Name: "strain", Components: 6, Meaning: "Total strain, `ln V` at finite strain; shears are tensor components.", atPoints: strainAtPoints},
	{Name: "p", Components: 1, Meaning: "Pressure, -I1/3.",
		atPoints: invariantOf(tensor.Sym.P), ofStress: stressPart{pAt, pAt + 1}},
	{Name: "q", Components: 1, Meaning: "Von Mises stress, sqrt(3 J2).", notNegative: true,
		atPoints: invariantOf(tensor.Sym.Q), ofStress: stressPart{qAt, qAt + 1}},
	{Name: "plastic_strain", Components: 6, Meaning: "Plastic strain.", byDefault: canFlow,
		atPoints: tensorOf((*model.Model).PlasticStrain)},
	{Name: "eqps", Components: 1, Meaning: "Accumulated deviatoric plastic strain.", byDefault: canFlow, notNegative: true,
		atPoints: scalarOf(constitutive.State.Eqps)},
	{Name: "backstress", Components: 6, Meaning: "The sum of the backstresses.", atPoints: tensorOf((*model.Model).Backstress),
		ofStress: stressPart{backstressAt, backstressAt + 6}, byDefault: hasTrait(func(t constitutive.Traits) bool { return t.Kinematic })},
	{Name: "pc", Components: 1, Meaning: "The hardening pressure of a cap or of Cam Clay.", notNegative: true, atPoints: pcAtPoints,
		byDefault: hasTrait(func(t constitutive.Traits) bool { return t.Compacts })},
	{Name: "pore_pressure", Components: 1, Meaning: "Hydrostatic plus excess, positive in compression.", atNodes: porePressureAtNode, byDefault: hasWater},
	{Name: "plastic_work", Components: 1, Meaning: "The sum of `stress : dep` so far.", toNodes: bounded, byDefault: hasStability,
		atPoints: scalarOf(constitutive.State.PlasticWork)},
	measure("second_order_work", "Drucker's `dstress : dep` over the last step.", func(p *model.PointStability) float64 { return p.SecondOrderWork }),
	measure("hill", "Hill's measure; negative where uniqueness may be lost.", func(p *model.PointStability) float64 { return p.Hill }),
	measure("localization", "The least `det A / det Ae`; at or below 0 a band can form.", func(p *model.PointStability) float64 { return p.Localization }),
	{Name: "band_normal", Components: 3, Meaning: "The normal of that band." + needsStability, ofStability: true, byDefault: hasStability, toNodes: critical,
		atPoints: func(m *model.Model, e int32, _ *assembly.Probe, dst []float64, stride int) {
			for q := range m.Stability.Of(e) {
				*(*tensor.Vec)(dst[q*stride:]) = m.Stability.Of(e)[q].BandNormal
			}
		}},
	measure("flutter", "Above 0 where the acoustic tensor has complex eigenvalues.", func(p *model.PointStability) float64 { return p.Flutter }),
	measure("achronicity", "Above 1 where loading waves outrun elastic ones.", func(p *model.PointStability) float64 { return p.Achronicity }),
}

const needsStability = " Needs `stability = true`."

func measure(name, meaning string, value func(*model.PointStability) float64) Field {
	return Field{Name: name, Components: 1, Meaning: meaning + needsStability, ofStability: true, byDefault: hasStability, toNodes: bounded,
		atPoints: func(m *model.Model, e int32, _ *assembly.Probe, dst []float64, stride int) {
			for q := range m.Stability.Of(e) {
				dst[q*stride] = value(&m.Stability.Of(e)[q])
			}
		}}
}

func hasWater(v *View) bool { return v.Wet }

func hasStability(v *View) bool { return v.model.Definition.Stability }

// check returns an error if the model does not have the field.
func (f *Field) check(m *model.Model) error {
	if f.ofStability && !m.Definition.Stability {
		return fmt.Errorf("the field %q needs stability = true in fem.model", f.Name)
	}
	return nil
}

func pcAtPoints(m *model.Model, e int32, _ *assembly.Probe, dst []float64, stride int) {
	for q := range m.Body.Points(e) {
		dst[q*stride] = constitutive.Pc(m.Layout.Law(e), m.Body.State(e, q))
	}
}

var canFlow = hasTrait(func(t constitutive.Traits) bool { return t.Plastic })

func hasTrait(trait func(constitutive.Traits) bool) func(*View) bool {
	return func(v *View) bool {
		return slices.ContainsFunc(v.model.Layout.Materials, func(material *model.Material) bool { return trait(material.Law.Traits()) })
	}
}

// Fields returns every field.
func Fields() []Field { return fields }

func scalarOf(f func(constitutive.State) float64) func(*model.Model, int32, *assembly.Probe, []float64, int) {
	return func(m *model.Model, e int32, _ *assembly.Probe, dst []float64, stride int) {
		for q := range m.Body.Points(e) {
			dst[q*stride] = f(m.Body.State(e, q))
		}
	}
}

func invariantOf(f func(tensor.Sym) float64) func(*model.Model, int32, *assembly.Probe, []float64, int) {
	return func(m *model.Model, e int32, _ *assembly.Probe, dst []float64, stride int) {
		for q := range m.Body.Points(e) {
			dst[q*stride] = f(m.Stress(e, q))
		}
	}
}

func tensorOf(f func(m *model.Model, e int32, q int) tensor.Sym) func(*model.Model, int32, *assembly.Probe, []float64, int) {
	return func(m *model.Model, e int32, _ *assembly.Probe, dst []float64, stride int) {
		for q := range m.Body.Points(e) {
			*(*[6]float64)(dst[q*stride:]) = f(m, e, q).Components()
		}
	}
}

func strainAtPoints(m *model.Model, e int32, probe *assembly.Probe, dst []float64, stride int) {
	for q, strain := range m.Strains(probe, e) {
		*(*[6]float64)(dst[q*stride:]) = strain.Components()
	}
}

func velocityAtNode(m *model.Model, n, _ int32, dst []float64) {
	clear(dst[:3])
	if m.Now.Velocity != nil {
		copy(dst, m.Now.Velocity[3*n:3*n+3])
	}
}

func porePressureAtNode(m *model.Model, n, material int32, dst []float64) {
	dst[0] = 0
	if m.Layout.Materials[material].BiotCoefficient() > 0 {
		dst[0] = m.Now.Water.Pressure(m.Up().Dot(m.Mesh.Nodes()[n]))
	}
	if m.Now.Excess != nil && m.Layout.Materials[material].Porous() {
		dst[0] += m.Now.Excess[n]
	}
}

// bandNormalAt returns the normal at the point nearest to localizing, among a
// material's elements at a node.
func bandNormalAt(m *model.Model, n, material int32) (normal tensor.Vec) {
	least := 1.0
	for _, e := range m.Mesh.ElementsAt(n) {
		for q := 0; m.Layout.Of[e] == material && q < len(m.Stability.Of(e)); q++ {
			if p := &m.Stability.Of(e)[q]; p.Localization < least {
				least, normal = p.Localization, p.BandNormal
			}
		}
	}
	return normal
}
