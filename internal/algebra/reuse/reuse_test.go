package reuse_test

import (
	"math"
	"testing"

	"example.com/fem/internal/algebra/reuse"
)

const sixDigits = 1e6

// If each solve takes g iterations more than the last, n solves cost on average
// cost/n + g(n-1)/2 above a fresh one, which is least at n = √(2 cost/g).
func TestRebuildingComesWhenTheMeanCostIsLeast(t *testing.T) {
	for _, c := range []struct{ cost, growth int }{{50, 4}, {200, 4}, {200, 25}, {5000, 3}} {
		history, solves := reuse.History{SetupCost: float64(c.cost)}, 0
		for ; !history.ShouldRebuild(sixDigits) && solves < 1000; solves++ {
			history.Record(12+c.growth*solves, sixDigits, true)
			history.MatrixChanged()
		}
		// It learns of the growth one solve late.
		if best := math.Sqrt(float64(2*c.cost) / float64(c.growth)); float64(solves) < best || float64(solves) > best+2 {
			t.Errorf("%+v: renewed after %d solves, and the best is %.1f", c, solves, best)
		}
	}
}

func TestOnlyAStalePreconditionerIsRebuilt(t *testing.T) {
	var free reuse.History
	free.Record(10, sixDigits, true)
	free.Record(1000, sixDigits, false)
	if free.Stale() || free.ShouldRebuild(sixDigits) {
		t.Error("a renewal is due on the same matrix")
	}
	free.MatrixChanged()
	if !free.Stale() || !free.ShouldRebuild(sixDigits) {
		t.Error("a renewal that costs nothing is put off")
	}
}

func TestOneThatNeverConvergedIsNotKept(t *testing.T) {
	history := reuse.History{SetupCost: 1e9}
	history.Record(0, 1, true)
	history.Record(40, 10, false)
	history.MatrixChanged()
	if !history.ShouldRebuild(sixDigits) {
		t.Error("it is kept with no fresh rate to judge it by")
	}
}

func TestIterationLimitIsTwoFreshSolvesAndASetUp(t *testing.T) {
	history := reuse.History{SetupCost: 30}
	history.Record(12, sixDigits, true)
	history.MatrixChanged()
	history.Record(60, sixDigits, true)
	// Fresh, it took two iterations a digit.
	for reduction, fresh := range map[float64]int{1e4: 2 * 4, 0.5: 2 * 1, math.Inf(1): 2 * 16} {
		if got, want := history.IterationLimit(reduction), 2*fresh+30; got < want || got > want+1 {
			t.Errorf("for a reduction of %g it allows %d iterations, want %d", reduction, got, want)
		}
	}
}
