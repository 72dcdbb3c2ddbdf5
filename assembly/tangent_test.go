package assembly_test

import (
	"fmt"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"example.com/fem/assembly"
	"example.com/fem/constitutive"
	"example.com/fem/internal/testing/meshtest"
	"example.com/fem/mesh"
	"example.com/fem/tensor"
)

// expectDerivative compares every column of the tangent with central
// differences. The tolerance is a share of the shear modulus, so that a large
// bulk modulus hides nothing.
func expectDerivative(t *testing.T, body *assembly.Body, system *assembly.System, u []float64) {
	t.Helper()
	const h = 2e-8
	forces(t, body, u)
	check(t, system.Assemble(0))
	for j := range u {
		unit := make([]float64, len(u))
		unit[j] = 1
		slope := forces(t, body, floats.AddScaledTo(make([]float64, len(u)), u, h, unit))
		floats.Sub(slope, forces(t, body, floats.AddScaledTo(make([]float64, len(u)), u, -h, unit)))
		floats.Scale(0.5/h, slope)
		expectClose(t, fmt.Sprint("column ", j), product(system, unit), slope, 2e-5)
	}
}

// flowedShare commits the last forces and returns the share of points that have flowed.
func flowedShare(m *mesh.Mesh, body *assembly.Body) float64 {
	body.Commit()
	flowed, points := 0.0, 0.0
	for e := range int32(m.NumElements()) {
		for q := range body.Points(e) {
			points++
			if body.State(e, q).Eqps() > 0 {
				flowed++
			}
		}
	}
	return flowed / points
}

func TestTangentIsTheDerivativeOfTheForces(t *testing.T) {
	for _, law := range []func(*testing.T, float64) constitutive.Material{elastic, metal, soil} {
		for _, c := range []struct{ nu, roughness float64 }{{0.3, 1e-3}, {0.4999, 2e-7}} {
			material := law(t, c.nu)
			t.Run(fmt.Sprint(material.Traits().Name, "/", c.nu), func(t *testing.T) {
				eachType(t, 1, func(t *testing.T, m *mesh.Mesh) {
					body, system := newSystem(t, warp(t, m), material)
					expectDerivative(t, body, system, shear(m, 0.02, c.roughness))
					least := 0.5
					if c.nu > 0.49 && material.Traits().Dilatant && m.Formulation(0) == mesh.Incompatible {
						least = 0.1 // the points share the pressure that the first to dilate raises
					}
					if share := flowedShare(m, body); material.Traits().Plastic && share < least {
						t.Fatalf("only %.2f of the points flowed", share)
					}
					expectDerivative(t, body, system, shear(m, 0.005, c.roughness))
				})
			})
		}
	}
}

func TestTangentOfAPartlyPlasticMixture(t *testing.T) {
	for _, m := range []*mesh.Mesh{meshtest.Mixed(2), meshtest.MixedQuadratic(2), meshtest.Cube(mesh.Hex8, 2)} {
		body, system := newSystem(t, warp(t, m), soil(t, 0.3), metal(t, 0.3), elastic(t, 0.2))
		expectDerivative(t, body, system, shear(m, 0.01, 3e-4))
		if share := flowedShare(m, body); share < 0.1 || share > 0.6 {
			t.Errorf("%.2f of the points flowed, which is no mixture", share)
		}
	}
}

// stiffens is elastic, with moduli that grow with the last stress.
type stiffens struct{ constitutive.Material }

func (stiffens) Traits() constitutive.Traits { return constitutive.Traits{VariableModuli: true} }

func (stiffens) Moduli(s constitutive.State) (bulk, shear float64) {
	shear = 1 + 50*s.Stress().Norm()
	return 2 * shear / 3, shear
}

func (m stiffens) Update(next, prev constitutive.State, strain *tensor.Sym, _ float64, c *tensor.Tangent) (bool, error) {
	_, shear := m.Moduli(prev)
	*next.Stress() = prev.Stress().Add(strain.Scale(2 * shear))
	if c != nil {
		*c = tensor.Tangent{}
		for i := range c {
			c[i][i] = 2 * shear
		}
	}
	return false, nil
}

func TestTangentFollowsModuliThatVary(t *testing.T) {
	m := warp(t, meshtest.Mixed(2))
	body, system := newSystem(t, m, stiffens{elastic(t, 0)}, elastic(t, 0.3))
	u := shear(m, 0.02, 1e-3)
	forces(t, body, u)
	body.Commit()
	expectDerivative(t, body, system, u)
}

func TestStiffeningAddsTheElasticStiffness(t *testing.T) {
	m := warp(t, meshtest.Mixed(2))
	for _, material := range []constitutive.Material{elastic(t, 0.3), soil(t, 0.3), stiffens{elastic(t, 0)}} {
		body, system := newSystem(t, m, material)
		x := noise(1, 3*len(m.Nodes()), 1)
		want := product(system, x)
		floats.Scale(0.25, want)
		forces(t, body, shear(m, 0.02, 1e-3))
		check(t, system.Assemble(0))
		floats.Add(want, product(system, x))
		check(t, system.Assemble(0.25))
		expectClose(t, material.Traits().Name, product(system, x), want, 1e-12)
	}
}

func TestAssembleNeedsForces(t *testing.T) {
	m := meshtest.Cube(mesh.Hex8, 1)
	body, system := newSystem(t, m, metal(t, 0.3))
	forces(t, body, shear(m, 0.02, 0))
	body.Commit()
	before := slices.Clone(system.Matrix().Values())
	if system.Assemble(0) == nil || !slices.Equal(before, system.Matrix().Values()) {
		t.Error("a committed increment was assembled")
	}
}
