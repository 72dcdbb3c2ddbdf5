package ordering

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"example.com/fem/internal/base/parallel"
	"example.com/fem/mesh"
	"example.com/fem/tensor"
)

func checkPermutation(t *testing.T, order []int32, n int) {
	t.Helper()
	if len(order) != n {
		t.Fatalf("the order has %d vertices, want %d", len(order), n)
	}
	for k, v := range slices.Sorted(slices.Values(order)) {
		if int(v) != k {
			t.Fatalf("the sorted order has %d at %d", v, k)
		}
	}
}

// oddGraph mixes chains, random edges, cliques, hubs, self-loops and isolated
// vertices, on points that say nothing of them.
func oddGraph(seed uint64) sample {
	rng := rand.New(rand.NewPCG(seed, 1))
	n := 1 + rng.IntN([]int{4, 40, 400, 1500}[seed%4])
	rows := make([][]int32, n)
	join := func(a, b int) { rows[a], rows[b] = append(rows[a], int32(b)), append(rows[b], int32(a)) }
	reach := 1 + rng.IntN([]int{3, 30, n}[rng.IntN(3)])
	for range rng.IntN(4 * n) {
		a := rng.IntN(n)
		join(a, (a+rng.IntN(reach+1))%n)
	}
	for range rng.IntN(3) {
		clique := rng.Perm(n)[:rng.IntN(min(n, 90))]
		for i, a := range clique {
			for _, b := range clique[:i] {
				join(a, b)
			}
		}
	}
	for hub := range min(rng.IntN(3), n) {
		for _, v := range rng.Perm(n)[:rng.IntN(n)] {
			join(hub, v)
		}
	}
	points := make([]tensor.Vec, n)
	scale := []float64{0, 1, 1, 1e300, 1e-300, math.NaN(), math.Inf(1)}[rng.IntN(7)]
	for v := range points {
		points[v] = tensor.Vec{rng.Float64(), float64(rng.IntN(2)), 0}.Scale(scale)
	}
	return fromRows(rows, points)
}

func TestOddGraphsGetPermutations(t *testing.T) {
	samples := []sample{{}, {start: []int32{0}}, fromRows(make([][]int32, 100), nil)}
	for seed := range uint64(120) {
		samples = append(samples, oddGraph(seed), oddGraph(seed).withoutPoints())
	}
	for i, s := range samples {
		checkPermutation(t, s.dissect(), max(s.size(), 0))
		entries, work := Estimate(s.start, s.adjacent, s.points)
		if !(entries >= 0 && work >= 0) || math.IsInf(entries+work, 0) {
			t.Errorf("sample %d: estimated %g entries and %g multiply-adds", i, entries, work)
		}
	}
}

func TestFillOfACliqueIsCountedExactly(t *testing.T) {
	s := box(t, mesh.Hex8, 1, 1, 1)
	entries, work := s.fill(s.dissect())
	if entries != 8*9/2 || work != 8*9*17/6/2 {
		t.Errorf("got %g entries and %g multiply-adds", entries, work)
	}
}

// George (1973) dissects a mesh of n by n squares with 31/4 n² log₂n entries
// and 829/84 n³ multiplications, less terms of lower order. A slab one element
// thick has two nodes for each of that mesh's.
func TestSlabMeetsGeorgesBounds(t *testing.T) {
	const n = 64
	slab := box(t, mesh.Hex8, n, n, 1)
	for _, s := range []sample{slab, slab.withoutPoints()} {
		entries, work := s.fill(s.dissect())
		if bound := 4 * 31.0 / 4 * n * n * math.Log2(n); entries > bound {
			t.Errorf("%g entries, above %g", entries, bound)
		}
		if bound := 8 * 829.0 / 84 * n * n * n; work > bound {
			t.Errorf("%g multiply-adds, above %g", work, bound)
		}
	}
}

// planeWork is the multiply-adds for a block of hex8 nodes that is halved by
// grid planes, with dense fronts. walls counts the earlier planes at the two
// ends of each axis.
func planeWork(nodes [3]int, walls [3][2]int) (work float64) {
	inside, closure, axis := 1, 1, 0
	for i, n := range nodes {
		inside, closure = inside*n, closure*(n+walls[i][0]+walls[i][1])
		if n > nodes[axis] {
			axis = i
		}
	}
	if inside == 0 {
		return 0
	}
	for j := range inside / nodes[axis] {
		work += math.Pow(float64(closure-inside+j+1), 2) / 2
	}
	for end := range 2 {
		half, halfWalls := nodes, walls
		half[axis], halfWalls[axis][end] = (nodes[axis]-end)/2, 1
		work += planeWork(half, halfWalls)
	}
	return work
}

func TestBlocksMatchDissectionByGridPlanes(t *testing.T) {
	warp := func(x tensor.Vec) tensor.Vec {
		radius, angle := math.Pow(1.3, x[0]), x[1]/10
		return tensor.Vec{radius * math.Cos(angle), radius * math.Sin(angle), x[2] + radius}
	}
	for _, cells := range [][3]int{{14, 14, 14}, {20, 13, 8}, {6, 6, 90}} {
		plain := box(t, mesh.Hex8, cells[0], cells[1], cells[2])
		want := planeWork([3]int{cells[0] + 1, cells[1] + 1, cells[2] + 1}, [3][2]int{})
		for name, s := range map[string]sample{"plain": plain, "graded": plain.mapped(warp), "no points": plain.withoutPoints()} {
			if _, work := s.fill(s.dissect()); work > 1.1*want {
				t.Errorf("%v, %s: %g multiply-adds, against %g by planes", cells, name, work, want)
			}
		}
		twice := union(plain, plain)
		if _, work := twice.fill(twice.dissect()); work > 2.2*want {
			t.Errorf("%v, twice: %g multiply-adds, against %g by planes", cells, work, 2*want)
		}
	}
}

func TestQuadraticCubeEndsWithAPlaneOfFaces(t *testing.T) {
	const n = 8
	s := box(t, mesh.Hex20, n, n, n)
	order := s.dissect()
	last := order[len(order)-((n+1)*(n+1)+2*n*(n+1)):]
	for axis := range 3 {
		if !slices.ContainsFunc(last, func(v int32) bool { return s.points[v][axis] != n/2 }) {
			return
		}
	}
	t.Error("the last separator is no middle plane")
}

func TestHubGoesLastAndSpoilsNothing(t *testing.T) {
	s := box(t, mesh.Hex8, 12, 12, 12)
	hub := int32(s.size())
	rows := make([][]int32, hub+1)
	for v := range hub {
		rows[v] = append(slices.Clone(s.adjacent[s.start[v]:s.start[v+1]]), hub)
		rows[hub] = append(rows[hub], v)
	}
	tied := fromRows(rows, append(slices.Clone(s.points), tensor.Vec{}))
	order := tied.dissect()
	if order[hub] != hub {
		t.Fatalf("vertex %d is last, want the hub", order[hub])
	}
	if _, work := s.fill(order[:hub]); work > 1.1*planeWork([3]int{13, 13, 13}, [3][2]int{}) {
		t.Errorf("the rest takes %g multiply-adds, more than by planes", work)
	}
}

func TestOrderIsTheSameOnAnyNumberOfWorkers(t *testing.T) {
	defer parallel.SetWorkers(parallel.Workers())
	tets := box(t, mesh.Tet4, 14, 12, 10)
	for i, s := range []sample{tets, tets.withoutPoints(), union(tets, box(t, mesh.Hex20, 6, 6, 6))} {
		parallel.SetWorkers(1)
		want := s.dissect()
		checkPermutation(t, want, s.size())
		for _, workers := range []int{1, 2, 5} {
			parallel.SetWorkers(workers)
			if !slices.Equal(s.dissect(), want) {
				t.Errorf("sample %d: the order changes on %d workers", i, workers)
			}
		}
	}
}

func TestEstimateIsWithinAFactorOfTwo(t *testing.T) {
	graded := func(x tensor.Vec) tensor.Vec { return tensor.Vec{math.Pow(1.4, x[0]), math.Pow(1.2, x[1]), x[2]} }
	for name, placed := range map[string]sample{
		"hex8":       box(t, mesh.Hex8, 14, 14, 14),
		"hex20":      box(t, mesh.Hex20, 7, 7, 7),
		"tet10":      box(t, mesh.Tet10, 7, 7, 7),
		"graded":     box(t, mesh.Tet4, 18, 14, 8).mapped(graded),
		"slender":    box(t, mesh.Hex20, 60, 3, 3),
		"slab":       box(t, mesh.Tet10, 30, 20, 1),
		"one cell":   box(t, mesh.Hex20, 1, 1, 1),
		"components": union(box(t, mesh.Hex8, 150, 3, 3), box(t, mesh.Hex8, 10, 10, 10), box(t, mesh.Tet10, 2, 2, 2)),
	} {
		for _, s := range []sample{placed, placed.withoutPoints()} {
			entries, work := s.fill(s.dissect())
			guessedEntries, guessedWork := Estimate(s.start, s.adjacent, s.points)
			for _, ratio := range []float64{guessedEntries / entries, guessedWork / work} {
				if !(ratio >= 0.5 && ratio <= 2) {
					t.Errorf("%s: estimated %g and %g, counted %g and %g", name, guessedEntries, guessedWork, entries, work)
				}
			}
		}
	}
}

func BenchmarkOrdering(b *testing.B) {
	cube := box(b, mesh.Hex8, 32, 32, 32)
	for _, c := range []struct {
		name string
		sample
	}{{"hex8", cube}, {"hex8-no-points", cube.withoutPoints()}, {"tet10", box(b, mesh.Tet10, 16, 16, 16)}} {
		b.Run("Dissect/"+c.name, func(b *testing.B) {
			var order []int32
			for b.Loop() {
				order = c.dissect()
			}
			_, work := c.fill(order)
			b.ReportMetric(2*27*work/1e9, "Gflop") // at three unknowns a node
		})
		b.Run("Estimate/"+c.name, func(b *testing.B) {
			for b.Loop() {
				Estimate(c.start, c.adjacent, c.points)
			}
		})
	}
}
