package analysis

import (
	"math"

	"example.com/fem/internal/base/memory"
)

// predictor guesses an increment from the one before, where the drive goes on
// in the same direction.
type predictor struct {
	increment     []float64 // nil before the first
	force, motion []float64 // the change of drive that caused it
	next          struct{ force, motion []float64 }
}

// alignment is the least cosine between two changes of drive that count as one direction.
const alignment = 0.95

// guess sets the balance's increment, and lag to the motion of the supports that it leaves out.
func (p *predictor) guess(b *balance, lag []float64, extrapolate bool) {
	setSum(lag, b.target.motion, -1, b.reached.motion)
	memory.Clear(b.increment)
	if !extrapolate {
		return
	}
	if p.next.force == nil {
		p.next.force, p.next.motion = b.run.newVector(), b.run.newVector()
	}
	copy(p.next.motion, lag)
	b.changeOfLoad(p.next.force)
	if ratio := p.ratio(b.run.Model, b.run.stage.Solver.Tolerance*b.reference); ratio > 0 {
		addScaled(b.increment, ratio, p.increment)
		addScaled(lag, -ratio, p.motion)
	}
}

// ratio returns the size of the new change of drive over the last, or 0 if they
// point different ways. Forces below negligible do not count.
func (p *predictor) ratio(m *Model, negligible float64) float64 {
	if p.increment == nil {
		return 0
	}
	byForce, forceKnown := m.multiple(p.next.force, p.force, 100*negligible)
	byMotion, motionKnown := m.multiple(p.next.motion, p.motion, 0)
	ratio := byForce
	if motionKnown {
		ratio = byMotion
	}
	const furthest = 4
	if forceKnown && math.Abs(byForce-ratio) > 0.25*ratio || ratio > furthest {
		return 0
	}
	return ratio
}

// multiple returns how many times last is in next, and false if both are negligible.
func (m *Model) multiple(next, last []float64, negligible float64) (float64, bool) {
	a, b := m.norm(next), m.norm(last)
	if a <= negligible && b <= negligible {
		return 0, false
	}
	if product := m.dot(next, last); product > alignment*a*b {
		return product / b / b, true
	}
	return 0, true
}

// remember keeps the increment that followed the last guess.
func (p *predictor) remember(increment []float64) {
	if p.next.force == nil {
		return
	}
	p.increment = append(p.increment[:0], increment...)
	p.force, p.next.force = p.next.force, p.force
	p.motion, p.next.motion = p.next.motion, p.motion
}
