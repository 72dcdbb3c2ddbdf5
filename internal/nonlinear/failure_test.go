package nonlinear

import (
	"context"
	"errors"
	"fmt"
	"math"
	"testing"
)

var (
	errSolver = errors.New("the solver fell short")
	errFatal  = errors.New("the run cannot go on")
)

func wantFailure(t *testing.T, err error, reason Reason) Failure {
	t.Helper()
	f, failed := AsFailure(err)
	if !failed || f.Reason != reason {
		t.Fatalf("got %#v, want reason %d", err, reason)
	}
	return *f
}

// scaleSolves multiplies every linear solution.
func (y *toy) scaleSolves(multiple float64) *toy {
	y.spoil = func(x []float64) (float64, error) {
		x[0] *= multiple
		return 0, nil
	}
	return y
}

func TestEachFailureHasItsReason(t *testing.T) {
	with := func(y *toy, change func(*toy)) *toy {
		change(y)
		return y
	}
	spring := func(p Properties) *toy { return springs(p, elastic(1)).pull(1) }
	for name, c := range map[string]struct {
		toy        *toy
		reason     Reason
		iterations int // -1: any
	}{
		"an infinite load":         {spring(convex).pull(math.Inf(1)), Overflowed, 0},
		"a load that is no number": {spring(convex).pull(math.NaN()), Overflowed, 0},
		"a load above the limit":   {springs(convex, arctangent).pull(2), Unbounded, -1},
		"solves that blow up":      {spring(linear).scaleSolves(1e7), Diverged, 1},
		"solves that do nothing":   {spring(convex).scaleSolves(0), Stagnated, 26},
		"solves that barely move":  {spring(convex).scaleSolves(0.002), Stagnated, 26},
		"solves that creep":        {spring(convex).scaleSolves(0.02), Stagnated, 150},
		"a linear problem's":       {spring(linear).scaleSolves(0), Inaccurate, 3},
		"a singular tangent":       {springs(convex, elastic(0)).pull(1), LinearSolve, 1},
		"noise as large as a load": {with(spring(convex).scaleSolves(0), func(y *toy) { y.noise = 2 }), Rounding, 3},
	} {
		t.Run(name, func(t *testing.T) {
			n := c.toy.newton(t.Context())
			f := wantFailure(t, n.Solve(c.toy), c.reason)
			if c.iterations >= 0 && f.Iterations != c.iterations || c.reason != Overflowed && f.Where != "here" {
				t.Errorf("%#v", f)
			}
			if n.Shifted() == c.toy.properties.Linear {
				t.Errorf("shifted: %v", n.Shifted())
			}
		})
	}
}

func TestFailuresRaiseTheStagnationLimitWhereThereIsNoPotential(t *testing.T) {
	y := springs(symmetric, elastic(1)).pull(1)
	n := y.newton(t.Context())
	stagnate := func(limit int) {
		t.Helper()
		if f := wantFailure(t, n.Solve(y.scaleSolves(0)), Stagnated); f.Iterations != limit+1 {
			t.Fatalf("%d iterations, want %d", f.Iterations, limit+1)
		}
	}
	for _, limit := range []int{25, 50, 100, 200, 400, 400} {
		stagnate(limit)
	}
	for range 3 { // the first success brings the count down to four
		y.spoil = nil
		check(t, n.Solve(y))
	}
	stagnate(100)
	y.properties = convex
	stagnate(25)
}

func TestUndefinedEquationsFailAfterTheLastTryOfTheLineSearch(t *testing.T) {
	for _, c := range []struct {
		err         error
		evaluations int
	}{{&Failure{Reason: Undefined, Err: errSolver}, 1 + searchTries}, {errFatal, 2}} {
		y := springs(convex, cubic).pull(1)
		y.undefined = func(u []float64) error {
			if u[0] > 0 {
				return c.err
			}
			return nil
		}
		if err := y.newton(t.Context()).Solve(y); !errors.Is(err, c.err) || y.evaluations != c.evaluations {
			t.Errorf("%v after %d evaluations", err, y.evaluations)
		}
	}
}

func TestALinearSolveThatFallsShortServesIfItMadeHeadway(t *testing.T) {
	y := springs(convex, cubic).pull(2)
	y.spoil = func([]float64) (float64, error) { return 0.4, errSolver }
	if !y.solve(t).Shifted() {
		t.Error("the shift is off")
	}
	near(t, "the solution", 1e-9, y.trial, 1)
}

func TestASmallResidualThatRoundingExplainsIsExcused(t *testing.T) {
	y := springs(convex, elastic(1)).pull(1).scaleSolves(0)
	y.u[0], y.noise = 1-1e-7, 1e-6
	if n := y.solve(t); y.excuses != 1 || n.Iterations() != 1 {
		t.Errorf("%d excuses, after %d iterations", y.excuses, n.Iterations())
	}
}

func TestAnInterruptIsNoFailure(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	y := springs(convex, cubic).pull(2)
	y.spoil = func([]float64) (float64, error) {
		cancel()
		return 1, errSolver
	}
	n := y.newton(ctx)
	for range 2 { // within a solve, and then before one
		if err := n.Solve(y); !errors.Is(err, context.Canceled) || IsFailure(err) || y.solves != 1 {
			t.Errorf("%v, after %d solves", err, y.solves)
		}
	}
}

func TestAFailureIsFoundWhenWrappedAndSaysItsCause(t *testing.T) {
	for want, f := range map[string]*Failure{
		"step: the relative residual is 0.25 after 7 iterations": {Residual: 0.25, Iterations: 7},
		"step: the solver fell short":                            {Err: errSolver},
	} {
		if err := fmt.Errorf("step: %w", f); !IsFailure(err) || err.Error() != want {
			t.Errorf("%v, want %s", err, want)
		}
	}
}
