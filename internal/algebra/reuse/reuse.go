// Package reuse decides how long a preconditioner is reused after its matrix has changed.
// It is rebuilt once the next solve would cost more than the mean of the solves since
// it was built, with the set-up cost counted in. That rule minimises the mean cost of a solve.
package reuse

import "math"

// History is the record of one preconditioner. The zero value is that of a new one.
type History struct {
	SetupCost float64 // of building it, in iterations

	freshRate  float64 // iterations per digit on its own matrix; 0 until known
	latestRate float64 // the same in the last solve
	excess     float64 // all the iterations so far beyond those at the fresh rate
	changes    int     // of the matrix, since it was built
}

// MatrixChanged notes that the matrix has new values.
func (h *History) MatrixChanged() { h.changes++ }

// Stale reports whether the matrix has changed since the preconditioner was built.
func (h *History) Stale() bool { return h.changes > 0 }

// ShouldRebuild reports whether to rebuild before a solve that is to divide the residual by reduction.
func (h *History) ShouldRebuild(reduction float64) bool {
	// Any change costs an exact factor an iteration or two.
	nextExcess := max((h.latestRate-h.freshRate)*Digits(reduction), 2)
	return h.Stale() && (h.freshRate == 0 || nextExcess*float64(h.changes) >= h.SetupCost+h.excess)
}

// IterationLimit returns the iterations after which a solve gives up a
// stale preconditioner: those of two fresh solves and a set-up.
func (h *History) IterationLimit(reduction float64) int {
	return int(2*h.freshRate*Digits(reduction)+h.SetupCost) + 1
}

// Record notes the outcome of iterating with the preconditioner.
func (h *History) Record(iterations int, reduction float64, converged bool) {
	if iterations == 0 {
		return
	}
	h.latestRate = float64(iterations) / Digits(reduction)
	switch {
	case h.Stale():
		h.excess += max(float64(iterations)-h.freshRate*Digits(reduction), 0)
	case converged:
		h.freshRate = h.latestRate
	}
}

// Digits returns the decimal digits that a reduction of the residual gains. It counts at
// least one, since the first comes at an erratic rate, and no more than a float64 holds.
func Digits(reduction float64) float64 { return min(max(math.Log10(reduction), 1), 16) }
