package analysis

import (
	"math"

	"example.com/fem/constitutive"
)

// parameter is a factor that the equilibrium depends on.
type parameter interface {
	// set makes the target, or the materials, those of the factor.
	set(factor float64) error
	// slope sets dst to the derivative of the residual by the factor, as a nodal
	// force. It may spoil the body's trial state.
	slope(dst []float64, factor float64) error
}

// path makes a factor an unknown of Newton's method. A step ends where
//
//	gauge·Δu - compliance Δfactor = length,
//
// or where the factor has risen by rise, if that comes first.
type path struct {
	parameter
	model      *Model
	gauge      []float64 // nil: the direction in which the factor first moves the body
	compliance float64

	factor       float64 // at the last converged point
	length, rise float64
	change, step float64 // of the factor: in this increment, and in this correction

	// precise says that rough solves have misled it. In a slender body a small residual hides a large movement.
	precise bool

	from float64 // the change before this correction
	fall float64 // of the factor by distance along the gauge, at the last correction; 0 if it rises

	last       []float64 // the increment before
	lastChange float64

	force, response, moved []float64 // the slope and what it causes, on the unknowns and on the nodes
}

func (n *newton) newPath(p parameter, factor float64) *path {
	return &path{
		parameter: p, model: n.run.Model, factor: factor, moved: n.run.newVector(),
		force: make([]float64, len(n.residual)), response: make([]float64, len(n.residual)),
	}
}

func (p *path) measure(increment []float64, change float64) float64 {
	if p.gauge == nil {
		return 0
	}
	return p.model.dot(p.gauge, increment) - p.compliance*change
}

// crest bounds the factor within the step just found, whose ends may both lie
// below a peak: the curve is under its tangent at the end.
func (p *path) crest(increment []float64) float64 {
	return p.factor + p.change + p.fall*max(p.measure(increment, p.change), 0)
}

// follow finds the next point of the path, and leaves it to be accepted.
func (n *newton) follow(p *path) error {
	n.path, n.timeStep, n.iterations = p, relaxed(n.run.stage), 0
	defer func() { n.path = nil }()
	clear(n.increment)
	clear(n.lag)
	p.change = p.rise
	if p.last != nil {
		ratio := math.Inf(1)
		if along := p.measure(p.last, p.lastChange); along > 0 {
			ratio = p.length / along
		}
		if p.lastChange > 0 {
			ratio = min(ratio, p.rise/p.lastChange)
		}
		if !math.IsInf(ratio, 1) {
			addScaled(n.increment, ratio, p.last)
			p.change = ratio * p.lastChange
		}
	}
	if err := p.set(p.factor + p.change); err != nil {
		return err
	}
	err := n.converge(Iteration{Step: n.run.result.Steps + 1, Progress: n.run.result.Progress})
	p.precise = p.precise || err != nil && n.linear.choices.symmetric
	return err
}

// accept commits the point that follow found.
func (n *newton) accept(p *path) {
	p.last, p.lastChange = append(p.last[:0], n.increment...), p.change
	p.factor += p.change
	n.commit()
	n.target.copyFrom(n.reached)
}

// steer adds to Newton's correction the change of factor that meets the step's end.
func (n *newton) steer(p *path, tolerance float64, report *Iteration) error {
	if err := p.slope(n.work, p.factor+p.change); err != nil {
		return err
	}
	n.linear.reduce(p.force, n.work)
	// The factor changes little at the end, so the response need not be known closely.
	if !p.precise {
		tolerance = max(tolerance, 1e-4)
	}
	if err := n.solve(p.response, p.force, tolerance, report); err != nil {
		return err
	}
	n.linear.expand(p.moved, p.response)
	if size := n.run.norm(p.moved); p.gauge == nil && size > 0 {
		p.gauge = make([]float64, len(p.moved))
		// Past a peak, a rising factor moves the body against the force that it frees.
		addScaled(p.gauge, math.Copysign(1/size, n.run.dot(p.force, p.response)), p.moved)
	}
	p.step = p.rise - p.change
	gap := p.length - p.measure(n.increment, p.change) - p.measure(n.direction, 0)
	// An elastic response goes no way along the gauge, and leaves the rise to end the step.
	p.fall = 0
	if rate := p.measure(p.moved, 1); math.Abs(rate) > 1e-3*p.compliance && !n.hasStiffened(p, rate) {
		p.step, p.fall = min(p.step, gap/rate), max(-1/rate, 0)
	}
	p.step = max(p.step, -0.5*max(p.factor+p.change, p.rise))
	addScaled(n.unknowns, p.step, p.response)
	addScaled(n.direction, p.step, p.moved)
	return nil
}

// hasStiffened reports whether a negative rate along the gauge is no sign of a falling path. A convex
// problem has none, so there it comes from the tangent's shift or a rough solve. At finite strain a change of shape
// can make the body stiffer than it began, while a snap-back follows a peak, or begins where a material softens.
func (n *newton) hasStiffened(p *path, rate float64) bool {
	if n.isConvex() {
		return rate < 0
	}
	if !n.run.definition.Finite || rate > 0 || rate < -p.compliance || p.lastChange < 0 {
		return false
	}
	return !n.traits.Softens || !n.run.anyPoint(func(law constitutive.Material, prev, next constitutive.State) bool {
		return law.Traits().Softens && next.PlasticStrain() != prev.PlasticStrain()
	})
}
