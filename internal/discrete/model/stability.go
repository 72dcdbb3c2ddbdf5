package model

import (
	"slices"

	"example.com/fem/stability"
	"example.com/fem/tensor"
)

// Stability holds the stability measures of each integration point. It is empty unless the model asks for them.
type Stability struct {
	first  []int // by element: its first point
	points []PointStability
}

// PointStability is what the last increment showed of one integration point.
type PointStability struct {
	stability.Measures
	SecondOrderWork       float64
	Stress, PlasticStrain tensor.Sym // when the step began
}

// Of returns the points of an element.
func (s *Stability) Of(e int32) []PointStability { return s.points[s.first[e]:s.first[e+1]] }

// reset clears the measures of an element that is placed anew.
func (s *Stability) reset(e int32) {
	for q := 0; s.points != nil && q < len(s.Of(e)); q++ {
		s.Of(e)[q] = PointStability{Measures: stability.Elastic()}
	}
}

// layOutStability makes room for each element's points. One that has as many as before keeps its measures.
func (m *Model) layOutStability() {
	if !m.Definition.Stability {
		return
	}
	old, s, elements := m.Stability, &m.Stability, m.Mesh.NumElements()
	s.first = make([]int, elements+1)
	for e := range elements {
		s.first[e+1] = s.first[e] + Reference(m.Mesh, int32(e)).Stiffness.Points
	}
	s.points = slices.Repeat([]PointStability{{Measures: stability.Elastic()}}, s.first[elements])
	for e := int32(0); old.points != nil && int(e) < elements; e++ {
		if len(old.Of(e)) == len(s.Of(e)) {
			copy(s.Of(e), old.Of(e))
		}
	}
}
