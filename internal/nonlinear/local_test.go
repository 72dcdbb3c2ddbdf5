package nonlinear

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"
)

// worst is the Patch of the one unknown of a toy that has the largest residual.
type worst struct {
	*toy
	at     int
	moved  []float64
	prices []float64
	// Faults that a test may set:
	reach    float64 // a longer motion is undefined
	singular bool
}

func (w *worst) Choose(residual []float64, price float64) (own []float64, left float64) {
	w.prices, w.at = append(w.prices, price), 0
	for i, r := range residual {
		if math.Abs(r) > math.Abs(residual[w.at]) {
			w.at = i
		}
	}
	w.moved = slices.Clone(w.trial)
	return []float64{residual[w.at]}, 1e-9 * math.Abs(residual[w.at])
}

func (w *worst) Evaluate(residual, motion []float64) bool {
	w.moved[w.at] = w.trial[w.at] + motion[0]
	f, _ := w.equations(w.moved)
	residual[0] = w.load[w.at] - f[w.at]
	return math.Abs(motion[0]) <= w.reach
}

func (w *worst) Correct(correction, residual []float64, shift float64) bool {
	_, k := w.equations(w.moved)
	correction[0] = residual[0] / (k.At(w.at, w.at) + shift)
	return !w.singular
}

func (w *worst) Add(increment, motion []float64) { increment[w.at] += motion[0] }

// lopsided returns separate springs, of which only the last is not linear. Their extensions are 1, 2 and 2.
func lopsided(p Properties) *toy {
	y := newToy(3, func(u []float64) ([]float64, *mat.Dense) {
		force, stiffness := cubic(u[2])
		return []float64{u[0], 3 * u[1], force}, mat.NewDense(3, 3, []float64{1, 0, 0, 0, 3, 0, 0, 0, stiffness})
	}, p)
	y.load = []float64{1, 6, 10}
	return y
}

func solveWith(t *testing.T, w *worst) *Newton {
	t.Helper()
	n := NewNewton(t.Context(), w.toy, Settings{Tolerance: tolerance, Size: 100, Patch: w}, w.toy)
	check(t, n.Solve(w.toy))
	near(t, "the increment", 1e-9, n.Increment(), 1, 2, 2)
	near(t, "the evaluated state", 0, w.trial, n.Increment()...)
	return n
}

func TestPatchesSpareTheWholeProblemItsIterations(t *testing.T) {
	for _, p := range []Properties{convex, {}} {
		w := &worst{toy: lopsided(p), reach: math.Inf(1)}
		if with, without := solveWith(t, w).Iterations(), lopsided(p).solve(t).Iterations(); with != 1 || without < 4 {
			t.Errorf("%d iterations with patches, and %d without", with, without)
		}
		if w.patched == 0 || w.patched != len(w.prices) {
			t.Errorf("%d of %d patches were reported", w.patched, len(w.prices))
		}
	}
}

func TestAPatchThatFailsDoesNoHarm(t *testing.T) {
	plain := lopsided(convex).solve(t).Iterations()
	for _, w := range []*worst{{toy: lopsided(convex), singular: true}, {toy: lopsided(convex), reach: 0}} {
		if got := solveWith(t, w).Iterations(); got != plain {
			t.Errorf("%d iterations, and %d without patches", got, plain)
		}
		if first, last := w.prices[0], w.prices[len(w.prices)-1]; first != leastPrice || last < leastPrice+priceOfDigit {
			t.Errorf("the prices are %v, and should rise as the corrections improve", w.prices)
		}
	}
}

func TestASolvedStateHasNoPatch(t *testing.T) {
	w := &worst{toy: springs(convex, elastic(2)).pull(1)}
	check(t, NewNewton(t.Context(), w.toy, Settings{Tolerance: tolerance, Size: 100, Patch: w}, w.toy).Solve(w.toy))
	if w.prices != nil {
		t.Errorf("%d were chosen", len(w.prices))
	}
}

func TestASlowStepTowardsALimitSwitchesTheShiftOnWherePatchesCouldHideTheTrouble(t *testing.T) {
	for _, patched := range []bool{true, false} {
		y := springs(convex, saturating)
		y.spoil = func(x []float64) (float64, error) {
			x[0] *= 0.8
			return 0.2, nil
		}
		p := newPulled(t, y, 0, 10, 0.3)
		n := p.path.newton
		if patched {
			n.settings.Patch = &worst{toy: y, singular: true}
		}
		p.advance(t)
		if n.Iterations() <= smoothIterations || n.Shifted() != patched {
			t.Errorf("with patches %v, %d iterations left the shift %v", patched, n.Iterations(), n.Shifted())
		}
	}
}
