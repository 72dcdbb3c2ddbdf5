package analysis

import (
	"errors"
	"fmt"
	"slices"

	"example.com/fem/bc"
	"example.com/fem/internal/discrete/geometry"
	"example.com/fem/mesh"
	"example.com/fem/tensor"
)

// Water is a water table. Up is opposite to gravity.
type Water struct {
	Level, UnitWeight float64
	Dry               []string // removed regions that free water is kept out of
}

// towards returns the water at a part of the way to another. A first table
// gains its weight, having no level to move from.
func (w Water) towards(next *Water, progress float64) Water {
	if next == nil {
		return w
	}
	if w.UnitWeight == 0 {
		w.Level = next.Level
	}
	between := func(a, b float64) float64 { return (1-progress)*a + progress*b }
	return Water{between(w.Level, next.Level), between(w.UnitWeight, next.UnitWeight), next.Dry}
}

func (m *Model) up() tensor.Vec {
	g := m.definition.Gravity
	if g == (tensor.Vec{}) {
		return g
	}
	return g.Scale(-1 / g.Norm())
}

func (w Water) pressure(height float64) float64 { return w.UnitWeight * max(w.Level-height, 0) }

func (m *Model) checkWater(w *Water) error {
	if w == nil {
		return nil
	}
	if m.up() == (tensor.Vec{}) {
		return errors.New("water needs gravity in fem.model, to know which way is up")
	}
	for _, region := range w.Dry {
		if _, err := m.whole.Region(region); err != nil {
			return fmt.Errorf("water.dry: %w", err)
		}
	}
	return nil
}

// warnOfWater catches a unit weight and densities in different units, and buoyant densities.
func (m *Model) warnOfWater(stage *Stage, l *layout) {
	w, g := stage.Water, m.definition.Gravity.Norm()
	if w != nil && !l.any(func(material *Material) bool { return material.Density*g >= material.biot()*w.UnitWeight }) {
		m.warnOnce(stage.Origin, fmt.Sprintf("every material is lighter than the water, of unit weight %g; "+
			"density is that of the whole mixture, and unit_weight is a density times gravity", w.UnitWeight))
	}
}

// openFaces returns the whole mesh's faces that are exposed, and not towards a dry region.
func (m *Model) openFaces(w Water) (open []mesh.Face) {
	dry := make([]bool, m.whole.NumElements())
	for _, region := range w.Dry {
		elements, _ := m.whole.Region(region)
		for _, e := range elements {
			dry[e] = true
		}
	}
	m.plan.eachFace(m.whole, func(f mesh.Face, across int32) {
		if across < 0 || m.plan.of[across] == absent && !dry[across] {
			open = append(open, f)
		}
	})
	return open
}

// wetFaces returns the part's open faces that free water can press on: those not held along their normal.
func (m *Model) wetFaces(w Water, schedule *bc.Schedule) []mesh.Face {
	return slices.DeleteFunc(m.part.Faces(m.openFaces(w)), newHeldFaces(m.mesh, schedule, true).holds)
}

// addWater adds the forces of the pore water on the skeleton, and of free water on the wet faces.
func (m *Model) addWater(dst []float64, w Water, wet []mesh.Face) {
	if w.UnitWeight == 0 {
		return
	}
	up := m.up()
	sunk := m.sunkBiots(w)
	m.body.AddPoreForces(dst, func(e int32, x tensor.Vec) float64 {
		return (m.layout.materials[m.layout.of[e]].biot() - sunk[e]) * w.pressure(up.Dot(x))
	})
	var walker geometry.Walker
	press := func(f mesh.Face, share float64) {
		walker.Face(m.mesh, f, func(p *geometry.Point) { p.Spread(dst, p.Normal.Scale(-share*p.Measure*w.pressure(up.Dot(p.X)))) })
	}
	for _, f := range wet {
		press(f, 1)
	}
	// Wholly under water the pore forces are buoyancy and a push on the faces. In that
	// form the quadrature's error on curved elements does not grow with the water's depth.
	for e, biot := range sunk {
		if biot > 0 {
			walker.Element(m.mesh, int32(e), func(p *geometry.Point) { p.Spread(dst, up.Scale(biot*w.UnitWeight*p.Measure)) })
		}
	}
	m.layout.eachFace(m.mesh, func(f mesh.Face, across int32) {
		jump := sunk[f.Element]
		if across >= 0 {
			jump -= sunk[across]
		}
		if jump > 0 {
			press(f, -jump)
		}
	})
}

// sunkBiots returns biot for each element that is wholly under water, and zero for the others.
func (m *Model) sunkBiots(w Water) []float64 {
	up, sunk := m.up(), make([]float64, len(m.layout.of))
	above := func(n int32) bool { return up.Dot(m.mesh.Nodes()[n]) > w.Level }
	for e, i := range m.layout.of {
		if _, nodes := m.mesh.Element(int32(e)); i != absent && !slices.ContainsFunc(nodes, above) {
			sunk[e] = m.layout.materials[i].biot()
		}
	}
	return sunk
}

func porePressureAtNode(m *Model, n, material int32, dst []float64) {
	if dst[0] = 0; m.layout.materials[material].biot() > 0 {
		dst[0] = m.now.water.pressure(m.up().Dot(m.mesh.Nodes()[n]))
	}
	if m.now.excess != nil && m.layout.materials[material].isPorous() {
		dst[0] += m.now.excess[n]
	}
}
