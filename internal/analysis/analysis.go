// Package analysis holds a model's queue of stages and its history, and tells an observer what happens.
package analysis

import (
	"context"
	"errors"

	"example.com/fem/internal/analysis/diagnose"
	"example.com/fem/internal/analysis/post"
	"example.com/fem/internal/analysis/restart"
	"example.com/fem/internal/analysis/stage"
	"example.com/fem/internal/discrete/model"
	"example.com/fem/internal/discrete/system"
	"example.com/fem/internal/physics/dynamics"
	"example.com/fem/tensor"
)

// Definition is what a model is made of, and how it is solved.
type Definition struct {
	model.Definition
	Solver  stage.Solver
	Cluster system.Cluster
}

// Model is a body with its history and its queue of stages. It is not safe for concurrent use.
type Model struct {
	// Hold, if not nil, is in force from when Solve has checked the stages until it returns.
	Hold func() (release func())

	definition Definition
	model      *model.Model
	observer   Observer
	state      *State
	history    history
	runner     *stage.Runner
	log        *restart.Log
	pending    []stage.Stage
	names      stageNames
}

// New returns a model at rest, with no stages.
func New(d Definition, observer Observer) (*Model, error) {
	body, err := model.New(d.Definition, d.Cluster.World, observer)
	if err != nil {
		return nil, err
	}
	a := &Model{definition: d, model: body, observer: observer, history: history{model: body}, names: newStageNames()}
	a.state = &State{View: post.NewView(body), analysis: a}
	a.runner = stage.NewRunner(body, d.Cluster, relay{observer, a})
	var store restart.Store
	if checkpoints := observer.Checkpoints(); checkpoints != nil {
		store = storeOf{checkpoints, a.state}
	}
	a.log = restart.NewLog(a.runner, &a.history, store)
	return a, nil
}

// InitialStress sets the stress of a region at the start. Where regions overlap
// the later call holds. Errors found later begin with origin.
func (a *Model) InitialStress(region string, stress func(x tensor.Vec) (tensor.Sym, error), origin string) error {
	if a.started() {
		return model.ErrorAt(origin, "initial_stress must come before the model's first solve()")
	}
	return a.model.AddInitialStress(region, stress, origin)
}

// InitialVelocity sets the velocity of a set's nodes, from the start of the next
// dynamic stage to be run. Where sets overlap the later call holds.
func (a *Model) InitialVelocity(set string, velocity func(x tensor.Vec) (tensor.Vec, error), origin string) error {
	whole := a.model.Whole
	nodes, err := whole.NodeSet(set)
	if err != nil {
		return model.ErrorAt(origin, "initial_velocity: %w", err)
	}
	velocities := make([]tensor.Vec, len(nodes))
	for i, n := range nodes {
		velocities[i], err = velocity(whole.Nodes()[n])
		if err != nil {
			return err
		}
	}
	a.runner.Velocities = append(a.runner.Velocities, dynamics.InitialVelocity{Nodes: nodes, Velocities: velocities, Origin: origin})
	return nil
}

// Record adds a column to the history. An error from value ends the run, and Solve returns it as it is.
func (a *Model) Record(name string, value func(*State) (float64, error), origin string) error {
	if a.started() {
		return model.ErrorAt(origin, "record %q must come before the model's first solve(), so that it has a value in every row", name)
	}
	return a.history.addRecord(name, func() (float64, error) { return value(a.state) }, origin)
}

// Add declares a stage, which the next Solve runs.
func (a *Model) Add(s stage.Stage) error {
	if s.Name == "" {
		s.Name = a.names.free(s.Procedure.Name())
	}
	if !a.names.add(s.Name) {
		return model.ErrorAt(s.Origin, "the model already has a stage named %q", s.Name)
	}
	s.Resolve(a.definition.Solver)
	view := a.state.View
	view.Moves, view.Wet = view.Moves || s.Procedure.Inertial(), view.Wet || s.HasWater()
	a.pending = append(a.pending, s)
	return nil
}

// Pending returns the stages that are declared and not yet run.
func (a *Model) Pending() []stage.Stage { return a.pending }

// HasFields returns an error if the model lacks one of the fields.
func (a *Model) HasFields(names []string) error { return a.state.HasFields(names) }

// Rest frees the matrices that a model keeps between solves. It makes them again if it must.
func (a *Model) Rest() {
	a.runner.DropCaches()
	a.state.DropCaches()
}

func (a *Model) started() bool { return a.history.Rows() > 0 }

// Solve checks every pending stage, then runs them in order. With a
// *diagnose.NotConverged error it also returns the last converged state.
func (a *Model) Solve(ctx context.Context) (*State, error) {
	world := a.model.World
	defer world.Together()()
	if err := world.Agree(a.prepare()); err != nil {
		return nil, err
	}
	if err := a.checkMemoryClosely(); err != nil {
		return nil, err
	}
	if err := ctx.Err(); err != nil { // before a model with nothing to show replaces earlier results
		return nil, err
	}
	if a.Hold != nil {
		defer a.Hold()()
	}
	if !a.started() {
		if err := a.history.addRow(); err != nil {
			return nil, err
		}
		a.log.Started()
		if err := world.Agree(a.observer.Started(a.state)); err != nil {
			return nil, err
		}
	}
	declared, before := a.pending, len(a.runner.Results)
	stages, err := a.log.Resume(declared)
	a.pending = nil
	for i := 0; i < len(stages) && err == nil; i++ {
		err = a.runner.Run(ctx, &stages[i], a.log)
	}
	a.names.drop(declared[len(a.runner.Results)-before:])
	if _, failed := errors.AsType[*diagnose.NotConverged](err); err != nil && !failed {
		return nil, err
	}
	return a.state, err
}
