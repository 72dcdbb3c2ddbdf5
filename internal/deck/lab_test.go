package deck

import (
	"errors"
	"testing"

	"example.com/fem/internal/lab"
	"example.com/fem/internal/lab/fit"
)

const labSteel = `local function steel(yield) return material.von_mises{ E = 200e3, nu = 0.3, yield = yield } end; `

func TestLabMistakes(t *testing.T) {
	const same = ", residuals = function(p) return { p.a } end }"
	for source, want := range map[string]string{
		`lab.path{ material = rubber }`:                                                "has no leg",
		`lab.path{ material = rubber, { strain = { xx = 1 }, stress = { xx = 0 } } }`:  "item 1: xx is given both",
		`lab.path{ material = rubber, { strain = { zx = 1 } } }`:                       `unknown key "zx"`,
		`lab.path{ material = rubber, { steps = 1e6 } }`:                               "may have 500000",
		`lab.path{ material = steel(1), stress = { xx = 2 }, {} }`:                     "outside the yield surface",
		`print(lab.path{ material = rubber, {} }[1].eqp)`:                              `did you mean "eqps"`,
		`lab.triaxial{ material = rubber, axial_strain = -1 }`:                         "confining is missing",
		`lab.fit{ parameters = { a = { 1, min = 2 } }` + same:                          "must lie between",
		`lab.fit{ parameters = { a = { 1, 0, 2 } }` + same:                             "3 guesses",
		`lab.fit{ parameters = { b = 1 }` + same:                                       `no member "a"`,
		`lab.fit{ parameters = { a = 1 }, residuals = function() return { 0/0 } end }`: "finite number",
		`lab.fit{ parameters = { a = -1 }, residuals = function(p) steel(p.a) end }`:   "material.von_mises: yield",
		`csv.read("none.csv")`:                                                         "none.csv: ",
		`csv.write("a.csv", { 1, 2 })`:                                                 "rows[1] must be a table",
		`csv.write("a.csv", {})`:                                                       "empty",
		`csv.write("a.csv", { { x = 0/0 } })`:                                          "rows[1].x must be",
		`local t = {}; t[1] = t; csv.write("a.csv", t)`:                                "holds itself",
		`plot.lines{ file = "a.jpg", x = { 1 }, y = { 1 } }`:                           ".png or .svg",
		`plot.lines{ file = "a.png", x = { 1 }, { y = { 1, 2 } } }`:                    "item 1: x has 1 values and y has 2",
		`plot.lines{ file = "a.png" }`:                                                 "nothing to plot",
	} {
		wantMistake(t, labSteel+source, Settings{}, "deck.lua:2", want)
	}
}

func TestAnUnreachableStressNamesItsPlace(t *testing.T) {
	err := new(host).run(t.Context(), t, labSteel+`lab.path{ material = steel(250), { steps = 3, stress = { xx = 300 } } }`, Settings{})
	if _, ok := errors.AsType[*lab.Stalled](err); !ok {
		t.Fatal(err)
	}
	wantMessage(t, []string{err.Error()},
		"deck.lua:2: lab.path: leg 1, step 3 of 3: the material cannot reach the stress { xx = 300, yy = 0, zz = 0 }; it reached { xx = 250, yy = 0, zz = 0 }")
}

func TestADoubtIsHeardOnce(t *testing.T) {
	const shear = `local function shear(c) return lab.path{ stress = { xx = -1, yy = -1, zz = -1 },
		material = material.drucker_prager{ E = 30e3, nu = 0.3, cohesion = c, friction = 30, dilation = -10 },
		{ steps = 50, strain = { xx = 0, yy = 0, zz = 0, xy = 0.02 } } } end; `
	for _, use := range []string{
		`shear(10); shear(11)`,
		`lab.fit{ parameters = { c = 5 }, residuals = function(p) return { shear(p.c)[51].p + 17 } end }`,
	} {
		wantMessage(t, mustRun(t, shear+use, Settings{}).warnings, "deck.lua:2: lab.path: first in leg 1, step ")
	}
}

func TestAFitStepsBackFromImpossibleValues(t *testing.T) {
	const towards = labSteel + `local began, ended = 0, 0
		local function towards(goal) return lab.fit{ parameters = { yield = 9000, unused = 3 }, residuals = function(p)
			began = began + 1
			lab.path{ material = steel(p.yield), { stress = { xx = 100 } } }
			ended = ended + 1
			return { math.log(p.yield / goal), 0 }
		end } end; `
	h := mustRun(t, towards+`near(towards(120).yield, 120); assert(began > ended and ended > 0)`, Settings{})
	wantMessage(t, h.warnings, "the data does not fix unused")
	if _, ok := errors.AsType[*fit.NotConverged](h.run(t.Context(), t, towards+`towards(80)`, Settings{})); !ok {
		t.Error("a fit that ended against a stress out of reach passed for converged")
	}
}
