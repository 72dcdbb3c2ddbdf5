package verification

import (
	"math"
	"testing"

	"example.com/fem/bc"
	"example.com/fem/constitutive"
	"example.com/fem/internal/analysis"
	"example.com/fem/internal/analysis/post"
	"example.com/fem/internal/testing/modeltest"
	"example.com/fem/mesh"
	"example.com/fem/tensor"
)

// jumble moves the nodes of the unit cube irregularly, each within its face.
func jumble(x tensor.Vec) tensor.Vec {
	moved := x
	for i := range moved {
		moved[i] += 0.2 * x[i] * (1 - x[i]) * math.Sin(float64(i+1)*(17*x[0]+29*x[1]+43*x[2]))
	}
	return moved
}

// expectUniform checks a scalar field at every integration point.
func expectUniform(t *testing.T, s *analysis.State, field string, want, tolerance float64) {
	t.Helper()
	least, err := s.Min(field, "all")
	check(t, err)
	greatest, err := s.Max(field, "all")
	check(t, err)
	if !(max(math.Abs(least-want), math.Abs(greatest-want)) <= tolerance) {
		t.Errorf("%s runs from %.12g to %.12g, want %.12g", field, least, greatest, want)
	}
}

// The patch is driven by displacements on three faces and by tractions on the rest.
func TestPatch(t *testing.T) {
	// E = 1000 and nu = 1/4 make both of Lamé's constants 400.
	gradient := tensor.Mat{{1e-3, 2e-3, -1e-3}, {4e-3, -2e-3, 1e-3}, {-3e-3, 4e-3, 4e-3}}
	stress := [6]float64{2, -0.4, 4.4, 2.4, 2, -1.6}
	traction := tensor.FromComponents(stress).Mat()
	eachMesh(t, 3, func(t *testing.T, m *mesh.Mesh) {
		moveCorners(t, m, jumble)
		var conditions []bc.Condition
		for i, axis := range post.ComponentNames(3) {
			conditions = append(conditions,
				varying(bc.Displacement, axis+"min", gradient.MulVec), uniform(bc.Traction, axis+"max", traction[i]))
		}
		s := problem{mesh: m, law: elastic(t, 1000, 0.25)}.solve(t, conditions)
		for i, component := range post.ComponentNames(6) {
			expectUniform(t, s, "stress_"+component, stress[i], 1e-7)
		}
		for _, x := range m.Nodes() {
			expectVec(t, "the displacement", displacementAt(t, s, x), gradient.MulVec(x), 1e-10)
			if got := stressAt(t, s, x); !(got.Sub(tensor.FromComponents(stress)).Norm() < 1e-6) {
				t.Fatalf("the stress at %v is %v", x, got.Components())
			}
		}
	})
}

// A bar is pulled to twice its yield stress and let go: eqps = (σ - σ0) / H remains.
func TestPlasticPatch(t *testing.T) {
	law, err := constitutive.NewVonMises(constitutive.VonMises{
		Elasticity: constitutive.Young(1000, 0.3), Yield: constitutive.Linear{From: 1, Slope: 100},
	})
	check(t, err)
	eachMesh(t, 2, func(t *testing.T, m *mesh.Mesh) {
		moveCorners(t, m, jumble)
		s := problem{mesh: m, law: law}.solve(t,
			[]bc.Condition{modeltest.Fix("xmin", "x"), modeltest.Fix("ymin", "y"), modeltest.Fix("zmin", "z"), modeltest.Pressure("zmax", -2)},
			[]bc.Condition{{Kind: bc.Release, Set: "zmax"}})
		expectUniform(t, s, "eqps", 0.01, 1e-9)
		expectUniform(t, s, "q", 0, 1e-7)
		expectVec(t, "the displacement", displacementAt(t, s, tensor.Vec{1, 1, 1}), tensor.Vec{-0.005, -0.005, 0.01}, 1e-9)
	})
}
