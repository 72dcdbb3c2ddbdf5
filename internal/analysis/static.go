package analysis

import (
	"errors"
	"fmt"
	"slices"
)

// Static finds equilibrium along the load path.
type Static struct {
	Undrained bool
}

func (s Static) manner() manner { return manner{name: "static", drainage: drainageOf(s.Undrained)} }

func (Static) check(*Model, *layout, bool) error { return nil }

func (Static) run(r *stageRun) error {
	s := r.newStepper()
	first := r.jumpsFirst(s.signals)
	if first && r.journal.partway == nil {
		if err := s.takeJump(); err != nil {
			return err
		}
	}
	return r.march(s, func(d drive, before, part float64) error {
		heldBack := 0.0
		if before == 0 && !first {
			heldBack = 1 - part
		}
		return r.loading.at(d, r.progressAt(before, part), heldBack)
	}, nil)
}

// isTimeDependent reports whether the body changes under a steady load.
func (r *stageRun) isTimeDependent() bool {
	return r.newton.traits.RateDependent || r.stage.Kind.manner().drainage == flowing
}

// jumpsFirst reports whether what acts at once must be applied before any time passes. Spread
// over the first step, it would have less time to act, or would never reach its first value.
func (r *stageRun) jumpsFirst(signals []signal) bool {
	l := r.loading
	if l.jumpMotion == nil && r.norm(l.jumpForce) <= max(r.leftover, lostLoad*r.now.largestForce) {
		return false
	}
	if slices.ContainsFunc(signals, func(s signal) bool { return s.startsAtPeak(r.stage.Duration * r.stepShare(0)) }) {
		return true
	}
	// An initial stress is let go while the loads that are to balance it ramp.
	initial := len(r.stages) == 1 && r.prestress != nil && r.stage.Ramp.Or(true)
	return *r.stage.Solver.Accuracy > 0 && r.isTimeDependent() && !initial
}

// takeJump applies what acts at once, in no time.
func (s *stepper) takeJump() error {
	s.at = func(d drive, part float64) (float64, error) { return 0, s.loading.at(d, 0, 1-part) }
	done, err := s.take()
	if err == nil {
		s.size, s.newton.predictor = 1, predictor{}
		return nil
	}
	if done > 0 {
		err = errors.Join(err, s.record(true))
	}
	return s.stoppedAt(err, fmt.Sprintf("it reached %.4g%% of the load that acts at once, before any time had passed", 100*done))
}
