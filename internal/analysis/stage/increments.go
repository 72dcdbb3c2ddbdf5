package stage

import (
	"math"

	"example.com/fem/internal/analysis/diagnose"
	"example.com/fem/internal/discrete/dof"
	"example.com/fem/internal/nonlinear"
	"example.com/fem/internal/physics/loads"
)

// increments takes a step in increments whose size nonlinear.Stepper chooses.
type increments struct {
	run       *run
	stepper   nonlinear.Stepper
	predictor nonlinear.Predictor
	judges    []judge

	// Of the step under way:
	duration float64
	// setLoad sets the target at a part of it, and returns the part of the stage.
	setLoad  func(part float64) (progress float64, err error)
	progress float64 // at which the last attempt ends
}

// attempt is an increment that has converged, and is yet to be judged.
type attempt struct {
	*nonlinear.Attempt
	progress     float64 // the part of the stage that it ends at
	stepDuration float64
}

// judge can reject an increment that has converged, and bound the next.
type judge interface {
	dof.Serialiser
	judge(attempt) (nonlinear.Verdict, error)
	// accept comes before the increment that was last judged is committed.
	accept()
	// turn says that the next increment does not go on from the last.
	turn()
	// finish comes after the stage's last increment.
	finish()
}

// unbounded accepts an increment, and leaves the size of the next to others.
var unbounded = nonlinear.Verdict{Resize: math.Inf(1)}

func (r *run) newIncrements(predictor nonlinear.Predictor, judges ...judge) *increments {
	stepper := nonlinear.Stepper{Newton: r.newton, Size: 1, Smallest: nonlinear.SmallestIncrement}
	return &increments{run: r, stepper: stepper, predictor: predictor, judges: judges}
}

// Try implements nonlinear.Process.
func (in *increments) Try(try *nonlinear.Attempt) (verdict nonlinear.Verdict, err error) {
	r := in.run
	if err := r.ctx.Err(); err != nil { // Newton's method asks only if the predictor leaves it a correction to make
		return verdict, err
	}
	in.progress, err = in.setLoad(try.To)
	if err != nil {
		return verdict, err
	}
	if err := r.system.Begin(in.progress, try.Size()*in.duration); err != nil {
		return verdict, err
	}
	if err := r.newton.Solve(in.predictor); err != nil {
		if failure, failed := nonlinear.AsFailure(err); failed {
			r.discarded = diagnose.Cause(failure)
		}
		return verdict, err
	}
	verdict = unbounded
	for _, j := range in.judges {
		own, err := j.judge(attempt{try, in.progress, in.duration})
		if own.Rejected {
			r.discarded = "it converged, but was too long to be accurate"
		}
		if err != nil || own.Rejected {
			return own, err
		}
		verdict.Resize = min(verdict.Resize, own.Resize)
	}
	return verdict, nil
}

// Accept implements nonlinear.Process.
func (in *increments) Accept() {
	for _, j := range in.judges {
		j.accept()
	}
	in.run.extrapolation.Remember()
	in.run.commit(in.progress)
	in.run.reach(in.progress)
}

// Turn implements nonlinear.Process.
func (in *increments) Turn() {
	for _, j := range in.judges {
		j.turn()
	}
}

// Serialise implements dof.Serialiser.
func (in *increments) Serialise(a dof.Archive) {
	in.stepper.Serialise(a)
	for _, j := range in.judges {
		j.Serialise(a)
	}
}

// timeStepping is how a procedure goes through the steps that the stage records.
type timeStepping struct {
	corners []float64 // the rising parts of the stage at which an increment must end
	// heldBack returns how much of what acts at once is still to come, at a part of the step after so many.
	heldBack func(before int, part float64) float64
	// finish comes before the last step is recorded.
	finish func()
}

// takeSteps takes the steps that are left of the stage.
func (in *increments) takeSteps(how timeStepping) error {
	r, steps, corners := in.run, in.run.stage.TimeSteps(), how.corners
	if err := r.rejoin(in); err != nil {
		return err
	}
	for before := r.result.Steps; before < steps.Count; before++ {
		start, share, last := steps.progress(before, 0), steps.share(before), before == steps.Count-1
		var within []float64
		for ; len(corners) > 0 && corners[0] < start+share; corners = corners[1:] {
			within = append(within, (corners[0]-start)/share)
		}
		in.duration = r.stage.Duration * share
		in.setLoad = func(part float64) (float64, error) {
			progress := steps.progress(before, part)
			return progress, r.loading.At(r.loading.Target, progress, how.heldBack(before, part))
		}
		done, err := in.stepper.Take(in, within)
		if err == nil && last {
			for _, j := range in.judges {
				j.finish()
			}
			how.finish()
		}
		if r.stepBegun {
			if recordErr := r.record(done < 1); recordErr != nil {
				return recordErr
			}
		}
		if err == nil && !last {
			err = r.pause(in)
		}
		if err != nil {
			return r.stopped(err)
		}
	}
	return nil
}

// moveTo takes the body straight to another load, at the stage's start and with no viscosity.
// It cuts back to the smallest part of the way, and returns the part that it got through.
func (r *run) moveTo(end loads.State, smallest float64, judges ...judge) (done float64, err error) {
	start, in := r.loading.Reached.Clone(), r.newIncrements(r.extrapolation, judges...)
	in.stepper.Smallest, in.duration = smallest, r.relaxed()
	in.setLoad = func(part float64) (float64, error) {
		r.loading.Target.Blend(start, end, part)
		return 0, nil
	}
	return in.stepper.Take(in, nil)
}
