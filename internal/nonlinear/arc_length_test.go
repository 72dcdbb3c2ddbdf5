package nonlinear

import (
	"errors"
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"
)

// pulled is a toy whose load on the last unknown is the factor.
type pulled struct {
	*toy
	path     *ArcLength
	stiffens bool
	begun    int
	refuse   error
}

func (p *pulled) Set(factor float64) error {
	p.pull(factor)
	return p.refuse
}

func (p *pulled) Begin() error {
	p.begun++
	return nil
}

func (p *pulled) Slope(dst []float64, _ float64) error {
	clear(dst)
	dst[len(dst)-1] = 1
	return nil
}

func (p *pulled) MayHaveStiffened() bool { return p.stiffens }

func (p *pulled) end() float64 { return p.u[len(p.u)-1] }

// newPulled measures the path by the last unknown, less the compliance times the factor.
func newPulled(t *testing.T, y *toy, compliance, length, rise float64) *pulled {
	p := &pulled{toy: y}
	p.path = NewArcLength(y.newton(t.Context()), p, 0)
	p.path.Normal, p.path.Compliance, p.path.Length, p.path.Rise = make([]float64, len(y.u)), compliance, length, rise
	p.path.Normal[len(y.u)-1] = 1
	return p
}

func (p *pulled) advance(t failer) {
	t.Helper()
	check(t, p.path.Solve())
	p.path.Accept()
	p.commit()
}

func TestArcLengthPassesAPeak(t *testing.T) {
	p := newPulled(t, springs(symmetric, softening), 0, 0.2, 10)
	for i := 1; i <= 15; i++ {
		p.advance(t)
		e := 0.2 * float64(i)
		near(t, "the point", 1e-9, []float64{p.end(), p.path.Factor}, e, e*math.Exp(1-e))
	}
	if p.begun != 15 {
		t.Errorf("it began %d increments", p.begun)
	}
}

// In series with a spring of stiffness k < 1/exp(1), the end moves back after the peak. The distance
// leaves out the elastic motion, and so is e - λ/exp(1) at any k.
func TestArcLengthFollowsASnapBack(t *testing.T) {
	rapid.Check(t, func(r *rapid.T) {
		k, length := rapid.Float64Range(0.02, 0.25).Draw(r, "stiffness"), rapid.Float64Range(0.05, 0.3).Draw(r, "length")
		p := newPulled(t, springs(symmetric, softening, elastic(k)), 1/math.E+1/k, length, 0.2)
		back := false
		for p.u[0] < 3 {
			e, end, factor := p.u[0], p.end(), p.path.Factor
			p.advance(r)
			force, _ := softening(p.u[0])
			near(r, "the factor and the end", 1e-8, []float64{p.path.Factor, p.end()}, force, p.u[0]+force/k)
			share := max((p.u[0]-e-(force-factor)/math.E)/length, (force-factor)/0.2)
			near(r, "the share of the length or the rise", 1e-6, []float64{share}, 1)
			back = back || p.end() < end
		}
		if !back {
			r.Fatalf("the end never moved back")
		}
	})
}

func TestTheRiseEndsAStepUntilThePlateau(t *testing.T) {
	p := newPulled(t, springs(convex, yielding(0)), 1, 0.5, 0.4)
	for _, want := range [][2]float64{{0.4, 0.4}, {0.8, 0.8}, {1.5, 1}, {2, 1}, {2.5, 1}} {
		p.advance(t)
		near(t, "the point", 1e-7, []float64{p.end(), p.path.Factor}, want[:]...)
	}
	if n := p.path.newton.Iterations(); n != 0 {
		t.Errorf("the last step, scaled, needed %d corrections", n)
	}
}

func TestWithNoNormalThePathGoesTheWayOfTheResponse(t *testing.T) {
	p := newPulled(t, springs(convex, elastic(1.0/3), elastic(1)), 0, 2.5, 10)
	p.path.Normal = nil
	p.advance(t)
	near(t, "the normal", 1e-7, p.path.Normal, 0.6, 0.8)
	near(t, "the point", 1e-7, append(p.u, p.path.Factor), 1.5, 2, 0.5)
}

func TestWithNoNormalThePathGoesOnDownFromBeyondAPeak(t *testing.T) {
	p := newPulled(t, springs(symmetric, softening), 0, 0.5, 0.01)
	p.u[0], p.path.Factor, p.path.Normal = 2, 2/math.E, nil
	p.advance(t)
	force, _ := softening(p.u[0])
	near(t, "the extension", 1e-4, p.u, 2.5) // only the residual is held to the tolerance
	near(t, "the factor", 1e-9, []float64{p.path.Factor}, force)
}

func TestAPathThatStiffensRisesAndDoesNotTurnBack(t *testing.T) {
	for _, properties := range []Properties{convex, symmetric} {
		p := newPulled(t, springs(properties, cubic), 1, 0.1, 1)
		p.stiffens = !properties.Convex
		p.advance(t)
		p.advance(t)
		near(t, "the point", 1e-9, append(p.u, p.path.Factor), 1, 2)
	}
}

// The tangent at e = 1.5 has a slope of -exp(-1/2)/2, and the step began at 0.75.
func TestThePeakEstimateBoundsAPeakBetweenTwoPoints(t *testing.T) {
	p := newPulled(t, springs(symmetric, softening), 0, 0.75, 10)
	p.advance(t)
	check(t, p.path.Solve())
	near(t, "the estimate", 1e-4, []float64{p.path.peakEstimate()}, (1.5+0.375)*math.Exp(-0.5))
}

func TestAFailedStepLeavesThePathAndMakesItsSolvesPrecise(t *testing.T) {
	p := newPulled(t, springs(symmetric, softening), 0, 0.2, 10)
	p.advance(t)
	p.undefined = func([]float64) error { return &Failure{} }
	wantFailure(t, p.path.Solve(), Undefined)
	p.undefined, p.tolerances = nil, nil
	p.advance(t)
	near(t, "the point", 1e-9, append(p.u, p.path.Factor), 0.4, 0.4*math.Exp(0.6))
	near(t, "the tolerances", 0, slices.Compact(p.tolerances), 1e-6)

	p.refuse = errFatal
	if err := p.path.Solve(); !errors.Is(err, errFatal) {
		t.Error(err)
	}
}

func TestWhatCountsAsStiffeningWhereThereIsNoPotential(t *testing.T) {
	for name, c := range map[string]struct {
		rate, lastChange float64
		may, want        bool
	}{
		"stiffer than it began":  {-0.5, 1, true, true},
		"unless it cannot be":    {-0.5, 1, false, false},
		"softer":                 {0.5, 1, true, false},
		"a negative flexibility": {-1.5, 1, true, false},
		"a path that is falling": {-0.5, -1, true, false},
	} {
		p := newPulled(t, springs(symmetric, cubic), 1, 1, 1)
		p.stiffens, p.path.LastChange = c.may, c.lastChange
		if p.path.hasStiffened(c.rate) != c.want {
			t.Errorf("%s: %v", name, !c.want)
		}
	}
}
