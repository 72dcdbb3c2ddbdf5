// Package dof numbers the degrees of freedom, field by field, and takes the sums and
// norms of their vectors over all ranks.
package dof

import (
	"math"

	"example.com/fem/internal/algebra/vector"
	"example.com/fem/internal/base/memory"
	"example.com/fem/internal/base/parallel"
	"example.com/fem/internal/mpi/partition"
)

// Local is the place of a displacement component in one rank's nodal vector.
type Local int

// Global is its place in a nodal vector of the whole mesh.
type Global int

// Space is that of nodal vectors, which hold x, y and z for each node of a rank's part.
// A motion is right at all those nodes, and a force at least at those that the rank owns.
// Its sums and maxima are over all ranks, and so are collective.
type Space struct {
	part  *partition.Part
	nodes int
}

// NewSpace returns the space of a part's nodal vectors.
func NewSpace(part *partition.Part) *Space { return &Space{part, len(part.Mesh.Nodes())} }

// Size returns the length of a nodal vector.
func (s *Space) Size() int { return 3 * s.nodes }

// NewVector returns a nodal vector of zeros.
func (s *Space) NewVector() []float64 { return memory.Make[float64](s.Size()) }

// Global returns where an entry lies in a vector of the whole mesh.
func (s *Space) Global(i Local) Global {
	return 3*Global(s.part.WholeNode(int32(i/3))) + Global(i%3)
}

// Dot returns the product of two nodal vectors.
func (s *Space) Dot(a, b []float64) float64 {
	return s.part.World.Sum(vector.Dot(a[:3*s.part.Owned], b))
}

// Norm returns the Euclidean norm of a nodal vector.
func (s *Space) Norm(v []float64) float64 { return math.Sqrt(s.Dot(v, v)) }

// Largest returns the largest absolute entry of a nodal vector, which may be nil.
func (s *Space) Largest(v []float64) float64 {
	return s.part.World.Max(vector.Largest(v[:min(3*s.part.Owned, len(v))]))
}

// MaxOverNodes returns the greatest value that any node gives, or zero. Many goroutines call value.
func (s *Space) MaxOverNodes(value func(n int32) float64) float64 {
	const nodesPerTask = 4096
	owned := s.part.Owned
	greatest := make([]float64, (owned+nodesPerTask-1)/nodesPerTask)
	parallel.Each(len(greatest), func(_, task int) {
		most := 0.0
		for n := task * nodesPerTask; n < min((task+1)*nodesPerTask, owned); n++ {
			if v := value(int32(n)); v > most {
				most = v
			}
		}
		greatest[task] = most
	})
	return s.part.World.Max(vector.Largest(greatest))
}

// Gather gives every rank a nodal vector of the whole mesh. It may return nil for one that is zero.
func (s *Space) Gather(v []float64) []float64 {
	if s.part.IsWhole() {
		return v
	}
	if s.Largest(v) == 0 {
		return nil
	}
	whole := make([]float64, 0, 3*len(s.part.Whole.Nodes()))
	s.part.Nodal().Walk(v, func(piece []float64) { whole = append(whole, piece...) })
	return whole
}
