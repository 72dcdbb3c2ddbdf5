package accuracy

import (
	"errors"
	"math"
	"testing"

	"example.com/fem/constitutive"
	"example.com/fem/internal/testing/lawtest"
	"example.com/fem/tensor"
)

// stepOf returns a law's states before and after a strain, which follows a first one.
func stepOf(t *testing.T, law constitutive.Material, first, strain tensor.Sym, dt float64) *Step {
	t.Helper()
	s := &Step{Prev: make([]float64, law.StateSize()), Next: make([]float64, law.StateSize()), Time: dt}
	if !update(law, s.Prev, s.Prev, first, 0) || !update(law, s.Next, s.Prev, strain, dt) {
		t.Fatal("the law failed")
	}
	return s
}

var ellipsoid = lawtest.Plastic{Elastic: lawtest.Orthotropic(), K: 0.01}

func TestStrainOfAnAnisotropicLawIsRecovered(t *testing.T) {
	strain := tensor.Sym{0.01, -0.02, 0.005, 0.03, 0, -0.01}
	s := stepOf(t, ellipsoid, tensor.Sym{0.001}, strain, 1)
	if got := Strain(ellipsoid, s.Prev, s.Next); got.Sub(strain).Norm() > 1e-14 {
		t.Errorf("got %v", got)
	}
}

func TestRadialFlowOfAnAnisotropicLawHasNoError(t *testing.T) {
	s := stepOf(t, ellipsoid, tensor.Sym{}, tensor.Sym{0.004, 0.002, 3: 0.003}, 1)
	got := new(Estimator).Error(ellipsoid, ellipsoid.Traits(), s)
	if s.Next.Eqps() == 0 || got.Bent.Norm() > 1e-12 || got.Straight.Norm() > 1e-12 {
		t.Errorf("eqps is %g, and the error %v", s.Next.Eqps(), got)
	}
}

// In the energy norm the ellipsoid is a sphere, so its stress turns as von Mises's does: tan(θ/2) = exp(-x).
func TestErrorOfAnAnisotropicTurningStress(t *testing.T) {
	const x = 0.2
	from, to := tensor.Sym{ellipsoid.K / math.Sqrt(lawtest.Stiffness[0][0])}, tensor.Sym{4: ellipsoid.K / math.Sqrt(lawtest.Stiffness[4][4])}
	s := stepOf(t, ellipsoid, from.Scale(2), to.Scale(x), 1)
	sin, cos := math.Sincos(2 * math.Atan(math.Exp(-x)))
	exact := lawtest.Stiffness.Apply(from.Scale(sin).Add(to.Scale(cos))).Sub(*s.Next.Stress())
	if got := new(Estimator).Error(ellipsoid, ellipsoid.Traits(), s).Straight; got.Sub(exact).Norm() > 0.3*exact.Norm() {
		t.Errorf("estimated %v, exact %v", got, exact)
	}
}

// With K in proportion to p, the elastic change of volume is κ ln(p₁/p₀) / (1 + e₀).
func TestStrainOfPressureDependentElasticityIsRecovered(t *testing.T) {
	clay, err := constitutive.NewCamClay(constitutive.CamClay{M: 1, Lambda: 0.2, Kappa: 0.04, E0: 1, Pc: 100, Nu: 0.3})
	if err != nil {
		t.Fatal(err)
	}
	prev, next := make(constitutive.State, clay.StateSize()), make(constitutive.State, clay.StateSize())
	if err := errors.Join(clay.Start(prev, tensor.Sym{-10, -10, -10}), clay.Start(next, tensor.Sym{-40, -40, -40})); err != nil {
		t.Fatal(err)
	}
	for _, law := range []constitutive.Material{clay, lawtest.Declared{Material: clay, Says: clay.Traits()}} {
		if got, want := elasticStrain(law, prev, next).Trace(), -0.02*math.Log(4); math.Abs(got-want) > 1e-9 {
			t.Errorf("%T: got %g, want %g", law, got, want)
		}
	}
}

// Under a steady rate of shear, a Maxwell stress tends exponentially to its modulus times the rate times its time.
func TestErrorOfCreepWithNoPlasticStrain(t *testing.T) {
	const dt, first, rate = 0.1, 0.01, 0.003
	law, modulus := lawtest.Maxwell{Elastic: lawtest.Orthotropic(), Time: 1}, lawtest.Stiffness[4][4]
	s := stepOf(t, law, tensor.Sym{4: first}, tensor.Sym{4: rate * dt}, dt)
	exact := modulus*(rate+(first-rate)*math.Exp(-dt)) - s.Next.Stress()[4]
	if got := new(Estimator).Error(law, law.Traits(), s); math.Abs(got.Straight[4]/exact-1) > 0.1 || got.Bent != got.Straight {
		t.Errorf("estimated %v, exact %g", got, exact)
	}
}
