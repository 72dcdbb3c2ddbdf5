package dof

import (
	"math"

	"example.com/fem/internal/algebra/vector"
	"example.com/fem/internal/base/memory"
)

// Field is a run of unknowns of one kind.
type Field struct {
	first, size int
	owned       int  // its leading unknowns that are this rank's; the rest are the halo's
	replicated  bool // every rank holds all of it
}

// Of returns the field's part of a vector of unknowns.
func (f Field) Of(v []float64) []float64 { return v[f.first : f.first+f.size] }

// Through returns the part of a vector up to the field's end.
func (f Field) Through(v []float64) []float64 { return v[:f.first+f.size] }

// Numbering lays fields one after another in a vector of unknowns. The displacement comes first.
type Numbering struct {
	space  *Space
	fields []Field
	size   int
}

// NewNumbering returns one that has only the displacement.
func NewNumbering(space *Space) *Numbering {
	n := &Numbering{space: space}
	n.Add(space.Size(), 3*space.part.Owned)
	return n
}

// Add appends a field that is spread over the ranks. This rank owns its first so many unknowns.
func (n *Numbering) Add(size, owned int) Field { return n.add(Field{size: size, owned: owned}) }

// AddReplicated appends a field that is alike on every rank, such as the travel of the platens.
func (n *Numbering) AddReplicated(size int) Field { return n.add(Field{size: size, replicated: true}) }

func (n *Numbering) add(f Field) Field {
	f.first = n.size
	n.fields = append(n.fields, f)
	n.size += f.size
	return f
}

// Size returns the length of a vector of unknowns.
func (n *Numbering) Size() int { return n.size }

// NewVector returns a vector of unknowns that are zero.
func (n *Numbering) NewVector() []float64 { return memory.Make[float64](n.size) }

// Dot returns the product over all ranks. If a ends with an earlier field than the last,
// the later ones do not count; so it serves nodal vectors too.
func (n *Numbering) Dot(a, b []float64) float64 {
	if n.space.part.IsWhole() {
		return vector.Dot(a, b)
	}
	var spread, replicated float64
	for _, f := range n.fields {
		switch {
		case f.first >= len(a):
		case f.replicated:
			replicated += vector.Dot(f.Of(a), f.Of(b))
		default:
			spread += vector.Dot(f.Of(a)[:f.owned], f.Of(b))
		}
	}
	return n.space.part.World.Sum(spread) + replicated
}

// Norm returns the Euclidean norm over all ranks.
func (n *Numbering) Norm(v []float64) float64 { return math.Sqrt(n.Dot(v, v)) }
