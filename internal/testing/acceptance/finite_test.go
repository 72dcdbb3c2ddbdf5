package acceptance_test

import (
	"os"
	"strings"
	"testing"
)

func finiteDeck(cells, element, stages string) string {
	return `local m = mesh.box{ size = { 1, 1, 1 }, cells = { ` + cells + ` }, element = "` + element + `" }
m:region("top", function(x, y, z) return z > 0.5 end)
local solid = material.von_mises{ E = 1e4, nu = 0.3, density = 1, yield = 1e6, permeability = 1 }
local model = fem.model{ mesh = m, materials = { all = solid }, strain = "finite", gravity = { z = -1e-3 }, output = false }
` + stages + "\nmodel:solve()"
}

func TestWhatFiniteStrainLacksIsRefusedAndListed(t *testing.T) {
	manual, err := os.ReadFile("../../../docs/how-to/finite-strain.md")
	if err != nil {
		t.Fatal(err)
	}
	for name, stage := range map[string]string{
		"model:geostatic":    "geostatic{ K0 = 1,",
		"model:safety":       "safety{",
		"model:consolidate":  "consolidate{ duration = 1, steps = 1,",
		"drained = false":    "collapse{ drained = false,",
		"bc.drained":         `static{ bc.drained("zmax"),`,
		"water":              "static{ water = { level = 1, unit_weight = 0.1 },",
		"remove":             `static{ remove = { "top" },`,
		"add":                "static{ add = { top = solid },",
		"rayleigh.stiffness": "dynamic{ duration = 1, steps = 1, rayleigh = { stiffness = 1 },",
	} {
		wantError(t, finiteDeck("1, 1, 2", "hex8", "model:"+stage+` bc.fix("zmin") }`), "deck.lua:5", name+` does not go with strain = "finite"`)
		wantParts(t, string(manual), "`"+name+"`")
	}
}

func TestAnInvertedElementCutsTheStepAndIsNamed(t *testing.T) {
	wantError(t, finiteDeck("1, 1, 2", "hex8", `model:static{ bc.fix("xmin"), bc.fix("all", "yz"), bc.displacement("xmax", { x = -1.25 }) }`),
		"reached 79.9", "turns inside out")
}

func TestDoubtfulFiniteModelsAreWarnedOf(t *testing.T) {
	const spin = `model:initial_velocity("all", function(x, y) return { 0.5 - y, x - 0.5, 0 } end) model:dynamic{ duration = 3, steps = `
	const hang = `model:static{ bc.fix("zmax") }`
	for _, c := range [][3]string{
		{"take more steps", finiteDeck("2, 2, 2", "hex8", spin+"10 }"), finiteDeck("2, 2, 2", "hex8", spin+"60 }")},
		{"single row of hex20", finiteDeck("1, 1, 4", "hex20", hang), finiteDeck("1, 2, 4", "hex20", hang)},
	} {
		wantParts(t, told(t, c[1]), c[0])
		if log := told(t, c[2]); strings.Contains(log, c[0]) {
			t.Errorf("a sound model is warned of:\n%s", log)
		}
	}
}

func TestFiniteStrainTakesCGOnlyIfSymmetric(t *testing.T) {
	for law, method := range map[string]string{"": "cg", "viscosity = 1": "cg", "kinematic = { { C = 100, gamma = 0 } }": "gmres"} {
		source := finiteDeck("1, 1, 2", "hex8", `model:static{ bc.fix("zmin"), bc.displacement("zmax", { x = 0.2 }) }`)
		outcome := runSource(t, strings.Replace(source, "yield = 1e6, permeability = 1", "yield = 100, "+law, 1))
		wantParts(t, outcome.Read(t, "summary.json"), `"method": "`+method+`"`)
	}
}
