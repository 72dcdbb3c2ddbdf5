package assembly_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"example.com/fem/assembly"
	"example.com/fem/constitutive"
	"example.com/fem/internal/testing/meshtest"
	"example.com/fem/mesh"
	"example.com/fem/tensor"
)

func formed(m *mesh.Mesh, f mesh.Formulation) *mesh.Mesh {
	return m.WithFormulations(func(int32) mesh.Formulation { return f })
}

// stiffnesses returns the eigenvalues of a symmetric matrix, rising.
func stiffnesses(system *assembly.System) []float64 {
	n := system.Matrix().Size()
	dense := mat.NewSymDense(n, nil)
	for j := range n {
		unit := make([]float64, n)
		unit[j] = 1
		for i, v := range product(system, unit) {
			dense.SetSym(i, j, v)
		}
	}
	var eigen mat.EigenSym
	eigen.Factorize(dense, false)
	return eigen.Values(nil)
}

func countBelow(values []float64, limit float64) int {
	count, _ := slices.BinarySearch(values, limit)
	return count
}

func TestOnlyRigidModesAreFree(t *testing.T) {
	for _, c := range []struct {
		kind        mesh.Type
		formulation mesh.Formulation
		free        int
	}{{mesh.Hex8, mesh.Incompatible, 6}, {mesh.Hex20, mesh.FullIntegration, 6}, {mesh.Hex20, mesh.DefaultFormulation, 12}} {
		_, system := newSystem(t, formed(warp(t, meshtest.Cube(c.kind, 1)), c.formulation), elastic(t, 0.3))
		if free := countBelow(stiffnesses(system), 1e-8); free != c.free {
			t.Errorf("%v, %v has %d modes with no stiffness, want %d", c.kind, c.formulation, free, c.free)
		}
	}
}

func TestIncompatibleModesLeaveOneConstraintOnVolume(t *testing.T) {
	_, system := newSystem(t, formed(warp(t, meshtest.Cube(mesh.Hex8, 1)), mesh.Incompatible), elastic(t, 0.4999999))
	if soft := countBelow(stiffnesses(system), 20); soft != 23 {
		t.Errorf("%d of 24 modes are soft, want 23", soft)
	}
}

// A flat brick is bent to the curvature k: stress_xx = E k z, and no other.
func TestIncompatibleBrickBendsExactly(t *testing.T) {
	const curvature = 1e-3
	for _, nu := range []float64{0, 0.3, 0.4999} {
		m, err := mesh.Box(mesh.BoxSettings{Size: [3]float64{10, 2, 1}, Origin: tensor.Vec{-5, -1, -0.5}, Cells: [3]int{1, 1, 1}})
		check(t, err)
		m = formed(m, mesh.Incompatible)
		body, err := assembly.NewBody(m, []assembly.Part{{Elements: []int32{0}, Material: elastic(t, nu)}})
		check(t, err)
		check(t, body.Start(nil))
		var u []float64
		for _, x := range m.Nodes() {
			u = append(u, curvature*x[0]*x[2], -nu*curvature*x[1]*x[2], 0)
		}
		forces(t, body, u)
		body.Commit()
		positions, _ := new(assembly.Probe).Points(m, 0)
		for q, strain := range body.Strains(new(assembly.Probe), 0, u) {
			stretch := curvature * positions[q][2]
			expectClose(t, "stress", body.State(0, q).Stress()[:], []float64{2 * (1 + nu) * stretch, 0, 0, 0, 0, 0}, 1e-13)
			expectClose(t, "strain", strain[:], []float64{stretch, -nu * stretch, -nu * stretch, 0, 0, 0}, 1e-13)
		}
	}
}

func TestIncompatibleModesKeepTheInitialStress(t *testing.T) {
	m := formed(warp(t, meshtest.Cube(mesh.Hex8, 1)), mesh.Incompatible)
	body, _ := newSystem(t, m, soil(t, 0.3))
	want := *body.State(0, 3).Stress()
	u := shear(m, 1e-4, 1e-4)
	for range 2 {
		forces(t, body, u)
		body.Commit()
		floats.Scale(-1, u)
	}
	expectClose(t, "stress", body.State(0, 3).Stress()[:], want[:], 1e-11)
}

func TestIncompatibleStatesAreTheWholeHistory(t *testing.T) {
	m := formed(warp(t, meshtest.Mixed(2)), mesh.Incompatible)
	for name, law := range everyLaw(t) {
		body, _ := newFinite(t, m, law, prestress)
		last := forces(t, body, towards(m, body, firstStep, 0.005))
		body.Commit()
		twin, _ := newFinite(t, m, law, prestress)
		copy(twin.States(), body.States())
		copy(twin.Moved(), body.Moved())
		committed := make([]float64, len(last))
		twin.CommittedForces(committed)
		expectClose(t, name+", committed", committed, last, 1e-12)
		forces(t, body, towards(m, body, unmoved, 0))
		u := towards(m, body, secondStep, 0.005)
		expectClose(t, name, forces(t, twin, u), forces(t, body, u), 0)
	}
}

func TestIncompatibleStiffeningAddsTheElasticStiffness(t *testing.T) {
	m := formed(warp(t, meshtest.Mixed(2)), mesh.Incompatible)
	body, system := newSystem(t, m, soil(t, 0.3), metal(t, 0.3))
	x := noise(1, 3*len(m.Nodes()), 1)
	want := product(system, x)
	floats.Scale(0.25, want)
	expectDerivative(t, body, system, shear(m, 0.02, 1e-3))
	floats.Add(want, product(system, x))
	forces(t, body, shear(m, 0.02, 1e-3))
	check(t, system.Assemble(0.25))
	expectClose(t, "product", product(system, x), want, 1e-12)
}

// Random steps, to the apex and beyond: of up to a thousand yield strains, or ten under non-associated flow.
func TestIncompatibleModesBalanceAfterAnyStep(t *testing.T) {
	type constant = constitutive.Constant
	sand, err := constitutive.NewMohrCoulomb(constitutive.MohrCoulomb{
		Elasticity: moduli(0.3), Cohesion: constant(0.01), Friction: constant(35), Dilation: constant(0), CutOff: true, Tension: 0.008,
	})
	check(t, err)
	brittle, err := constitutive.NewVonMises(constitutive.VonMises{Elasticity: moduli(0.3), Yield: constitutive.Linear{From: 0.02, Slope: -0.5}})
	check(t, err)
	m := formed(warp(t, meshtest.Cube(mesh.Hex8, 1)), mesh.Incompatible)
	random := rand.New(rand.NewPCG(1, 2))
	for i, law := range []constitutive.Material{metal(t, 0.3), metal(t, 0.4999), soil(t, 0.3), sand, brittle} {
		t.Run(fmt.Sprint(i), func(t *testing.T) {
			decades := 4.0
			if !law.Traits().Symmetric {
				decades = 2
			}
			for range 30 {
				body, system := newSystem(t, m, law)
				for range 4 {
					forces(t, body, noise(random.Uint64(), 24, math.Pow(10, -3+decades*random.Float64())))
					check(t, system.Assemble(0))
					body.Commit()
				}
			}
		})
	}
}

func TestFullIntegrationInheritsForcesAndAdmissibleStates(t *testing.T) {
	m := meshtest.Cube(mesh.Hex20, 1)
	for _, gamma := range []float64{0, 0.03} {
		law := metal(t, 0.3)
		old, _ := newSystem(t, m, law)
		want := forces(t, old, shear(m, gamma, 1e-4))
		old.Commit()
		body, _ := newSystem(t, formed(m, mesh.FullIntegration), law)
		body.Inherit(old, 0)
		got := make([]float64, len(want))
		body.CommittedForces(got)
		expectClose(t, "forces", got, want, 1e-15+0.01*gamma)
		for q := range 27 {
			s := body.State(0, q)
			if yield, _ := (constitutive.Voce{From: 0.017, To: 0.025, Rate: 20}).At(s.Eqps()); s.Stress().Q() > yield*(1+1e-9) || s.Eqps() < gamma/4 {
				t.Errorf("point %d has q = %g at eqps = %g", q, s.Stress().Q(), s.Eqps())
			}
		}
	}
}
