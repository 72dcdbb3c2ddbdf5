package restart_test

import (
	"errors"
	"strings"
	"testing"

	"example.com/fem/bc"
	"example.com/fem/internal/analysis/diagnose"
	"example.com/fem/internal/analysis/stage"
	"example.com/fem/internal/discrete/model"
	"example.com/fem/internal/physics/dynamics"
	"example.com/fem/internal/testing/modeltest"
	"example.com/fem/internal/testing/stagetest"
	"example.com/fem/linsolve"
	"example.com/fem/mesh"
	"example.com/fem/tensor"
)

// input is all that a user can edit between two runs.
type input struct {
	definition    model.Definition
	stress, speed float64
	stages        []stage.Stage
}

// profile is a pressure that varies over the top, and is scaled until half the stage's time.
func profile(early float64) bc.Condition {
	return stagetest.Press(bc.Function(func(x tensor.Vec, t float64) (float64, error) {
		if t <= 0.5 {
			return early * x[0], nil
		}
		return x[0], nil
	}))
}

func original(t *testing.T) *input {
	t.Helper()
	d := stagetest.Column(t, 2, stagetest.Metal(t, 100))
	d.Gravity[2] = -1
	return &input{definition: d, stress: -1, speed: 0.1, stages: []stage.Stage{
		static("load", 2, stagetest.Unconfined(profile(1))...),
		{Procedure: stage.Dynamic{RhoInf: 0.8}, Name: "shake", Steps: 2, Duration: 0.1, Conditions: []bc.Condition{press(2)}},
	}}
}

func (in *input) solve(t *testing.T, s *store) (*stagetest.Rig, error) {
	t.Helper()
	r := stagetest.New(t, in.definition, s)
	modeltest.Check(t, r.Model.AddInitialStress("all", func(tensor.Vec) (tensor.Sym, error) { return tensor.Sym{in.stress}, nil }, ""))
	r.Velocities = []dynamics.InitialVelocity{{Nodes: []int32{11}, Velocities: []tensor.Vec{{in.speed}}}}
	return r, r.Solve(t.Context(), in.stages...)
}

func (in *input) must(t *testing.T, s *store) *stagetest.Rig {
	t.Helper()
	r, err := in.solve(t, s)
	modeltest.Check(t, err)
	return r
}

func TestAnEditOfWhatIsFinishedIsRefusedByName(t *testing.T) {
	first := everyStep(nil)
	original(t).must(t, first)
	const settings = `"load", its kind or settings changed`
	for i, c := range []struct {
		words string
		edit  func(in *input)
	}{
		{"the mesh changed", func(in *input) {
			modeltest.Check(t, in.definition.Mesh.Map(func(x tensor.Vec) (tensor.Vec, error) { return x.Scale(1 + 1e-7), nil }))
		}},
		{"the materials changed", func(in *input) { in.definition.Materials[0].Material.Description = "another" }},
		{"gravity, strain or stability changed", func(in *input) { in.definition.Gravity[2] = -1.001 }},
		{"gravity, strain or stability changed", func(in *input) { in.definition.Stability = true }},
		{"gravity, strain or stability changed", func(in *input) { in.definition.Finite = true }},
		{"the elements' formulation changed", func(in *input) {
			in.definition.Formulations = []model.RegionFormulation{{Region: "top", Formulation: mesh.Incompatible}}
		}},
		{"the initial stress or pc changed", func(in *input) { in.stress = -1.001 }},
		{`the stage "other" stands in place of the finished stage "load"`, func(in *input) { in.stages[0].Name = "other" }},
		{settings, func(in *input) { in.stages[0].Steps = 3 }},
		{settings, func(in *input) { in.stages[0].Duration = 2 }},
		{settings, func(in *input) { in.stages[0].Ramp = bc.AtOnce }},
		{settings, func(in *input) { in.stages[0].ResetDisplacement = true }},
		{settings, func(in *input) { in.stages[0].Solver.Tolerance = 1e-6 }},
		{settings, func(in *input) { in.stages[0].Solver.Accuracy = new(0.0) }},
		{settings, func(in *input) { in.stages[0].Solver.Method = new(linsolve.GMRES) }},
		{settings, func(in *input) { in.stages[0].Water = &model.Water{Level: 1, UnitWeight: 0.5} }},
		{`"load", what it removes or adds changed`, func(in *input) { in.stages[0].Remove = []string{"top"} }},
		{`"load", its number of conditions changed`, func(in *input) { in.stages[0].Conditions = stagetest.Unconfined() }},
		{`"load", bc.fix("zmin") changed`, func(in *input) { in.stages[0].Conditions[2] = modeltest.Fix("zmin", "xz") }},
		{`"load", bc.pressure("zmax") changed`, func(in *input) { in.stages[0].Conditions[3] = profile(1.001) }},
		{`"shake", bc.pressure("zmax") changed`, func(in *input) { in.stages[1].Conditions[0] = press(2.000001) }},
		{`"shake", its kind or settings changed`, func(in *input) { in.stages[1].Procedure = stage.Dynamic{RhoInf: 0.9} }},
		{`"shake", its initial velocity changed`, func(in *input) { in.speed = 0.1001 }},
	} {
		in, s := original(t), everyStep(first.saved)
		c.edit(in)
		r, err := in.solve(t, s)
		if err == nil || !strings.Contains(err.Error(), c.words) || r.Iterations > 0 || !sameFiles(s.earlier, first.saved) {
			t.Errorf("edit %d: want a refusal with %q that keeps the checkpoints, got %v", i, c.words, err)
		}
	}
}

func TestAFinishedStageMayNotBeLeftOut(t *testing.T) {
	d, first := stagetest.Column(t, 1, stagetest.Elastic(t)), everyStep(nil)
	hold := static("hold", 1, stagetest.Unconfined()...)
	stagetest.New(t, d, first).Must(t, hold, static("load", 1, press(1)))
	if err := stagetest.New(t, d, everyStep(first.saved)).Solve(t.Context(), hold); err == nil || !strings.Contains(err.Error(), `"load" no longer follows`) {
		t.Error(err)
	}
}

func TestAnEditedStageThatWasRunningStartsAgain(t *testing.T) {
	first := everyStep(nil)
	original(t).must(t, first)
	edited := original(t)
	edited.stages[1].Conditions[0] = press(3)
	s := everyStep(first.moments[2]) // after the first step of the second stage
	resumed := edited.must(t, s)
	wantSame(t, resumed, edited.must(t, everyStep(nil)))
	if len(s.adopted) != 1 || len(resumed.Steps) != 2 || resumed.Compared != 1 {
		t.Errorf("it took up %v, compared the records %d times and took %+v", s.adopted, resumed.Compared, resumed.Steps)
	}
}

func TestAFailedStageFailsAgainAtNoCostAndMayBeMended(t *testing.T) {
	d, first := stagetest.Column(t, 1, stagetest.Metal(t, 0)), everyStep(nil)
	hold, crush, mended := static("hold", 1, stagetest.Unconfined(press(1))...), static("load", 2, press(15)), static("load", 2, press(5))
	failed := stagetest.New(t, d, first)
	want := failed.Solve(t.Context(), hold, crush)

	again := stagetest.New(t, d, everyStep(first.saved))
	got, is := errors.AsType[*diagnose.NotConverged](again.Solve(t.Context(), hold, crush))
	if !is || got.Error() != want.Error() || again.Iterations > 0 {
		t.Errorf("%v after %d iterations, want %v", got, again.Iterations, want)
	}
	wantSame(t, again, failed)
	wantSame(t, stagetest.New(t, d, everyStep(first.saved)).Must(t, hold, mended), stagetest.New(t, d, everyStep(nil)).Must(t, hold, mended))

	// Once the model has gone on from the failure, that is part of its past.
	failed.Must(t, static("unload", 1, press(0)))
	if err := stagetest.New(t, d, everyStep(first.saved)).Solve(t.Context(), hold, mended); err == nil || !strings.Contains(err.Error(), "cannot resume") {
		t.Error(err)
	}
}

// A failed step has read its loads, and a dynamic step reads its supports' motion ahead of its end.
func TestAnEditBeyondTheLastFinishedStepCountsIfItWasRead(t *testing.T) {
	d := stagetest.Column(t, 1, stagetest.Metal(t, 0))
	history := func(late float64) bc.Value {
		return bc.OfTime(func(t float64) float64 { return late * max(t-0.5, 0) })
	}
	run := func(s *store, procedure stage.Procedure, c bc.Condition) *stagetest.Rig {
		r := stagetest.New(t, d, s)
		err := r.Solve(t.Context(), stage.Stage{Procedure: procedure, Steps: 2, Conditions: stagetest.Unconfined(c)})
		if _, failed := errors.AsType[*diagnose.NotConverged](err); !failed {
			modeltest.Check(t, err)
		}
		return r
	}
	failed, shaken := everyStep(nil), everyStep(nil)
	run(failed, stage.Static{}, stagetest.Press(history(100)))
	if r := run(everyStep(failed.saved), stage.Static{}, stagetest.Press(history(1))); !r.Last().Converged {
		t.Error("the mended load was not tried")
	}
	run(shaken, stage.Dynamic{}, stagetest.Lift(history(0.001)))
	if r := run(everyStep(shaken.moments[0]), stage.Dynamic{}, stagetest.Lift(history(0.002))); len(r.Steps) != 2 {
		t.Errorf("it took only %+v", r.Steps)
	}
}
