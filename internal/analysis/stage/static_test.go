package stage_test

import (
	"context"
	"errors"
	"math"
	"testing"

	"pgregory.net/rapid"

	"example.com/fem/bc"
	"example.com/fem/constitutive"
	"example.com/fem/internal/analysis/stage"
	"example.com/fem/internal/discrete/model"
	"example.com/fem/internal/testing/modeltest"
	"example.com/fem/internal/testing/stagetest"
	"example.com/fem/tensor"
)

func TestABarFollowsItsBilinearCurveInAnyNumberOfSteps(t *testing.T) {
	rapid.Check(t, func(rt *rapid.T) {
		slope, p := rapid.Float64Range(50, 500).Draw(rt, "slope"), rapid.Float64Range(1, 2*yield).Draw(rt, "pressure")
		steps := rapid.IntRange(1, 4).Draw(rt, "steps")
		r := cube(t, stagetest.Metal(t, slope)).Must(t, static(steps, unconfined(press(p))...))
		if r.Rows() != steps+1 {
			rt.Fatalf("%d rows", r.Rows())
		}
		for i, got := range r.Tip {
			load := p * float64(i) / float64(steps)
			if want := -load/young - max(load-yield, 0)/slope; math.Abs(got-want) > 1e-7 {
				rt.Fatalf("step %d ends at %g, want %g", i, got, want)
			}
		}
	})
}

func TestLoadsLastAndRampFromWhereTheyStood(t *testing.T) {
	unload := static(2, press(0))
	unload.Duration = 4
	r := cube(t, stagetest.Metal(t, 100)).Must(t, static(1, unconfined(press(12))...), static(1), unload)
	for i, want := range [][2]float64{{0, 0}, {1, -0.032}, {2, -0.032}, {4, -0.026}, {6, -0.02}} {
		near(t, "the time", r.Times[i], want[0], 0)
		near(t, "the displacement", r.Tip[i], want[1], 1e-8)
	}
	if last := r.Last(); !last.Converged || last.Steps != 2 || last.Progress != 1 || last.Iterations != r.Steps[2].Iterations+r.Steps[3].Iterations {
		t.Errorf("%+v after %+v", last, r.Steps)
	}
}

func TestALoadThatDoesNotRampIsWholeAfterOneStep(t *testing.T) {
	s := static(3, unconfined(press(5))...)
	s.Ramp = bc.AtOnce
	near(t, "the first step", cube(t, stagetest.Elastic(t)).Must(t, s).Tip[1], -5/young, 1e-10)
}

func TestAResetCountsDisplacementFromTheStageAndKeepsTheStress(t *testing.T) {
	again := static(1, press(8))
	again.ResetDisplacement = true
	r := cube(t, stagetest.Elastic(t)).Must(t, static(1, unconfined(press(5))...), again)
	near(t, "the displacement", r.Displacement()[2], -3/young, 1e-10)
	near(t, "the stress", r.Model.Stress(0, 0)[2], -8, 1e-7)
}

func TestRemovingAndAddingChangeTheWeight(t *testing.T) {
	elastic := stagetest.Elastic(t)
	dig, fill := static(1), static(1)
	dig.Remove, fill.Add = []string{"top"}, []model.Assignment{{Region: "top", Material: elastic}}
	r := heavy(t, 2, elastic, 4)
	for i, s := range []stage.Stage{static(1, confined()...), dig, fill} {
		near(t, "the stress in the lower cube", r.Must(t, s).Model.Stress(0, 0)[2], []float64{-6, -2, -6}[i], 1e-7)
	}
}

func TestAnOverloadStopsAtTheLimitAndRecordsThatState(t *testing.T) {
	r := cube(t, stagetest.Metal(t, 0))
	failure := notConverged(t, r.Solve(t.Context(), static(2, unconfined(press(1.25*yield))...)), "% of its load")
	near(t, "the progress", failure.Progress, 0.8, 1e-3)
	near(t, "the last row", r.Tip[2], -yield/young, 1e-4)
	if last := r.Ended[0]; failure.Step != 2 || !r.Steps[1].Partial || last.Converged || last.Steps != 1 || last.Cutbacks == 0 {
		t.Errorf("%+v, %+v, %+v", failure, r.Steps, last)
	}
	// The load stays as it stood, so the body can go on from it.
	near(t, "the stress", r.Must(t, static(1)).Model.Stress(0, 0)[2], -yield, 0.02)
}

func TestAnErrorInRecordingAFailedStateIsNotLost(t *testing.T) {
	falling := stagetest.Press(bc.OfTime(func(t float64) float64 { return 2 * yield * (1 - t) }))
	for name, c := range map[string]struct {
		gravity float64
		stage   stage.Stage
	}{
		"in a step":         {0, static(1, unconfined(press(2*yield))...)},
		"in a sudden load":  {0, static(1, unconfined(falling)...)},
		"before a collapse": {6 * yield, stage.Stage{Procedure: stage.Collapse{}, Conditions: unconfined(press(1))}},
	} {
		r, full := heavy(t, 1, stagetest.Metal(t, 0), c.gravity), errors.New("the disk is full")
		r.OnStep = func() error { return full }
		if err := r.Solve(t.Context(), c.stage); !errors.Is(err, full) || len(r.Steps) != 1 || !r.Steps[0].Partial {
			t.Errorf("%s: %v, after %+v", name, err, r.Steps)
		}
	}
}

func TestAnInterruptKeepsTheLastStep(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	r := cube(t, stagetest.Metal(t, 100))
	r.OnStep = func() error { cancel(); return nil }
	if err := r.Solve(ctx, static(100, unconfined(press(8))...)); !errors.Is(err, context.Canceled) || r.Ended[0].Converged || r.Ended[0].Steps != 1 {
		t.Fatalf("%v, %+v", err, r.Ended)
	}
	near(t, "the displacement", r.Displacement()[2], -0.08/young, 1e-10)
}

// Under a strain that is held, a perfectly plastic Duvaut-Lions bar relaxes as exp(-t / time).
func TestErrorControlFollowsRelaxationInOneStep(t *testing.T) {
	law, err := constitutive.NewViscous(stagetest.Metal(t, 0).Law, 1)
	modeltest.Check(t, err)
	const strain = 0.03
	overstress := func(accuracy float64) float64 {
		s := static(1, confined(stagetest.Lift(bc.Number(strain)))...)
		s.Ramp, s.Solver.Accuracy = bc.AtOnce, &accuracy
		stress := cube(t, &model.Material{Law: law}).Must(t, s).Model.Stress(0, 0)
		return (stress[2] - stress[0] - yield) / (young*strain - yield)
	}
	near(t, "one step of backward Euler", overstress(0), 0.5, 1e-7)
	near(t, "the controlled overstress", overstress(0.001), math.Exp(-1), 0.005)
}

func TestASnapThroughIsReported(t *testing.T) {
	dip, err := constitutive.NewTable([][2]float64{{0, yield}, {0.02, 0.8 * yield}, {0.1, 0.8 * yield}, {0.11, 2 * yield}})
	modeltest.Check(t, err)
	law, err := constitutive.NewVonMises(constitutive.VonMises{Elasticity: constitutive.Young(young, 0), Yield: dip})
	modeltest.Check(t, err)
	for p, want := range map[float64]int{0.9 * yield: 0, 1.2 * yield: 1} {
		r := cube(t, &model.Material{Law: law}).Must(t, static(1, unconfined(press(p))...))
		if got := r.Warnings("snapped through"); len(got) != want {
			t.Errorf("under %g: %q", p, got)
		}
	}
}

func TestAnInitialStressIsReleasedWhereNothingHoldsIt(t *testing.T) {
	r := cube(t, stagetest.Elastic(t))
	modeltest.Check(t, r.Model.AddInitialStress("all", func(tensor.Vec) (tensor.Sym, error) { return tensor.Sym{2: -5}, nil }, ""))
	near(t, "the rebound", r.Must(t, static(2, unconfined(press(2))...)).Displacement()[2], 3/young, 1e-10)
}
