package analysis

import (
	"fmt"
	"maps"
	"math"
	"slices"

	"example.com/fem/internal/base/parallel"
	"example.com/fem/internal/discrete/element"
	"example.com/fem/mesh"
	"example.com/fem/tensor"
)

// At eight points a hex20 has six modes with no stiffness. Neighbours along two of its
// three axes stop them all, and so does a face held along its normal, as a mirror
// would. In a single row they pass from end to end, so there it takes 27 points.

// hexAxes pairs the opposite sides of a hexahedron.
var hexAxes = [3][2]uint8{{0, 1}, {2, 4}, {3, 5}}

// feebleShare is the part of an element's shear modulus below which a neighbour does not restrain it.
const feebleShare = 1e-3

// findRestraint returns the elements that need full integration from a stage with this plan on, or nil.
func (m *Model) findRestraint(stage *Stage, plan *layout) []int32 {
	rows := findRows(m.formulations.formed, plan)
	// At finite strain they cannot change later, when a support may go.
	if rows != nil && !m.definition.Finite {
		schedule, err := m.schedule(stage, plan, m.lasting, nil)
		if err != nil {
			return nil // the stage meets the same error
		}
		held := newHeldFaces(m.whole, schedule, false)
		rows = slices.DeleteFunc(rows, func(e int32) bool { return !inRow(m.whole, plan, e, held.holds) })
	}
	var stored []int32
	partway := m.journal.partway
	if partway != nil {
		_, stored = storedFormulations(partway)
	}
	rows = slices.DeleteFunc(rows, func(e int32) bool {
		_, kept := slices.BinarySearch(stored, e)
		switch {
		case partway != nil && !kept || m.definition.Finite && len(m.stages) > 1 && !m.whole.Overcurved(e):
			m.warnOnce(m.definition.Origin, "the checkpoint was made with a single row of hex20 at 8 points, so what it had begun goes on with those; "+
				"they have modes with no stiffness, which can spoil the result, so run without --resume")
		case m.whole.Overcurved(e):
			m.warnOnce(m.definition.Origin, fmt.Sprintf("%s lies in a single row of hex20, and is too distorted for the 27 points that would "+
				"keep it from hourglassing; mend the mesh there, or put two elements across", describeElement(m.whole, e)))
		default:
			return false
		}
		return true
	})
	if len(rows) == 0 {
		return nil
	}
	m.observer.Note(fmt.Sprintf("%s, stage %q: a single row of hex20 would hourglass, so %d of the elements take 27 points, first %s",
		m.definition.Name, stage.Name, len(rows), describeElement(m.whole, rows[0])))
	return rows
}

// refine gives more elements full integration, and takes what the model keeps of their
// points to the new ones. The body must then be made anew.
func (m *Model) refine(elements []int32) {
	m.restrain(slices.Sorted(slices.Values(slices.Concat(m.formulations.restrained, elements))))
	m.layOutWatch()
	m.placedStrain = maps.Clone(m.placedStrain) // a snapshot may share it
	for _, whole := range elements {
		e := m.part.Element(whole)
		if m.placedStrain[e] == nil {
			continue
		}
		strains := make([]tensor.Sym, m.points(whole))
		for q := range strains {
			for from, weight := range element.FromReduced(q, true) {
				strains[q] = strains[q].Add(m.placedStrain[e][from].Scale(weight))
			}
		}
		m.placedStrain[e] = strains
	}
}

// findRows returns the hex20 at eight points that their neighbours do not restrain.
func findRows(m *mesh.Mesh, l *layout) (rows []int32) {
	reduced := func(e int32) bool {
		kind, _ := m.Element(e)
		return kind == mesh.Hex20 && l.of[e] != absent && m.Formulation(e) == mesh.DefaultFormulation
	}
	var candidates []int32
	for e := range int32(len(l.of)) {
		if reduced(e) {
			candidates = append(candidates, e)
		}
	}
	if candidates == nil {
		return nil
	}
	m.ElementsAt(0) // builds the adjacency while the workers are free to help
	parallel.Range(len(candidates), 512, func(lo, hi int) {
		for i := lo; i < hi; i++ {
			if !inRow(m, l, candidates[i], func(mesh.Face) bool { return false }) {
				candidates[i] = absent
			}
		}
	})
	return append(rows, slices.DeleteFunc(candidates, func(e int32) bool { return e == absent })...)
}

// inRow reports whether a hexahedron is restrained along fewer than two of its axes.
func inRow(m *mesh.Mesh, l *layout, e int32, held func(mesh.Face) bool) bool {
	restrains := func(side uint8) bool {
		f := mesh.Face{Element: e, Side: side}
		other := m.Neighbour(f)
		return other >= 0 && l.of[other] != absent && (l.of[other] == l.of[e] || !isFeeble(l, other, e)) || held(f)
	}
	count := 0
	for _, sides := range hexAxes {
		if count < 2 && (restrains(sides[0]) || restrains(sides[1])) {
			count++
		}
	}
	return count < 2
}

// isFeeble reports whether an element is far softer than another. Moduli that vary count as alike.
func isFeeble(l *layout, e, beside int32) bool {
	shear := func(e int32) float64 {
		law := l.law(e)
		if law.Traits().VariableModuli {
			return math.NaN()
		}
		_, shear := law.Moduli(make([]float64, law.StateSize()))
		return shear
	}
	return shear(e) < feebleShare*shear(beside)
}
