// Package partition gives each rank its part of a mesh.
//
// A rank owns some elements, and each node belongs to the first rank with an
// element there. A part also holds a halo: the elements that share a node with
// its own. Element loops over the part are then complete at every node of its own
// elements, so that neither forces nor matrix entries travel between ranks.
package partition

import (
	"slices"

	"example.com/fem/internal/mpi/ranks"
	"example.com/fem/mesh"
	"example.com/fem/tensor"
)

// None is the index in a part of what it does not hold.
const None = -1

// Part is one rank's share of a mesh. Its nodes are those that it owns, and then
// the halo's; these two lists, and its elements, are in the whole mesh's order.
type Part struct {
	World       *ranks.World
	Whole, Mesh *mesh.Mesh // with no World, they differ only in formulations

	Owned int     // nodes
	Rows  []int32 // by node: its place when all are listed by their owner

	nodes, elements   []int32 // their indices in the whole
	nodeAt, elementAt []int32 // the reverse
	own               []bool  // by element

	// These are made when first needed.
	nodal, scalar *ranks.Spread
	halo          *ranks.Halo
}

// New returns this rank's part. It is not collective.
func New(w *ranks.World, whole *mesh.Mesh) *Part {
	if w == nil {
		return &Part{Whole: whole, Mesh: whole, Owned: len(whole.Nodes())}
	}
	p, rank := &Part{World: w, Whole: whole}, int32(w.Rank())
	rankOf := divide(whole, w.Size())
	// A node is inner if one of this rank's own elements uses it.
	owner, inner := slices.Repeat([]int32{int32(w.Size() - 1)}, len(whole.Nodes())), make([]bool, len(whole.Nodes()))
	for e, r := range rankOf {
		_, nodes := whole.Element(int32(e))
		for _, n := range nodes {
			owner[n], inner[n] = min(owner[n], r), inner[n] || r == rank
		}
	}
	held, idle := make([]bool, len(owner)), !slices.Contains(rankOf, rank)
	for e, r := range rankOf {
		// A rank with no element holds one in its halo, as no mesh is empty.
		if _, nodes := whole.Element(int32(e)); idle && e == 0 || slices.ContainsFunc(nodes, func(n int32) bool { return inner[n] }) {
			p.elements, p.own = append(p.elements, int32(e)), append(p.own, r == rank)
			for _, n := range nodes {
				held[n] = true
			}
		}
	}
	p.listNodes(owner, held)
	p.nodeAt, p.elementAt = reverse(p.nodes, len(owner)), reverse(p.elements, len(rankOf))
	p.Mesh = whole.Part(p.nodes, p.elements)
	return p
}

// Formulate gives the part a new Mesh, with the formulations of a twin of the whole.
func (p *Part) Formulate(whole *mesh.Mesh) {
	p.Mesh = p.Mesh.WithFormulations(func(e int32) mesh.Formulation { return whole.Formulation(p.WholeElement(e)) })
}

// listNodes sets nodes, Owned and Rows.
func (p *Part) listNodes(owner []int32, held []bool) {
	next := make([]int32, p.World.Size()+1) // each rank's next row
	for _, r := range owner {
		next[r+1]++
	}
	for r := range p.World.Size() {
		next[r+1] += next[r]
	}
	var halo, haloRows []int32
	for n, r := range owner {
		if int(r) == p.World.Rank() {
			p.nodes, p.Rows = append(p.nodes, int32(n)), append(p.Rows, next[r])
		} else if held[n] {
			halo, haloRows = append(halo, int32(n)), append(haloRows, next[r])
		}
		next[r]++
	}
	p.Owned, p.nodes, p.Rows = len(p.nodes), append(p.nodes, halo...), append(p.Rows, haloRows...)
}

func reverse(list []int32, length int) []int32 {
	at := slices.Repeat([]int32{None}, length)
	for i, whole := range list {
		at[whole] = int32(i)
	}
	return at
}

// IsWhole reports whether the part is the mesh itself, as it is with no World. A nil Part is.
func (p *Part) IsWhole() bool { return p == nil || p.World == nil }

// Node returns the part's index of a node of the whole mesh, or None.
func (p *Part) Node(whole int32) int32 {
	if p.IsWhole() {
		return whole
	}
	return p.nodeAt[whole]
}

// OwnNode is Node, for a node that this rank owns.
func (p *Part) OwnNode(whole int32) (n int32, owned bool) {
	n = p.Node(whole)
	return n, n != None && int(n) < p.Owned
}

// WholeNode is the reverse of Node.
func (p *Part) WholeNode(n int32) int32 {
	if p.IsWhole() {
		return n
	}
	return p.nodes[n]
}

// Element returns the part's index of an element of the whole mesh, or None.
func (p *Part) Element(whole int32) int32 {
	if p.IsWhole() {
		return whole
	}
	return p.elementAt[whole]
}

// OwnElement is Element, for an element that this rank owns.
func (p *Part) OwnElement(whole int32) (e int32, owned bool) {
	e = p.Element(whole)
	return e, e != None && p.Owns(e)
}

// WholeElement is the reverse of Element.
func (p *Part) WholeElement(e int32) int32 {
	if p.IsWhole() {
		return e
	}
	return p.elements[e]
}

// Owns reports whether an element of the part is this rank's own, and not the halo's.
func (p *Part) Owns(e int32) bool { return p.IsWhole() || p.own[e] }

// Faces returns those of the whole mesh's faces that the part holds, as it numbers them.
func (p *Part) Faces(whole []mesh.Face) (faces []mesh.Face) {
	for _, f := range whole {
		f.Element = p.Element(f.Element)
		if f.Element != None {
			faces = append(faces, f)
		}
	}
	return faces
}

// Dot returns the product, over all ranks, of a nodal vector with one that is zero but at some nodes.
func (p *Part) Dot(nodes []int32, values []tensor.Vec, v []float64) (sum float64) {
	for i, n := range nodes {
		if p.IsWhole() || int(n) < p.Owned {
			sum += values[i].Dot(tensor.Vec(v[3*n:]))
		}
	}
	if p.IsWhole() {
		return sum
	}
	return p.World.Sum(sum)
}

// Nodal returns how a vector of three numbers a node is spread, or nil if the part is whole.
func (p *Part) Nodal() *ranks.Spread {
	if !p.IsWhole() && p.nodal == nil {
		p.nodal = p.overNodes(3)
	}
	return p.nodal
}

// Scalar is Nodal for one number a node.
func (p *Part) Scalar() *ranks.Spread {
	if !p.IsWhole() && p.scalar == nil {
		p.scalar = p.overNodes(1)
	}
	return p.scalar
}

func (p *Part) overNodes(width int) *ranks.Spread {
	s := p.World.NewSpread()
	for _, n := range p.nodeAt {
		s.Append(width, width*int(n), int(n) < p.Owned)
	}
	return s
}

// Share gives the halo's nodes their owners' values, in a vector of so many numbers a node. It is collective.
func (p *Part) Share(v []float64, width int) {
	if p.IsWhole() {
		return
	}
	if p.halo == nil {
		p.halo = p.World.NewHalo(p.Owned, p.Rows[p.Owned:])
	}
	p.halo.Share(v, width)
}

// Elemental is Nodal for an array with so many numbers for each element of the whole mesh.
func (p *Part) Elemental(numbers func(whole int32) int) *ranks.Spread {
	if p.IsWhole() {
		return nil
	}
	s, next := p.World.NewSpread(), 0
	for whole, e := range p.elementAt {
		if count := numbers(int32(whole)); e == None {
			s.Append(count, None, false)
		} else {
			s.Append(count, next, p.own[e])
			next += count
		}
	}
	return s
}
