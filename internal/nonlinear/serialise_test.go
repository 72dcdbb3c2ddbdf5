package nonlinear

import (
	"encoding/json"
	"errors"
	"maps"
	"math"
	"slices"
	"testing"
)

// archive keeps its items as JSON, which gives back every bit of a finite number.
type archive struct {
	t       *testing.T
	items   map[string][]byte
	loading bool
}

func newArchive(t *testing.T) *archive { return &archive{t: t, items: map[string][]byte{}} }

func (a *archive) Value(name string, pointer any) {
	var err error
	if a.loading {
		err = json.Unmarshal(a.items[name], pointer)
	} else {
		a.items[name], err = json.Marshal(pointer)
	}
	check(a.t, err)
}

func (a *archive) Numbers(name string, numbers ...*float64)  { a.Value(name, &numbers) }
func (a *archive) OptionalFlags(name string, flags ...*bool) { a.Value(name, &flags) }
func (a *archive) Array(name string, v *[]float64)           { a.Value(name, v) }
func (a *archive) OptionalVector(name string, v *[]float64)  { a.Value(name, v) }

func (a *archive) OptionalNumbers(name string, numbers ...*float64) bool {
	a.Numbers(name, numbers...)
	return true
}

func (y *toy) serialise(a Archive) { a.Value("toy", &[]*[]float64{&y.u, &y.load, &y.lastLoad}) }

// ramp raises a toy's load by 0.15 in each step.
type ramp struct {
	*toy
	stepper   Stepper
	predictor *Extrapolation
	step      int
}

func newRamp(t *testing.T) *ramp {
	y := springs(symmetric, folded, cubic)
	y.undefined = func(u []float64) error {
		if math.Abs(u[1]-y.u[1]) > 0.1 && y.load[1] < 0.8 {
			return &Failure{}
		}
		return nil
	}
	n := y.newton(t.Context())
	return &ramp{toy: y, stepper: Stepper{n, 1, SmallestIncrement}, predictor: NewExtrapolation(n, y)}
}

func (r *ramp) Try(a *Attempt) (Verdict, error) {
	r.pull(0.15 * (float64(r.step) + a.To))
	return accepted, r.stepper.Newton.Solve(r.predictor)
}

func (r *ramp) Accept() {
	r.predictor.Remember()
	r.commit()
}

func (*ramp) Turn() {}

func (r *ramp) runTo(t *testing.T, steps int) {
	for ; r.step < steps; r.step++ {
		_, err := r.stepper.Take(r, nil)
		check(t, err)
	}
}

func (r *ramp) serialise(a Archive) {
	r.toy.serialise(a)
	a.Value("step", &r.step)
	r.stepper.Newton.Serialise(a)
	r.stepper.Serialise(a)
	r.predictor.Serialise(a)
}

func TestStepsGoOnFromACheckpointWithTheSameBits(t *testing.T) {
	const steps = 12
	for stop := range steps {
		whole, resumed, a := newRamp(t), newRamp(t), newArchive(t)
		whole.runTo(t, stop)
		whole.serialise(a)
		whole.iterations, a.loading = nil, true
		whole.runTo(t, steps)
		near(t, "the folded spring's extension", 1e-9, whole.u[:1], 3)
		resumed.serialise(a)
		resumed.runTo(t, steps)
		if !slices.Equal(resumed.iterations, whole.iterations) || !slices.Equal(resumed.u, whole.u) {
			t.Errorf("from step %d: %v, want %v", stop, resumed.iterations, whole.iterations)
		}
	}
}

func (s *sought) serialise(a Archive) {
	s.toy.serialise(a)
	a.Numbers("own", &s.search.Scale, &s.moved)
	s.path.newton.Serialise(a)
	s.search.Serialise(a)
}

// stiffening grows stiffer by half at 1 and at 2. Its straight parts are solved by the guess alone.
func stiffening(e float64) (force, stiffness float64) {
	switch {
	case e < 1:
		return e, 1
	case e < 2:
		return 1.5*e - 0.5, 1.5
	case e < 8:
		return 2.25*e - 2, 2.25
	}
	return 16 + 2.5*(e-8), 2.5
}

func TestALimitSearchGoesOnFromACheckpointWithTheSameBits(t *testing.T) {
	branching := LimitSettings{MayPeak: true, MayBranch: true, Conservative: true, Bound: 30}
	for name, start := range map[string]func() *sought{
		"plateau": func() *sought { return newSought(t, springs(convex, saturating), 1, 0.3, LimitSettings{}) },
		"peak": func() *sought {
			return newSought(t, springs(symmetric, softening, elastic(0.2)), 1/math.E+5, 0.3, LimitSettings{MayPeak: true})
		},
		"bifurcation": func() *sought { return newSought(t, newToy(2, pitchfork, symmetric), 1, 0.3, branching) },
		"stiffening":  func() *sought { return newSought(t, springs(symmetric, stiffening), 1, 0.3, branching) },
	} {
		whole, saved := start(), map[int]*archive{}
		whole.path.precise = true // as after a failure
		whole.pause = func() error {
			a := newArchive(t)
			whole.serialise(a)
			saved[len(whole.iterations)], a.loading = a, true
			return nil
		}
		end := whole.search.Run()
		if len(saved) < 5 {
			t.Fatalf("%s: %d pauses, then %v", name, len(saved), end)
		}
		for _, done := range slices.Sorted(maps.Keys(saved)) {
			s := start()
			s.serialise(saved[done])
			err := s.search.Run()
			if !errors.Is(err, end) || !slices.Equal(s.iterations, whole.iterations[done:]) || s.search.Limit() != whole.search.Limit() || !s.path.precise {
				t.Errorf("%s, after %d iterations: %v by way of %v, want %v", name, done, err, s.factors, whole.factors)
				break
			}
		}
	}
}

func TestTheStoredNamesAreThoseOfTheFormat(t *testing.T) {
	a := newArchive(t)
	newRamp(t).serialise(a)
	newSought(t, springs(convex, saturating), 1, 1, LimitSettings{}).serialise(a)
	for _, name := range []string{
		"iterations", "failures", "damped", "newton", "stepper", "predictor.increment", "predictor.force", "predictor.motion",
		"path", "path.last", "path.along", "path.peak", "limit", "flexibility", "path.flags",
	} {
		if a.items[name] == nil {
			t.Errorf("%q is not stored", name)
		}
	}
}
