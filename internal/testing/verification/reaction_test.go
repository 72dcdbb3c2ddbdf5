package verification

import (
	"testing"

	"example.com/fem/bc"
	"example.com/fem/internal/analysis"
	"example.com/fem/internal/testing/modeltest"
	"example.com/fem/mesh"
	"example.com/fem/tensor"
)

// wrench is a force with its moment about the origin.
type wrench struct{ force, moment tensor.Vec }

func (w wrench) plus(force, at tensor.Vec) wrench {
	return wrench{w.force.Add(force), w.moment.Add(at.Cross(force))}
}

func expectBalance(t *testing.T, m *mesh.Mesh, s *analysis.State, applied wrench) {
	t.Helper()
	reactions := s.Reactions()
	for n, x := range m.Nodes() {
		applied = applied.plus(tensor.Vec(reactions[3*n:]), x)
	}
	expectVec(t, "the net force", applied.force, tensor.Vec{}, 1e-8)
	expectVec(t, "the net moment", applied.moment, tensor.Vec{}, 1e-8)
}

func reaction(t *testing.T, s *analysis.State, set string) tensor.Vec {
	t.Helper()
	force, err := s.Reaction(set)
	check(t, err)
	return force
}

func TestReactionsBalanceTheLoads(t *testing.T) {
	law := elastic(t, 1000, 0.3)
	// The body is a jumbled unit cube, leaning by z/2 along x.
	centre, base, top, side := tensor.Vec{0.75, 0.5, 0.5}, tensor.Vec{0.5, 0.5, 0}, tensor.Vec{1, 0.5, 1}, tensor.Vec{1.25, 0.5, 0.5}
	eachMesh(t, 2, func(t *testing.T, m *mesh.Mesh) {
		check(t, m.SelectNodes("corner", func(x tensor.Vec) (bool, error) { return x == tensor.Vec{0, 1, 0}, nil }))
		moveCorners(t, m, func(x tensor.Vec) tensor.Vec {
			x = jumble(x)
			return tensor.Vec{x[0] + x[2]/2, x[1], x[2]}
		})
		t.Run("weight", func(t *testing.T) {
			gravity := tensor.Vec{1, -2, -9}
			s := problem{m, law, gravity}.solve(t, []bc.Condition{modeltest.Fix("zmin", "xyz")})
			expectBalance(t, m, s, wrench{}.plus(gravity, centre))
			expectVec(t, "the base's reaction", reaction(t, s, "zmin"), gravity.Scale(-1), 1e-8)
		})
		t.Run("displacement", func(t *testing.T) {
			move := tensor.Vec{0.01, -0.02, 0.005}
			s := problem{mesh: m, law: law}.solve(t, []bc.Condition{modeltest.Fix("zmin", "xyz"), uniform(bc.Displacement, "zmax", move)})
			expectBalance(t, m, s, wrench{})
			if work := reaction(t, s, "zmax").Dot(move) / 2; work < 0.01 {
				t.Errorf("the support does the work %v", work)
			}
		})
		t.Run("loads on supports", func(t *testing.T) {
			pull, point := tensor.Vec{1, 2, 3}, tensor.Vec{-4, 5, 6}
			s := problem{mesh: m, law: law}.solve(t, []bc.Condition{
				modeltest.Fix("zmin", "xyz"), {Kind: bc.Roller, Set: "xmin"},
				modeltest.Pressure("zmin", 7), modeltest.Pressure("xmax", 2), uniform(bc.Traction, "zmax", pull), uniform(bc.Force, "corner", point),
			})
			expectBalance(t, m, s, wrench{}.plus(tensor.Vec{0, 0, 7}, base).plus(tensor.Vec{-2, 0, 1}, side).
				plus(pull, top).plus(point, tensor.Vec{0, 1, 0}))
		})
	})
}
