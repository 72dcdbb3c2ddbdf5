package acceptance_test

import (
	"strings"
	"testing"

	"example.com/fem/internal/testing/decktest"
)

const foldWarning = "the path has folds"

func TestOnlyNonAssociatedGroundWarnsOfFolds(t *testing.T) {
	const wall = `local x = {}
for i = 0, 12 do x[#x + 1] = 20 * (i / 12) ^ 1.6 end
local sand = material.mohr_coulomb{ E = 3e4, nu = 0.3, cohesion = 1, friction = 40, dilation = DILATION, density = 2 }
local m = mesh.box{ x = x, y = { 0, 1 }, z = { -5, -4, -3, -2, -1, 0 }, element = "hex20" }
local model = fem.model{ mesh = m, materials = { all = sand }, gravity = { z = -10 }, output = false }
model:geostatic{ K0 = 0.36, bc.fix("zmin"), bc.fix("xmin", "x"), bc.roller("xmax"), bc.roller("ymin"), bc.roller("ymax") }
model:static{ steps = 12, bc.displacement("xmin", { x = function(_, _, z, t) return (t - 1) * 0.16 * (z + 5) end }) }
model:solve()`
	for dilation, want := range map[string]int{"0": 1, "40": 0} {
		outcome := decktest.Must(t, decktest.Write(t, strings.Replace(wall, "DILATION", dilation, 1)), decktest.Settings{})
		if got := strings.Count(outcome.Read(t, "run.log"), foldWarning); got != want {
			t.Errorf("dilation %s gave %d warnings of folds", dilation, got)
		}
	}
}

// Code_Aster 18.1 finds 691.48 kPa on this mesh.
func TestPatchesLeaveAFootingItsPressure(t *testing.T) {
	outcome := decktest.Must(t, "../../../benchmarks/footing3d.lua", decktest.Settings{Set: map[string]string{"n": "6"}})
	wantParts(t, outcome.Printed, "pressure 691.4")
	wantParts(t, outcome.Read(t, "run.log"), ", patches of ")
}

// The first correction tears the sand from under the plate, which leaves a tangent that no preconditioner can solve.
func TestOneSingularTangentDoesNotCostAStageItsMultigrid(t *testing.T) {
	if testing.Short() {
		t.Skip("a smaller model would start on a factor")
	}
	const anchor = `local m = mesh.box{ size = { 4, 4, 4 }, cells = { 12, 12, 12 }, origin = { 0, 0, -4 }, element = "hex20" }
m:region("plate", function(x, y, z) return x < 1 and y < 1 and z > -2.5 and z < -2 end)
local sand = material.mohr_coulomb{ E = 4e4, nu = 0.3, cohesion = 2, friction = 35, dilation = 5, density = 1.8 }
local model = fem.model{ mesh = m, materials = { all = sand }, gravity = { z = -10 }, output = false, solver = { accuracy = false } }
model:geostatic{ K0 = 0.5, bc.fix("zmin"), bc.roller("xmin"), bc.roller("xmax"), bc.roller("ymin"), bc.roller("ymax") }
model:static{ bc.displacement("plate", { x = 0, y = 0, z = 0.005 }) }
print(model:solve().stages.static.preconditioner)`
	outcome := decktest.Must(t, decktest.Write(t, anchor), decktest.Settings{})
	wantParts(t, outcome.Read(t, "run.log"), "the increment is discarded: ", "gmres with factor")
	wantParts(t, outcome.Printed, "amg")
}
