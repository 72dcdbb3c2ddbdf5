package model

import "example.com/fem/mesh"

// Water is a water table. Up is opposite to gravity.
type Water struct {
	Level, UnitWeight float64
	Dry               []string // removed regions that free water is kept out of
}

// Towards returns the water at a part of the way to another. A first table
// gains its weight, having no level to move from.
func (w Water) Towards(next *Water, progress float64) Water {
	if next == nil {
		return w
	}
	if w.UnitWeight == 0 {
		w.Level = next.Level
	}
	between := func(a, b float64) float64 { return (1-progress)*a + progress*b }
	return Water{between(w.Level, next.Level), between(w.UnitWeight, next.UnitWeight), next.Dry}
}

// Pressure returns the hydrostatic pressure at a height.
func (w Water) Pressure(height float64) float64 { return w.UnitWeight * max(w.Level-height, 0) }

// OpenFaces returns the whole mesh's faces that are exposed, and do not face a dry region.
func (m *Model) OpenFaces(w Water) (open []mesh.Face) {
	dry := make([]bool, m.Whole.NumElements())
	for _, region := range w.Dry {
		elements, _ := m.Whole.Region(region)
		for _, e := range elements {
			dry[e] = true
		}
	}
	m.WholeLayout.EachFace(m.Whole, func(f mesh.Face, across int32) {
		if across < 0 || m.WholeLayout.Of[across] == Absent && !dry[across] {
			open = append(open, f)
		}
	})
	return open
}
