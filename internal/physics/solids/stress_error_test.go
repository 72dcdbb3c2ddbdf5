package solids

import (
	"math"
	"testing"

	"example.com/fem/constitutive"
	"example.com/fem/internal/mpi/ranks"
	"example.com/fem/internal/mpi/ranks/rankstest"
	"example.com/fem/internal/testing/lawtest"
	"example.com/fem/internal/testing/modeltest"
	"example.com/fem/internal/testing/termtest"
	"example.com/fem/mesh"
	"example.com/fem/tensor"
)

// A stress at yield turns towards a strain across it as tan(θ/2) = exp(-G γ / τ) (Krieg and Krieg 1977).
func TestErrorOfATurningStressAndItsForces(t *testing.T) {
	const x, points = 0.2, 8 * 8
	strength := 0.01 / math.Sqrt(3)
	sin, cos := math.Sincos(2 * math.Atan(math.Exp(-x)))
	xy, yz := strength*(sin-1/math.Hypot(1, x)), strength*(cos-x/math.Hypot(1, x))
	for size := 1; size <= 2; size++ {
		rankstest.Run(t, size, func(w *ranks.World) {
			m := modeltest.Start(t, termtest.Cube(mesh.Hex8, 2, perfect), w)
			termtest.Deform(t, m, shear(m, 0, 1, 0.1))
			termtest.Try(t, m, shear(m, 1, 2, x*strength))
			residual := termtest.Random(m, 1, 1)
			got, norm := NewStressErrors(m).Estimate(residual, 1, 1)[0], math.Sqrt(2*points)
			termtest.Near(t, "the size", got.Size, norm*strength, 1e-12)
			termtest.Near(t, "the change", got.Change, norm*strength*2*math.Sin(math.Atan(x)/2), 1e-12)
			termtest.Near(t, "the error over the exact one", got.Error/(norm*math.Hypot(xy, yz)), 1, 0.3)
			// The estimate adds a part for the bend of the strain, so it is good to a factor of about two.
			termtest.Near(t, "the residual over the exact one", m.Space.Dot(residual, shear(m, 1, 2, 1))/-yz, 1.3, 0.7)
		})
	}
}

func TestAnElasticBodyHasNoError(t *testing.T) {
	m := cube(t, lawtest.Orthotropic())
	termtest.Try(t, m, shear(m, 0, 1, 0.1))
	residual := termtest.Random(m, 1, 1)
	if got := NewStressErrors(m).Estimate(residual, 1, 1); got != nil || m.Space.Norm(residual) != 0 {
		t.Errorf("got %v, and the residual %v", got, residual)
	}
}

func TestErrorOfABodyThatOnlyRelaxes(t *testing.T) {
	const time = 10
	m := cube(t, lawtest.Maxwell{Elastic: lawtest.Orthotropic(), Time: time})
	termtest.Deform(t, m, shear(m, 1, 2, 0.1))
	termtest.Try(t, m, m.Space.NewVector())
	got := NewStressErrors(m).Estimate(m.Space.NewVector(), 1, 1)
	if len(got) != 1 {
		t.Fatalf("got %v", got)
	}
	termtest.Near(t, "the error over the exact one", got[0].Error/got[0].Size/(1/(1+1.0/time)-math.Exp(-1.0/time)), 1, 0.1)
}

// A point that was loading, and has no strain over a step, has loaded and unloaded within it.
func TestTheLastIncrementShowsAPointThatUnloads(t *testing.T) {
	m := cube(t, termtest.Metal(constitutive.Linear{From: 0.01, Slope: -1e-9}))
	estimator, resumed := NewStressErrors(m), NewStressErrors(m)
	termtest.Deform(t, m, shear(m, 0, 1, 0.1))
	termtest.Try(t, m, shear(m, 0, 1, 2e-4))
	estimator.Remember(0.5)
	m.Body.Commit()
	termtest.Try(t, m, m.Space.NewVector())
	termtest.Copy(t, m.Space, resumed, estimator)
	// The strain 1e-4 (t - t²) peaks at a quarter of that, and the stress then falls elastically.
	exact := math.Sqrt(2*8) * 1e-4 / 4
	for _, c := range []*StressErrors{estimator, resumed} {
		termtest.Near(t, "the error over the exact one", c.Estimate(m.Space.NewVector(), 0.5, 1)[0].Error/exact, 1.5, 0.51)
	}
	estimator.Forget()
	termtest.Near(t, "the error after a corner", estimator.Estimate(m.Space.NewVector(), 0.5, 1)[0].Error, 0, 1e-12)
}

// One long step of simple shear leaves normal stresses in proportion to its length, and pure shear none.
func TestErrorOfAFlowGrowsWithItsSpin(t *testing.T) {
	errorOf := func(gradient tensor.Mat) float64 {
		d := termtest.Cube(mesh.Hex8, 1, termtest.Metal(constitutive.Constant(1e-4)))
		d.Finite = true
		m := modeltest.Start(t, d, nil)
		termtest.Try(t, m, termtest.Affine(m, gradient))
		got := NewStressErrors(m).Estimate(m.Space.NewVector(), 1, 1)[0]
		return got.Error / got.Size
	}
	termtest.Near(t, "the error of twice the step, over that of one", errorOf(tensor.Mat{{1: 0.2}})/errorOf(tensor.Mat{{1: 0.1}}), 2, 0.02)
	termtest.Near(t, "the error of pure shear", errorOf(tensor.Mat{{1: 0.1}, {0.1}}), 0, 1e-7)
}
