package ordering

import (
	"slices"
	"testing"

	"example.com/fem/mesh"
	"example.com/fem/tensor"
)

// sample is an input of Dissect.
type sample struct {
	start, adjacent []int32
	points          []tensor.Vec
}

func fromRows(rows [][]int32, points []tensor.Vec) sample {
	s := sample{start: []int32{0}, points: points}
	for _, row := range rows {
		slices.Sort(row)
		s.adjacent = append(s.adjacent, slices.Compact(row)...)
		s.start = append(s.start, int32(len(s.adjacent)))
	}
	return s
}

func nodeGraph(m *mesh.Mesh) sample {
	rows := make([][]int32, len(m.Nodes()))
	for e := range int32(m.NumElements()) {
		_, nodes := m.Element(e)
		for _, v := range nodes {
			rows[v] = append(rows[v], nodes...)
		}
	}
	return fromRows(rows, m.Nodes())
}

// box is the node graph of a block of unit cells.
func box(t testing.TB, element mesh.Type, nx, ny, nz int) sample {
	t.Helper()
	size := tensor.Vec{float64(nx), float64(ny), float64(nz)}
	m, err := mesh.Box(mesh.BoxSettings{Size: size, Cells: [3]int{nx, ny, nz}, Element: element})
	if err != nil {
		t.Fatal(err)
	}
	return nodeGraph(m)
}

func (s sample) size() int { return len(s.start) - 1 }

func (s sample) dissect() []int32 { return Dissect(s.start, s.adjacent, s.points) }

func (s sample) withoutPoints() sample { return sample{s.start, s.adjacent, nil} }

func (s sample) mapped(f func(tensor.Vec) tensor.Vec) sample {
	s.points = slices.Clone(s.points)
	for i, x := range s.points {
		s.points[i] = f(x)
	}
	return s
}

// union puts graphs side by side, unconnected, with their points overlapping.
func union(parts ...sample) sample {
	s := sample{start: []int32{0}}
	for _, p := range parts {
		vertices, edges := int32(s.size()), int32(len(s.adjacent))
		for _, end := range p.start[1:] {
			s.start = append(s.start, edges+end)
		}
		for _, u := range p.adjacent {
			s.adjacent = append(s.adjacent, vertices+u)
		}
		s.points = append(s.points, p.points...)
	}
	return s
}

// fill counts the entries of L and the multiply-adds of Cholesky, by walking
// each row's subtree of the elimination tree.
func (s sample) fill(order []int32) (entries, work float64) {
	n := s.size()
	turn, parent, mark, count := make([]int32, n), filled(n, -1), filled(n, -1), filled(n, 1)
	for k, v := range order {
		turn[v] = int32(k)
	}
	for k, v := range order {
		row := int32(k)
		for _, u := range s.adjacent[s.start[v]:s.start[v+1]] {
			for j := turn[u]; j < row && mark[j] != row; j = parent[j] {
				mark[j] = row
				count[j]++
				if parent[j] < 0 {
					parent[j] = row
				}
			}
		}
	}
	for _, c := range count {
		entries += float64(c)
		work += float64(c) * float64(c) / 2
	}
	return entries, work
}
