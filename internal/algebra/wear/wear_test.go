package wear_test

import (
	"math"
	"testing"

	"example.com/fem/internal/algebra/wear"
)

const sixDigits = 1e6

// If each solve takes g iterations more than the last, n solves cost on average
// price/n + g(n-1)/2 above a fresh one, which is least at n = √(2 price/g).
func TestRenewalComesWhenTheMeanCostIsLeast(t *testing.T) {
	for _, c := range []struct{ price, growth int }{{50, 4}, {200, 4}, {200, 25}, {5000, 3}} {
		log, solves := wear.Log{Price: float64(c.price)}, 0
		for ; !log.Due(sixDigits) && solves < 1000; solves++ {
			log.Record(12+c.growth*solves, sixDigits, true)
			log.Age()
		}
		// It learns of the wear one solve late.
		if best := math.Sqrt(float64(2*c.price) / float64(c.growth)); float64(solves) < best || float64(solves) > best+2 {
			t.Errorf("%+v: renewed after %d solves, and the best is %.1f", c, solves, best)
		}
	}
}

func TestOnlyAStalePreconditionerIsDue(t *testing.T) {
	var free wear.Log
	free.Record(10, sixDigits, true)
	free.Record(1000, sixDigits, false)
	if free.Stale() || free.Due(sixDigits) {
		t.Error("a renewal is due on the same matrix")
	}
	if free.Age(); !free.Stale() || !free.Due(sixDigits) {
		t.Error("a renewal that costs nothing is put off")
	}
}

func TestOneThatNeverConvergedIsNotKept(t *testing.T) {
	log := wear.Log{Price: 1e9}
	log.Record(0, 1, true)
	log.Record(40, 10, false)
	if log.Age(); !log.Due(sixDigits) {
		t.Error("it is kept with no fresh rate to judge it by")
	}
}

func TestAllowanceIsTwoFreshSolvesAndARenewal(t *testing.T) {
	log := wear.Log{Price: 30}
	log.Record(12, sixDigits, true)
	log.Age()
	log.Record(60, sixDigits, true)
	// Fresh, it took two iterations a digit.
	for reduction, fresh := range map[float64]int{1e4: 2 * 4, 0.5: 2 * 1, math.Inf(1): 2 * 16} {
		if got, want := log.Allowance(reduction), 2*fresh+30; got < want || got > want+1 {
			t.Errorf("for a reduction of %g it allows %d iterations, want %d", reduction, got, want)
		}
	}
}
