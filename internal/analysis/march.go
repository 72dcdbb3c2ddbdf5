package analysis

import "math"

// march takes the stage's steps, each to the drive that at gives for a
// part of the step after so many. finish, if any, is called before the last is recorded.
func (r *stageRun) march(s *stepper, at func(d drive, before, part float64) error, finish func()) error {
	steps := float64(r.stage.Steps)
	if err := r.rejoin(s.keep); err != nil {
		return err
	}
	corners := cornersOf(s.signals, r.stage.Duration)
	for before := float64(r.result.Steps); before < steps; before++ {
		start, share := r.progressAt(before, 0), r.stepShare(before)
		s.duration, s.corners = r.stage.Duration*share, nil
		for ; len(corners) > 0 && corners[0] < start+share; corners = corners[1:] {
			s.corners = append(s.corners, (corners[0]-start)/share)
		}
		s.at = func(d drive, part float64) (float64, error) { return r.progressAt(before, part), at(d, before, part) }
		done, err := s.take()
		if err == nil && before == steps-1 {
			s.finish()
			if finish != nil {
				finish()
			}
		}
		if r.stepBegun {
			if recordErr := r.record(done < 1); recordErr != nil {
				return recordErr
			}
		}
		if err == nil && before < steps-1 {
			err = r.pause(s.keep)
		}
		if err != nil {
			return r.stopped(err)
		}
	}
	return nil
}

// stepShare returns the part of the stage that the step after so many takes.
func (r *stageRun) stepShare(before float64) float64 {
	steps, g := float64(r.stage.Steps), r.stage.Kind.manner().growth
	if g == 0 || g == 1 {
		return 1 / steps
	}
	return math.Pow(g, before) * (g - 1) / math.Expm1(steps*math.Log(g))
}

// progressAt returns the part of the stage at a part of the step after so many.
func (r *stageRun) progressAt(before, part float64) float64 {
	steps, g := float64(r.stage.Steps), r.stage.Kind.manner().growth
	if g == 0 || g == 1 || before+part == steps {
		return (before + part) / steps
	}
	return math.Expm1(before*math.Log(g))/math.Expm1(steps*math.Log(g)) + part*r.stepShare(before)
}

// moveTo takes the body straight to another drive, within the stage's start. control may be nil.
func (r *stageRun) moveTo(end drive, smallest float64, control *errorControl) (done float64, err error) {
	start := r.newton.reached.clone()
	s := stepper{stageRun: r, size: 1, legs: 1, smallest: smallest, duration: relaxed(r.stage), control: control}
	s.at = func(d drive, part float64) (float64, error) {
		d.blend(start, end, part)
		return 0, nil
	}
	return s.take()
}

// relaxed returns a time step so long that viscosity plays no part.
func relaxed(stage *Stage) float64 { return 1e30 * stage.Duration }
