package restart

import (
	"slices"

	"example.com/fem/constitutive"
	"example.com/fem/internal/discrete/model"
	"example.com/fem/internal/files/checkpoint"
	"example.com/fem/mesh"
)

// What goes into a fingerprint is part of the checkpoint's format. Errors of sets and of
// the deck's functions are dropped here, since the solver meets the same ones.

// modelFingerprints returns those of a model in its initial state.
func modelFingerprints(m *model.Model, recordNames []string) []checkpoint.Fingerprint {
	grid := checkpoint.NewFingerprinter("the mesh")
	grid.Mesh(m.Whole)
	materials := checkpoint.NewFingerprinter("the materials")
	addAssignments(m, materials, m.Definition.Materials)
	settings := checkpoint.NewFingerprinter("gravity, strain or stability")
	settings.Numbers(m.Definition.Gravity[:]...)
	settings.Flag("finite", m.Definition.Finite)
	settings.Flag("stability", m.Definition.Stability)
	records := checkpoint.NewFingerprinter("the list of records")
	for _, name := range recordNames {
		records.Text(name)
	}
	start := checkpoint.NewFingerprinter("the initial stress or pc")
	if m.HasInitialStress() || m.Layout.Any(func(material *model.Material) bool { return material.Pc != nil }) {
		addStates(m, start)
	}
	return slices.Concat([]checkpoint.Fingerprint{grid.Fingerprint(), materials.Fingerprint(), settings.Fingerprint(), records.Fingerprint(), start.Fingerprint()}, formulationFingerprints(m))
}

func addStates(m *model.Model, k *checkpoint.Fingerprinter) {
	const width = 7
	spread := m.OverPoints(func(e int32) int {
		if m.WholeLayout.Of[e] == model.Absent {
			return 0
		}
		return width
	})
	var flat []float64
	for e, i := range m.Layout.Of {
		for q := 0; i != model.Absent && q < m.Body.Points(int32(e)); q++ {
			state := m.Body.State(int32(e), q)
			flat = append(append(flat, state.Stress()[:]...), constitutive.Pc(m.Layout.Law(int32(e)), state))
		}
		if spread == nil { // one process has them in order, and need not hold them all
			k.Sample(flat...)
			flat = flat[:0]
		}
	}
	model.EachNumber(spread, flat, func(part []float64) { k.Sample(part...) })
}

func addAssignments(m *model.Model, k *checkpoint.Fingerprinter, assignments []model.Assignment) {
	for _, a := range assignments {
		k.Sets(m.Whole, a.Region)
		k.Text(a.Material.Description)
	}
}

// formulationFingerprints returns none if all are the default, as in the releases that had no others.
func formulationFingerprints(m *model.Model) []checkpoint.Fingerprint {
	var list []int32
	for e := range int32(m.Whole.NumElements()) {
		if f := m.Declared().Formulation(e); f != mesh.DefaultFormulation {
			list = append(list, e)
		}
	}
	if list == nil {
		return nil
	}
	k := checkpoint.NewFingerprinter("the elements' formulation")
	k.Indices(list) // each type has one besides the default
	return []checkpoint.Fingerprint{k.Fingerprint()}
}
