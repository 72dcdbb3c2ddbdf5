package diagnose

import (
	"math"
	"testing"

	"pgregory.net/rapid"

	"example.com/fem/constitutive"
	"example.com/fem/internal/discrete/model"
	"example.com/fem/internal/testing/lawtest"
	"example.com/fem/internal/testing/meshtest"
	"example.com/fem/internal/testing/modeltest"
	"example.com/fem/mesh"
)

func elastic(poisson float64) constitutive.Material {
	return must(constitutive.NewElastic(constitutive.Young(1, poisson)))
}

// foreign returns an isotropic law from another package, whose Moduli are those of another Poisson's ratio.
func foreign(poisson, ofModuli float64) constitutive.Material {
	law := lawtest.Elastic{Material: elastic(ofModuli)}
	constitutive.ElasticTangent(elastic(poisson), make([]float64, 6), &law.C)
	return law
}

func TestPoissonsRatioComesFromTheTangentAndNotFromTheModuli(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		want := rapid.Float64Range(-0.5, 0.499).Draw(t, "ratio")
		for _, law := range []constitutive.Material{elastic(want), foreign(want, 0.1)} {
			if got := poissonsRatio(law); !(math.Abs(got-want) < 1e-9) {
				t.Fatalf("%T: %g", law, got)
			}
		}
	})
}

func TestElementsThatLockAreNamedOnce(t *testing.T) {
	for _, c := range []struct {
		kind        mesh.Type
		formulation mesh.Formulation
		law         constitutive.Material
		words       string
	}{
		{mesh.Tet4, 0, metal(0), "lock in plastic flow"},
		{mesh.Wedge6, 0, elastic(0.46), "nearly incompressible"},
		{mesh.Tet4, 0, elastic(0.44), ""},
		{mesh.Tet4, 0, foreign(0.49, 0.3), "nearly incompressible"},
		{mesh.Tet4, 0, foreign(0.3, 0.49), ""},
		{mesh.Tet10, 0, metal(0), ""},
		{mesh.Hex8, 0, soil(30, 10), "too stiff under dilatant flow"},
		{mesh.Hex8, mesh.Incompatible, soil(30, 10), ""},
		{mesh.Hex8, 0, soil(30, 0), ""},
	} {
		d := modeltest.Uniform(meshtest.Cube(c.kind, 2), &model.Material{Law: c.law})
		if c.formulation != mesh.DefaultFormulation {
			d.Formulations = []model.RegionFormulation{{Region: "all", Formulation: c.formulation}}
		}
		m := modeltest.Start(t, d, nil)
		WarnOfElements(m, &m.WholeLayout)
		wantSaid(t, m, c.words)
	}
}
