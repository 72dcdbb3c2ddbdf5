package verification

import (
	"math"
	"testing"

	"example.com/fem/bc"
	"example.com/fem/constitutive"
	"example.com/fem/internal/analysis/stage"
	"example.com/fem/internal/testing/lawtest"
	"example.com/fem/internal/testing/meshtest"
	"example.com/fem/internal/testing/modeltest"
	"example.com/fem/mesh"
	"example.com/fem/tensor"
)

// pulledBar returns the conditions of a uniform tension along x in the unit cube, which is free to shear.
func pulledBar(t *testing.T, m *mesh.Mesh, tension float64) []bc.Condition {
	t.Helper()
	check(t, m.SelectNodes("edge", func(x tensor.Vec) (bool, error) { return x[0] == 0 && x[1] == 0, nil }))
	return []bc.Condition{modeltest.Fix("xmin", "x"), modeltest.Fix("zmin", "z"), modeltest.Fix("edge", "y"), modeltest.Pressure("xmax", -tension)}
}

func TestElasticLawsWrittenInGo(t *testing.T) {
	const stretch = 0.01
	orthotropic, young := lawtest.Orthotropic(), lawtest.YoungAlongX()
	for name, c := range map[string]struct {
		law     constitutive.Material
		tension float64
	}{
		"orthotropic":     {orthotropic, young * stretch},
		"declared linear": {lawtest.Declared{Material: orthotropic, Says: constitutive.Traits{Symmetric: true, Linear: true}}, young * stretch},
		"nonlinear":       {lawtest.Stiffening{Elastic: orthotropic, Rate: 1e4}, young * stretch * (1 + 1e4*young*stretch*stretch)},
	} {
		t.Run(name, func(t *testing.T) {
			eachMesh(t, 2, func(t *testing.T, m *mesh.Mesh) {
				state := problem{mesh: m, law: c.law}.solve(t, pulledBar(t, m, c.tension))
				expectNear(t, "the stretch", displacementAt(t, state, tensor.Vec{1, 0.5, 0.5})[0], stretch, 1e-10)
			})
		})
	}
}

func TestUnsymmetricLawWrittenInGo(t *testing.T) {
	for _, linear := range []bool{false, true} {
		m, law := meshtest.Cube(mesh.Hex8, 2), lawtest.Unsymmetric(linear)
		state := problem{mesh: m, law: law}.solve(t, pulledBar(t, m, 0.01))
		strain, s := tensor.FromComponents(valueAt(t, state, "strain", tensor.Vec{0.3, 0.5, 0.5})), make(constitutive.State, 6)
		_, err := law.Update(s, s, &strain, 1, nil)
		check(t, err)
		expectNear(t, "the error of stress", s.Stress().Sub(tensor.Sym{0.01}).Norm(), 0, 1e-10)
	}
}

// Under a steady stress the deviator of each step's elastic trial relaxes, so the strain grows by S dev(stress) / Time.
func TestCreepOfALawThatNeverFlows(t *testing.T) {
	const tension, relaxation, duration = 0.01, 2.0, 3.0
	m := meshtest.Cube(mesh.Hex8, 2)
	model := problem{mesh: m, law: lawtest.Maxwell{Elastic: lawtest.Orthotropic(), Time: relaxation}}.model(t, stage.Solver{Tolerance: 1e-11}, logger{t},
		stage.Stage{Procedure: stage.Static{}, Steps: 3, Duration: duration, Ramp: bc.AtOnce, Conditions: pulledBar(t, m, tension)})
	state, err := model.Solve(t.Context())
	check(t, err)
	creep := lawtest.Compliance.Apply(tensor.Sym{tension}.Dev())[0] * duration / relaxation
	expectNear(t, "the stretch", displacementAt(t, state, tensor.Vec{1, 0.5, 0.5})[0], tension/lawtest.YoungAlongX()+creep, 1e-10)
}

func TestLimitsOfAPlasticLawWrittenInGo(t *testing.T) {
	const reserve = 1.6
	law := lawtest.Plastic{Elastic: lawtest.Orthotropic(), K: 0.001}
	tension := law.K * math.Sqrt(lawtest.YoungAlongX()) / reserve
	for _, kind := range []stage.Procedure{stage.Collapse{}, stage.Safety{}} {
		m := meshtest.Cube(mesh.Hex8, 2)
		state, err := problem{mesh: m, law: law}.model(t, stage.Solver{}, logger{t},
			stage.Stage{Procedure: kind, Conditions: pulledBar(t, m, tension)}).Solve(t.Context())
		check(t, err)
		result := state.Stages()[0]
		expectNear(t, result.Kind, max(result.LoadFactor, result.SafetyFactor), reserve, 1e-3)
	}
}
