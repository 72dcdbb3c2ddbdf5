package system

import (
	"context"
	"slices"
	"time"

	"example.com/fem/internal/algebra/vector"
	"example.com/fem/internal/base/memory"
	"example.com/fem/internal/base/timing"
	"example.com/fem/internal/discrete/constraint"
	"example.com/fem/internal/discrete/dof"
	"example.com/fem/internal/discrete/model"
	"example.com/fem/internal/nonlinear"
)

// Settings are those of one stage's system.
type Settings struct {
	Linear  LinearSettings
	Cluster Cluster
	// Leftover bounds the residual that the stage before left, which is no load.
	Leftover float64
}

// System is the equations of one stage.
type System struct {
	ctx         context.Context
	model       *model.Model
	constraints *constraint.Set
	loading     nonlinear.Loading
	settings    Settings
	matrix      *Matrix
	solver      solver
	pardons     int // of the solver, since it was last renewed

	terms    []term
	fields   []field
	stressed []Stressed

	unknowns   *dof.Numbering
	platens    dof.Field
	properties nonlinear.Properties
	revision   int // the sum of the terms'

	increment Increment
	residual  nonlinear.Residual
	scratch   []float64 // nodal

	load        float64 // the norm of the increment's change of load
	moves       bool    // it moves a support
	largestLoad float64 // of the stage's increments so far
}

// term is a Term with its last force.
type term struct {
	Term
	kind  Kind
	force []float64
}

// field is a Field with its place among the unknowns.
type field struct {
	Field
	place dof.Field
}

// New returns the system of some terms, which are summed in their order. The first is the one
// that fills the matrix, and there is at least one External. Close must follow.
func New(ctx context.Context, m *model.Model, k *Matrix, constraints *constraint.Set, loading nonlinear.Loading, terms []Term, settings Settings) (*System, error) {
	s := &System{
		ctx: ctx, model: m, matrix: k, constraints: constraints, loading: loading, settings: settings,
		unknowns: dof.NewNumbering(m.Space), scratch: m.Space.NewVector(),
	}
	s.platens = s.unknowns.AddReplicated(len(constraints.Platens()))
	for i, t := range terms {
		s.terms = append(s.terms, term{Term: t, kind: t.Properties().Kind})
		if f, is := t.(Field); is {
			s.fields = append(s.fields, field{f, s.unknowns.Add(f.Unknowns())})
		}
		if stressed, is := t.(Stressed); is {
			s.stressed = append(s.stressed, stressed)
		}
		k.untouched = k.untouched && (i == 0 || t.Properties().NoTangent)
	}
	s.residual.Vector = s.unknowns.NewVector()
	s.readProperties()
	k.current, k.constrained = k.untouched, false
	return s, s.openSolver()
}

// readProperties sums up those of the terms, and finds whether the matrix has become stale.
func (s *System) readProperties() {
	sum, revision := nonlinear.Properties{Linear: true, Symmetric: true, Convex: true, Saddle: s.fields != nil}, 0
	for _, t := range s.terms {
		p := t.Properties()
		sum.Linear, sum.Symmetric, sum.Convex = sum.Linear && p.Linear, sum.Symmetric && p.Symmetric, sum.Convex && p.Convex
		sum.Dominant, revision = sum.Dominant || p.Dominant, revision+p.Revision
	}
	sum.Secondary = s.unknowns.Size() - len(s.platens.Through(s.residual.Vector))
	if revision != s.revision {
		s.matrix.invalidate()
	}
	s.properties, s.revision = sum, revision
}

// Properties implements nonlinear.Problem.
func (s *System) Properties() nonlinear.Properties { return s.properties }

// Sizes implements nonlinear.Space.
func (s *System) Sizes() (increment, unknowns int) { return s.model.Space.Size(), s.unknowns.Size() }

// Dot implements nonlinear.Space.
func (s *System) Dot(a, b []float64) float64 { return s.unknowns.Dot(a, b) }

// Largest implements nonlinear.Space.
func (s *System) Largest(u []float64) float64 { return s.model.Space.Largest(u) }

// Expand implements nonlinear.Space.
func (s *System) Expand(u, q []float64) { s.constraints.Expand(u, q) }

// Reduce implements nonlinear.Space.
func (s *System) Reduce(r, f []float64) { s.constraints.Reduce(r, f) }

// Unknowns returns their numbering.
func (s *System) Unknowns() *dof.Numbering { return s.unknowns }

// Rows returns the part of a vector of unknowns that belongs to one of the system's fields.
func (s *System) Rows(f Field, v []float64) []float64 {
	return s.fields[slices.IndexFunc(s.fields, func(other field) bool { return other.Field == f })].place.Of(v)
}

// Increment returns the one under way, or the last.
func (s *System) Increment() Increment { return s.increment }

// Begin readies the terms for an attempt at an increment, under the load that the loading has now.
func (s *System) Begin(progress, timeStep float64) error {
	s.increment = Increment{Progress: progress, TimeStep: timeStep}
	for _, t := range s.terms {
		if err := t.Begin(s.increment); err != nil {
			return err
		}
	}
	s.readProperties()
	s.loading.ChangeOfLoad(s.scratch)
	s.load = s.model.Space.Norm(s.scratch)
	if s.load <= s.settings.Leftover {
		s.load = 0
	}
	s.moves = s.prescribedDistance() > 0
	return nil
}

// prescribedDistance returns the most that the increment moves a support.
func (s *System) prescribedDistance() float64 {
	if !s.constraints.Moves() {
		return 0
	}
	s.loading.PrescribedIncrement(s.scratch)
	return s.model.Space.Largest(s.scratch)
}

// Evaluate implements nonlinear.Problem.
func (s *System) Evaluate(r *nonlinear.Residual, increment []float64) (err error) {
	defer timing.Forces.Since(time.Now())
	s.solver.Share(increment) // or else the halo's rounding in each guess would grow from step to step
	s.increment.Displacement = increment
	for i := range s.terms {
		t := &s.terms[i]
		t.force, err = t.Force(s.increment)
		if err != nil {
			return err
		}
	}
	for _, f := range s.fields {
		f.Residual(f.place.Of(s.residual.Vector), s.increment)
	}
	s.balance()
	*r = s.residual
	return nil
}

// ResidualAtRest returns what the committed stresses leave out of balance under the present loads.
// It serves a system with no inertia and no field.
func (s *System) ResidualAtRest() (nonlinear.Residual, error) {
	if err := s.evaluateLoads(); err != nil {
		return nonlinear.Residual{}, err
	}
	committed := s.model.Now.Internal
	for i := range s.terms {
		if t := &s.terms[i]; t.kind.resists() {
			t.force, committed = committed, nil
		}
	}
	s.balance()
	return s.residual, nil
}

// LoadsAtRest sets dst to the sum of the present loads on the committed body.
func (s *System) LoadsAtRest(dst []float64) error {
	if err := s.evaluateLoads(); err != nil {
		return err
	}
	s.sumLoads(dst)
	return nil
}

func (s *System) evaluateLoads() (err error) {
	at := Increment{Displacement: s.model.Space.NewVector()}
	for i := 0; i < len(s.terms) && err == nil; i++ {
		if t := &s.terms[i]; !t.kind.resists() {
			t.force, err = t.Force(at)
		}
	}
	return err
}

func (s *System) sumLoads(dst []float64) {
	s.sum(dst, func(k Kind) bool { return !k.resists() })
}

// sum sets dst to the sum of the last forces of some kinds. There must be one.
func (s *System) sum(dst []float64, wanted func(Kind) bool) {
	var first []float64
	count := 0
	for _, t := range s.terms {
		if !wanted(t.kind) {
			continue
		}
		count++
		switch count {
		case 1:
			first = t.force
		case 2: // one pass over the memory does for two
			vector.SetSum(dst, first, 1, t.force)
		default:
			vector.AddScaled(dst, 1, t.force)
		}
	}
	if count == 1 {
		memory.Copy(dst, first)
	}
}

// balance sums the terms' last forces into the residual of the displacement and the platens.
func (s *System) balance() {
	space, r := s.model.Space, &s.residual
	s.sumLoads(s.scratch)
	r.Reference = max(s.model.Now.LargestForce, space.Norm(s.scratch))
	for _, t := range s.terms {
		if t.kind.resists() && t.force != nil {
			r.Reference = max(r.Reference, space.Norm(t.force))
			vector.AddScaled(s.scratch, -1, t.force)
		}
	}
	s.constraints.Reduce(r.Vector, s.scratch)
	r.Norm = s.unknowns.Norm(r.Vector)
}

// Load implements nonlinear.Problem. Where supports move, it is the change of the internal forces.
func (s *System) Load() float64 {
	// A cutback, or a plateau, must not tighten the tolerance without end.
	const leastShare = 0.1
	load := s.load
	if s.moves {
		vector.SetSum(s.scratch, s.terms[0].force, -1, s.model.Now.Internal)
		for _, t := range s.terms[1:] {
			if t.kind == Internal {
				vector.AddScaled(s.scratch, 1, t.force)
			}
		}
		load = max(load, s.model.Space.Norm(s.scratch))
	}
	return max(load, leastShare*s.largestLoad)
}

// MarkSecondary implements nonlinear.Problem.
func (s *System) MarkSecondary() {
	for _, f := range s.fields {
		f.Mark()
	}
}

// MoveSecondary implements nonlinear.Problem.
func (s *System) MoveSecondary(length float64, correction []float64) {
	for _, f := range s.fields {
		f.Move(length, f.place.Of(correction))
	}
}

// Serialise covers what the system and its terms carry from one increment to the next.
func (s *System) Serialise(a dof.Archive) {
	a.OptionalNumbers("largest_load", &s.largestLoad)
	for _, t := range s.terms {
		if part, is := t.Term.(dof.Serialiser); is {
			part.Serialise(a)
		}
	}
}
