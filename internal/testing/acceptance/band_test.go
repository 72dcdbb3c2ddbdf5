package acceptance_test

import (
	"fmt"
	"strings"
	"testing"
)

// twoCubes strains two materials alike, at constant volume. With G = 1000, q grows by 3.46 a step.
const twoCubes = `local m = mesh.box{ size = { 1, 1, 2 }, cells = { 1, 1, 2 } }
m:region("top", function(_, _, z) return z > 1 end)
local function metal(yield, slope, viscosity)
  return material.von_mises{ K = 2000, G = 1000, yield = curve.linear{ from = yield, slope = slope }, viscosity = viscosity }
end
local function soil(k) return material.drucker_prager{ K = 2000, G = 1000, alpha = 0.3, alpha_p = 0, k = k } end
local function shear(rate)
  return bc.displacement("all", {
    x = function(x, _, _, t) return rate * x * (1 + t) end, y = function(_, y, _, t) return -rate * y * (1 + t) end, z = 0 })
end
local model = fem.model{ mesh = m, materials = { all = %s, top = %s }, stability = %v, output = false }
model:static{ name = "first", steps = 5, bc.displacement("all", {
  x = function(x, _, _, t) return 0.005 * x * t end, y = function(_, y, _, t) return -0.005 * y * t end, z = 0 }) }
model:solve()
model:static{ name = "second", steps = 5, shear(0.005) }
model:solve()`

const meshWarning = "the result depends on the mesh"

func TestLostEllipticityWarnsOnce(t *testing.T) {
	const (
		strong = "metal(1000, 0)"
		peak   = "material.von_mises{ K = 2000, G = 1000, yield = curve.table{ { 0, 8 }, { 1, 100 }, { 2, 50 } } }"
	)
	for _, c := range []struct {
		name, bottom, top string
		asked, unasked    string // where it warns, if at all, with stability = true and without
	}{
		{"softening", "metal(8, -100)", "metal(12, -100)", `"first", step 3`, `"first", step 3`},
		{"hardening", "metal(8, 100)", strong, "", ""},
		{"short of the peak", peak, strong, "", ""},
		{"viscous", "metal(8, -100, 0.1)", strong, "", ""},
		{"viscous, then inviscid", "metal(8, -100, 0.1)", "metal(22, -100)", `"second", step 2`, `"second", step 2`},
		// Rudnicki and Rice's hc is 89 here, and h = slope / sqrt(3). Yield is at sqrt(J2) = 5, which grows by 2 a step.
		{"non-associated, h = 58", "soil(curve.linear{ from = 5, slope = 100 })", strong, `"first", step 3`, ""},
		{"non-associated, h = 115", "soil(curve.linear{ from = 5, slope = 200 })", strong, "", ""},
	} {
		for stability, want := range map[bool]string{true: c.asked, false: c.unasked} {
			t.Run(fmt.Sprint(c.name, ", stability ", stability), func(t *testing.T) {
				outcome := runSource(t, fmt.Sprintf(twoCubes, c.bottom, c.top, stability))
				if outcome.Err != nil {
					t.Fatal(outcome.Err)
				}
				log := outcome.Read(t, "run.log")
				if got := strings.Count(log, meshWarning); got != min(len(want), 1) {
					t.Errorf("%d warnings of the mesh in\n%s", got, log)
				}
				if want != "" {
					wantParts(t, log, want+": ellipticity is lost")
				}
			})
		}
	}
}

// A collapse stage leaves viscosity out, so it is no cure there.
func TestViscosityDoesNotExcuseACollapse(t *testing.T) {
	outcome := runSource(t, `local m = mesh.box{ size = { 1, 1, 1 }, cells = { 1, 1, 1 } }
local clay = material.von_mises{ E = 3000, nu = 0.49, yield = curve.linear{ from = 8, slope = -100 }, viscosity = 0.1 }
local model = fem.model{ mesh = m, materials = { all = clay }, output = false }
model:collapse{ steps = 4, bc.fix("all", "y"), bc.roller("xmin"), bc.roller("zmin"), bc.pressure("zmax", 10) }
model:solve()`)
	wantParts(t, outcome.Read(t, "run.log"), meshWarning)
}
