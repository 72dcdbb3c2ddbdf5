package partition_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"example.com/fem/internal/mpi/partition"
	"example.com/fem/internal/mpi/ranks"
	"example.com/fem/internal/mpi/ranks/rankstest"
	"example.com/fem/internal/testing/meshtest"
	"example.com/fem/mesh"
	"example.com/fem/tensor"
)

func box(t *testing.T, s mesh.BoxSettings) *mesh.Mesh {
	t.Helper()
	m, err := mesh.Box(s)
	if err != nil {
		t.Fatal(err)
	}
	return m
}

func split(t *testing.T, m *mesh.Mesh, size int) []*partition.Part {
	parts := make([]*partition.Part, size)
	rankstest.Run(t, size, func(w *ranks.World) { parts[w.Rank()] = partition.New(w, m) })
	return parts
}

// eachSplit divides mixed meshes and random boxes among ranks, of which the small meshes leave some idle.
func eachSplit(t *testing.T, check func(t *testing.T, m *mesh.Mesh, parts []*partition.Part)) {
	random := rand.New(rand.NewPCG(1, 2))
	meshes := []*mesh.Mesh{meshtest.Cube(mesh.Hex27, 1), meshtest.Mixed(3), meshtest.MixedQuadratic(2), meshtest.Layered(2)}
	for i := range 8 {
		s := mesh.BoxSettings{Element: []mesh.Type{mesh.Hex8, mesh.Hex20, mesh.Tet4, mesh.Tet10}[i%4]}
		for axis := range s.Lines {
			for x, lines := random.NormFloat64(), 2+random.IntN(4-i%4/2*2); lines > 0; x, lines = x+0.01+random.ExpFloat64(), lines-1 {
				s.Lines[axis] = append(s.Lines[axis], x)
			}
		}
		meshes = append(meshes, box(t, s))
	}
	for i, m := range meshes {
		for _, size := range []int{1, 2, 3, 4 + random.IntN(12), min(m.NumElements()+2, 32)} {
			t.Run(fmt.Sprintf("mesh %d on %d", i, size), func(t *testing.T) { check(t, m, split(t, m, size)) })
		}
	}
}

// owners returns the one rank that owns each of so many nodes or elements.
func owners(t *testing.T, parts []*partition.Part, count int, own func(*partition.Part, int32) (int32, bool)) []int {
	t.Helper()
	owner := make([]int, count)
	for i := range owner {
		var claims []int
		for rank, p := range parts {
			if _, owned := own(p, int32(i)); owned {
				claims = append(claims, rank)
			}
		}
		if len(claims) != 1 {
			t.Fatalf("number %d is owned by the ranks %v", i, claims)
		}
		owner[i] = claims[0]
	}
	return owner
}

func TestElementsAreSharedEvenly(t *testing.T) {
	eachSplit(t, func(t *testing.T, m *mesh.Mesh, parts []*partition.Part) {
		counts := make([]int, len(parts))
		for _, rank := range owners(t, parts, m.NumElements(), (*partition.Part).OwnElement) {
			counts[rank]++
		}
		if slices.Max(counts)-slices.Min(counts) > 1 {
			t.Errorf("the ranks own %v elements", counts)
		}
	})
}

func TestANodeBelongsToTheFirstRankThere(t *testing.T) {
	eachSplit(t, func(t *testing.T, m *mesh.Mesh, parts []*partition.Part) {
		rankOf := owners(t, parts, m.NumElements(), (*partition.Part).OwnElement)
		for n, rank := range owners(t, parts, len(m.Nodes()), (*partition.Part).OwnNode) {
			first := len(parts)
			for _, e := range m.ElementsAt(int32(n)) {
				first = min(first, rankOf[e])
			}
			if rank != first {
				t.Fatalf("node %d belongs to rank %d, not %d", n, rank, first)
			}
		}
	})
}

func TestTheHaloIsTheElementsThatTouchARanksOwn(t *testing.T) {
	eachSplit(t, func(t *testing.T, m *mesh.Mesh, parts []*partition.Part) {
		for rank, p := range parts {
			var got, want []int32
			for e := range int32(p.Mesh.NumElements()) {
				got = append(got, p.WholeElement(e))
				if p.Owns(e) {
					_, nodes := m.Element(p.WholeElement(e))
					for _, n := range nodes {
						want = append(want, m.ElementsAt(n)...)
					}
				}
			}
			slices.Sort(want)
			want = slices.Compact(want)
			if want == nil && len(got) != 1 || want != nil && !slices.Equal(got, want) {
				t.Fatalf("rank %d holds the elements %v, want %v", rank, got, want)
			}
		}
	})
}

func TestAPartIsNumberedBothWays(t *testing.T) {
	eachSplit(t, func(t *testing.T, m *mesh.Mesh, parts []*partition.Part) {
		faces, err := m.Faces("zmax")
		if err != nil {
			t.Fatal(err)
		}
		for rank, p := range parts {
			var want []mesh.Face
			for e := range int32(p.Mesh.NumElements()) {
				_, nodes := p.Mesh.Element(e)
				_, whole := m.Element(p.WholeElement(e))
				same := slices.EqualFunc(nodes, whole, func(n, w int32) bool { return p.WholeNode(n) == w && p.Node(w) == n })
				if !same || p.Element(p.WholeElement(e)) != e {
					t.Fatalf("element %d of rank %d is not element %d", e, rank, p.WholeElement(e))
				}
				for _, f := range faces {
					if f.Element == p.WholeElement(e) {
						want = append(want, mesh.Face{Element: e, Side: f.Side})
					}
				}
			}
			if got := p.Faces(faces); !slices.Equal(got, want) {
				t.Fatalf("rank %d has the faces %v, want %v", rank, got, want)
			}
		}
	})
}

func TestRowsCountTheNodesRankAfterRank(t *testing.T) {
	eachSplit(t, func(t *testing.T, m *mesh.Mesh, parts []*partition.Part) {
		var nodeOfRow []int32
		for _, p := range parts {
			for n := range int32(p.Owned) {
				nodeOfRow = append(nodeOfRow, p.WholeNode(n))
			}
		}
		for rank, p := range parts {
			if len(p.Rows) != len(p.Mesh.Nodes()) || len(nodeOfRow) != len(m.Nodes()) {
				t.Fatalf("rank %d has %d rows of %d", rank, len(p.Rows), len(nodeOfRow))
			}
			for n, row := range p.Rows {
				if whole := p.WholeNode(int32(n)); nodeOfRow[row] != whole {
					t.Fatalf("rank %d gives node %d the row of node %d", rank, whole, nodeOfRow[row])
				}
			}
		}
	})
}

// The block is longest in x, but a cut across z meets the fewest elements.
func TestTheCutIsAcrossTheMostElements(t *testing.T) {
	m := box(t, mesh.BoxSettings{Size: tensor.Vec{100, 10, 1}, Cells: [3]int{2, 3, 12}})
	for rank, p := range split(t, m, 3) {
		if want := 2 * 3 * []int{4 + 1, 1 + 4 + 1, 1 + 4}[rank]; p.Mesh.NumElements() != want {
			t.Errorf("rank %d holds %d elements, want %d", rank, p.Mesh.NumElements(), want)
		}
	}
}

func TestSpreadArraysAreInTheWholeMeshsOrder(t *testing.T) {
	m := meshtest.Mixed(2)
	// Each element has none, one or two copies of its index.
	numbers := func(whole int32) int { return int(whole % 3) }
	arrays := func(p *partition.Part) (nodal, elemental []float64) {
		for _, x := range p.Mesh.Nodes() {
			nodal = append(nodal, x[:]...)
		}
		for e := range int32(p.Mesh.NumElements()) {
			elemental = append(elemental, slices.Repeat([]float64{float64(p.WholeElement(e))}, numbers(p.WholeElement(e)))...)
		}
		return nodal, elemental
	}
	wantNodal, wantElemental := arrays(partition.New(nil, m))
	for _, size := range []int{1, 3, m.NumElements() + 1} {
		rankstest.Run(t, size, func(w *ranks.World) {
			p := partition.New(w, m)
			nodal, elemental := arrays(p)
			var gotNodal, gotElemental []float64
			p.Nodal().Walk(nodal, func(part []float64) { gotNodal = append(gotNodal, part...) })
			p.Elemental(numbers).Walk(elemental, func(part []float64) { gotElemental = append(gotElemental, part...) })
			if !slices.Equal(gotNodal, wantNodal) || !slices.Equal(gotElemental, wantElemental) {
				t.Errorf("rank %d of %d has %v and %v", w.Rank(), size, gotNodal, gotElemental)
			}
		})
	}
}

func TestWithNoWorldThePartIsTheMesh(t *testing.T) {
	m := meshtest.Cube(mesh.Hex8, 2)
	p := partition.New(nil, m)
	n, ownsNode := p.OwnNode(26)
	e, ownsElement := p.OwnElement(7)
	if !p.IsWhole() || p.Mesh != m || n != 26 || !ownsNode || e != 7 || !ownsElement || p.Nodal() != nil || p.Elemental(nil) != nil {
		t.Errorf("%+v", p)
	}
}
