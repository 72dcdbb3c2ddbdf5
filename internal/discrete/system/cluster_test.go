package system_test

import (
	"strings"
	"testing"

	"example.com/fem/internal/discrete/system"
	"example.com/fem/internal/mpi/partition/rows"
	"example.com/fem/internal/mpi/ranks"
	"example.com/fem/internal/mpi/ranks/rankstest"
	"example.com/fem/internal/testing/meshtest"
	"example.com/fem/internal/testing/modeltest"
	"example.com/fem/mesh"
	"example.com/fem/tensor"
)

// sharer is a distributed solver that is never asked to solve.
type sharer struct {
	system.CoupledSolver
	rows   rows.System
	closed int
}

func (s *sharer) Share(v []float64) { s.rows.Share(v, 3) }
func (s *sharer) Close()            { s.closed++ }

// The platen has 16 nodes, so its residual is (42 - E ε)/4 = 8. A corner has 6 more, along x.
func TestRanksAgreeOnTheResidualAndTheWork(t *testing.T) {
	rankstest.Run(t, 3, func(w *ranks.World) {
		r, solver := newRig(t, meshtest.Cube(mesh.Hex8, 3), w, modeltest.Fix("zmin", "xyz"), platen), &sharer{}
		r.settings.Cluster = system.Cluster{World: w, NewSolver: func(share rows.System) system.CoupledSolver {
			solver.rows = share
			return solver
		}}
		r.load.preload = r.nodal(func(x tensor.Vec) tensor.Vec {
			if x == (tensor.Vec{1, 1, 1}) {
				return tensor.Vec{0: 6, 2: 42}
			}
			return tensor.Vec{}
		})
		u := r.stretch(0.1)
		clear(u[3*r.model.Part.Owned:]) // which its owners put right
		near(t, "the norm", []float64{r.open().evaluate(u).Norm}, 10)
		if where := r.Locate(); !strings.Contains(where, "at (1, 1, 1)") {
			t.Error(where)
		}
		r.Commit()
		near(t, "the displacement", r.model.Now.Displacement, r.stretch(0.1)...)
		near(t, "the work", []float64{r.model.Now.Work.Internal}, young*0.1*0.1/2)
		r.Close()
		r.Close()
		if got := solver.rows; solver.closed != 1 || got.Border != 1 || !got.Settings.Symmetric || 3*len(got.Fixed) != len(u) {
			t.Errorf("closed %d times, with a border of %d and %+v", solver.closed, got.Border, got.Settings)
		}
	})
}
