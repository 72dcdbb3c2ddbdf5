package analysis

import (
	"slices"

	"example.com/fem/constitutive"
	"example.com/fem/internal/files/checkpoint"
)

// What goes into a mark is part of the checkpoint's format. Errors of sets and of
// the deck's functions are dropped here, since the solver meets the same ones.

// modelMarks stands for a model in its initial state.
func (m *Model) modelMarks() []checkpoint.Mark {
	grid := checkpoint.NewMarker("the mesh")
	grid.Mesh(m.whole)
	materials := checkpoint.NewMarker("the materials")
	m.markAssignments(materials, m.definition.Materials)
	settings := checkpoint.NewMarker("gravity, strain or stability")
	settings.Numbers(m.definition.Gravity[:]...)
	settings.Flag("finite", m.definition.Finite)
	settings.Flag("stability", m.definition.Stability)
	records := checkpoint.NewMarker("the list of records")
	for _, r := range m.records {
		records.Text(r.name)
	}
	start := checkpoint.NewMarker("the initial stress or pc")
	if m.prestress != nil || m.layout.any(func(material *Material) bool { return material.Pc != nil }) {
		m.markStates(start)
	}
	return slices.Concat([]checkpoint.Mark{grid.Mark(), materials.Mark(), settings.Mark(), records.Mark(), start.Mark()}, m.markFormulations())
}

func (m *Model) markStates(k *checkpoint.Marker) {
	const width = 7
	spread := m.overPoints(func(e int32) int {
		if m.plan.of[e] == absent {
			return 0
		}
		return width
	})
	var flat []float64
	for e, i := range m.layout.of {
		for q := 0; i != absent && q < m.body.Points(int32(e)); q++ {
			state := m.body.State(int32(e), q)
			flat = append(append(flat, state.Stress()[:]...), constitutive.Pc(m.layout.law(int32(e)), state))
		}
		if spread == nil { // one process has them in order, and need not hold them all
			k.Sample(flat...)
			flat = flat[:0]
		}
	}
	eachNumber(spread, flat, func(part []float64) { k.Sample(part...) })
}

func (m *Model) markAssignments(k *checkpoint.Marker, assignments []Assignment) {
	for _, a := range assignments {
		k.Sets(m.whole, a.Region)
		k.Text(a.Material.Description)
	}
}
