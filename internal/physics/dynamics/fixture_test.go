package dynamics

import (
	"context"
	"slices"
	"testing"

	"example.com/fem/bc"
	"example.com/fem/internal/algebra/vector"
	"example.com/fem/internal/discrete/constraint"
	"example.com/fem/internal/discrete/model"
	"example.com/fem/internal/discrete/system"
	"example.com/fem/internal/nonlinear"
	"example.com/fem/internal/physics/loads"
	"example.com/fem/internal/physics/solids"
	"example.com/fem/internal/testing/meshtest"
	"example.com/fem/internal/testing/modeltest"
	"example.com/fem/internal/testing/termtest"
	"example.com/fem/mesh"
	"example.com/fem/tensor"
)

// stage is a dynamic one of a linear body, which one solve a step keeps in balance.
type stage struct {
	t       *testing.T
	model   *model.Model
	loading *loads.Loading
	system  *system.System
	*Inertia
}

// rod returns one hexahedron with E = ρ = 1 and no Poisson's ratio.
func rod(t *testing.T) *model.Model {
	t.Helper()
	return modeltest.Start(t, modeltest.Uniform(meshtest.Cube(mesh.Hex8, 1), modeltest.Elastic(t, 1, 0)), nil)
}

// launch gives the nodes of a set one velocity.
func launch(m *model.Model, set string, v tensor.Vec, lumped bool) {
	nodes := termtest.Must(m.Whole.NodeSet(set))
	SetInMotion(m, []InitialVelocity{{Nodes: nodes, Velocities: slices.Repeat([]tensor.Vec{v}, len(nodes))}}, lumped)
}

func begin(t *testing.T, m *model.Model, settings Settings, conditions ...bc.Condition) *stage {
	t.Helper()
	SetInMotion(m, nil, m.Now.Lumped)
	schedule := termtest.Must(bc.NewSchedule(m.Whole, bc.Stage{Conditions: conditions, Duration: settings.Duration, Ramp: bc.AtOnce}))
	constraints, k := constraint.New(schedule, m.Part), termtest.Must(system.NewMatrix(t.Context(), m.Body))
	settings.Absorbing, settings.Tolerance = schedule.Absorbing(), 1e-10
	s := &stage{t: t, model: m, loading: termtest.Must(loads.New(m, schedule, constraints, loads.Stage{Duration: settings.Duration, First: true}))}
	s.Inertia = termtest.Must(New(m, k, constraints, s.loading, settings))
	terms := slices.Concat([]system.Term{solids.New(t.Context(), m, m.Layout.Traits()), s.Inertia}, s.loading.DeadTerms())
	s.system = termtest.Must(system.New(context.Background(), m, k, constraints, s.loading, terms, system.Settings{}))
	t.Cleanup(s.system.Close)
	modeltest.Check(t, s.loading.At(s.loading.Target, 0, 0))
	modeltest.Check(t, s.Start(t.Context(), s.system))
	return s
}

// guess begins a step, and returns the first guess of its increment.
func (s *stage) guess(step int) []float64 {
	progress := float64(step) / float64(s.settings.Steps)
	modeltest.Check(s.t, s.loading.At(s.loading.Target, progress, 0))
	modeltest.Check(s.t, s.system.Begin(progress, s.settings.Duration/float64(s.settings.Steps)))
	increment, pending := s.model.Space.NewVector(), s.model.Space.NewVector()
	modeltest.Check(s.t, s.Guess(increment, pending))
	vector.AddScaled(increment, 1, pending)
	return increment
}

func (s *stage) step(step int) {
	increment, correction, motion := s.guess(step), s.system.Unknowns().NewVector(), s.model.Space.NewVector()
	var r nonlinear.Residual
	modeltest.Check(s.t, s.system.Evaluate(&r, increment))
	modeltest.Check(s.t, s.system.Linearize(0, true))
	termtest.Must(s.system.Solve(s.t.Context(), correction, r.Vector, 1e-12))
	s.system.Expand(motion, correction)
	vector.AddScaled(increment, 1, motion)
	modeltest.Check(s.t, s.system.Evaluate(&r, increment))
	s.system.Commit()
}

func (s *stage) run() {
	for i := range s.settings.Steps {
		s.step(i + 1)
	}
	s.Finish()
}

// top returns the vertical component of a nodal vector at the rod's top.
func top(m *model.Model, v []float64) float64 {
	return v[3*termtest.Must(m.Whole.NodeSet("zmax"))[0]+2]
}

// oscillator leaves the rod one mode, of stiffness 1 and mass 1/3, or 1/2 if lumped.
var oscillator = []bc.Condition{modeltest.Fix("zmin", "xyz"), modeltest.Fix("zmax", "xy")}

func pulled(conditions ...bc.Condition) []bc.Condition {
	return slices.Concat(oscillator, conditions, []bc.Condition{modeltest.Pressure("zmax", -1)})
}

func checkEnergy(t *testing.T, m *model.Model) {
	t.Helper()
	held := termtest.Must(m.KineticEnergy()) + m.ElasticEnergy() + m.Now.Work.Damping
	termtest.Near(t, "the energy held and damped", held, m.Now.Work.External, 1e-9)
}
