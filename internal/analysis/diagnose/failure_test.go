package diagnose

import (
	"slices"
	"strings"
	"testing"

	"example.com/fem/constitutive"
	"example.com/fem/internal/discrete/model"
	"example.com/fem/internal/nonlinear"
	"example.com/fem/internal/nonlinear/limit"
	"example.com/fem/internal/testing/modeltest"
)

func TestAdviceFitsTheFailure(t *testing.T) {
	plastic := model.Traits{Traits: constitutive.Traits{Plastic: true}}
	for _, c := range []struct {
		reason nonlinear.Reason
		in     Circumstances
		cause  string
		advice []string
	}{
		{nonlinear.Overflowed, Circumstances{}, "overflowed", []string{"Check the units"}},
		{nonlinear.Diverged, Circumstances{Traits: plastic}, "residual of 0.25", []string{"more than the body can carry", "spread the load"}},
		{nonlinear.Stagnated, Circumstances{Traits: plastic, OnlyMoves: true}, "still", []string{"as its supports move", "edge of a support"}},
		{nonlinear.Unbounded, Circumstances{Traits: plastic, SeeksLimit: true}, "without bound", []string{"spread the load"}},
		{nonlinear.Stagnated, Circumstances{Traits: plastic, Inertial: true}, "after 7 iterations", []string{"shorter steps", "spread the load"}},
		{nonlinear.Inaccurate, Circumstances{SolverChosen: true, TightTolerance: true}, "stayed at", []string{"auto", "barely held", "tolerance"}},
		{nonlinear.Rounding, Circumstances{Traits: plastic}, "rounding", []string{"very stiff part", "relative"}},
	} {
		f := &nonlinear.Failure{Reason: c.reason, Residual: 0.25, Iterations: 7}
		if cause, advice := Cause(f), Advice(f, c.in); !strings.Contains(cause, c.cause) || !slices.EqualFunc(advice, c.advice, strings.Contains) {
			t.Errorf("%+v: %q, %q", c, cause, advice)
		}
	}
}

func TestAFailureSaysWhereAndWhy(t *testing.T) {
	e := NotConverged{Origin: "deck:2", Stage: "dig", Step: 1, Steps: 4, Reached: "half", Cause: "it broke", Where: "Here", Advice: []string{"Mend it."}}
	const want = "deck:2: stage \"dig\" did not converge in step 1 of 4; half.\n  On the last try, it broke.\n  Here.\n  What to try:\n  - Mend it."
	if e.Error() != want {
		t.Error(e.Error())
	}
}

func TestEachCaveatOfALimitHasItsWarning(t *testing.T) {
	for words, caveats := range map[string]limit.Caveats{
		"": {}, "from 1 to perhaps 3; it was read as 2": {Creeps: true}, "can gain 5% more": {Hardens: true}, "factor depends on the path": {PathDependent: true},
	} {
		m := modeltest.Start(t, cube(1, metal(0)), nil)
		Stage{}.WarnOfLimit(m, "factor", limit.Limit{Factor: 2, Bracket: [2]float64{1, 3}, Caveats: caveats}, limit.Point{Flow: limit.Flow{Reserve: 0.05}})
		wantSaid(t, m, words)
	}
}
