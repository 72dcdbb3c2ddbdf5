package analysis

import (
	"errors"
	"fmt"
	"slices"

	"example.com/fem/bc"
)

// Collapse scales the stage's change of load until the factor levels off or falls.
//
// Steps are measured by the load's work on the plastic part of the displacement,
// f·Δu - (f·Ke⁻¹f) Δλ. Elastic unloading does none, so the path cannot turn back,
// whether at a peak or in a snap-back.
type Collapse struct {
	Undrained bool
}

const (
	// levelRise is the part of the factor that may be left to gain when it has levelled off.
	levelRise = 1e-3
	// peakStep is the largest part of a peak that a step may cut off.
	peakStep = 5e-4
	// fallen is the part of the peak at which a falling path is left.
	fallen = 0.5
)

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
	*stageRun
	*path
	trace
	origin []float64
	scale  float64 // of the next step
}

func (Collapse) run(r *stageRun) error {
	r.loadPart = new(0.0)
	load, err := r.newScaledLoad()
	if err != nil {
		return err
	}
	c := &collapsing{stageRun: r, path: r.newton.newPath(load, 0), scale: 1}
	c.gauge = r.newVector()
	_ = load.slope(c.gauge, 0)
	if r.loading.keepUnsupported(c.gauge); r.norm(c.gauge) <= 1e-9*r.norm(load.one.external) {
		return r.stage.blame(errors.New("it changes no load, so there is nothing to scale; gravity and prescribed displacements are not scaled"))
	}
	if done, err := r.moveTo(load.zero, smallestIncrement); err != nil {
		if done > 0 {
			err = errors.Join(err, r.record(true))
		}
		return r.stoppedAt(err, fmt.Sprintf("it failed before any load was scaled, at %.4g%% of its weight and prescribed motion", 100*done))
	}
	r.wetTo(1)
	if err := r.newton.elasticResponse(c.moved, c.gauge); err != nil {
		return r.stopped(err)
	}
	c.compliance, c.origin = r.dot(c.gauge, c.moved), slices.Clone(r.now.displacement)
	c.add(0, 0)
	r.note(0, c.origin)
	if err = c.followAll(); err != nil {
		r.result.LoadFactor = 0 // not a peak
	}
	return err
}

func (c *collapsing) followAll() error {
	if err := c.rejoin(c.keep); err != nil {
		return err
	}
	for c.result.Steps < mostPathPoints {
		if err := c.next(); err != nil {
			return c.stoppedAt(err, fmt.Sprintf("it reached a load factor of %.5g, which is not known to be the limit", c.highest()))
		}
		point, over := c.note(c.factor, c.origin), c.isOver()
		*c.loadPart, c.result.LoadFactor = c.factor, c.highest()
		if c.stageRun.reach(pathProgress(c.result.Steps + 1)); over {
			c.stageRun.reach(1)
		}
		if err := c.record(false); err != nil || over {
			return err
		}
		if point.Movement > 10*c.newton.extent {
			break
		}
		if err := c.pause(c.keep); err != nil {
			return err
		}
	}
	return c.neverLevels(fmt.Sprintf("the load factor is %.5g and still rising", c.highest()))
}

// elasticWork returns the load's work on the elastic displacement at the peak.
func (c *collapsing) elasticWork() float64 { return c.compliance * c.highest() }

func (c *collapsing) isOver() bool {
	return c.factor < fallen*c.highest() || c.trace.reach() > 0.5*c.elasticWork() && c.remaining() < levelRise*c.highest()
}

// next finds and accepts one point.
func (c *collapsing) next() error {
	n, first := c.newton, 1/float64(c.stage.Steps)
	for {
		c.rise = c.scale * max(first, c.factor*max(first, 0.1))
		c.length = c.scale * max(0.05*c.compliance*max(c.highest(), first), min(max(3*first, 0.2), 0.5)*c.trace.reach())
		if c.last == nil {
			c.length *= 20 // the first increment is the one asked for, if the body can carry it
		}
		err := n.follow(c.path)
		_, failed := asFailure(err)
		if c.scale > shortestPathStep && (failed || err == nil && c.isTooLong()) {
			c.scale *= cutback
			c.count(0, 0, 1)
			continue
		}
		if err != nil {
			return err
		}
		c.examine(pathProgress(c.result.Steps + 1))
		c.add(max(c.measure(n.increment, c.change), 0), c.factor+c.change)
		n.accept(c.path)
		if n.wasEasy() {
			c.scale = min(growth*c.scale, 1)
		}
		return nil
	}
}

// isTooLong reports whether the step may have cut the top off a peak, or drops too far to trace the fall.
func (c *collapsing) isTooLong() bool {
	seen := max(c.highest(), c.factor+c.change)
	return -c.change > 0.1*seen || (c.newton.traits.Softens || c.definition.Finite) && c.crest(c.newton.increment) > (1+peakStep)*seen
}

// neverLevels is the failure of a path that finds no limit.
func (r *stageRun) neverLevels(reached string) error {
	return &NotConverged{
		Origin: r.stage.Origin, Stage: r.stage.Name, Step: r.result.Steps + 1, Progress: r.result.Progress, Reached: reached,
		Cause: "equilibrium was found, but no mechanism has formed",
		Advice: []string{
			"A material that hardens without end has no limit; let its curve level off.",
			"The supports may confine the body so that it cannot fail, or its elements may lock; use quadratic ones.",
		},
	}
}
