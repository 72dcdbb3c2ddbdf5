package analysis

import (
	"example.com/fem/internal/physics/pore"
	"example.com/fem/mesh"
)

// penaltyRatio is the penalty on a point's change of water, over the skeleton's K + 4G/3.
// The points' effective pressures scatter that many times less.
const penaltyRatio = 50

// trapsWater reports whether a stage keeps the water at each point of an element.
// A hex8 has one volume only, and without plasticity a trade between points is harmless.
func (m *Model) trapsWater(stage *Stage, e int32) bool {
	if m.layout.of[e] == absent || stage.Kind.manner().drainage != sealed {
		return false
	}
	kind, _ := m.mesh.Element(e)
	material := m.layout.materials[m.layout.of[e]]
	return (kind == mesh.Hex20 || kind == mesh.Tet10) && material.isPorous() && material.Law.Traits().Plastic
}

func (m *Model) trapsAnyWater(stage *Stage) bool {
	for e := range int32(len(m.layout.of)) {
		if m.trapsWater(stage, e) {
			return true
		}
	}
	return false
}

// mediaIn returns each element's medium in a stage.
func (m *Model) mediaIn(stage *Stage) func(e int32) pore.Medium {
	return func(e int32) pore.Medium {
		medium := m.medium(e)
		if m.trapsWater(stage, e) {
			// No stiffer than half the water itself, so that the corners' pressure still acts.
			medium.Penalty = min(penaltyRatio*medium.Modulus, medium.Biot*medium.Biot/(2*medium.Storage))
			medium.Modulus += medium.Penalty
		}
		return medium
	}
}

// trapped is the forces of the water that is kept at the points, since the stage began.
type trapped struct {
	*pore.Trapped
	committed, trial []float64
	pressure         []float64 // scratch, by node
}

func (r *stageRun) newTrapped() (*trapped, error) {
	if !r.trapsAnyWater(r.stage) {
		return nil, nil
	}
	water, err := pore.NewTrapped(r.mesh, r.body, r.mediaIn(r.stage))
	return &trapped{water, r.newVector(), r.newVector(), make([]float64, len(r.mesh.Nodes()))}, err
}

func (t *trapped) evaluate(increment, change []float64) []float64 {
	t.Forces(t.trial, increment, change)
	addScaled(t.trial, 1, t.committed)
	return t.trial
}
