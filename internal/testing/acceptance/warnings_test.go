package acceptance_test

import (
	"strings"
	"testing"
)

// arch is a shallow one, clamped at both ends, that snaps through under a pressure of about 0.2.
const arch = `local m = mesh.box{ size = { 50, 1, 1 }, cells = { 10, 1, 2 }, element = "hex20" }
m:map(function(x, y, z) return x, y, z + 4 * (1 - (x / 50) ^ 2) end)
local model = fem.model{ mesh = m, strain = "finite", materials = { all = material.elastic{ E = 2e5, nu = 0 } }, solver = { accuracy = ACCURACY } }
model:static{ steps = STEPS, bc.fix("xmax"), bc.fix("xmin", "x"), bc.fix("all", "y"), bc.pressure("zmax", LOAD) }
model:solve()`

func archWith(accuracy, steps, load string) string {
	return strings.NewReplacer("ACCURACY", accuracy, "STEPS", steps, "LOAD", load).Replace(arch)
}

// column has a side load of that share of its thrust.
func column(side string) string {
	return `local m = mesh.box{ size = { 30, 1, 1 }, cells = { 6, 1, 2 }, element = "hex20" }
local model = fem.model{ mesh = m, strain = "finite", materials = { all = material.von_mises{ E = 1e3, nu = 0, yield = 1 } } }
model:collapse{ bc.fix("xmin"), bc.fix("all", "y"), bc.force("xmax", { x = -1, z = ` + side + ` }) }
model:solve()`
}

func TestDoubtsAreWarnedOfOnce(t *testing.T) {
	const (
		sand  = "material.mohr_coulomb{ E = 1e4, nu = 0.3, cohesion = 5, permeability = 1, density = 1, "
		push  = `bc.pressure("zmax", 1)`
		pulse = `bc.pressure("zmax", curve.table{ { 0, 0 }, { 0.25, 1 }, { 0.5, 0 } })`
	)
	elastic := func(modulus string) string { return "material.elastic{ nu = 0.3, density = 1, E = " + modulus + " }" }
	for name, c := range map[string]struct{ doubtful, sound, place, words string }{
		"units": {
			limitDeck(elastic("200"), `model:static{ steps = 3, bc.pressure("zmax", 1e8) } model:static{}`),
			limitDeck(elastic("200e9"), `model:static{ bc.pressure("zmax", 1e8) }`), "deck.lua:3", "far beyond small strain",
		},
		"large flow": {
			limitDeck(perfectMetal, `model:static{ bc.displacement("zmax", { z = 0.3 }) }`),
			limitDeck(perfectMetal, `model:static{ bc.displacement("all", { z = 30 }), bc.release("zmin") }`), "deck.lua:3", `strain = "finite"`,
		},
		"friction": {
			"for _ = 1, 2 do local _ = " + sand + "friction = math.rad(30) } end", "local _ = " + sand + "friction = 1e-3 }", "deck.lua:1", "friction = 0.5236 looks like radians",
		},
		"dilation": {
			"local _ = " + sand + "friction = 30, dilation = math.rad(10) }", "local _ = " + sand + "friction = 30, dilation = 0.5 }", "deck.lua:1", "if 10 degrees",
		},
		"undrained": {
			limitDeck(sand+"friction = 30 }", "model:static{ drained = false, "+push+" } model:static{ drained = false }"),
			limitDeck(sand+"friction = 30, dilation = 30 }", "model:static{ drained = false, "+push+" }"), "deck.lua:1", "give dilation = 0",
		},
		"no drain": {
			limitDeck(sand+"friction = 0 }", "model:consolidate{ "+push+" }"),
			limitDeck(sand+"friction = 0 }", `model:static{ bc.drained("zmax") } model:consolidate{ `+push+" }"), "deck.lua:3", "has no drain",
		},
		"corners": {
			limitDeck(elastic("1e3"), "model:dynamic{ steps = 5, "+pulse+" }"),
			limitDeck(elastic("1e3"), "model:dynamic{ steps = 8, "+pulse+" }"), "deck.lua:3", "miss a corner",
		},
		"snap in one step": {archWith("0.01", "1", "0.6"), archWith("0.01", "1", "0.1"), "deck.lua:4", "snapped through"},
		"snap in ten":      {archWith("0.01", "10", "0.6"), archWith("0.01", "10", "-2"), "deck.lua:4", "snapped through"},
		"snap, uncut":      {archWith("false", "10", "0.6"), archWith("false", "10", "0.1"), "deck.lua:4", "snapped through"},
		"buckling":         {column("0"), column("1e-3"), "deck.lua:3", "can buckle"},
		"noise": {
			limitDeck(perfectMetal, `model:static{ bc.pressure("zmax", function(_, _, _, t) return math.sin(1e9 * t) end) }`),
			limitDeck(perfectMetal, `model:static{ bc.pressure("zmax", function(_, _, _, t) return math.sin(10 * t) end) }`), "deck.lua:3", "too fast to be found",
		},
		"path": {
			limitDeck(sand+"friction = 30, dilation = 0 }", "model:collapse{ "+push+" }"),
			limitDeck(sand+"friction = 30 }", "model:collapse{ "+push+" }"), "deck.lua:3", "depends on the path",
		},
		"hardening": {
			limitDeck("material.von_mises{ E = 1e3, nu = 0.3, yield = curve.linear{ from = 2, slope = 0.2 } }", "model:collapse{ "+push+" }"),
			limitDeck(perfectMetal, "model:collapse{ "+push+" }"), "deck.lua:3", "still hardening",
		},
		"no standing": {
			limitDeck(perfectMetal, `model:safety{ add = { all = `+perfectMetal+` }, bc.pressure("zmax", 3) }`),
			limitDeck(perfectMetal, `model:safety{ add = { all = `+perfectMetal+` }, `+push+` }`), "deck.lua:3", "has no equilibrium after",
		},
	} {
		t.Run(name, func(t *testing.T) {
			for source, want := range map[string]int{c.doubtful: 1, c.sound: 0} {
				outcome := runSource(t, source)
				if outcome.Err != nil {
					t.Fatal(outcome.Err)
				}
				log, found := outcome.Read(t, "run.log"), 0
				for line := range strings.Lines(log) {
					if strings.Contains(line, c.words) {
						wantParts(t, line, "warning", c.place)
						found++
					}
				}
				if found != want {
					t.Errorf("%d warnings, want %d, from:\n%s\n%s", found, want, source, log[max(len(log)-1500, 0):])
				}
			}
		})
	}
}

func TestRoundingThatDrownsTheForcesIsNamed(t *testing.T) {
	wantError(t, `local m = mesh.box{ size = { 3, 1, 3 }, cells = { 3, 1, 3 } }:region("cap", function(_, _, z) return z > 2 end)
local model = fem.model{ mesh = m, materials = { all = material.elastic{ E = 1e7, nu = 0.3 }, cap = material.elastic{ E = 1e21, nu = 0.3 } } }
model:static{ bc.fix("zmin"), bc.displacement("zmax", { z = -0.1, x = 0.1 }) }
model:solve()`, "deck.lua:3", "rounding", "bc.rigid")
}

func TestAccuracyMistakes(t *testing.T) {
	for value, cause := range map[string]string{"true": "or false", "0": "above 0", "2": "below 1"} {
		wantError(t, limitDeck(perfectMetal, "model:static{ solver = { accuracy = "+value+" } }"), "deck.lua:3", "accuracy", cause)
	}
}
