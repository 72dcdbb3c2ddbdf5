package mesh

import (
	"cmp"
	"slices"
	"sync"

	"example.com/fem/internal/base/memory"
	"example.com/fem/internal/discrete/element"
)

// Face is one side of an element. Sides count from 0 in Abaqus's order.
type Face struct {
	Element int32
	Side    uint8
}

func sortFaces(faces []Face) []Face {
	slices.SortFunc(faces, func(a, b Face) int {
		return cmp.Or(cmp.Compare(a.Element, b.Element), cmp.Compare(a.Side, b.Side))
	})
	return slices.Compact(faces)
}

// adjacency lists the elements at each node.
type adjacency struct {
	once            sync.Once
	start, elements []int32
}

func (a *adjacency) build(nodes int, c *cells) {
	// Counting two places ahead leaves start[n+1] as the cursor of node n.
	start := make([]int32, nodes+2)
	for _, n := range c.joined {
		start[n+2]++
	}
	for n := 2; n < len(start); n++ {
		start[n] += start[n-1]
	}
	a.elements = memory.Make[int32](len(c.joined))
	for e := range c.count() {
		for _, n := range c.nodesOf(e) {
			a.elements[start[n+1]] = e
			start[n+1]++
		}
	}
	a.start = start[:nodes+1]
}

func (a *adjacency) at(n int32) []int32 { return a.elements[a.start[n]:a.start[n+1]:a.start[n+1]] }

// ElementsAt returns the elements that hold a node, in rising order.
func (m *Mesh) ElementsAt(node int32) []int32 {
	m.adjacency.once.Do(func() { m.adjacency.build(len(m.nodes), &m.cells) })
	return m.adjacency.at(node)
}

// Neighbour returns the element on the other side of a face, or -1.
func (m *Mesh) Neighbour(f Face) int32 { return m.across(f).Element }

// across returns the same face as the neighbour has it; its Element is -1 on
// the boundary.
func (m *Mesh) across(f Face) Face {
	var buffer [4]int32
	corners := m.corners(f, &buffer)
	for _, e := range m.candidates(corners) {
		if e == f.Element {
			continue
		}
		if other, ok := m.faceWith(e, corners); ok {
			return other
		}
	}
	return Face{Element: -1}
}

func (m *Mesh) side(f Face) *element.Side { return &m.shape(f.Element).Sides[f.Side] }

// corners returns a face's corner nodes, anticlockwise seen from outside.
func (m *Mesh) corners(f Face, buffer *[4]int32) []int32 {
	side, nodes := m.side(f), m.nodesOf(f.Element)
	for k, a := range side.Nodes[:side.Facet.Corners] {
		buffer[k] = nodes[a]
	}
	return buffer[:side.Facet.Corners]
}

// candidates returns a short list that includes every element holding all the nodes.
func (m *Mesh) candidates(nodes []int32) []int32 {
	fewest := m.ElementsAt(nodes[0])
	for _, n := range nodes[1:] {
		if at := m.adjacency.at(n); len(at) < len(fewest) {
			fewest = at
		}
	}
	return fewest
}

// faceWith finds the face of an element that has just these corners, in any order.
func (m *Mesh) faceWith(e int32, corners []int32) (Face, bool) {
	shape := m.shape(e)
	nodes := m.nodesOf(e)[:shape.Corners]
	var wanted uint
	for _, n := range corners {
		a := slices.Index(nodes, n)
		if a < 0 {
			return Face{}, false
		}
		wanted |= 1 << a
	}
	for s, side := range shape.Sides {
		var held uint
		for _, a := range side.Nodes[:side.Facet.Corners] {
			held |= 1 << a
		}
		if held == wanted {
			return Face{e, uint8(s)}, true
		}
	}
	return Face{}, false
}

// covered returns the faces whose nodes are all among the given ones.
func (m *Mesh) covered(nodes []int32) (faces []Face) {
	marked := make([]bool, len(m.nodes))
	for _, n := range nodes {
		marked[n] = true
	}
	for e := range m.count() {
		var held uint32
		for a, n := range m.nodesOf(e) {
			if marked[n] {
				held |= 1 << a
			}
		}
		if held == 0 {
			continue
		}
		for s, side := range m.shape(e).Sides {
			if !slices.ContainsFunc(side.Nodes, func(a int) bool { return held&(1<<a) == 0 }) {
				faces = append(faces, Face{e, uint8(s)})
			}
		}
	}
	return faces
}

func indicesOf(marked []bool) (indices []int32) {
	for i, in := range marked {
		if in {
			indices = append(indices, int32(i))
		}
	}
	return indices
}

func sortUnique(indices []int32) []int32 {
	slices.Sort(indices)
	return slices.Compact(indices)
}
