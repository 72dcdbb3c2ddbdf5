package diagnose

import (
	"strings"
	"testing"

	"example.com/fem/constitutive"
	"example.com/fem/internal/discrete/model"
	"example.com/fem/internal/testing/meshtest"
	"example.com/fem/internal/testing/modeltest"
	"example.com/fem/mesh"
	"example.com/fem/tensor"
)

var isotropic = constitutive.Young(1000, 0.25)

func must(law constitutive.Material, err error) constitutive.Material {
	if err != nil {
		panic(err)
	}
	return law
}

func metal(slope float64) constitutive.Material {
	return must(constitutive.NewVonMises(constitutive.VonMises{Elasticity: isotropic, Yield: constitutive.Linear{From: 10, Slope: slope}}))
}

func soil(friction, dilation float64) constitutive.Material {
	return must(constitutive.NewMohrCoulomb(constitutive.MohrCoulomb{
		Elasticity: isotropic, Cohesion: constitutive.Constant(1), Friction: constitutive.Constant(friction), Dilation: constitutive.Constant(dilation),
	}))
}

// cube defines a unit cube of n hexahedra a side.
func cube(n int, law constitutive.Material) model.Definition {
	return modeltest.Uniform(meshtest.Cube(mesh.Hex8, n), &model.Material{Law: law})
}

// deform gives the model's points the trial states of a displacement, which it adds to the nodes'.
func deform(t *testing.T, m *model.Model, displacement func(x tensor.Vec) tensor.Vec) {
	t.Helper()
	increment := m.Space.NewVector()
	for n, x := range m.Mesh.Nodes() {
		for axis, u := range displacement(x) {
			increment[3*n+axis] = u
			m.Now.Displacement[3*n+axis] += u
		}
	}
	_, err := m.Body.Forces(m.Space.NewVector(), increment, 1)
	modeltest.Check(t, err)
}

func shear(gamma float64) func(tensor.Vec) tensor.Vec {
	return func(x tensor.Vec) tensor.Vec { return tensor.Vec{gamma * x[1] / 2, gamma * x[0] / 2} }
}

// wantSaid fails unless the model has made one remark, with the words, or none if they are empty.
func wantSaid(t *testing.T, m *model.Model, words string) {
	t.Helper()
	said := m.Log.Remarks()
	if len(said) != min(len(words), 1) || words != "" && !strings.Contains(said[0].Text, words) {
		t.Errorf("want %q, got %v", words, said)
	}
}
