package verification

import (
	"math"
	"math/rand/v2"
	"testing"

	"example.com/fem/bc"
	"example.com/fem/internal/testing/meshtest"
	"example.com/fem/mesh"
	"example.com/fem/tensor"
)

// Kelvin's solution for a point force in an endless body, with G = 1/2. The
// force acts outside the unit cube.
const kelvinNu = 0.3

var kelvinForce, kelvinSource = tensor.Vec{1, -2, 3}, tensor.Vec{-1, -0.7, 2.2}

func kelvinDisplacement(x tensor.Vec) tensor.Vec {
	r := x.Sub(kelvinSource)
	return kelvinForce.Scale(3 - 4*kelvinNu).Add(r.Scale(kelvinForce.Dot(r) / r.Dot(r))).Scale(1 / r.Norm())
}

func kelvinStress(x tensor.Vec) (stress tensor.Mat) {
	r, f := x.Sub(kelvinSource), kelvinForce
	cube := math.Pow(r.Norm(), 3)
	for i := range 3 {
		for j := range 3 {
			stress[i][j] = -((1-2*kelvinNu)*(f[i]*r[j]+r[i]*f[j]) + 3*f.Dot(r)*r[i]*r[j]/r.Dot(r)) / cube
		}
		stress[i][i] += (1 - 2*kelvinNu) * f.Dot(r) / cube
	}
	return stress
}

// kelvinErrors returns the root-mean-square errors over the cube, by sampling.
func kelvinErrors(t *testing.T, m *mesh.Mesh) (displacement, stress float64) {
	t.Helper()
	moveCorners(t, m, func(x tensor.Vec) tensor.Vec {
		return x.Add(tensor.Vec{x[0] * (1 - x[0]) * x[1], x[1] * (1 - x[1]) * x[2], x[2] * (1 - x[2]) * x[0]}.Scale(0.2))
	})
	conditions := []bc.Condition{varying(bc.Traction, "zmax", func(x tensor.Vec) tensor.Vec { return kelvinStress(x)[2] })}
	for _, face := range []string{"xmin", "xmax", "ymin", "ymax", "zmin"} {
		conditions = append(conditions, varying(bc.Displacement, face, kelvinDisplacement))
	}
	s := problem{mesh: m, law: elastic(t, 1+kelvinNu, kelvinNu)}.solve(t, conditions)
	const samples = 3000
	random := rand.New(rand.NewPCG(1, 2))
	for range samples {
		x := tensor.Vec{random.Float64(), random.Float64(), random.Float64()}
		exact := kelvinStress(x)
		du, ds := displacementAt(t, s, x).Sub(kelvinDisplacement(x)), stressAt(t, s, x).Sub(exact.Sym())
		displacement, stress = displacement+du.Dot(du), stress+ds.Dot(ds)
	}
	return math.Sqrt(displacement / samples), math.Sqrt(stress / samples)
}

// With shape functions of degree p, the error in displacement falls as h^(p+1)
// and that in stress at least as h^p.
func TestOrderOfConvergence(t *testing.T) {
	for _, kind := range meshtest.Types {
		t.Run(kind.String(), func(t *testing.T) {
			degree, cells := 1.0, 5
			if kind.Shape().Nodes > kind.Shape().Corners {
				degree, cells = 2, 3
			}
			coarseU, coarseStress := kelvinErrors(t, meshtest.Cube(kind, cells))
			fineU, fineStress := kelvinErrors(t, meshtest.Cube(kind, 2*cells))
			orderU, orderStress := math.Log2(coarseU/fineU), math.Log2(coarseStress/fineStress)
			t.Logf("order %.2f in displacement and %.2f in stress", orderU, orderStress)
			if !(math.Abs(orderU-degree-1) < 0.15 && orderStress > degree-0.15) {
				t.Errorf("want %v and at least %v", degree+1, degree)
			}
		})
	}
}
