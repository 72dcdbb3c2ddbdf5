package diagnose

import (
	"testing"

	"example.com/fem/internal/testing/modeltest"
	"example.com/fem/tensor"
)

func TestAnAbsorbingBoundaryThatDropsAReactionWarns(t *testing.T) {
	for released, words := range map[float64]string{0: "", -1: "", 1e-5: "", 1: "starts a wave"} {
		m := modeltest.Start(t, cube(1, metal(0)), nil)
		faces, err := m.Whole.Faces("zmin")
		modeltest.Check(t, err)
		nodes, err := m.Whole.NodeSet("zmin")
		modeltest.Check(t, err)
		jump := m.Space.NewVector()
		for _, n := range nodes {
			m.Now.Reaction[3*n+2], jump[3*n+2] = 3, -3*released
		}
		Stage{}.WarnOfDroppedSupport(m, faces, jump)
		wantSaid(t, m, words)
	}
}

func TestEnergyThatNoWorkAccountsForWarns(t *testing.T) {
	for unaccounted, words := range map[float64]string{0.01: "", -0.5: "", 0.5: "made 50% of the body's energy"} {
		d := cube(1, elastic(0))
		d.Finite, d.Materials[0].Material.Density = true, 1
		m := modeltest.Start(t, d, nil)
		end := Stage{}.MonitorEnergy(m)
		deform(t, m, func(x tensor.Vec) tensor.Vec { return x.Scale(0.1) })
		m.Body.Commit()
		m.Now.Velocity = m.Space.NewVector()
		m.Now.Velocity[0], m.Now.Work.Internal = 1e-6, (1-unaccounted)*m.ElasticEnergy()
		end()
		wantSaid(t, m, words)
	}
}
