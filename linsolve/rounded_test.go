package linsolve

import (
	"testing"

	"gonum.org/v1/gonum/floats"

	"example.com/fem/tensor"
)

func TestLooseSolvesMeetTheirToleranceWhateverRoundingDoes(t *testing.T) {
	const tolerance = 1e-4
	a := newTruss(t, 16, 16, 16)
	b := noise(1, a.Size())
	for _, c := range []struct {
		name     string
		fill     func()
		misleads bool
	}{
		{"ordinary", func() { a.fill(uniform, 0) }, false},
		{"beyond the range of single precision", func() { a.fill(uniform, 0); floats.Scale(1e60, a.Values()) }, true},
		{"a stiff cap on a soft base", func() {
			a.fill(func(p tensor.Vec) float64 {
				if p[0] > 4 && p[1] > 4 && p[2] > 4 {
					return 1e5
				}
				return 1
			}, 0)
		}, true},
	} {
		t.Run(c.name, func(t *testing.T) {
			c.fill()
			s := a.solver(t, Settings{Method: CG, Preconditioner: AMG})
			x, result := mustSolve(t, s, b, tolerance)
			checkResidual(t, a.Matrix, x, b, result)
			if result.Residual > tolerance || s.rounding.matrix == nil || (s.rounding.floor > 0) != c.misleads {
				t.Errorf("residual %g after %d iterations, with the rounding %+v", result.Residual, result.Iterations, s.rounding)
			}
		})
	}
}

func TestRoundedCopyFollowsTheMatrixAndSparesTightSolves(t *testing.T) {
	a := newTruss(t, 16, 16, 16)
	a.fill(uniform, 0)
	s, b := a.solver(t, Settings{Method: CG, Preconditioner: AMG}), noise(2, a.Size())
	mustSolve(t, s, b, 1e-8)
	if s.rounding.matrix != nil {
		t.Error("a tight solve made the copy")
	}
	mustSolve(t, s, b, 1e-3)
	floats.Scale(1.5, a.Values())
	s.Changed()
	mustSolve(t, s, b, 1e-3)
	if s.rounding.floor != 0 {
		t.Errorf("the copy fell short at %g", s.rounding.floor)
	}
}

func TestLooseSolvesWithAZoneMeetTheirToleranceWhateverRoundingDoes(t *testing.T) {
	const tolerance = 1e-3
	a := newTruss(t, 16, 16, 16)
	b := noise(1, a.Size())
	for _, unit := range []float64{1, 1e60, 1e-60} {
		s := a.solver(t, Settings{Preconditioner: AMG})
		if err := s.SetReference(t.Context(), func() error { a.fill(uniform, 0); floats.Scale(unit, a.Values()); return nil }); err != nil {
			t.Fatal(err)
		}
		for phase := range 2 {
			a.fill(patchy(float64(phase)), 0.02)
			floats.Scale(unit, a.Values())
			s.Changed()
			x, result := mustSolve(t, s, b, tolerance)
			checkResidual(t, a.Matrix, x, b, result)
			if result.Residual > tolerance || result.Zone == 0 || s.rounding.matrix == nil || unit == 1 && s.rounding.floor > 0 {
				t.Errorf("in units of %g: %+v, with the rounding %+v", unit, result, s.rounding)
			}
		}
	}
}
