package assembly_test

import (
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"example.com/fem/assembly"
	"example.com/fem/bc"
	"example.com/fem/internal/testing/meshtest"
	"example.com/fem/linsolve"
	"example.com/fem/mesh"
	"example.com/fem/tensor"
)

func schedule(t *testing.T, m *mesh.Mesh, conditions ...bc.Condition) *bc.Schedule {
	t.Helper()
	s, err := bc.NewSchedule(m, bc.Stage{Conditions: conditions})
	check(t, err)
	return s
}

// With the platens' motions as the columns of C and u = P x + C y, the held and
// bordered system must give P K u + scale (x - P x), and Cᵀ K u.
func TestHoldProjectsAnUnsymmetricTangent(t *testing.T) {
	m := warp(t, meshtest.Mixed(3))
	body, system := newSystem(t, m, soil(t, 0.3))
	roller := bc.Condition{Kind: bc.Roller, Set: "xmin"}
	for _, held := range []*bc.Schedule{
		schedule(t, m, roller, bc.Condition{Kind: bc.Fix, Set: "zmin", Axes: [3]bool{2: true}},
			bc.Condition{Kind: bc.Rigid, Set: "zmax", Axes: [3]bool{1: true, 2: true}}),
		schedule(t, m, roller),
	} {
		forces(t, body, shear(m, 0.02, 1e-3))
		check(t, system.Assemble(0))
		platens := held.Platens()
		x, y := noise(1, 3*len(m.Nodes()), 1), noise(2, len(platens), 1)
		free := slices.Clone(x)
		held.Project(free)
		u := slices.Clone(free)
		for j, platen := range platens {
			platen.AddTo(u, y[j])
		}
		ku := product(system, u)
		want := slices.Clone(ku)
		held.Project(want)
		for i := range want {
			want[i] += system.Scale()[i/3] * (x[i] - free[i])
		}

		border := system.Hold(held)
		if (border == nil) != (len(platens) == 0) {
			t.Fatalf("%d platens and the border %v", len(platens), border)
		}
		got := product(system, x)
		for j, platen := range platens {
			floats.AddScaled(got, y[j], border.Columns[j])
			load := floats.Dot(border.Rows[j], x) + floats.Dot(border.Corner[j], y)
			expectClose(t, "platen", []float64{load}, []float64{platen.Dot(ku)}, 1e-12)
		}
		expectClose(t, "nodes", got, want, 1e-12)
	}
}

// A platen spreads a force at one corner into uniaxial stress.
func TestAPlatenCarriesItsForce(t *testing.T) {
	eachType(t, 2, func(t *testing.T, m *mesh.Mesh) {
		check(t, m.SelectNodes("corner", func(x tensor.Vec) (bool, error) { return x == tensor.Vec{1, 1, 1}, nil }))
		held := schedule(t, m,
			bc.Condition{Kind: bc.Roller, Set: "xmin"}, bc.Condition{Kind: bc.Roller, Set: "ymin"}, bc.Condition{Kind: bc.Roller, Set: "zmin"},
			bc.Condition{Kind: bc.Rigid, Set: "zmax", Axes: [3]bool{2: true}},
			bc.Condition{Kind: bc.Force, Set: "corner", Vector: [3]bc.Value{2: bc.Number(-2.5)}})
		body, system := newSystem(t, m, elastic(t, 0.25)) // E = 2.5
		size, platen := system.Matrix().Size(), held.Platens()[0]
		u := make([]float64, size+1)
		check(t, held.AddLoads(u, 1))
		u[size] = platen.Dot(u)
		held.Project(u)
		solver, err := linsolve.NewSolver(system.Matrix(), linsolve.Settings{Symmetric: true, NearNull: body.RigidModes(held)})
		check(t, err)
		solver.SetBorder(system.Hold(held))
		_, err = solver.Solve(t.Context(), u, u, 1e-12)
		check(t, err)
		platen.AddTo(u, u[size])
		for n, x := range m.Nodes() {
			expectClose(t, "displacement", u[3*n:], []float64{0.25 * x[0], 0.25 * x[1], -x[2]}, 1e-9)
		}
	})
}

func TestNodesOutsideTheBodyStandAlone(t *testing.T) {
	m := meshtest.Cube(mesh.Hex8, 2)
	body, err := assembly.NewBody(m, []assembly.Part{{Elements: []int32{0}, Material: elastic(t, 0.3)}})
	check(t, err)
	check(t, body.Start(nil))
	system, err := assembly.NewSystem(body)
	check(t, err)
	held, err := bc.NewSchedule(m, bc.Stage{Active: []bool{0: true, 7: false}})
	check(t, err)
	system.Hold(held)
	_, inside := m.Element(0)
	for n := range m.Nodes() {
		if columns, block := system.Matrix().Row(n); !slices.Contains(inside, int32(n)) {
			k := slices.Max(system.Scale())
			if len(columns) != 1 || k <= 0 || !slices.Equal(block, []float64{k, 0, 0, 0, k, 0, 0, 0, k}) {
				t.Fatalf("node %d has the row %v", n, block)
			}
		}
	}
}
