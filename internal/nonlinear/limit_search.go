package nonlinear

import (
	"errors"
	"math"

	"example.com/fem/internal/nonlinear/limit"
)

// LimitProblem is what a kind of analysis brings to the search for a limit.
type LimitProblem interface {
	// Aim sets the path's Rise, Length and Normal for a whole step.
	Aim()
	// Distance returns how far along the path the step just found has gone.
	Distance() float64
	// Precision returns how closely a factor of that size is to be found.
	Precision(factor float64) float64
	// Commit takes the step just found, which the path and the curve already have, and describes its end.
	Commit() limit.Point
	// LastMovement returns what the last committed step added to the point's Movement.
	LastMovement() float64
	// Report tells of the curve's newest point.
	Report(last bool) error
	// Pause comes between two points, where a checkpoint can be made.
	Pause() error
	// Scatter sets dst to a load with no pattern, and so with a part in every mode.
	Scatter(dst []float64)
	// Bifurcated says that the path goes on from this factor on an unstable branch.
	Bifurcated(factor float64)
}

// LimitSettings say what a path may meet.
type LimitSettings struct {
	MayPeak bool // the factor can fall
	// MayBranch says that the path can jump to another branch or pass a bifurcation, which is watched for.
	// Any movement then means something, however large.
	MayBranch bool
	// Conservative says that a negative mode of the tangent shows a bifurcation.
	Conservative bool
	Bound        float64 // the factor at which the search gives up
}

// LimitSearch follows a path until limit.Rule finds that the factor has reached its limit.
type LimitSearch struct {
	Path  *ArcLength
	Curve limit.Curve
	Point limit.Point // the last one
	Scale float64     // of the next step
	// Hidden is the most that the factor may have reached between two points.
	Hidden float64

	problem  LimitProblem
	settings LimitSettings
	branch   branch
}

// ErrNoLimit says that the factor was still rising when the search gave up.
var ErrNoLimit = errors.New("the factor does not level off")

const (
	mostPathPoints = 2000
	// mostMovement is the multiple of Settings.Size at which a path is given up.
	mostMovement = 10
	// shortestPathStep is the part of a step at which cutting back gives up. It does
	// so at shortestFormedStep where the limit is known already.
	shortestPathStep, shortestFormedStep = 1e-5, 0.1
)

// NewLimitSearch makes the path's start the first point of the curve.
func NewLimitSearch(path *ArcLength, p LimitProblem, settings LimitSettings) *LimitSearch {
	s := &LimitSearch{Path: path, problem: p, settings: settings, Scale: 1}
	s.Curve.Add(0, path.Factor)
	return s
}

func (s *LimitSearch) rule() limit.Rule {
	return limit.Rule{Tolerance: s.problem.Precision(s.Curve.Highest()), Size: s.Path.newton.settings.Size, Finite: s.settings.MayBranch}
}

// Limit reads the limit from the path so far.
func (s *LimitSearch) Limit() limit.Limit { return s.rule().Limit(&s.Curve, s.Point, s.Hidden) }

// Run follows the path to its limit, whose point it leaves to the caller to report.
// It returns a *Failure if it lost the path before a limit showed, or ErrNoLimit.
func (s *LimitSearch) Run() error {
	for len(s.Curve.Along) < mostPathPoints && s.Curve.Highest() < s.settings.Bound {
		err := s.step()
		if IsFailure(err) && s.rule().Formed(&s.Curve, s.Point) {
			return nil
		}
		if err != nil || s.rule().Reached(&s.Curve, s.Point) {
			return err
		}
		if err := s.problem.Report(false); err != nil {
			return err
		}
		if s.Point.Movement > mostMovement*s.Path.newton.settings.Size {
			break
		}
		if err := s.problem.Pause(); err != nil {
			return err
		}
	}
	return ErrNoLimit
}

// step finds and accepts one point.
func (s *LimitSearch) step() error {
	p, shortest := s.Path, shortestPathStep
	if s.rule().Formed(&s.Curve, s.Point) {
		shortest = shortestFormedStep
	}
	for {
		s.problem.Aim()
		p.Rise, p.Length = s.Scale*p.Rise, s.Scale*min(p.Length, s.stepLimit())
		err := p.Solve()
		again := IsFailure(err) && s.Scale > shortest
		if err == nil {
			again, err = s.isTooLong()
		}
		if !again {
			if err == nil {
				s.accept()
			}
			return err
		}
		s.Scale *= Cutback
		p.newton.monitor.CutBack()
	}
}

// stepLimit returns the length of step that reaches the movement at which the rule ends a path.
func (s *LimitSearch) stepLimit() float64 {
	last := len(s.Curve.Along) - 1
	if last == 0 {
		return math.Inf(1)
	}
	distance, moved := s.Curve.Along[last]-s.Curve.Along[last-1], s.problem.LastMovement()
	left := s.rule().Far(&s.Curve, s.Point) - s.Point.Movement
	const noise = 1e-6 // of the elastic distance: an elastic step covers none, but for the error of its solve
	if left <= 0 || moved <= 0 || distance <= noise*s.Point.Elastic {
		return math.Inf(1)
	}
	const beyond, leastShare = 1.05, 0.1
	return max(beyond*left*distance/moved, leastShare*s.Curve.Reach())
}

// isTooLong reports whether the step just found has gone far along the plateau at once, may
// have cut the top off a peak or passed over one, or drops too far to trace the fall.
func (s *LimitSearch) isTooLong() (bool, error) {
	const mostFall, shortestFirstStep = 0.1, 1e-12
	p := s.Path
	seen := max(s.Curve.Highest(), p.Factor+p.Change)
	if s.Scale <= shortestFirstStep || p.Last != nil && s.Scale <= shortestPathStep {
		return false, nil
	}
	precision := s.problem.Precision(seen)
	if p.Last == nil && p.Compliance > 0 && s.problem.Distance() > p.Compliance*seen ||
		-p.Change > mostFall*seen || s.settings.MayPeak && p.peakEstimate() > seen+precision/2 {
		return true, nil
	}
	if !s.settings.MayBranch || seen == s.Curve.Highest() {
		return false, nil
	}
	return s.hasLeftBranch(p.Change > precision)
}

func (s *LimitSearch) accept() {
	p := s.Path
	factor := p.Factor + p.Change
	if s.settings.MayPeak { // the estimate takes the last correction's tangent, which is only near the end's: allow as much again
		s.Hidden = max(s.Hidden, 2*p.peakEstimate()-max(s.Curve.Highest(), factor))
	}
	s.Curve.Add(s.problem.Distance(), factor)
	p.Accept()
	s.Point = s.problem.Commit()
	s.Curve.Note(s.Point)
	if len(s.Curve.Along) == 2 { // the steps now go by this point, and no longer by the first guess
		s.Scale = 1
	}
	if p.newton.wasEasy() {
		s.Scale = min(growth*s.Scale, 1)
	}
}

// Serialise covers the path and the curve. Scale is the caller's to store.
func (s *LimitSearch) Serialise(a Archive) {
	path, p := s.Path, &s.Point
	a.Numbers("path", &path.Factor, &path.LastChange, &path.fall)
	a.OptionalVector("path.last", &path.Last)
	a.Array("path.along", &s.Curve.Along)
	a.Array("path.peak", &s.Curve.Peak)
	onset, hardened := float64(s.Curve.Onset), float64(s.Curve.Hardened)
	a.OptionalNumbers("limit", &onset, &hardened, &s.Hidden,
		&p.Factor, &p.Plastic, &p.Strain, &p.Reserve, &p.NonUnique, &p.Elastic, &p.Movement, &p.ElasticMovement)
	s.Curve.Onset, s.Curve.Hardened = int(onset), int(hardened)
	a.OptionalNumbers("flexibility", &s.branch.flexibility)
	a.OptionalFlags("path.flags", &s.branch.bifurcated, &path.precise)
}
