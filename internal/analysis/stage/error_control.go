package stage

import (
	"fmt"

	"example.com/fem/internal/algebra/vector"
	"example.com/fem/internal/base/memory"
	"example.com/fem/internal/discrete/accuracy"
	"example.com/fem/internal/discrete/dof"
	"example.com/fem/internal/discrete/system"
	"example.com/fem/internal/nonlinear"
	"example.com/fem/internal/physics/poro"
	"example.com/fem/internal/physics/solids"
)

// errorControl estimates each increment's error of integrating in time.
//
// The laws give the error of each point's stress, and Darcy's law that of the water
// that has flowed. Both leave a residual, and one rough solve with the last tangent
// turns that into errors of displacement and pressure.
type errorControl struct {
	accuracy.Control
	run       *run
	stresses  *solids.StressErrors
	diffusing []diffusing
	legs      int  // one more than the stage's corners
	off       bool // the stage was begun by a release that had no such control

	moved, drift []float64 // the displacement since the stage began, and the sum of its errors
	latest       []float64 // the displacement's error in the last estimate
	estimate     accuracy.Estimate
	solved       lastSolve
	jumpsUntil   float64 // the part of the stage up to which the flow counts as jumping between equilibria

	scratch, right []float64 // nodal, and on the unknowns
}

// diffusing is a field whose own equations are integrated in time.
type diffusing interface {
	system.Field
	// TimeError sets its rows to the residual that the error leaves, and returns the field's change and size.
	TimeError(rows []float64) accuracy.Field
	// Norm returns that of the values that its unknowns stand for.
	Norm(x []float64) float64
}

// lastSolve is what errorControl.latest stands for.
type lastSolve struct {
	residual, moved float64 // the norms of its residual and of its increment
	pausedAt        int     // no checkpoint holds it, so it lasts only until the next
	reuses          int     // that are left
}

const mostReuses = 3

// errorControl returns one if the stage has an error to control. steady says that its load changes at one rate.
func (r *run) errorControl(legs int, steady bool) []judge {
	m, allowed, diffuses := r.model, *r.stage.Solver.Accuracy, r.stage.Procedure.Drainage() == poro.Consolidating
	if allowed == 0 || !r.traits.Plastic && !r.isTimeDependent() {
		return nil
	}
	c := &errorControl{
		run: r, Control: accuracy.NewControl(allowed, len(m.Layout.Materials)), stresses: solids.NewStressErrors(m), legs: legs,
		moved: m.Space.NewVector(), drift: m.Space.NewVector(), latest: m.Space.NewVector(),
		scratch: m.Space.NewVector(), right: r.system.Unknowns().NewVector(),
	}
	c.Steady, c.Diffuses = steady, diffuses
	for _, term := range r.terms {
		if field, is := term.(diffusing); is && diffuses {
			c.diffusing = append(c.diffusing, field)
		}
	}
	return []judge{c}
}

func (c *errorControl) judge(try attempt) (nonlinear.Verdict, error) {
	if c.off {
		return unbounded, nil
	}
	size := try.Size()
	c.estimate = accuracy.Estimate{Share: try.progress - c.run.result.Progress, Progress: try.progress, Part: size, Ahead: (1 - try.To) / size}
	if err := c.findNorms(&c.estimate); err != nil {
		return unbounded, err
	}
	c.noteJumps(try.progress)
	ratio := c.Ratio(c.estimate)
	resize := accuracy.Resize(ratio)
	if ratio > 1 {
		resize = max(resize, c.shortest(try.stepDuration)/size)
	}
	const worthCutting = 0.75
	switch {
	case ratio > accuracy.Rejected && resize < worthCutting && !try.Final:
		return nonlinear.Verdict{Rejected: true, Resize: resize}, nil
	case size == 1: // whole steps go on until one is rejected
		return nonlinear.Verdict{Resize: 1}, nil
	}
	return nonlinear.Verdict{Resize: resize}, nil
}

// The shortest increments, as shares of the stage, or of the time between two of its corners, for each unit of accuracy.
// Where the flow jumps, shorter increments find ever more jumps, and no better answer.
const ofTransient, ofUnique, ofJumping = 1e-7, 0.1, 6

// noteJumps takes trouble in Newton's method, where flow is not unique, as their sign. That is remembered
// for a few increments, or the smooth ones between two jumps would be cut until the next is met.
func (c *errorControl) noteJumps(progress float64) {
	const smooth, remembered = 6, 3 // iterations, and increments
	r := c.run
	if !r.system.Properties().Convex && r.newton.Shifted() && r.newton.Iterations() > smooth && solids.MeasureFlow(r.model).NonUnique > 0.5 {
		c.jumpsUntil = max(c.jumpsUntil, progress+remembered*ofJumping*c.Accuracy/float64(c.legs))
	}
}

// shortest returns the least part of a step that the increment just found may be cut to for its error.
func (c *errorControl) shortest(stepDuration float64) float64 {
	r, share := c.run, ofUnique
	if r.isTimeDependent() && stepDuration > 0 {
		share = ofTransient
	} else if r.result.Progress < c.jumpsUntil {
		share = ofJumping
	}
	return share * c.Accuracy * float64(r.stage.Steps) / float64(c.legs)
}

// findNorms fills in those of the increment that has just converged.
func (c *errorControl) findNorms(e *accuracy.Estimate) error {
	r, space, increment := c.run, c.run.model.Space, c.run.newton.Increment()
	e.Stresses = c.stresses.Estimate(c.scratch, e.Share, r.system.Increment().TimeStep)
	clear(c.right)
	r.system.Reduce(c.right, c.scratch)
	for _, f := range c.diffusing {
		e.Pressure = f.TimeError(r.system.Rows(f, c.right))
	}
	vector.SetSum(c.scratch, c.moved, 1, increment)
	e.Displacement = accuracy.Field{Change: space.Norm(increment), Size: space.Norm(c.scratch)}
	switch residual := r.system.Unknowns().Norm(c.right); {
	case residual <= r.newton.Goal(): // which the tolerance allows, and is no error of time
		memory.Clear(c.latest)
		c.solved = lastSolve{}
	case !c.scalesLatest(*e, residual):
		if err := r.newton.Estimate(c.right); err != nil {
			return err
		}
		r.system.Expand(c.latest, c.right)
		c.solved = lastSolve{residual, e.Displacement.Change, r.pausedAt, mostReuses}
		for _, f := range c.diffusing {
			e.Pressure.Error = f.Norm(r.system.Rows(f, c.right))
		}
	}
	e.Displacement.Error = space.Norm(c.latest)
	vector.SetSum(c.scratch, c.drift, 1, c.latest)
	e.Drift = space.Norm(c.scratch)
	return nil
}

// scalesLatest spares the solve where whole steps are far within their allowance. It then
// scales the last error by the residual, and by the growth of the increment as the body softens.
func (c *errorControl) scalesLatest(e accuracy.Estimate, residual float64) bool {
	const margin = 5
	last := c.solved
	if last.reuses == 0 || last.pausedAt != c.run.pausedAt || !c.Steady || e.Part < 1 {
		return false
	}
	scale := residual / last.residual * max(e.Displacement.Change/last.moved, 1)
	e.Stresses, e.Displacement.Error = nil, margin*scale*c.run.model.Space.Norm(c.latest)
	if !(c.Ratio(e) <= 1) {
		return false
	}
	vector.AddScaled(c.latest, scale-1, c.latest)
	c.solved = lastSolve{residual, e.Displacement.Change, c.run.pausedAt, last.reuses - 1}
	return true
}

func (c *errorControl) accept() {
	if c.off {
		return
	}
	c.Accept(c.estimate)
	c.stresses.Remember(c.estimate.Share)
	vector.AddScaled(c.moved, 1, c.run.newton.Increment())
	vector.AddScaled(c.drift, 1, c.latest)
}

func (c *errorControl) turn() { c.stresses.Forget() }

// finish tells of errors that smaller increments did not cure.
func (c *errorControl) finish() {
	const slack = 3 // the estimate itself is good to a factor of about two
	if !c.off && c.Error() > slack*c.Accuracy {
		c.run.warn("the displacement's error from the size of the increments is about %.3g%% of its change, "+
			"and smaller ones did not bring it to the accuracy of %g%%; the body may be at its limit, or its flow may not be unique, "+
			"so compare a run with more steps", 100*c.Error(), 100*c.Accuracy)
	}
}

// Serialise implements dof.Serialiser.
func (c *errorControl) Serialise(a dof.Archive) {
	if c.off {
		return
	}
	if !a.OptionalNumbers("accuracy", c.Numbers()...) {
		c.off = true
		c.run.model.Log.Note(fmt.Sprintf("stage %q was begun with no control of its accuracy, and so takes its steps as they come", c.run.stage.Name))
		return
	}
	a.OptionalNumbers("accuracy.jumps", &c.jumpsUntil)
	c.stresses.Serialise(a)
	a.Vector("accuracy.moved", c.moved)
	a.Vector("accuracy.drift", c.drift)
}
