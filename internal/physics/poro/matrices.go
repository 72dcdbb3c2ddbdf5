package poro

import (
	"example.com/fem/assembly"
	"example.com/fem/internal/discrete/model"
)

// Matrices holds the water's from one stage to the next. The zero value is ready.
type Matrices struct {
	operators *operators
	body      *assembly.Body
	penalised bool
}

// update makes them those of the model's body.
func (c *Matrices) update(m *model.Model, stage Stage) error {
	drainage := stage.Drainage
	penalised := anyPenalised(m, drainage)
	// The stabilisation, which only a coupled stage uses, follows the moduli.
	if c.body == m.Body && (!drainage.Coupled() || !m.Layout.Traits().VariableModuli && penalised == c.penalised) {
		return nil
	}
	o, err := newOperators(m.Part, m.Body, media(m, drainage), stage.NewSolver)
	if err == nil {
		*c = Matrices{o, m.Body, penalised}
	}
	return err
}

func mediumOf(m *model.Model, e int32) medium {
	material := m.Layout.Materials[m.Layout.Of[e]]
	if !material.Porous() {
		return medium{}
	}
	here := medium{Biot: material.BiotCoefficient(), Permeability: *material.Permeability, Storage: material.Storage}
	for q := range m.Body.Points(e) {
		bulk, shear := material.Law.Moduli(m.Body.State(e, q))
		here.Modulus += (bulk + 4.0/3*shear) / float64(m.Body.Points(e))
	}
	return here
}

// media returns each element's medium in a stage.
func media(m *model.Model, drainage Drainage) func(e int32) medium {
	return func(e int32) medium {
		here := mediumOf(m, e)
		if isPenalised(m, drainage, e) {
			// No stiffer than half the water itself, so that the corners' pressure still acts.
			here.Penalty = min(penaltyRatio*here.Modulus, here.Biot*here.Biot/(2*here.Storage))
			here.Modulus += here.Penalty
		}
		return here
	}
}
