package deck

import (
	"example.com/fem/constitutive"
	"example.com/fem/internal/deck/schema"
)

const mohrCoulombDoc = "Soil and rock: `f = (s1 - s3) + (s1 + s3) sin(friction) - 2 cohesion cos(friction)`, for principal stresses `s1 >= s2 >= s3`.\n" +
	"The potential has `dilation` in place of `friction`. Edges and apex are exact, and `friction = 0` is Tresca.\n" +
	"[Mohr-Coulomb](../theory/mohr-coulomb.md) has the law in full."

func mohrCoulomb() schema.Function {
	keys := elasticKeys().With(schema.Table{Keys: append(strengthKeys(), schema.Key{
		Name: "tension", Type: schema.AtLeast(0), Absent: "no cut-off", Doc: "A limit on the largest principal stress, with associated flow.",
	})})
	return material("mohr_coulomb", mohrCoulombDoc, keys, func(v schema.Values) (constitutive.Material, error) {
		return constitutive.NewMohrCoulomb(constitutive.MohrCoulomb{
			Elasticity: elasticity(v),
			Cohesion:   curveOf(v, "cohesion"), Friction: curveOf(v, "friction"), Dilation: curveOf(v, "dilation"),
			CutOff: v.Has("tension"), Tension: v.Number("tension"),
		})
	})
}
