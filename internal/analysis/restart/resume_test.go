package restart_test

import (
	"errors"
	"math"
	"reflect"
	"slices"
	"strconv"
	"testing"

	"example.com/fem/bc"
	"example.com/fem/internal/analysis/restart"
	"example.com/fem/internal/analysis/stage"
	"example.com/fem/internal/discrete/model"
	"example.com/fem/internal/physics/dynamics"
	"example.com/fem/internal/physics/geostatic"
	"example.com/fem/internal/testing/modeltest"
	"example.com/fem/internal/testing/stagetest"
	"example.com/fem/tensor"
)

func press(p float64) bc.Condition { return stagetest.Press(bc.Number(p)) }

func static(name string, steps int, conditions ...bc.Condition) stage.Stage {
	return stage.Stage{Procedure: stage.Static{}, Name: name, Steps: steps, Conditions: conditions}
}

// wantSame compares all that two runs leave, to the bit.
func wantSame(t *testing.T, got, want *stagetest.Rig) {
	t.Helper()
	for what, pair := range map[string][2]any{
		"history":  {slices.Concat(got.Times, got.Tip), slices.Concat(want.Times, want.Tip)},
		"results":  {got.Results, want.Results},
		"state":    {got.Model.Now, want.Model.Now},
		"points":   {got.Model.Body.States(), want.Model.Body.States()},
		"remarks":  {got.Model.Log.Remarks(), want.Model.Log.Remarks()},
		"findings": {got.Monitor.Findings(), want.Monitor.Findings()},
	} {
		if !reflect.DeepEqual(pair[0], pair[1]) {
			t.Fatalf("the %s differ:\n%+v\n%+v", what, pair[0], pair[1])
		}
	}
}

// resumeEverywhere runs a model once whole, and then from each of its checkpoints. It returns the kinds of stage that had one partway.
func resumeEverywhere(t *testing.T, run func(*store) *stagetest.Rig) (kinds []string) {
	t.Helper()
	first := everyStep(nil)
	unbroken := run(first)
	iterations := unbroken.Iterations
	for i, moment := range first.moments {
		s := everyStep(moment)
		resumed := run(s)
		wantSame(t, resumed, unbroken)
		if len(s.adopted) != len(moment) || resumed.Iterations > iterations || !slices.EqualFunc(s.moments, first.moments[i+1:], sameFiles) {
			t.Fatalf("from checkpoint %d it took up %v, and went on with %d iterations and other checkpoints", i, s.adopted, resumed.Iterations)
		}
		iterations = resumed.Iterations
		if last := s.adopted[len(s.adopted)-1]; last.Partway {
			kinds = append(kinds, unbroken.Results[last.From].Kind)
		}
	}
	if iterations > 0 {
		t.Errorf("a finished run took %d more iterations", iterations)
	}
	return slices.Compact(kinds)
}

func sameFiles(a, b files) bool { return reflect.DeepEqual(a, b) }

func TestGroundResumesFromEveryCheckpointWithTheSameBits(t *testing.T) {
	soil := stagetest.Soil(t, 20, 0)
	soil.Permeability = new(1e-3)
	d := stagetest.Column(t, 2, soil)
	d.Gravity[2], d.Stability = -2, true
	kinds := resumeEverywhere(t, func(s *store) *stagetest.Rig {
		return stagetest.New(t, d, s).Must(t,
			stage.Stage{
				Procedure: stage.Geostatic{K0: []geostatic.Ratio{{Region: "all", K0: 0.5}}}, Steps: 2,
				Conditions: stagetest.Unconfined(), Water: &model.Water{Level: 1, UnitWeight: 1},
			},
			stage.Stage{Procedure: stage.Static{Undrained: true}, Steps: 2, Conditions: []bc.Condition{press(3)}},
			stage.Stage{Procedure: stage.Consolidate{Growth: 2}, Steps: 3, Conditions: []bc.Condition{{Kind: bc.Drained, Set: "zmax", Value: bc.Number(0)}}},
		).Must(t,
			stage.Stage{Procedure: stage.Safety{}, Remove: []string{"top"}},
			stage.Stage{Procedure: stage.Static{}, Name: "fill", Steps: 2, Add: []model.Assignment{{Region: "top", Material: soil}}},
		)
	})
	if want := []string{"geostatic", "static", "consolidate", "safety", "static"}; !slices.Equal(kinds, want) {
		t.Errorf("it was resumed within %q", kinds)
	}
}

func TestMetalResumesFromEveryCheckpointWithTheSameBits(t *testing.T) {
	d := stagetest.Column(t, 1, stagetest.Metal(t, 0))
	side := func(p float64) bc.Condition { return bc.Condition{Kind: bc.Pressure, Set: "xmax", Value: bc.Number(p)} }
	wave := stagetest.Lift(bc.OfTime(func(t float64) float64 { return 0.02 * math.Sin(5*t) }))
	kinds := resumeEverywhere(t, func(s *store) *stagetest.Rig {
		r := stagetest.New(t, d, s)
		r.Velocities = []dynamics.InitialVelocity{{Nodes: []int32{7}, Velocities: []tensor.Vec{{0.1, 0.2}}}}
		return r.Must(t,
			static("cycle", 3, stagetest.Unconfined(wave, side(2))...),
			stage.Stage{Procedure: stage.Dynamic{RhoInf: 0.8}, Steps: 3, Duration: 0.05},
			stage.Stage{Procedure: stage.Dynamic{RhoInf: 0.8}, Name: "on", Steps: 2, Duration: 0.05},
			stage.Stage{Procedure: stage.Safety{}, Conditions: []bc.Condition{stagetest.Lift(bc.Number(-0.018))}},
			static("postponed", 2),
			stage.Stage{Procedure: stage.Collapse{}, Conditions: []bc.Condition{side(5)}},
			static("hold", 1),
			static("unload", 2, side(0)),
		)
	})
	if want := []string{"static", "dynamic", "safety", "static", "collapse", "static"}; !slices.Equal(kinds, want) {
		t.Errorf("it was resumed within %q", kinds)
	}
}

// Where a support holds the nodes that it gains depends on whether its others had moved, which a checkpoint must know.
func TestAResetSupportThatMeetsNewNodesResumes(t *testing.T) {
	elastic := stagetest.Elastic(t)
	d := stagetest.Column(t, 2, elastic)
	pull := static("pull", 1, stagetest.Unconfined(bc.Condition{Kind: bc.Displacement, Set: "xmax", Vector: [3]bc.Value{bc.Number(0.01)}})...)
	reset, fill := static("reset", 1), static("fill", 2)
	pull.Remove, fill.Add = []string{"top"}, []model.Assignment{{Region: "top", Material: elastic}}
	for _, reset.ResetDisplacement = range []bool{false, true} {
		resumeEverywhere(t, func(s *store) *stagetest.Rig {
			return stagetest.New(t, d, s).Must(t, pull, reset, static("press", 1, modeltest.Pressure("ymax", 1)), fill)
		})
	}
}

func TestFindingsAreRestoredAndNotMadeAgain(t *testing.T) {
	d := stagetest.Column(t, 1, stagetest.Soil(t, 30, 0))
	d.Stability = true
	resumeEverywhere(t, func(s *store) *stagetest.Rig {
		r := stagetest.New(t, d, s).Must(t, static("crush", 3, stagetest.Unconfined(stagetest.Lift(bc.Number(-0.09)))...))
		if r.Monitor.Findings() == nil {
			t.Fatal("non-associated flow has no finding")
		}
		return r
	})
}

func TestManyStagesAreSpreadOverCheckpointsOfBoundedSize(t *testing.T) {
	d := stagetest.Column(t, 1, stagetest.Elastic(t))
	stages := []stage.Stage{static("first", 1, stagetest.Unconfined()...)}
	for i := range 70 {
		stages = append(stages, static(strconv.Itoa(i), 1, press(float64(i%3))))
	}
	first := everyStep(nil)
	unbroken := stagetest.New(t, d, first).Must(t, stages...)
	for span := range first.saved {
		if span.To-span.From > 30 || len(first.saved) > 7 {
			t.Errorf("one of %d checkpoints covers %v", len(first.saved), span)
		}
	}
	again := everyStep(first.moments[40])
	wantSame(t, stagetest.New(t, d, again).Must(t, stages...), unbroken)
	if !sameFiles(again.saved, first.saved) {
		t.Error("a resumed run leaves other checkpoints")
	}
}

func TestACheckpointThatCannotBeUsedIsComputedAgain(t *testing.T) {
	d, pull := stagetest.Column(t, 1, stagetest.Metal(t, 100)), static("pull", 2, stagetest.Unconfined(press(12))...)
	wantSame(t, stagetest.New(t, d, everyStep(files{{From: 0, To: 1}: nil})).Must(t, pull), stagetest.New(t, d, everyStep(nil)).Must(t, pull))
}

func TestASmallModelHasNoCheckpointWithinAStageByDefault(t *testing.T) {
	s := &store{saved: files{}}
	stagetest.New(t, stagetest.Column(t, 1, stagetest.Elastic(t)), s).Must(t, static("pull", 5, stagetest.Unconfined(press(1))...))
	if len(s.moments) != 1 || s.saved[restart.Span{From: 0, To: 1}] == nil {
		t.Errorf("%d checkpoints", len(s.moments))
	}
}

func TestAFailureToSaveEndsTheRun(t *testing.T) {
	for _, c := range []struct {
		steps int
		load  float64
	}{{1, 1}, {2, 1}, {1, 20}} {
		s := everyStep(nil)
		s.refusal = errors.New("the disk is full")
		r := stagetest.New(t, stagetest.Column(t, 1, stagetest.Metal(t, 0)), s)
		if err := r.Solve(t.Context(), static("pull", c.steps, stagetest.Unconfined(press(c.load))...)); !errors.Is(err, s.refusal) || len(r.Steps) != 1 {
			t.Errorf("%+v: %v after %d steps", c, err, len(r.Steps))
		}
	}
}
