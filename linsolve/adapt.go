package linsolve

import (
	"math"
	"time"

	"example.com/fem/internal/algebra/amg"
)

const (
	// trialIterations are enough to show the rate at which a solve converges.
	trialIterations = 10
	// A zone of up to this share of the nodes leaves the rate to its multigrid.
	smallZone = 0.02
)

// follow brings the smoother of a multigrid that is kept up to date, where soft spots may come and go.
func (s *Solver) follow() {
	multigrid, is := s.current.preconditioner.(*amg.Hierarchy)
	if is && s.current.behind && s.settings.NearlySingular {
		defer addSince(&s.spent.Setup, time.Now())
		multigrid.Follow()
	}
	s.current.behind = false
}

// adaptWithin is adapt once the smoother has had its trial. A border's factors hold the present smoother, so that waits for the solve's end.
func (s *Solver) adaptWithin(residual float64) bool {
	return s.monitor.iterations-s.monitor.trialAt >= trialIterations && len(s.border.Columns) == 0 && s.adapt(residual)
}

// adapt tells multigrid the rate since its smoother was last changed, and reports whether that has changed again.
func (s *Solver) adapt(residual float64) bool {
	m := &s.monitor
	multigrid, _ := s.current.preconditioner.(*amg.Hierarchy)
	if zone := s.chooser.zone; zone != nil && float64(zone.Nodes()) <= smallZone*float64(s.a.blocks.Rows()) {
		multigrid = s.chooser.reference
	}
	if multigrid == nil || m.iterations == m.trialAt {
		return false
	}
	if !multigrid.Adapt(float64(m.iterations-m.trialAt) / max(math.Log10(m.trialResidual/residual), 1)) {
		return false
	}
	m.trialAt, m.trialResidual = m.iterations, residual
	s.border.factored, s.chooser.passes = false, multigrid.Passes()
	return true
}
