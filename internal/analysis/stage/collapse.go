package stage

import (
	"errors"
	"fmt"
	"math"

	"example.com/fem/bc"
	"example.com/fem/internal/analysis/diagnose"
	"example.com/fem/internal/discrete/dof"
	"example.com/fem/internal/discrete/model"
	"example.com/fem/internal/nonlinear"
	"example.com/fem/internal/physics/loads"
	"example.com/fem/internal/physics/poro"
)

// Collapse scales the stage's change of load until the factor reaches its limit.
//
// Steps are measured by the load's work on the plastic part of the displacement,
// f·Δu - (f·Ke⁻¹f) Δλ. Elastic unloading does none, so the path cannot turn back,
// whether at a peak or in a snap-back.
type Collapse struct {
	quasiStatic
	Undrained bool
}

// Name implements Procedure.
func (Collapse) Name() string { return "collapse" }

// Drainage implements Procedure.
func (c Collapse) Drainage() poro.Drainage { return drainageOf(c.Undrained) }

func (Collapse) ramp(bc.Ramp) bc.Ramp { return bc.Ramped }

func (Collapse) proportional() bool { return true }

func (Collapse) timeSteps(int) TimeSteps { return TimeSteps{} }

func (Collapse) check(m *model.Model, l *model.Layout, _ bool) error {
	if !l.Traits().Plastic && !m.Definition.Finite {
		return errors.New("every material is elastic, so the body cannot collapse")
	}
	return diagnose.CheckLimitLaws(l)
}

// limitAnalysis is a collapse stage on its way.
type limitAnalysis struct {
	limitRun
	load         *loads.Proportional
	unitMovement float64 // the largest elastic displacement at a factor of one
}

func (Collapse) run(r *run) error {
	m := r.model
	r.loadPart = new(0.0)
	if err := r.compose(m.Layout.Laws()); err != nil {
		return err
	}
	load, err := r.loading.Proportional(!r.first && r.stage.Remove != nil && r.stage.Add == nil)
	if err != nil {
		return err
	}
	force := m.Space.NewVector()
	load.Slope(force, r.newton.Increment())
	r.constraints.Project(force)
	if m.Space.Norm(force) <= lostLoad*m.Space.Norm(load.One.External()) {
		return r.stage.Blame(errors.New("it changes no load, so there is nothing to scale; gravity and prescribed displacements are not scaled"))
	}
	if done, err := r.moveTo(load.Zero, nonlinear.SmallestIncrement); err != nil {
		return r.stoppedAfter(done, err, fmt.Sprintf("it failed before any load was scaled, at %.4g%% of its weight and prescribed motion", 100*done))
	}
	r.water.Reach(1)

	c := &limitAnalysis{limitRun: limitRun{run: r, noun: "load factor"}, load: load}
	c.procedure, c.path = c, nonlinear.NewArcLength(r.newton, c, 0)
	elastic, err := c.elasticResponse(force)
	if err != nil {
		return r.stopped(err)
	}
	c.path.Normal, c.path.Compliance, c.unitMovement = force, m.Space.Dot(force, elastic), m.Space.Largest(elastic)
	c.start(math.Inf(1))
	m.Now.Collapsed = true
	_, err = c.find()
	if err != nil {
		r.result.LoadFactor, r.result.Bracket = 0, [2]float64{} // not a limit
	}
	return err
}

// Set implements nonlinear.Parameter.
func (c *limitAnalysis) Set(factor float64) error {
	c.load.Set(factor)
	return nil
}

// Slope implements nonlinear.Parameter.
func (c *limitAnalysis) Slope(dst []float64, _ float64) error {
	c.load.Slope(dst, c.run.newton.Increment())
	return nil
}

// Aim implements nonlinear.LimitProblem.
func (c *limitAnalysis) Aim() {
	p, curve, first := c.path, &c.search.Curve, 1/float64(c.run.stage.Steps)
	if p.Last == nil { // the first increment is the one asked for, if the body can carry it
		p.Rise, p.Length = first, 0.5*p.Compliance*first
		return
	}
	p.Rise = max(min(first, curve.Highest()), p.Factor*max(first, 0.1))
	p.Length = max(0.05*p.Compliance*curve.Highest(), min(max(3*first, 0.2), 0.5)*curve.Reach())
	if c.run.model.Definition.Finite && p.LastChange > 0 && p.Distance(p.Last, p.LastChange) < p.Compliance*p.LastChange {
		// A change of shape alone covers some distance, which would shorten the steps while the body is still stiff.
		p.Length = max(p.Length, p.Compliance*p.Rise)
	}
}

// Distance implements nonlinear.LimitProblem.
func (c *limitAnalysis) Distance() float64 {
	return max(c.path.Distance(c.run.newton.Increment(), c.path.Change), 0)
}

// Precision implements nonlinear.LimitProblem.
func (*limitAnalysis) Precision(factor float64) float64 { return 1e-3 * factor }

// Report implements nonlinear.LimitProblem. It makes each point a step.
func (c *limitAnalysis) Report(last bool) error {
	r := c.run
	*r.loadPart, r.result.LoadFactor = c.path.Factor, c.search.Curve.Highest()
	progress := pathProgress(r.result.Steps + 1)
	if last {
		progress = 1
	}
	r.reach(progress)
	return r.record(false)
}

func (c *limitAnalysis) elasticPart() (distance, movement float64) {
	highest := c.search.Curve.Highest()
	return c.path.Compliance * highest, c.unitMovement * highest
}

// Serialise implements dof.Serialiser.
func (c *limitAnalysis) Serialise(a dof.Archive) {
	c.serialise(a)
	a.Numbers("collapse", &c.search.Scale, &c.path.Compliance)
}
