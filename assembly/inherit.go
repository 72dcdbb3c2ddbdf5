package assembly

import (
	"gonum.org/v1/gonum/floats"

	"example.com/fem/constitutive"
	"example.com/fem/internal/discrete/element"
	"example.com/fem/tensor"
)

// Inherit gives an element the committed history that it has in another body of the same
// mesh, with the same material. A hex20 may go from the default to full integration,
// though at finite strain only before it has moved.
func (b *Body) Inherit(from *Body, e int32) {
	if b.Points(e) == from.Points(e) {
		copy(b.committed[b.firstSlot[e]:][:b.slots(e)], from.committed[from.firstSlot[e]:])
		return
	}
	law, flowed := b.parts[b.partOf[e]].Material, false
	for q := range from.Points(e) {
		flowed = flowed || from.State(e, q).PlasticStrain() != tensor.Sym{}
	}
	blend := func(dst constitutive.State, weights [hexPoints]float64) {
		clear(dst)
		for q, weight := range weights {
			floats.AddScaled(dst, weight, from.State(e, q))
		}
	}
	trial := make(constitutive.State, len(b.State(e, 0)))
	for q := range b.Points(e) {
		// The trilinear stress gives the nodes of an undistorted element the same forces.
		// Plastic history is not extrapolated, so that it stays among values that the law admits.
		blend(trial, element.FromReduced(q, true))
		if stress := *trial.Stress(); flowed {
			blend(trial, element.FromReduced(q, false))
			*trial.Stress() = stress
		}
		if _, err := law.Update(b.State(e, q), trial, new(tensor.Sym), 0, nil); err != nil {
			blend(b.State(e, q), element.FromReduced(q, false))
		}
	}
	b.finishStart(b.workers[0], e)
}
