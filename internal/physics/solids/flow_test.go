package solids

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"example.com/fem/constitutive"
	"example.com/fem/internal/discrete/model"
	"example.com/fem/internal/mpi/ranks"
	"example.com/fem/internal/mpi/ranks/rankstest"
	"example.com/fem/internal/nonlinear/limit"
	"example.com/fem/internal/testing/lawtest"
	"example.com/fem/internal/testing/modeltest"
	"example.com/fem/internal/testing/termtest"
	"example.com/fem/mesh"
	"example.com/fem/tensor"
)

func TestAnElasticStepHasNoFlow(t *testing.T) {
	m := cube(t, perfect)
	termtest.Try(t, m, shear(m, 0, 1, 0.001))
	if got := MeasureFlow(m); got != (limit.Flow{}) {
		t.Errorf("got %+v", got)
	}
}

// On a radial path to so many times the strain of first yield, one part of the strain is elastic, in any norm.
func TestPlasticShareOfARadialStep(t *testing.T) {
	const times = 4
	for _, c := range []struct {
		law   constitutive.Material
		yield float64 // the stretch along x
	}{{perfect, 0.01 / 2}, {ellipsoid, ellipsoid.K / math.Sqrt(lawtest.Stiffness[0][0])}} {
		m := cube(t, c.law)
		gradient := tensor.Mat{{times * c.yield}}
		if c.law == perfect {
			gradient = tensor.Mat{{times * c.yield * 2 / 3}, {1: -times * c.yield / 3}, {2: -times * c.yield / 3}}
		}
		termtest.Try(t, m, termtest.Affine(m, gradient))
		got := MeasureFlow(m)
		termtest.Near(t, "the plastic share", got.Plastic, 1-1.0/times, 1e-12)
		termtest.Near(t, "the mean eqps", got.Strain, (times-1)*c.yield*2/3, 1e-14)
		if got.Reserve != 0 || got.NonUnique != 0 {
			t.Errorf("got %+v", got)
		}
	}
}

func TestReserveIsTheStrengthStillToCome(t *testing.T) {
	saturating := termtest.Metal(constitutive.Voce{From: 0.01, To: 0.03, Rate: 40})
	plateau := termtest.Metal(termtest.Must(constitutive.NewTable([][2]float64{{0, 0.01}, {0.1, 0.01}, {0.2, 0.03}})))
	for _, law := range []constitutive.Material{saturating, plateau, termtest.Foreign(saturating), termtest.Foreign(plateau)} {
		m := cube(t, law)
		termtest.Try(t, m, shear(m, 0, 1, 0.02))
		before := slices.Clone(m.Body.Trial(0, 0))
		termtest.Near(t, fmt.Sprintf("the reserve of %T", law), MeasureFlow(m).Reserve, 0.03/before.Stress().Q()-1, 1e-6)
		termtest.AllNear(t, "the trial state", m.Body.Trial(0, 0), before, 0)
	}
}

func TestNonUniqueShareIsByVolumeOfFlow(t *testing.T) {
	softening := termtest.Metal(constitutive.Linear{From: 0.01, Slope: -1e-9})
	for size := 1; size <= 3; size++ {
		rankstest.Run(t, size, func(w *ranks.World) {
			m := modeltest.Start(t, termtest.Layers(mesh.Tet4, 4, &model.Material{Law: perfect}, &model.Material{Law: softening}), w)
			termtest.Try(t, m, shear(m, 0, 1, 0.1))
			termtest.Near(t, "the share that softens", MeasureFlow(m).NonUnique, 0.5, 1e-6)
		})
	}
	for _, law := range []constitutive.Material{sand, termtest.Foreign(sand)} {
		m := cube(t, law)
		termtest.Try(t, m, shear(m, 0, 1, 0.1))
		termtest.Near(t, "the non-associated share", MeasureFlow(m).NonUnique, 1, 0)
	}
	m := cube(t, lawtest.Declared{Material: ellipsoid, Says: constitutive.Traits{Plastic: true}})
	termtest.Try(t, m, shear(m, 0, 1, 0.1))
	termtest.Near(t, "the share of an associated law that does not say so", MeasureFlow(m).NonUnique, 0, 0)
}

func TestACapThatGrowsHasAReserveAndDoesNotSoften(t *testing.T) {
	clay := termtest.Must(constitutive.NewCamClay(constitutive.CamClay{M: 1, Lambda: 0.2, Kappa: 0.04, E0: 1, Pc: 100, Nu: 0.3}))
	// Traits that say Symmetric leave softening as the only cause of flow that is not unique.
	traits := clay.Traits()
	traits.Symmetric = true
	for p, nonUnique := range map[float64]float64{20: 1, 90: 0} {
		prev, next := make(constitutive.State, clay.StateSize()), make(constitutive.State, clay.StateSize())
		modeltest.Check(t, clay.Start(prev, tensor.Sym{-p, -p, -p}))
		termtest.Must(clay.Update(next, prev, &tensor.Sym{3: 0.1}, 1, nil))
		var sums flowSums
		sums.add(clay, traits, prev, next, 1)
		termtest.Near(t, "the share that softens", sums.flow().NonUnique, nonUnique, 0)
		termtest.Near(t, "the reserve", sums.flow().Reserve, max(constitutive.Pc(clay, next)/100-1, 0), 1e-14)
	}
}
