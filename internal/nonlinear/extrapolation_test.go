package nonlinear

import "testing"

// taught returns a predictor that has seen one increment of three unit springs, the last of whose ends is held.
func taught(t *testing.T, p Properties, load, motion float64) (*toy, *Extrapolation) {
	t.Helper()
	y := springs(p, elastic(1), elastic(1), elastic(1))
	y.held, y.load[0], y.prescribed[2] = []int{2}, load, motion
	n := y.newton(t.Context())
	e := NewExtrapolation(n, y)
	check(t, n.Solve(e))
	e.Remember()
	y.commit()
	return y, e
}

// A load P on the first end gives (2, 1, 0) P/3, and a motion g of the last (1, 2, 3) g/3.
func TestTheGuessScalesTheLastIncrementWhereTheLoadingGoesOn(t *testing.T) {
	for name, c := range map[string]struct {
		load, motion float64    // of the first increment
		next         [3]float64 // the change of the two loads, and the motion
		guess        [3]float64
		pending      float64
	}{
		"twice the load":         {3, 0, [3]float64{6, 0, 0}, [3]float64{4, 2, 0}, 0},
		"a slight turn":          {3, 0, [3]float64{3, 0.5, 0}, [3]float64{2, 1, 0}, 0},
		"a sharp turn":           {3, 0, [3]float64{3, 2, 0}, [3]float64{}, 0},
		"unloading":              {3, 0, [3]float64{-3, 0, 0}, [3]float64{}, 0},
		"five times the load":    {3, 0, [3]float64{15, 0, 0}, [3]float64{}, 0},
		"a motion after a load":  {3, 0, [3]float64{3, 0, 1}, [3]float64{}, 1},
		"half the motion":        {0, 6, [3]float64{0, 0, 3}, [3]float64{1, 2, 3}, 0},
		"a negligible load too":  {0, 6, [3]float64{1e-9, 0, 3}, [3]float64{1, 2, 3}, 0},
		"the motion reversed":    {0, 6, [3]float64{0, 0, -3}, [3]float64{}, -3},
		"both, nearly in step":   {3, 3, [3]float64{6.6, 0, 6}, [3]float64{6, 6, 6}, 0},
		"both, but out of step":  {3, 3, [3]float64{3, 0, 6}, [3]float64{}, 6},
		"nothing after a change": {3, 3, [3]float64{}, [3]float64{}, 0},
	} {
		y, e := taught(t, convex, c.load, c.motion)
		y.load[0], y.load[1], y.prescribed[2] = y.load[0]+c.next[0], c.next[1], c.next[2]
		guess, pending := []float64{9, 9, 9}, []float64{9, 9, 9}
		check(t, e.Guess(guess, pending))
		near(t, name+": the guess", 1e-12, guess, c.guess[:]...)
		near(t, name+": the pending increment", 1e-12, pending, 0, 0, c.pending)
	}
}

func TestTheGuessIsZeroForALinearProblemAndAfterForgetting(t *testing.T) {
	for _, p := range []Properties{linear, convex} {
		y, e := taught(t, p, 0, 3)
		if !p.Linear {
			e.Forget()
		}
		y.prescribed[2] = 3
		guess, pending := []float64{9, 9, 9}, make([]float64, 3)
		check(t, e.Guess(guess, pending))
		near(t, "the guess and the pending increment", 0, append(guess, pending...), 0, 0, 0, 0, 0, 3)
	}
}

func TestAnExactGuessNeedsNoCorrection(t *testing.T) {
	y, e := taught(t, convex, 3, 3)
	y.load[0], y.prescribed[2] = 6, 3
	check(t, e.newton.Solve(e))
	near(t, "the solution", 1e-12, y.trial, 6, 6, 6)
	if e.newton.Iterations() != 0 {
		t.Errorf("%d iterations", e.newton.Iterations())
	}
}
