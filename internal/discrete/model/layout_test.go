package model_test

import (
	"slices"
	"strings"
	"testing"

	"example.com/fem/constitutive"
	"example.com/fem/internal/discrete/model"
	"example.com/fem/internal/testing/lawtest"
	"example.com/fem/internal/testing/modeltest"
	"example.com/fem/internal/testing/termtest"
	"example.com/fem/mesh"
)

func layers(t *testing.T, kind mesh.Type) model.Definition {
	t.Helper()
	return termtest.Layers(kind, 2, modeltest.Elastic(t, 2, 0), modeltest.Elastic(t, 6, 0))
}

func firstOf(m *model.Model, region string) int32 { return termtest.Must(m.Whole.Region(region))[0] }

func refuses(t *testing.T, err error, words string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), words) {
		t.Errorf("got %v, want an error with %q", err, words)
	}
}

func TestANamedRegionOverridesAllInAnyOrder(t *testing.T) {
	d := layers(t, mesh.Hex8)
	d.Materials[0].Region = "all"
	general, named := d.Materials[0].Material, d.Materials[1].Material
	for range 2 {
		slices.Reverse(d.Materials)
		m := modeltest.Start(t, d, nil)
		if m.Layout.Law(firstOf(m, "lower")) != general.Law || m.Layout.Law(firstOf(m, "upper")) != named.Law {
			t.Errorf("got %v", m.Layout.Of)
		}
	}
}

func TestABadDefinitionIsRefusedAtItsOrigin(t *testing.T) {
	for words, spoil := range map[string]func(*model.Definition){
		"none is given":   func(d *model.Definition) { d.Materials = nil },
		"has no material": func(d *model.Definition) { d.Materials = d.Materials[:1] },
		"overlap":         func(d *model.Definition) { d.Materials[1].Region = "lower" },
		"nowhere":         func(d *model.Definition) { d.Materials[1].Region = "nowhere" },
		"is for hex20": func(d *model.Definition) {
			d.Formulations = []model.RegionFormulation{{Region: "all", Formulation: mesh.FullIntegration}}
		},
	} {
		d := layers(t, mesh.Hex8)
		d.Origin = "deck.lua:7"
		spoil(&d)
		_, err := model.New(d, nil, modeltest.Quiet{})
		refuses(t, err, words)
		refuses(t, err, "deck.lua:7: ")
	}
}

func TestTraitsCountOnlyTheMaterialsThatAreThere(t *testing.T) {
	says := constitutive.Traits{Plastic: true, Softens: true, Kinematic: true, VariableModuli: true, Doubtful: true, RateDependent: true}
	odd := &model.Material{Law: lawtest.Declared{Material: lawtest.Orthotropic(), Says: says}}
	m := termtest.Must(model.New(termtest.Layers(mesh.Hex8, 2, odd, modeltest.Elastic(t, 1, 0)), nil, modeltest.Quiet{}))
	if got := m.Layout.Traits(); got != (model.Traits{Traits: says}) {
		t.Errorf("got %+v", got)
	}
	left, _, err := m.Layout.After(m.Whole, []string{"lower"}, nil)
	modeltest.Check(t, err)
	want := model.Traits{Traits: constitutive.Traits{Linear: true, Symmetric: true, WellConditioned: true}, Isotropic: true}
	if got := left.Traits(); got != want || left.Any(func(m *model.Material) bool { return m == odd }) {
		t.Errorf("got %+v", got)
	}
}

func TestWaterRisesAndWetsTheOpenFaces(t *testing.T) {
	first := model.Water{}.Towards(&model.Water{Level: 4, UnitWeight: 10}, 0.25)
	termtest.Near(t, "the pressure of a first table", first.Pressure(1), 2.5*3, 1e-14)
	risen := model.Water{Level: 4, UnitWeight: 10}.Towards(&model.Water{Level: 8, UnitWeight: 10}, 0.25).Towards(nil, 1)
	termtest.Near(t, "the pressure of a rising table", risen.Pressure(1), 40, 1e-14)
	termtest.Near(t, "the pressure above it", risen.Pressure(6), 0, 0)
	m := modeltest.Start(t, layers(t, mesh.Hex8), nil)
	termtest.Remove(t, m, "upper")
	if flooded, dry := len(m.OpenFaces(model.Water{})), len(m.OpenFaces(model.Water{Dry: []string{"upper"}})); flooded != 16 || dry != 12 {
		t.Errorf("%d faces are open, and %d beside a dry excavation", flooded, dry)
	}
}

func TestAWarningIsGivenOnceForEachOrigin(t *testing.T) {
	log := model.NewLog(modeltest.Quiet{})
	log.Note("a")
	for _, origin := range []string{"", "deck.lua:1", "", "deck.lua:1"} {
		log.WarnOnce(origin, "a")
	}
	log.Warn("a")
	if got := log.Remarks(); !slices.Equal(got, []model.Remark{{false, "a"}, {true, "a"}, {true, "deck.lua:1: a"}, {true, "a"}}) {
		t.Errorf("got %v", got)
	}
}
