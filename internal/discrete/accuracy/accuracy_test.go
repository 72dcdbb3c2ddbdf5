package accuracy

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"example.com/fem/constitutive"
	"example.com/fem/tensor"
)

func TestBendsLeaveOutStraightPoints(t *testing.T) {
	tent := func(x float64) float64 { return min(x, 4-x) }
	if got := Bends(tent, []float64{-1, 1, 2, 3, 9}, 4); !slices.Equal(got, []float64{2}) {
		t.Errorf("got %v", got)
	}
}

func TestCornersFollowASine(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 50 {
		cycles, phase, steps := 0.7+6*random.Float64(), random.Float64(), 1+random.IntN(8)
		f := func(t float64) float64 { return math.Sin(2*math.Pi*cycles*t + phase) }
		var ends, fine []float64
		for i := range steps {
			ends = append(ends, float64(i+1)/float64(steps))
		}
		for i := range 1000 {
			fine = append(fine, float64(i)/1000)
		}
		samples, _ := Sample(f, ends)
		knots := slices.Compact(slices.Sorted(slices.Values(append(samples.Corners(0.02), ends...))))
		_, off := Missed(f, knots, fine)
		peak := (math.Pi/2 - phase) / (2 * math.Pi * cycles)
		hit := slices.ContainsFunc(knots, func(t float64) bool { return math.Abs(t-peak) < 0.1/cycles && f(t) > 1-3e-4 })
		if off > 0.03 || !hit || float64(len(knots)) > 30*cycles+float64(2*steps) {
			t.Fatalf("%g cycles in %d steps: %d knots, off by %g, the first peak hit: %v", cycles, steps, len(knots), off, hit)
		}
	}
}

func TestManyCyclesAreNotAliased(t *testing.T) {
	for cycles, want := range map[float64]bool{300: true, 1000: true, 1009: true, 1e7: false} {
		f := func(t float64) float64 { return math.Sin(2 * math.Pi * cycles * t) }
		samples, resolved := Sample(f, []float64{1})
		if resolved != want {
			t.Fatalf("%g cycles are resolved: %v", cycles, resolved)
		}
		if !resolved {
			continue
		}
		if peaks := slices.DeleteFunc(samples.Corners(0.02), func(t float64) bool { return f(t) < 1-1e-6 }); float64(len(peaks)) != cycles {
			t.Errorf("%d peaks in %g cycles", len(peaks), cycles)
		}
	}
}

func TestAStraightSignalHasNoCorners(t *testing.T) {
	samples, _ := Sample(func(t float64) float64 { return 3 * t }, []float64{0.5, 1})
	if got := samples.Corners(1e-9); got != nil {
		t.Errorf("got %v", got)
	}
}

// step returns a von Mises point that has flowed in tension, and its state after a further strain.
func step(t *testing.T, viscosity float64, strain tensor.Sym, dt float64) (law constitutive.Material, prev, next constitutive.State) {
	t.Helper()
	law, err := constitutive.NewVonMises(constitutive.VonMises{Elasticity: constitutive.Elasticity{Bulk: 1000, Shear: 500}, Yield: constitutive.Constant(math.Sqrt(1.5))})
	if err == nil {
		law, err = constitutive.NewViscous(law, viscosity)
	}
	if err != nil {
		t.Fatal(err)
	}
	prev, next = make([]float64, law.StateSize()), make([]float64, law.StateSize())
	if !update(law, prev, prev, tensor.Sym{3: 0.003}, 0) || !update(law, next, prev, strain, dt) {
		t.Fatal("the law failed")
	}
	return law, prev, next
}

// The stress, of norm 1, turns towards a strain across it as tan(θ/2) = exp(-2 G ε) (Krieg and Krieg 1977).
func TestErrorOfATurningStress(t *testing.T) {
	for _, x := range []float64{0.05, 0.2, 0.5} {
		law, prev, next := step(t, 0, tensor.Sym{4: x / 1000}, 1)
		sin, cos := math.Sincos(2 * math.Atan(math.Exp(-x)))
		exact := tensor.Sym{3: sin, 4: cos}.Sub(*next.Stress())
		got := new(Estimator).Error(law, law.Traits(), &Step{Prev: prev, Next: next, Time: 1}).Straight
		if got.Sub(exact).Norm() > 0.3*exact.Norm() {
			t.Errorf("2 G ε = %g: estimated %v, exact %v", x, got, exact)
		}
	}
}

func TestErrorOfRelaxation(t *testing.T) {
	const dt = 0.2
	law, prev, next := step(t, 1, tensor.Sym{}, dt)
	exact := 1 + 2*math.Exp(-dt) - next.Stress()[3]
	if got := new(Estimator).Error(law, law.Traits(), &Step{Prev: prev, Next: next, Time: dt}).Straight[3]; math.Abs(got/exact-1) > 0.15 {
		t.Errorf("estimated %g, exact %g", got, exact)
	}
}

func TestRadialFlowHasNoError(t *testing.T) {
	law, prev, next := step(t, 0, tensor.Sym{3: 0.1}, 1)
	if got := new(Estimator).Error(law, law.Traits(), &Step{Prev: prev, Next: next, Time: 1}); got.Bent.Norm() > 1e-9 {
		t.Errorf("got %v", got)
	}
}

// The strain t - t² has loaded the point by 1/4 before it is back at 0, and was -2 a step earlier.
func TestErrorOfAPointThatLoadsAndUnloads(t *testing.T) {
	const unit = 1e-4
	law, prev, _ := step(t, 0, tensor.Sym{}, 1)
	got := new(Estimator).Error(law, law.Traits(), &Step{Prev: prev, Next: prev, Time: 1, Before: tensor.Sym{3: 2 * unit}, Ratio: 1}).Straight[3]
	if exact := -1000 * unit / 4; got > exact || got < 2.01*exact {
		t.Errorf("estimated %g, exact %g", got, exact)
	}
}

// integrate takes y' = rate y + source from 1 over a unit time by backward Euler, under control. It returns the end and the increments.
func integrate(c *Control, rate, source float64) (y float64, increments int) {
	y, drift := 1.0, 0.0
	for t, size := 0.0, 1.0; t < 1; {
		size = min(size, 1-t)
		next := (y + size*source) / (1 - size*rate)
		local := size * rate * (y - next) / 2 / (1 - size*rate)
		e := Estimate{
			Share: size, Progress: t + size, Part: size, Ahead: (1 - t - size) / size, Drift: math.Abs(drift + local),
			Displacement: Field{Error: math.Abs(local), Change: math.Abs(next - y), Size: math.Abs(next - 1)},
		}
		ratio := c.Ratio(e)
		if ratio <= Rejected {
			c.Accept(e)
			t, y, drift, increments = t+size, next, drift+local, increments+1
		}
		size *= min(Resize(ratio), 2)
	}
	return y, increments
}

func TestControlMeetsItsAccuracy(t *testing.T) {
	for _, accuracy := range []float64{0.01, 0.001} {
		for _, c := range []struct {
			rate     float64
			diffuses bool
		}{{0.5, false}, {-2, false}, {-2, true}, {-1e4, true}} {
			y, increments := integrate(&Control{Accuracy: accuracy, Diffuses: c.diffuses}, c.rate, 0)
			exact := math.Exp(c.rate)
			if math.Abs((y-exact)/(exact-1)) > 1.5*accuracy || float64(increments) > 1.5/accuracy {
				t.Errorf("%+v at %g: %g for %g, in %d increments", c, accuracy, y, exact, increments)
			}
		}
	}
	if _, increments := integrate(&Control{Accuracy: 0.01}, 0, 5); increments != 1 {
		t.Errorf("a straight line took %d increments", increments)
	}
}
