package nonlinear

import (
	"math"

	"example.com/fem/internal/nonlinear/convergence"
)

// history is that of the residual's norm in one attempt.
type history struct {
	first, last, before float64
	headway
	leg               headway // since the last waypoint
	firstMoved, moved float64 // the norm of the increment
}

// headway is how the residual has fallen.
type headway struct {
	least      float64
	sinceLeast int // iterations since it last fell by a tenth
}

func (h *headway) add(residual float64) {
	h.sinceLeast++
	if residual < 0.9*h.least {
		*h = headway{least: residual}
	}
}

func (h *history) note(residual, moved float64) {
	h.moved = moved
	if h.firstMoved == 0 {
		h.firstMoved = moved
	}
	if h.first == 0 {
		h.first, h.least, h.leg.least, h.last = residual, math.Inf(1), math.Inf(1), math.Inf(1)
	}
	h.before, h.last = h.last, residual
	h.add(residual)
	h.leg.add(residual)
}

// mostDoublings bounds how often failures double the stagnation limit.
const mostDoublings = 4

// stagnationLimit returns how many iterations may pass with no new least residual. A
// smaller increment is the better cure at first, but not for a jump to another
// branch, which is as long however small the increment. So failures raise the limit.
func (n *Newton) stagnationLimit() int {
	const usual = 25
	if n.problem.Properties().Convex {
		return usual
	}
	return usual << min(n.failures, mostDoublings)
}

func (n *Newton) norms() convergence.Norms {
	return convergence.Norms{Residual: n.residual.Norm, Forces: n.residual.Reference, Load: n.problem.Load()}
}

// isSolved reports whether the evaluated state meets the tolerance outright.
func (n *Newton) isSolved() bool {
	verdict, _ := n.settings.Tolerance.Judge(n.norms(), false, n.problem)
	return verdict == convergence.Converged
}

// converged judges the evaluated state. Its error says that no iterate can do better.
func (n *Newton) converged() (bool, error) {
	r := n.residual
	var verdict convergence.Verdict
	verdict, n.goal = n.settings.Tolerance.Judge(n.norms(), r.Norm >= 0.5*n.history.before, n.problem)
	if verdict == convergence.Excused {
		n.monitor.Excused(r)
	}
	if verdict == convergence.Drowned && n.history.sinceLeast > 2 {
		return false, n.fail(Rounding, nil)
	}
	return verdict == convergence.Converged || verdict == convergence.Excused, nil
}

// testDivergence returns a *Failure if more iterations are of no use.
func (n *Newton) testDivergence() error {
	h, limit := &n.history, n.stagnationLimit()
	switch {
	case h.moved > 1e4*h.firstMoved && n.problem.Largest(n.increment) > n.settings.Size:
		return n.fail(Unbounded, nil)
	case n.residual.Norm > 1e6*h.least:
		return n.fail(Diverged, nil)
	case n.problem.Properties().Linear && (h.sinceLeast > 2 || n.iterations >= 6*limit):
		return n.fail(Inaccurate, nil)
	case h.sinceLeast > limit || n.iterations >= 6*limit:
		return n.fail(Stagnated, nil)
	}
	return nil
}

func (n *Newton) fail(reason Reason, err error) error {
	return &Failure{Reason: reason, Err: err, Residual: n.residual.Relative(), Iterations: n.iterations, Where: n.problem.Locate()}
}
