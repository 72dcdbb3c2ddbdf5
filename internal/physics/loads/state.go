package loads

import (
	"slices"

	"example.com/fem/internal/algebra/vector"
	"example.com/fem/internal/discrete/dof"
)

// State is what acts on the body at one time.
type State struct {
	external  []float64 // loads, weight, water, and what is left of excavation forces
	released  []float64 // what is left of the reactions of released supports
	motion    []float64 // of the supports, since the stage began
	pressures []float64 // at the points of the faces that they follow
}

// Clone returns a copy.
func (s State) Clone() State {
	return State{slices.Clone(s.external), slices.Clone(s.released), slices.Clone(s.motion), slices.Clone(s.pressures)}
}

// Set copies another state into this one.
func (s State) Set(other State) { s.Blend(other, other, 0) }

// Blend sets the state to a part of the way from a to b.
func (s State) Blend(a, b State, part float64) {
	for _, v := range [][3][]float64{
		{s.external, a.external, b.external}, {s.released, a.released, b.released},
		{s.motion, a.motion, b.motion}, {s.pressures, a.pressures, b.pressures},
	} {
		vector.SetSum(v[0], v[2], -1, v[1])
		vector.SetSum(v[0], v[1], part, v[0])
	}
}

// External returns the nodal forces that do not depend on the displacement, as a view.
func (s State) External() []float64 { return s.external }

// Motion returns that of the supports since the stage began, as a view.
func (s State) Motion() []float64 { return s.motion }

func (s State) serialise(a dof.Archive, prefix string) {
	a.Vector(prefix+"external", s.external)
	a.Vector(prefix+"released", s.released)
	a.Vector(prefix+"motion", s.motion)
	a.Fixed(prefix+"pressures", s.pressures)
}
