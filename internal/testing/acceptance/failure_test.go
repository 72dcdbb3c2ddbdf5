package acceptance_test

import (
	"errors"
	"fmt"
	"strings"
	"testing"

	"example.com/fem"
)

const block = `local m = mesh.box{ size = { 3, 1, 1 }, cells = { 3, 1, 1 }, element = param("element", "hex8") }
local steel = material.von_mises{ E = 1000, nu = 0.3, yield = 1 }
`

func staticOnBlock(conditions string) string {
	return block + "local model = fem.model{ mesh = m, materials = { all = steel } }\nmodel:static{ " + conditions + " }\nmodel:solve()"
}

func TestFreeMotionsAreNamed(t *testing.T) {
	for conditions, motion := range map[string]string{
		`bc.pressure("xmax", 1)`:                                 "move and turn in every direction",
		`bc.roller("xmin"), bc.roller("zmin")`:                   "free to move along y;",
		`bc.fix("zmin", "z")`:                                    "move along y, and to move along x, and to turn about z",
		`bc.fix("xmin", "xy"), bc.rigid("xmax", "z")`:            "free to move along z;",
		`m:nodes("edge", function(x, y) return x + y < 0.1 end)`: "",
	} {
		source := staticOnBlock(conditions)
		if motion == "" {
			source, motion = strings.Replace(staticOnBlock(`bc.fix("edge")`), "\n", " "+conditions+"\n", 1), "turn about z through (0, 0, "
		}
		wantError(t, source, "deck.lua:4", `stage "static"`, "not held", motion)
	}
}

func TestLayoutMistakes(t *testing.T) {
	const regions = block + `m:region("a", function(x) return x < 2 end) m:region("b", function(x) return x > 1 end)
fem.model{ mesh = m, materials = { %s } }`
	wantError(t, fmt.Sprintf(regions, "a = steel"), "deck.lua:4", "element 3 at (2.5, 0.5, 0.5) has no material")
	wantError(t, fmt.Sprintf(regions, "a = steel, b = steel"), "deck.lua:4", `"a" and "b" overlap`, "element 2")
}

func TestInitialStressBeyondYieldIsNamed(t *testing.T) {
	source := strings.Replace(staticOnBlock(`bc.fix("all")`), "model:static", "model:initial_stress(\"all\", { xx = 2 })\nmodel:static", 1)
	wantError(t, source, "deck.lua:4", "element 1", "outside the yield surface")
}

func TestOverloadKeepsTheLastConvergedState(t *testing.T) {
	outcome := runSource(t, staticOnBlock(
		`name = "pull", steps = 3, bc.roller("xmin"), bc.roller("ymin"), bc.roller("zmin"), bc.traction("xmax", { x = 2 })`))
	failed, ok := errors.AsType[*fem.NotConverged](outcome.Err)
	if !ok {
		t.Fatalf("got %v", outcome.Err)
	}
	if failed.Step != 2 || failed.Progress > 0.5+1e-6 || failed.Progress < 0.499 {
		t.Errorf("it stopped in step %d at %g; the strength is half the load", failed.Step, failed.Progress)
	}
	wantParts(t, failed.Error(), "deck.lua:4", `stage "pull"`, "% of its load", "on node", `region "all"`, "What to try")
	wantParts(t, outcome.Read(t, "model.pvd"), "model_0002.vtu")
}

func TestStiffElementsAreWarnedOf(t *testing.T) {
	const fixed = `bc.fix("xmin")`
	tets := strings.Replace(staticOnBlock(fixed), `"hex8"`, `"tet4"`, 1)
	wantParts(t, runSource(t, tets).Read(t, "run.log"), "tet4 elements lock", "order = 2")
	soil := strings.Replace(staticOnBlock(fixed), "von_mises{", "drucker_prager{ cohesion = 1, friction = 20,", 1)
	wantParts(t, runSource(t, strings.Replace(soil, ", yield = 1", "", 1)).Read(t, "run.log"), "hex8 elements are too stiff")
	if log := runSource(t, staticOnBlock(fixed)).Read(t, "run.log"); strings.Contains(log, "warning") {
		t.Errorf("hex8 in von Mises needs no warning:\n%s", log)
	}
}
