package mesh_test

import (
	"slices"
	"testing"

	"example.com/fem/internal/testing/meshtest"
	"example.com/fem/mesh"
)

func TestAPartKeepsItsElementsAndTheirNumbers(t *testing.T) {
	eachCube(t, func(t *testing.T, m *mesh.Mesh) {
		elements, nodes := []int32{int32(m.NumElements() - 1), 0}, []int32{}
		for _, e := range elements {
			_, joined := m.Element(e)
			nodes = append(nodes, joined...)
		}
		nodes = slices.Compact(slices.Sorted(slices.Values(nodes)))
		slices.Reverse(nodes)
		part := m.Part(nodes, elements)
		equal(t, "nodes", len(part.Nodes()), len(nodes))
		equal(t, "elements", part.NumElements(), len(elements))
		for i, e := range elements {
			kind, joined := part.Element(int32(i))
			wantKind, want := m.Element(e)
			equal(t, "type", kind, wantKind)
			equal(t, "element number", part.ElementID(int32(i)), m.ElementID(e))
			for a, n := range joined {
				equal(t, "node", nodes[n], want[a])
				equal(t, "position", part.Nodes()[n], m.Nodes()[want[a]])
				equal(t, "node number", part.NodeID(n), m.NodeID(want[a]))
			}
		}
	})
}

func TestAPartHasItsOwnBoundaryAndNoSets(t *testing.T) {
	m := meshtest.Cube(mesh.Hex8, 2)
	var nodes []int32
	for n := range m.Nodes() {
		nodes = append(nodes, int32(n))
	}
	// These two cells are side by side.
	part, open := m.Part(nodes, []int32{0, 1}), 0
	for f := (mesh.Face{}); f.Side < 6; f.Side++ {
		if part.Neighbour(f) < 0 {
			open++
		}
	}
	equal(t, "open sides", open, 5)
	near(t, "volume", part.Volume(), 0.25, 1e-14)
	if sets := part.Sets(); !slices.Equal(sets, []string{"all"}) {
		t.Errorf("it has the sets %v", sets)
	}
}
