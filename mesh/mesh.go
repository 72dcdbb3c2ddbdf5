// Package mesh holds three-dimensional meshes of solid elements with their
// named sets. A mesh comes from [Box], or from a [Builder] that a file reader
// fills.
//
// Nodes and elements are numbered from 0. Node order within an element is
// VTK's, except that a wedge has its triangle 0, 1, 2 anticlockwise seen from
// triangle 3, 4, 5. Slices that a Mesh returns are read-only views.
package mesh

import (
	"fmt"
	"math"

	"example.com/fem/internal/base/humanize"
	"example.com/fem/internal/base/memory"
	"example.com/fem/internal/base/parallel"
	"example.com/fem/internal/discrete/element"
	"example.com/fem/tensor"
)

// Type is a kind of solid element; its String method gives the name used in
// decks. The zero value is Hex8.
type Type = element.Type

// The element types, named by their shape and number of nodes.
const (
	Hex8     = element.Hex8
	Hex20    = element.Hex20
	Hex27    = element.Hex27
	Tet4     = element.Tet4
	Tet10    = element.Tet10
	Wedge6   = element.Wedge6
	Wedge15  = element.Wedge15
	Pyramid5 = element.Pyramid5
)

// grain is the least number of elements worth giving to a thread.
const grain = 512

// Mesh is a set of nodes, solid elements and named sets. Map and Validate need
// the Mesh to themselves; all other methods are safe from many goroutines.
type Mesh struct {
	// Snapshots share every array, so a change replaces an array and never
	// writes into it.
	nodes []tensor.Vec
	cells
	nodeIDs, elementIDs []int         // nil when they count from 1
	formulations        []Formulation // nil when all are the default

	sets       *setTable
	adjacency  *adjacency
	tree       *boxTree
	valid      bool
	overcurved []int32 // in order, as Validate found them
}

// cells is the connectivity of a list of elements.
type cells struct {
	types  []Type
	start  []int32 // element e has joined[start[e]:start[e+1]]
	joined []int32
}

func newCells(elements, entries int) cells {
	return cells{make([]Type, 0, elements), make([]int32, 1, elements+1), memory.Make[int32](entries)[:0]}
}

func (c *cells) add(t Type, nodes []int32) {
	c.types = append(c.types, t)
	c.joined = append(c.joined, nodes...)
	c.start = append(c.start, int32(len(c.joined)))
}

func (c *cells) count() int32 { return int32(len(c.types)) }

func (c *cells) nodesOf(e int32) []int32 { return c.joined[c.start[e]:c.start[e+1]:c.start[e+1]] }

func (c *cells) shape(e int32) *element.Shape { return c.types[e].Shape() }

// newMesh returns a mesh whose only set is the region of all elements.
func newMesh(nodes []tensor.Vec, c cells) *Mesh {
	every := make([]int32, c.count())
	for e := range every {
		every[e] = int32(e)
	}
	sets := &setTable{byName: map[string]*set{all: {members: members{elements: every}}}}
	return &Mesh{nodes: nodes, cells: c, sets: sets, adjacency: new(adjacency), tree: new(boxTree)}
}

// Nodes returns the position of every node.
func (m *Mesh) Nodes() []tensor.Vec { return m.nodes }

// NumElements returns the number of elements.
func (m *Mesh) NumElements() int { return len(m.types) }

// Element returns an element's type and nodes.
func (m *Mesh) Element(e int32) (Type, []int32) { return m.types[e], m.nodesOf(e) }

// NodeID returns the number by which the mesh's file knows a node.
func (m *Mesh) NodeID(n int32) int { return idOf(m.nodeIDs, n) }

// ElementID returns the number by which the mesh's file knows an element.
func (m *Mesh) ElementID(e int32) int { return idOf(m.elementIDs, e) }

func idOf(ids []int, index int32) int {
	if ids == nil {
		return int(index) + 1
	}
	return ids[index]
}

// Snapshot returns, without copying the arrays, a mesh that a later Map of m
// does not move. The two share their sets, even those defined later, until
// Validate turns elements of either.
//
// Deprecated: This is the solver's plumbing, and it keeps working.
// A model of package [example.com/fem] takes its own snapshot of its mesh.
func (m *Mesh) Snapshot() *Mesh {
	snapshot := *m
	return &snapshot
}

// Map moves every node to f of its position. After an error, none has moved.
func (m *Mesh) Map(f func(tensor.Vec) (tensor.Vec, error)) error {
	moved := memory.Make[tensor.Vec](len(m.nodes))
	for n, x := range m.nodes {
		y, err := f(x)
		if err != nil {
			return err
		}
		if !finite(y) {
			return fmt.Errorf("the map takes the node at %s to %s, which is not a finite position", humanize.Point(x), humanize.Point(y))
		}
		moved[n] = y
	}
	m.nodes, m.tree, m.valid, m.overcurved = moved, new(boxTree), false, nil
	return nil
}

// Bounds returns the least and greatest coordinates of the nodes.
func (m *Mesh) Bounds() (lo, hi tensor.Vec) {
	b := boundsOf(m.nodes)
	return b.lo, b.hi
}

// Volume returns the sum of the elements' volumes, each taken as positive.
func (m *Mesh) Volume() float64 {
	return parallel.Sum(len(m.types), grain, func(lo, hi int) (sum float64) {
		var buffer positions
		for e := int32(lo); e < int32(hi); e++ {
			volume, _ := moments(&m.shape(e).Full, m.local(e, &buffer))
			sum += math.Abs(volume)
		}
		return sum
	})
}

type positions [element.MaxNodes]tensor.Vec

// local returns the positions of an element's nodes relative to its first,
// which keeps the digits of a small element far from the origin.
func (m *Mesh) local(e int32, buffer *positions) []tensor.Vec {
	nodes := m.nodesOf(e)
	origin := &m.nodes[nodes[0]]
	for a, n := range nodes {
		p, x := &m.nodes[n], &buffer[a]
		x[0], x[1], x[2] = p[0]-origin[0], p[1]-origin[1], p[2]-origin[2]
	}
	return buffer[:len(nodes)]
}

// moments returns the signed volume of an element and its first moment.
func moments(rule *element.Table, x []tensor.Vec) (volume float64, first tensor.Vec) {
	for q, weight := range rule.Weight {
		jacobian := element.Jacobian(x, rule.DN[3*q*len(x):])
		dv := weight * jacobian.Det()
		volume += dv
		first = first.Add(interpolate(x, rule.N[q*len(x):]).Scale(dv))
	}
	return volume, first
}

func interpolate(x []tensor.Vec, n []float64) tensor.Vec {
	var sx, sy, sz float64
	for a, weight := range n[:len(x)] {
		sx += weight * x[a][0]
		sy += weight * x[a][1]
		sz += weight * x[a][2]
	}
	return tensor.Vec{sx, sy, sz}
}

// centroid returns an element's centre of volume, or the mean of its nodes if
// it is so tangled that the centre is not among them.
func (m *Mesh) centroid(e int32) tensor.Vec {
	var buffer positions
	x := m.local(e, &buffer)
	volume, first := moments(&m.shape(e).Full, x)
	centre := first.Scale(1 / volume)
	if b := boundsOf(x); !b.holds(centre, 0) {
		return m.mean(m.nodesOf(e))
	}
	return centre.Add(m.nodes[m.nodesOf(e)[0]])
}

func (m *Mesh) mean(nodes []int32) (sum tensor.Vec) {
	for _, n := range nodes {
		sum = sum.Add(m.nodes[n])
	}
	return sum.Scale(1 / float64(len(nodes)))
}

// describe names an element in a message.
func (m *Mesh) describe(e int32) string {
	return fmt.Sprintf("element %d (%v, near %s)", m.ElementID(e), m.types[e], humanize.Point(m.mean(m.nodesOf(e))))
}

func finite(x tensor.Vec) bool {
	return math.Abs(x[0]) <= math.MaxFloat64 && math.Abs(x[1]) <= math.MaxFloat64 && math.Abs(x[2]) <= math.MaxFloat64
}
