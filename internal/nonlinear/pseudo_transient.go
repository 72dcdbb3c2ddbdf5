package nonlinear

import (
	"cmp"
	"math"
)

// pseudoTransient chooses the shift μ in K + μ K0. A correction is then an implicit step of
// K0 dq/dt = R, which follows an unstable mode to the next solution, where Newton's method
// would circle round a fold.
//
// μ falls in proportion to the least residual, which keeps convergence quadratic. Its rate is set
// as a trust region is: up when a correction overshoots, and down when one falls short.
type pseudoTransient struct {
	on    bool // from when plain Newton has trouble, until an increment is smooth
	rate  float64
	floor float64 // keeps μ above a negative eigenvalue that has shown itself
}

const (
	usualRate   = 0.02
	highestRate = 1e3
	// shortStep is the length of line search that switches the shift on.
	shortStep = 0.3
	// smoothIterations is the most that an increment may take to switch it off again.
	smoothIterations = 6
	// regularShift keeps a singular tangent solvable, as on a plateau.
	regularShift = 1e-8
)

// begin starts an increment between the last rate and the usual one.
func (p *pseudoTransient) begin() {
	p.floor = 0
	p.rate = math.Sqrt(cmp.Or(p.rate, usualRate) * usualRate)
}

// at returns μ for a residual relative to the increment's first.
func (p *pseudoTransient) at(residual float64) float64 {
	if !p.on {
		return 0
	}
	return max(p.floor, p.rate*min(residual, 1))
}

// learn takes the outcome of a correction that was found with a shift.
func (p *pseudoTransient) learn(shift float64, o outcome, convex bool) {
	switch {
	case o.reversed:
		p.floor = 4 * shift
	case o.left <= 1: // above one, it is moving along the unstable mode
		p.floor *= 0.7 * min(1, 2*o.growth)
	}
	switch {
	case !p.on:
		p.on = o.reversed || o.length < shortStep || !convex && o.growth > 1
	case o.length < 1 || o.left < -searchSlack:
		p.rate = min(2*p.rate, highestRate)
	case o.left > 0.4 && o.left < 1 && o.growth < 1:
		p.rate *= 0.3
	case o.growth < 0.5:
		p.rate *= 0.8
	}
}
