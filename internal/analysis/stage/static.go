package stage

import (
	"fmt"
	"slices"

	"example.com/fem/internal/physics/poro"
)

// Static finds equilibrium along the load path.
type Static struct {
	quasiStatic
	Undrained bool
}

// Name implements Procedure.
func (Static) Name() string { return "static" }

// Drainage implements Procedure.
func (s Static) Drainage() poro.Drainage { return drainageOf(s.Undrained) }

func (Static) run(r *run) error {
	if err := r.compose(r.model.Layout.Laws()); err != nil {
		return err
	}
	in, signals := r.followLoadPath()
	first := r.jumpsFirst(signals)
	if first && r.checkpoints.Partway() == nil {
		if err := in.takeJump(); err != nil {
			return err
		}
	}
	return in.takeSteps(timeStepping{corners: cornersOf(signals, r.stage.Duration), finish: func() {}, heldBack: func(before int, part float64) float64 {
		if before == 0 && !first {
			return 1 - part
		}
		return 0
	}})
}

// followLoadPath returns increments that are controlled for error and for snap-through, and the histories whose corners they must meet.
func (r *run) followLoadPath() (*increments, []signal) {
	var signals []signal
	if !r.system.Properties().Linear || r.isTimeDependent() {
		signals = r.signals(*r.stage.Solver.Accuracy)
	}
	legs := 1 + len(slices.Compact(cornersOf(signals, r.stage.Duration)))
	judges := slices.Concat(r.snapDetector(), r.errorControl(legs, !r.isTimeDependent() && legs == 1))
	return r.newIncrements(r.extrapolation, judges...), signals
}

// isTimeDependent reports whether the body changes under a steady load.
func (r *run) isTimeDependent() bool {
	return r.traits.RateDependent || r.stage.Procedure.Drainage() == poro.Consolidating
}

// lostLoad is the change of load, over the whole, that rounding leaves too few digits of.
const lostLoad = 1e-12

// jumpsFirst reports whether what acts at once must be applied before any time passes. Spread
// over the first step, it would have less time to act, or would never reach its first value.
func (r *run) jumpsFirst(signals []signal) bool {
	m, stage := r.model, r.stage
	if force, moves := r.loading.Jump(); !moves && m.Space.Norm(force) <= max(r.leftover, lostLoad*m.Now.LargestForce) {
		return false
	}
	if slices.ContainsFunc(signals, func(s signal) bool { return s.startsAtPeak(stage.Duration * stage.TimeSteps().share(0)) }) {
		return true
	}
	// An initial stress is released while the loads that are to balance it ramp.
	initial := r.first && m.HasInitialStress() && stage.ramps()
	return *stage.Solver.Accuracy > 0 && r.isTimeDependent() && !initial
}

// takeJump applies what acts at once, in no time.
func (in *increments) takeJump() error {
	r := in.run
	in.setLoad = func(part float64) (float64, error) { return 0, r.loading.At(r.loading.Target, 0, 1-part) }
	done, err := in.stepper.Take(in, nil)
	if err == nil {
		in.stepper.Size = 1
		r.extrapolation.Forget()
		return nil
	}
	return r.stoppedAfter(done, err, fmt.Sprintf("it reached %.4g%% of the load that acts at once, before any time had passed", 100*done))
}
