package bc_test

import (
	"math"
	"slices"
	"testing"

	"example.com/fem/bc"
	"example.com/fem/internal/testing/meshtest"
	"example.com/fem/mesh"
	"example.com/fem/tensor"
)

var diagonal = tensor.Vec{1, 1, 1}

func TestDisplacementsFromStageToStage(t *testing.T) {
	m := meshtest.Cube(mesh.Hex8, 1)
	n := selectNode(t, m, "tip", diagonal)
	first := schedule(t, m, bc.Condition{Kind: bc.Displacement, Set: "tip", Vector: [3]bc.Value{0: bc.Number(2), 2: bc.Number(8)}})
	expectVec(t, "first", at(motion(t, m, first, 0.5), n), tensor.Vec{1, 0, 4}, 0)
	to := func(v bc.Value) bc.Condition { return alongZ(bc.Displacement, "tip", v) }
	for _, c := range []struct {
		name        string
		second      bc.Condition
		moved, free tensor.Vec // a quarter of the way
	}{
		{"to a total", to(bc.Number(4)), tensor.Vec{0, 0, -1}, tensor.Vec{0, 1, 0}},
		{"at once", atOnce(to(bc.Number(4))), tensor.Vec{0, 0, -4}, tensor.Vec{0, 1, 0}},
		{"curve", to(bc.OfTime(func(t float64) float64 { return 10 * t })), tensor.Vec{0, 0, -3}, tensor.Vec{0, 1, 0}},
		{"fixed where it is", fix("tip", "yz"), tensor.Vec{}, tensor.Vec{}},
		{"released as a fix", bc.Condition{Kind: bc.Release, Set: "tip", Ends: bc.Fix}, tensor.Vec{}, diagonal},
	} {
		stage := after(t, m, first, c.second)
		stage.Duration = 2
		s := begin(t, m, stage)
		expectVec(t, c.name, at(motion(t, m, s, 0.5), n), c.moved, 0)
		expectVec(t, c.name+", free", freePart(m, s, n, diagonal), c.free, 0)
	}
}

func TestReleasedReactionsRampAway(t *testing.T) {
	m := meshtest.Cube(mesh.Hex8, 1)
	tip, base := selectNode(t, m, "tip", diagonal), selectNode(t, m, "base", tensor.Vec{})
	first := schedule(t, m, fix("zmin", "xyz"), fix("zmax", "xyz"), roller("xmax"))
	reaction := slices.Repeat([]float64{1, 2, 3}, len(m.Nodes()))
	release := bc.Condition{Kind: bc.Release, Set: "zmax"}
	for _, c := range []struct {
		second []bc.Condition
		want   tensor.Vec
	}{
		{nil, tensor.Vec{}},
		{[]bc.Condition{release}, tensor.Vec{0, 2, 3}},
		{[]bc.Condition{release, rigid("zmax", "z")}, tensor.Vec{0, 2, 3}},
		{[]bc.Condition{release, fix("zmax", "z")}, tensor.Vec{0, 2, 0}},
		{[]bc.Condition{atOnce(release)}, tensor.Vec{}},
	} {
		freed := make([]float64, len(reaction))
		begin(t, m, after(t, m, first, c.second...)).LetGo(freed, reaction)
		expectVec(t, "tip", at(freed, tip), c.want, 1e-14)
		expectVec(t, "base", at(freed, base), tensor.Vec{}, 0)
	}
}

func TestConflictsNameBothConditions(t *testing.T) {
	m := meshtest.Cube(mesh.Hex8, 1)
	selectNode(t, m, "tip", diagonal)
	selectNode(t, m, "other", tensor.Vec{0, 0, 1})
	u := make([]float64, 3*len(m.Nodes()))
	for _, size := range []float64{1, 1e-9} {
		push := alongZ(bc.Displacement, "tip", bc.Number(size))
		push.Origin = "deck.lua:9"
		for _, other := range []bc.Condition{fix("xmax", "z"), roller("zmax"), alongZ(bc.Displacement, "xmax", bc.Number(1.01*size))} {
			for _, s := range []*bc.Schedule{schedule(t, m, other, push), schedule(t, m, push, other), begin(t, m, after(t, m, schedule(t, m, other), push))} {
				expectError(t, s.Motion(u, 1), "deck.lua:9", other.String(), "z displacement", "(1, 1, 1)")
			}
		}
		expectError(t, schedule(t, m, push, rigid("zmax", "z"), fix("other", "z")).Motion(u, 1), "different values")
		check(t, schedule(t, m, push, alongZ(bc.Displacement, "xmax", bc.Number(size)), roller("ymax")).Motion(u, 1))
	}
}

func TestSkewRollersHoldTheirOwnNormals(t *testing.T) {
	eachType(t, 2, func(t *testing.T, m *mesh.Mesh) {
		face, edge := selectNode(t, m, "face", tensor.Vec{0.5, 0.5, 0}), selectNode(t, m, "edge", tensor.Vec{0, 0.5, 0})
		corner := selectNode(t, m, "corner", tensor.Vec{})
		a, b, c := tensor.Vec{1, 0.2, 0.3}, tensor.Vec{0.4, 1, -0.2}, tensor.Vec{0.1, 0.3, 1}
		bend(t, m, func(x, y, z float64) tensor.Vec { return a.Scale(x).Add(b.Scale(y)).Add(c.Scale(z)) })
		s, normal := schedule(t, m, roller("all")), a.Cross(b)
		expectVec(t, "face", freePart(m, s, face, diagonal), diagonal.Sub(normal.Scale(diagonal.Dot(normal)/normal.Dot(normal))), 1e-13)
		expectVec(t, "edge", freePart(m, s, edge, diagonal), b.Scale(diagonal.Dot(b)/b.Dot(b)), 1e-13)
		expectVec(t, "corner", freePart(m, s, corner, diagonal), tensor.Vec{}, 0)

		// A node that is pushed along x slides on its roller.
		s = schedule(t, m, roller("zmin"), bc.Condition{Kind: bc.Displacement, Set: "face", Vector: [3]bc.Value{bc.Number(2)}})
		if u := at(motion(t, m, s, 1), face); math.Abs(u[0]-2) > 1e-14 || math.Abs(u.Dot(normal)) > 1e-14 {
			t.Errorf("the node moves by %v", u)
		}
	})
}

// The axis of a thin sector, as in an axisymmetric model, cannot leave its place.
func TestRollersMeetAtAKnifeEdge(t *testing.T) {
	var b mesh.Builder
	sin, cos := math.Sincos(10 * math.Pi / 180)
	for id, x := range []tensor.Vec{{0, 0, 0}, {1, 0, 0}, {cos, sin, 0}, {0, 0, 1}, {1, 0, 1}, {cos, sin, 1}} {
		check(t, b.AddNode(id, x))
	}
	check(t, b.AddElement(1, mesh.Wedge6, []int{0, 1, 2, 3, 4, 5}))
	b.AddToSurface("cuts", []int{0, 1, 4, 3})
	b.AddToSurface("cuts", []int{0, 2, 5, 3})
	m, err := b.Build()
	check(t, err)
	axis := selectNode(t, m, "axis", tensor.Vec{})
	expectVec(t, "the free part", freePart(m, schedule(t, m, roller("cuts")), axis, diagonal), tensor.Vec{0, 0, 1}, 1e-14)
}

func TestCurvedRollersHoldTheRadius(t *testing.T) {
	eachType(t, 6, func(t *testing.T, m *mesh.Mesh) {
		for name, f := range map[string]func(x tensor.Vec) bool{
			"left":  func(x tensor.Vec) bool { return x[0] == 1 && x[1] <= 0.5 },
			"right": func(x tensor.Vec) bool { return x[0] == 1 && x[1] >= 0.5 },
			"inner": func(x tensor.Vec) bool { return x[0] == 0.5 },
		} {
			check(t, m.SelectSurface(name, func(x tensor.Vec) (bool, error) { return f(x), nil }))
		}
		bend(t, m, quarterTube)
		s := schedule(t, m, roller("left"), roller("right"), roller("inner"))
		for _, n := range slices.Concat(nodesOf(t, m, "xmax"), nodesOf(t, m, "inner")) {
			x, tolerance := m.Nodes()[n], 2e-3
			if kind, _ := m.Element(0); kind.Shape().Nodes == kind.Shape().Corners && (min(x[0], x[1]) < 1e-9 || x[2] == 0 || x[2] == 1) {
				tolerance = 0.14 // a flat face at the rim is off by up to half its 15 degrees
			}
			radial := tensor.Vec{x[0], x[1], 0}.Scale(1 / math.Hypot(x[0], x[1]))
			hoop := tensor.Vec{-radial[1], radial[0], 0}
			expectVec(t, "radial", freePart(m, s, n, radial), tensor.Vec{}, tolerance)
			expectVec(t, "hoop", freePart(m, s, n, hoop), hoop, tolerance)
			expectVec(t, "axial", freePart(m, s, n, tensor.Vec{0, 0, 1}), tensor.Vec{0, 0, 1}, 1e-12)
		}
	})
}

func TestPlatens(t *testing.T) {
	m := meshtest.Cube(mesh.Hex8, 2)
	tip, far := selectNode(t, m, "tip", diagonal), selectNode(t, m, "far", tensor.Vec{0, 0, 1})
	for _, c := range []struct {
		name       string
		conditions []bc.Condition
		sizes      []int
	}{
		{"one for each axis", []bc.Condition{rigid("zmax", "xz")}, []int{9, 9}},
		{"apart", []bc.Condition{rigid("zmax", "z"), rigid("zmin", "z")}, []int{9, 9}},
		{"touching", []bc.Condition{rigid("zmax", "z"), rigid("xmax", "z")}, []int{15}},
		{"replaced", []bc.Condition{rigid("zmax", "xz"), rigid("zmax", "y")}, []int{9}},
		{"held at one node", []bc.Condition{rigid("zmax", "z"), fix("tip", "z")}, nil},
	} {
		var sizes []int
		for _, p := range schedule(t, m, c.conditions...).Platens() {
			sizes = append(sizes, len(p.Nodes))
			u := make([]float64, 3*len(m.Nodes()))
			p.AddTo(u, 2)
			if math.Abs(p.Dot(u)-2) > 1e-14 || at(u, p.Nodes[0]) != at(u, p.Nodes[8]) {
				t.Errorf("%s: the motion is %v", c.name, p.Motion)
			}
		}
		if !slices.Equal(sizes, c.sizes) {
			t.Errorf("%s: platens of %v nodes, want %v", c.name, sizes, c.sizes)
		}
	}
	led := schedule(t, m, rigid("zmax", "z"), alongZ(bc.Displacement, "tip", bc.Number(3)))
	expectVec(t, "a follower", at(motion(t, m, led, 1), far), tensor.Vec{0, 0, 3}, 0)

	bend(t, m, func(x, y, z float64) tensor.Vec { return tensor.Vec{x + 0.5*z, y, z} })
	u := make([]float64, 3*len(m.Nodes()))
	schedule(t, m, rigid("zmax", "z"), roller("xmax")).Platens()[0].AddTo(u, 1)
	expectVec(t, "on a leaning wall", at(u, tip), tensor.Vec{0.5, 0, 1}.Scale(at(u, far)[2]), 1e-14)
	_, err := bc.NewSchedule(m, bc.Stage{Conditions: []bc.Condition{rigid("zmax", "xz"), roller("xmax")}})
	expectError(t, err, "bc.rigid", "skew roller")
}
