package mesh

import (
	"fmt"
	"slices"

	"example.com/fem/internal/discrete/element"
)

// edge is a pair of corner nodes, the lower first.
type edge [2]int32

func edgeOf(nodes []int32, parents []int) edge {
	a, b := nodes[parents[0]], nodes[parents[1]]
	return edge{min(a, b), max(a, b)}
}

func quadraticOf(t Type) Type {
	switch t {
	case Tet4:
		return Tet10
	case Hex8:
		return Hex20
	case Wedge6:
		return Wedge15
	default:
		return t
	}
}

// Quadratic returns a new mesh in which tet4, hex8 and wedge6 elements have
// become tet10, hex20 and wedge15. New nodes lie midway along the edges, unless
// a quadratic neighbour has one there already. Sets carry over, and a node set
// gains the new nodes that lie between two of its own. Pyramids are an error.
func (m *Mesh) Quadratic() (*Mesh, error) {
	if e := slices.Index(m.types, Pyramid5); e >= 0 {
		return nil, fmt.Errorf("order = 2 cannot be used with pyramids, such as %s: there is no quadratic pyramid; "+
			"mesh the part without them", m.describe(int32(e)))
	}
	raised, added := m.raiseCells()
	nodes := slices.Grow(slices.Clip(m.nodes), len(added))
	children := make([][]int32, len(m.nodes)) // the new nodes, by their lower parent
	for _, ends := range added {
		children[ends[0]] = append(children[ends[0]], int32(len(nodes)))
		nodes = append(nodes, m.mean(ends[:]))
	}
	q, number := renumber(nodes, &raised)
	q.nodeIDs = permute(extendIDs(m.nodeIDs, len(m.nodes), len(nodes)), number.nodes, len(q.nodes))
	q.elementIDs = permute(extendIDs(m.elementIDs, len(m.types), len(m.types)), number.elements, len(m.types))
	if m.formulations != nil { // a raised element loses its own
		before := permute(m.formulations, number.elements, len(m.types))
		q.formulate(func(e int32) Formulation { return before[e] })
	}

	withChildren := func(parents []int32) []int32 {
		grown := slices.Clone(parents)
		for _, n := range parents {
			for _, child := range children[n] {
				if _, held := slices.BinarySearch(parents, added[int(child)-len(m.nodes)][1]); held {
					grown = append(grown, child)
				}
			}
		}
		return relabel(grown, number.nodes)
	}
	q.sets = m.sets.transform(func(of members) members {
		faces := slices.Clone(of.faces)
		for k, f := range faces {
			faces[k].Element = number.elements[f.Element]
		}
		return members{relabel(slices.Clone(of.elements), number.elements), sortFaces(faces), withChildren(of.nodes), withChildren(of.loose)}
	})
	return q, nil
}

// raiseCells returns the quadratic connectivity, and the edge of each new node.
func (m *Mesh) raiseCells() (raised cells, added []edge) {
	middle := make(map[edge]int32, 3*len(m.nodes))
	entries := 0
	for e := range m.count() {
		entries += quadraticOf(m.types[e]).Shape().Nodes
		nodes := m.nodesOf(e)
		for a, parents := range m.shape(e).Parents {
			if len(parents) == 2 {
				middle[edgeOf(nodes, parents)] = nodes[a]
			}
		}
	}
	raised = newCells(len(m.types), entries)
	var buffer [element.MaxNodes]int32
	for e := range m.count() {
		t, nodes := quadraticOf(m.types[e]), append(buffer[:0], m.nodesOf(e)...)
		for _, parents := range t.Shape().Parents[len(nodes):] {
			ends := edgeOf(nodes, parents)
			n, ok := middle[ends]
			if !ok {
				n = int32(len(m.nodes) + len(added))
				middle[ends], added = n, append(added, ends)
			}
			nodes = append(nodes, n)
		}
		raised.add(t, nodes)
	}
	return raised, added
}

// extendIDs returns the first count IDs, followed by fresh ones up to total.
func extendIDs(ids []int, count, total int) []int {
	extended := make([]int, count, total)
	for i := range extended {
		extended[i] = idOf(ids, int32(i))
	}
	for next := slices.Max(extended) + 1; len(extended) < total; next++ {
		extended = append(extended, next)
	}
	return extended
}

// relabel replaces indices by their new numbers, and sorts them.
func relabel(indices, number []int32) []int32 {
	for k, old := range indices {
		indices[k] = number[old]
	}
	return sortUnique(indices)
}
