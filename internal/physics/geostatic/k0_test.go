package geostatic

import (
	"strings"
	"testing"

	"pgregory.net/rapid"

	"example.com/fem/internal/discrete/model"
	"example.com/fem/internal/testing/meshtest"
	"example.com/fem/internal/testing/modeltest"
	"example.com/fem/internal/testing/termtest"
	"example.com/fem/mesh"
	"example.com/fem/tensor"
)

// ground has the unit weights 20 below z = 1/2, and 15 above.
func ground(t *testing.T, kind mesh.Type) model.Definition {
	t.Helper()
	lower, upper := modeltest.Elastic(t, 1, 0), modeltest.Elastic(t, 1, 0)
	lower.Density, upper.Density = 2, 1.5
	d := termtest.Layers(kind, 4, lower, upper)
	d.Gravity = tensor.Vec{2: -10}
	return d
}

var ratios = []Ratio{{"all", 0.5}, {"upper", 0.8}}

func stressOf(t *testing.T, m *model.Model, water model.Water) (at func(x tensor.Vec) tensor.Sym) {
	t.Helper()
	s := termtest.Must(NewStress(m, ratios, water, "deck.lua:3"))
	return func(x tensor.Vec) tensor.Sym {
		e, _, _ := m.Whole.Locate(x, func(e int32) bool { return m.WholeLayout.Of[e] != model.Absent })
		return s.At(e, x)
	}
}

// Multiples of 1/16 put many of the rays through the edges and corners of faces.
func TestLayersWeighOnAllBelowThem(t *testing.T) {
	for _, kind := range meshtest.Types {
		at := stressOf(t, modeltest.Start(t, ground(t, kind), nil), model.Water{})
		rapid.Check(t, func(r *rapid.T) {
			x := tensor.Vec{
				float64(rapid.IntRange(1, 15).Draw(r, "x")) / 16, float64(rapid.IntRange(1, 15).Draw(r, "y")) / 16,
				(float64(rapid.IntRange(0, 99).Draw(r, "z")) + 0.5) / 100,
			}
			vertical, k0 := -15*(1-x[2]), 0.8
			if x[2] < 0.5 {
				vertical, k0 = -7.5-20*(0.5-x[2]), 0.5
			}
			if got := at(x); !(got.Sub(tensor.Sym{k0 * vertical, k0 * vertical, vertical}).Norm() < 1e-12) {
				r.Fatalf("%v: got %v, want the vertical stress %g", kind, got, vertical)
			}
		})
	}
}

func TestWaterBuoysTheGround(t *testing.T) {
	for _, c := range []struct {
		name              string
		level, biot, want float64
		removed, dry      []string
	}{
		{"a table within the ground", 0.75, 1, 12.5 - 5, nil, nil},
		{"free water above it", 3, 1, 12.5 - 7.5, nil, nil},
		{"a Biot coefficient", 3, 0.5, 12.5 + 20 - 27.5/2, nil, nil},
		{"a flooded excavation", 1, 1, 5 - 2.5, []string{"upper"}, nil},
		{"a dry excavation", 1, 1, 5 - 7.5, []string{"upper"}, []string{"upper"}},
	} {
		d := ground(t, mesh.Hex8)
		d.Materials[0].Material.Biot = &c.biot
		m := modeltest.Start(t, d, nil)
		termtest.Remove(t, m, c.removed...)
		got := stressOf(t, m, model.Water{Level: c.level, UnitWeight: 10, Dry: c.dry})(tensor.Vec{0.3, 0.4, 0.25})
		termtest.Near(t, c.name+": the effective stress", -got[2], c.want, 1e-12)
	}
}

func TestAVoidHasNoWeightUnlessItIsFlooded(t *testing.T) {
	d := ground(t, mesh.Tet4)
	modeltest.Check(t, d.Mesh.SelectRegion("tunnel", func(x tensor.Vec) (bool, error) { return x[0] < 0.5 && x[2] > 0.5 && x[2] < 0.75, nil }))
	m := modeltest.Start(t, d, nil)
	termtest.Remove(t, m, "tunnel")
	dry, flooded := stressOf(t, m, model.Water{}), stressOf(t, m, model.Water{Level: 1, UnitWeight: 10})
	termtest.Near(t, "the stress beside it", dry(tensor.Vec{0.7, 0.4, 0.25})[2], -12.5, 1e-12)
	termtest.Near(t, "the stress below it", dry(tensor.Vec{0.3, 0.4, 0.25})[2], -8.75, 1e-12)
	termtest.Near(t, "the stress below it, flooded", flooded(tensor.Vec{0.3, 0.4, 0.25})[2], -8.75-2.5+7.5, 1e-12)
}

func TestDepthIsMeasuredAlongGravity(t *testing.T) {
	x := tensor.Vec{0.3, 0.4, 0.25}
	for up, depth := range map[tensor.Vec]float64{{1, 0, 0}: 0.7, {0, -1, 0}: 0.4, {0.6, 0.8, 0}: 0.75} {
		d := ground(t, mesh.Hex8)
		d.Gravity = up.Scale(-10)
		stress := stressOf(t, modeltest.Start(t, d, nil), model.Water{})(x)
		traction, want := new(stress.Mat()).MulVec(up), up.Scale(-20*depth)
		termtest.AllNear(t, "the traction on a level plane", traction[:], want[:], 1e-12)
		termtest.Near(t, "the trace", stress.Trace(), -20*depth*(1+2*0.5), 1e-12)
	}
}

func TestDepthFollowsASlope(t *testing.T) {
	d := ground(t, mesh.Hex20)
	d.Materials[1].Material.Density = 2
	modeltest.Check(t, d.Mesh.Map(func(x tensor.Vec) (tensor.Vec, error) { return tensor.Vec{x[0], x[1], x[2] * (1 + x[0])}, nil }))
	termtest.Near(t, "the stress", stressOf(t, modeltest.Start(t, d, nil), model.Water{})(tensor.Vec{0.3, 0.4, 0.25})[2], -20*(1.3-0.25), 1e-12)
}

func TestEveryElementNeedsOneRatio(t *testing.T) {
	m := modeltest.Start(t, ground(t, mesh.Hex8), nil)
	for want, given := range map[string][]Ratio{`in region "upper"`: {{"lower", 1}}, "K0: ": {{"nowhere", 1}}, "overlap": {{"lower", 1}, {"lower", 2}}} {
		if _, err := NewStress(m, given, model.Water{}, ""); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%v: got %v", given, err)
		}
	}
	termtest.Remove(t, m, "upper")
	s, err := NewStress(m, []Ratio{{"lower", 0.3}}, model.Water{}, "deck.lua:3")
	modeltest.Check(t, err)
	e := termtest.Must(m.Whole.Region("lower"))[0]
	for want, stress := range map[string]tensor.Sym{"K0 = 0.3": {-1}, "gives tension": {1}} {
		if origin, name := s.Describe(e, stress); origin != "deck.lua:3" || !strings.Contains(name, want) {
			t.Errorf("%v is described as %s: %s", stress, origin, name)
		}
	}
}
