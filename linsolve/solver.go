package linsolve

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"example.com/fem/internal/algebra/block"
	"example.com/fem/internal/base/memory"
)

// Solver solves systems with one matrix, whose values may change between
// solves. It keeps its preconditioner and work space, so repeated solves do not
// allocate. It serves one goroutine at a time.
type Solver struct {
	a        *Matrix
	settings Settings
	product  block.Multiplier
	rounding rounding
	space    space
	current  builtPreconditioner
	chooser  chooser
	border   bordering
	coupling Coupling
	relieved []float64 // a residual, less the second field's forces
	monitor  monitor
	arnoldi  arnoldi
	recycled recycled
	spent    Result // its renewals and times, since the last solve ended

	// Vectors hold the matrix's unknowns, its padding, and then the border's.
	b        []float64   // scaled to a norm near 1
	x        []float64   // the iterate with the least true residual
	r        []float64   // b - A x when a cycle begins; the cycle may spoil it
	trial    []float64   // x when a cycle begins, and its outcome when it ends
	saved    []float64   // the cycle's best, once trial has moved on to worse
	scratch  [][]float64 // grown on demand
	residual float64     // the norm of b - A x
}

// NewSolver returns a solver for a, which need not be filled until the first solve.
func NewSolver(a *Matrix, s Settings) (*Solver, error) {
	if a == nil || a.size == 0 {
		return nil, errors.New("linsolve: the matrix has no rows")
	}
	if err := s.check(a); err != nil {
		return nil, err
	}
	s.Symmetric = s.Symmetric || s.Method == CG
	solver := &Solver{a: a, settings: s}
	solver.chooser = chooser{choice: choice{kind: s.Preconditioner}, a: a, settings: &solver.settings}
	solver.current.choice = solver.chooser.choice
	return solver, nil
}

// choose picks the first preconditioner. That may take an ordering, so it waits for a context that can stop one.
func (s *Solver) choose(ctx context.Context) {
	if s.chooser.kind == AutoPreconditioner {
		s.chooser.begin(ctx)
		s.current.choice = s.chooser.choice
	}
}

// Changed tells the solver that the values of the matrix or the border were
// refilled. The old preconditioner goes on serving for as long as that is cheaper
// than a new one.
func (s *Solver) Changed() {
	s.current.MatrixChanged()
	s.recycled.stale, s.current.behind = true, true
	s.rounding.current = false
	s.border.checked, s.border.factored = false, false
}

// Solve iterates from x = 0 until |b - A x| <= tolerance |b|. If the iteration
// fails or ctx ends, x is the best iterate found, and is finite. x may be b.
func (s *Solver) Solve(ctx context.Context, x, b []float64, tolerance float64) (Result, error) {
	s.choose(ctx)
	result := Result{Residual: 1, Method: s.firstMethod(), Preconditioner: s.current.kind}
	unit, err := s.load(x, b, tolerance)
	if err != nil || unit == 0 {
		clear(x)
		if err == nil {
			result.Residual = 0
		}
		return result, err
	}
	start := s.residual
	s.monitor, s.arnoldi.longest = monitor{target: tolerance * start}, longestBasis
	result.Method, err = s.converge(ctx)
	result.Iterations, result.Preconditioner = s.monitor.iterations, s.current.kind
	result.Setup, result.Renewals, result.Multiplying, result.Preconditioning = s.spent.Setup, s.spent.Renewals, s.spent.Multiplying, s.spent.Preconditioning
	s.spent = Result{}
	s.remember()
	if zone := s.chooser.zone; zone != nil {
		result.Zone = zone.Nodes()
	}

	s.space.scale(x[:s.a.size], unit, s.x)
	s.space.scale(x[s.a.size:], unit, s.x[s.a.padded():])
	if notFinite(s.space.magnitude(x)) {
		clear(x)
		return result, fmt.Errorf("%w: the solution overflows", ErrNotFinite)
	}
	result.Residual = s.residual / start
	if err != nil {
		err = fmt.Errorf("%w (%v with %v, residual %.3g after %d iterations)",
			err, result.Method, result.Preconditioner, result.Residual, result.Iterations)
	}
	return result, err
}

func (s *Solver) firstMethod() Method {
	switch {
	case s.settings.Method != Auto:
		return s.settings.Method
	case s.settings.Symmetric:
		return CG
	default:
		return GMRES
	}
}

// load checks the arguments and starts from x = 0. It returns the power of two
// that b was divided by, which is 0 if b is.
func (s *Solver) load(x, b []float64, tolerance float64) (unit float64, err error) {
	if err := s.border.check(s.a.size); err != nil {
		return 0, err
	}
	size, padded, extra := s.a.size, s.a.padded(), len(s.border.Columns)+s.coupled()
	if s.coupling != nil && (size != padded || s.firstMethod() == CG) {
		return 0, errors.New("linsolve: a coupling needs a size that is a multiple of 3, and GMRES or BiCGSTAB")
	}
	if len(x) != size+extra || len(b) != size+extra {
		return 0, fmt.Errorf("linsolve: x and b have %d and %d entries, not %d", len(x), len(b), size+extra)
	}
	if !(tolerance > 0) {
		return 0, fmt.Errorf("linsolve: the tolerance is %v, not above zero", tolerance)
	}
	unit = s.space.magnitude(b)
	if notFinite(unit) {
		i := slices.IndexFunc(b, notFinite)
		return 0, fmt.Errorf("%w: entry %d of the right-hand side is %v", ErrNotFinite, i, b[i])
	}
	if unit == 0 {
		return 0, nil
	}
	if len(s.b) != padded+extra {
		for _, v := range []*[]float64{&s.b, &s.x, &s.r, &s.trial, &s.saved} {
			*v = memory.Make[float64](padded + extra)
		}
		s.scratch, s.arnoldi, s.recycled = nil, arnoldi{}, recycled{}
	}
	s.space.scale(s.b[:size], 1/unit, b)
	s.space.scale(s.b[padded:], 1/unit, b[size:])
	s.space.scale(s.r, 1, s.b)
	clear(s.x)
	s.residual = s.space.norm(s.r)
	return unit, nil
}

// converge goes on from the best iterate: with a fresh preconditioner if an old
// one fails, with a stronger one if that does, and by GMRES if CG does not apply.
func (s *Solver) converge(ctx context.Context) (Method, error) {
	method, renew := s.firstMethod(), s.current.preconditioner == nil || s.current.ShouldRebuild(s.residual/s.monitor.target)
	if zone := s.chooser.zone; zone != nil && !renew && s.current.Stale() {
		renew = zone.Outdated()
	}
	for noDeadline := false; ; {
		if err := ctx.Err(); err != nil {
			return method, err
		}
		if err := s.prepare(ctx, renew); err != nil {
			return method, err
		}
		start, before := s.residual, s.monitor.iterations
		s.monitor.begin(start, s.limits(noDeadline))
		err := s.iterate(ctx, method)
		s.current.Record(s.monitor.iterations-before, start/s.residual, err == nil)
		s.chooser.record(ctx, s.monitor.iterations-before, renew)
		s.adapt(s.residual)
		timedOut := s.monitor.iterations >= s.monitor.deadline
		renew = s.current.Stale()
		switch {
		case err == nil || ctx.Err() != nil || errors.Is(err, ErrIterationLimit):
			return method, err
		case s.current.Stale() && errors.Is(err, errIndefinitePreconditioner):
		case s.settings.Method == Auto && errors.Is(err, ErrIndefinite):
			method, renew = GMRES, false
		case s.current.Stale() || s.current.choice != s.chooser.choice:
		case timedOut && s.chooser.escalationLimit(start/s.monitor.target) > s.monitor.iterations-before:
		case !s.atRoundingFloor() && s.chooser.escalate(ctx, false):
		case ctx.Err() != nil:
			return method, ctx.Err()
		case timedOut:
			noDeadline = true
		default:
			return method, err
		}
	}
}

// atRoundingFloor reports whether the residual is as small as rounding in A x
// allows, so that no preconditioner can help.
func (s *Solver) atRoundingFloor() bool {
	const noise = 4 * 0x1p-52
	a, sum := &s.a.blocks, 0.0
	for i := range a.Rows() {
		for c, x := range s.x[3*i:][:3] {
			term := a.Block(a.Find(i, i))[4*c] * x
			sum += term * term
		}
	}
	return s.residual < noise*math.Sqrt(sum)
}

// iterate runs cycles of the method until the true residual meets the target.
// A cycle ends when its own estimate does, or when it must restart.
func (s *Solver) iterate(ctx context.Context, method Method) error {
	// GMRES would only repeat a cycle that made no progress; the others gain from a new
	// start, by another shadow residual or by shedding their rounding errors.
	stalledCyclesLeft := 3
	if method == GMRES {
		stalledCyclesLeft = 1
	}
	if method == CG || method == GMRES && s.chooser.zone != nil {
		s.roundedCycle(ctx, method)
	}
	for cycle := 0; s.residual > s.monitor.target; cycle++ {
		start := s.residual
		s.space.scale(s.trial, 1, s.x)
		s.monitor.beginCycle(start)
		var err error
		switch method {
		case CG:
			err = s.cg(ctx, cycle)
		case BiCGSTAB:
			err = s.bicgstab(ctx, cycle)
		default:
			err = s.gmres(ctx)
		}
		s.acceptBest()
		if s.residual <= s.monitor.target {
			break
		}
		if err != nil {
			return err
		}
		if s.residual > 0.999*start {
			stalledCyclesLeft--
			if stalledCyclesLeft == 0 {
				return ErrStalled
			}
		}
	}
	return nil
}

// advance adds step*direction to the trial, whose residual becomes the one
// given. The best iterate is copied only when a step makes the residual worse.
func (s *Solver) advance(step float64, direction []float64, residual float64) {
	m := &s.monitor
	if residual < m.least {
		m.least, m.bestIsSaved = residual, false
	} else if !m.bestIsSaved {
		s.space.scale(s.saved, 1, s.trial)
		m.bestIsSaved = true
	}
	s.space.axpby(s.trial, step, direction, 1)
}

// acceptBest takes the cycle's best for x if its true residual is less, and leaves
// the residual of x in r.
func (s *Solver) acceptBest() {
	if s.monitor.bestIsSaved {
		s.trial, s.saved = s.saved, s.trial
	}
	if residual := s.residualOf(s.trial); residual < s.residual {
		s.x, s.trial, s.residual = s.trial, s.x, residual
		return
	}
	s.residualOf(s.x)
}

func (s *Solver) residualOf(x []float64) float64 {
	s.multiply(s.r, x)
	s.space.axpby(s.r, 1, s.b, -1)
	return s.space.norm(s.r)
}

// vectors returns n scratch vectors.
func (s *Solver) vectors(n int) [][]float64 {
	for len(s.scratch) < n {
		s.scratch = append(s.scratch, memory.Make[float64](len(s.b)))
	}
	return s.scratch[:n]
}

// addSince adds to a total the time from began until now.
func addSince(total *time.Duration, began time.Time) { *total += time.Since(began) }
