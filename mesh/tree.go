package mesh

import (
	"math"
	"sync"

	"example.com/fem/internal/base/memory"
	"example.com/fem/internal/base/parallel"
	"example.com/fem/tensor"
)

// bounds is a box along the axes.
type bounds struct{ lo, hi tensor.Vec }

func boundsOf(points []tensor.Vec) bounds {
	inf := math.Inf(1)
	b := bounds{tensor.Vec{inf, inf, inf}, tensor.Vec{-inf, -inf, -inf}}
	for i := range points {
		b.include(&points[i])
	}
	return b
}

func (b *bounds) include(p *tensor.Vec) {
	for i, x := range p {
		if x < b.lo[i] {
			b.lo[i] = x
		}
		if x > b.hi[i] {
			b.hi[i] = x
		}
	}
}

func (b *bounds) merge(other *bounds) {
	b.include(&other.lo)
	b.include(&other.hi)
}

func (b *bounds) longest() (axis int, length float64) {
	for i := range b.lo {
		if l := b.hi[i] - b.lo[i]; l > length {
			axis, length = i, l
		}
	}
	return axis, length
}

// holds reports whether p is in the box, widened by a share of its longest side.
func (b *bounds) holds(p tensor.Vec, share float64) bool {
	_, length := b.longest()
	for i, x := range p {
		if !(x >= b.lo[i]-share*length && x <= b.hi[i]+share*length) {
			return false
		}
	}
	return true
}

const leafSize = 16

// boxTree is a hierarchy of boxes around the elements. Unlike a uniform grid,
// it follows any grading.
type boxTree struct {
	once     sync.Once
	boxes    []bounds // by element
	entries  []treeEntry
	branches []branch // depth first
}

type treeEntry struct {
	centre  tensor.Vec
	element int32
}

type branch struct {
	bounds
	first, end int32 // its entries, if it is a leaf
	next       int32 // the first branch that is not below it
}

func (t *boxTree) build(m *Mesh) {
	t.boxes, t.entries = memory.Make[bounds](len(m.types)), memory.Make[treeEntry](len(m.types))
	parallel.Range(len(m.types), grain, func(lo, hi int) {
		for e := int32(lo); e < int32(hi); e++ {
			b := m.enclose(e)
			t.boxes[e], t.entries[e] = b, treeEntry{b.lo.Add(b.hi).Scale(0.5), e}
		}
	})
	t.branches = make([]branch, 0, 4*len(m.types)/leafSize)
	t.grow(0, m.count())
}

// enclose returns a box around an element, allowing for curved sides.
func (m *Mesh) enclose(e int32) bounds {
	b := boundsOf(nil)
	for _, n := range m.nodesOf(e)[:m.shape(e).Corners] {
		b.include(&m.nodes[n])
	}
	// The element is its straight-edged self plus each other node's offset times
	// that node's shape function, and those sum to at most 3.
	margin := 3 * m.bulge(e)
	for i := range b.lo {
		b.lo[i] -= margin
		b.hi[i] += margin
	}
	return b
}

// bulge returns the furthest that a node lies from the mean of its parents.
func (m *Mesh) bulge(e int32) (furthest float64) {
	shape, nodes := m.shape(e), m.nodesOf(e)
	for a := shape.Corners; a < shape.Nodes; a++ {
		var offset tensor.Vec
		for _, parent := range shape.Parents[a] {
			offset = offset.Add(m.nodes[nodes[a]].Sub(m.nodes[nodes[parent]]))
		}
		furthest = max(furthest, offset.Norm()/float64(len(shape.Parents[a])))
	}
	return furthest
}

// grow adds the branch over entries lo to hi, and returns its box.
func (t *boxTree) grow(lo, hi int32) bounds {
	at := len(t.branches)
	t.branches = append(t.branches, branch{})
	b := branch{bounds: boundsOf(nil)}
	if hi-lo <= leafSize {
		b.first, b.end = lo, hi
		for _, entry := range t.entries[lo:hi] {
			b.merge(&t.boxes[entry.element])
		}
	} else {
		middle := lo + split(t.entries[lo:hi])
		b.bounds = t.grow(lo, middle)
		upper := t.grow(middle, hi)
		b.merge(&upper)
	}
	b.next = int32(len(t.branches))
	t.branches[at] = b
	return b.bounds
}

// split divides the entries across the longest side of a sample of them, and
// returns the size of the lower part.
func split(entries []treeEntry) int32 {
	sample := boundsOf(nil)
	for i := 0; i < len(entries); i += 1 + len(entries)/32 {
		sample.include(&entries[i].centre)
	}
	axis, length := sample.longest()
	plane := sample.lo[axis] + length/2
	lower := 0
	for i := range entries {
		if entries[i].centre[axis] < plane {
			entries[i], entries[lower] = entries[lower], entries[i]
			lower++
		}
	}
	if lower == 0 || lower == len(entries) {
		lower = len(entries) / 2
	}
	return int32(lower)
}

// near returns the elements whose box, widened by a share of its size, holds p.
func (t *boxTree) near(p tensor.Vec, share float64) (elements []int32) {
	for at := int32(0); int(at) < len(t.branches); {
		b := &t.branches[at]
		if !b.holds(p, share) {
			at = b.next
			continue
		}
		for _, entry := range t.entries[b.first:b.end] {
			if t.boxes[entry.element].holds(p, share) {
				elements = append(elements, entry.element)
			}
		}
		at++
	}
	return elements
}
