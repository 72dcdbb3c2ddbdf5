package bc_test

import (
	"math"
	"strings"
	"testing"

	"example.com/fem/bc"
	"example.com/fem/internal/testing/meshtest"
	"example.com/fem/mesh"
	"example.com/fem/tensor"
)

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func expectError(t *testing.T, err error, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if err == nil || !strings.Contains(err.Error(), part) {
			t.Errorf("got the error %v, want one with %q", err, part)
		}
	}
}

func expectVec(t *testing.T, what string, got, want tensor.Vec, tolerance float64) {
	t.Helper()
	if !(got.Sub(want).Norm() <= tolerance) {
		t.Fatalf("%s is %v, want %v", what, got, want)
	}
}

func eachType(t *testing.T, cells int, test func(t *testing.T, m *mesh.Mesh)) {
	for _, kind := range meshtest.Types {
		t.Run(kind.String(), func(t *testing.T) { test(t, meshtest.Cube(kind, cells)) })
	}
}

func bend(t *testing.T, m *mesh.Mesh, f func(x, y, z float64) tensor.Vec) {
	t.Helper()
	check(t, m.Map(func(p tensor.Vec) (tensor.Vec, error) { return f(p[0], p[1], p[2]), nil }))
	_, err := m.Validate()
	check(t, err)
}

// quarterTube takes the unit cube to radii from 1 to 2.
func quarterTube(x, y, z float64) tensor.Vec {
	sin, cos := math.Sincos(y * math.Pi / 2)
	return tensor.Vec{(1 + x) * cos, (1 + x) * sin, z}
}

// selectNode makes a set of the one node at a place.
func selectNode(t *testing.T, m *mesh.Mesh, name string, at tensor.Vec) int32 {
	t.Helper()
	check(t, m.SelectNodes(name, func(x tensor.Vec) (bool, error) { return x.Sub(at).Norm() < 1e-9, nil }))
	return nodesOf(t, m, name)[0]
}

func nodesOf(t *testing.T, m *mesh.Mesh, set string) []int32 {
	t.Helper()
	nodes, err := m.NodeSet(set)
	check(t, err)
	return nodes
}

func axes(names string) (held [3]bool) {
	for _, name := range names {
		held[name-'x'] = true
	}
	return held
}

func fix(set, names string) bc.Condition {
	return bc.Condition{Kind: bc.Fix, Set: set, Axes: axes(names)}
}

func rigid(set, names string) bc.Condition {
	return bc.Condition{Kind: bc.Rigid, Set: set, Axes: axes(names)}
}

func roller(set string) bc.Condition { return bc.Condition{Kind: bc.Roller, Set: set} }

func pressure(set string, v bc.Value) bc.Condition {
	return bc.Condition{Kind: bc.Pressure, Set: set, Value: v}
}

func alongZ(kind bc.Kind, set string, v bc.Value) bc.Condition {
	return bc.Condition{Kind: kind, Set: set, Vector: [3]bc.Value{2: v}}
}

func atOnce(c bc.Condition) bc.Condition {
	c.Ramp = bc.AtOnce
	return c
}

func schedule(t *testing.T, m *mesh.Mesh, conditions ...bc.Condition) *bc.Schedule {
	t.Helper()
	return begin(t, m, bc.Stage{Conditions: conditions})
}

func begin(t *testing.T, m *mesh.Mesh, stage bc.Stage) *bc.Schedule {
	t.Helper()
	s, err := bc.NewSchedule(m, stage)
	check(t, err)
	return s
}

// after returns the stage that follows one of unit duration that started at rest.
func after(t *testing.T, m *mesh.Mesh, s *bc.Schedule, conditions ...bc.Condition) bc.Stage {
	t.Helper()
	lasting, err := s.End(1)
	check(t, err)
	return bc.Stage{Conditions: conditions, Lasting: lasting, Displacement: motion(t, m, s, 1)}
}

func motion(t *testing.T, m *mesh.Mesh, s *bc.Schedule, time float64) []float64 {
	t.Helper()
	u := make([]float64, 3*len(m.Nodes()))
	check(t, s.Motion(u, time))
	return u
}

func loads(t *testing.T, m *mesh.Mesh, s *bc.Schedule, time float64) []float64 {
	t.Helper()
	f := make([]float64, 3*len(m.Nodes()))
	check(t, s.AddLoads(f, time))
	return f
}

func at(v []float64, node int32) tensor.Vec { return tensor.Vec(v[3*node:]) }

func resultant(m *mesh.Mesh, f []float64) (force, moment tensor.Vec) {
	for n, x := range m.Nodes() {
		force, moment = force.Add(at(f, int32(n))), moment.Add(x.Cross(at(f, int32(n))))
	}
	return force, moment
}

// freePart returns what the supports leave of a vector at one node.
func freePart(m *mesh.Mesh, s *bc.Schedule, node int32, v tensor.Vec) tensor.Vec {
	all := make([]float64, 3*len(m.Nodes()))
	copy(all[3*node:], v[:])
	s.Project(all)
	return at(all, node)
}
