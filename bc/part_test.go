package bc_test

import (
	"maps"
	"math"
	"slices"
	"testing"

	"example.com/fem/bc"
	"example.com/fem/internal/mpi/partition"
	"example.com/fem/internal/mpi/ranks"
	"example.com/fem/internal/mpi/ranks/rankstest"
	"example.com/fem/internal/testing/meshtest"
	"example.com/fem/mesh"
	"example.com/fem/tensor"
)

func uneven(m *mesh.Mesh) []float64 {
	v := make([]float64, 3*len(m.Nodes()))
	for i := range v {
		v[i] = math.Sin(float64(i))
	}
	return v
}

// eachPart runs a check on each rank of a few worlds, of which one has idle ranks.
func eachPart(t *testing.T, m *mesh.Mesh, check func(p *partition.Part)) {
	for _, size := range []int{1, 3, m.NumElements() + 1} {
		rankstest.Run(t, size, func(w *ranks.World) { check(partition.New(w, m)) })
	}
}

func TestAPartsScheduleIsItsShareOfTheWhole(t *testing.T) {
	m := meshtest.MixedQuadratic(2)
	bend(t, m, quarterTube)
	varying := bc.Function(func(x tensor.Vec, t float64) (float64, error) { return t * (x[0] + 2*x[1]), nil })
	first := schedule(t, m, fix("xmax", "xy"), fix("ymax", "x"), pressure("zmax", varying))
	whole := begin(t, m, after(t, m, first,
		atOnce(bc.Condition{Kind: bc.Release, Set: "xmax"}), bc.Condition{Kind: bc.Release, Set: "ymax"},
		roller("xmin"), alongZ(bc.Displacement, "zmin", varying),
		alongZ(bc.Force, "all", bc.Number(3)), alongZ(bc.Traction, "ymin", varying)))
	v := uneven(m)
	for name, fill := range map[string]func(s *bc.Schedule, dst, v []float64){
		"loads":      func(s *bc.Schedule, dst, _ []float64) { check(t, s.AddLoads(dst, 0.5)) },
		"last loads": func(s *bc.Schedule, dst, _ []float64) { check(t, s.AddLastLoads(dst)) },
		"motion":     func(s *bc.Schedule, dst, _ []float64) { check(t, s.Motion(dst, 0.5)) },
		"let go":     func(s *bc.Schedule, dst, v []float64) { s.LetGo(dst, v) },
		"projected":  func(s *bc.Schedule, dst, v []float64) { copy(dst, v); s.Project(dst) },
		"held": func(s *bc.Schedule, dst, _ []float64) {
			for n, free := range s.Held() {
				copy(dst[3*n:], free[0][:])
			}
		},
	} {
		want := make([]float64, len(v))
		fill(whole, want, v)
		if slices.Min(want) == slices.Max(want) {
			t.Fatalf("%s: the whole is zero", name)
		}
		eachPart(t, m, func(p *partition.Part) {
			got := make([]float64, 3*len(p.Mesh.Nodes()))
			fill(whole.Within(p), got, meshtest.Within(p, v))
			if !slices.Equal(got, meshtest.Within(p, want)) {
				t.Errorf("%s: rank %d of %d differs from the whole", name, p.World.Rank(), p.World.Size())
			}
		})
	}
}

func TestAPlatenCountsEachNodeOnceOverTheRanks(t *testing.T) {
	m := meshtest.Cube(mesh.Hex8, 2)
	whole, v := schedule(t, m, rigid("zmax", "z")), uneven(m)
	// The platen's nine nodes each move by a third.
	want, moved := 0.0, make([]float64, len(v))
	for _, n := range nodesOf(t, m, "zmax") {
		want, moved[3*n+2] = want+v[3*n+2]/3, 1
	}
	eachPart(t, m, func(p *partition.Part) {
		platen, got := whole.Within(p).Platens()[0], make([]float64, 3*len(p.Mesh.Nodes()))
		if product := p.Dot(platen.Nodes, platen.Motion, meshtest.Within(p, v)); math.Abs(product-want) > 1e-14 {
			t.Errorf("rank %d has the product %v, want %v", p.World.Rank(), product, want)
		}
		platen.AddTo(got, 3)
		if !slices.EqualFunc(got, meshtest.Within(p, moved), func(a, b float64) bool { return math.Abs(a-b) < 1e-14 }) {
			t.Errorf("rank %d moves by %v", p.World.Rank(), got)
		}
	})
}

func TestEveryRankAsksAFunctionAtAllItsPoints(t *testing.T) {
	m := meshtest.Cube(mesh.Hex8, 2)
	asked := func(p *partition.Part) map[tensor.Vec]int {
		calls := map[tensor.Vec]int{}
		counted := bc.Function(func(x tensor.Vec, _ float64) (float64, error) { calls[x]++; return 1, nil })
		s := schedule(t, m, pressure("xmax", counted), alongZ(bc.Displacement, "zmin", counted)).Within(p)
		loads(t, p.Mesh, s, 1)
		motion(t, p.Mesh, s, 1)
		return calls
	}
	want := asked(partition.New(nil, m))
	eachPart(t, m, func(p *partition.Part) {
		if got := asked(p); len(got) == 0 || !maps.Equal(got, want) {
			t.Errorf("rank %d asks at %d points, not %d", p.World.Rank(), len(got), len(want))
		}
	})
}
