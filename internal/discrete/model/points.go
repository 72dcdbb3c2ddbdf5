package model

import (
	"example.com/fem/assembly"
	"example.com/fem/constitutive"
	"example.com/fem/internal/physics/finite"
	"example.com/fem/tensor"
)

// InGlobalFrame takes a tensor of a point's state to the present frame. A stress is divided by J.
func (m *Model) InGlobalFrame(e int32, q int, s tensor.Sym, isStress bool) tensor.Sym {
	if !m.Definition.Finite {
		return s
	}
	rotation, swelling := m.Body.Deformation(e, q)
	if isStress {
		s = s.Scale(1 / swelling)
	}
	return finite.Transform(&rotation, s)
}

// Stress returns that of an integration point: Cauchy's, on the global axes.
func (m *Model) Stress(e int32, q int) tensor.Sym {
	return m.InGlobalFrame(e, q, *m.Body.State(e, q).Stress(), true)
}

// PlasticStrain returns that of an integration point, on the global axes.
func (m *Model) PlasticStrain(e int32, q int) tensor.Sym {
	return m.InGlobalFrame(e, q, m.Body.State(e, q).PlasticStrain(), false)
}

// Backstress returns that of an integration point, as Stress does.
func (m *Model) Backstress(e int32, q int) tensor.Sym {
	return m.InGlobalFrame(e, q, constitutive.Backstress(m.Layout.Law(e), m.Body.State(e, q)), true)
}

// Strains returns the strain at an element's points, counted from when it was placed. It lasts until the probe's next use.
func (m *Model) Strains(probe *assembly.Probe, e int32) []tensor.Sym {
	strains := m.Body.Strains(probe, e, m.Now.Displacement)
	for q, placed := range m.placedStrain[e] {
		strains[q] = strains[q].Sub(placed)
	}
	return strains
}

// AnyPoint reports whether the test holds for the committed and the trial state of any integration point, on any rank.
func (m *Model) AnyPoint(test func(law constitutive.Material, prev, next constitutive.State) bool) bool {
	found := 0.0
	for e := int32(0); e < int32(len(m.Layout.Of)) && found == 0; e++ {
		for q := 0; m.Layout.Of[e] != Absent && q < m.Body.Points(e); q++ {
			if test(m.Layout.Law(e), m.Body.State(e, q), m.Body.Trial(e, q)) {
				found = 1
			}
		}
	}
	return m.World.Max(found) > 0
}
