package constraint_test

import (
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"
	"pgregory.net/rapid"

	"example.com/fem/bc"
	"example.com/fem/internal/discrete/constraint"
	"example.com/fem/internal/testing/meshtest"
	"example.com/fem/internal/testing/modeltest"
	"example.com/fem/mesh"
	"example.com/fem/tensor"
)

// freeMotion takes the cells that are present by their centres; nil is all of them.
func freeMotion(t *testing.T, m *mesh.Mesh, present func(centre tensor.Vec) bool, conditions ...bc.Condition) *constraint.FreeMotion {
	t.Helper()
	active := make([]bool, m.NumElements())
	for e := range active {
		active[e] = present == nil || present(centre(m, int32(e)))
	}
	schedule, err := bc.NewSchedule(m, bc.Stage{Conditions: conditions, Active: active})
	modeltest.Check(t, err)
	return constraint.FindFreeMotion(m, active, schedule)
}

func centre(m *mesh.Mesh, e int32) (c tensor.Vec) {
	_, nodes := m.Element(e)
	for _, n := range nodes {
		c = c.Add(m.Nodes()[n].Scale(1 / float64(len(nodes))))
	}
	return c
}

func selectNodes(t *testing.T, m *mesh.Mesh, name string, in func(tensor.Vec) bool) {
	t.Helper()
	modeltest.Check(t, m.SelectNodes(name, func(x tensor.Vec) (bool, error) { return in(x), nil }))
}

func TestFreeMotionsAreNamed(t *testing.T) {
	fix := modeltest.Fix
	for _, c := range []struct {
		want       string // how each begins
		conditions []bc.Condition
	}{
		{"move and turn in every direction", nil},
		{"", []bc.Condition{fix("zmin", "xyz")}},
		{"", []bc.Condition{roller("xmin"), roller("ymin"), roller("zmin")}},
		{"move along y", []bc.Condition{roller("xmin"), roller("zmin")}},
		{"move along y; move along x; turn about z", []bc.Condition{roller("zmin")}},
		{"move along z", []bc.Condition{roller("xmin"), roller("ymin"), platen("zmax")}},
		{"turn about y through (1, ", []bc.Condition{fix("edge", "xyz")}},
		{"", []bc.Condition{fix("edge", "xyz"), platen("zmax")}}, // which cannot tilt
		{"turn about (0.707, 0.707, 0)", []bc.Condition{fix("diagonal", "xyz")}},
	} {
		for _, kind := range []mesh.Type{mesh.Hex8, mesh.Tet10} {
			m := meshtest.Cube(kind, 2)
			selectNodes(t, m, "edge", func(x tensor.Vec) bool { return x[0] == 1 && x[2] == 0 })
			selectNodes(t, m, "diagonal", func(x tensor.Vec) bool { return x[0] == x[1] && x[2] == 0 })
			var got, want []string
			if free := freeMotion(t, m, nil, c.conditions...); free != nil {
				got = free.Motions
				if free.Loose || free.Elements != m.NumElements() {
					t.Errorf("%+v", free)
				}
			}
			if c.want != "" {
				want = strings.Split(c.want, "; ")
			}
			if !slices.EqualFunc(got, want, strings.HasPrefix) {
				t.Errorf("%v: %q, want %q", kind, got, want)
			}
		}
	}
}

func TestAPartThatSharesNoFaceMustBeHeldItself(t *testing.T) {
	m, base := meshtest.Cube(mesh.Hex8, 4), modeltest.Fix("zmin", "xyz")
	apart := func(c tensor.Vec) bool { return c[2] < 0.5 || c[2] > 0.75 }
	hinged := func(c tensor.Vec) bool { return c[2] < 0.5 == (c[0] < 0.5) }
	for _, c := range []struct {
		present  func(tensor.Vec) bool
		more     []bc.Condition
		motion   string // "" if it is held
		elements int
	}{
		{apart, nil, "move and turn in every direction", 16},
		{apart, []bc.Condition{modeltest.Fix("zmax", "xyz")}, "", 0},
		{apart, []bc.Condition{modeltest.Fix("zmax", "xy"), platen("zmax")}, "move along z", 16},
		{apart, []bc.Condition{modeltest.Fix("zmax", "xy"), platen("xmax"), platen("xmin")}, "", 0}, // which tie it to the base
		{hinged, nil, "turn about y through (0.5, ", 16},
		{hinged, []bc.Condition{roller("xmax")}, "", 0},
	} {
		free := freeMotion(t, m, c.present, append(c.more, base)...)
		if (free == nil) != (c.motion == "") || free != nil &&
			(len(free.Motions) != 1 || !strings.HasPrefix(free.Motions[0], c.motion) || !free.Loose || free.Elements != c.elements || centre(m, free.First)[2] < 0.5) {
			t.Errorf("%+v, want %q", free, c.motion)
		}
	}
}

func TestHingedPartsMoveTogetherAndTheFreestIsNamed(t *testing.T) {
	m := meshtest.Cube(mesh.Hex8, 2)
	hinged := func(c tensor.Vec) bool { return c[2] < 0.5 == (c[0] < 0.5) }
	if free := freeMotion(t, m, hinged, roller("xmin"), roller("xmax"), roller("ymin"), platen("ymax")); free == nil || !slices.Equal(free.Motions, []string{"move along z"}) {
		t.Errorf("%+v", free)
	}
	for set, height := range map[string]float64{"zmin": 0.75, "zmax": 0.25} {
		if free := freeMotion(t, m, hinged, modeltest.Fix(set, "xyz")); free == nil || len(free.Motions) != 1 || centre(m, free.First)[2] != height {
			t.Errorf("held at %s: %+v", set, free)
		}
	}
}

// In some of these U shapes, the arms come before the cells that join them in the mesh's order.
func TestPartsThatJoinLateAreOne(t *testing.T) {
	m := meshtest.Cube(mesh.Hex8, 3)
	for axis := range 3 {
		u := func(c tensor.Vec) bool { return c[axis] > 0.7 || c[(axis+1)%3] < 0.3 || c[(axis+1)%3] > 0.7 }
		if free := freeMotion(t, m, u); free == nil || free.Loose || free.Elements != 21 {
			t.Errorf("open along axis %d: %+v", axis, free)
		}
	}
}

// Holding the direction a at x gives the row (a, x × a) of the translation and the rotation.
func TestTheMotionsNumberSixLessTheRankOfTheSupports(t *testing.T) {
	m, names := meshtest.Cube(mesh.Hex8, 1), strings.Split("a b c d e f g h", " ")
	for n, name := range names {
		selectNodes(t, m, name, func(x tensor.Vec) bool { return x == m.Nodes()[n] })
	}
	rapid.Check(t, func(r *rapid.T) {
		var conditions []bc.Condition
		var rows []float64
		for _, entry := range rapid.SliceOfNDistinct(rapid.IntRange(0, 23), 1, 10, rapid.ID).Draw(r, "held") {
			var a tensor.Vec
			a[entry%3] = 1
			moment := m.Nodes()[entry/3].Cross(a)
			rows = slices.Concat(rows, a[:], moment[:])
			conditions = append(conditions, modeltest.Fix(names[entry/3], "xyz"[entry%3:][:1]))
		}
		var svd mat.SVD
		svd.Factorize(mat.NewDense(len(conditions), 6, rows), mat.SVDNone)
		var motions []string
		if free := freeMotion(t, m, nil, conditions...); free != nil {
			motions = free.Motions
		}
		if want := 6 - svd.Rank(1e-9); len(motions) != want {
			r.Fatalf("%q, want %d", motions, want)
		}
	})
}
