// Package model says what the body is, region by region, and holds its last converged
// state. It solves nothing.
package model

import (
	"example.com/fem/assembly"
	"example.com/fem/bc"
	"example.com/fem/internal/discrete/dof"
	"example.com/fem/internal/discrete/element"
	"example.com/fem/internal/mpi/partition"
	"example.com/fem/internal/mpi/ranks"
	"example.com/fem/internal/physics/finite"
	"example.com/fem/mesh"
	"example.com/fem/tensor"
)

// Definition is what a model is made of.
type Definition struct {
	Name      string
	Origin    string     // where it was written, such as "deck.lua:12"; errors begin with it
	Mesh      *mesh.Mesh // validated; the model takes a snapshot of it
	Materials []Assignment
	// Formulations hold over those of the mesh.
	Formulations []RegionFormulation
	Gravity      tensor.Vec
	Finite       bool // strain
	Stability    bool // find the stability fields at each step
}

// Model is a body and its last converged state. It is not safe for concurrent use.
type Model struct {
	Definition Definition
	World      *ranks.World
	Part       *partition.Part
	Space      *dof.Space
	Log        *Log

	// Sets, conditions and checks go by the whole mesh. States and nodal vectors go by
	// this rank's part of it, which is the same on one process.
	Whole, Mesh         *mesh.Mesh
	WholeLayout, Layout Layout

	// Set by Start.
	Body      *assembly.Body
	Now       State
	Lasting   bc.Lasting // the conditions that the last stage left in force
	Stability Stability

	extent          float64
	formulations    formulations
	initialStresses []initialStress
	placedStrain    map[int32][]tensor.Sym // of added elements, when they were placed
	derived         derived
}

// New returns a model that has no state yet. world is nil on one process.
func New(definition Definition, world *ranks.World, listener Listener) (*Model, error) {
	m := &Model{Definition: definition, World: world, Log: NewLog(listener), Whole: definition.Mesh.Snapshot()}
	l, err := newLayout(m.Whole, definition.Materials)
	if err != nil {
		return nil, ErrorAt(definition.Origin, "%w", err)
	}
	lo, hi := m.Whole.Bounds()
	m.extent = hi.Sub(lo).Norm()
	m.Part = partition.New(world, m.Whole)
	m.Space = dof.NewSpace(m.Part)
	if err := m.declareFormulations(m.Whole); err != nil {
		return nil, ErrorAt(definition.Origin, "%w", err)
	}
	m.SetLayout(l)
	return m, nil
}

// SetLayout takes a layout of the whole mesh. The body must then be made anew.
func (m *Model) SetLayout(l Layout) { m.WholeLayout, m.Layout = l, l.within(m.Part) }

func (m *Model) newBody(l *Layout) (*assembly.Body, error) {
	return assembly.NewBodyWithin(m.Part, l.parts(), m.Definition.Finite)
}

// RenewBody makes the body of the present layout, with states that are yet to be loaded.
func (m *Model) RenewBody() (err error) {
	m.Body = nil // so that the two are not in memory at once
	m.Body, err = m.newBody(&m.Layout)
	return err
}

// Up returns the unit vector against gravity, or zero if there is none.
func (m *Model) Up() tensor.Vec {
	g := m.Definition.Gravity
	if g == (tensor.Vec{}) {
		return g
	}
	return g.Scale(-1 / g.Norm())
}

// Extent returns the diagonal of the box round the whole mesh.
func (m *Model) Extent() float64 { return m.extent }

// Points counts the integration points of an element of the whole mesh.
func (m *Model) Points(whole int32) int {
	return Reference(m.formulations.current, whole).Stiffness.Points
}

// OverPoints returns how an array is spread that has so many numbers at each integration
// point of an element of the whole mesh. It is nil on one process.
func (m *Model) OverPoints(numbers func(whole int32) int) *ranks.Spread {
	return m.Part.Elemental(func(e int32) int { return m.Points(e) * numbers(e) })
}

// StateSize counts the numbers at each integration point of an element of the whole mesh.
func (m *Model) StateSize(whole int32) int {
	if m.WholeLayout.Of[whole] == Absent {
		return 0
	}
	size := m.WholeLayout.Law(whole).StateSize()
	if m.Definition.Finite {
		size += finite.Size
	}
	if m.formulations.current.Formulation(whole) == mesh.Incompatible {
		size += element.ModeNumbers(m.Definition.Finite)
	}
	return size
}
