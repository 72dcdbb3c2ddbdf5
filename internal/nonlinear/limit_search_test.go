package nonlinear

import (
	"errors"
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"example.com/fem/internal/nonlinear/limit"
)

// sought is a pulled toy as a LimitProblem.
type sought struct {
	*pulled
	search       *LimitSearch
	first        float64 // the rise of the first step
	factors      []float64
	moved        float64
	reserve      float64 // the share of its strength that it can still gain
	bifurcations []float64
	reports      int
	pause        func() error
}

const precision = 1e-3

func newSought(t *testing.T, y *toy, compliance, first float64, settings LimitSettings) *sought {
	s := &sought{pulled: newPulled(t, y, compliance, 0, 0), first: first, pause: func() error { return nil }}
	s.stiffens = settings.MayBranch
	s.path.newton.settings.Tolerance = 1e-8 // the usual one
	if settings.Bound == 0 {
		settings.Bound = math.Inf(1)
	}
	s.search = NewLimitSearch(s.path, s, settings)
	return s
}

func (s *sought) Aim() {
	p, curve := s.path, &s.search.Curve
	p.Rise, p.Length = s.first, 0.5*p.Compliance*s.first
	if p.Last != nil {
		p.Rise, p.Length = 0.3*curve.Highest(), max(0.05*p.Compliance*curve.Highest(), 0.4*curve.Reach())
	}
}

func (s *sought) Distance() float64 {
	return max(s.path.Distance(s.path.newton.Increment(), s.path.Change), 0)
}

func (s *sought) Commit() limit.Point {
	p, before := s.path, s.end()
	s.commit()
	s.factors, s.moved = append(s.factors, p.Factor), s.end()-before
	elastic := p.Compliance * s.search.Curve.Highest()
	flow := limit.Flow{Reserve: s.reserve, Plastic: s.Distance() / (s.Distance() + p.Compliance*math.Abs(p.Change))}
	return limit.Point{Factor: p.Factor, Flow: flow, Elastic: elastic, Movement: s.end(), ElasticMovement: elastic}
}

func (s *sought) Report(bool) error {
	s.reports++
	return nil
}

func (s *sought) Precision(factor float64) float64 { return precision * factor }
func (s *sought) LastMovement() float64            { return s.moved }
func (s *sought) Pause() error                     { return s.pause() }
func (s *sought) Scatter(dst []float64)            { copy(dst, []float64{0.01, -0.4}) }
func (s *sought) Bifurcated(factor float64)        { s.bifurcations = append(s.bifurcations, factor) }

// findsOne checks that the search ends at a limit of 1.
func (s *sought) findsOne(t failer, within float64) {
	t.Helper()
	check(t, s.search.Run())
	l := s.search.Limit()
	if l.Factor < 1-within || l.Factor > 1+1e-7 || l.Bracket[0] > 1+1e-7 || l.Bracket[1] < 1-1e-7 || l.Caveats != (limit.Caveats{}) {
		t.Fatalf("%+v, by way of %v", l, s.factors)
	}
}

// anyFirstStep draws one from far below the limit to far above.
func anyFirstStep(r *rapid.T) float64 {
	return math.Pow(10, rapid.Float64Range(-3, 3).Draw(r, "decades"))
}

func TestTheLimitOfAPlateauDoesNotDependOnTheFirstStep(t *testing.T) {
	rapid.Check(t, func(r *rapid.T) {
		for _, l := range []law{yielding(0), saturating} {
			s := newSought(t, springs(convex, l, elastic(2)), 1.5, anyFirstStep(r), LimitSettings{})
			s.findsOne(r, precision)
			if along := s.search.Curve.Along; s.reports != len(along)-2 || along[1] > 1.5 {
				r.Fatalf("%d reports of %v", s.reports, along) // the caller reports the last
			}
		}
	})
}

func TestAPeakIsFoundAndItsFallTraced(t *testing.T) {
	rapid.Check(t, func(r *rapid.T) {
		k := rapid.Float64Range(0.1, 10).Draw(r, "stiffness") // below 1/exp(1) it snaps back
		s := newSought(t, springs(symmetric, softening, elastic(k)), 1/math.E+1/k, anyFirstStep(r), LimitSettings{MayPeak: true})
		s.findsOne(r, precision/2)
		for i := 1; i < len(s.factors); i++ {
			if s.factors[i-1]-s.factors[i] > 0.1 {
				r.Fatalf("it drops too far: %v", s.factors)
			}
		}
		if s.u[0] <= 1 {
			r.Fatalf("it ended before the peak, at %v", s.u)
		}
	})
}

func TestALongStepDoesNotJumpOverASnapThrough(t *testing.T) {
	y := springs(symmetric, folded)
	s := newSought(t, y, 5.0/12, 40, LimitSettings{MayPeak: true, MayBranch: true})
	s.pause = func() error {
		if y.u[0] > 1 {
			return errFatal
		}
		return nil
	}
	if err := s.search.Run(); !errors.Is(err, errFatal) {
		t.Fatal(err)
	}
	near(t, "the peak", precision, []float64{s.search.Curve.Highest()}, 1)
}

func TestACurveThatNeverLevelsOffHasNoLimit(t *testing.T) {
	for _, bound := range []float64{5, math.Inf(1)} {
		s := newSought(t, springs(convex, yielding(0.5)), 1, 0.3, LimitSettings{Bound: bound})
		if err := s.search.Run(); !errors.Is(err, ErrNoLimit) {
			t.Fatal(err)
		}
		// It gives up at the first point past the bound, or past ten times the size.
		last, end := len(s.factors)-1, min(bound, 1+0.5*(1000-1))
		if s.factors[last] < end || s.factors[last-1] >= end {
			t.Errorf("it ended with %v, want %g between", s.factors[last-1:], end)
		}
	}
}

func TestABifurcationIsLocatedAndToldOnce(t *testing.T) {
	for _, first := range []float64{0.07, 0.9, 30} {
		for _, conservative := range []bool{true, false} {
			settings := LimitSettings{MayPeak: true, MayBranch: true, Conservative: conservative, Bound: 2}
			s := newSought(t, newToy(2, pitchfork, symmetric), 1, first, settings)
			if err := s.search.Run(); !errors.Is(err, ErrNoLimit) {
				t.Fatal(err)
			}
			near(t, "the bifurcations", 2*precision, s.bifurcations, slices.Repeat([]float64{1.01}, len(s.bifurcations))...)
			if (len(s.bifurcations) == 1) != conservative {
				t.Errorf("conservative %v: %v", conservative, s.bifurcations)
			}
		}
	}
}

func TestALostPathIsAFailureUnlessTheLimitHasShown(t *testing.T) {
	for end, lost := range map[float64]bool{0.5: true, 4.5: false} {
		y := springs(convex, saturating)
		y.undefined = func(u []float64) error {
			if u[0] > end {
				return &Failure{}
			}
			return nil
		}
		s := newSought(t, y, 1, 0.3, LimitSettings{})
		if err := s.search.Run(); IsFailure(err) != lost || y.cutbacks == 0 {
			t.Errorf("undefined from %g: %v, after %d cutbacks", end, err, y.cutbacks)
		}
		if lost {
			near(t, "the lower bound", 1e-4, []float64{s.search.Curve.Highest()}, math.Tanh(end))
		}
	}
}

// The rule ends a path that hardens at a movement of 0.4 of the size. Steps are otherwise 0.4 of the path so far.
func TestTheLastStepOfAHardeningPathEndsNearTheMovementThatIsAllowed(t *testing.T) {
	for _, size := range []float64{60, 70, 80} {
		s := newSought(t, springs(convex, yielding(1e-3)), 1, 0.3, LimitSettings{})
		s.reserve, s.path.newton.settings.Size = 0.1, size
		check(t, s.search.Run())
		if share := s.end() / (0.4 * size); share < 1 || share > 1.1 || !s.search.Limit().Caveats.Hardens {
			t.Errorf("it ended at %g of that movement: %+v", share, s.search.Limit())
		}
	}
}
