package mesh

import (
	"slices"

	"example.com/fem/tensor"
)

// Part returns the mesh of some nodes and elements, numbered in the order given.
// The nodes must include those of the elements. All keep their numbers from the
// file, and the only set is "all".
//
// Deprecated: This is the solver's plumbing, and it keeps working.
// Package [example.com/fem] takes the whole mesh; a stage there removes and adds regions.
func (m *Mesh) Part(nodes, elements []int32) *Mesh {
	number := slices.Repeat([]int32{unused}, len(m.nodes))
	positions, nodeIDs := make([]tensor.Vec, len(nodes)), make([]int, len(nodes))
	for i, n := range nodes {
		number[n], positions[i], nodeIDs[i] = int32(i), m.nodes[n], m.NodeID(n)
	}
	entries, elementIDs := 0, make([]int, len(elements))
	for i, e := range elements {
		entries, elementIDs[i] = entries+len(m.nodesOf(e)), m.ElementID(e)
	}
	c := newCells(len(elements), entries)
	for _, e := range elements {
		c.add(m.types[e], m.nodesOf(e))
	}
	for k, n := range c.joined {
		c.joined[k] = number[n]
	}
	part := newMesh(positions, c)
	part.nodeIDs, part.elementIDs, part.valid = nodeIDs, elementIDs, m.valid
	part.formulate(func(e int32) Formulation { return m.Formulation(elements[e]) })
	return part
}
