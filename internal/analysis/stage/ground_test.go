package stage_test

import (
	"math"
	"testing"

	"example.com/fem/bc"
	"example.com/fem/internal/analysis/stage"
	"example.com/fem/internal/discrete/model"
	"example.com/fem/internal/physics/geostatic"
	"example.com/fem/internal/testing/modeltest"
	"example.com/fem/internal/testing/stagetest"
	"example.com/fem/tensor"
)

func meanStress(m *model.Model, e int32) (mean tensor.Sym) {
	for q := range m.Body.Points(e) {
		mean = mean.Add(m.Stress(e, q).Scale(1 / float64(m.Body.Points(e))))
	}
	return mean
}

func TestGeostaticGivesTheOverburdenAndNoDisplacement(t *testing.T) {
	const g, poisson = 20, 0.25
	for name, c := range map[string]struct {
		stage           stage.Stage
		vertical, ratio float64
	}{
		"by gravity": {stage.Stage{Procedure: stage.Geostatic{}, Steps: 2}, -1.5 * g, poisson / (1 - poisson)},
		"by K0":      {stage.Stage{Procedure: stage.Geostatic{K0: []geostatic.Ratio{{Region: "all", K0: 0.7}}}}, -1.5 * g, 0.7},
		"submerged": {
			stage.Stage{Procedure: stage.Geostatic{K0: []geostatic.Ratio{{Region: "all", K0: 0.7}}}, Water: &model.Water{Level: 2, UnitWeight: 8}},
			-1.5 * (g - 8), 0.7,
		},
		"without its top": {stage.Stage{Procedure: stage.Geostatic{K0: []geostatic.Ratio{{Region: "all", K0: 0.7}}}, Remove: []string{"top"}}, -0.5 * g, 0.7},
	} {
		t.Run(name, func(t *testing.T) {
			c.stage.Conditions = confined()
			m := heavy(t, 2, modeltest.Elastic(t, young, poisson), g).Must(t, c.stage).Model
			near(t, "the vertical stress", meanStress(m, 0)[2], c.vertical, 1e-6)
			near(t, "the horizontal stress", meanStress(m, 0)[0], c.ratio*c.vertical, 1e-6)
			near(t, "the displacement", m.Space.Largest(m.Now.Displacement), 0, 0)
			if remarks := m.Log.Remarks(); len(remarks) > 0 {
				t.Error(remarks)
			}
		})
	}
}

func TestGeostaticReleasesAnImbalanceOverItsSteps(t *testing.T) {
	s := stage.Stage{Procedure: stage.Geostatic{K0: []geostatic.Ratio{{Region: "all", K0: 0.5}}}, Steps: 4, Conditions: confined(press(8))}
	r := heavy(t, 1, stagetest.Elastic(t), 20).Must(t, s)
	near(t, "the first step", r.Tip[1], -2/young, 1e-9)
	near(t, "the last", r.Tip[4], 0, 0)
	if !modeltest.Said(r.Model, "out of balance") {
		t.Error("there is no note")
	}
}

func porous(t *testing.T, storage float64) *model.Material {
	t.Helper()
	material := stagetest.Elastic(t)
	material.Permeability, material.Storage = new(1/young), storage
	return material
}

// In an oedometer the water takes the share 1 / (1 + storage E) of an undrained load.
func TestUndrainedLoadIsSharedWithTheWater(t *testing.T) {
	r := cube(t, porous(t, 0.25/young)).Must(t, stage.Stage{Procedure: stage.Static{Undrained: true}, Conditions: confined(press(5))})
	near(t, "the excess pressure", r.Model.Now.Excess[0], 4, 1e-6)
	near(t, "the settlement", r.Displacement()[2], -1/young, 1e-9)
	near(t, "the drained settlement", r.Must(t, static(1)).Displacement()[2], -5/young, 1e-9)
}

func TestConsolidationFollowsTerzaghi(t *testing.T) {
	const height, load, timeFactor = 8, 5, 0.4 // the coefficient of consolidation is one
	drain := bc.Condition{Kind: bc.Drained, Set: "zmax", Value: bc.Number(0)}
	r := stagetest.New(t, stagetest.Column(t, height, porous(t, 0)), nil).Must(t, stage.Stage{
		Procedure: stage.Consolidate{Growth: 3}, Steps: 2, Duration: timeFactor * height * height, Conditions: confined(press(load), drain),
	})
	for i, at := range []float64{timeFactor / 4, timeFactor} {
		degree := 1.0
		for k := range 20 {
			root := math.Pi * (float64(k) + 0.5)
			degree -= 2 / (root * root) * math.Exp(-root*root*at)
		}
		near(t, "the time factor", r.Times[i+1]/(height*height), at, 1e-12)
		near(t, "the degree of consolidation", -r.Tip[i+1]*young/(load*height), degree, 0.015)
	}
}
