package post

import (
	"math"
	"testing"

	"example.com/fem/constitutive"
	"example.com/fem/internal/discrete/model"
	"example.com/fem/internal/testing/lawtest"
	"example.com/fem/internal/testing/modeltest"
	"example.com/fem/internal/testing/termtest"
	"example.com/fem/mesh"
	"example.com/fem/tensor"
)

func energyOf(t *testing.T, law constitutive.Material, path ...tensor.Mat) (Energy, *model.Model) {
	t.Helper()
	m := modeltest.Start(t, termtest.Cube(mesh.Hex8, 1, law), nil)
	for _, gradient := range path {
		termtest.Deform(t, m, termtest.Affine(m, gradient))
	}
	return termtest.Must(NewView(m).Energy()), m
}

func TestPlasticWorkIsDissipated(t *testing.T) {
	e, _ := energyOf(t, termtest.Metal(constitutive.Constant(2*math.Sqrt(3))), tensor.Mat{{1: 2}}, tensor.Mat{{1: 3}})
	termtest.AllNear(t, "the energies", []float64{e.Kinetic, e.Elastic, e.Dissipated, e.External}, []float64{0, 2, 6, 8}, 1e-12)
}

func TestTheAccountClosesForLawsThatLoseEnergyWithoutFlow(t *testing.T) {
	for _, law := range []constitutive.Material{lawtest.Maxwell{Elastic: lawtest.Orthotropic(), Time: 1}, lawtest.Unsymmetric(true)} {
		e, _ := energyOf(t, law, tensor.Mat{{0.1}}, tensor.Mat{{1: 0.1}})
		termtest.Near(t, law.Traits().Name+": the energy held and dissipated", e.Elastic+e.Dissipated, e.External, 1e-15)
		if math.Abs(e.Dissipated) < 0.01*e.External {
			t.Errorf("%s: got %+v", law.Traits().Name, e)
		}
	}
}

func TestAnUnknownElasticEnergyIsWarnedOf(t *testing.T) {
	stiffening := lawtest.Stiffening{Elastic: lawtest.Orthotropic(), Rate: 3}
	for i, c := range []struct {
		law   constitutive.Material
		warns bool
	}{{termtest.Foreign(stiffening), true}, {stiffening, false}, {lawtest.Orthotropic(), false}, {ellipsoid, false}} {
		if _, m := energyOf(t, c.law, tensor.Mat{{0.1}}); modeltest.Said(m, "StoredEnergy") != c.warns {
			t.Errorf("law %d: got %v", i, m.Log.Remarks())
		}
	}
}
