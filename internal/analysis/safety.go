package analysis

import (
	"errors"
	"fmt"
	"math"
	"slices"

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

const (
	// bracketWidth is how closely a factor of one or more is found.
	bracketWidth = 0.004
	// A mechanism has formed, though the mesh resists it a little, when it has moved
	// farMovement times the elastic displacement and farPart of the body's size, so that
	// strains are no longer small, and a doubling of that gains under creepRise.
	farMovement, farPart, creepRise = 5, 0.01, 0.01
	// Factors are sought between these.
	leastSafety, mostSafety = 1.0 / 64, 100
)

func (Safety) manner() manner {
	return manner{name: "safety", openEnded: true, drainage: kept, smallStrain: true}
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
	*stageRun
	*path
	trace
	origin, nudged []float64
	elastic        float64 // the size of the displacement that the stresses stand for
	scale          float64 // of the next step
	hidden         float64 // the most that the factor may have reached between two points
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
	r.loadPart, r.unwatched = new(1.0), true
	s := &reducing{Safety: kind, stageRun: r, nudged: r.newVector(), scale: 1}
	copy(r.now.external, r.newton.reached.external)
	before := r.snapshot()
	err := s.search(before)
	if err == nil {
		err = s.showMechanism()
	}
	r.restore(before)
	r.now.water = r.loading.water(1)
	if err != nil {
		return err
	}
	r.reach(1)
	return r.record(false)
}

func (s *reducing) search(before snapshot) error {
	factor, err := s.stand(before)
	if err != nil {
		return s.stoppedAt(err, fmt.Sprintf("the body does not stand even at %g times its strength", 1/factor))
	}
	s.path, s.origin = s.newton.newPath(s, factor), slices.Clone(s.now.displacement)
	if err := s.newton.elasticResponse(s.moved, s.now.internal); err != nil {
		return s.stopped(err)
	}
	s.elastic = max(s.norm(s.moved), 1e-3*s.now.largestForce/s.world.Max(largestEntry(s.newton.linear.system.Scale()[:s.part.Owned])))
	far := max(farMovement*s.largest(s.moved), farPart*s.newton.extent)
	s.add(0, factor)
	s.observer.Traced(s.note(factor, s.origin))
	if err := s.rejoin(s.keep); err != nil {
		return err
	}
	for len(s.along) < mostPathPoints && s.highest() < mostSafety {
		if err := s.next(); err != nil {
			return s.stoppedAt(err, fmt.Sprintf("the body stands at a factor of %.4g, but no mechanism has formed, so that is only a lower bound", s.highest()))
		}
		s.result.Progress = pathProgress(4 * len(s.along))
		point := s.note(s.factor, s.origin)
		if s.observer.Traced(point); s.conclude(point.Movement > far) {
			return nil
		}
		if err := s.pause(s.keep); err != nil {
			return err
		}
	}
	return s.neverLevels(fmt.Sprintf("the body still stands at a factor of %.4g", s.highest()))
}

// conclude reports whether a mechanism has formed, and if so sets the result.
func (s *reducing) conclude(movedFar bool) bool {
	factor, left := s.highest(), s.remaining()
	gain := factor - s.peakAt(0.5) // less than is left, unless the gains halve or better
	creeps := movedFar && s.isPerfect() && gain < min(creepRise*factor, 0.99*left) && !math.IsInf(left, 1)
	if s.trace.reach() < 0.5*s.elastic || left >= width(factor) && !creeps {
		return false
	}
	if left >= width(factor) {
		left = max(left, 4*gain) // such gains shrink by only a fifth a doubling
	}
	s.result.SafetyFactor, s.result.Bracket = factor, [2]float64{factor, max(factor+left, s.hidden)}
	if left > 0.005 {
		s.warnOnce(s.stage.Origin, fmt.Sprintf("stage %q: a mechanism has formed at a factor of %.3f, which still creeps up, perhaps to %.3f; "+
			"the mesh resists the mechanism, so refine it there", s.stage.Name, factor, factor+left))
	}
	return true
}

// isPerfect reports whether every strength is constant, so that only the mesh can make the factor creep.
func (s *reducing) isPerfect() bool {
	return !s.layout.any(func(m *Material) bool {
		t := m.Law.Traits()
		return t.Evolves || t.Kinematic || t.Compacts
	})
}

// width returns how closely a factor is to be found.
func width(factor float64) float64 { return bracketWidth * min(factor, 1) }

// stride returns the next step's length over that of the path so far.
func (s *reducing) stride() float64 {
	if s.lastChange > 0.02*s.factor && s.newton.iterations <= 12 {
		return 2 // the mechanism is still far off
	}
	return 1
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
			_, err = s.moveTo(end, smallest)
		}
		if _, failed := asFailure(err); !failed || factor <= leastSafety {
			n.target.copyFrom(n.reached)
			return factor, err
		}
		s.restore(before)
		n.reached.copyFrom(start)
		n.predictor = predictor{}
	}
}

// carries reports whether the body is already in equilibrium under the drive.
func (s *reducing) carries(d drive) bool {
	n := s.newton
	n.target.copyFrom(d)
	copy(n.internal, s.now.internal)
	n.compare()
	return s.largest(d.motion) == 0 && n.size <= 1e-4*n.reference
}

// next finds and accepts one point.
func (s *reducing) next() error {
	n := s.newton
	for {
		s.rise = s.scale * 0.2 * s.factor
		s.length = s.scale * max(0.05*s.elastic, s.stride()*s.trace.reach())
		if s.gauge = nil; s.last != nil && s.norm(s.last) > 1e-6*s.elastic {
			s.gauge = s.newVector()
			addScaled(s.gauge, 1/s.norm(s.last), s.last)
		}
		err := n.follow(s.path)
		_, failed := asFailure(err)
		crest, seen := 0.0, max(s.highest(), s.factor+s.change)
		if err == nil && n.traits.Softens {
			crest = s.crest(n.increment)
		}
		pastPeak := crest > seen+width(seen)/2
		if s.scale > shortestPathStep && (failed || pastPeak) {
			s.scale *= cutback
			s.count(0, 0, 1)
			continue
		}
		if err != nil {
			return err
		}
		// The crest comes from the last correction's tangent, which is only near the end's: allow as much again.
		s.hidden = max(s.hidden, 2*crest-seen)
		s.add(s.norm(n.increment), s.factor+s.change)
		n.accept(s.path)
		if n.wasEasy() {
			s.scale = math.Min(growth*s.scale, 1)
		}
		return nil
	}
}

// showMechanism hands the observer the last state, displaced by its last increment alone.
func (s *reducing) showMechanism() error {
	copy(s.now.displacement, s.last)
	s.placedStrain = nil
	return s.world.Agree(s.observer.Mechanism(s.state(), *s.result))
}
