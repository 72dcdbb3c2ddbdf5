package constraint

import (
	"math"

	"gonum.org/v1/gonum/mat"

	"example.com/fem/bc"
	"example.com/fem/internal/base/disjoint"
	"example.com/fem/internal/base/parallel"
	"example.com/fem/mesh"
	"example.com/fem/tensor"
)

// piece is a set of elements joined by faces, which can only move as a rigid
// body without straining.
type piece struct {
	first    int32 // element
	elements int
	lo, hi   tensor.Vec
	linkage  *linkage
	column   int // of its six motions in the linkage
}

// linkage is a group of pieces that share nodes or platens. gram sums the
// squares of all that restrains their motions; a null vector is a free motion.
type linkage struct {
	pieces  []*piece
	columns int
	gram    *mat.SymDense
}

// largestLinkage bounds the columns that are examined; beyond it the solver must find out.
const largestLinkage = 600

// term is one unknown's part in a node's motion.
type term struct {
	column int
	motion tensor.Vec
}

// FreeMotion is a rigid motion that the supports do not stop.
type FreeMotion struct {
	Motions []string // in words, such as "move along x"
	// Loose says that it moves a part that shares no face with the rest. The part has so many Elements, First among them.
	Loose    bool
	Elements int
	First    int32
}

// none stands for no piece.
const none = -1

// FindFreeMotion returns nil if the supports hold all the elements that are active.
func FindFreeMotion(m *mesh.Mesh, active []bool, schedule *bc.Schedule) *FreeMotion {
	pieces, pieceOf := findPieces(m, active)
	at := func(n int32) *piece {
		for _, e := range m.ElementsAt(n) {
			if active[e] {
				return pieces[pieceOf[e]]
			}
		}
		return nil
	}
	linkages, tied := link(m, pieces, pieceOf, schedule.Platens(), at)
	var terms []term
	for n, free := range schedule.Held() {
		if p := at(n); p != nil {
			terms = append(p.appendMotions(terms[:0], m.Nodes()[n], 1), tied[n]...)
			for i := range terms {
				terms[i].motion = terms[i].motion.Sub(free.MulVec(terms[i].motion))
			}
			p.linkage.restrain(terms)
		}
	}
	eachHinge(m, pieces, pieceOf, func(n int32, a, b *piece) {
		terms = b.appendMotions(a.appendMotions(terms[:0], m.Nodes()[n], 1), m.Nodes()[n], -1)
		a.linkage.restrain(terms)
	})
	for _, k := range linkages {
		if p, motions := k.freeMotions(); p != nil {
			return &FreeMotion{Motions: motions, Loose: len(pieces) > 1, Elements: p.elements, First: p.first}
		}
	}
	return nil
}

// findPieces returns the pieces, and each element's index among them.
func findPieces(m *mesh.Mesh, active []bool) (pieces []*piece, pieceOf []int32) {
	groups := disjoint.New(len(active))
	m.ElementsAt(0) // builds the mesh's table, which every goroutine would otherwise wait for
	// Joining each element to one earlier neighbour often leaves a single piece.
	parallel.Range(len(active), 1024, func(lo, hi int) {
		for e := int32(lo); e < int32(hi); e++ {
			eachEarlierNeighbour(m, active, e, func(other int32) bool { groups[e] = other; return false })
		}
	})
	roots := 0
	for e, parent := range groups {
		if parent == int32(e) && active[e] {
			roots++
		}
	}
	pieceOf = make([]int32, len(active))
	for e := int32(0); roots > 1 && int(e) < len(active); e++ {
		eachEarlierNeighbour(m, active, e, func(other int32) bool { groups.Join(e, other); return true })
	}
	for e := range int32(len(active)) {
		if !active[e] {
			pieceOf[e] = none
			continue
		}
		_, nodes := m.Element(e)
		if root := groups.Find(e); root != e {
			pieceOf[e] = pieceOf[root]
		} else {
			pieceOf[e], pieces = int32(len(pieces)), append(pieces, &piece{first: e, lo: m.Nodes()[nodes[0]], hi: m.Nodes()[nodes[1]]})
		}
		pieces[pieceOf[e]].take(m.Nodes()[nodes[0]])
	}
	return pieces, pieceOf
}

func eachEarlierNeighbour(m *mesh.Mesh, active []bool, e int32, visit func(other int32) (more bool)) {
	kind, _ := m.Element(e)
	for face := (mesh.Face{Element: e}); active[e] && int(face.Side) < len(kind.Shape().Sides); face.Side++ {
		if other := m.Neighbour(face); other >= 0 && other < e && active[other] && !visit(other) {
			return
		}
	}
}

// take counts an element by one of its nodes. The box round those only scales the rotations, and may be rough.
func (p *piece) take(x tensor.Vec) {
	p.elements++
	for i := range x {
		p.lo[i], p.hi[i] = min(p.lo[i], p.hi[i], x[i]), max(p.lo[i], p.hi[i], x[i])
	}
}

func (p *piece) frame() (centre tensor.Vec, size float64) {
	return p.lo.Add(p.hi).Scale(0.5), p.hi.Sub(p.lo).Norm()
}

// appendMotions adds the motion at x of the three translations and three rotations.
func (p *piece) appendMotions(terms []term, x tensor.Vec, sign float64) []term {
	centre, size := p.frame()
	for i := range 3 {
		var axis tensor.Vec
		axis[i] = sign
		terms = append(terms, term{p.column + i, axis}, term{p.column + 3 + i, axis.Cross(x.Sub(centre)).Scale(1 / size)})
	}
	return terms
}

// eachHinge visits the nodes that two pieces share.
func eachHinge(m *mesh.Mesh, pieces []*piece, pieceOf []int32, visit func(n int32, a, b *piece)) {
	for n := int32(0); len(pieces) > 1 && int(n) < len(m.Nodes()); n++ {
		last := int32(none)
		for _, e := range m.ElementsAt(n) {
			if p := pieceOf[e]; p != none {
				if last != none && p != last {
					visit(n, pieces[last], pieces[p])
				}
				last = p
			}
		}
	}
}

// link groups the pieces, and returns each node's part in the platens' travel.
func link(m *mesh.Mesh, pieces []*piece, pieceOf []int32, platens []bc.Platen, at func(int32) *piece) ([]*linkage, map[int32][]term) {
	groups := disjoint.New(len(pieces))
	eachHinge(m, pieces, pieceOf, func(_ int32, a, b *piece) { groups.Join(pieceOf[a.first], pieceOf[b.first]) })
	for _, platen := range platens {
		for _, n := range platen.Nodes {
			groups.Join(pieceOf[at(platen.Nodes[0]).first], pieceOf[at(n).first])
		}
	}
	var linkages []*linkage
	for i, p := range pieces {
		p.linkage = pieces[groups.Find(int32(i))].linkage
		if p.linkage == nil {
			p.linkage = &linkage{}
			linkages = append(linkages, p.linkage)
		}
		p.column, p.linkage.pieces = p.linkage.columns, append(p.linkage.pieces, p)
		p.linkage.columns += 6
	}
	tied := map[int32][]term{}
	for _, platen := range platens {
		k := at(platen.Nodes[0]).linkage
		for i, n := range platen.Nodes {
			tied[n] = append(tied[n], term{k.columns, platen.Motion[i].Scale(-math.Sqrt(float64(len(platen.Nodes))))})
		}
		k.columns++
	}
	for _, k := range linkages {
		if k.columns <= largestLinkage {
			k.gram = mat.NewSymDense(k.columns, nil)
		}
	}
	return linkages, tied
}

// restrain adds that the terms must sum to no motion.
func (k *linkage) restrain(terms []term) {
	for i := 0; k.gram != nil && i < len(terms); i++ {
		for _, b := range terms[:i+1] {
			a := terms[i]
			k.gram.SetSym(a.column, b.column, k.gram.At(a.column, b.column)+a.motion.Dot(b.motion))
		}
	}
}
