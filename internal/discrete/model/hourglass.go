package model

import (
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

// softShare is the part of an element's shear modulus below which a neighbour does not restrain it.
const softShare = 1e-3

// refine gives more elements full integration, and takes what the model keeps of their
// points to the new ones. The body must then be made anew.
func (m *Model) refine(elements []int32) {
	m.setRestrained(slices.Sorted(slices.Values(slices.Concat(m.formulations.restrained, elements))))
	m.layOutStability()
	m.placedStrain = maps.Clone(m.placedStrain) // a snapshot may share it
	for _, whole := range elements {
		e := m.Part.Element(whole)
		if m.placedStrain[e] == nil {
			continue
		}
		strains := make([]tensor.Sym, m.Points(whole))
		for q := range strains {
			for from, weight := range element.FromReduced(q, true) {
				strains[q] = strains[q].Add(m.placedStrain[e][from].Scale(weight))
			}
		}
		m.placedStrain[e] = strains
	}
}

// SingleRows returns the hex20 at eight points that their neighbours in a layout of the whole mesh do not restrain.
func (m *Model) SingleRows(l *Layout) []int32 { return findRows(m.formulations.current, l) }

func findRows(m *mesh.Mesh, l *Layout) (rows []int32) {
	reduced := func(e int32) bool {
		kind, _ := m.Element(e)
		return kind == mesh.Hex20 && l.Of[e] != Absent && m.Formulation(e) == mesh.DefaultFormulation
	}
	var candidates []int32
	for e := range int32(len(l.Of)) {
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
			if !InRow(m, l, candidates[i], func(mesh.Face) bool { return false }) {
				candidates[i] = Absent
			}
		}
	})
	return append(rows, slices.DeleteFunc(candidates, func(e int32) bool { return e == Absent })...)
}

// InRow reports whether a hexahedron is restrained along fewer than two of its axes, by neighbours or held faces.
func InRow(m *mesh.Mesh, l *Layout, e int32, held func(mesh.Face) bool) bool {
	restrains := func(side uint8) bool {
		f := mesh.Face{Element: e, Side: side}
		other := m.Neighbour(f)
		return other >= 0 && l.Of[other] != Absent && (l.Of[other] == l.Of[e] || !isMuchSofter(l, other, e)) || held(f)
	}
	count := 0
	for _, sides := range hexAxes {
		if count < 2 && (restrains(sides[0]) || restrains(sides[1])) {
			count++
		}
	}
	return count < 2
}

// isMuchSofter reports whether an element is far softer than another. Moduli that vary count as alike.
func isMuchSofter(l *Layout, e, beside int32) bool {
	shear := func(e int32) float64 {
		law := l.Law(e)
		if law.Traits().VariableModuli {
			return math.NaN()
		}
		_, shear := law.Moduli(make([]float64, law.StateSize()))
		return shear
	}
	return shear(e) < softShare*shear(beside)
}
