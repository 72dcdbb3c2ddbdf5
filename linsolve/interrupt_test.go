package linsolve

import (
	"context"
	"errors"
	"math"
	"slices"
	"testing"

	"example.com/fem/internal/testing/testtool"
)

func TestAnInterruptStopsEveryPhaseAndLeavesNoTrace(t *testing.T) {
	for _, kind := range []Preconditioner{AutoPreconditioner, AMG, Factor, ILU} {
		settings := Settings{Symmetric: true, Preconditioner: kind}
		a := newTruss(t, 12, 11, 10)
		b, x := noise(1, a.Size()), make([]float64, a.Size())
		counter := testtool.NewFuse(t.Context(), math.MaxInt64)
		whole, err := a.solver(t, settings).Solve(counter, x, b, 1e-8)
		want, looks := slices.Clone(x), math.MaxInt64-counter.Left()
		if err != nil || looks < 10*int64(whole.Iterations) {
			t.Fatalf("%v: %v after %d looks at the context", kind, err, looks)
		}
		// Those of the Krylov method are the last, and fewer than half.
		for at := looks / 2; at > 0; at /= 3 {
			a.plan = nil
			solver, fuse := a.solver(t, settings), testtool.NewFuse(t.Context(), at)
			result, err := solver.Solve(fuse, x, b, 1e-8)
			if !errors.Is(err, context.Canceled) || result.Iterations > 0 || -fuse.Left() > looks/10 {
				t.Errorf("%v at %d of %d: %v, %+v, and %d more looks", kind, at, looks, err, result, -fuse.Left())
			}
			again, err := solver.Solve(t.Context(), x, b, 1e-8)
			if err != nil || again.Preconditioner != whole.Preconditioner || !slices.Equal(x, want) {
				t.Errorf("%v at %d of %d: the next solve differs: %v, %+v", kind, at, looks, err, again)
			}
		}
	}
}
