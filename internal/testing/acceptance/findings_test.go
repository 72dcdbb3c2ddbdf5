package acceptance_test

import (
	"encoding/json"
	"fmt"
	"maps"
	"slices"
	"testing"
)

// shearedCube strains a cube uniformly, by 0.001 a step, in plane strain at constant volume.
const shearedCube = `local m = mesh.box{ size = { 1, 1, 1 }, cells = { 1, 1, 1 }, element = "hex20" }
local model = fem.model{ name = "cube", mesh = m, materials = { all = %s }, stability = %v }
model:static{ name = "shear", steps = 5, bc.displacement("all", {
  x = function(x, _, _, t) return 0.005 * x * t end, y = function(_, y, _, t) return -0.005 * y * t end, z = 0 }) }
model:solve()`

// findings returns the step at which each condition first failed.
func findings(t *testing.T, solid string, stability bool) map[string]int {
	t.Helper()
	outcome := runSource(t, fmt.Sprintf(shearedCube, solid, stability))
	if outcome.Err != nil {
		t.Fatal(outcome.Err)
	}
	var summary struct {
		Models []struct {
			Findings []struct {
				Condition, Stage, Meaning string
				Step, Element             int
			}
		}
	}
	if err := json.Unmarshal([]byte(outcome.Read(t, "summary.json")), &summary); err != nil {
		t.Fatal(err)
	}
	steps := map[string]int{}
	for _, f := range summary.Models[0].Findings {
		steps[f.Condition] = f.Step
		wantParts(t, outcome.Read(t, "run.log"), fmt.Sprintf("cube, stage %q, step %d", f.Stage, f.Step), "element 1", f.Meaning)
	}
	return steps
}

// With G = 1000, q = 3.46 after each step: a yield stress of 8 is met in the third.
func TestFindingsNameTheFirstStep(t *testing.T) {
	const steel = "material.von_mises{ K = 2000, G = 1000, yield = curve.linear{ from = 8, slope = %g } }"
	if got := findings(t, fmt.Sprintf(steel, 100.0), true); len(got) != 0 {
		t.Errorf("associated hardening is stable, but got %v", got)
	}
	got := findings(t, fmt.Sprintf(steel, -100.0), true)
	if want := map[string]int{"hill": 3, "localization": 3, "drucker": 4}; !maps.Equal(got, want) {
		t.Errorf("softening: got %v, want %v", got, want)
	}
}

func TestNegativeDissipationIsAlwaysReported(t *testing.T) {
	// Tension makes contraction give out work: stress : dep = k - (alpha - alpha_p) I1 per unit of flow.
	source := `local m = mesh.box{ size = { 1, 1, 1 }, cells = { 1, 1, 1 }, element = "hex20" }
local rock = material.drucker_prager{ K = 1000, G = 1000, alpha = 0.2, alpha_p = -0.2, k = 1 }
local model = fem.model{ mesh = m, materials = { all = rock } }
model:initial_stress("all", { xx = 1.3, yy = 1.3, zz = 1.3 })
model:static{ steps = 4, bc.displacement("all", { x = function(_, y, _, t) return 0.0003 * y * t end, y = 0, z = 0 }) }
model:solve()`
	wantParts(t, runSource(t, source).Read(t, "run.log"), "step 3: plastic dissipation is negative", "second law")
	const soil = "material.drucker_prager{ K = 2000, G = 1000, alpha = 0.2, alpha_p = 0, k = 3 }"
	if got := slices.Collect(maps.Keys(findings(t, soil, false))); got != nil {
		t.Errorf("got %v without stability = true", got)
	}
}

func TestStabilityFieldsNeedAsking(t *testing.T) {
	wantError(t, staticOnBlock(`bc.fix("xmin")`)+`:min("hill")`, "deck.lua:5", "stability = true")
}
