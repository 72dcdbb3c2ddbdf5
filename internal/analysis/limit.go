package analysis

import (
	"fmt"
	"math"
	"slices"

	"example.com/fem/constitutive"
	"example.com/fem/internal/files/checkpoint"
	"example.com/fem/internal/nonlinear/limit"
	"example.com/fem/tensor"
)

// PathPoint is a converged point of a collapse or safety stage.
type PathPoint struct {
	Factor   float64
	Movement float64 // the largest of any node, since the path began
}

// limitProblem is what collapse and safety each bring to the search for a limit.
type limitProblem interface {
	// aim sets the path's rise, length and gauge for a whole step.
	aim()
	// distance returns how far along the path the step just found has gone.
	distance() float64
	// elasticPart returns the way and the largest movement that the elastic displacement stands for.
	elasticPart() (way, movement float64)
	// precision returns how closely a factor of that size is to be found.
	precision(factor float64) float64
	// lawsAt returns the laws that the body follows at a factor.
	lawsAt(factor float64) ([]constitutive.Material, error)
	// report tells of the curve's newest point.
	report(last bool) error
}

// limitSearch follows a path until limit.Rule finds that a mechanism has formed.
type limitSearch struct {
	*stageRun
	*path
	problem   limitProblem
	noun      string // what messages call the factor
	curve     limit.Curve
	point     limit.Point // the last one
	origin    []float64   // the displacement at the first
	scale     float64     // of the next step
	stability pathStability
	hidden    float64 // the most that the factor may have reached between two points
}

const (
	mostPathPoints = 2000
	// mostMovement is the multiple of the body's size at which a path is given up.
	mostMovement = 10
	// shortestPathStep is the part of a step at which cutting back gives up. It does
	// so at shortestFormedStep where the limit is known already.
	shortestPathStep, shortestFormedStep = 1e-5, 0.1
)

// start makes the model's state the first point of the path.
func (s *limitSearch) start() PathPoint {
	s.origin, s.scale = slices.Clone(s.now.displacement), 1
	s.curve.Add(0, s.factor)
	return s.note()
}

func (s *limitSearch) rule() limit.Rule {
	return limit.Rule{Tolerance: s.problem.precision(s.curve.Highest()), Size: s.newton.extent, Finite: s.definition.Finite}
}

// find follows the path to its limit, or until the factor passes a bound. keep covers the search in a checkpoint.
func (s *limitSearch) find(bound float64, keep func(*checkpoint.Archive)) (factor float64, err error) {
	if err := s.rejoin(keep); err != nil {
		return 0, err
	}
	for len(s.curve.Along) < mostPathPoints && s.curve.Highest() < bound {
		err := s.step()
		if _, failed := asFailure(err); failed && s.rule().Formed(&s.curve, s.point) {
			return s.conclude(), s.problem.report(true)
		}
		if err != nil {
			return 0, s.stoppedAt(err, fmt.Sprintf("the body stands at a %s of %.5g, but no mechanism has formed, so that is only a lower bound",
				s.noun, s.curve.Highest()))
		}
		if s.rule().Reached(&s.curve, s.point) {
			return s.conclude(), s.problem.report(true)
		}
		if err := s.problem.report(false); err != nil {
			return 0, err
		}
		if s.point.Movement > mostMovement*s.newton.extent {
			break
		}
		if err := s.pause(keep); err != nil {
			return 0, err
		}
	}
	return 0, s.neverLevels()
}

// step finds and accepts one point.
func (s *limitSearch) step() error {
	n, shortest := s.newton, shortestPathStep
	if s.rule().Formed(&s.curve, s.point) {
		shortest = shortestFormedStep
	}
	for {
		s.problem.aim()
		s.rise, s.length = s.scale*s.rise, s.scale*min(s.length, s.wayToFar())
		err := n.follow(s.path)
		_, failed := asFailure(err)
		again := failed && s.scale > shortest
		if err == nil {
			if again, err = s.isTooLong(); err != nil {
				return err
			}
		}
		if again {
			s.scale *= cutback
			s.count(0, 0, 1)
			continue
		}
		if err != nil {
			return err
		}
		return s.accept()
	}
}

// wayToFar returns the length of step that reaches the movement at which the rule ends a path.
func (s *limitSearch) wayToFar() float64 {
	last := len(s.curve.Along) - 1
	if last == 0 {
		return math.Inf(1)
	}
	way, moved := s.curve.Along[last]-s.curve.Along[last-1], s.result.Curve[last].Movement-s.result.Curve[last-1].Movement
	left := s.rule().Far(&s.curve, s.point) - s.point.Movement
	if left <= 0 || moved <= 0 || way <= 0 {
		return math.Inf(1)
	}
	const beyond, leastShare = 1.05, 0.1
	return max(beyond*left*way/moved, leastShare*s.curve.Reach())
}

// mayPeak reports whether the factor can fall.
func (s *limitSearch) mayPeak() bool { return s.newton.traits.Softens || s.definition.Finite }

// isTooLong reports whether the step just found has gone far into the mechanism at once, may
// have cut the top off a peak or passed over one, or drops too far to trace the fall.
func (s *limitSearch) isTooLong() (bool, error) {
	const mostFall, mostWay, shortestFirstStep = 0.1, 1, 1e-12
	seen := max(s.curve.Highest(), s.factor+s.change)
	if s.scale <= shortestFirstStep || s.last != nil && s.scale <= shortestPathStep {
		return false, nil
	}
	precision := s.problem.precision(seen)
	if s.last == nil && s.compliance > 0 && s.problem.distance() > mostWay*s.compliance*seen ||
		-s.change > mostFall*seen || s.mayPeak() && s.crest(s.newton.increment) > seen+precision/2 {
		return true, nil
	}
	if !s.definition.Finite || seen == s.curve.Highest() {
		return false, nil
	}
	return s.hasLeftBranch(s.change > precision)
}

func (s *limitSearch) accept() error {
	n, factor := s.newton, s.factor+s.change
	laws, err := s.problem.lawsAt(factor)
	if err != nil {
		return err
	}
	if s.mayPeak() { // the crest comes from the last correction's tangent, which is only near the end's: allow as much again
		s.hidden = max(s.hidden, 2*s.crest(n.increment)-max(s.curve.Highest(), factor))
	}
	s.examine(pathProgress(s.result.Steps + 1))
	s.point = limit.Point{Factor: factor, Flow: s.measureFlow(laws)}
	s.curve.Add(s.problem.distance(), factor)
	n.accept(s.path)
	s.point.Movement = s.note().Movement
	s.point.Elastic, s.point.ElasticMovement = s.problem.elasticPart()
	s.curve.Note(s.point)
	if len(s.curve.Along) == 2 { // the steps now go by this point, and no longer by the stage's load
		s.scale = 1
	}
	if n.wasEasy() {
		s.scale = min(growth*s.scale, 1)
	}
	return nil
}

// note adds the model's state to the stage's curve.
func (s *limitSearch) note() PathPoint {
	u := s.now.displacement
	point := PathPoint{Factor: s.factor, Movement: s.overOwnNodes(func(n int32) float64 {
		return tensor.Vec(u[3*n:]).Sub(tensor.Vec(s.origin[3*n:])).Norm()
	})}
	s.result.Curve = append(s.result.Curve, point)
	return point
}

// conclude returns the factor, and gives the stage its bracket and its caveats.
func (s *limitSearch) conclude() float64 {
	l := s.rule().Limit(&s.curve, s.point, s.hidden)
	s.result.Bracket, s.result.Caveats = l.Bracket, l.Caveats
	warn := func(format string, args ...any) {
		s.warnOnce(s.stage.Origin, fmt.Sprintf("stage %q: ", s.stage.Name)+fmt.Sprintf(format, args...))
	}
	if l.Caveats.Creeps {
		cause := "the mesh resists the mechanism, so the true limit is likely to be lower; refine the mesh there, and use quadratic elements"
		if s.definition.Finite {
			cause += ", unless it is the change of shape that stiffens the body"
		}
		warn("a mechanism has formed, but the %s creeps up with the movement, from %.4g to perhaps %.4g; it was read as %.4g at a movement of %.3g; %s",
			s.noun, l.Bracket[0], l.Bracket[1], l.Factor, s.point.Movement, cause)
	}
	if l.Caveats.Hardens {
		warn("the material that flows is still hardening, and can gain %.3g%% more, so the %s of %.4g is that at a movement of %.3g, and no limit; "+
			"judge it by the movement that the design allows, or give a constant strength", 100*s.point.Reserve, s.noun, l.Factor, s.point.Movement)
	}
	if l.Caveats.PathDependent {
		warn("the flow is non-associated or softens, so the %s depends on the path and the mesh; "+
			"for a unique limit use associated flow and a constant strength, as davis = true does for dilation in model:safety", s.noun)
	}
	return l.Factor
}

// neverLevels is the failure of a path that finds no limit.
func (s *limitSearch) neverLevels() error {
	s.result.Caveats.Hardens = s.rule().Limit(&s.curve, s.point, s.hidden).Caveats.Hardens
	advice := "The supports may confine the body so that it cannot fail, or its elements may lock; use quadratic ones."
	if s.result.Caveats.Hardens {
		advice = "The material that flows is still hardening. One that hardens without end has no limit; let its curve level off."
	}
	return &NotConverged{
		Origin: s.stage.Origin, Stage: s.stage.Name, Step: s.result.Steps + 1, Progress: s.result.Progress,
		Reached: fmt.Sprintf("the %s is %.5g and still rising", s.noun, s.curve.Highest()),
		Cause:   "equilibrium was found, but no mechanism has formed", Advice: []string{advice},
	}
}

// pathProgress stands for the part done of a path whose length is not known.
func pathProgress(points int) float64 { return float64(points) / float64(points+20) }
