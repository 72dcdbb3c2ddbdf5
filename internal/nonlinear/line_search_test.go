package nonlinear

import (
	"math"
	"testing"
)

func TestTheLineSearchCuresAnOvershoot(t *testing.T) {
	for _, p := range []Properties{convex, symmetric} {
		y := springs(p, arctangent).pull(math.Atan(0.1))
		y.u[0] = 5
		y.solve(t)
		near(t, "the solution", 1e-9, y.trial, 0.1)
		if first := y.iterations[1]; first.StepLength >= 1 {
			t.Errorf("%+v", first)
		}
	}
}

// A correction that is m times too long makes d·R linear in the length, with its zero at 1/m.
func TestRegulaFalsiFindsTheZeroOfALinearSlope(t *testing.T) {
	for _, c := range []struct {
		multiple, length float64
		shifted          bool
	}{{0.6, 1, false}, {1.4, 1, false}, {2, 0.5, false}, {5, 0.2, true}} {
		y := springs(convex, elastic(1)).pull(1)
		y.spoil = func(x []float64) (float64, error) {
			if y.solves == 0 {
				x[0] *= c.multiple
			}
			return 0, nil
		}
		n := y.solve(t)
		if got := y.iterations[1].StepLength; math.Abs(got-c.length) > 1e-14 || n.Shifted() != c.shifted {
			t.Errorf("%+v: length %g, shifted %v", c, got, n.Shifted())
		}
	}
}

func TestTheLineSearchBacksOutOfWhereTheEquationsAreUndefined(t *testing.T) {
	y := springs(convex, cubic).pull(10)
	y.undefined = func(u []float64) error {
		if u[0] > 3 {
			return &Failure{}
		}
		return nil
	}
	y.solve(t)
	near(t, "the solution", 1e-9, y.trial, 2)
}

// The tangent is negative between the peak and the trough, where the middle root of three is unstable.
func TestACorrectionAgainstTheResidualIsTurnedRound(t *testing.T) {
	for start, want := range map[float64]float64{1.4: 1.5 - math.Sqrt(0.75), 1.6: 1.5 + math.Sqrt(0.75)} {
		y := springs(symmetric, folded).pull(0.9)
		y.u[0] = start
		if n := y.solve(t); !n.Shifted() {
			t.Error("the shift is off")
		}
		near(t, "the stable root", 1e-9, y.trial, want)
	}
}
