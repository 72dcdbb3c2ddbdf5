package amg

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"example.com/fem/internal/algebra/block"
	"example.com/fem/internal/base/parallel"
	"example.com/fem/internal/discrete/element"
)

func cube(n int) box { return box{cells: [3]int{n, n, n}, poisson: 0.3} }

func (b box) with(change func(*box)) box {
	change(&b)
	return b
}

func stretched(x, y, z float64) box {
	return cube(14).with(func(b *box) { b.line = func(d int, t float64) float64 { return t * [3]float64{x, y, z}[d] } })
}

func planeStrain(thickness float64) box {
	return box{
		cells: [3]int{40, 1, 40}, poisson: 0.3,
		line: func(d int, t float64) float64 { return t * [3]float64{40, thickness, 40}[d] },
		held: func(n [3]int, c int) bool { return n[2] == 0 || c == 1 },
	}
}

// cases gives each problem a budget of iterations.
var cases = []struct {
	name   string
	box    box
	budget int
}{
	{"cube", cube(14), 20},
	{"three levels", cube(22), 20},
	{"nearly incompressible", cube(14).with(func(b *box) { b.poisson = 0.499 }), 210},
	{"nearly singular flow", cube(14).with(func(b *box) { b.soft = 0.999 }), 80},
	{"non-associated flow", cube(14).with(func(b *box) { b.soft, b.dilate = 0.9, 0.3 }), 60},
	{"flat elements", stretched(1, 1, 0.05), 40},
	{"long elements", stretched(1, 1, 20), 60},
	{"graded", cube(14).with(func(b *box) { b.line = func(_ int, t float64) float64 { return math.Pow(100, t) } }), 60},
	{"stiff inclusions", cube(14).with(func(b *box) {
		b.young = func(c [3]int) float64 { return math.Pow(1000, float64(c[0]/4&(c[1]/4)&(c[2]/4)&1)) }
	}), 40},
	{"stiff layers", cube(14).with(func(b *box) {
		b.young = func(c [3]int) float64 { return math.Pow(1000, float64(c[2]/4&1)) }
	}), 40},
	{"far from the origin", cube(14).with(func(b *box) { b.line = func(_ int, t float64) float64 { return 5e6 + t } }), 20},
	{"plane strain", planeStrain(1), 25},
	{"thin plane strain", planeStrain(0.01), 25},
	{"thick plane strain", planeStrain(100), 25},
	{"one free component", cube(14).with(func(b *box) { b.held = func(n [3]int, c int) bool { return n[2] == 0 || c < 2 } }), 25},
	{"half held", cube(14).with(func(b *box) { b.held = func(n [3]int, _ int) bool { return n[2] < 7 } }), 20},
	{"isolated rows", cube(14).with(func(b *box) {
		b.held = func(n [3]int, _ int) bool { return n[0]%2+n[1]%2+n[2]%2 > 0 }
	}), 2},
	{"slender column", box{cells: [3]int{1, 1, 500}, poisson: 0.3}, 3},
	{"slender beam", box{cells: [3]int{4, 4, 300}, poisson: 0.3}, 3},
	{"confined column", box{cells: [3]int{1, 1, 500}, held: func(n [3]int, c int) bool { return n[2] == 0 || c < 2 }}, 1},
	{"small", cube(3), 1},
	{"small, non-associated", cube(3).with(func(b *box) { b.soft, b.dilate = 0.9, 0.3 }), 1},
}

func build(t testing.TB, p problem) *Hierarchy {
	t.Helper()
	h, err := New(p.a, p.Settings)
	if err != nil {
		t.Fatal(err)
	}
	return h
}

func checkIterations(t *testing.T, p problem, h *Hierarchy, budget int) {
	t.Helper()
	count := p.iterations(h)
	t.Logf("%d iterations", count)
	if count > budget {
		t.Errorf("%d iterations, want at most %d", count, budget)
	}
}

func checkSymmetricPositive(t *testing.T, h *Hierarchy, n int) {
	t.Helper()
	u, v := randomVector(n, 1), randomVector(n, 2)
	mu, mv := applied(h, u), applied(h, v)
	uu, vv := dot(u, mu), dot(v, mv)
	if !(uu > 0 && vv > 0 && math.Abs(dot(u, mv)-dot(v, mu)) <= 1e-4*math.Sqrt(uu*vv)) {
		t.Errorf("uMu = %g, vMv = %g, uMv = %g, vMu = %g", uu, vv, dot(u, mv), dot(v, mu))
	}
}

func checkClose(t *testing.T, got, want []float64, tolerance float64) {
	t.Helper()
	difference := slices.Clone(got)
	subtract(difference, 1, want)
	if e := norm(difference) / norm(want); !(e <= tolerance) {
		t.Errorf("relative difference %g, want at most %g", e, tolerance)
	}
}

func scaled(v []float64, factor float64) []float64 {
	w := make([]float64, len(v))
	subtract(w, -factor, v)
	return w
}

func TestConvergence(t *testing.T) {
	for _, c := range cases {
		if testing.Short() && c.budget > 40 {
			continue
		}
		t.Run(c.name, func(t *testing.T) {
			p := c.box.build()
			h := build(t, p)
			checkIterations(t, p, h, c.budget)
			if p.Symmetric {
				checkSymmetricPositive(t, h, len(p.load))
			}
		})
	}
}

func TestHierarchyIsSmall(t *testing.T) {
	// Aggregates of 27 nodes with wide blocks would give 1.2 without boundaries.
	l := build(t, cube(22).build()).finest
	fine, total := len(l.a.Val), len(l.a.Val)
	for ; l.down != nil; l = l.down.(*transfer).coarse {
		total += len(l.down.(*transfer).coarse.a.Val)
	}
	if ratio := float64(total) / float64(fine); ratio > 1.3 || l.direct == nil {
		t.Errorf("operator complexity %g, coarsest level factorised: %t", ratio, l.direct != nil)
	}
}

func TestOptionalSettings(t *testing.T) {
	p := cube(14).build()
	p.Coordinates = nil
	checkIterations(t, p, build(t, p), 20)
	p.NearNull = nil
	checkIterations(t, p, build(t, p), 40)
}

func TestUnitsDoNotMatter(t *testing.T) {
	for _, p := range []problem{cube(3).build(), cube(10).build(), cube(5).quadratic(element.Tet10)} {
		want, values := applied(build(t, p), p.load), p.a.Val
		for _, units := range [][2]float64{{1e-12, 1e40}, {1e18, 1e-60}} {
			p.a.Val = scaled(values, units[0])
			checkClose(t, scaled(applied(build(t, p), scaled(p.load, units[1])), units[0]/units[1]), want, 1e-3)
		}
	}
}

func TestLinear(t *testing.T) {
	p := cube(10).build()
	h := build(t, p)
	u, v := randomVector(len(p.load), 1), randomVector(len(p.load), 2)
	want := applied(h, u)
	subtract(want, 3, applied(h, v))
	subtract(u, 3, v)
	h.Apply(u, u)
	checkClose(t, u, want, 1e-4)
	if size := norm(applied(h, make([]float64, len(u)))); size != 0 {
		t.Errorf("the image of zero has length %g", size)
	}
}

func TestRefreshFollowsTheMatrix(t *testing.T) {
	for _, n := range []int{3, 12} {
		p := cube(n).build()
		h := build(t, p)
		before, values := applied(h, p.load), p.a.Val
		changed := cube(n).with(func(b *box) { b.soft, b.young = 0.9, func(c [3]int) float64 { return 1e9 * float64(1+c[0]) } }).build()
		p.a.Val = changed.a.Val
		if err := h.Refresh(); err != nil {
			t.Fatal(err)
		}
		checkIterations(t, p, h, p.iterations(build(t, changed))+2)

		p.a.Val = scaled(values, math.NaN())
		if err := h.Refresh(); !errors.Is(err, errNotFinite) {
			t.Errorf("Refresh on NaN: %v", err)
		}
		p.a.Val = values
		if err := h.Refresh(); err != nil {
			t.Fatal(err)
		}
		checkClose(t, applied(h, p.load), before, 0)
	}
}

func TestWorkers(t *testing.T) {
	defer parallel.SetWorkers(parallel.Workers())
	p := cube(14).build()
	parallel.SetWorkers(1)
	serial := p.iterations(build(t, p))
	parallel.SetWorkers(5)
	shared := applied(build(t, p), p.load)
	checkIterations(t, p, build(t, p), serial+1)
	checkClose(t, applied(build(t, p), p.load), shared, 0)
}

// The sweeps are exact only if the tasks of a phase never touch, whatever the numbering.
func TestScheduleSeparatesTasks(t *testing.T) {
	defer parallel.SetWorkers(parallel.Workers())
	parallel.SetWorkers(5)
	a := cube(14).matrix()
	number := rand.New(rand.NewPCG(1, 2)).Perm(a.Rows())
	banded, shuffled := pattern{a.Start, a.Col}, pattern{start: []int32{0}}
	for i := range number {
		for _, j := range banded.row(slices.Index(number, i)) {
			shuffled.col = append(shuffled.col, int32(number[j]))
		}
		shuffled.start = append(shuffled.start, int32(len(shuffled.col)))
	}
	for _, graph := range []pattern{banded, shuffled} {
		order, phases := schedule(graph, 1)
		if !slices.Equal(slices.Sorted(slices.Values(order)), sequence(graph.rows())) || len(phases[0]) != 6 {
			t.Fatalf("%d turns, and the first phase is %v", len(order), phases[0])
		}
		for _, phase := range phases {
			owner := map[int32]int{}
			for task := range len(phase) - 1 {
				for _, i := range order[phase[task]:phase[task+1]] {
					owner[i] = task
					if slices.ContainsFunc(graph.row(int(i)), func(j int32) bool { other, met := owner[j]; return met && other != task }) {
						t.Fatalf("node %d touches another task", i)
					}
				}
			}
		}
	}
}

func TestApplyDoesNotAllocate(t *testing.T) {
	for _, n := range []int{3, 14} {
		p := cube(n).build()
		h, z := build(t, p), make([]float64, len(p.load))
		if count := testing.AllocsPerRun(5, func() { h.Apply(z, p.load) }); count != 0 {
			t.Errorf("n = %d: %g allocations", n, count)
		}
	}
}

func TestSingularAndIndefinite(t *testing.T) {
	for _, n := range []int{2, 10} {
		floating := cube(n).with(func(b *box) { b.held = func([3]int, int) bool { return false } }).build()
		floating.load = floating.times(randomVector(len(floating.load), 3))
		checkIterations(t, floating, build(t, floating), 25)

		negative, zero := cube(n).build(), cube(n).build()
		negative.a.Val = scaled(negative.a.Val, -1)
		clear(zero.a.Val)
		softening := cube(n).with(func(b *box) { b.soft = 1.3 }).build()
		for _, p := range []problem{floating, zero} {
			checkSymmetricPositive(t, build(t, p), len(p.load))
		}
		for _, p := range []problem{negative, softening} {
			h, u, v := build(t, p), randomVector(len(p.load), 1), randomVector(len(p.load), 2)
			mu, mv := applied(h, u), applied(h, v)
			if !(math.Abs(dot(u, mv)-dot(v, mu)) <= 1e-4*norm(u)*norm(mv)) {
				t.Errorf("uMv = %g, but vMu = %g", dot(u, mv), dot(v, mu))
			}
		}
	}
}

func TestBadInput(t *testing.T) {
	p := cube(2).build()
	for name, s := range map[string]Settings{
		"seven vectors":   {NearNull: append(p.NearNull, p.load)},
		"short vector":    {NearNull: [][]float64{{1}}},
		"NaN in a vector": {NearNull: [][]float64{scaled(p.load, math.NaN())}},
		"few coordinates": {Coordinates: p.Coordinates[1:]},
		"few parents":     {Parents: [][]int32{nil}},
		"absent parent":   {Parents: append(make([][]int32, 26), []int32{27})},
		"own parent":      {Parents: append(make([][]int32, 26), []int32{26})},
	} {
		if _, err := New(p.a, s); err == nil {
			t.Errorf("%s: no error", name)
		}
	}
	if _, err := New(&block.Matrix{Start: []int32{0}}, Settings{}); err != nil {
		t.Errorf("empty matrix: %v", err)
	}
}

// BenchmarkCube has 1,029,000 unknowns, or 107,811 with -short.
func BenchmarkCube(b *testing.B) {
	n := 69
	if testing.Short() {
		n = 32
	}
	p := cube(n).build()
	var h *Hierarchy
	b.Run("New", func(b *testing.B) {
		b.ReportAllocs()
		for b.Loop() {
			h = build(b, p)
		}
	})
	if h == nil {
		h = build(b, p)
	}
	b.Run("Refresh", func(b *testing.B) {
		b.ReportAllocs()
		for b.Loop() {
			if err := h.Refresh(); err != nil {
				b.Fatal(err)
			}
		}
	})
	b.Run("Apply", func(b *testing.B) {
		z := make([]float64, len(p.load))
		for b.Loop() {
			h.Apply(z, p.load)
		}
		b.ReportMetric(float64(p.iterations(h)), "iterations")
	})
}
