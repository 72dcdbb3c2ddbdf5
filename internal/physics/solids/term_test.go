package solids

import (
	"fmt"
	"math"
	"testing"

	"pgregory.net/rapid"

	"example.com/fem/constitutive"
	"example.com/fem/internal/discrete/model"
	"example.com/fem/internal/discrete/system"
	"example.com/fem/internal/mpi/ranks"
	"example.com/fem/internal/mpi/ranks/rankstest"
	"example.com/fem/internal/nonlinear"
	"example.com/fem/internal/testing/lawtest"
	"example.com/fem/internal/testing/meshtest"
	"example.com/fem/internal/testing/modeltest"
	"example.com/fem/internal/testing/termtest"
	"example.com/fem/mesh"
	"example.com/fem/tensor"
)

var (
	hardening = termtest.Metal(constitutive.Linear{From: 0.01, Slope: 0.2})
	perfect   = termtest.Metal(constitutive.Constant(0.01))
	ellipsoid = lawtest.Plastic{Elastic: lawtest.Orthotropic(), K: 0.01}
	sand      = termtest.Must(constitutive.NewDruckerPrager(constitutive.DruckerPrager{
		Elasticity: constitutive.Elasticity{Bulk: 3, Shear: 1}, Alpha: 0.05, K: constitutive.Constant(0.01), AlphaP: constitutive.Constant(0.01),
	}))
)

func cube(t *testing.T, law constitutive.Material) *model.Model {
	t.Helper()
	return modeltest.Start(t, termtest.Cube(mesh.Hex8, 1, law), nil)
}

// shear returns the increment of so much engineering shear strain between two axes, with no spin.
func shear(m *model.Model, i, j int, gamma float64) []float64 {
	var gradient tensor.Mat
	gradient[i][j], gradient[j][i] = gamma/2, gamma/2
	return termtest.Affine(m, gradient)
}

func TestTangentIsTheDerivativeOfTheForce(t *testing.T) {
	laws := map[string]constitutive.Material{
		"elastic": modeltest.Elastic(t, 2, 0.3).Law, "hardening": hardening, "non-associated": sand, "ellipsoid": ellipsoid,
		"kinematic":   termtest.Metal(constitutive.Constant(0.01), constitutive.Kinematic{C: 0.3}),
		"viscous":     termtest.Must(constitutive.NewViscous(hardening, 0.5)),
		"orthotropic": lawtest.Orthotropic(), "unsymmetric": lawtest.Unsymmetric(true),
		"stiffening": lawtest.Stiffening{Elastic: lawtest.Orthotropic(), Rate: 30},
		"maxwell":    lawtest.Maxwell{Elastic: lawtest.Orthotropic(), Time: 1},
	}
	for name, law := range laws {
		for _, kind := range meshtest.Types {
			for _, finite := range []bool{false, true} {
				t.Run(fmt.Sprintf("%s %v finite=%v", name, kind, finite), func(t *testing.T) {
					d := termtest.Cube(kind, 1, law)
					d.Finite = finite
					m := modeltest.Start(t, d, nil)
					termtest.Deform(t, m, termtest.Affine(m, tensor.Mat{{0.01, 0.05}, {0, -0.02, 0.03}}))
					at := system.Increment{TimeStep: 0.7, Displacement: termtest.Random(m, 1, 0.01)}
					termtest.CheckTangent(t, m, New(t.Context(), m, m.Layout.Traits()), at)
				})
			}
		}
	}
}

// The virtual work of a uniform stress on the displacement H x is V σ : H.
func TestForceDoesTheVirtualWorkOfHookesStress(t *testing.T) {
	m := modeltest.Start(t, modeltest.Uniform(meshtest.Mixed(2), &model.Material{Law: lawtest.Orthotropic()}), nil)
	term := New(t.Context(), m, m.Layout.Traits())
	rapid.Check(t, func(r *rapid.T) {
		var gradient, virtual tensor.Mat
		for i := range 9 {
			gradient[i/3][i%3], virtual[i/3][i%3] = rapid.Float64Range(-1, 1).Draw(r, "real"), rapid.Float64Range(-1, 1).Draw(r, "virtual")
		}
		force := termtest.Must(term.Force(system.Increment{Displacement: termtest.Affine(m, gradient)}))
		got, want := m.Space.Dot(force, termtest.Affine(m, virtual)), lawtest.Stiffness.Apply(gradient.Sym()).Dot(virtual.Sym())
		if math.Abs(got-want) > 1e-11 {
			r.Fatalf("got %g, want %g", got, want)
		}
	})
}

func TestShiftAddsTheElasticStiffness(t *testing.T) {
	m := cube(t, perfect)
	term, k := New(t.Context(), m, m.Layout.Traits()), termtest.Must(system.NewMatrix(t.Context(), m.Body))
	at := system.Increment{Displacement: shear(m, 0, 1, 0.1)}
	termtest.Must(term.Force(at))
	modeltest.Check(t, term.AddTangent(k, at, 0.25))
	product := m.Space.NewVector()
	k.Matrix().MulVec(product, at.Displacement)
	termtest.Near(t, "the stiffness along the flow", m.Space.Dot(product, at.Displacement), 0.25*0.1*0.1, 1e-14)
}

func TestOnlyCommitChangesTheState(t *testing.T) {
	m := cube(t, perfect)
	term, at := New(t.Context(), m, m.Layout.Traits()), system.Increment{Displacement: shear(m, 0, 1, 0.002)}
	termtest.Must(term.Force(at))
	termtest.Must(term.Force(at))
	termtest.Near(t, "the committed stress", m.Stress(0, 0).Norm(), 0, 0)
	termtest.Near(t, "the stress at a node", term.StressAt(0, func(float64) bool { return false }), 0.002*math.Sqrt2, 1e-15)
	if term.FlowsAt(0) || !term.CanFlow() {
		t.Error("the body can flow, but does not yet")
	}
	// Each corner takes a quarter of the shear on each of its faces.
	if largest := term.Summands(at).Largest; largest < 0.999*0.002/4 || largest > 0.002/2 {
		t.Errorf("the largest nodal force is %g", largest)
	}
	term.Commit(at)
	termtest.Near(t, "the shear stress", m.Stress(0, 0).Components()[3], 0.002, 1e-15)
	termtest.Must(term.Force(system.Increment{Displacement: shear(m, 0, 1, -0.002)}))
	termtest.Near(t, "the stress before unloading", term.StressAt(0, func(float64) bool { return false }), 0.002*math.Sqrt2, 1e-15)
	termtest.Must(term.Force(system.Increment{Displacement: shear(m, 0, 1, 0.1)}))
	if !term.FlowsAt(0) {
		t.Error("the body does not flow")
	}
}

// The force at yield is f / F, so it falls by f / (1 + h) for each unit of a step h from F = 1.
func TestForceSlopeIsTheFallWithStrength(t *testing.T) {
	const step = 0.25
	m := cube(t, perfect)
	term, at := New(t.Context(), m, m.Layout.Traits()), system.Increment{Displacement: shear(m, 0, 1, 0.1)}
	termtest.Must(term.Force(at))
	modeltest.Check(t, m.Body.Substitute([]constitutive.Material{termtest.Must(constitutive.Reduced(perfect, constitutive.Reduction{Factor: 1 + step}))}))
	slope := m.Space.NewVector()
	modeltest.Check(t, term.ForceSlope(slope, at, step))
	termtest.Near(t, "the fall of the shear stress", m.Space.Dot(slope, shear(m, 0, 1, 1)), 0.01/math.Sqrt(3)/(1+step), 1e-14)
}

func TestAFailedLawAsksEveryRankForASmallerStep(t *testing.T) {
	rankstest.Run(t, 2, func(w *ranks.World) {
		m := modeltest.Start(t, termtest.Cube(mesh.Hex8, 4, ellipsoid), w)
		increment := m.Space.NewVector()
		if w.Rank() == 1 {
			increment[0] = math.NaN()
		}
		_, err := New(t.Context(), m, m.Layout.Traits()).Force(system.Increment{Displacement: increment})
		if failure, is := nonlinear.AsFailure(err); !is || failure.Reason != nonlinear.Undefined {
			t.Errorf("rank %d got %v", w.Rank(), err)
		}
	})
}

func TestPropertiesFollowTheLaws(t *testing.T) {
	type claims struct{ linear, symmetric, convex bool }
	softening := termtest.Metal(constitutive.Voce{From: 0.02, To: 0.01, Rate: 1})
	for i, c := range []struct {
		law           constitutive.Material
		small, finite claims
		localizes     bool
	}{
		{modeltest.Elastic(t, 1, 0).Law, claims{true, true, true}, claims{symmetric: true}, false},
		{hardening, claims{false, true, true}, claims{symmetric: true}, false},
		{lawtest.Orthotropic(), claims{false, true, true}, claims{}, false},
		{lawtest.Unsymmetric(true), claims{linear: true}, claims{}, false},
		{sand, claims{}, claims{}, false},
		{softening, claims{}, claims{}, true},
	} {
		m := cube(t, c.law)
		for finite, want := range map[bool]claims{false: c.small, true: c.finite} {
			if p := Properties(m.Layout.Traits(), finite); (claims{p.Linear, p.Symmetric, p.Convex}) != want || p.Kind != system.Internal {
				t.Errorf("law %d, finite %v: %+v", i, finite, p)
			}
		}
		if MayLocalize(m) != c.localizes {
			t.Errorf("law %d may localize: %v", i, !c.localizes)
		}
	}
}

// A step as long as the relaxation time leaves half of the elastic stress.
func TestTheLawGetsTheTimeStep(t *testing.T) {
	m := cube(t, lawtest.Maxwell{Elastic: lawtest.Orthotropic(), Time: 3})
	at := system.Increment{TimeStep: 3, Displacement: shear(m, 0, 1, 1)}
	force := termtest.Must(New(t.Context(), m, m.Layout.Traits()).Force(at))
	termtest.Near(t, "the shear stress", m.Space.Dot(force, at.Displacement), lawtest.Stiffness[3][3]/4, 1e-13)
}
