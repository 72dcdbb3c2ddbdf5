// Package wear decides when a preconditioner is too old. As with any machine that
// wears, it is renewed once the next solve would cost more than the mean since it
// was new, its price included.
package wear

import "math"

// Log is the life of one preconditioner. The zero value is that of a new one.
type Log struct {
	Price float64 // of a renewal, in iterations

	fresh  float64 // iterations a digit when it was new; 0 until known
	latest float64 // and in the last solve
	lost   float64 // iterations above the fresh rate, since
	ages   int     // changes of the matrix that it has served
}

// Age notes that the matrix has changed.
func (l *Log) Age() { l.ages++ }

// Stale reports whether the matrix has changed since the preconditioner was new.
func (l *Log) Stale() bool { return l.ages > 0 }

// Due reports whether to renew before a solve that is to divide the residual by reduction.
func (l *Log) Due(reduction float64) bool {
	// Any change costs an exact factor an iteration or two.
	loss := max((l.latest-l.fresh)*Digits(reduction), 2)
	return l.Stale() && (l.fresh == 0 || loss*float64(l.ages) >= l.Price+l.lost)
}

// Allowance returns the iterations after which a solve gives up a stale preconditioner.
func (l *Log) Allowance(reduction float64) int {
	return int(2*l.fresh*Digits(reduction)+l.Price) + 1
}

// Record notes the outcome of iterating with the preconditioner.
func (l *Log) Record(iterations int, reduction float64, converged bool) {
	if iterations == 0 {
		return
	}
	l.latest = float64(iterations) / Digits(reduction)
	switch {
	case l.Stale():
		l.lost += max(float64(iterations)-l.fresh*Digits(reduction), 0)
	case converged:
		l.fresh = l.latest
	}
}

// Digits counts at least one digit of a reduction, since the first comes at an
// erratic rate, and no more than a float64 holds.
func Digits(reduction float64) float64 { return min(max(math.Log10(reduction), 1), 16) }
