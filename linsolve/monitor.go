package linsolve

import (
	"context"
	"math"
)

const (
	// progressFactor is the least change that counts as progress.
	progressFactor = 0.8
	// divergence is a growth of the residual that leaves too few digits to recover.
	divergence = 1e12
)

type limits struct {
	iterations int // of the whole solve
	stagnation int // the most iterations without progress
	deadline   int // the iteration at which another preconditioner is considered
}

// monitor decides when an iteration has converged, stagnated or diverged.
type monitor struct {
	limits
	target     float64
	iterations int

	progressResidual float64 // the residual at the last progress
	progressAt       int

	trialResidual float64 // the residual when the preconditioner last changed
	trialAt       int

	least       float64 // the cycle's least residual
	bestIsSaved bool    // its iterate is Solver.saved, not Solver.trial
}

func (s *Solver) limits(noDeadline bool) limits {
	// Without a coarse level, an iteration carries a correction only one cell further, so the
	// residual may stagnate for as many iterations as the mesh has cells across. The limits are empirical.
	l := limits{iterations: 50000, stagnation: 500 + 10*int(math.Sqrt(float64(len(s.b)))), deadline: math.MaxInt}
	if s.current.kind == AMG {
		l = limits{iterations: 2000, stagnation: 150, deadline: math.MaxInt}
	}
	if s.current.kind == Factor {
		l = limits{iterations: 2000, stagnation: 40, deadline: math.MaxInt}
	}
	if s.settings.MaxIterations > 0 {
		l.iterations = s.settings.MaxIterations
	}
	if s.current.Stale() {
		l.deadline = s.monitor.iterations + min(s.current.IterationLimit(s.residual/s.monitor.target), l.iterations/2)
	} else if !noDeadline {
		l.deadline = s.monitor.iterations + s.chooser.escalationLimit(s.residual/s.monitor.target)
	}
	return l
}

func (m *monitor) begin(residual float64, l limits) {
	m.limits, m.progressResidual, m.progressAt = l, residual, m.iterations
	m.trialResidual, m.trialAt = residual, m.iterations
}

func (m *monitor) beginCycle(residual float64) {
	m.least, m.bestIsSaved = residual, false
	m.progressResidual = max(m.progressResidual, residual) // the last cycle's estimate may have been too good
}

// next counts an iteration, or tells why there is to be none.
func (m *monitor) next(ctx context.Context) error {
	switch {
	case ctx.Err() != nil:
		return ctx.Err()
	case m.iterations >= m.limits.iterations:
		return ErrIterationLimit
	case m.iterations >= m.deadline || m.iterations-m.progressAt >= m.stagnation:
		return ErrStalled
	}
	m.iterations++
	return nil
}

// ends takes an estimate of the residual, and reports whether the cycle has
// converged or diverged.
func (m *monitor) ends(residual float64) bool {
	if residual < progressFactor*m.progressResidual {
		m.progressResidual, m.progressAt = residual, m.iterations
	}
	return !(residual > m.target && residual < divergence*m.least)
}
