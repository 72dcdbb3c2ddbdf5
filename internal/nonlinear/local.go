package nonlinear

import (
	"math"

	"example.com/fem/internal/algebra/vector"
)

// Patch is the equations of a few unknowns, with all others held. Its vectors hold only those unknowns.
//
// A correction that is good for most of a plastic body overshoots at the few points whose kind of flow
// it changes. Solving round those alone is far cheaper than to shorten it, or to correct the whole body again.
type Patch interface {
	// Choose takes the unknowns where the evaluated residual is concentrated, if the digits that its norm stands to lose
	// outweigh price times their share of all unknowns. It returns their residual, or nil, and the norm that would be left.
	// Unless it returns nil, the problem must be evaluated again afterwards.
	Choose(residual []float64, price float64) (own []float64, left float64)
	// Evaluate finds the residual after a further motion, and reports whether it is defined there.
	Evaluate(residual, motion []float64) bool
	// Correct solves roughly by K + shift K0 at the last motion, and reports whether it could.
	Correct(correction, residual []float64, shift float64) bool
	// Add adds a motion to an increment of the whole problem.
	Add(increment, motion []float64)
}

// These were tuned on the footing and the pit of the benchmarks.
const (
	mostPatches         = 3   // after one move
	worthAnother        = 0.6 // the fall of the residual that calls for a further patch
	mostLocalIterations = 6
	// closeEnough is the part of the residual outside the patch that may stay inside it.
	closeEnough = 0.3
	localRate   = 0.003 // the first shift
	// A patch is dearer, in digits for each share of the unknowns, the more digits the correction itself has gained.
	leastPrice, priceOfDigit = 1.5, 3
)

// relax solves patches of the evaluated state, which a correction with this shift has reached from a residual of before.
func (n *Newton) relax(before, shift float64) error {
	for round := 0; round < mostPatches && n.settings.Patch != nil && !n.isSolved(); round++ {
		was := n.residual.Norm
		own, left := n.settings.Patch.Choose(n.residual.Vector, leastPrice+priceOfDigit*max(math.Log10(before/was), 0))
		if own == nil {
			return nil
		}
		l := newLocal(n.settings.Patch, own, n.problem.Properties().Convex)
		n.settings.Patch.Add(n.increment, l.solve(closeEnough*left, shift))
		n.monitor.Patched(len(own))
		if err := n.evaluate(); err != nil || n.residual.Norm > worthAnother*was {
			return err
		}
	}
	return nil
}

// local is Newton's method on a patch.
type local struct {
	patch  Patch
	convex bool

	residual                []float64
	norm                    float64
	motion, from, direction []float64
}

func newLocal(p Patch, residual []float64, convex bool) *local {
	size := len(residual)
	return &local{
		patch: p, convex: convex, residual: residual, norm: math.Sqrt(vector.Dot(residual, residual)),
		motion: make([]float64, size), from: make([]float64, size), direction: make([]float64, size),
	}
}

// solve returns the best motion that it has found, which is zero if none helps.
func (l *local) solve(goal, leastShift float64) []float64 {
	first, least, best, rate := l.norm, l.norm, make([]float64, len(l.motion)), localRate
	for range mostLocalIterations {
		if l.norm <= goal || !l.patch.Correct(l.direction, l.residual, max(leastShift, rate*min(l.norm/first, 1))) {
			break
		}
		slope := vector.Dot(l.direction, l.residual)
		if slope < 0 {
			vector.Scale(l.direction, -1)
			slope, rate = -slope, 4*rate
		}
		length := l.search(slope)
		if length == 0 {
			break
		}
		if length < 1 {
			rate *= 3
		}
		if l.norm < least || l.convex { // whose potential has fallen
			least = l.norm
			copy(best, l.motion)
		}
	}
	return best
}

// search shortens the step until it does not overshoot, and returns its length, or 0 if all do.
func (l *local) search(start float64) float64 {
	const mostGrowth = 2
	copy(l.from, l.motion)
	length, before := 1.0, l.norm
	for range searchTries {
		vector.SetSum(l.motion, l.from, length, l.direction)
		share := 0.4
		if l.patch.Evaluate(l.residual, l.motion) {
			slope := vector.Dot(l.direction, l.residual)
			l.norm = math.Sqrt(vector.Dot(l.residual, l.residual))
			if l.norm < 0.5*before || slope > -searchSlack*start && (l.convex || l.norm < mostGrowth*before) {
				return length
			}
			if slope < -searchSlack*start {
				share = max(start/(start-slope), 0.1)
			}
		}
		length *= share
	}
	return 0
}
