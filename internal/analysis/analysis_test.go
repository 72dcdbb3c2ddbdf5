package analysis

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"example.com/fem/bc"
	"example.com/fem/internal/analysis/diagnose"
	"example.com/fem/internal/analysis/stage"
	"example.com/fem/internal/testing/modeltest"
	"example.com/fem/internal/testing/stagetest"
	"example.com/fem/tensor"
)

// events is an Observer that lists what it is told, with the rows that the history has by then.
type events struct {
	modeltest.Quiet
	list []string
}

func (e *events) add(s *State, what string) error {
	e.list = append(e.list, fmt.Sprint(what, " ", len(s.History()[0].Values)))
	return nil
}

func (e *events) Started(s *State) error                    { return e.add(s, "started") }
func (e *events) StageStarted(r stage.Result)               { e.list = append(e.list, r.Name) }
func (*events) Iterated(stage.Iteration)                    {}
func (e *events) Stepped(s *State, _ stage.Step) error      { return e.add(s, "step") }
func (*events) Traced(stage.PathPoint)                      {}
func (e *events) Mechanism(s *State, _ stage.Result) error  { return e.add(s, "mechanism") }
func (e *events) StageEnded(s *State, _ stage.Result) error { return e.add(s, "ended") }
func (*events) Checkpoints() CheckpointStore                { return nil }

// bar returns a perfectly plastic cube that records its stress along z.
func bar(t *testing.T, stages ...stage.Stage) (*Model, *events) {
	t.Helper()
	d, e := stagetest.Column(t, 1, stagetest.Metal(t, 0)), new(events)
	d.Origin = "deck:1"
	a, err := New(Definition{Definition: d}, e)
	modeltest.Check(t, err)
	modeltest.Check(t, a.Record("stress", func(*State) (float64, error) { return a.model.Stress(0, 0)[2], nil }, ""))
	for _, s := range stages {
		modeltest.Check(t, a.Add(s))
	}
	return a, e
}

func load(steps int, p float64) stage.Stage {
	return stage.Stage{Procedure: stage.Static{}, Steps: steps, Conditions: stagetest.Unconfined(stagetest.Press(bc.Number(p)))}
}

func wantError(t *testing.T, err error, words string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), words) {
		t.Errorf("want an error with %q, got %v", words, err)
	}
}

func TestTheObserverHearsEachStepOnceItsRowIsMade(t *testing.T) {
	a, e := bar(t, load(2, 4), stage.Stage{Procedure: stage.Safety{}})
	a.Hold = func() func() {
		e.list = append(e.list, "held")
		return func() { e.list = append(e.list, "released") }
	}
	_, err := a.Solve(t.Context())
	modeltest.Check(t, errors.Join(err, a.Add(load(1, 6))))
	a.Rest()
	s, err := a.Solve(t.Context())
	modeltest.Check(t, err)
	const want = "held, started 1, static, step 2, step 3, ended 3, safety, mechanism 3, step 4, ended 4, released, held, static2, step 5, ended 5, released"
	if got := strings.Join(e.list, ", "); got != want || !s.Converged() || len(a.Pending()) > 0 {
		t.Error(got)
	}
	for i, row := range [][2]float64{{0, 0}, {0.5, -2}, {1, -4}, {2, -4}, {3, -6}} {
		stagetest.Near(t, "the time", s.History()[0].Values[i], row[0], 0)
		stagetest.Near(t, "the stress", s.History()[1].Values[i], row[1], 1e-6)
	}
}

func TestAFailureGivesTheLastStateAndDropsTheStagesAfterIt(t *testing.T) {
	a, _ := bar(t, load(1, 20), load(1, 1))
	s, err := a.Solve(t.Context())
	if _, failed := errors.AsType[*diagnose.NotConverged](err); !failed || s == nil || s.Converged() || len(s.Stages()) != 1 || len(a.Pending()) > 0 {
		t.Fatal(err)
	}
	wantError(t, a.Add(stage.Stage{Procedure: stage.Static{}, Name: "static"}), `already has a stage named "static"`)
	modeltest.Check(t, a.Add(load(1, 2)))
	s, err = a.Solve(t.Context())
	modeltest.Check(t, err)
	if s.Stages()[1].Name != "static2" || !s.Converged() {
		t.Errorf("%+v", s.Stages())
	}
}

func TestCheckAndAnEarlyInterruptStartNothing(t *testing.T) {
	a, e := bar(t, load(1, 1), load(1, 2))
	size, err := a.Check()
	if err != nil || size.Stages != 2 || size.Unknowns != 24 {
		t.Errorf("%+v, %v", size, err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if s, err := a.Solve(ctx); !errors.Is(err, context.Canceled) || s != nil || e.list != nil || len(a.Pending()) != 2 {
		t.Errorf("%v, after %q", err, e.list)
	}
}

func TestAStageTakesTheModelsSolverAndBringsItsFields(t *testing.T) {
	a, _ := bar(t)
	a.definition.Solver.Tolerance = 1e-5
	modeltest.Check(t, errors.Join(a.Add(stage.Stage{Procedure: stage.Dynamic{}}), a.Add(load(1, 1))))
	if got := a.Pending()[0].Solver.Tolerance; got != 1e-5 || !a.state.Moves || a.state.Wet {
		t.Error(got, a.state.Moves, a.state.Wet)
	}
}

func TestTheInitialStateHasItsStressAndItsVelocity(t *testing.T) {
	a, _ := bar(t, stage.Stage{Procedure: stage.Dynamic{}})
	stress := func(tensor.Vec) (tensor.Sym, error) { return tensor.Sym{2: -3}, nil }
	velocity := func(x tensor.Vec) (tensor.Vec, error) { return tensor.Vec{x[2]}, nil }
	wantError(t, a.InitialVelocity("nowhere", velocity, "deck:2"), "deck:2: initial_velocity")
	kinetic := func(*State) (float64, error) { return a.model.KineticEnergy() }
	modeltest.Check(t, errors.Join(a.InitialStress("all", stress, ""), a.InitialVelocity("zmax", velocity, ""), a.Record("kinetic", kinetic, "")))
	s, err := a.Solve(t.Context())
	modeltest.Check(t, err)
	stagetest.Near(t, "the first stress", s.History()[1].Values[0], -3, 0)
	stagetest.Near(t, "the first kinetic energy", s.History()[2].Values[0], 1.0/6, 1e-12)
	wantError(t, a.InitialStress("all", stress, ""), "must come before")
	wantError(t, a.Record("late", kinetic, ""), "must come before")
}

func TestARecordWithNoNumberEndsTheRunAndLeavesWholeRows(t *testing.T) {
	a, _ := bar(t, load(4, 4))
	root := func(*State) (float64, error) { return math.Sqrt(0.6 - a.model.Now.Time), nil }
	for name, words := range map[string]string{"": "needs a name", "time": "already has", "stress": "already has"} {
		wantError(t, a.Record(name, root, ""), words)
	}
	modeltest.Check(t, a.Record("root", root, ""))
	s, err := a.Solve(t.Context())
	wantError(t, err, `deck:1: record "root" is NaN at time 0.75`)
	if s != nil || a.state.Stages()[0].Steps != 2 || slices.ContainsFunc(a.state.History(), func(c Column) bool { return len(c.Values) != 3 }) {
		t.Errorf("%+v, %v", a.state.Stages(), a.state.History())
	}
}
