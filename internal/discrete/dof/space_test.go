package dof_test

import (
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"example.com/fem/internal/discrete/dof"
	"example.com/fem/internal/mpi/partition"
	"example.com/fem/internal/mpi/ranks"
	"example.com/fem/internal/mpi/ranks/rankstest"
	"example.com/fem/internal/testing/meshtest"
	"example.com/fem/mesh"
)

// entries is the length of a nodal vector of the whole test mesh.
const entries = 3 * 5 * 5 * 5

func on(t *testing.T, size int, m *mesh.Mesh, task func(*partition.Part, *dof.Space)) {
	t.Helper()
	run := func(w *ranks.World) {
		part := partition.New(w, m)
		task(part, dof.NewSpace(part))
	}
	if size == 1 {
		run(nil)
		return
	}
	rankstest.Run(t, size, run)
}

func onAnyRanks(t *testing.T, task func(*partition.Part, *dof.Space)) {
	t.Helper()
	for size := 1; size <= 3; size++ {
		on(t, size, meshtest.Cube(mesh.Hex8, 4), task)
	}
}

// counting returns 1, 2, .. n. Sums of their products are exact.
func counting(n int) []float64 {
	v := make([]float64, n)
	for i := range v {
		v[i] = float64(i + 1)
	}
	return v
}

func sumOfSquares(n float64) float64 { return n * (n + 1) * (2*n + 1) / 6 }

// force returns a part's share of a whole vector, with nonsense in the halo.
func force(p *partition.Part, whole []float64) []float64 {
	v := slices.Clone(meshtest.Within(p, whole))
	for i := 3 * p.Owned; i < len(v); i++ {
		v[i] = 1e30
	}
	return v
}

func TestSumsAndMaximaCountEachNodeOnce(t *testing.T) {
	onAnyRanks(t, func(p *partition.Part, s *dof.Space) {
		v, twos := force(p, counting(entries)), slices.Repeat([]float64{-2}, s.Size())
		got := []float64{s.Dot(v, twos), s.Norm(v), s.Largest(v), s.Largest(twos), s.Largest(nil), s.Norm(s.NewVector()),
			s.MaxOverNodes(func(n int32) float64 { return v[3*n] }), s.MaxOverNodes(func(int32) float64 { return -1 })}
		want := []float64{-entries * (entries + 1), math.Sqrt(sumOfSquares(entries)), entries, 2, 0, 0, entries - 2, 0}
		if !slices.Equal(got, want) {
			t.Errorf("%v, want %v", got, want)
		}
	})
}

func TestGlobalIsThePlaceInTheWholeVector(t *testing.T) {
	onAnyRanks(t, func(p *partition.Part, s *dof.Space) {
		for i, x := range meshtest.Within(p, counting(entries)) {
			if got := s.Global(dof.Local(i)); float64(got+1) != x {
				t.Errorf("entry %d is at %d, want %g", i, got, x-1)
			}
		}
	})
}

func TestGatherGivesEveryRankTheOwnersValues(t *testing.T) {
	m := meshtest.Cube(mesh.Hex8, 4)
	rapid.Check(t, func(r *rapid.T) {
		whole := make([]float64, entries) // zero on some ranks
		for _, i := range rapid.SliceOfN(rapid.IntRange(0, entries-1), 1, 5).Draw(r, "entries") {
			whole[i] = -float64(i + 1)
		}
		on(t, rapid.IntRange(1, 4).Draw(r, "ranks"), m, func(p *partition.Part, s *dof.Space) {
			for _, v := range [][]float64{force(p, whole), meshtest.Within(p, whole)} {
				if got := s.Gather(v); !slices.Equal(got, whole) {
					r.Errorf("%v, want %v", got, whole)
				}
			}
			if got := s.Gather(s.NewVector()); !p.IsWhole() && got != nil {
				r.Errorf("zero was gathered as %v", got)
			}
		})
	})
}

func TestMaxOverNodesVisitsTheEndsOfEachTask(t *testing.T) {
	const nodes = 17 * 17 * 17
	on(t, 1, meshtest.Cube(mesh.Hex8, 16), func(_ *partition.Part, s *dof.Space) {
		for _, at := range []int{0, 4095, 4096, nodes - 1} {
			values := make([]float64, nodes)
			values[at] = 1
			if s.MaxOverNodes(func(n int32) float64 { return values[n] }) != 1 {
				t.Errorf("node %d is left out", at)
			}
		}
	})
}
