package loads

import (
	"testing"

	"example.com/fem/bc"
	"example.com/fem/internal/algebra/vector"
	"example.com/fem/internal/discrete/model"
	"example.com/fem/internal/discrete/system"
	"example.com/fem/internal/mpi/ranks"
	"example.com/fem/internal/mpi/ranks/rankstest"
	"example.com/fem/internal/testing/meshtest"
	"example.com/fem/internal/testing/modeltest"
	"example.com/fem/internal/testing/termtest"
	"example.com/fem/mesh"
	"example.com/fem/tensor"
)

// pressed returns a cube at finite strain, whose top has the pressure 3 (x + y), and so the force 3, as its target.
func pressed(t *testing.T, kind mesh.Type, cells int, w *ranks.World) (*model.Model, *Loading) {
	t.Helper()
	d := termtest.Cube(kind, cells, modeltest.Elastic(t, 1, 0).Law)
	d.Finite = true
	m := modeltest.Start(t, d, w)
	l := load(t, m, first, bc.Condition{Kind: bc.Pressure, Set: "zmax", Value: bc.Function(func(x tensor.Vec, time float64) (float64, error) {
		return 3 * (x[0] + x[1]) * time, nil
	})})
	upward(t, l, 1, 0)
	return m, l
}

func TestFollowerTangentIsTheDerivativeOfItsForce(t *testing.T) {
	for _, kind := range meshtest.Types {
		t.Run(kind.String(), func(t *testing.T) {
			m, l := pressed(t, kind, 2, nil)
			termtest.Deform(t, m, termtest.Random(m, 1, 0.01))
			termtest.CheckTangent(t, m, l.FollowerTerms()[0], system.Increment{Displacement: termtest.Random(m, 2, 0.01)})
		})
	}
}

// The top is stretched to twice its area, and then turned to face along x.
func TestPressureFollowsTheAreaAndTheNormal(t *testing.T) {
	for size := 1; size <= 4; size++ {
		rankstest.Run(t, size, func(w *ranks.World) {
			m, l := pressed(t, mesh.Hex8, 6, w)
			termtest.Deform(t, m, termtest.Affine(m, tensor.Mat{1: {1: 1}}))
			turn := termtest.Affine(m, tensor.Mat{{-1, 0, 1}, {}, {-1, 0, -1}})
			change := termtest.Must(l.FollowerTerms()[0].Force(system.Increment{Displacement: turn}))
			total := termtest.Resultant(m, change).Add(termtest.Resultant(m, l.Target.External()))
			termtest.AllNear(t, "the force", total[:], []float64{-6, 0, 0}, 1e-12)

			p, slope := termtest.Must(l.Proportional(false)), m.Space.NewVector()
			p.Slope(slope, turn)
			total = termtest.Resultant(m, slope)
			termtest.AllNear(t, "its slope by the factor", total[:], []float64{-6, 0, 0}, 1e-12)
			p.Set(0.5)
			change = termtest.Must(l.FollowerTerms()[0].Force(system.Increment{Displacement: turn}))
			termtest.Near(t, "the force at half the factor", termtest.Resultant(m, change)[0], -3, 1e-12)
		})
	}
}

func TestAPressureThatLastsMakesNoJump(t *testing.T) {
	m, l := pressed(t, mesh.Hex8, 1, nil)
	stretch := termtest.Affine(m, tensor.Mat{1: {1: 1}})
	m.Now.External, m.Now.Following = l.Target.External(), termtest.Must(l.FollowerTerms()[0].Force(system.Increment{Displacement: stretch}))
	vector.SetSum(m.Now.Internal, m.Now.External, 1, m.Now.Following)
	m.Lasting = termtest.Must(l.schedule.End(1))
	jump, _ := load(t, m, Stage{Ramps: true}).Jump()
	termtest.Near(t, "the jump", m.Space.Norm(jump), 0, 1e-14)
}

func TestNoPressureFollowsAtSmallStrain(t *testing.T) {
	if terms := load(t, cube(t, 0), first, modeltest.Pressure("zmax", 1)).FollowerTerms(); terms != nil {
		t.Errorf("got %v", terms)
	}
}
