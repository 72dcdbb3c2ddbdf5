package analysis

import (
	"errors"
	"fmt"
	"math"

	"example.com/fem/bc"
	"example.com/fem/constitutive"
)

// Collapse scales the stage's change of load until the factor reaches its limit.
//
// Steps are measured by the load's work on the plastic part of the displacement,
// f·Δu - (f·Ke⁻¹f) Δλ. Elastic unloading does none, so the path cannot turn back,
// whether at a peak or in a snap-back.
type Collapse struct {
	Undrained bool
}

func (c Collapse) manner() manner {
	return manner{name: "collapse", ramp: bc.Ramped, proportional: true, openEnded: true, drainage: drainageOf(c.Undrained)}
}

func (Collapse) check(m *Model, l *layout, _ bool) error {
	if !l.traits().Plastic && !m.definition.Finite {
		return errors.New("every material is elastic, so the body cannot collapse")
	}
	return nil
}

// scaledLoad is the drive at any load factor.
type scaledLoad struct {
	*balance
	zero, one drive
}

func (s scaledLoad) set(factor float64) error {
	s.target.blend(s.zero, s.one, factor)
	copy(s.target.motion, s.one.motion)
	return nil
}

func (s scaledLoad) slope(dst []float64, _ float64) error {
	setSum(dst, s.one.external, -1, s.zero.external)
	addScaled(dst, -1, s.zero.released)
	if s.follower != nil {
		addScaled(dst, 1, s.follower.evaluate(s.one.pressures, s.increment))
		addScaled(dst, -1, s.follower.evaluate(s.zero.pressures, s.increment))
	}
	return nil
}

// newScaledLoad keeps weight, water and the supports' motion out of what is scaled.
func (r *stageRun) newScaledLoad() (scaledLoad, error) {
	s := scaledLoad{balance: &r.newton.balance, one: r.newDrive()}
	if err := r.loading.at(s.one, 1, 0); err != nil {
		return s, err
	}
	s.zero = s.one.clone()
	clear(s.work)
	if err := errors.Join(r.schedule.AddLoads(s.zero.external, 0), r.schedule.AddLoads(s.work, r.stage.Duration)); err != nil {
		return s, err
	}
	addScaled(s.zero.external, -1, s.work)
	if err := r.loading.pressuresAt(s.zero, 0); err != nil {
		return s, err
	}
	addScaled(s.zero.released, 1, r.loading.released)
	if len(r.stages) > 1 && r.stage.Remove != nil && r.stage.Add == nil { // or else it holds weight that is yet to be applied
		addScaled(s.zero.external, 1, r.loading.handover)
	}
	return s, nil
}

type collapsing struct {
	limitSearch
	unitMovement float64 // the largest elastic displacement at a factor of one
}

func (Collapse) run(r *stageRun) error {
	r.loadPart = new(0.0)
	load, err := r.newScaledLoad()
	if err != nil {
		return err
	}
	c := &collapsing{limitSearch: limitSearch{stageRun: r, path: r.newton.newPath(load, 0), noun: "load factor"}}
	c.problem, c.gauge = c, r.newVector()
	_ = load.slope(c.gauge, 0)
	r.loading.keepUnsupported(c.gauge)
	if r.norm(c.gauge) <= lostLoad*r.norm(load.one.external) {
		return r.stage.blame(errors.New("it changes no load, so there is nothing to scale; gravity and prescribed displacements are not scaled"))
	}
	if done, err := r.moveTo(load.zero, smallestIncrement, nil); err != nil {
		if done > 0 {
			err = errors.Join(err, r.record(true))
		}
		return r.stoppedAt(err, fmt.Sprintf("it failed before any load was scaled, at %.4g%% of its weight and prescribed motion", 100*done))
	}
	r.wetTo(1)
	if err := r.newton.elasticResponse(c.moved, c.gauge); err != nil {
		return r.stopped(err)
	}
	c.compliance, c.unitMovement = r.dot(c.gauge, c.moved), r.largest(c.moved)
	c.start()
	r.now.collapsed = true
	if _, err = c.find(math.Inf(1), c.keep); err != nil {
		r.result.LoadFactor, r.result.Bracket = 0, [2]float64{} // not a limit
	}
	return err
}

// lostLoad is the change of load, over the whole, that rounding leaves too few digits of.
const lostLoad = 1e-12

func (c *collapsing) aim() {
	first := 1 / float64(c.stage.Steps)
	if c.last == nil { // the first increment is the one asked for, if the body can carry it
		c.rise, c.length = first, 0.5*c.compliance*first
		return
	}
	highest := c.curve.Highest()
	c.rise = max(min(first, highest), c.factor*max(first, 0.1))
	c.length = max(0.05*c.compliance*highest, min(max(3*first, 0.2), 0.5)*c.curve.Reach())
	if c.definition.Finite && c.lastChange > 0 && c.measure(c.last, c.lastChange) < c.compliance*c.lastChange {
		// A change of shape alone goes some way along the gauge, which steers badly until the body is soft.
		c.length = max(c.length, c.compliance*c.rise)
	}
}

func (c *collapsing) distance() float64 { return max(c.measure(c.newton.increment, c.change), 0) }

func (c *collapsing) elasticPart() (way, movement float64) {
	return c.compliance * c.curve.Highest(), c.unitMovement * c.curve.Highest()
}

func (c *collapsing) precision(factor float64) float64 { return 1e-3 * factor }

func (c *collapsing) lawsAt(float64) ([]constitutive.Material, error) { return c.layout.laws(), nil }

// report makes each point a step.
func (c *collapsing) report(last bool) error {
	*c.loadPart, c.result.LoadFactor = c.factor, c.curve.Highest()
	progress := pathProgress(c.result.Steps + 1)
	if last {
		progress = 1
	}
	c.reach(progress)
	return c.record(false)
}
