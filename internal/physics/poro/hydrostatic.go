package poro

import (
	"slices"

	"example.com/fem/internal/discrete/geometry"
	"example.com/fem/internal/discrete/model"
	"example.com/fem/mesh"
	"example.com/fem/tensor"
)

// addHydrostatic adds the forces of the pore water on the skeleton, and of free water on the wet faces.
func addHydrostatic(m *model.Model, dst []float64, w model.Water, wet []mesh.Face) {
	if w.UnitWeight == 0 {
		return
	}
	up := m.Up()
	submerged := submergedBiots(m, w)
	m.Body.AddPoreForces(dst, func(e int32, x tensor.Vec) float64 {
		return (m.Layout.Materials[m.Layout.Of[e]].BiotCoefficient() - submerged[e]) * w.Pressure(up.Dot(x))
	})
	var walker geometry.Walker
	press := func(f mesh.Face, share float64) {
		walker.Face(m.Mesh, f, func(p *geometry.Point) { p.Spread(dst, p.Normal.Scale(-share*p.Measure*w.Pressure(up.Dot(p.X)))) })
	}
	for _, f := range wet {
		press(f, 1)
	}
	// Wholly under water the pore forces are buoyancy and a push on the faces. In that
	// form the quadrature's error on curved elements does not grow with the water's depth.
	for e, biot := range submerged {
		if biot > 0 {
			walker.Element(m.Mesh, int32(e), func(p *geometry.Point) { p.Spread(dst, up.Scale(biot*w.UnitWeight*p.Measure)) })
		}
	}
	m.Layout.EachFace(m.Mesh, func(f mesh.Face, across int32) {
		jump := submerged[f.Element]
		if across >= 0 {
			jump -= submerged[across]
		}
		if jump > 0 {
			press(f, -jump)
		}
	})
}

// submergedBiots returns biot for each element that is wholly under water, and zero for the others.
func submergedBiots(m *model.Model, w model.Water) []float64 {
	up, submerged := m.Up(), make([]float64, len(m.Layout.Of))
	above := func(n int32) bool { return up.Dot(m.Mesh.Nodes()[n]) > w.Level }
	for e, i := range m.Layout.Of {
		if _, nodes := m.Mesh.Element(int32(e)); i != model.Absent && !slices.ContainsFunc(nodes, above) {
			submerged[e] = m.Layout.Materials[i].BiotCoefficient()
		}
	}
	return submerged
}
