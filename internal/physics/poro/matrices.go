package poro

import (
	"example.com/fem/assembly"
	"example.com/fem/internal/discrete/model"
	"example.com/fem/internal/physics/pore"
	"example.com/fem/mesh"
)

// Matrices holds the water's from one stage to the next. The zero value is ready.
type Matrices struct {
	system    *pore.System
	body      *assembly.Body
	penalised bool
}

// update makes them those of the model's body.
func (c *Matrices) update(m *model.Model, drainage Drainage) error {
	penalised := anyPenalised(m, drainage)
	// The stabilisation, which only a coupled stage uses, follows the moduli.
	if c.body == m.Body && (!drainage.Coupled() || !m.Layout.Traits().VariableModuli && penalised == c.penalised) {
		return nil
	}
	system, err := pore.New(m.Mesh, m.Body, media(m, drainage))
	if err == nil {
		*c = Matrices{system, m.Body, penalised}
	}
	return err
}

func mediumOf(m *model.Model, e int32) pore.Medium {
	material := m.Layout.Materials[m.Layout.Of[e]]
	if !material.Porous() {
		return pore.Medium{}
	}
	medium := pore.Medium{Biot: material.BiotCoefficient(), Permeability: *material.Permeability, Storage: material.Storage}
	for q := range m.Body.Points(e) {
		bulk, shear := material.Law.Moduli(m.Body.State(e, q))
		medium.Modulus += (bulk + 4.0/3*shear) / float64(m.Body.Points(e))
	}
	return medium
}

// penaltyRatio is the penalty on a point's change of water, over the skeleton's K + 4G/3.
// The points' effective pressures scatter that many times less.
const penaltyRatio = 50

// isPenalised reports whether a stage gives an element the volumetric penalty, which keeps the water at each of its points.
// A hex8 has one volume only, and without plasticity an exchange of volume between points is harmless.
func isPenalised(m *model.Model, drainage Drainage, e int32) bool {
	if m.Layout.Of[e] == model.Absent || drainage != Undrained {
		return false
	}
	kind, _ := m.Mesh.Element(e)
	material := m.Layout.Materials[m.Layout.Of[e]]
	return (kind == mesh.Hex20 || kind == mesh.Tet10) && material.Porous() && material.Law.Traits().Plastic
}

func anyPenalised(m *model.Model, drainage Drainage) bool {
	for e := range int32(len(m.Layout.Of)) {
		if isPenalised(m, drainage, e) {
			return true
		}
	}
	return false
}

// media returns each element's medium in a stage.
func media(m *model.Model, drainage Drainage) func(e int32) pore.Medium {
	return func(e int32) pore.Medium {
		medium := mediumOf(m, e)
		if isPenalised(m, drainage, e) {
			// No stiffer than half the water itself, so that the corners' pressure still acts.
			medium.Penalty = min(penaltyRatio*medium.Modulus, medium.Biot*medium.Biot/(2*medium.Storage))
			medium.Modulus += medium.Penalty
		}
		return medium
	}
}
