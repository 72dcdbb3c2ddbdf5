package bc_test

import (
	"errors"
	"math"
	"strings"
	"testing"

	"example.com/fem/bc"
	"example.com/fem/internal/testing/meshtest"
	"example.com/fem/mesh"
	"example.com/fem/tensor"
)

// Whatever its shape, a face of a quarter tube takes the pressure on its
// projections. A mirror image turns every element, and so every face.
func TestPressureOnGradedCurvedFaces(t *testing.T) {
	for _, hand := range []float64{1, -1} {
		eachType(t, 3, func(t *testing.T, m *mesh.Mesh) {
			bend(t, m, func(x, y, z float64) tensor.Vec { return quarterTube(x, y*(2+y)/3, hand*z*(1+z)) })
			force, _ := resultant(m, loads(t, m, schedule(t, m, pressure("xmin", bc.Number(5))), 1))
			expectVec(t, "force", force, tensor.Vec{10, 10, 0}, 1e-12)

			force, moment := resultant(m, loads(t, m, schedule(t, m, pressure("all", bc.Number(5))), 1))
			expectVec(t, "force on the closed surface", force, tensor.Vec{}, 1e-12)
			expectVec(t, "moment on the closed surface", moment, tensor.Vec{}, 1e-12)
		})
	}
}

// By the divergence theorem, Σ x·f = -3 p V.
func TestPressureDoesTheWorkOfItsVolume(t *testing.T) {
	eachType(t, 2, func(t *testing.T, m *mesh.Mesh) {
		bend(t, m, func(x, y, z float64) tensor.Vec { return tensor.Vec{x, y, z + 0.4*x*y} })
		f, work := loads(t, m, schedule(t, m, pressure("all", bc.Number(2))), 1), 0.0
		for n, x := range m.Nodes() {
			work += x.Dot(at(f, int32(n)))
		}
		if math.Abs(work+6) > 1e-12 {
			t.Errorf("the work is %v", work)
		}
	})
}

func TestSerendipityFaceSharesItsLoad(t *testing.T) {
	m := meshtest.Cube(mesh.Hex20, 1)
	f := loads(t, m, schedule(t, m, alongZ(bc.Traction, "zmax", bc.Number(12))), 1)
	expectVec(t, "corner", at(f, selectNode(t, m, "corner", tensor.Vec{1, 1, 1})), tensor.Vec{0, 0, -1}, 1e-13)
	expectVec(t, "edge", at(f, selectNode(t, m, "edge", tensor.Vec{0.5, 1, 1})), tensor.Vec{0, 0, 4}, 1e-13)
}

func TestPressureVariesWithPlace(t *testing.T) {
	depth := bc.Function(func(x tensor.Vec, _ float64) (float64, error) { return 6 * (1 - x[2]), nil })
	eachType(t, 2, func(t *testing.T, m *mesh.Mesh) {
		force, moment := resultant(m, loads(t, m, schedule(t, m, pressure("xmin", depth)), 0.5))
		expectVec(t, "force", force, tensor.Vec{3, 0, 0}, 1e-12)
		expectVec(t, "moment", moment, tensor.Vec{0, 1, -1.5}, 1e-12)
	})
}

func TestForceActsAtTheCentroidOfItsSet(t *testing.T) {
	eachType(t, 2, func(t *testing.T, m *mesh.Mesh) {
		check(t, m.SelectNodes("pair", func(x tensor.Vec) (bool, error) { return x[0] <= 0.5 && x[0] != 0.25 && x[1]+x[2] == 0, nil }))
		bend(t, m, func(x, y, z float64) tensor.Vec { return tensor.Vec{x + max(0, 4*x-2), y, z} })
		for set, centroid := range map[string]tensor.Vec{"zmax": {1.5, 0.5, 1}, "all": {1.5, 0.5, 0.5}, "pair": {0.25, 0, 0}} {
			force, moment := resultant(m, loads(t, m, schedule(t, m, alongZ(bc.Force, set, bc.Number(7))), 1))
			expectVec(t, set+" force", force, tensor.Vec{0, 0, 7}, 1e-12)
			expectVec(t, set+" moment", moment, centroid.Cross(force), 1e-12)
		}
	})
}

func TestLoadsFromStageToStage(t *testing.T) {
	m := meshtest.Cube(mesh.Hex8, 1)
	pull := func(v bc.Value) bc.Condition { return alongZ(bc.Traction, "zmax", v) }
	square := bc.OfTime(func(t float64) float64 { return t * t })
	release := bc.Condition{Kind: bc.Release, Set: "ZMAX"}
	for _, c := range []struct {
		name   string
		second []bc.Condition
		want   [3]float64 // at t = 0, 1 and 4, the end
	}{
		{"lasts", nil, [3]float64{8, 8, 8}},
		{"ramps from the last value", []bc.Condition{pull(bc.Number(4))}, [3]float64{8, 7, 4}},
		{"at once", []bc.Condition{atOnce(pull(bc.Number(4)))}, [3]float64{4, 4, 4}},
		{"curve", []bc.Condition{pull(square)}, [3]float64{0, 1, 16}},
		{"another kind adds", []bc.Condition{pressure("zmax", bc.Number(4))}, [3]float64{8, 7, 4}},
		{"another set adds", []bc.Condition{alongZ(bc.Traction, "zmin", bc.Number(4))}, [3]float64{8, 9, 12}},
		{"other components fall", []bc.Condition{{Kind: bc.Traction, Set: "zmax", Vector: [3]bc.Value{bc.Number(0)}}}, [3]float64{8, 6, 0}},
		{"released", []bc.Condition{release}, [3]float64{8, 6, 0}},
		{"released at once", []bc.Condition{atOnce(release)}, [3]float64{}},
		{"released and given again", []bc.Condition{release, pull(bc.Number(4))}, [3]float64{8, 7, 4}},
		{"another kind released", []bc.Condition{{Kind: bc.Release, Set: "zmax", Ends: bc.Pressure}}, [3]float64{8, 8, 8}},
	} {
		for _, first := range []bc.Value{
			bc.Number(8),
			bc.OfTime(func(t float64) float64 { return 8 * t }),
			bc.Function(func(x tensor.Vec, t float64) (float64, error) { return 16 * x[0] * t, nil }),
		} {
			stage := after(t, m, schedule(t, m, pull(first)), c.second...)
			stage.Duration = 4
			s := begin(t, m, stage)
			for i, time := range []float64{0, 1, 4} {
				force, _ := resultant(m, loads(t, m, s, time))
				expectVec(t, c.name, force, tensor.Vec{0, 0, c.want[i]}, 1e-13)
			}
			last := make([]float64, 3*len(m.Nodes()))
			check(t, s.AddLastLoads(last))
			force, _ := resultant(m, last)
			expectVec(t, c.name+", before", force, tensor.Vec{0, 0, 8}, 1e-13)

			lasting, err := s.End(4)
			check(t, err)
			force, _ = resultant(m, loads(t, m, begin(t, m, bc.Stage{Lasting: lasting}), 0.3))
			expectVec(t, c.name+", later", force, tensor.Vec{0, 0, c.want[2]}, 1e-13)
		}
	}
}

func TestALoadWaitsUntilItsFacesAreExposed(t *testing.T) {
	m := meshtest.Cube(mesh.Hex8, 2)
	check(t, m.SelectSurface("floor", func(x tensor.Vec) (bool, error) { return x[2] == 0.5, nil }))
	check(t, m.SelectRegion("lower", func(x tensor.Vec) (bool, error) { return x[2] < 0.5, nil }))
	buried := schedule(t, m, pressure("floor", bc.Number(3)), pressure("zmax", bc.Number(10)))
	force, _ := resultant(m, loads(t, m, buried, 1))
	expectVec(t, "buried", force, tensor.Vec{0, 0, -10}, 1e-13)
	if w := buried.Warnings(); len(w) != 1 || !strings.Contains(w[0], "does not act") {
		t.Errorf("the warnings are %q", w)
	}

	dug := after(t, m, buried)
	dug.Active = make([]bool, m.NumElements())
	lower, err := m.Region("lower")
	check(t, err)
	for _, e := range lower {
		dug.Active[e] = true
	}
	force, _ = resultant(m, loads(t, m, begin(t, m, dug), 1))
	expectVec(t, "dug", force, tensor.Vec{0, 0, -3}, 1e-13)
}

func TestARepeatedLoadReplacesWithAWarning(t *testing.T) {
	m := meshtest.Cube(mesh.Hex8, 1)
	s := schedule(t, m, pressure("zmax", bc.Number(3)), pressure("zmax", bc.Number(4)))
	force, _ := resultant(m, loads(t, m, s, 0.5))
	expectVec(t, "force", force, tensor.Vec{0, 0, -2}, 1e-13)
	if w := s.Warnings(); len(w) != 1 || !strings.Contains(w[0], "not added") {
		t.Errorf("the warnings are %q", w)
	}
}

func TestBadConditionsAreNamed(t *testing.T) {
	m := meshtest.Cube(mesh.Hex8, 1)
	for cause, c := range map[string]bc.Condition{
		"zmax":         fix("zmaz", "x"),
		"no component": fix("zmax", ""),
		"no value":     {Kind: bc.Traction, Set: "zmax"},
		"no such kind": {Kind: 99, Set: "zmax"},
	} {
		c.Origin = "deck.lua:7"
		_, err := bc.NewSchedule(m, bc.Stage{Conditions: []bc.Condition{c}})
		expectError(t, err, "deck.lua:7", cause)
	}
	_, err := bc.NewSchedule(m, bc.Stage{Displacement: []float64{0}})
	expectError(t, err, "do not fit")

	f := make([]float64, 3*len(m.Nodes()))
	expectError(t, schedule(t, m, pressure("zmax", bc.Number(math.NaN()))).AddLoads(f, 1), "bc.pressure", "NaN")
	failure := errors.New("no")
	fails := bc.Function(func(tensor.Vec, float64) (float64, error) { return 0, failure })
	s := schedule(t, m, pressure("zmax", fails), alongZ(bc.Displacement, "zmin", fails))
	_, err = s.End(1)
	for _, err := range []error{err, s.AddLoads(f, 1), s.Motion(f, 1)} {
		if !errors.Is(err, failure) {
			t.Errorf("got %v", err)
		}
	}
}
