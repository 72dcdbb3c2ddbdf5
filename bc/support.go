package bc

import (
	"errors"
	"slices"

	"example.com/fem/internal/mpi/partition"
	"example.com/fem/mesh"
)

// support is a fix, displacement, roller or platen that is in force.
type support struct {
	*Condition
	nodes     []int32
	faces     []mesh.Face // of a roller
	axes      [3]bool     // those that nothing has replaced
	ramped    bool
	inherited bool // from an earlier stage, so that it no longer moves
	// endedAt is the time at which an inherited displacement's values are read, for
	// nodes that are added later. zeroed says that a reset has made them zero.
	endedAt float64
	zeroed  bool
	// postponed says that an inherited displacement is still to be applied.
	postponed bool
}

// noteResets finds the inherited displacements that now hold their nodes at zero.
func (s *Schedule) noteResets(displacement []float64) {
	wasThere := func(n int32) bool { return s.before.HasNode(n) }
	for i := range s.supports {
		by := &s.supports[i]
		moved := func(n int32) bool {
			return displacement != nil && wasThere(n) && [3]float64(displacement[3*n:]) != [3]float64{}
		}
		if by.Kind == Displacement && !by.postponed && slices.ContainsFunc(by.nodes, wasThere) && !slices.ContainsFunc(by.nodes, moved) {
			by.zeroed = true
		}
	}
}

// moves reports whether the support prescribes a motion of the node in this stage.
func (s *Schedule) moves(by *support, n int32) bool {
	return by.Kind == Displacement && (!by.inherited || by.postponed || !by.zeroed && s.body.HasNode(n) && !s.before.HasNode(n))
}

func (s *Schedule) declareSupport(c *Condition) error {
	next := support{Condition: c, axes: c.Axes, ramped: c.Ramp.Or(s.ramped)}
	var err error
	next.nodes, err = s.mesh.NodeSet(c.Set)
	if err != nil {
		return err
	}
	switch c.Kind {
	case Displacement:
		next.axes = [3]bool{c.Vector[0].given, c.Vector[1].given, c.Vector[2].given}
	case Roller:
		next.axes = [3]bool{true, true, true}
		next.faces, err = s.mesh.Faces(c.Set)
		if err != nil {
			return err
		}
	}
	if next.axes == [3]bool{} {
		return errors.New("it names no component")
	}
	for i := range s.supports {
		if earlier := &s.supports[i]; earlier.Set == c.Set && earlier.Kind.family() == c.Kind.family() {
			s.replace(earlier, &next)
		}
	}
	s.supports = slices.DeleteFunc(s.supports, func(earlier support) bool { return earlier.axes == [3]bool{} })
	s.supports = append(s.supports, next)
	return nil
}

func (s *Schedule) replace(earlier, next *support) {
	before := earlier.axes
	for axis, replaced := range next.axes {
		if replaced || next.Kind == Rigid {
			earlier.axes[axis] = false
		}
	}
	lost := earlier.Kind == Displacement && earlier.axes != before || earlier.Kind == Rigid && before != next.axes
	if lost && !earlier.inherited {
		s.warn(next.Condition, "it replaces %s, in the same stage", earlier.cite())
	}
}

// LetGo sets dst to the part of the last stage's reactions that this stage no
// longer supports and that ramps away, rather than vanishing at once.
func (s *Schedule) LetGo(dst, reaction []float64) {
	copy(dst, reaction)
	s.Project(dst)
	for _, platen := range s.held.platens {
		platen.AddTo(dst, s.part.Dot(platen.Nodes, platen.Motion, reaction))
	}
	ramped := make([]bool, len(dst)/3)
	for n := range ramped {
		ramped[n] = s.ramped
	}
	for _, r := range s.released {
		for _, node := range r.nodes {
			if n := s.part.Node(node); n != partition.None {
				ramped[n] = r.ramped
			}
		}
	}
	for n := range ramped {
		if !ramped[n] {
			clear(dst[3*n : 3*n+3])
		}
	}
}
