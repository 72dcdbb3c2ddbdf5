package amg

import (
	"math"
	"slices"
	"testing"

	"example.com/fem/internal/base/parallel"
	"example.com/fem/internal/discrete/element"
)

func rubber(n int) box { return cube(n).with(func(b *box) { b.poisson = 0.499 }) }

// work counts the bytes of a solve in passes over the finest level. The product and the coarse levels take about four.
func work(p problem, h *Hierarchy) (iterations, passes int) {
	iterations = p.iterations(h)
	return iterations, iterations * (h.Passes() + 4)
}

func TestThePolynomialCutsTheWorkOnRubber(t *testing.T) {
	for name, p := range map[string]problem{"hex8": rubber(12).build(), "hex20": rubber(6).quadratic(element.Hex20)} {
		plainCount, plain := work(p, build(t, p))
		p.Polynomial = true
		h := build(t, p)
		h.Adapt(2 * slowRate)
		count, passes := work(p, h)
		t.Logf("%s: %d iterations and %d passes, against %d and %d", name, count, passes, plainCount, plain)
		if 5*count > 2*plainCount || passes >= plain {
			t.Errorf("%s: the polynomial gains too little", name)
		}
		checkSymmetricPositive(t, h, len(p.load))
	}
}

// On an eigenvector of the sweep, with the eigenvalue sin²(θ/2), degree k leaves sin((k+½)θ) / ((2k+1) sin(θ/2)) of the error.
// Every vector is one where no nodes are joined, and the relaxation w then gives the eigenvalue w(2-w).
func TestThePolynomialIsOfTheFourthKind(t *testing.T) {
	p := cube(14).with(func(b *box) { b.held = func(n [3]int, _ int) bool { return n[0]%2+n[1]%2+n[2]%2 > 0 } }).build()
	p.Polynomial = true
	h, x := build(t, p), randomVector(len(p.load), 1)
	const w = 0.25
	h.finest.relaxation = w
	half := math.Asin(math.Sqrt(w * (2 - w)))
	for k := 1; k <= highestDegree; k++ {
		h.finest.polynomial.degree = k
		n := float64(2*k + 1)
		checkClose(t, applied(h, p.times(x)), scaled(x, 1-math.Sin(n*half)/(n*math.Sin(half))), 1e-5)
	}
}

func TestTheDegreeFollowsTheRate(t *testing.T) {
	if build(t, cube(12).with(func(b *box) { b.soft, b.dilate = 0.9, 0.3 }).build()).Adapt(100) {
		t.Error("a matrix with a skew part was given the polynomial")
	}
	h := build(t, cube(12).build())
	for _, step := range []struct {
		rate   float64
		passes int
	}{{3, 2}, {9, 5}, {9, 9}, {9, 9}, {3, 9}, {1, 5}, {1, 3}, {1, 3}} {
		before := h.Passes()
		if changed := h.Adapt(step.rate); h.Passes() != step.passes || changed != (before != step.passes) {
			t.Errorf("at the rate %g, %d passes became %d, want %d; changed is %t", step.rate, before, h.Passes(), step.passes, changed)
		}
	}
}

func TestThePolynomialRunsOnManyWorkersWithoutAllocating(t *testing.T) {
	defer parallel.SetWorkers(parallel.Workers())
	parallel.SetWorkers(3)
	p := cube(6).quadratic(element.Hex20)
	p.Polynomial = true
	h, z := build(t, p), make([]float64, len(p.load))
	checkIterations(t, p, h, 12)
	if n := testing.AllocsPerRun(3, func() { h.Apply(z, p.load) }); n > 0 || !slices.Equal(z, applied(h, p.load)) {
		t.Errorf("%g allocations, or the bits do not repeat", n)
	}
}

func TestFollowRenewsTheSmootherAlone(t *testing.T) {
	spotted := func(b *box) {
		b.young = func(c [3]int) float64 { return 1 - 0.99*float64(c[0]/2&(c[1]/2)&(c[2]/2)&1) }
	}
	for name, pair := range map[string][2]problem{
		"hex8":  {cube(12).build(), cube(12).with(spotted).build()},
		"tet10": {cube(6).quadratic(element.Tet10), cube(6).with(spotted).quadratic(element.Tet10)},
	} {
		p := pair[0]
		h := build(t, p)
		before := applied(h, p.load)
		subtract(p.a.Val, 0.1, slices.Clone(p.a.Val))
		h.Follow()
		if !slices.Equal(before, applied(h, p.load)) {
			t.Errorf("%s: a change of a tenth was followed", name)
		}
		copy(p.a.Val, pair[1].a.Val)
		stale, coarse := p.iterations(h), coarsePart(h, p.load)
		h.Follow()
		checkClose(t, coarsePart(h, p.load), coarse, 1e-3)
		checkIterations(t, p, h, stale/2)
	}
}

// coarsePart applies the coarse correction with no smoothing.
func coarsePart(h *Hierarchy, r []float64) []float64 {
	z := make([]float64, len(r))
	h.converter.enter(r)
	copy(h.finest.spare, h.finest.b)
	clear(h.finest.x)
	h.finest.down.correct()
	h.converter.leave(z)
	return z
}

func TestSixteenBitsGiveWayWhereTheyWouldNotDo(t *testing.T) {
	p := cube(6).quadratic(element.Tet10)
	h := build(t, p)
	if h.finest.a.Short == nil {
		t.Fatal("a compact body is not held in 16 bits")
	}
	last := p.a.Rows() - 1
	p.a.Block(int(p.a.Start[last]))[0] = 10 * p.a.Block(p.a.Find(last, last))[0]
	if err := h.Refresh(); err != nil || h.finest.a.Short != nil {
		t.Errorf("an entry out of range left 16 bits in use, or gave the error %v", err)
	}

	p = cube(6).with(func(b *box) { b.young = func(c [3]int) float64 { return math.Pow(1e5, float64(c[2]/3)) } }).quadratic(element.Tet10)
	h = build(t, p)
	if h.finest.a.Short != nil {
		t.Error("a stiff block on a soft one is held in 16 bits")
	}
	checkIterations(t, p, h, 40)
}

func TestOnlyAWellConditionedBodyHasItsCoarseFactorRounded(t *testing.T) {
	for contrast, rounded := range map[float64]bool{1: true, 1e5: false} {
		p := cube(6).with(func(b *box) { b.young = func(c [3]int) float64 { return math.Pow(contrast, float64(c[2]/3)) } }).quadratic(element.Tet10)
		h := build(t, p)
		below := h.finest.down.(*linear).below
		r, iterations := randomVector(3*below.matrix.Rows(), 1), p.iterations(h)
		before := applied(below, r)
		if err := below.Refresh(); err != nil { // which leaves it unrounded
			t.Fatal(err)
		}
		if slices.Equal(before, applied(below, r)) == rounded || iterations > p.iterations(h)+1 {
			t.Errorf("at a contrast of %g, rounded should be %v; %d iterations, and %d unrounded", contrast, rounded, iterations, p.iterations(h))
		}
	}
}
