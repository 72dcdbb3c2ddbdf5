package bc

import (
	"fmt"
	"math"

	"example.com/fem/internal/base/disjoint"
	"example.com/fem/internal/mpi/partition"
	"example.com/fem/tensor"
)

// Platen is the one free motion that a Rigid condition leaves its nodes along
// one axis: a sparse nodal vector of unit length.
//
// Deprecated: This is the solver's plumbing, and it keeps working.
// Give the conditions to a stage of a model in package [example.com/fem].
type Platen struct {
	Nodes  []int32
	Motion []tensor.Vec
}

// Dot returns the product with a nodal vector.
func (p Platen) Dot(v []float64) float64 { return (*partition.Part)(nil).Dot(p.Nodes, p.Motion, v) }

// AddTo adds a multiple of the motion to a nodal vector.
func (p Platen) AddTo(v []float64, multiple float64) {
	for i, n := range p.Nodes {
		at := (*tensor.Vec)(v[3*n:])
		*at = at.Add(p.Motion[i].Scale(multiple))
	}
}

// Platens returns the free motions of the Rigid conditions. Each is one more
// unknown, beside the free directions of the nodes.
func (s *Schedule) Platens() []Platen { return s.held.platens }

// tie is a group of nodes that move as one along an axis.
type tie struct {
	axis   int
	leader *heldNode // a node whose other supports already move it along the axis, if any
}

// platenRestraints ties the nodes of each Rigid condition, merging those that share a node.
func (s *Schedule) platenRestraints() (all []restraint) {
	for axis := range 3 {
		var groups disjoint.Sets
		by := map[int32]*support{}
		var nodes []int32
		for i := range s.supports {
			rigid := &s.supports[i]
			if rigid.Kind != Rigid || !rigid.axes[axis] {
				continue
			}
			if groups == nil {
				groups = disjoint.New(len(s.mesh.Nodes()))
			}
			for _, n := range rigid.nodes {
				groups.Join(rigid.nodes[0], n)
				if by[n] == nil && s.body.HasNode(n) {
					by[n], nodes = rigid, append(nodes, n)
				}
			}
		}
		index := map[int32]int32{}
		for _, n := range nodes {
			group := groups.Find(n)
			if _, known := index[group]; !known {
				index[group] = int32(len(s.held.ties))
				s.held.ties = append(s.held.ties, tie{axis: axis})
			}
			all = append(all, restraint{node: n, axis: int8(axis), platen: index[group], direction: unit(axis), by: by[n]})
		}
	}
	return all
}

// findPlatens gives each tie its leader or, if it has none, its free motion.
func (s *Schedule) findPlatens() error {
	modes := make([]Platen, len(s.held.ties))
	for i := range s.held.nodes {
		h := &s.held.nodes[i]
		for k, r := range h.restraints {
			if r.platen < 0 {
				continue
			}
			if r.isRedundant() {
				s.held.ties[r.platen].leader = h
				continue
			}
			motion, ok := h.follow(k)
			if !ok {
				return r.by.wrap(fmt.Errorf("a skew roller at %s couples two of its components; tie only one of them", s.describeNode(h.node)))
			}
			mode := &modes[r.platen]
			mode.Nodes, mode.Motion = append(mode.Nodes, h.node), append(mode.Motion, motion)
		}
	}
	for i, mode := range modes {
		if s.held.ties[i].leader != nil {
			continue
		}
		squares := 0.0
		for _, v := range mode.Motion {
			squares += v.Dot(v)
		}
		for k, v := range mode.Motion {
			mode.Motion[k] = v.Scale(1 / math.Sqrt(squares))
		}
		s.held.platens = append(s.held.platens, mode)
	}
	return nil
}

// follow returns the node's motion when restraint k moves by one and the
// others do not move, or false if that is impossible.
func (h *heldNode) follow(k int) (motion tensor.Vec, ok bool) {
	motion = h.restraints[k].satisfy(motion, 1)
	for i := k + 1; i < len(h.restraints); i++ {
		r := &h.restraints[i]
		if !r.isRedundant() {
			motion = r.satisfy(motion, 0)
		} else if math.Abs(r.direction.Dot(motion)) > parallelSine*motion.Norm() {
			return motion, false
		}
	}
	return motion, true
}
