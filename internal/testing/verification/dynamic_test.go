package verification

import (
	"errors"
	"math"
	"testing"

	"example.com/fem/bc"
	"example.com/fem/constitutive"
	"example.com/fem/internal/analysis"
	"example.com/fem/internal/analysis/stage"
	"example.com/fem/internal/base/timing"
	"example.com/fem/internal/testing/meshtest"
	"example.com/fem/internal/testing/modeltest"
	"example.com/fem/mesh"
	"example.com/fem/tensor"
)

// The lumped mass of a quadratic element is not its weight, so it shivers a little as it falls.
func TestAThrownBodyFollowsAParabola(t *testing.T) {
	eachMesh(t, 2, func(t *testing.T, m *mesh.Mesh) {
		for lumped, tolerance := range map[bool]float64{false: 1e-7, true: 1e-4} {
			model := problem{m, elastic(t, 1e6, 0.3), tensor.Vec{0, 0, -10}}.model(t, stage.Solver{}, logger{t},
				stage.Stage{Procedure: stage.Dynamic{RhoInf: 0.9, Lumped: lumped}, Steps: 4})
			check(t, model.InitialVelocity("all", func(tensor.Vec) (tensor.Vec, error) { return tensor.Vec{3, 0, 6}, nil }, ""))
			s, err := model.Solve(t.Context())
			check(t, err)
			u, err := s.At("displacement", tensor.Vec{1, 0.3, 0.2})
			check(t, err)
			e, err := s.Energy()
			check(t, err)
			expectNear(t, "range", u.At[0], 3, tolerance)
			expectNear(t, "height", u.At[2], 1, tolerance)
			expectNear(t, "work of the weight", e.External, -10, 10*tolerance)
			if !lumped {
				expectNear(t, "kinetic energy", e.Kinetic, 12.5, 10*tolerance)
			}
		}
	})
}

// refreshes counts the steps in which a matrix or a preconditioner was made, as their clocks show.
type refreshes struct {
	logger
	last  timing.Totals
	steps []int
}

func (r *refreshes) Stepped(_ *analysis.State, step stage.Step) error {
	now := timing.Now()
	if step.Number > 1 && (now[timing.Tangent] != r.last[timing.Tangent] || now[timing.Preconditioner] != r.last[timing.Preconditioner]) {
		r.steps = append(r.steps, step.Number)
	}
	r.last = now
	return nil
}

func TestALinearProblemFactorisesOnce(t *testing.T) {
	shake := bc.Condition{Kind: bc.Displacement, Set: "zmin", Vector: [3]bc.Value{bc.OfTime(math.Sin)}}
	watch := &refreshes{logger: logger{t}}
	s, err := problem{mesh: meshtest.Cube(mesh.Tet10, 2), law: elastic(t, 100, 0.3)}.model(t, stage.Solver{}, watch,
		stage.Stage{Procedure: stage.Static{}, Conditions: []bc.Condition{modeltest.Fix("zmin", "xyz"), modeltest.Pressure("zmax", 1)}},
		stage.Stage{Procedure: stage.Dynamic{RhoInf: 0.9, MassDamping: 0.1, StiffnessDamping: 0.01}, Steps: 30, Duration: 0.7,
			Conditions: []bc.Condition{shake, {Kind: bc.Absorbing, Set: "xmax"}}},
		stage.Stage{Procedure: stage.Dynamic{RhoInf: 0.9}, Steps: 30, Duration: 1.1},
	).Solve(t.Context())
	check(t, err)
	if watch.steps != nil {
		t.Errorf("a matrix was made again in steps %v", watch.steps)
	}
	for _, stage := range s.Stages()[1:] {
		if stage.Preconditioner != "factor" || stage.Iterations > 30 || stage.LinearIterations > 3*30 {
			t.Errorf("30 steps took %d iterations, and %d with %s", stage.Iterations, stage.LinearIterations, stage.Preconditioner)
		}
	}
}

// touchy is an elastic law that refuses a large increment of strain.
type touchy struct {
	constitutive.Material
	limit float64
}

func (touchy) Traits() constitutive.Traits {
	return constitutive.Traits{Plastic: true, Symmetric: true}
}

func (m touchy) Update(next, prev constitutive.State, strain *tensor.Sym, dt float64, tangent *tensor.Tangent) (bool, error) {
	if math.Abs(strain[0]) > m.limit {
		return false, errors.New("too fast")
	}
	return m.Material.Update(next, prev, strain, dt, tangent)
}

// One element is an oscillator with ω = 3, on a base that moves by 1 - cos t.
func TestCutbacksKeepTheMotion(t *testing.T) {
	const duration = 4
	base := bc.Condition{Kind: bc.Displacement, Set: "xmin", Vector: [3]bc.Value{bc.OfTime(func(t float64) float64 { return 1 - math.Cos(t) })}}
	s, err := problem{mesh: meshtest.Cube(mesh.Hex8, 1), law: touchy{elastic(t, 3, 0), 0.005}}.model(t, stage.Solver{}, logger{t},
		stage.Stage{Procedure: stage.Dynamic{RhoInf: 0.8}, Steps: 200, Duration: duration, Conditions: []bc.Condition{modeltest.Fix("all", "yz"), base}},
	).Solve(t.Context())
	check(t, err)
	if stage := s.Stages()[0]; stage.Cutbacks < 20 || stage.Steps != 200 {
		t.Errorf("%d steps with %d cutbacks", stage.Steps, stage.Cutbacks)
	}
	u, err := s.Mean("displacement_x", "xmax")
	check(t, err)
	v, err := s.Mean("velocity_x", "xmax")
	check(t, err)
	const b = -1.5 / 8
	expectNear(t, "displacement", u.At[0], 1-math.Cos(duration)+b*(math.Cos(duration)-math.Cos(3*duration)), 1e-3)
	expectNear(t, "velocity", v.At[0], math.Sin(duration)-b*(math.Sin(duration)-3*math.Sin(3*duration)), 3e-3)
	e, err := s.Energy()
	check(t, err)
	expectNear(t, "energy", e.Kinetic+e.Elastic, e.External, 1e-3)
}
