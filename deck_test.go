package fem_test

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"example.com/fem"
	"example.com/fem/bc"
	"example.com/fem/constitutive"
	"example.com/fem/internal/testing/decktest"
	"example.com/fem/linsolve"
	"example.com/fem/mesh"
	"example.com/fem/tensor"
)

// everyStage takes one model through all six kinds of stage.
const everyStage = `
local m = mesh.box{ size = { 1, 2, 4 }, cells = { 1, 2, 4 } }
m:region("fill", function(x, y, z) return z > 3 end)
local clay = material.mohr_coulomb{ E = 1e4, nu = 0.25, cohesion = 20, friction = 25, dilation = 25, density = 2,
  permeability = 1e-4, storage = 1e-6, biot = 0.9 }
local rubber = material.elastic{ E = 1000, nu = 0.25, density = 2 }
local model = fem.model{ mesh = m, materials = { fill = rubber, all = clay }, gravity = { 0, 0, -1 },
  formulation = { fill = "incompatible" }, solver = { tolerance = 1e-9 } }
model:record("u", function(s) return s:mean("displacement_z", "xmax") end)
model:initial_stress("all", function(x, y, z) return { zz = z - 3 } end)
model:geostatic{ remove = { "fill" }, water = { level = 2, unit_weight = 1 }, bc.fix("zmin"), bc.roller("xmin"), bc.roller("ymin") }
model:static{ add = { fill = rubber }, drained = false, steps = 2, reset_displacement = true, bc.rigid("zmax"), bc.force("zmax", { z = -10 }) }
model:consolidate{ steps = 3, duration = 2, solver = { accuracy = false }, bc.drained("ymax") }
model:initial_velocity("all", { z = 0.01 })
model:dynamic{ steps = 3, duration = 0.1, rayleigh = { mass = 0.1, stiffness = 1e-3 }, solver = { method = "gmres" } }
model:static{}
model:safety{}
model:collapse{ bc.force("zmax", { z = -40 }) }
local s = model:solve()
for _, u in ipairs(s.history.u) do print(string.format("%.17g", u)) end
for _, x in ipairs{ s.stages.safety.safety_factor, s.stages.collapse.load_factor, s:energy().dissipated, s:reaction("zmin").z } do
  print(string.format("%.17g", x))
end
`

func everyStageInGo(t *testing.T) *fem.State {
	t.Helper()
	d, fill := bar(&fem.Material{Law: soil(25, constitutive.Constant(25)), Density: 2, Permeability: new(1e-4), Storage: 1e-6, Biot: new(0.9)}), rubber()
	d.Mesh = must(mesh.Box(mesh.BoxSettings{Size: tensor.Vec{1, 2, 4}, Cells: [3]int{1, 2, 4}}))
	mustDo(d.Mesh.SelectRegion("fill", func(x tensor.Vec) (bool, error) { return x[2] > 3, nil }))
	placed := []fem.Assignment{{Region: "fill", Material: fill}}
	d.Materials, d.Gravity, d.Solver.Tolerance = []fem.Assignment{placed[0], d.Materials[0]}, tensor.Vec{0, 0, -1}, 1e-9
	d.Formulations = []fem.RegionFormulation{{Region: "fill", Formulation: mesh.Incompatible}}
	m := must(fem.New(d))
	mustDo(m.Record("u", func(s *fem.State) (float64, error) { return must(s.Mean("displacement_z", "xmax"))[0], nil }))
	mustDo(m.InitialStress("all", func(x tensor.Vec) (tensor.Sym, error) { return tensor.Sym{2: x[2] - 3}, nil }))
	mustDo(m.InitialVelocity("all", func(tensor.Vec) (tensor.Vec, error) { return tensor.Vec{2: 0.01}, nil }))
	force := func(z float64) bc.Condition {
		return bc.Condition{Kind: bc.Force, Set: "zmax", Vector: [3]bc.Value{2: bc.Number(z)}}
	}
	return must(solve(t, m,
		fem.Stage{Kind: fem.Geostatic{}, Remove: []string{"fill"}, Water: &fem.Water{Level: 2, UnitWeight: 1},
			Conditions: []bc.Condition{{Kind: bc.Fix, Set: "zmin"}, {Kind: bc.Roller, Set: "xmin"}, {Kind: bc.Roller, Set: "ymin"}}},
		fem.Stage{Kind: fem.Static{Undrained: true}, Add: placed, Steps: 2, ResetDisplacement: true,
			Conditions: []bc.Condition{{Kind: bc.Rigid, Set: "zmax"}, force(-10)}},
		fem.Stage{Kind: fem.Consolidate{}, Steps: 3, Duration: 2, Solver: fem.Solver{Accuracy: new(0.0)},
			Conditions: []bc.Condition{{Kind: bc.Drained, Set: "ymax"}}},
		fem.Stage{Kind: fem.Dynamic{MassDamping: 0.1, StiffnessDamping: 1e-3}, Steps: 3, Duration: 0.1, Solver: fem.Solver{Method: new(linsolve.GMRES)}},
		fem.Stage{},
		fem.Stage{Kind: fem.Safety{}},
		fem.Stage{Kind: fem.Collapse{}, Conditions: []bc.Condition{force(-40)}},
	))
}

func TestGoAndADeckGiveTheSameBits(t *testing.T) {
	deck := decktest.Must(t, decktest.Write(t, everyStage), decktest.Settings{})
	s := everyStageInGo(t)
	history, stages := must(s.History("u")), s.Stages()
	var printed strings.Builder
	for _, x := range append(history, stages[5].SafetyFactor, stages[6].LoadFactor, must(s.Energy()).Dissipated, must(s.Reaction("zmin"))[2]) {
		fmt.Fprintf(&printed, "%.17g\n", x)
	}
	if printed.String() != deck.Printed {
		t.Errorf("Go gives\n%s\nand the deck\n%s", &printed, deck.Printed)
	}
	path := filepath.Join(t.TempDir(), "last.vtu")
	mustDo(s.WriteVTU(path))
	if !bytes.Equal(must(os.ReadFile(path)), []byte(deck.Read(t, fmt.Sprintf("model_%04d.vtu", len(history)-1)))) {
		t.Error("the last states' files differ")
	}
}
