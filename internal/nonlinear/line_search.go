package nonlinear

import (
	"math"
)

const (
	searchTries = 6
	// searchSlack is how much of the slope a step may leave, with its sign turned.
	searchSlack = 0.5
	// mostGrowth is the most that the residual may grow in a step, where no potential shows that the step is a descent.
	mostGrowth = 4
	// hopeless is a growth that no patches would undo.
	hopeless = 100
)

// outcome is how a correction d fared.
type outcome struct {
	length   float64 // from the line search
	left     float64 // d·R after the whole of it, over d·R before
	growth   float64 // of the residual
	reversed bool    // d·R was negative, so that it was turned round
}

// slope returns d·R, over the primary unknowns.
func (n *Newton) slope() float64 {
	d := n.direction.unknowns
	return n.problem.Dot(d[:len(d)-n.problem.Properties().Secondary], n.residual.Vector)
}

// search moves along the correction d until d·R is small, by regula falsi.
// Where there is a potential, that is near its least along the line. Each trial is judged after its patches are solved.
func (n *Newton) search(c control, shift float64) (o outcome, err error) {
	p, start, before := n.problem.Properties(), n.slope(), n.residual.Norm
	o = outcome{length: 1, reversed: start <= 0 && c.holdsLoad() && !p.Saddle && !p.Convex}
	if o.reversed {
		n.direction.add(-2, n.direction)
		start = -start
	}
	short, shortSlope := 0.0, start
	long, longSlope := math.NaN(), math.NaN()
	for try := 1; ; try++ {
		err := n.move(c, o.length)
		if err == nil && n.residual.Norm < hopeless*before {
			err = n.relax(before, shift)
		}
		if err != nil && (!IsFailure(err) || try == searchTries) {
			return o, err
		}
		slope := math.NaN() // which marks the length as too long
		if err == nil {
			slope, o.growth = n.slope(), n.residual.Norm/before
			if try == 1 {
				o.left = slope / start
			}
			near := math.Abs(slope) <= searchSlack*start || slope > 0 && (try == 1 || !p.Convex) || start <= 0
			if !p.Convex && o.growth > mostGrowth {
				near, slope = false, math.NaN()
			}
			if near || o.growth < 0.5 || try == searchTries {
				return o, nil
			}
		}
		if slope > 0 {
			short, shortSlope = o.length, slope
		} else {
			long, longSlope = o.length, slope
		}
		share := shortSlope / (shortSlope - longSlope)
		if math.IsNaN(share) {
			share = 0.4
		}
		o.length = short + (long-short)*min(max(share, 0.1), 0.9)
	}
}
