package mesh

import (
	"fmt"
	"slices"

	"example.com/fem/internal/discrete/element"
)

// Formulation is how an element's strain follows from its nodes; its String
// method gives the name used in decks.
type Formulation = element.Formulation

// The formulations.
const (
	DefaultFormulation = element.DefaultFormulation
	Incompatible       = element.Incompatible    // hex8 with incompatible modes, for bending
	FullIntegration    = element.FullIntegration // hex20 at 27 points, not 8
)

// Formulation returns an element's formulation.
func (m *Mesh) Formulation(e int32) Formulation {
	if m.formulations == nil {
		return DefaultFormulation
	}
	return m.formulations[e]
}

// WithFormulations returns a Snapshot whose elements have the formulations that f
// gives them. An element that is given one for another type has the default.
//
// Deprecated: This is the solver's plumbing, and it keeps working.
// Give a model of package [example.com/fem] its formulations by region.
func (m *Mesh) WithFormulations(f func(e int32) Formulation) *Mesh {
	formed := m.Snapshot()
	formed.formulate(f)
	return formed
}

func (m *Mesh) formulate(f func(e int32) Formulation) {
	m.formulations = nil
	for e, t := range m.types {
		if given := f(int32(e)); given != DefaultFormulation && given.Fits(t) {
			if m.formulations == nil {
				m.formulations = make([]Formulation, len(m.types))
			}
			m.formulations[e] = given
		}
	}
}

// SetFormulation gives a formulation to an element that was added before.
func (b *Builder) SetFormulation(elementID int, f Formulation) error {
	e, ok := b.elementIndex.find(elementID)
	if !ok {
		return fmt.Errorf("element %d is not defined", elementID)
	}
	if t := b.cells.types[e]; !f.Fits(t) {
		return fmt.Errorf("element %d is a %v, which cannot have the formulation %q", elementID, t, f)
	}
	if f != DefaultFormulation || int(e) < len(b.formulations) {
		b.formulations = padded(b.formulations, int(e)+1)
		b.formulations[e] = f
	}
	return nil
}

// padded returns the list with defaults added, up to a length.
func padded(list []Formulation, length int) []Formulation {
	if len(list) >= length {
		return list
	}
	return slices.Grow(list, length-len(list))[:length]
}
