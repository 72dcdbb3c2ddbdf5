// Package limit reads a limit from the curve of a factor against movement. It
// serves collapse and safety alike, and knows neither mesh nor material.
package limit

import (
	"math"
	"slices"
)

// Curve is the converged points of a path.
type Curve struct {
	Along    []float64 // how far the path has gone, from 0
	Peak     []float64 // the greatest factor up to each point
	Hardened int       // the first point from which no flowing material has had strength to gain
	Onset    int       // the point whose step was the first of the mechanism; 0 before there is one
}

// Add appends a point that lies a distance beyond the last.
func (c *Curve) Add(distance, factor float64) {
	if len(c.Peak) > 0 {
		distance, factor = distance+c.Reach(), max(factor, c.Highest())
	}
	c.Along, c.Peak = append(c.Along, distance), append(c.Peak, factor)
}

// Reach returns how far the path has gone.
func (c *Curve) Reach() float64 { return c.Along[len(c.Along)-1] }

// Highest returns the greatest factor so far.
func (c *Curve) Highest() float64 { return c.Peak[len(c.Peak)-1] }

// peakAt interpolates the greatest factor at a part of the way.
func (c *Curve) peakAt(part float64) float64 {
	along := part * c.Reach()
	i, _ := slices.BinarySearch(c.Along, along)
	if i == 0 {
		return c.Peak[0]
	}
	return c.Peak[i] - (c.Peak[i]-c.Peak[i-1])*(c.Along[i]-along)/(c.Along[i]-c.Along[i-1])
}

// gain returns what the last doubling of the way has added to the factor. If
// hardening has ended within it, that is judged by the part since then.
func (c *Curve) gain() float64 {
	if i := c.Hardened; i < len(c.Along)-1 && c.Along[i] > c.Reach()/2 && c.Along[i] < c.Reach() {
		return (c.Highest() - c.Peak[i]) / math.Log2(c.Reach()/c.Along[i])
	}
	return max(c.Highest()-c.peakAt(0.5), 0)
}

// firstMove returns how far along the first point is that has gone a noticeable way.
func (c *Curve) firstMove() float64 {
	i, _ := slices.BinarySearch(c.Along, 1e-4*c.Reach())
	return c.Along[i]
}

// isFlat reports whether the last doubling has added nothing, as on a plateau or past a peak.
func (c *Curve) isFlat() bool { return len(c.Along) >= 4 && c.gain() <= 1e-5*c.Highest() }

// extrapolated returns the sum of all later gains, if they go on shrinking as the last two did. It is infinite unless they shrink.
func (c *Curve) extrapolated() float64 {
	late, early := c.gain(), c.peakAt(0.5)-c.peakAt(0.25)
	switch {
	case c.isFlat():
		return late
	case len(c.Along) < 4 || late > 0.9*early || c.Reach() < 3.9*c.firstMove(): // the step on which flow began holds an elastic rise
		return math.Inf(1)
	}
	ratio := max(late/early, 0.5)
	return late * ratio / (1 - ratio)
}
