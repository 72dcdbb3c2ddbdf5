package system

import (
	"context"
	"errors"
	"time"

	"example.com/fem/internal/base/memory"
	"example.com/fem/internal/base/timing"
	"example.com/fem/internal/mpi/partition/rows"
	"example.com/fem/internal/mpi/ranks"
	"example.com/fem/internal/nonlinear"
	"example.com/fem/linsolve"
	"example.com/fem/mesh"
)

// Cluster is the ranks that a model is spread over. The zero value is one process, with its own solvers.
type Cluster struct {
	World     *ranks.World
	NewSolver func(rows.System) CoupledSolver
	// NewScalarSolver is for a field's own equations.
	NewScalarSolver func(rows.Scalar) rows.ScalarSolver
}

// LinearSolver is what the system needs of a linsolve.Solver, or of its distributed twin.
type LinearSolver interface {
	SetBorder(*linsolve.Border)
	Changed()
	Solve(ctx context.Context, x, b []float64, tolerance float64) (linsolve.Result, error)
	// Names returns the method and the preconditioner that gave a result.
	Names(linsolve.Result) (method, preconditioner string)
	// Share gives the halo of a nodal vector its owners' values.
	Share(v []float64)
	Close()
}

// CoupledSolver is a LinearSolver that can take further fields. Their unknowns are those that the rank owns.
type CoupledSolver interface {
	LinearSolver
	SetCoupling(linsolve.Coupling)
}

type ownSolver struct{ *linsolve.Solver }

func (ownSolver) Names(r linsolve.Result) (method, preconditioner string) {
	return r.Method.String(), r.Preconditioner.String()
}

func (ownSolver) Share([]float64) {}

func (ownSolver) Close() {}

// LinearSettings are the choices of a stage's linear solver.
type LinearSettings struct {
	Method         linsolve.Method
	Preconditioner linsolve.Preconditioner
	// FavoursFactor says that multigrid would do badly, or that one factor would serve many solves.
	FavoursFactor bool
	// Zoned says that the tangent is the elastic stiffness but in plastic zones, where it is nearly singular.
	Zoned bool
	// MayReduce lets a body whose nodes each move along one axis be solved on those unknowns alone.
	MayReduce bool
}

func (c LinearSettings) settings(symmetric bool) linsolve.Settings {
	return linsolve.Settings{Method: c.Method, Preconditioner: c.Preconditioner, Symmetric: symmetric, NearlySingular: c.FavoursFactor}
}

// On returns the settings of one process's solver, with what its preconditioners want to know of the mesh.
func (c LinearSettings) On(m *mesh.Mesh, symmetric bool) linsolve.Settings {
	s := c.settings(symmetric)
	s.Coordinates, s.Parents = m.Nodes(), parentsIn(m)
	return s
}

// solver is a stage's LinearSolver, with the way in which it takes up an assembled matrix.
type solver struct {
	LinearSolver
	take func()
	// setReference is nil once it has been called, or if the solver has no use for the elastic stiffness.
	setReference func(ctx context.Context, fill func() error) error
	onMultigrid  bool // its last solve was by multigrid
	// misled says that it has given up multigrid for a tangent that a factor could not solve either.
	misled bool
}

// openSolver starts one that has learnt nothing. It does not outlast a stage,
// so that a stage gives the same bits when it starts from a checkpoint.
func (s *System) openSolver() error {
	m, choices := s.model, s.settings.Linear
	reduced, err := newReducedSystem(s)
	if err != nil {
		return err
	}
	if reduced != nil {
		s.solver = solver{LinearSolver: reduced, take: func() { reduced.fill(s.matrix.Matrix()) }}
		return nil
	}
	settings := choices.settings(s.properties.Symmetric)
	if m.Part.IsWhole() {
		settings = choices.On(m.Mesh, s.properties.Symmetric)
		settings.NearNull = s.constraints.RigidModes(m.Body)
	}
	linear, err := s.newSolver(settings, "")
	if err != nil {
		return err
	}
	if s.fields != nil {
		linear.SetCoupling(s.newCoupling())
	}
	s.solver = solver{LinearSolver: linear, take: func() {
		linear.SetBorder(s.constraints.Apply(s.matrix.System))
		linear.Changed()
	}}
	if own, is := linear.(ownSolver); is && choices.Zoned {
		s.solver.setReference = own.SetReference
	}
	return nil
}

// newSolver returns a solver of the constrained matrix. On a cluster, prefix goes before its options.
func (s *System) newSolver(settings linsolve.Settings, prefix string) (CoupledSolver, error) {
	part := s.model.Part
	if part.IsWhole() {
		solver, err := linsolve.NewSolver(s.matrix.Matrix(), settings)
		return ownSolver{solver}, err
	}
	return s.settings.Cluster.NewSolver(rows.System{
		Part: part, Matrix: s.matrix.Matrix(), Settings: settings,
		Fixed: s.constraints.Fixed(), Border: len(s.constraints.Platens()), Prefix: prefix,
	}), nil
}

// Close frees the linear solver, and those of the fields.
func (s *System) Close() {
	for _, f := range s.fields {
		f.Renew()
	}
	if s.solver.LinearSolver != nil {
		s.solver.Close()
		s.solver = solver{}
	}
}

// Renew drops all that the solvers have learnt, which no checkpoint holds.
func (s *System) Renew() error {
	s.pardons = 0
	return s.reopenSolver()
}

// pardon replaces a solver that was misled, since the fault lay with that one tangent. It does so only
// a few times, or a model with many such tangents would pay for the change at each.
func (s *System) pardon() error {
	const most = 3
	if !s.solver.misled || s.pardons == most {
		return nil
	}
	s.pardons++
	return s.reopenSolver()
}

func (s *System) reopenSolver() error {
	s.matrix.invalidate()
	s.Close()
	return s.openSolver()
}

// FirstMethod names the Krylov method that a solve starts with.
func (s *System) FirstMethod() string {
	switch method := s.settings.Linear.Method; {
	case method != linsolve.Auto:
		return method.String()
	case s.properties.Symmetric:
		return linsolve.CG.String()
	}
	return linsolve.GMRES.String()
}

// Solve implements nonlinear.Problem. It first applies the constraints to the matrix, if that is still to do.
func (s *System) Solve(ctx context.Context, x, b []float64, tolerance float64) (nonlinear.LinearResult, error) {
	if k := s.matrix; !k.constrained {
		began := time.Now()
		s.solver.take()
		k.untouched, k.constrained = false, true
		timing.Tangent.Since(began)
	}
	began := time.Now()
	result, err := s.solver.Solve(ctx, x, b, tolerance)
	if shortage, ok := errors.AsType[*memory.Shortage](err); ok {
		memory.Stop(shortage) // no shorter step would help
	}
	if s.settings.Linear.Zoned && s.model.Part.IsWhole() {
		byMultigrid := result.Preconditioner == linsolve.AMG
		s.solver.misled = s.solver.misled || s.solver.onMultigrid && !byMultigrid && err != nil
		s.solver.onMultigrid = byMultigrid
	}
	timing.Preconditioner.Add(result.Setup)
	timing.Product.Add(result.Multiplying)
	timing.Precondition.Add(result.Preconditioning)
	timing.Krylov.Add(max(time.Since(began)-result.Setup-result.Multiplying-result.Preconditioning, 0))
	method, preconditioner := s.solver.Names(result)
	return nonlinear.LinearResult{
		Iterations: result.Iterations, Residual: result.Residual, Method: method, Preconditioner: preconditioner, Renewals: result.Renewals, Zone: result.Zone,
	}, err
}

// SolveWith solves under the constraints with another matrix, which add puts in the cleared storage of the tangent.
// It must be well conditioned, as a mass matrix is. On a cluster, prefix goes before the solver's options.
func (s *System) SolveWith(ctx context.Context, add func(*linsolve.Matrix), prefix string, x, b []float64) error {
	const tolerance = 1e-11
	s.matrix.invalidate()
	memory.Clear(s.matrix.Matrix().Values())
	add(s.matrix.Matrix())
	solver, err := s.newSolver(linsolve.Settings{Symmetric: true, Preconditioner: linsolve.Jacobi}, prefix)
	if err != nil {
		return err
	}
	defer solver.Close()
	solver.SetBorder(s.constraints.Apply(s.matrix.System))
	_, err = solver.Solve(ctx, x, b, tolerance)
	return err
}
