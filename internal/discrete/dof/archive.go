package dof

import (
	"example.com/fem/internal/files/checkpoint"
)

// Archive is a checkpoint that knows how nodal vectors are spread over the ranks. Like the
// checkpoint's own methods, its methods store or load, and their names are part of the format.
type Archive struct {
	*checkpoint.Archive
	space *Space
}

// Archive returns a checkpoint for the vectors of this space.
func (s *Space) Archive(a *checkpoint.Archive) Archive { return Archive{a, s} }

// Vector covers a nodal vector, in place.
func (a Archive) Vector(name string, v []float64) { a.Spread(name, v, a.space.part.Nodal()) }

// OptionalVector covers a nodal vector that may be nil.
func (a Archive) OptionalVector(name string, v *[]float64) {
	a.SpreadArray(name, v, a.space.part.Nodal())
}

// OptionalScalar covers an array of one number a node, which may be nil.
func (a Archive) OptionalScalar(name string, v *[]float64) {
	a.SpreadArray(name, v, a.space.part.Scalar())
}

// Serialiser is a part of the state that stores itself in a checkpoint, and loads itself from one.
type Serialiser interface{ Serialise(Archive) }
