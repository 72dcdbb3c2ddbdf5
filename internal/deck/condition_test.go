package deck_test

import (
	"strconv"
	"strings"
	"testing"

	"example.com/fem/internal/testing/decktest"
)

func TestALoadNeedsAValueOnlyWhereAnIncrementEnds(t *testing.T) {
	run := func(steps int) *decktest.Outcome {
		return decktest.Run(t, decktest.Write(t, `local steel = material.von_mises{ E = 1000, nu = 0, yield = 10 }
local model = fem.model{ mesh = mesh.box{ size = { 1, 1, 1 }, cells = { 1, 1, 1 } }, materials = { all = steel } }
local loads = { [0] = 0, [0.5] = 1, [1] = 2 }
model:static{ steps = `+strconv.Itoa(steps)+`, bc.fix("zmin"), bc.pressure("zmax", function(x, y, z, t) return loads[t] end) }
print(string.format("%.6f", model:solve():mean("displacement", "zmax").z))`), decktest.Settings{})
	}
	if o := run(2); o.Err != nil || o.Printed != "-0.002000\n" || strings.Count(o.Read(t, "run.log"), "peaks between the steps") != 1 {
		t.Errorf("%v, printing %q, with the log\n%s", o.Err, o.Printed, o.Read(t, "run.log"))
	}
	if o := run(4); o.Err == nil || !strings.Contains(o.Err.Error(), "deck.lua:4: the function given to bc.pressure") || !strings.Contains(o.Err.Error(), "0.25), returned nil") {
		t.Error(o.Err)
	}
}

func TestALoadMayRaiseAnErrorWhereNoIncrementEnds(t *testing.T) {
	run := func(steps int) *decktest.Outcome {
		return decktest.Run(t, decktest.Write(t, `local steel = material.von_mises{ E = 1000, nu = 0, yield = 10 }
local model = fem.model{ mesh = mesh.box{ size = { 1, 1, 1 }, cells = { 1, 1, 1 } }, materials = { all = steel } }
local loads, scale = { [0] = 0, [0.5] = 1, [1] = 2 }, 1
local function load(x, y, z, t) return scale * loads[t] end
for _ = 1, 2 do
  model:static{ steps = `+strconv.Itoa(steps)+`, bc.fix("zmin"), bc.pressure("zmax", load) }
  print(string.format("%.6f", model:solve():mean("displacement", "zmax").z))
  scale = 3 -- which the function must still see
end`), decktest.Settings{})
	}
	if o := run(2); o.Err != nil || o.Printed != "-0.002000\n-0.006000\n" || !strings.Contains(o.Read(t, "run.log"), "peaks between the steps") {
		t.Errorf("%v, printing %q", o.Err, o.Printed)
	}
	if o := run(4); o.Err == nil || !strings.Contains(o.Err.Error(), "deck.lua:4: attempt to multiply") {
		t.Error(o.Err)
	}
}
