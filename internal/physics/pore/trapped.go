package pore

import (
	"example.com/fem/assembly"
	"example.com/fem/internal/algebra/block"
	"example.com/fem/internal/base/parallel"
	"example.com/fem/linsolve"
	"example.com/fem/mesh"
)

// Trapped keeps the water at each integration point of undrained, quadratic elements.
//
// The pressure at the corners only keeps it on average. The points could trade
// volume, and with it a frictional strength, so that a mechanism never levelled off.
// So each takes a further stress of penalty * (div Δu + Δp storage / biot), which the exact solution makes zero.
type Trapped struct {
	stiffness *linsolve.Matrix
	relief    *System // whose Q is that of the second term
}

// NewTrapped assembles the media's penalties.
func NewTrapped(m *mesh.Mesh, body *assembly.Body, medium func(e int32) Medium) (*Trapped, error) {
	relief, err := New(m, body, func(e int32) Medium {
		here := medium(e)
		if here.Penalty == 0 {
			return Medium{}
		}
		return Medium{Biot: here.Penalty * here.Storage / here.Biot, Modulus: 1}
	})
	if err != nil {
		return nil, err
	}
	stiffness, err := body.NewMatrix()
	if err != nil {
		return nil, err
	}
	probes := make([]assembly.Probe, parallel.Workers())
	body.Each(func(id int, e int32) {
		if penalty := medium(e).Penalty; penalty > 0 {
			addPenalty(stiffness, &probes[id], m, e, penalty)
		}
	})
	return &Trapped{stiffness, relief}, nil
}

func addPenalty(dst *linsolve.Matrix, probe *assembly.Probe, m *mesh.Mesh, e int32, penalty float64) {
	_, nodes := m.Element(e)
	gradients, volumes := probe.Gradients(m, e)
	for a, row := range nodes {
		for b, column := range nodes {
			to := block.At(dst, row, column)
			for q, volume := range volumes {
				left, right := gradients[q*len(nodes)+a].Scale(penalty*volume), gradients[q*len(nodes)+b]
				for k := range to {
					to[k] += left[k/3] * right[k%3]
				}
			}
		}
	}
}

// Forces sets dst to the internal forces of a motion and a change of the whole pressure.
func (t *Trapped) Forces(dst, motion, change []float64) {
	t.stiffness.MulVec(dst, motion)
	t.AddForces(dst, change)
}

// AddForces adds the internal forces of a change of pressure alone.
func (t *Trapped) AddForces(dst, change []float64) { t.relief.AddForces(dst, change) }

// AddTangent adds the stiffness to a matrix of the same body.
func (t *Trapped) AddTangent(dst *linsolve.Matrix) {
	for n := range t.relief.index {
		_, to := dst.Row(n)
		_, from := t.stiffness.Row(n)
		for k, v := range from {
			to[k] += v
		}
	}
}
