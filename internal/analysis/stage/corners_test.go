package stage_test

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"example.com/fem/bc"
	"example.com/fem/internal/analysis/stage"
	"example.com/fem/internal/testing/stagetest"
	"example.com/fem/tensor"
)

// pulse peaks at 1.2 times the yield stress at t = 0.3, and is zero at both ends of the stage.
func pulse(t float64) float64 { return 1.2 * yield * min(t/0.3, (1-t)/0.7) }

func function(f func(t float64) (float64, error)) bc.Condition {
	return stagetest.Press(bc.Function(func(_ tensor.Vec, t float64) (float64, error) { return f(t) }))
}

func TestAPeakBetweenTheStepsLeavesItsPlasticStrain(t *testing.T) {
	const slope = 100
	for name, load := range map[string]bc.Condition{
		"table":        stagetest.Press(bc.OfTime(pulse).WithCorners([]float64{0.3})),
		"curve":        stagetest.Press(bc.OfTime(pulse)),
		"function":     function(func(t float64) (float64, error) { return pulse(t), nil }),
		"at the start": stagetest.Press(bc.OfTime(func(t float64) float64 { return 1.2 * yield * (1 - t) })),
	} {
		r := cube(t, stagetest.Metal(t, slope)).Must(t, static(2, unconfined(load)...))
		near(t, name, r.Displacement()[2], -0.2*yield/slope, 1e-6)
		if said := r.Warnings(""); said != nil {
			t.Errorf("%s: %q", name, said)
		}
	}
}

// unsearchable makes, by the words of its warning, each kind of load whose peaks cannot be found.
var unsearchable = []struct {
	name, words string
	make        func() bc.Condition
}{
	{"random", "is random", func() bc.Condition {
		random := rand.New(rand.NewPCG(1, 2))
		return function(func(float64) (float64, error) { return 1 + 1e-3*random.Float64(), nil })
	}},
	{"a count of its calls", "keeps variables", func() bc.Condition {
		calls := 0.0
		return stagetest.Press(bc.OfTime(func(float64) float64 { calls++; return 1e-6 * calls }))
	}},
	{"a count of its times", "keeps variables", func() bc.Condition {
		last, count := -1.0, 0.0
		return function(func(t float64) (float64, error) {
			if t != last {
				last, count = t, count+1
			}
			return 1e-7 * count, nil
		})
	}},
	{"an error between the steps", "gives an error", func() bc.Condition {
		return function(func(t float64) (float64, error) {
			if t > 0.2 && t < 0.21 {
				return 0, errors.New("no reading")
			}
			return t, nil
		})
	}},
	{"no number between the steps", "gives an error", func() bc.Condition {
		return stagetest.Press(bc.OfTime(func(t float64) float64 { return math.Sqrt(math.Abs(t-0.2) - 0.01) }))
	}},
}

func TestALoadThatCannotBeSearchedWarnsOnceWherePeaksMatter(t *testing.T) {
	for _, c := range unsearchable {
		t.Run(c.name, func(t *testing.T) {
			load := unconfined(c.make())
			again := static(2, load...)
			again.Name = "again"
			plastic := cube(t, stagetest.Metal(t, 100)).Must(t, static(2, load...), again)
			moving := cube(t, stagetest.Elastic(t)).Must(t, stage.Stage{Procedure: stage.Dynamic{}, Steps: 2, Conditions: unconfined(c.make())})
			for _, r := range []*stagetest.Rig{plastic, moving} {
				if said := r.Warnings("peaks"); len(said) != 1 || !strings.Contains(said[0], c.words) || !strings.HasPrefix(said[0], "deck:7: bc.pressure") {
					t.Errorf("%q", said)
				}
			}
		})
	}
}

func TestALoadThatNeedsNoSearchHasNoWarning(t *testing.T) {
	for _, c := range unsearchable {
		uncontrolled := static(2, unconfined(c.make())...)
		uncontrolled.Solver.Accuracy = new(0.0)
		linear := cube(t, stagetest.Elastic(t)).Must(t, static(2, unconfined(c.make())...))
		if said := append(linear.Warnings(""), cube(t, stagetest.Metal(t, 100)).Must(t, uncontrolled).Warnings("")...); said != nil {
			t.Errorf("%s: %q", c.name, said)
		}
	}
}

func TestAnErrorThatEndsTheRunHasNoWarningBesideIt(t *testing.T) {
	mistake := errors.New("a mistake")
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	for want, f := range map[error]func(float64) (float64, error){
		mistake: func(t float64) (float64, error) {
			if t == 0.5 {
				return 0, mistake
			}
			return t, nil
		},
		context.Canceled: func(t float64) (float64, error) {
			if t > 0.2 && t < 0.21 {
				cancel()
			}
			return t, ctx.Err()
		},
	} {
		r, within := cube(t, stagetest.Metal(t, 100)), t.Context()
		if errors.Is(want, context.Canceled) {
			within = ctx
		}
		if err := r.Solve(within, static(2, unconfined(function(f))...)); !errors.Is(err, want) || r.Warnings("") != nil {
			t.Errorf("want %v alone, got %v and %q", want, err, r.Warnings(""))
		}
	}
}

func TestAHistoryTooFastToReadWarns(t *testing.T) {
	r := cube(t, stagetest.Metal(t, 100)).Must(t, static(1, unconfined(stagetest.Press(bc.OfTime(func(t float64) float64 { return math.Sin(1e8 * t) })))...))
	if said := r.Warnings(""); len(said) != 1 || !strings.Contains(said[0], "too fast") {
		t.Errorf("%q", said)
	}
}

func TestDynamicStepsThatMissACornerWarn(t *testing.T) {
	load := unconfined(stagetest.Press(bc.OfTime(pulse).WithCorners([]float64{0.3})))
	for steps, want := range map[int]int{2: 1, 10: 0} {
		r := cube(t, stagetest.Elastic(t)).Must(t, stage.Stage{Procedure: stage.Dynamic{}, Steps: steps, Conditions: load})
		if said := r.Warnings("miss a corner of its history at t = 0.3, by 57.1%"); len(said) != want || len(r.Warnings("")) != want {
			t.Errorf("%d steps: %q", steps, r.Warnings(""))
		}
	}
}
