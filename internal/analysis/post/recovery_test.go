package post

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"example.com/fem/constitutive"
	"example.com/fem/internal/algebra/vector"
	"example.com/fem/internal/testing/lawtest"
	"example.com/fem/internal/testing/modeltest"
	"example.com/fem/internal/testing/termtest"
	"example.com/fem/mesh"
	"example.com/fem/tensor"
)

var ellipsoid = lawtest.Plastic{Elastic: lawtest.Orthotropic(), K: 0.01}

// sheared returns a body whose shear strain yz rises from nothing at y = 0 to gamma at y = 1.
func sheared(t *testing.T, law constitutive.Material, gamma float64, finite bool) *View {
	t.Helper()
	d := termtest.Cube(mesh.Hex20, 1, law)
	d.Finite = finite
	m := modeltest.Start(t, d, nil)
	termtest.Deform(t, m, termtest.Nodal(m, func(x tensor.Vec) tensor.Vec { return tensor.Vec{2: gamma * x[1] * x[1] / 2} }))
	return NewView(m)
}

// Only the upper Gauss points flow, so a straight line through the two would overshoot the strength.
func TestRecoveredStressStaysWithinTheYieldSurface(t *testing.T) {
	metal, modulus := termtest.Metal(constitutive.Constant(0.01*math.Sqrt(3))), lawtest.Stiffness[4][4]/2
	for i, c := range []struct {
		law               constitutive.Material
		modulus, strength float64 // in shear
	}{{metal, 1, 0.01}, {termtest.Foreign(metal), 1, 0.01}, {ellipsoid, modulus, ellipsoid.K / math.Sqrt(2*lawtest.Compliance[4][4])}} {
		v := sheared(t, c.law, 2*c.strength/c.modulus, false)
		grid := termtest.Must(v.Grid([]string{"stress", "q"}))
		for p, x := range append(grid.Points, tensor.Vec{0.5, 0.9, 0.5}) {
			stress := termtest.Must(v.At("stress", x)).At
			s := tensor.FromComponents(stress)
			ratio := s.Q() / (0.01 * math.Sqrt(3))
			if c.law == ellipsoid {
				ratio = math.Sqrt(lawtest.Compliance.Apply(s).Dot(s)) / ellipsoid.K
			}
			if ratio > 1+1e-9 || x[1] == 1 && ratio < 1-1e-9 || x[1] == 0 && ratio > 0.5 {
				t.Errorf("law %d: the stress at %v is %g of the strength", i, x, ratio)
			}
			if p < len(grid.Points) {
				termtest.AllNear(t, "the file's stress", grid.PointFields[0].Values[6*p:][:6], stress[:], 1e-12)
				termtest.Near(t, "the file's q", grid.PointFields[1].Values[p], s.Q(), 1e-12)
			}
		}
		if s := v.Surface(); s.Field != "eqps" || slices.Min(s.Values) != 0 || slices.Min(termtest.Must(v.Grid([]string{"eqps"})).PointFields[0].Values) != 0 {
			t.Errorf("law %d: the surface shows %s, or eqps is below zero", i, s.Field)
		}
	}
}

// Where the flow turns from point to point, the mean of q is more than the q of the mean.
func TestRecoveredQStaysWithinTheStrength(t *testing.T) {
	metal := termtest.Metal(constitutive.Constant(0.01))
	for _, law := range []constitutive.Material{metal, termtest.Foreign(metal)} {
		m := modeltest.Start(t, termtest.Cube(mesh.Hex8, 3, law), nil)
		termtest.Deform(t, m, termtest.Random(m, 1, 0.002))
		termtest.Near(t, "the greatest q", slices.Max(termtest.Must(NewView(m).Grid([]string{"q"})).PointFields[0].Values), 0.01, 1e-12)
	}
}

func TestTheSurfaceTurnsWithTheBodyAndMovesWithItsBackstress(t *testing.T) {
	metal := termtest.Metal(constitutive.Constant(0.01), constitutive.Kinematic{C: 0.5})
	for _, law := range []constitutive.Material{metal, backstressed{metal}} {
		v := sheared(t, law, 0.012, true)
		m := v.model
		turn := termtest.Affine(m, tensor.Mat{{1}, {1: 1}, {2: 1}})
		vector.AddScaled(turn, 1, m.Now.Displacement)
		for i := 0; i < len(turn); i += 3 { // by a right angle about z, with a swelling
			turn[i], turn[i+1], turn[i+2] = -1.1*turn[i+1]-turn[i], 1.1*turn[i]-turn[i+1], 0.1*turn[i+2]
		}
		termtest.Deform(t, m, turn)
		get := func(field string) tensor.Sym {
			return tensor.FromComponents(termtest.Must(v.At(field, tensor.Vec{1, 1, 1})).At)
		}
		relative := get("stress").Sub(get("backstress")).Components()
		termtest.Near(t, fmt.Sprintf("%T: the shear stress less the backstress", law), relative[5], -0.01/math.Sqrt(3)/(1.1*1.1*1.1), 1e-6)
	}
}

// backstressed is a kinematic law as if from another package.
type backstressed struct{ constitutive.Material }

func (b backstressed) Backstress(s constitutive.State) tensor.Sym {
	return constitutive.Backstress(b.Material, s)
}

// A step as long as the relaxation time leaves half of the overstress.
func TestViscosityMayHoldTheStressOutside(t *testing.T) {
	metal := termtest.Metal(constitutive.Constant(math.Sqrt(3)))
	viscous := termtest.Must(constitutive.NewViscous(metal, 1))
	for _, law := range []constitutive.Material{viscous, termtest.Foreign(viscous), termtest.Must(constitutive.NewViscous(termtest.Foreign(metal), 1))} {
		m := modeltest.Start(t, termtest.Cube(mesh.Hex8, 1, law), nil)
		termtest.Deform(t, m, termtest.Affine(m, tensor.Mat{{1: 5}}))
		termtest.Near(t, "the shear stress", at(NewView(m), "stress_xy", tensor.Vec{}), 3, 1e-12)
	}
}
