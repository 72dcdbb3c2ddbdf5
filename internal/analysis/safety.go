package analysis

import (
	"errors"
	"fmt"

	"example.com/fem/constitutive"
)

// Safety finds the factor by which strength must fall for a mechanism to form.
//
// The factor is an unknown, and steps are measured by movement, so the answer is
// where the curve of factor against movement levels off. No failure to converge
// has a part in it.
type Safety struct {
	Davis bool
}

// Factors are sought between these.
const leastSafety, mostSafety = 1.0 / 64, 100

func (Safety) manner() manner {
	return manner{name: "safety", openEnded: true, drainage: kept, smallStrain: true, postpones: true}
}

func (kind Safety) check(_ *Model, l *layout, _ bool) (err error) {
	if !l.traits().Plastic {
		return errors.New("every material is elastic, so there is no strength to reduce")
	}
	for i, material := range l.materials {
		if _, err := constitutive.Reduced(material.Law, constitutive.Reduction{Factor: 1, Davis: kind.Davis}); err != nil && l.used[i] {
			return fmt.Errorf("region %q: %w", l.regions[i], err)
		}
	}
	return nil
}

// laws returns the materials at a factor.
func (kind Safety) laws(l *layout, factor float64) ([]constitutive.Material, error) {
	laws := make([]constitutive.Material, len(l.materials))
	for i, material := range l.materials {
		law, err := constitutive.Reduced(material.Law, constitutive.Reduction{Factor: factor, Davis: kind.Davis})
		if err != nil && l.used[i] {
			return nil, &failure{cause: fmt.Sprintf("at a factor of %.4g, the material of %q is impossible: %v", factor, l.regions[i], err)}
		}
		if laws[i] = law; err != nil {
			laws[i] = material.Law
		}
	}
	return laws, nil
}

type reducing struct {
	Safety
	limitSearch
	nudged          []float64
	elastic         float64 // the norm of the displacement that the stresses stand for
	elasticMovement float64 // its largest entry
}

func (s *reducing) set(factor float64) error {
	laws, err := s.laws(&s.layout, factor)
	if err != nil {
		return err
	}
	return s.body.Substitute(laws)
}

// slope is a finite difference, whose error only slows Newton's last digits.
func (s *reducing) slope(dst []float64, factor float64) error {
	nudge := 1e-7 * factor
	if err := s.set(factor + nudge); err != nil {
		return err
	}
	n := s.newton
	if _, err := s.forces(s.nudged, n.increment, n.timeStep); err != nil {
		return err
	}
	for i := range dst {
		dst[i] = (n.internal[i] - s.nudged[i]) / nudge
	}
	return nil
}

func (kind Safety) run(r *stageRun) error {
	r.loadPart, r.unwatched, r.postponed = new(1.0), true, true
	s := &reducing{Safety: kind, limitSearch: limitSearch{stageRun: r, noun: "factor of safety"}, nudged: r.newVector()}
	s.problem = s
	copy(r.now.external, r.newton.reached.external)
	before, start := r.snapshot(), r.newton.reached.clone()
	err := s.search(before)
	if err == nil {
		err = s.showMechanism()
	}
	s.putBack(before, start)
	if err == nil && (r.stage.Remove != nil || r.stage.Add != nil || r.stage.Water != nil) {
		err = s.construct(before, start)
	}
	r.now.water = r.loading.water(1)
	if err != nil {
		return err
	}
	r.reach(1)
	return r.record(false)
}

// putBack returns to a state, and to the drive that it is in equilibrium with.
func (s *reducing) putBack(state snapshot, start drive) {
	s.restore(state)
	s.newton.reached.copyFrom(start)
	s.newton.predictor = predictor{}
}

// construct takes the body through the stage on its own strength, as a static stage would:
// the state before does not fit a body or a water table that has changed.
func (s *reducing) construct(before snapshot, start drive) (err error) {
	if s.result.SafetyFactor > 1 {
		end := s.newDrive()
		if err := s.loading.at(end, 1, 0); err != nil {
			return err
		}
		s.unwatched = false
		_, err = s.moveTo(end, smallestIncrement, s.newErrorControl())
		if _, failed := asFailure(err); !failed {
			s.postponed = false
			return err
		}
		s.putBack(before, start)
	}
	s.warnOnce(s.stage.Origin, fmt.Sprintf("stage %q: on its own strength the body has no equilibrium after this stage's remove, add or water, "+
		"so the stresses are those before it, and the next stage applies the change; give that stage the support that the body needs", s.stage.Name))
	return nil
}

func (s *reducing) search(before snapshot) error {
	factor, err := s.stand(before)
	if err != nil {
		return s.stoppedAt(err, fmt.Sprintf("the body does not stand even at %g times its strength", 1/factor))
	}
	s.path = s.newton.newPath(s, factor)
	if err := s.newton.elasticResponse(s.moved, s.now.internal); err != nil {
		return s.stopped(err)
	}
	s.elastic = max(s.norm(s.moved), 1e-3*s.now.largestForce/s.world.Max(largestEntry(s.newton.linear.system.Scale()[:s.part.Owned])))
	s.elasticMovement = s.largest(s.moved)
	s.observer.Traced(s.start())
	s.result.SafetyFactor, err = s.find(mostSafety, s.keep)
	return err
}

func (s *reducing) aim() {
	stride := 1.0 // the step's length over that of the path so far
	if s.lastChange > 0.02*s.factor && s.newton.iterations <= 12 {
		stride = 2 // the mechanism is still far off
	}
	s.rise, s.length, s.gauge = 0.2*s.factor, max(0.05*s.elastic, stride*s.curve.Reach()), nil
	if s.last != nil && s.norm(s.last) > 1e-6*s.elastic {
		s.gauge = s.newVector()
		addScaled(s.gauge, 1/s.norm(s.last), s.last)
	}
}

func (s *reducing) distance() float64 { return s.norm(s.newton.increment) }

func (s *reducing) elasticPart() (way, movement float64) { return s.elastic, s.elasticMovement }

func (s *reducing) precision(factor float64) float64 { return 0.004 * min(factor, 1) }

func (s *reducing) lawsAt(factor float64) ([]constitutive.Material, error) {
	return s.laws(&s.layout, factor)
}

func (s *reducing) report(bool) error {
	s.result.Progress = pathProgress(4 * len(s.curve.Along))
	s.observer.Traced(s.result.Curve[len(s.result.Curve)-1])
	return nil
}

// stand brings the body to the stage's loads, on a strength that can carry them.
func (s *reducing) stand(before snapshot) (factor float64, err error) {
	n, end := s.newton, s.newDrive()
	start := n.reached.clone()
	if err := s.loading.at(end, 1, 0); err != nil {
		return 1, err
	}
	factor, smallest := 0.5, 0.2
	if s.carries(end) {
		factor, smallest = 1, 1 // no load changes, so a smaller step would be the same step
	}
	for ; ; factor /= 2 {
		if err = s.set(factor); err == nil {
			_, err = s.moveTo(end, smallest, nil)
		}
		if _, failed := asFailure(err); !failed || factor <= leastSafety {
			n.target.copyFrom(n.reached)
			return factor, err
		}
		s.putBack(before, start)
	}
}

// carries reports whether the body is already in equilibrium under the drive.
func (s *reducing) carries(d drive) bool {
	n := s.newton
	n.target.copyFrom(d)
	copy(n.internal, s.now.internal)
	n.compare()
	return s.largest(d.motion) == 0 && n.size <= 2*n.run.stage.Solver.Tolerance*n.reference+n.run.leftover
}

// showMechanism hands the observer the last state, displaced by its last increment alone.
func (s *reducing) showMechanism() error {
	copy(s.now.displacement, s.last)
	s.placedStrain = nil
	return s.world.Agree(s.observer.Mechanism(s.state(), *s.result))
}
