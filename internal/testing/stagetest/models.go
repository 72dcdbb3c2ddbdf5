package stagetest

import (
	"math"
	"testing"

	"example.com/fem/bc"
	"example.com/fem/constitutive"
	"example.com/fem/internal/discrete/model"
	"example.com/fem/internal/testing/modeltest"
	"example.com/fem/mesh"
	"example.com/fem/tensor"
)

// The materials have these, a unit density, and a Poisson's ratio of zero.
const (
	Young = 1000.0
	Yield = 10.0
)

// Column defines a model of one material that is a stack of unit cubes along z. The last of several is the region "top".
func Column(tb testing.TB, cubes int, material *model.Material) model.Definition {
	tb.Helper()
	height := float64(cubes)
	m, err := mesh.Box(mesh.BoxSettings{Size: tensor.Vec{1, 1, height}, Cells: [3]int{1, 1, cubes}, Element: mesh.Hex8})
	modeltest.Check(tb, err)
	modeltest.Check(tb, m.SelectRegion("top", func(x tensor.Vec) (bool, error) { return x[2] > height-1, nil }))
	return modeltest.Uniform(m, material)
}

// Elastic returns a material that never yields.
func Elastic(tb testing.TB) *model.Material {
	tb.Helper()
	return modeltest.Elastic(tb, Young, 0)
}

// Metal returns a von Mises material whose yield stress has a constant slope over eqps.
func Metal(tb testing.TB, slope float64) *model.Material {
	tb.Helper()
	law, err := constitutive.NewVonMises(constitutive.VonMises{
		Elasticity: constitutive.Young(Young, 0), Yield: constitutive.Linear{From: Yield, Slope: slope},
	})
	modeltest.Check(tb, err)
	return &model.Material{Law: law, Density: 1}
}

// Soil returns a Mohr-Coulomb material with a cohesion of Yield / 2.
func Soil(tb testing.TB, friction, dilation float64) *model.Material {
	tb.Helper()
	law, err := constitutive.NewMohrCoulomb(constitutive.MohrCoulomb{
		Elasticity: constitutive.Young(Young, 0), Cohesion: constitutive.Constant(Yield / 2),
		Friction: constitutive.Constant(friction), Dilation: constitutive.Constant(dilation),
	})
	modeltest.Check(tb, err)
	return &model.Material{Law: law, Density: 1}
}

// Unconfined adds the three planes of symmetry that leave a column in uniaxial stress.
func Unconfined(conditions ...bc.Condition) []bc.Condition {
	return append([]bc.Condition{modeltest.Fix("xmin", "x"), modeltest.Fix("ymin", "y"), modeltest.Fix("zmin", "z")}, conditions...)
}

// Confined adds the supports of an oedometer.
func Confined(conditions ...bc.Condition) []bc.Condition {
	return append([]bc.Condition{modeltest.Fix("all", "xy"), modeltest.Fix("zmin", "z")}, conditions...)
}

// Press loads the top with a pressure.
func Press(v bc.Value) bc.Condition {
	return bc.Condition{Kind: bc.Pressure, Set: "zmax", Value: v, Origin: "deck:7"}
}

// Lift moves the top to a displacement along z.
func Lift(v bc.Value) bc.Condition {
	return bc.Condition{Kind: bc.Displacement, Set: "zmax", Vector: [3]bc.Value{2: v}}
}

// Near fails the test unless a value is within a distance of another.
func Near(tb testing.TB, what string, got, want, within float64) {
	tb.Helper()
	if !(math.Abs(got-want) <= within) {
		tb.Errorf("%s is %.10g, want %.10g within %g", what, got, want, within)
	}
}
