package bc

import (
	"fmt"
	"math"
	"slices"

	"example.com/fem/internal/base/memory"
	"example.com/fem/internal/mpi/partition"
	"example.com/fem/tensor"
)

// conflict is a restraint that those before it on its node contradict.
type conflict struct {
	node         *heldNode
	contradicted *restraint
	excess       float64
}

// Moves reports whether a support may move in this stage.
func (s *Schedule) Moves() bool {
	return slices.ContainsFunc(s.supports, func(by support) bool {
		return by.Kind == Displacement && slices.ContainsFunc(by.nodes, func(n int32) bool { return s.moves(&by, n) })
	})
}

// Motion sets dst to the movement that the supports prescribe from the stage's
// start until time t. It is zero in free directions, and for free platens.
func (s *Schedule) Motion(dst []float64, t float64) error {
	memory.Clear(dst)
	if !s.Moves() {
		return nil
	}
	travel := make([]float64, len(s.held.ties))
	var worst conflict
	for i, tie := range s.held.ties {
		if tie.leader != nil {
			motion, err := s.move(tie.leader, t, nil, &worst)
			if err != nil {
				return err
			}
			travel[i] = motion[tie.axis]
		}
	}
	largest := 0.0
	for _, h := range s.held.driven {
		motion, err := s.move(h, t, travel, &worst)
		if err != nil {
			return err
		}
		if n := s.part.Node(h.node); n != partition.None {
			copy(dst[3*n:], motion[:])
		}
		largest = max(largest, motion.Norm(), s.startOf(h.node).Norm())
	}
	if worst.excess <= 1e-6*largest {
		return nil
	}
	// Rounding in a function of position goes with the size of the mesh.
	if lo, hi := s.mesh.Bounds(); worst.excess <= 1e-14*max(lo.Norm(), hi.Norm()) {
		return nil
	}
	return s.contradiction(worst, t)
}

// move returns a node's prescribed motion, given each platen's travel or, for
// a nil travel, before platens are counted.
func (s *Schedule) move(h *heldNode, t float64, travel []float64, worst *conflict) (motion tensor.Vec, err error) {
	for i := range h.restraints {
		r, value := &h.restraints[i], 0.0
		switch {
		case r.platen >= 0 && travel == nil:
			return motion, nil
		case r.platen >= 0:
			value = travel[r.platen]
		case s.moves(r.by, r.node):
			value, err = s.displace(r, t)
			if err != nil {
				return motion, r.by.wrap(err)
			}
		}
		if !r.isRedundant() {
			motion = r.satisfy(motion, value)
			continue
		}
		excess := math.Abs(value - r.direction.Dot(motion))
		if r.axis < 0 {
			excess -= 2 * parallelSine * motion.Norm()
		}
		if excess > worst.excess {
			*worst = conflict{h, r, excess}
		}
	}
	return motion, nil
}

func (s *Schedule) startOf(n int32) tensor.Vec {
	if s.start == nil {
		return tensor.Vec{}
	}
	return tensor.Vec(s.start[3*int(n):])
}

func (s *Schedule) displace(r *restraint, t float64) (float64, error) {
	value := r.by.Vector[r.axis]
	if r.by.inherited {
		// The motion was postponed, or the node is new and starts from zero.
		total, err := value.at(s.mesh.Nodes()[r.node], r.by.endedAt)
		if r.by.postponed {
			total -= s.startOf(r.node)[r.axis]
		}
		if s.ramped {
			total *= t / s.duration
		}
		return total, err
	}
	total, err := value.at(s.mesh.Nodes()[r.node], t)
	change := total - s.startOf(r.node)[r.axis]
	if value.isNumber() && r.by.ramped {
		change *= t / s.duration
	}
	return change, err
}

func (s *Schedule) contradiction(c conflict, t float64) error {
	other, overlap := c.contradicted, 0.0
	for i := range c.node.restraints {
		r := &c.node.restraints[i]
		if along := math.Abs(r.direction.Dot(c.contradicted.direction)); !r.isRedundant() && along > overlap {
			other, overlap = r, along
		}
	}
	blamed := c.contradicted
	if blamed.by.inherited || blamed.by.Kind != Displacement && other.by.Kind == Displacement {
		blamed, other = other, blamed
	}
	what := "normal"
	if blamed.axis >= 0 {
		what = "xyz"[blamed.axis : blamed.axis+1]
	}
	return blamed.by.wrap(fmt.Errorf("it and %s prescribe different values for the %s displacement of %s at t = %g; "+
		"make the sets disjoint, or end the earlier condition with bc.release",
		other.by.cite(), what, s.describeNode(c.node.node), t))
}
