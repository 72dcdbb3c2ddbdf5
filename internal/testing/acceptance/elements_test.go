package acceptance_test

import (
	"fmt"
	"math"
	"path/filepath"
	"strings"
	"testing"

	"example.com/fem/internal/testing/testtool"
	"example.com/fem/tensor"
)

func boxDeck(cells, element, settings, stage string) string {
	return fmt.Sprintf(`local m = mesh.box{ size = { 4, 1, 1 }, cells = { %s }, element = %q }:region("left", function(x) return x < 2.5 end)
m:region("low", function(_, _, z) return z < 0.6 end)
local model = fem.model{ mesh = m, materials = { all = material.von_mises{ E = 1e5, nu = 0.3, yield = 100 } }, %s }
model:static{ bc.fix("xmin"), %s }
model:solve()`, cells, element, settings, stage)
}

func TestMistakenFormulationsAreNamed(t *testing.T) {
	for given, want := range map[string]string{
		`{ all = "full" }`:                           `"full" is for hex20 elements, but the region "all" has none: its first is a hex8`,
		`{ all = "incompat" }`:                       `the nearest is "incompatible"`,
		`{ lefd = "incompatible" }`:                  `"left"`,
		`{ left = "incompatible", low = "default" }`: "overlap",
		`"incompatible"`:                             "a table of REGION",
	} {
		wantError(t, boxDeck("2, 1, 1", "hex8", "formulation = "+given, ""), "deck.lua:3", "formulation", want)
	}
}

func TestOnlyFreeRowsAreRestrained(t *testing.T) {
	for _, c := range []struct{ cells, supports, want string }{
		{"4, 1, 1", "", "4 of the elements take 27 points"},
		{"1, 1, 1", "", "1 of the elements take 27 points"},
		{"4, 2, 1", "", ""},
		{"1, 1, 3", "", ""}, // the root holds each across the row
		{"4, 1, 1", `bc.roller("zmax")`, ""},
		{"4, 1, 1", `bc.fix("all", "y")`, ""},
		{"4, 1, 1", `bc.fix("all", "x")`, "4 of the elements take 27 points"},
	} {
		log := told(t, boxDeck(c.cells, "hex20", "output = false", c.supports))
		if !strings.Contains(log, c.want) || c.want == "" && strings.Contains(log, "27 points") {
			t.Errorf("%s with %s: want %q in\n%s", c.cells, c.supports, c.want, log)
		}
	}
}

func TestFilesHoldNoStressBeyondYield(t *testing.T) {
	outcome := runSource(t, boxDeck("4, 2, 2", "hex20", "", `bc.displacement("xmax", { z = 0.05 })`))
	if outcome.Err != nil {
		t.Fatal(outcome.Err)
	}
	grid := testtool.ReadVTK(t, filepath.Join(outcome.Folder, "model_0001.vtu"))[0]
	var ofTensor, ofField float64
	for point := range grid.Points {
		ofTensor = max(ofTensor, tensor.FromComponents([6]float64(grid.PointData["stress"].Values[6*point:])).Q())
		ofField = max(ofField, grid.PointData["q"].Values[point])
	}
	if math.Abs(ofTensor-100) > 1e-3 || math.Abs(ofField-100) > 1e-3 {
		t.Errorf("the greatest q is %g from the tensor and %g as a field, want 100", ofTensor, ofField)
	}
}

func TestAnOvercurvedElementIsWarnedOfAndHasMass(t *testing.T) {
	path, err := filepath.Abs("testdata/files/curved_tet.inp")
	if err != nil {
		t.Fatal(err)
	}
	wantParts(t, told(t, fmt.Sprintf(`local model = fem.model{ mesh = mesh.read(%q), gravity = { z = -10 }, output = false,
  materials = { all = material.elastic{ E = 1e3, nu = 0.3, density = 1 } } }
model:initial_velocity("all", function(x) return { math.sin(9 * x), 0, 0 } end)
model:dynamic{ duration = 1, steps = 20 }
local fall = model:solve():mean("displacement_z", "all")
assert(math.abs(fall + 5) < 0.05, fall)`, path)), "negative near a corner", "Mesh.HighOrderOptimize")
}
