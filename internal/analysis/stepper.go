package analysis

import (
	"math"
	"slices"

	"example.com/fem/internal/analysis/accuracy"
)

const (
	// smallestIncrement is the part of a step below which cutting back gives up.
	smallestIncrement = 1.0 / 4096
	cutback           = 0.25
	growth            = 2
)

// leapSizes are tried where the smallest increment fails with no energy to guide
// it. The path may end at a fold there, which only a longer increment gets past.
var leapSizes = []float64{1, 0.3, 0.1, 0.03}

// stepper takes a step in increments. One that fails, or is not accurate, is
// tried again at a smaller size, which grows again after an easy one.
type stepper struct {
	*stageRun
	// at sets the drive at a part of the step, and returns the part of the stage.
	at             func(d drive, part float64) (progress float64, err error)
	duration       float64
	size, smallest float64
	legs           int // one more than the stage's corners
	signals        []signal
	corners        []float64     // the parts of the step at which an increment must end
	control        *errorControl // or nil
	watchesSnap    bool
	snap           snapWatch
}

// newStepper returns one for the steps that a stage records.
func (r *stageRun) newStepper() *stepper {
	s := &stepper{stageRun: r, size: 1, smallest: smallestIncrement, control: r.newErrorControl(), watchesSnap: r.maySnap()}
	if how := r.stage.Kind.manner(); !how.inertial && (!r.newton.isLinear() || how.drainage == flowing) {
		s.signals = r.signals(*r.stage.Solver.Accuracy)
	}
	s.legs = 1 + len(slices.Compact(cornersOf(s.signals, r.stage.Duration)))
	if s.control != nil {
		s.control.Steady = !r.isTimeDependent() && s.legs == 1
	}
	return s
}

// increment is one try at a part of a step.
type increment struct {
	from, to float64 // parts of the step
	progress float64 // the part of the stage that it ends at
	final    bool    // it is kept if it converges
}

// endAfter returns where the next increment ends.
func (s *stepper) endAfter(done float64) float64 {
	const apart = 1e-7 // of two corners that count as one
	for len(s.corners) > 0 && s.corners[0] < done+apart {
		s.corners = s.corners[1:]
		s.control.turn()
	}
	bound := 1.0
	if len(s.corners) > 0 && s.corners[0] < 1-apart {
		bound = s.corners[0]
	}
	if next := done + s.size; next <= bound-s.size/4 {
		return next
	}
	return bound
}

// take returns the part of the step that it finished.
func (s *stepper) take() (done float64, err error) {
	n, leaps := s.newton, leapSizes
	var try increment
	for mayGrow := true; done < 1; {
		try.from, try.to = done, s.endAfter(done)
		if try.progress, err = s.at(n.target, try.to); err != nil {
			return done, err
		}
		size, resize, stumbled := try.to-done, 0.0, n.damping.on
		if err = n.advance(try.progress, size*s.duration); err == nil {
			resize, err = s.judge(&try)
		}
		last, failed := asFailure(err)
		switch {
		case err == nil && resize < 0:
			s.size, n.damping.on = -resize*size, stumbled
		case err == nil:
			done = try.to
			n.keepIncrement(try.progress)
			s.reach(try.progress)
			if mayGrow && n.wasEasy() {
				s.size = min(growth*s.size, 1)
			}
			s.size, mayGrow, try = min(s.size, resize*size), true, increment{}
			continue
		case !failed || n.isLinear():
			return done, err
		case size > s.smallest:
			s.size = size * cutback
		case !n.isConvex() && !last.ranAway && len(leaps) > 0:
			s.size, leaps, try.final = leaps[0], leaps[1:], true
		default:
			return done, err
		}
		mayGrow = false
		s.count(0, 0, 1)
	}
	return done, nil
}

// judge looks at an increment that has converged. It returns the most that the next
// may be over it in size, or the negative of that if it is to be taken again.
func (s *stepper) judge(try *increment) (resize float64, err error) {
	size, excess := try.to-try.from, 0.0
	if s.watchesSnap {
		if excess, err = s.snap.secantExcess(s.newton); err != nil {
			return 0, err
		}
	}
	mayCut := *s.stage.Solver.Accuracy > 0
	if excess > snapRatio && mayCut && !try.final && size/float64(s.stage.Steps) > snapIncrement {
		return -cutback, nil
	}
	resize = math.Inf(1)
	if excess > uncutSnapRatio || excess > snapRatio && mayCut {
		s.snap.report(s.stageRun, s.result.Progress, try.progress)
		try.final = true
	}
	if s.control != nil {
		if resize, err = s.judgeError(try); err != nil || resize < 0 {
			return resize, err
		}
	}
	if s.watchesSnap {
		s.snap.path += s.norm(s.newton.increment)
	}
	return resize, nil
}

func (s *stepper) judgeError(try *increment) (resize float64, err error) {
	size := try.to - try.from
	e := accuracy.Estimate{Share: try.progress - s.result.Progress, Progress: try.progress, Part: size, Ahead: (1 - try.to) / size}
	if err := s.control.estimate(&e); err != nil {
		return 0, err
	}
	ratio := s.control.Ratio(e)
	resize = accuracy.Resize(ratio)
	if ratio > 1 {
		resize = max(resize, s.shortestAccurate()/size)
	}
	const worthCutting = 0.75
	if ratio > accuracy.Rejected && resize < worthCutting && !try.final {
		return -resize, nil
	}
	s.control.accept(e)
	if size == 1 {
		return 1, nil
	}
	return resize, nil
}

// shortestAccurate returns the least part of a step that the increment just found may be cut to for its error.
func (s *stepper) shortestAccurate() float64 {
	// As shares of the stage, or of the time between two of its corners, for each unit of accuracy.
	// Where flow is not unique and Newton's method stumbles, shorter increments find ever more jumps, and no better answer.
	const ofTransient, ofUnique, ofNonUnique = 1e-7, 0.1, 6
	share, timed := ofUnique, s.isTimeDependent() && s.duration > 0
	if timed {
		share = ofTransient
	}
	const smooth = 6 // iterations
	if n := s.newton; !n.isConvex() && n.damping.on && n.iterations > smooth && !timed && s.measureFlow(s.layout.laws()).NonUnique > 0.5 {
		share = ofNonUnique
	}
	return share * *s.stage.Solver.Accuracy * float64(s.stage.Steps) / float64(s.legs)
}

// finish comes after the stage's last increment.
func (s *stepper) finish() {
	if s.control != nil {
		s.control.warnIfInaccurate()
	}
}
