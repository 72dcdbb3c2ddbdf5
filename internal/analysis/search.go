package analysis

import "math"

const (
	searchTries = 6
	// searchSlack is how much of the slope a step may leave, with its sign turned.
	searchSlack = 0.5
	// wildGrowth is the most that the residual may grow in a step, where no energy vouches for it.
	wildGrowth = 4
)

// slope returns the work of the residual forces on the correction.
func (n *newton) slope() float64 {
	if n.seepage != nil {
		return n.run.dot(n.unknowns[:n.seepage.first], n.residual)
	}
	return n.run.dot(n.unknowns, n.residual)
}

// search moves along the correction until the residual does little work on it.
// Where there is an energy, that is near its least along the line.
func (n *newton) search() (o outcome, err error) {
	start, size := n.slope(), n.size
	if o.against = start <= 0 && n.path == nil && n.seepage == nil && !n.isConvex(); o.against {
		addScaled(n.unknowns, -2, n.unknowns)
		addScaled(n.direction, -2, n.direction)
		start = -start
	}
	short, shortSlope := 0.0, start
	long, longSlope := math.NaN(), math.NaN()
	o.length = 1
	for try := 1; ; try++ {
		err := n.move(o.length)
		if _, failed := asFailure(err); err != nil && (!failed || try == searchTries) {
			return o, err
		}
		slope := math.NaN()
		if err == nil {
			slope, o.growth = n.slope(), n.size/size
			if try == 1 {
				o.left = slope / start
			}
			near := math.Abs(slope) <= searchSlack*start || slope > 0 && (try == 1 || !n.isConvex()) || start <= 0
			if !n.isConvex() && o.growth > wildGrowth {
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
		part := shortSlope / (shortSlope - longSlope)
		if math.IsNaN(part) {
			part = 0.4
		}
		o.length = short + (long-short)*min(max(part, 0.1), 0.9)
	}
}
