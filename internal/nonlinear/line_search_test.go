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

// A correction that is m times too long makes d·R linear in the length, with its zero at 1/|m|.
func TestRegulaFalsiFindsTheZeroOfALinearSlope(t *testing.T) {
	for _, c := range []struct {
		multiple, length float64
		shifted          bool
		properties       Properties
	}{{0.6, 1, false, convex}, {1.4, 1, false, convex}, {2, 0.5, false, convex}, {5, 0.2, true, convex}, {-2, 0.5, true, symmetric}} {
		y := springs(c.properties, elastic(1)).pull(1)
		y.spoil = func(x []float64) (float64, error) {
			if y.solves == 0 {
				x[0] *= c.multiple
			}
			return 0, nil
		}
		n := y.newton(t.Context())
		check(t, n.converge(loadControl{})) // a whole attempt may switch the shift off again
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

// An error of 0.008 in the stiff spring leaves d·R small, and the residual eight times as large.
func TestWithNoPotentialAStepMayNotRaiseTheResidualFar(t *testing.T) {
	for p, want := range map[Properties]float64{convex: 1, symmetric: 0.4} {
		y := springs(p, elastic(1000), elastic(1)).pull(1)
		y.spoil = func(x []float64) (float64, error) {
			if y.solves == 0 {
				x[0], x[1] = x[0]+0.008, x[1]+0.008
			}
			return 0, nil
		}
		y.solve(t)
		near(t, "the length", 0, []float64{y.iterations[1].StepLength}, want)
	}
}

func TestTheSlopeLeavesOutSecondaryUnknowns(t *testing.T) {
	n := springs(Properties{Saddle: true, Secondary: 1}, cubic).newton(t.Context())
	n.direction.unknowns, n.residual.Vector = []float64{2, 5}, []float64{3, 7}
	near(t, "d·R", 0, []float64{n.slope()}, 6)
}
