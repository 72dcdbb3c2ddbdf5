package nonlinear

import (
	"errors"
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"
)

// script is a Process whose attempts end as a function says.
type script struct {
	judge    func(Attempt) (Verdict, error)
	tried    []Attempt
	accepted []float64 // the ends
	turns    []float64 // the part that was done at each
}

var accepted = Verdict{Resize: math.Inf(1)}

func always(Attempt) (Verdict, error) { return accepted, nil }

func (s *script) Try(a *Attempt) (Verdict, error) {
	s.tried = append(s.tried, *a)
	return s.judge(*a)
}

func (s *script) Accept() { s.accepted = append(s.accepted, s.tried[len(s.tried)-1].To) }

func (s *script) Turn() { s.turns = append(s.turns, slices.Max(append([]float64{0}, s.accepted...))) }

func (s *script) sizes() (sizes []float64) {
	for _, a := range s.tried {
		sizes = append(sizes, a.Size())
	}
	return sizes
}

func newStepper(t *testing.T, p Properties, size float64) (*Stepper, *toy) {
	y := springs(p, cubic)
	return &Stepper{Newton: y.newton(t.Context()), Size: size, Smallest: 1.0 / 16}, y
}

func take(t failer, s *Stepper, judge func(Attempt) (Verdict, error), corners ...float64) *script {
	t.Helper()
	p := &script{judge: judge}
	done, err := s.Take(p, corners)
	check(t, err)
	near(t, "the part done", 0, []float64{done}, 1)
	return p
}

func TestEasyIncrementsDoubleAndHardOnesDoNot(t *testing.T) {
	s, _ := newStepper(t, convex, 0.125)
	near(t, "the ends", 0, take(t, s, always).accepted, 0.125, 0.375, 0.875, 1)
	near(t, "the next size", 0, []float64{s.Size}, 1)

	s.Size, s.Newton.iterations = 0.3, 21
	near(t, "the ends", 1e-15, take(t, s, always).accepted, 0.3, 0.6, 0.9, 1)
	s.Size = 0.45
	near(t, "the ends", 1e-15, take(t, s, always).accepted, 0.45, 1) // with no sliver of 0.1
}

func TestAFailedIncrementIsCutBackAndGrowsOnlyAfterTheNext(t *testing.T) {
	s, y := newStepper(t, convex, 1)
	p := take(t, s, func(a Attempt) (Verdict, error) {
		if a.Size() == 1 {
			return Verdict{}, &Failure{}
		}
		return accepted, nil
	})
	near(t, "the sizes", 0, p.sizes(), 1, 0.25, 0.25, 0.5)
	if y.cutbacks != 1 {
		t.Errorf("%d cutbacks", y.cutbacks)
	}
}

func TestAVerdictSetsTheNextSizeAndARejectionLeavesNoShift(t *testing.T) {
	s, y := newStepper(t, convex, 1)
	p := take(t, s, func(a Attempt) (Verdict, error) {
		if a.Size() > 0.5 {
			s.Newton.shift.on = true
			return Verdict{Rejected: true, Resize: 0.5}, nil
		}
		return Verdict{Resize: 0.25 / a.Size()}, nil
	})
	near(t, "the sizes", 0, p.sizes(), 1, 0.5, 0.25, 0.25)
	near(t, "the ends", 0, p.accepted, 0.5, 0.75, 1)
	if s.Newton.Shifted() || y.cutbacks != 1 {
		t.Errorf("shifted %v, %d cutbacks", s.Newton.Shifted(), y.cutbacks)
	}
}

func TestIncrementsEndAtCorners(t *testing.T) {
	s, _ := newStepper(t, convex, 1)
	p := take(t, s, always, 0, 0.3, 0.3+1e-9, 0.7, 1-1e-9)
	near(t, "the ends", 0, p.accepted, 0.3, 0.7, 1)
	near(t, "the turns", 0, p.turns, 0, 0.3, 0.3, 0.7)
}

func TestWhenTheStepperGivesUp(t *testing.T) {
	for name, c := range map[string]struct {
		properties Properties
		err        error
		sizes      []float64
	}{
		"an error that is no failure": {convex, errFatal, []float64{1}},
		"a linear problem":            {linear, &Failure{}, []float64{1}},
		"a convex one":                {convex, &Failure{}, []float64{1, 0.25, 0.0625}},
		"an unbounded increment":      {symmetric, &Failure{Reason: Unbounded}, []float64{1, 0.25, 0.0625}},
		"after the enlarged retries": {symmetric, &Failure{},
			[]float64{1, 0.25, 0.0625, 1, 0.25, 0.0625, 0.3, 0.075, 0.01875, 0.1, 0.025, 0.03}},
	} {
		s, _ := newStepper(t, c.properties, 1)
		p := &script{judge: func(Attempt) (Verdict, error) { return Verdict{}, c.err }}
		if done, err := s.Take(p, nil); done != 0 || !errors.Is(err, c.err) {
			t.Errorf("%s: %g done, %v", name, done, err)
		}
		near(t, name, 1e-15, p.sizes(), c.sizes...)
	}
}

func TestAnEnlargedRetryPassesAGapAndIsFinal(t *testing.T) {
	s, _ := newStepper(t, symmetric, 0.25)
	p := take(t, s, func(a Attempt) (Verdict, error) {
		if a.To > 0.25 && a.To < 0.8 {
			return Verdict{}, &Failure{}
		}
		return accepted, nil
	})
	want := []Attempt{{0, 0.25, false}, {0.25, 0.75, false}, {0.25, 0.375, false}, {0.25, 0.28125, false}, {0.25, 1, true}}
	if !slices.Equal(p.tried, want) {
		t.Errorf("%v, want %v", p.tried, want)
	}
}

func TestAcceptedIncrementsTileTheStep(t *testing.T) {
	rapid.Check(t, func(r *rapid.T) {
		var corners []float64
		for _, percent := range rapid.SliceOfN(rapid.IntRange(1, 99), 0, 5).Draw(r, "corners") {
			corners = append(corners, float64(percent)/100)
		}
		slices.Sort(corners)
		s, _ := newStepper(t, convex, rapid.Float64Range(0.01, 1).Draw(r, "size"))
		longest, reached := rapid.Float64Range(0.07, 1).Draw(r, "longest"), 0.0
		p := take(r, s, func(a Attempt) (Verdict, error) {
			if a.From != reached || a.To <= a.From {
				r.Fatalf("%+v, after %g", a, reached)
			}
			if a.Size() > longest {
				return Verdict{}, &Failure{}
			}
			reached = a.To
			return accepted, nil
		}, corners...)
		near(r, "the turns", 0, p.turns, corners...)
	})
}
