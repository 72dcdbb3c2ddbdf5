package acceptance_test

import (
	"strings"
	"testing"
)

const heavyBlock = `local m = mesh.box{ size = { 3, 1, 1 }, cells = { 3, 1, 1 } }
local model = fem.model{ mesh = m, materials = { all = material.elastic{ E = 1000, nu = 0.3, density = 1 } }, output = false }
`

func TestDynamicMistakes(t *testing.T) {
	for line, parts := range map[string][]string{
		`model:dynamic{ rho_inf = 1.1 }`:                                                          {"rho_inf"},
		`model:dynamic{ mass = "lumpd" }`:                                                         {"lumped"},
		`model:dynamic{ rayleigh = { mass = -1 } }`:                                               {"mass"},
		`model:dynamic{ rayleigh = { stifness = 1 } }`:                                            {"stiffness"},
		`model:dynamic{ duration = 0 }`:                                                           {"duration"},
		`model:dynamic{ bc.absorbing("xmx") }`:                                                    {"xmx", "xmax"},
		`model:dynamic{ add = { all = material.elastic{ E = 1, nu = 0 } } }`:                      {"no density"},
		`model:initial_velocity("al", { x = 1 }) model:dynamic{}`:                                 {"initial_velocity", "all"},
		`model:initial_velocity("all", 1) model:dynamic{}`:                                        {"initial_velocity"},
		`model:initial_velocity("all", function() return { 0 / 0, 0, 0 } end)`:                    {"finite"},
		`model:initial_velocity("all", { x = 1 }) model:static{ bc.fix("xmin") }`:                 {"needs a dynamic stage"},
		`model:dynamic{} model:static{}`:                                                          {"not held"},
		`model:dynamic{ bc.displacement("xmin", { x = function(_, _, _, t) return 1 / t end }) }`: {"finite"},
	} {
		wantError(t, heavyBlock+line+"\nmodel:solve()", append(parts, "deck.lua:3")...)
	}
}

func TestAbsorbingBoundariesThatCannotWorkAreNamed(t *testing.T) {
	const loaded = `model:static{ bc.roller("xmin"), bc.fix("all", "yz"), bc.pressure("xmax", 1) } `
	for line, want := range map[string]string{
		`model:dynamic{ bc.fix("xmin"), bc.absorbing("xmin") }`:                                               "reflects",
		loaded + `model:dynamic{ bc.absorbing("xmin") }`:                                                      "reflects",
		loaded + `model:dynamic{ bc.release("xmin"), bc.absorbing("xmin") }`:                                  "carries no static load",
		`m:surface("in", function(x) return x == 1 end)`:                                                      "absorbs nothing",
		loaded + `model:dynamic{ bc.release("xmin"), bc.absorbing("xmin"), bc.pressure("xmin", 1) }`:          "",
		`model:initial_velocity("all", { 1, 2, 3 }) model:dynamic{ duration = 1e3, steps = 50, rho_inf = 1 }`: "",
	} {
		source := heavyBlock + line
		if strings.HasPrefix(line, "m:") {
			source = strings.Replace(heavyBlock, "\n", " "+line+"\n", 1) + `model:dynamic{ bc.absorbing("in") }`
		}
		outcome := runSource(t, source+"\nmodel:solve()")
		if outcome.Err != nil {
			t.Fatal(outcome.Err)
		}
		if log := outcome.Read(t, "run.log"); want != "" {
			wantParts(t, log, "warning: ", "deck.lua:3", want)
		} else if strings.Contains(log, "warning") {
			t.Errorf("%s warns:\n%s", line, log)
		}
	}
}

// Over such a step the mass is lost in the rounding of the stiffness, which must not pass for a fall.
func TestAStepTooLongForAFreeBodyFails(t *testing.T) {
	source := strings.Replace(heavyBlock, "output = false", "gravity = { 0, 0, -1 }", 1)
	wantError(t, source+"model:dynamic{ duration = 1e9, steps = 4 } model:solve()", "deck.lua:3", "t = 0 of 1e+09", "shorter steps")
}
