package analysis

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"strings"

	"example.com/fem/assembly"
	"example.com/fem/bc"
	"example.com/fem/internal/mpi/partition"
	"example.com/fem/internal/mpi/ranks"
	"example.com/fem/mesh"
	"example.com/fem/tensor"
)

// Model is a body with its history. It is not safe for concurrent use.
type Model struct {
	// Hold, if not nil, is in force from when Solve has checked the stages until it returns.
	Hold func() (release func())

	definition Definition
	world      *ranks.World
	part       *partition.Part
	observer   Observer
	journal    *journal
	solving    context.Context // that of the latest Solve

	// Sets, conditions and checks go by the whole mesh and its plan. States and nodal
	// vectors go by this rank's part and its layout, which are the same on one process.
	whole, mesh  *mesh.Mesh
	plan, layout layout
	formulations formulations

	prestress []prestress
	launches  []launch
	moves     bool // a stage is dynamic
	records   []record
	pending   []Stage
	stages    []StageResult
	names     stageNames
	wet       bool // a stage has water
	warned    map[string]bool

	// Set by the first Check or Solve.
	body         *assembly.Body
	now          equilibrium
	lasting      bc.Lasting
	history      []Column
	nodal        *nodalMap // made on first use
	linear       *linearSystem
	pores        pores
	account      account
	watch        watch
	placedStrain map[int32][]tensor.Sym // of added elements, when they were placed
}

type record struct {
	name  string
	value func(*State) (float64, error)
}

// New returns a model at rest, with no stages.
func New(definition Definition, observer Observer) (*Model, error) {
	j := &journal{Observer: observer, keeper: observer.Keeper()}
	m := &Model{definition: definition, world: definition.Cluster.World, whole: definition.Mesh.Snapshot(), observer: j, journal: j, warned: map[string]bool{}}
	m.names = newStageNames()
	l, err := newLayout(m.whole, definition.Materials)
	if err != nil {
		return nil, errorAt(definition.Origin, "%w", err)
	}
	m.part = partition.New(m.world, m.whole)
	if err := m.declareFormulations(m.whole); err != nil {
		return nil, errorAt(definition.Origin, "%w", err)
	}
	m.setLayout(l)
	return m, nil
}

// InitialStress sets the stress of a region at the start. Where regions overlap
// the later call holds. Errors found later begin with origin.
func (m *Model) InitialStress(region string, stress func(x tensor.Vec) (tensor.Sym, error), origin string) error {
	if m.started() {
		return errorAt(origin, "initial_stress must come before the model's first solve()")
	}
	elements, err := m.whole.Region(region)
	if err != nil {
		return errorAt(origin, "initial_stress: %w", err)
	}
	m.prestress = append(m.prestress, prestress{elements, stress, origin})
	return nil
}

// Record adds a column to the history. An error from value ends the run, and
// Solve returns it as it is.
func (m *Model) Record(name string, value func(*State) (float64, error), origin string) error {
	switch {
	case m.started():
		return errorAt(origin, "record %q must come before the model's first solve(), so that it has a value in every row", name)
	case name == "":
		return errorAt(origin, "a record needs a name")
	case name == timeColumn || slices.ContainsFunc(m.records, func(r record) bool { return r.name == name }):
		return errorAt(origin, "the history already has a column %q", name)
	}
	m.records = append(m.records, record{name, value})
	return nil
}

// Add declares a stage, which the next Solve runs.
func (m *Model) Add(stage Stage) error {
	if stage.Name == "" {
		stage.Name = m.names.free(stage.Kind.manner().name)
	}
	if !m.names.add(stage.Name) {
		return errorAt(stage.Origin, "the model already has a stage named %q", stage.Name)
	}
	stage.Steps = max(stage.Steps, 1)
	if stage.Duration == 0 {
		stage.Duration = 1
	}
	stage.Solver = stage.Solver.over(m.definition.Solver).over(defaultSolver)
	how := stage.Kind.manner()
	if stage.Ramp = cmp.Or(how.ramp, stage.Ramp); stage.Ramp == bc.DefaultRamp && how.atOnce {
		stage.Ramp = bc.AtOnce
	}
	m.moves = m.moves || how.inertial
	m.wet = m.wet || stage.Water != nil || stage.seepageFeature() != ""
	m.pending = append(m.pending, stage)
	return nil
}

// Pending returns the stages that are declared and not yet run.
func (m *Model) Pending() []Stage { return m.pending }

// Rest frees the matrices that a model keeps between solves. It makes them again if it must.
func (m *Model) Rest() { m.linear, m.nodal, m.account, m.pores = nil, nil, account{}, pores{} }

func (m *Model) started() bool { return m.history != nil }

// Check does all that Solve does before it solves, and returns the model's size.
// The observer hears only notes and warnings.
func (m *Model) Check() (Size, error) {
	if err := m.world.Agree(m.prepare()); err != nil {
		return Size{}, err
	}
	if _, err := m.recordValues(); err != nil {
		return Size{}, err
	}
	size, err := m.measuredSize()
	if err != nil {
		return size, err
	}
	return size, m.world.Agree(m.checkFits(size))
}

// Solve checks every pending stage, then runs them in order. With a
// *NotConverged error it also returns the last converged state.
func (m *Model) Solve(ctx context.Context) (*State, error) {
	defer m.world.Together()()
	m.solving = ctx
	if err := m.world.Agree(m.prepare()); err != nil {
		return nil, err
	}
	if err := m.checkRoomClosely(); err != nil {
		return nil, err
	}
	if err := ctx.Err(); err != nil { // before a model with nothing to show replaces earlier results
		return nil, err
	}
	if m.Hold != nil {
		defer m.Hold()()
	}
	if !m.started() {
		if err := m.addRow(); err != nil {
			return nil, err
		}
		m.journal.marks = m.modelMarks()
		if err := m.world.Agree(m.observer.Started(m.state())); err != nil {
			return nil, err
		}
	}
	declared, before := m.pending, len(m.stages)
	stages, err := m.resume(declared)
	m.pending = nil
	for i := 0; i < len(stages) && err == nil; i++ {
		err = m.runStage(ctx, &stages[i])
	}
	m.names.drop(declared[len(m.stages)-before:])
	if _, failed := errors.AsType[*NotConverged](err); err != nil && !failed {
		return nil, err
	}
	return m.state(), err
}

// warnOnce passes on a warning unless this model has given it before.
func (m *Model) warnOnce(origin string, parts ...string) {
	message := strings.Join(parts, " ")
	if origin != "" {
		message = origin + ": " + message
	}
	if !m.warned[message] {
		m.warned[message] = true
		m.observer.Warn(message)
	}
}
