package fem

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"example.com/fem/internal/analysis"
	"example.com/fem/internal/base/humanize"
	"example.com/fem/internal/discrete/system"
	"example.com/fem/internal/files/meshfile"
	"example.com/fem/tensor"
)

// Model is a body with its history. It is not safe for concurrent use, but separate
// models may be solved at once. It calls your functions from one goroutine at a time,
// and its laws from many.
type Model struct {
	engine   *analysis.Model
	observer analysis.Observer
	messages *messages     // nil under a host
	where    func() string // the place of a host's call; nil without one
	origin   string

	materials map[*Material]knownMaterial
	sets      usedSets
	columns   map[string]int // of the history
	results   []StageResult
	solving   bool
}

var (
	errNoModel = errors.New("fem: a Model must come from New")
	errBusy    = errors.New("a model cannot be changed or solved from a function that its own Solve is calling")
)

// New returns a model at rest, with no stages.
func New(d Definition) (*Model, error) {
	m := &Model{origin: callerAt(1), messages: &messages{logger: d.Logger}}
	m.observer = &callbacks{messages: m.messages, model: m, onStep: d.OnStep, onMechanism: d.OnMechanism}
	if d.Mesh == nil || d.Mesh.NumElements() == 0 {
		return nil, errorAt(m.origin, "New", errors.New("the Mesh is nil or has no elements"))
	}
	if err := meshfile.Validate(d.Mesh, m.origin+": the mesh", m.messages); err != nil {
		return nil, err
	}
	if err := m.define(&d, "model", system.Cluster{}); err != nil {
		return nil, err
	}
	return m, nil
}

// define makes the model's analysis, on a mesh that is validated.
func (m *Model) define(d *Definition, name string, cluster system.Cluster) error {
	m.materials, m.columns, m.sets.mesh = map[*Material]knownMaterial{}, map[string]int{"time": 0}, d.Mesh.Snapshot()
	definition, err := m.convertDefinition(d)
	if err != nil {
		return errorAt(m.origin, "New", err)
	}
	definition.Name, definition.Origin, definition.Cluster = name, m.origin, cluster
	m.engine, err = analysis.New(definition, m.observer)
	return err
}

// enter begins an exported method that changes the model. It returns the place of the call.
func (m *Model) enter(method string) (origin string, err error) {
	switch {
	case m == nil || m.engine == nil:
		return "", errNoModel
	case m.where != nil:
		origin = m.where()
	default:
		origin = callerAt(2)
	}
	if m.solving {
		return origin, errorAt(origin, method, errBusy)
	}
	return origin, nil
}

var errNoFunction = errors.New("its function is nil")

// InitialStress sets the stress of a region at the start, before the first Solve. Where regions
// overlap, the later call holds. Give the conditions that support it in the first stage, with bc.AtOnce.
func (m *Model) InitialStress(region string, stress func(x tensor.Vec) (tensor.Sym, error)) error {
	origin, err := m.enter("InitialStress")
	if err != nil || stress == nil {
		return cmp.Or(err, errorAt(origin, "InitialStress", errNoFunction))
	}
	return m.engine.InitialStress(region, func(x tensor.Vec) (tensor.Sym, error) {
		value, err := stress(x)
		return value, cmp.Or(err, checkResult(origin, "the initial stress", x, value[:]))
	}, origin)
}

// InitialVelocity sets the velocity of a set's nodes at the start of the next Dynamic stage
// to be run. Where sets overlap, the later call holds. Supports keep their own velocity.
func (m *Model) InitialVelocity(set string, velocity func(x tensor.Vec) (tensor.Vec, error)) error {
	origin, err := m.enter("InitialVelocity")
	if err != nil || velocity == nil {
		return cmp.Or(err, errorAt(origin, "InitialVelocity", errNoFunction))
	}
	return m.engine.InitialVelocity(set, func(x tensor.Vec) (tensor.Vec, error) {
		value, err := velocity(x)
		return value, cmp.Or(err, checkResult(origin, "the initial velocity", x, value[:]))
	}, origin)
}

func checkResult(origin, what string, x tensor.Vec, value []float64) error {
	if err := finite.check(what, value...); err != nil {
		return errorAt(origin, "at "+humanize.Point(x), err)
	}
	return nil
}

// Record adds a column to the history, before the first Solve. Its function is called on the
// initial state and after each step, and an error from it ends Solve.
func (m *Model) Record(name string, value func(*State) (float64, error)) error {
	origin, err := m.enter("Record")
	if err != nil || value == nil {
		return cmp.Or(err, errorAt(origin, "Record", errNoFunction))
	}
	err = m.engine.Record(name, func(now *analysis.State) (float64, error) {
		s := m.newState(now)
		defer s.expire()
		return value(s)
	}, origin)
	if err == nil {
		m.columns[name] = len(m.columns)
	}
	return err
}

// Add declares a stage, which the next Solve runs.
func (m *Model) Add(stage Stage) error {
	origin, err := m.enter("Add")
	if err != nil {
		return err
	}
	converted, err := m.convertStage(&stage, origin)
	if err != nil {
		return errorAt(origin, "Add", err)
	}
	if err := m.engine.Add(converted); err != nil {
		return err
	}
	for i := range converted.Conditions {
		m.sets.add(&converted.Conditions[i])
	}
	return nil
}

// Solve checks every stage that has been added since the last Solve, and then runs them in order.
// More stages and another Solve may follow.
//
// It returns a state only if every stage reached its end. If one finds no equilibrium, the error
// is a [*NotConverged]. Once a stage has begun, any error drops the stages after it, and leaves
// the model at its last converged state. That includes the error of ctx.
func (m *Model) Solve(ctx context.Context) (*State, error) {
	origin, err := m.enter("Solve")
	switch {
	case err != nil:
		return nil, err
	case ctx == nil:
		return nil, errorAt(origin, "Solve", errors.New("the context is nil"))
	case len(m.engine.Pending()) == 0 && len(m.results) == 0:
		return nil, errorAt(origin, "Solve", errors.New("the model has no stage to solve; declare one first"))
	}
	if err := m.sets.check(); err != nil {
		return nil, err
	}
	m.solving = true
	defer func() { m.solving = false }()
	now, err := m.engine.Solve(ctx)
	if now == nil {
		return nil, err
	}
	s := m.newState(now)
	if n := len(s.stages); n > 0 && (err != nil || !s.stages[n-1].Converged) {
		last := now.Stages()[n-1]
		if err == nil { // there was nothing to run
			err = fmt.Errorf("%s: stage %q stopped short of its end in an earlier Solve, and no stage has been added since", origin, last.Name)
		}
		return nil, &NotConverged{Stage: last.Name, Step: last.Steps + 1, Progress: last.Progress, Last: s, cause: err}
	}
	if err != nil {
		return nil, err
	}
	return s, nil
}

// Warnings returns the warnings that the model has logged so far.
func (m *Model) Warnings() []string {
	if m == nil || m.messages == nil {
		return nil
	}
	return slices.Clone(m.messages.warnings)
}

// NotConverged is the error of a stage that did not reach its end. Its text gives the cause, and what to try.
type NotConverged struct {
	Stage    string
	Step     int     // in which it stopped, from 1
	Progress float64 // the part of the stage that was reached, up to 1
	// Last is the last converged state. It shows how the body failed, but is not under the stage's full load.
	Last *State

	cause error
}

func (e *NotConverged) Error() string {
	if e.cause == nil {
		return fmt.Sprintf("stage %q did not converge", e.Stage)
	}
	return e.cause.Error()
}

// Unwrap returns the solver's own error.
func (e *NotConverged) Unwrap() error { return e.cause }
