package nonlinear

import (
	"math"
	"testing"

	"pgregory.net/rapid"
)

func TestALoadAboveAFoldFindsTheFarBranch(t *testing.T) {
	rapid.Check(t, func(r *rapid.T) {
		far := rapid.Float64Range(2.501, 4).Draw(r, "solution")
		load, _ := folded(far)
		y := springs(symmetric, folded, elastic(2)).pull(load)
		y.u[0] = rapid.Float64Range(0, 0.99).Draw(r, "start")
		force, _ := folded(y.u[0])
		y.u[1] = y.u[0] + force/2
		n := y.newton(t.Context())
		err := n.Solve(y)
		if err != nil { // which switches the shift on
			err = n.Solve(y)
		}
		check(r, err)
		near(r, "the solution", 1e-8, y.trial, far, far+load/2)
	})
}

func TestAFailureSwitchesTheShiftOnWhichCrossesAPlateau(t *testing.T) {
	step := func(e float64) (float64, float64) { // flat from 1 to 3
		if e > 3 {
			return e - 2, 1
		}
		return yielding(0)(e)
	}
	y := springs(convex, step).pull(1.5)
	n := y.newton(t.Context())
	wantFailure(t, n.Solve(y), LinearSolve)
	check(t, n.Solve(y))
	near(t, "the solution", 1e-9, y.trial, 3.5)
}

func TestTheShiftFallsWithTheResidual(t *testing.T) {
	y := springs(convex, cubic).pull(2)
	y.u[0] = 0.8
	n := y.newton(t.Context())
	n.shift.on = true
	check(t, n.Solve(y))
	if n.Iterations() > 5 || y.iterations[1].Shift != usualRate || y.tolerances[0] != 0.1 {
		t.Fatalf("solved to %v: %+v", y.tolerances, y.iterations)
	}
	for i, it := range y.iterations[1:] {
		if most := usualRate * y.iterations[i].Residual / y.iterations[0].Residual; it.Shift <= 0 || it.Shift > most*(1+1e-12) {
			t.Errorf("%+v, want a shift up to %g", it, most)
		}
	}
}

func TestTheRateFollowsHowACorrectionFared(t *testing.T) {
	for name, c := range map[string]struct {
		outcome     outcome
		rate, floor int // the sign of the change
	}{
		"cut short":        {outcome{length: 0.5, left: -2, growth: 0.9}, 1, -1},
		"overshot":         {outcome{length: 1, left: -0.6, growth: 0.4}, 1, -1},
		"fell short":       {outcome{length: 1, left: 0.7, growth: 0.7}, -1, -1},
		"converging":       {outcome{length: 1, left: 0.1, growth: 0.1}, -1, -1},
		"an unstable mode": {outcome{length: 1, left: 1.5, growth: 1.5}, 0, 0},
		"turned round":     {outcome{length: 1, left: 2, growth: 2, reversed: true}, 0, 1},
	} {
		p := pseudoTransient{on: true, rate: 1, floor: 1}
		p.learn(1, c.outcome, false)
		if sign(p.rate-1) != c.rate || sign(p.floor-1) != c.floor || p.at(0) != p.floor {
			t.Errorf("%s: %+v", name, p)
		}
	}
}

func TestAnIncrementBeginsBetweenTheLastRateAndTheUsualOne(t *testing.T) {
	p := pseudoTransient{on: true, rate: 100 * usualRate, floor: 7}
	p.begin()
	near(t, "the shift at 0, 1/2 and 2", 1e-15, []float64{p.at(0), p.at(0.5), p.at(2)}, 0, 5*usualRate, 10*usualRate)
}

func sign(x float64) int {
	if x == 0 {
		return 0
	}
	return int(math.Copysign(1, x))
}

func TestASmoothIncrementSwitchesTheShiftOffUnlessTheProblemIsConvex(t *testing.T) {
	for _, p := range []Properties{convex, symmetric} {
		y := springs(p, cubic).pull(2)
		y.u[0] = 0.8
		n := y.newton(t.Context())
		n.shift.on = true
		check(t, n.Solve(y))
		if n.Shifted() != p.Convex {
			t.Errorf("%+v: the shift is on: %t", p, n.Shifted())
		}
	}
}
