package analysis

import (
	"cmp"
	"context"
	"errors"
	"time"

	"example.com/fem/assembly"
	"example.com/fem/bc"
	"example.com/fem/internal/base/memory"
	"example.com/fem/internal/base/timing"
	"example.com/fem/internal/mpi/partition/rows"
	"example.com/fem/linsolve"
	"example.com/fem/mesh"
	"example.com/fem/tensor"
)

// linearSystem is a body's matrix with its solver. The matrix outlasts a stage. The
// solver does not, so that a stage gives the same bits when it starts from a checkpoint.
type linearSystem struct {
	model    *Model
	body     *assembly.Body
	system   *assembly.System
	solver   LinearSolver
	choices  linearChoices
	held     []heldNode
	schedule *bc.Schedule
	// elastic says that the matrix is the elastic stiffness, and holding that the
	// schedule's supports are applied to it.
	elastic, holding bool
	extra            func(*linsolve.Matrix) // adds to each tangent, or nil
	narrow           *narrowSystem          // solves in its place, or nil
}

type linearChoices struct {
	method         linsolve.Method
	preconditioner linsolve.Preconditioner
	symmetric      bool
	nearlySingular bool
}

func (m *Model) newLinearChoices(stage *Stage, l *layout, followed bool) linearChoices {
	settings, traits := stage.Solver, l.traits()
	c := linearChoices{symmetric: traits.Symmetric && !traits.Softens && (!m.definition.Finite || keepsSymmetry(l, followed))}
	c.nearlySingular = l.any(func(m *Material) bool { return m.Law.Traits().Plastic && !m.Law.Traits().WellConditioned })
	// One factor serves all the steps of a dynamic or coupled stage, which favours it as much.
	c.nearlySingular = c.nearlySingular || stage.Kind.manner().inertial || stage.Kind.manner().drainage.coupled()
	if settings.Method != nil {
		c.method = *settings.Method
	}
	if c.method == linsolve.Auto && stage.Kind.manner().drainage.coupled() {
		c.method = linsolve.GMRES
	}
	if settings.Preconditioner != nil {
		c.preconditioner = *settings.Preconditioner
	}
	return c
}

func (c linearChoices) settings() linsolve.Settings {
	return linsolve.Settings{Method: c.method, Preconditioner: c.preconditioner, Symmetric: c.symmetric, NearlySingular: c.nearlySingular}
}

// settingsOn adds what our own preconditioners want to know of the mesh.
func (c linearChoices) settingsOn(m *mesh.Mesh) linsolve.Settings {
	s := c.settings()
	s.Coordinates, s.Parents = m.Nodes(), parentsIn(m)
	return s
}

type heldNode struct {
	node int32
	free tensor.Mat
}

// linearFor returns the model's linear system, made ready for a stage.
func (m *Model) linearFor(schedule *bc.Schedule, choices linearChoices) (*linearSystem, error) {
	defer timing.Tangent.Since(time.Now())
	if m.linear == nil || m.linear.body != m.body || m.layout.traits().VariableModuli { // which its scale follows
		m.linear = nil // lets the old one go first
		var system *assembly.System
		err := m.unlessStopped(func() (err error) {
			system, err = assembly.NewSystem(m.body)
			return err
		})
		if err != nil {
			return nil, err
		}
		m.linear = &linearSystem{model: m, body: m.body, system: system, elastic: true}
	}
	l := m.linear
	l.held = l.held[:0]
	for node, free := range schedule.Held() {
		l.held = append(l.held, heldNode{node, *free})
	}
	l.elastic, l.holding = l.elastic && !l.holding, false
	l.schedule, l.choices, l.extra = schedule, choices, nil
	return l, l.renewSolver()
}

// unlessStopped runs loops over the elements that change no state, and cuts them short at an interrupt.
func (m *Model) unlessStopped(loops func() error) error {
	if err := m.solving.Err(); err != nil {
		return err
	}
	defer m.body.Until(m.solving)()
	err := loops()
	return cmp.Or(m.solving.Err(), err)
}

func (l *linearSystem) renewSolver() (err error) {
	l.closeSolver()
	settings := l.choices.settings()
	if m := l.model; m.part.IsWhole() {
		settings = l.choices.settingsOn(m.mesh)
		settings.NearNull = l.body.RigidModes(l.schedule)
	}
	l.solver, err = l.newSolver(settings, "")
	return err
}

// newSolver returns a solver of the matrix under the supports. On a cluster, prefix goes before its options.
func (l *linearSystem) newSolver(settings linsolve.Settings, prefix string) (LinearSolver, error) {
	m := l.model
	if m.part.IsWhole() {
		solver, err := linsolve.NewSolver(l.system.Matrix(), settings)
		return ownSolver{solver}, err
	}
	fixed := make([]bool, len(m.mesh.Nodes()))
	for _, h := range l.held {
		fixed[h.node] = h.free == tensor.Mat{}
	}
	return m.definition.Cluster.NewSolver(rows.System{
		Part: m.part, Matrix: l.system.Matrix(), Settings: settings, Fixed: fixed, Border: len(l.schedule.Platens()), Prefix: prefix,
	}), nil
}

func (l *linearSystem) closeSolver() {
	if l != nil && l.solver != nil {
		l.solver.Close()
		l.solver = nil
	}
}

// firstMethod names the method that a solve starts with.
func (l *linearSystem) firstMethod() string {
	switch {
	case l.choices.method != linsolve.Auto:
		return l.choices.method.String()
	case l.choices.symmetric:
		return linsolve.CG.String()
	}
	return linsolve.GMRES.String()
}

// assemble fills the matrix with the tangent at the body's trial state, without supports.
func (l *linearSystem) assemble(stiffening float64, elastic bool) error {
	defer timing.Tangent.Since(time.Now())
	l.elastic, l.holding = elastic && stiffening == 0, false
	err := l.model.unlessStopped(func() error { return l.system.Assemble(stiffening) })
	if l.extra != nil && l.model.solving.Err() == nil {
		l.extra(l.system.Matrix())
	}
	return err
}

// solve applies the supports, if that is still to do, and solves for the free
// directions of the nodes and then the platens.
func (l *linearSystem) solve(ctx context.Context, x, b []float64, tolerance float64) (linsolve.Result, error) {
	if !l.holding {
		began := time.Now()
		if l.narrow != nil {
			l.narrow.fill(l.system.Matrix())
		} else {
			l.solver.SetBorder(l.system.Hold(l.schedule))
			l.solver.Changed()
		}
		l.holding = true
		timing.Tangent.Since(began)
	}
	began, solve := time.Now(), l.solver.Solve
	if l.narrow != nil {
		solve = l.narrow.solve
	}
	result, err := solve(ctx, x, b, tolerance)
	if shortage, ok := errors.AsType[*memory.Shortage](err); ok {
		memory.Stop(shortage) // no shorter step would help
	}
	timing.Preconditioner.Add(result.Setup)
	timing.Krylov.Since(began.Add(result.Setup))
	return result, err
}

// reduce sets dst to the parts of a nodal force that act on the unknowns.
func (l *linearSystem) reduce(dst, force []float64) {
	for i, platen := range l.schedule.Platens() {
		dst[len(force)+i] = l.model.part.Dot(platen.Nodes, platen.Motion, force)
	}
	memory.Copy(dst, force)
	l.schedule.Project(dst)
}

// expand sets dst to the nodal motion that the unknowns x stand for.
func (l *linearSystem) expand(dst, x []float64) {
	memory.Copy(dst, x)
	l.schedule.Project(dst)
	for i, platen := range l.schedule.Platens() {
		platen.AddTo(dst, x[len(dst)+i])
	}
}
