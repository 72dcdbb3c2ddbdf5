package poro

import (
	"example.com/fem/assembly"
	"example.com/fem/internal/algebra/block"
	"example.com/fem/internal/algebra/vector"
	"example.com/fem/internal/base/memory"
	"example.com/fem/internal/base/parallel"
	"example.com/fem/internal/discrete/model"
	"example.com/fem/internal/mpi/partition"
	"example.com/fem/linsolve"
	"example.com/fem/mesh"
)

// penaltyRatio is the penalty on a point's change of water, over the skeleton's K + 4G/3.
// The points' effective pressures scatter that many times less.
const penaltyRatio = 50

// isPenalised reports whether a stage gives an element the volumetric penalty.
// A hex8 has one volume only, and without plasticity an exchange of volume between points is harmless.
func isPenalised(m *model.Model, drainage Drainage, e int32) bool {
	if m.Layout.Of[e] == model.Absent || drainage != Undrained {
		return false
	}
	kind, _ := m.Mesh.Element(e)
	material := m.Layout.Materials[m.Layout.Of[e]]
	return (kind == mesh.Hex20 || kind == mesh.Tet10) && material.Porous() && material.Law.Traits().Plastic
}

// anyPenalised reports whether an element is on any rank.
func anyPenalised(m *model.Model, drainage Drainage) bool {
	found := false
	for e := 0; e < len(m.Layout.Of) && !found; e++ {
		found = isPenalised(m, drainage, int32(e))
	}
	return m.World.Any(found)
}

// volumetricPenalty keeps the water at each integration point of undrained, quadratic elements.
//
// The pressure at the corners only keeps it on average. The points could exchange
// volume, and with it a frictional strength, so that a mechanism never levelled off.
// So each takes a further stress of penalty * (div Δu + Δp storage / biot), which the exact solution makes zero.
// It is a sum over elements, and so needs nothing from other ranks.
type volumetricPenalty struct {
	stiffness *linsolve.Matrix
	storage   *operators // whose Q is that of the second term

	committed, trial []float64 // its nodal forces, since the stage began
}

func newVolumetricPenalty(m *mesh.Mesh, body *assembly.Body, mediumOf func(e int32) medium) (*volumetricPenalty, error) {
	storage, err := newOperators(partition.New(nil, m), body, func(e int32) medium {
		here := mediumOf(e)
		if here.Penalty == 0 {
			return medium{}
		}
		return medium{Biot: here.Penalty * here.Storage / here.Biot, Modulus: 1}
	}, nil)
	if err != nil {
		return nil, err
	}
	stiffness, err := body.NewMatrix()
	if err != nil {
		return nil, err
	}
	probes := make([]assembly.Probe, parallel.Workers())
	body.Each(func(id int, e int32) {
		if penalty := mediumOf(e).Penalty; penalty > 0 {
			addPenalty(stiffness, &probes[id], m, e, penalty)
		}
	})
	size := 3 * len(m.Nodes())
	return &volumetricPenalty{stiffness, storage, memory.Make[float64](size), memory.Make[float64](size)}, nil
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

// forces returns the internal forces after a motion and a change of the whole pressure, as the trial.
func (p *volumetricPenalty) forces(motion, change []float64) []float64 {
	p.stiffness.MulVec(p.trial, motion)
	p.addPressureForces(p.trial, change)
	vector.AddScaled(p.trial, 1, p.committed)
	return p.trial
}

// addPressureForces adds the internal forces of a change of pressure alone.
func (p *volumetricPenalty) addPressureForces(dst, change []float64) {
	p.storage.AddForces(dst, change)
}

// addTangent adds the stiffness to a matrix of the same body.
func (p *volumetricPenalty) addTangent(dst *linsolve.Matrix) {
	for n := range p.storage.index {
		_, to := dst.Row(n)
		_, from := p.stiffness.Row(n)
		for k, v := range from {
			to[k] += v
		}
	}
}
