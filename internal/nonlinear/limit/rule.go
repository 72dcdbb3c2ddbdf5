package limit

import "math"

// Point is the last point of a curve, with what the body does there.
type Point struct {
	Factor float64
	Flow
	// Elastic is the way along the path that the elastic displacement stands for.
	Elastic float64
	// Movement is the largest of any node since the path began. ElasticMovement is that of the elastic displacement.
	Movement, ElasticMovement float64
}

// Rule says when a path has reached its limit.
type Rule struct {
	Tolerance float64 // how closely a factor that levels off is found
	Size      float64 // of the body
	Finite    bool    // the strain is finite, so that any movement means something
}

// Limit is what a path has shown.
type Limit struct {
	Factor  float64
	Bracket [2]float64
	Caveats Caveats
}

// Caveats are the reasons to doubt a factor.
type Caveats struct {
	Creeps        bool // the mesh is too coarse for the factor to level off
	Hardens       bool // a flowing point's strength is still rising
	PathDependent bool // flow is non-associated or softens
}

// The shares below are set from the curves of benchmarks/limits/sweep.lua.
const (
	// A step is one of a mechanism if so much of its strain is plastic, after half the
	// elastic displacement. Contained flow in sand is as plastic, but has not gone so far.
	mechanismShare, mechanismWay = 0.95, 0.5
	// A mesh that resists a mechanism makes the factor gain about as much in each doubling of
	// the movement. Such gains shrink by a fifth each time, and so add up to this many.
	creepingGains = 4
	// noticeable is the share of the factor that a creep must have to be worth a caveat.
	noticeable = 0.01
	// A doubling gains under slowGain once the knee is past, and under anyGain in any mechanism.
	slowGain, anyGain = 0.05, 0.25
	// fallen is the share of the peak at which a falling path is left.
	fallen = 0.5
)

// Note takes the curve's newest point. A mechanism counts only once it has no more strength to gain.
func (c *Curve) Note(p Point) {
	switch {
	case p.Reserve > noticeable:
		c.Onset, c.Hardened = 0, len(c.Along)
	case c.Onset == 0 && p.Plastic >= mechanismShare && c.Reach() >= mechanismWay*p.Elastic:
		c.Onset = len(c.Along) - 1
	}
}

// Far returns the movement beyond which small strain says nothing about the body.
func (r Rule) Far(c *Curve, p Point) float64 {
	share := 0.25
	switch hardens := r.hardens(c, p); {
	case hardens && r.Finite:
		return math.Inf(1)
	case hardens: // enough for a bar to reach the end of a curve of true strain
		share = 0.4
	}
	return max(share*r.Size, 2.5*p.ElasticMovement)
}

// reserve returns how far hardening can still take the factor above its peak.
func reserve(c *Curve, p Point) float64 { return max(p.Factor*(1+p.Reserve)-c.Highest(), 0) }

func (r Rule) hardens(c *Curve, p Point) bool { return reserve(c, p) > r.Tolerance }

// Reached reports whether the path may end at its last point.
func (r Rule) Reached(c *Curve, p Point) bool {
	highest, gain := c.Highest(), c.gain()
	if p.Factor < fallen*highest && !r.hardens(c, p) {
		return true
	}
	if c.Reach() < mechanismWay*p.Elastic || len(c.Along) < 4 || c.Hardened == len(c.Along)-1 {
		return false
	}
	left := creepingGains * gain
	if p.NonUnique > noticeable { // whose limit is not worth the further steps, which are the costliest
		left = min(left, c.extrapolated())
	}
	if left+reserve(c, p) < r.Tolerance {
		return true
	}
	doublings := 0.0 // of the way, since the mechanism formed
	if c.Onset > 0 {
		doublings = math.Log2(c.Reach() / c.Along[c.Onset])
	}
	far := p.Movement >= r.Far(c, p) || !r.Finite && p.Strain >= 1 && r.hardens(c, p) && c.Reach() >= 4*p.Elastic
	if gain <= slowGain*highest {
		creeping := gain > 0.5*(c.peakAt(0.5)-c.peakAt(0.25)) // so that going on would only add the mesh's resistance
		return far || doublings >= 1.9 || doublings >= 0.9 && creeping && p.NonUnique <= noticeable
	}
	return gain <= anyGain*highest && p.Plastic >= mechanismShare && (far && c.Reach() >= p.Elastic || doublings >= 3.9)
}

// Formed reports whether the path has shown a limit already, though Reached would follow it further.
func (r Rule) Formed(c *Curve, p Point) bool {
	passedPeak := c.isFlat() && p.Factor < c.Highest()-r.Tolerance
	return c.Reach() >= mechanismWay*p.Elastic && (passedPeak || c.Onset > 0 && c.gain() <= noticeable*c.Highest())
}

// Limit reads the limit from a path that has ended. hidden is the most that the factor may have reached between two points.
func (r Rule) Limit(c *Curve, p Point, hidden float64) Limit {
	highest := c.Highest()
	left := creepingGains * c.gain()
	if p.Factor < fallen*highest {
		left = 0
	}
	l := Limit{Factor: highest, Bracket: [2]float64{highest, max(highest+max(left, reserve(c, p)), hidden)}}
	l.Caveats.Hardens, l.Caveats.PathDependent = r.hardens(c, p), p.NonUnique > noticeable
	if l.Caveats.PathDependent && p.Factor > (1-slowGain)*highest { // a rough curve, and no peak
		l.Bracket[0] = p.Factor
	}
	if p.Reserve > noticeable || c.Hardened > 0 && highest-c.Peak[c.Hardened] < noticeable*highest {
		return l // its gains are the material's
	}
	// What a mesh adds after the mechanism has formed, it was adding before, so the bracket opens downwards too.
	crept := c.Onset > 0 && !c.isFlat() && highest-c.Peak[c.Onset] > slowGain*highest
	l.Caveats.Creeps = left > noticeable*highest || crept
	if l.Caveats.Creeps {
		l.Bracket[0] = min(l.Bracket[0], max(highest-left, 0))
		if c.Onset > 0 {
			const longStep = 0.9 // one that began lower began before the mechanism
			l.Bracket[0] = min(l.Bracket[0], max(c.Peak[c.Onset-1], longStep*c.Peak[c.Onset]))
		}
	}
	return l
}
