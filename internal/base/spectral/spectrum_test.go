package spectral

import (
	"math"
	"math/rand/v2"
	"testing"

	"example.com/fem/tensor"
)

func TestLargestRoot(t *testing.T) {
	for i := range 1001 {
		r := float64(i) / 1000
		if got, want := largestRoot(r), 2*math.Cos(math.Acos(r)/3); math.Abs(got-want) > 1e-15 {
			t.Errorf("r = %g: got %v, want %v", r, got, want)
		}
	}
}

// compose returns the tensor with these principal values and axes.
func compose(values tensor.Vec, axes tensor.Mat) tensor.Sym {
	m, back := tensor.Mat{{values[0]}, {1: values[1]}, {2: values[2]}}, axes.T()
	m = back.Mul(&m)
	m = m.Mul(&axes)
	return m.Sym()
}

// randomAxes returns the coordinate axes in any order, turned by about the given angle.
func randomAxes(rng *rand.Rand, turn float64) tensor.Mat {
	unit := func(v tensor.Vec) tensor.Vec { return v.Scale(1 / v.Norm()) }
	var rough [3]tensor.Vec
	for i, j := range rng.Perm(3) {
		rough[i] = tensor.Vec{rng.NormFloat64(), rng.NormFloat64(), rng.NormFloat64()}.Scale(turn)
		rough[i][j]++
	}
	x := unit(rough[0])
	y := unit(x.Cross(unit(x.Cross(rough[1]))))
	return tensor.Mat{x, y, x.Cross(y)}
}

// The values run from well apart to equal, under pressures of up to a million deviators.
func TestSpectrumIsAccurateAsValuesMeet(t *testing.T) {
	rng := rand.New(rand.NewPCG(5, 6))
	for i := range 20000 {
		gap := math.Pow(10, -18*rng.Float64())
		want := [...]tensor.Vec{{1, 1 - gap, 0}, {1, gap, 0}, {1, rng.Float64(), 0}, {1, 0.5, 0}, {}}[i%5]
		mean := rng.NormFloat64() * math.Pow(10, 6*float64(rng.IntN(2))*rng.Float64())
		want = want.Add(tensor.Vec{mean, mean, mean}).Scale(math.Pow(10, 200*rng.Float64()-100))
		turn := 3.0
		if i%3 == 0 { // nearly or quite along the coordinates
			turn = gap * float64(i%2)
		}
		s, precision := compose(want, randomAxes(rng, turn)), 1e-14*want.Norm()
		within := func(what string, miss, limit float64) {
			if !(miss <= limit) {
				t.Fatalf("%v: the error of the %s is %g, over %g", s, what, miss, limit)
			}
		}

		var e Spectrum
		mean, q := Invariants(&s)
		e.Estimate(&s, mean, q)
		within("estimate", e.Values.Sub(want).Norm(), EstimatePrecision/4*q+precision)
		e.Complete()
		within("values", e.Values.Sub(want).Norm(), precision)
		within("tensor", compose(e.Values, e.Axes).Sub(s).Norm(), precision)
		within("identity", compose(tensor.Vec{1, 1, 1}, e.Axes).Sub(tensor.Sym{1, 1, 1}).Norm(), 1e-14)
	}
}
