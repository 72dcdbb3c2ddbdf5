package verification

import (
	"math"
	"testing"

	"example.com/fem/bc"
	"example.com/fem/constitutive"
	"example.com/fem/internal/analysis"
	"example.com/fem/internal/analysis/stage"
	"example.com/fem/internal/discrete/model"
	"example.com/fem/internal/testing/meshtest"
	"example.com/fem/internal/testing/modeltest"
	"example.com/fem/mesh"
	"example.com/fem/tensor"
)

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// logger logs warnings, and ignores all else.
type logger struct{ t *testing.T }

func (logger) Started(*analysis.State) error                  { return nil }
func (logger) StageStarted(stage.Result)                      {}
func (logger) Iterated(stage.Iteration)                       {}
func (logger) Stepped(*analysis.State, stage.Step) error      { return nil }
func (logger) Traced(stage.PathPoint)                         {}
func (logger) Checkpoints() analysis.CheckpointStore          { return nil }
func (logger) Mechanism(*analysis.State, stage.Result) error  { return nil }
func (logger) StageEnded(*analysis.State, stage.Result) error { return nil }
func (logger) Note(string)                                    {}
func (l logger) Warn(message string)                          { l.t.Log("warning:", message) }

// problem is a body of one material, of unit density.
type problem struct {
	mesh    *mesh.Mesh
	law     constitutive.Material
	gravity tensor.Vec
}

func (p problem) model(t *testing.T, solver stage.Solver, observer analysis.Observer, stages ...stage.Stage) *analysis.Model {
	t.Helper()
	_, err := p.mesh.Validate()
	check(t, err)
	body := modeltest.Uniform(p.mesh, &model.Material{Law: p.law, Density: 1})
	body.Gravity = p.gravity
	model, err := analysis.New(analysis.Definition{Definition: body, Solver: solver}, observer)
	check(t, err)
	for _, stage := range stages {
		check(t, model.Add(stage))
	}
	return model
}

// solve runs a static stage for each list of conditions.
func (p problem) solve(t *testing.T, stages ...[]bc.Condition) *analysis.State {
	t.Helper()
	model := p.model(t, stage.Solver{Tolerance: 1e-11}, logger{t})
	for _, conditions := range stages {
		check(t, model.Add(stage.Stage{Procedure: stage.Static{}, Conditions: conditions}))
	}
	state, err := model.Solve(t.Context())
	check(t, err)
	return state
}

func rollers(sets ...string) (conditions []bc.Condition) {
	for _, set := range sets {
		conditions = append(conditions, bc.Condition{Kind: bc.Roller, Set: set})
	}
	return conditions
}

func elastic(t *testing.T, young, nu float64) constitutive.Material {
	t.Helper()
	law, err := constitutive.NewElastic(constitutive.Young(young, nu))
	check(t, err)
	return law
}

// eachMesh runs a test on the unit cube in every element type, and in mixtures.
func eachMesh(t *testing.T, cells int, test func(t *testing.T, m *mesh.Mesh)) {
	for _, kind := range meshtest.Types {
		t.Run(kind.String(), func(t *testing.T) { test(t, meshtest.Cube(kind, cells)) })
	}
	t.Run("incompatible", func(t *testing.T) { test(t, formed(meshtest.Cube(mesh.Hex8, cells), mesh.Incompatible)) })
	t.Run("full", func(t *testing.T) { test(t, formed(meshtest.Cube(mesh.Hex20, cells), mesh.FullIntegration)) })
	t.Run("mixed", func(t *testing.T) { test(t, meshtest.Mixed(cells)) })
	t.Run("hex20+wedge15", func(t *testing.T) { test(t, meshtest.MixedQuadratic(cells)) })
	t.Run("tet10+wedge15", func(t *testing.T) { test(t, meshtest.Layered(cells)) })
}

func formed(m *mesh.Mesh, f mesh.Formulation) *mesh.Mesh {
	return m.WithFormulations(func(int32) mesh.Formulation { return f })
}

// moveCorners takes each corner node to f of its place, and keeps edges straight.
func moveCorners(t *testing.T, m *mesh.Mesh, f func(x tensor.Vec) tensor.Vec) {
	t.Helper()
	x, to := m.Nodes(), map[tensor.Vec]tensor.Vec{}
	for e := range int32(m.NumElements()) {
		kind, nodes := m.Element(e)
		for a, parents := range kind.Shape().Parents {
			var sum tensor.Vec
			for _, parent := range parents {
				sum = sum.Add(f(x[nodes[parent]]))
			}
			to[x[nodes[a]]] = sum.Scale(1 / float64(len(parents)))
		}
	}
	check(t, m.Map(func(x tensor.Vec) (tensor.Vec, error) { return to[x], nil }))
}

func uniform(kind bc.Kind, set string, v tensor.Vec) bc.Condition {
	return bc.Condition{Kind: kind, Set: set, Vector: [3]bc.Value{bc.Number(v[0]), bc.Number(v[1]), bc.Number(v[2])}}
}

// varying returns a condition that grows to f over its stage.
func varying(kind bc.Kind, set string, f func(x tensor.Vec) tensor.Vec) bc.Condition {
	c := bc.Condition{Kind: kind, Set: set}
	for i := range c.Vector {
		c.Vector[i] = bc.Function(func(x tensor.Vec, t float64) (float64, error) { return t * f(x)[i], nil })
	}
	return c
}

func valueAt(t *testing.T, s *analysis.State, field string, x tensor.Vec) [6]float64 {
	t.Helper()
	v, err := s.At(field, x)
	check(t, err)
	return v.At
}

func displacementAt(t *testing.T, s *analysis.State, x tensor.Vec) tensor.Vec {
	t.Helper()
	v := valueAt(t, s, "displacement", x)
	return tensor.Vec(v[:3])
}

func stressAt(t *testing.T, s *analysis.State, x tensor.Vec) tensor.Sym {
	t.Helper()
	return tensor.FromComponents(valueAt(t, s, "stress", x))
}

func expectNear(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s is %.10g, want %.10g", what, got, want)
	}
}

func expectVec(t *testing.T, what string, got, want tensor.Vec, tolerance float64) {
	t.Helper()
	if !(got.Sub(want).Norm() <= tolerance) {
		t.Fatalf("%s is %v, want %v", what, got, want)
	}
}
