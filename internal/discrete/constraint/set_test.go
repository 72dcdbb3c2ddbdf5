package constraint_test

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"pgregory.net/rapid"

	"example.com/fem/assembly"
	"example.com/fem/bc"
	"example.com/fem/internal/discrete/constraint"
	"example.com/fem/internal/discrete/model"
	"example.com/fem/internal/mpi/ranks"
	"example.com/fem/internal/mpi/ranks/rankstest"
	"example.com/fem/internal/testing/meshtest"
	"example.com/fem/internal/testing/modeltest"
	"example.com/fem/linsolve"
	"example.com/fem/mesh"
	"example.com/fem/tensor"
)

func roller(set string) bc.Condition { return bc.Condition{Kind: bc.Roller, Set: set} }

// platen makes a set move as one along z.
func platen(set string) bc.Condition {
	return bc.Condition{Kind: bc.Rigid, Set: set, Axes: [3]bool{2: true}}
}

func start(t *testing.T, m *mesh.Mesh, w *ranks.World, conditions ...bc.Condition) (*model.Model, *constraint.Set) {
	t.Helper()
	body := modeltest.Start(t, modeltest.Uniform(m, modeltest.Elastic(t, 100, 0)), w)
	_, set := modeltest.Schedule(t, body, conditions...)
	return body, set
}

// onAnyRanks lays conditions on a unit cube of 4 x 4 x 4 nodes.
func onAnyRanks(t *testing.T, task func(*model.Model, *constraint.Set), conditions ...bc.Condition) {
	t.Helper()
	task(start(t, meshtest.Cube(mesh.Hex8, 3), nil, conditions...))
	for size := 2; size <= 3; size++ {
		rankstest.Run(t, size, func(w *ranks.World) { task(start(t, meshtest.Cube(mesh.Hex8, 3), w, conditions...)) })
	}
}

func nodal(m *model.Model, at func(x tensor.Vec) tensor.Vec) (v []float64) {
	for _, x := range m.Mesh.Nodes() {
		value := at(x)
		v = append(v, value[:]...)
	}
	return v
}

func near(t *testing.T, what string, got, want []float64) {
	t.Helper()
	if !floats.EqualApprox(got, want, 1e-10) {
		t.Errorf("%s is %v, want %v", what, got, want)
	}
}

// The platen has 16 nodes, so its unit motion is 1/4 at each. Over them, x has a mean of 1/2.
func TestReduceAndExpandSplitAVectorAmongSupportsNodesAndPlatens(t *testing.T) {
	whole := func(x tensor.Vec) tensor.Vec { return tensor.Vec{1, 2, 6 * x[0]} }
	free := func(onPlaten float64) func(tensor.Vec) tensor.Vec {
		return func(x tensor.Vec) tensor.Vec {
			v := whole(x)
			if x[0] == 0 {
				v[0] = 0
			}
			switch x[2] {
			case 0:
				v = tensor.Vec{}
			case 1:
				v[2] = onPlaten
			}
			return v
		}
	}
	onAnyRanks(t, func(m *model.Model, s *constraint.Set) {
		q, u, f := make([]float64, m.Space.Size()+2), m.Space.NewVector(), nodal(m, whole)
		q[len(q)-1] = 7 // a later field's
		s.Reduce(q, f)
		near(t, "Tᵀ f", q, append(nodal(m, free(0)), 16*3/4, 7))
		s.Expand(u, append(nodal(m, whole), 20))
		near(t, "T q", u, nodal(m, free(20/4)))
		s.Project(f)
		near(t, "T Tᵀ f", f, nodal(m, free(3)))
		clear(f[3*m.Part.Owned:]) // a force need not be right in the halo
		near(t, "the platen's force", []float64{s.PlatenForce(s.Platens()[0], f)}, []float64{16 * 3 / 4})
		for n, fixed := range s.Fixed() {
			if x := m.Mesh.Nodes()[n]; fixed != (x[2] == 0) {
				t.Errorf("the node at %v is fixed: %v", x, fixed)
			}
		}
		if s.Moves() {
			t.Error("the supports move")
		}
	}, modeltest.Fix("zmin", "xyz"), roller("xmin"), platen("zmax"))
}

func TestPrescribedMotionRampsAtTheHeldEntriesAlone(t *testing.T) {
	onAnyRanks(t, func(m *model.Model, s *constraint.Set) {
		g := nodal(m, func(x tensor.Vec) tensor.Vec { return x })
		modeltest.Check(t, s.Prescribed(g, 0.25))
		near(t, "g", g, nodal(m, func(x tensor.Vec) tensor.Vec { return tensor.Vec{1: 2 * math.Floor(x[2])} }))
		if !s.Moves() {
			t.Error("the supports do not move")
		}
	}, bc.Condition{Kind: bc.Displacement, Set: "zmax", Vector: [3]bc.Value{1: bc.Number(8)}})
}

func TestReduceIsTheTransposeOfExpandOnSkewSupports(t *testing.T) {
	skew := meshtest.Cube(mesh.Hex8, 1)
	modeltest.Check(t, skew.Map(func(x tensor.Vec) (tensor.Vec, error) { return x.Add(tensor.Vec{0.3 * x[1], 0, 0.5 * x[0]}), nil }))
	m, s := start(t, skew, nil, roller("zmin"), roller("xmin"), platen("zmax"))
	size := m.Space.Size()
	rapid.Check(t, func(r *rapid.T) {
		draw := func(n int, name string) []float64 {
			return rapid.SliceOfN(rapid.Float64Range(-1, 1), n, n).Draw(r, name)
		}
		q, f := draw(size+1, "q"), draw(size, "f")
		u, reduced := make([]float64, size), make([]float64, size+1)
		s.Expand(u, q)
		s.Reduce(reduced, f)
		projected := slices.Clone(u)
		s.Project(projected)
		if math.Abs(floats.Dot(u, f)-floats.Dot(q, reduced)) > 1e-13 || !floats.EqualApprox(projected, u, 1e-13) {
			r.Fatalf("f·Tq is %g and q·Tᵀf %g; Tq is %v, and its projection %v", floats.Dot(u, f), floats.Dot(q, reduced), u, projected)
		}
		for n, x := range m.Whole.Nodes() {
			if sinks := u[3*n+2] - 0.5*(u[3*n]-0.3*u[3*n+1]); math.Abs(x[2]-0.5*(x[0]-0.3*x[1])) < 1e-9 && math.Abs(sinks) > 1e-13 {
				r.Fatalf("the node at %v leaves its roller by %g", x, sinks)
			}
		}
	})
}

// With no Poisson effect, a force F anywhere on the platen stretches the cube evenly, by F/E.
func TestApplyGivesTheStiffnessOfTheUnknowns(t *testing.T) {
	m, s := start(t, meshtest.Cube(mesh.Hex8, 2), nil, modeltest.Fix("zmin", "xyz"), platen("zmax"))
	k, err := assembly.NewSystem(m.Body)
	modeltest.Check(t, err)
	solver, err := linsolve.NewSolver(k.Matrix(), linsolve.Settings{Symmetric: true, NearNull: s.RigidModes(m.Body)})
	modeltest.Check(t, err)
	solver.SetBorder(s.Apply(k))
	solver.Changed()
	f, q := m.Space.NewVector(), make([]float64, m.Space.Size()+1)
	f[3*s.Platens()[0].Nodes[0]+2] = 50
	s.Reduce(q, f)
	_, err = solver.Solve(t.Context(), q, q, 1e-12)
	modeltest.Check(t, err)
	s.Expand(f, q)
	near(t, "the displacement", f, nodal(m, func(x tensor.Vec) tensor.Vec { return tensor.Vec{2: 0.5 * x[2]} }))
}
