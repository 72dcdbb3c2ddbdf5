// Package constraint writes the displacement as u = T q + g(t), where q holds the unknowns
// that the supports and platens leave free and g is the prescribed motion. It also finds the
// rigid motions that they fail to stop.
//
// T is never stored. Every node keeps its three entries and is projected on its free
// directions, so the matrix keeps its pattern of 3x3 blocks, and its symmetry.
package constraint

import (
	"iter"

	"example.com/fem/assembly"
	"example.com/fem/bc"
	"example.com/fem/internal/base/memory"
	"example.com/fem/internal/mpi/partition"
	"example.com/fem/linsolve"
	"example.com/fem/tensor"
)

// Set is the constraints of one stage, on one rank's part of the mesh. Its unknowns q are the
// free directions of the nodes, in a nodal vector, and then the travel of each platen.
type Set struct {
	schedule *bc.Schedule
	part     *partition.Part
	moves    bool
}

// New returns the constraints of a schedule that is numbered as the part is.
func New(schedule *bc.Schedule, part *partition.Part) *Set {
	return &Set{schedule, part, schedule.Moves()}
}

// Platens returns the unknowns that follow the nodes'.
func (s *Set) Platens() []bc.Platen { return s.schedule.Platens() }

// Held yields each node that is not wholly free, with the projector on its free directions.
func (s *Set) Held() iter.Seq2[int32, *tensor.Mat] { return s.schedule.Held() }

// Moves reports whether g can differ from zero.
func (s *Set) Moves() bool { return s.moves }

// Prescribed sets dst to g(t), the motion of the supports since the stage began.
func (s *Set) Prescribed(dst []float64, t float64) error { return s.schedule.Motion(dst, t) }

// Reduce sets the start of dst to Tᵀ f: the parts of a nodal force that act on the unknowns.
func (s *Set) Reduce(dst, force []float64) {
	for i, platen := range s.Platens() {
		dst[len(force)+i] = s.PlatenForce(platen, force)
	}
	memory.Copy(dst, force)
	s.schedule.Project(dst)
}

// Expand sets dst to T q: the nodal motion that the unknowns stand for.
func (s *Set) Expand(dst, q []float64) {
	memory.Copy(dst, q)
	s.schedule.Project(dst)
	for i, platen := range s.Platens() {
		platen.AddTo(dst, q[len(dst)+i])
	}
}

// Project replaces a nodal force with T Tᵀ f, which lacks the parts that the supports take.
func (s *Set) Project(force []float64) {
	totals := make([]float64, len(s.Platens()))
	for i, platen := range s.Platens() {
		totals[i] = s.PlatenForce(platen, force)
	}
	s.schedule.Project(force)
	for i, platen := range s.Platens() {
		platen.AddTo(force, totals[i])
	}
}

// PlatenForce returns the part of a nodal force that drives a platen, summed over all ranks.
func (s *Set) PlatenForce(platen bc.Platen, force []float64) float64 {
	return s.part.Dot(platen.Nodes, platen.Motion, force)
}

// Apply turns an assembled K into Tᵀ K T, in place, and returns the platens' rows and columns, or nil.
func (s *Set) Apply(k *assembly.System) *linsolve.Border { return k.Hold(s.schedule) }

// RigidModes returns a body's rigid motions without their held components, which multigrid needs.
func (s *Set) RigidModes(body *assembly.Body) [][]float64 { return body.RigidModes(s.schedule) }

// Fixed returns whether each node is held in every direction.
func (s *Set) Fixed() []bool {
	fixed := make([]bool, len(s.part.Mesh.Nodes()))
	for n, free := range s.Held() {
		fixed[n] = *free == tensor.Mat{}
	}
	return fixed
}
