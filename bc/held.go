package bc

import (
	"cmp"
	"fmt"
	"iter"
	"slices"

	"example.com/fem/internal/base/humanize"
	"example.com/fem/tensor"
)

// parallelSine is the sine of the angle below which a held direction adds
// nothing to those before it. It allows for rounded coordinates in mesh files.
const parallelSine = 1e-3

// restraint holds one direction of one node.
type restraint struct {
	node      int32
	axis      int8  // -1 for a roller
	platen    int32 // index in heldNodes.ties, or -1
	direction tensor.Vec
	// orthogonal is the unit part of direction that is perpendicular to the node's earlier
	// restraints. It is zero if they already hold this direction.
	orthogonal tensor.Vec
	by         *support
}

func (r *restraint) isRedundant() bool { return r.orthogonal == tensor.Vec{} }

// satisfy returns motion, moved along r.orthogonal until its component along
// r.direction is value. That disturbs none of the earlier restraints.
func (r *restraint) satisfy(motion tensor.Vec, value float64) tensor.Vec {
	return motion.Add(r.orthogonal.Scale((value - r.direction.Dot(motion)) / r.direction.Dot(r.orthogonal)))
}

type heldNode struct {
	node       int32
	restraints []restraint // axes, then rollers, then platens
	free       tensor.Mat  // projects on the directions left free
}

type heldNodes struct {
	nodes   []heldNode // in the whole mesh's order; a node outside the body is held whole
	ties    []tie
	platens []Platen

	// Shortcuts for what is done many times a step.
	entries []int32     // of a nodal vector, that are wholly held
	skew    []*heldNode // nodes with a held direction that is not an axis
	driven  []*heldNode // those that a support may move
}

// Held yields each node that is not wholly free, in order, with the projector
// on its free directions. A platen's components count as held, and so do all
// those of a node that no active element uses.
func (s *Schedule) Held() iter.Seq2[int32, *tensor.Mat] {
	return func(yield func(int32, *tensor.Mat) bool) {
		for i := range s.held.nodes {
			if h := &s.held.nodes[i]; !yield(h.node, &h.free) {
				return
			}
		}
	}
}

// Project removes the held components from a nodal vector.
func (s *Schedule) Project(v []float64) {
	for _, i := range s.held.entries {
		v[i] = 0
	}
	for _, h := range s.held.skew {
		at := (*tensor.Vec)(v[3*h.node:])
		*at = h.free.MulVec(*at)
	}
}

// hold works out what the supports do at each node.
func (s *Schedule) hold() error {
	all := slices.Concat(s.axisRestraints(), s.rollerRestraints(), s.platenRestraints())
	slices.SortStableFunc(all, func(a, b restraint) int { return cmp.Compare(a.node, b.node) })
	for n := range int32(len(s.mesh.Nodes())) {
		count := 0
		for count < len(all) && all[count].node == n {
			count++
		}
		switch {
		case !s.body.HasNode(n):
			s.held.nodes = append(s.held.nodes, heldNode{node: n})
		case count > 0:
			s.held.nodes = append(s.held.nodes, newHeldNode(all[:count]))
		}
		all = all[count:]
	}
	s.findShortcuts()
	return s.findPlatens()
}

func (s *Schedule) findShortcuts() {
	for i := range s.held.nodes {
		h := &s.held.nodes[i]
		if slices.ContainsFunc(h.restraints, func(r restraint) bool { return r.platen >= 0 || s.moves(r.by, r.node) }) {
			s.held.driven = append(s.held.driven, h)
		}
		for axis, row := range h.free {
			if row := tensor.Vec(row); row == (tensor.Vec{}) {
				s.held.entries = append(s.held.entries, 3*h.node+int32(axis))
			} else if row != unit(axis) {
				s.held.skew = append(s.held.skew, h)
				break
			}
		}
	}
}

func (s *Schedule) axisRestraints() (all []restraint) {
	for i := range s.supports {
		by := &s.supports[i]
		for axis, held := range by.axes {
			if !held || by.Kind.family() != Fix {
				continue
			}
			for _, n := range by.nodes {
				all = append(all, restraint{node: n, axis: int8(axis), platen: -1, direction: unit(axis), by: by})
			}
		}
	}
	return all
}

func unit(axis int) (v tensor.Vec) {
	v[axis] = 1
	return v
}

// newHeldNode orthogonalises a node's restraints in their order.
func newHeldNode(restraints []restraint) heldNode {
	h := heldNode{node: restraints[0].node, restraints: restraints, free: tensor.Mat{unit(0), unit(1), unit(2)}}
	rank := 0
	for i := range restraints {
		orthogonal := h.free.MulVec(restraints[i].direction)
		if orthogonal.Norm() < parallelSine {
			continue
		}
		orthogonal = orthogonal.Scale(1 / orthogonal.Norm())
		restraints[i].orthogonal = orthogonal
		for row := range h.free {
			h.free[row] = tensor.Vec(h.free[row]).Sub(orthogonal.Scale(orthogonal[row]))
		}
		rank++
		if rank == 3 {
			h.free = tensor.Mat{}
		}
	}
	return h
}

func (s *Schedule) describeNode(n int32) string {
	return fmt.Sprintf("node %d at %s", s.mesh.NodeID(n), humanize.Point(s.mesh.Nodes()[n]))
}
