package model_test

import (
	"fmt"
	"math"
	"testing"

	"example.com/fem/constitutive"
	"example.com/fem/internal/discrete/model"
	"example.com/fem/internal/mpi/ranks"
	"example.com/fem/internal/mpi/ranks/rankstest"
	"example.com/fem/internal/testing/lawtest"
	"example.com/fem/internal/testing/meshtest"
	"example.com/fem/internal/testing/modeltest"
	"example.com/fem/internal/testing/termtest"
	"example.com/fem/mesh"
	"example.com/fem/tensor"
)

func TestElasticEnergyIsThatOfTheLaw(t *testing.T) {
	gradient := tensor.Mat{{0.1, 0.02, 0.07}, {0, -0.05, 0.03}}
	strain := gradient.Sym()
	w := lawtest.Stiffness.Apply(strain).Dot(strain) / 2
	for _, c := range []struct {
		law  constitutive.Material
		want float64
	}{
		{termtest.Metal(constitutive.Constant(10)), 1.5*strain.Trace()*strain.Trace() + strain.Dev().Dot(strain.Dev())},
		{lawtest.Orthotropic(), w},
		{lawtest.Stiffening{Elastic: lawtest.Orthotropic(), Rate: 3}, w + 3*w*w},
	} {
		rankstest.Run(t, 2, func(world *ranks.World) {
			m := modeltest.Start(t, termtest.Cube(mesh.Tet4, 2, c.law), world)
			termtest.Deform(t, m, termtest.Affine(m, gradient))
			termtest.Near(t, fmt.Sprintf("the energy of %T", c.law), m.ElasticEnergy(), c.want, 1e-14)
		})
	}
}

// With K in proportion to p, the work of compression from nothing is κ p / (1 + e₀).
func TestElasticEnergyOfClay(t *testing.T) {
	m := termtest.Must(model.New(termtest.Cube(mesh.Hex8, 1, clay), nil, modeltest.Quiet{}))
	modeltest.Check(t, m.Start(level{-50, -50, -50}, model.Water{}))
	termtest.Near(t, "the energy", m.ElasticEnergy(), 0.04*50/2, 1e-13)
}

func TestHaltingDampsTheKineticEnergy(t *testing.T) {
	m := modeltest.Start(t, termtest.Cube(mesh.Hex8, 1, lawtest.Orthotropic()), nil)
	m.Now.Velocity = termtest.Affine(m, tensor.Mat{{1}})
	termtest.Near(t, "the energy", termtest.Must(m.KineticEnergy()), 1.0/6, 1e-15)
	m.Now.Lumped = true
	modeltest.Check(t, m.Halt())
	termtest.Near(t, "the damped energy of a lumped mass", m.Now.Work.Damping, 1.0/4, 1e-15)
	termtest.Near(t, "the energy at rest", termtest.Must(m.KineticEnergy()), 0, 0)
}

func TestNodeAreasSumToThoseOfTheElements(t *testing.T) {
	m := modeltest.Start(t, layers(t, mesh.Hex8), nil)
	// Along an edge the nodes have 1, 2 and 1 elements.
	termtest.Near(t, "the norm", m.NodeAreas().Norm, math.Sqrt(6*6*6)/4/8, 1e-15)
	termtest.Remove(t, m, "upper")
	termtest.Near(t, "the norm of the lower half", m.NodeAreas().Norm, math.Sqrt(6*6*2)/4/8, 1e-15)
}

func TestStressAtFiniteStrainIsCauchysOnTheGlobalAxes(t *testing.T) {
	d := modeltest.Uniform(meshtest.Cube(mesh.Hex8, 1), modeltest.Elastic(t, 5, 0))
	d.Finite = true
	m := modeltest.Start(t, d, nil)
	termtest.Deform(t, m, termtest.Affine(m, tensor.Mat{{-1, -1}, {2, -1}})) // doubles the length along x, and turns that to y
	got := m.Stress(0, 0)
	termtest.AllNear(t, "the stress", got[:], []float64{0, 5 * math.Ln2 / 2, 0, 0, 0, 0}, 1e-12)
}

func TestResidualIsWhatTheForcesLeaveOver(t *testing.T) {
	m := modeltest.Start(t, layers(t, mesh.Hex8), nil)
	now := &m.Now
	now.Following, now.Inertial = m.Space.NewVector(), m.Space.NewVector()
	now.External[0], now.Following[0], now.Reaction[0], now.Internal[0], now.Inertial[0] = 16, 8, 4, 2, 1
	termtest.Near(t, "the residual", m.Residual(), 25, 0)
}
