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
	patience   int // iterations without progress
	deadline   int // the iteration at which another preconditioner is considered
}

// monitor decides when an iteration has converged or is hopeless.
type monitor struct {
	limits
	target     float64
	iterations int

	mark       float64 // the residual at the last progress
	progressAt int

	least       float64 // the cycle's least residual
	bestIsSaved bool    // its iterate is Solver.saved, not Solver.trial
}

func (s *Solver) limits(patient bool) limits {
	// Without a coarse level, news crosses the mesh one cell an iteration, and
	// the residual may stand still meanwhile.
	l := limits{iterations: 50000, patience: 500 + 10*int(math.Sqrt(float64(len(s.b)))), deadline: math.MaxInt}
	if s.keeper.kind == AMG {
		l = limits{iterations: 2000, patience: 150, deadline: math.MaxInt}
	}
	if s.keeper.kind == Factor {
		l = limits{iterations: 2000, patience: 40, deadline: math.MaxInt}
	}
	if s.settings.MaxIterations > 0 {
		l.iterations = s.settings.MaxIterations
	}
	if s.keeper.Stale() {
		l.deadline = s.monitor.iterations + min(s.keeper.Allowance(s.residual/s.monitor.target), l.iterations/2)
	} else if !patient {
		l.deadline = s.monitor.iterations + s.chooser.patience(s.residual/s.monitor.target)
	}
	return l
}

func (m *monitor) begin(residual float64, l limits) {
	m.limits, m.mark, m.progressAt = l, residual, m.iterations
}

func (m *monitor) beginCycle(residual float64) {
	m.least, m.bestIsSaved = residual, false
	m.mark = max(m.mark, residual) // the last cycle's estimate may have been too good
}

// next counts an iteration, or tells why there is to be none.
func (m *monitor) next(ctx context.Context) error {
	switch {
	case ctx.Err() != nil:
		return ctx.Err()
	case m.iterations >= m.limits.iterations:
		return ErrIterationLimit
	case m.iterations >= m.deadline || m.iterations-m.progressAt >= m.patience:
		return ErrStalled
	}
	m.iterations++
	return nil
}

// ends takes an estimate of the residual, and reports whether the cycle has
// converged or diverged.
func (m *monitor) ends(residual float64) bool {
	if residual < progressFactor*m.mark {
		m.mark, m.progressAt = residual, m.iterations
	}
	return !(residual > m.target && residual < divergence*m.least)
}
