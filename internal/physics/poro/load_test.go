package poro

import (
	"testing"

	"example.com/fem/bc"
	"example.com/fem/internal/discrete/model"
	"example.com/fem/internal/mpi/ranks"
	"example.com/fem/internal/mpi/ranks/rankstest"
	"example.com/fem/internal/testing/meshtest"
	"example.com/fem/internal/testing/modeltest"
	"example.com/fem/mesh"
	"example.com/fem/tensor"
)

// The forces of a table on a free unit cube sum to Archimedes's, whatever share of the pressure the skeleton feels.
func TestATableGivesBuoyancy(t *testing.T) {
	for level, displaced := range map[float64]float64{-1: 0, 0.5: 0.5, 1000: 1} {
		d := modeltest.Uniform(meshtest.Cube(mesh.Hex20, 2), saturated(modeltest.Elastic(t, 100, 0.3), 0))
		d.Gravity = tensor.Vec{0, 0, -10}
		m := modeltest.Start(t, d, nil)
		forces := m.Space.NewVector()
		check(t, newFixture(t, m, Stage{Table: &model.Water{Level: level, UnitWeight: 9}}).load.Add(forces, 1))
		var sum tensor.Vec
		for i, force := range forces {
			sum[i%3] += force
		}
		near(t, "the lift", sum[2], 9*displaced)
		near(t, "the sideways push", sum[0], 0)
	}
}

// Between a drain that ramps to 4 and one that follows 8 t², seepage is linear in x at all times.
func TestADrainedStageFollowsSteadySeepage(t *testing.T) {
	test := func(w *ranks.World) {
		m := modeltest.Start(t, modeltest.Uniform(meshtest.Cube(mesh.Tet10, 2), saturated(modeltest.Elastic(t, 100, 0.3), 0)), w)
		curved := drain("xmax", bc.OfTime(func(t float64) float64 { return 8 * t * t }))
		load := newFixture(t, m, Stage{Drainage: Drained}, drain("xmin", bc.Number(4)), curved).load
		for _, time := range []float64{0.25, 1} {
			check(t, load.Add(m.Space.NewVector(), time))
			load.Reach(time)
			for n, x := range m.Mesh.Nodes() {
				near(t, "the excess pressure", m.Now.Excess[n], 4*time*(1-x[0])+8*time*time*x[0])
			}
		}
	}
	test(nil)
	rankstest.Run(t, 3, test)
}

func TestExcessPressureIsKeptOrDissipates(t *testing.T) {
	for drainage, want := range map[Drainage]float64{Frozen: 6, Drained: 4.5} {
		m := modeltest.Start(t, modeltest.Uniform(meshtest.Cube(mesh.Hex8, 1), saturated(modeltest.Elastic(t, 100, 0.3), 0)), nil)
		m.Now.Excess = []float64{6, 6, 6, 6, 6, 6, 6, 6}
		load, forces := newFixture(t, m, Stage{Drainage: drainage}).load, m.Space.NewVector()
		check(t, load.Add(forces, 0.25))
		load.Reach(0.25)
		for n, x := range m.Mesh.Nodes() {
			near(t, "the excess pressure", m.Now.Excess[n], want)
			near(t, "its push on a quarter of a face", forces[3*n], 0.8*want*(2*x[0]-1)/4)
		}
	}
}
