package acceptance_test

import (
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"example.com/fem/internal/testing/testtool"
)

const ground = `local m = mesh.box{ size = { 4, 1, 4 }, cells = { 4, 1, 4 }, element = "hex20" } m:region("top", function(x, y, z) return z > 3 end)
local soil, sand = material.elastic{ E = 1e4, nu = 0.3, density = 2 }, material.mohr_coulomb{ E = 1e4, nu = 0.3, density = 2, cohesion = 0, friction = 30 }
local function walls() return bc.fix("zmin"), bc.roller("xmin"), bc.roller("xmax"), bc.roller("ymin"), bc.roller("ymax") end
local function on(solid) return fem.model{ mesh = m, materials = { all = solid }, gravity = { z = -10 } } end
local function clay(pc, ocr) return material.cam_clay{ M = 1, lambda = 0.2, kappa = 0.04, e0 = 1, nu = 0.3, density = 2, pc = pc, ocr = ocr } end
`

func onGround(solid, stages string) string {
	return ground + "local model = on(" + solid + ") " + stages + " local s = model:solve()"
}

func TestGroundMistakesStopTheRunBeforeItSolves(t *testing.T) {
	const rest = `model:geostatic{ K0 = 0.5, walls() } `
	for _, c := range [][3]string{
		{"soil", `model:geostatic{ K0 = { top = 1 }, walls() }`, "none is given for element"},
		{"soil", `model:geostatic{ K0 = { tpo = 1 }, walls() }`, `"top"`},
		{"soil", rest + rest, "first stage"},
		{"sand", `model:geostatic{ K0 = 0.2, walls() }`, "K0 = 0.2"},
		{"sand", `model:geostatic{ K0 = 0.5, water = { level = 4, unit_weight = 9810 }, walls() }`, "pore pressure exceeds the weight above"},
		{"soil", rest + `model:static{ remove = { "all" } }`, "no element would be left"},
		{"soil", rest + `model:static{ remove = { "zmax" } }`, "zmax"},
		{"soil", rest + `model:static{ water = { level = 1, unit_weight = 10, dry = { "tpo" } } }`, `"top"`},
		{"soil", rest + `model:static{ add = { top = clay(10) } }`, "free of stress"},
		{"soil", rest + `model:static{ add = { top = clay(function() return 10 end) } }`, "free of stress"},
		{"clay(10)", rest, "outside the yield surface"},
		{"clay(nil, 2)", `model:geostatic{ walls() }`, "no initial stress"},
		{"clay(function(x, y, z) return 1000 * (3 - z) end)", rest, "must be a number above 0"},
	} {
		outcome := runSource(t, onGround(c[0], c[1]))
		if outcome.Err == nil {
			t.Errorf("no error from %s", c[1])
			continue
		}
		wantParts(t, outcome.Err.Error(), "deck.lua:", c[2])
		if written, _ := filepath.Glob(filepath.Join(outcome.Folder, "*.pvd")); written != nil {
			t.Errorf("%s began to solve", c[1])
		}
	}
}

// told runs a deck, and returns its notes and warnings.
func told(t *testing.T, source string) string {
	t.Helper()
	outcome := runSource(t, source)
	if outcome.Err != nil {
		t.Fatal(outcome.Err)
	}
	return outcome.Read(t, "run.log")
}

func TestDoubtfulGroundIsWarnedOf(t *testing.T) {
	wantParts(t, told(t, onGround("soil", `model:geostatic{ water = { level = 4, unit_weight = 9810 }, walls() }`)), "lighter than the water")
	const capped = `material.cap{ E = 1e4, nu = 0.3, density = 2, cohesion = 5, friction = 30, R = 0.5, lambda = 0.1, kappa = 0.02, pc = 99, ocr = 2 }`
	wantParts(t, told(t, onGround(capped, `model:geostatic{ walls() }`)), "ocr has no initial stress")
}

func TestK0UnderASlopeIsReportedAndBalanced(t *testing.T) {
	source := onGround("soil", `model:geostatic{ K0 = 0.5, walls() }`)
	if log := told(t, source); strings.Contains(log, "out of balance") {
		t.Errorf("level ground is in balance, but:\n%s", log)
	}
	source = strings.Replace(source, "\n", " m:map(function(x, y, z) return x, y, z * (1 + x / 8) end)\n", 1) + `
		assert(math.abs(s:reaction("all").z - 20 * 20) < 1e-5 and math.abs(s:reaction("all").x) < 1e-5, "forces")
		assert(s:max("displacement_x") == 0 and s:min("displacement_z") == 0, "displacements")
		model:static{}
		assert(math.abs(model:solve():min("displacement_z")) < 1e-10, "at rest")`
	wantParts(t, told(t, source), "out of balance by")
}

func TestFilesHoldOnlyTheElementsThatAreThere(t *testing.T) {
	outcome := runSource(t, onGround("soil", `model:geostatic{ K0 = 0.5, remove = { "top" }, water = { level = 2, unit_weight = 10 }, walls() }
		model:static{ add = { top = sand } } model:static{ remove = { "top" } }`))
	if outcome.Err != nil {
		t.Fatal(outcome.Err)
	}
	grids, heights := testtool.ReadVTK(t, filepath.Join(outcome.Folder, "model.pvd")), []float64{3, 3, 4, 3}
	if len(grids) != len(heights) {
		t.Fatalf("%d states, want %d", len(grids), len(heights))
	}
	for i, grid := range grids {
		if math.Abs(grid.Volume()-4*heights[i]) > 1e-9 {
			t.Errorf("state %d has the volume %g, want %g", i, grid.Volume(), 4*heights[i])
		}
		for n, x := range grid.Points {
			pore := grid.PointData["pore_pressure"].Values[n]
			total := grid.PointData["stress"].Values[6*n+2] - pore
			if x[2] > heights[i] || math.Abs(pore-10*max(2-x[2], 0)) > 1e-4 || math.Abs(total+20*(heights[i]-x[2])) > 1e-3 {
				t.Fatalf("state %d at %v: pore pressure %g, total stress %g", i, x, pore, total)
			}
		}
	}
}

// Two layers, 3 thick over 5, on a plan of 4 by 4.
const (
	layersOfTets = `SetFactory("OpenCASCADE"); Box(1) = {0,0,0,4,4,5}; Box(2) = {0,0,5,4,4,3}; Coherence;
Physical Volume("clay") = {1}; Physical Volume("sand") = {2}; Mesh.MeshSizeMin = 2; Mesh.MeshSizeMax = 2;
`
	sweptLayers = `Point(1) = {0,0,0,1.1}; Point(2) = {4,0,0,2}; Point(3) = {4,4,0,1.5}; Point(4) = {0,4,0,2};
Line(1) = {1,2}; Line(2) = {2,3}; Line(3) = {3,4}; Line(4) = {4,1}; Curve Loop(1) = {1:4}; Plane Surface(1) = {1};
a[] = Extrude{0,0,5}{Surface{1}; Layers{2}; Recombine;}; b[] = Extrude{0,0,3}{Surface{a[0]}; Layers{2}; Recombine;};
Physical Volume("clay") = {a[1]}; Physical Volume("sand") = {b[1]};
`
	recombined  = "Mesh.RecombineAll = 1;\n"
	quadratic   = "Mesh.ElementOrder = 2;\n"
	serendipity = quadratic + "Mesh.SecondOrderIncomplete = 1;\n"

	layeredDeck = `local m = mesh.read(%q)
m:surface("base", function(x, y, z) return z < 1e-6 end)
m:surface("sides", function(x, y) return math.min(x, y, 4 - x, 4 - y) < 1e-6 end)
local function soil(density) return material.elastic{ E = 1e4 * density, nu = 0.3, density = density } end
local model = fem.model{ mesh = m, materials = { clay = soil(1.8), sand = soil(2) }, gravity = { z = -10 }, output = false }
model:geostatic{ K0 = { clay = 0.7, sand = 0.4 }, water = { level = 11, unit_weight = 10 }, bc.fix("base"), bc.roller("sides") }
local s = model:solve()
local function near(got, want) assert(math.abs(got / want - 1) < %g, got .. " is not " .. want) end
near(s:mean("stress", "clay").zz, -50) near(s:mean("stress", "clay").xx, -35) near(s:mean("stress", "sand").yy, -6)
near(s:reaction("all").z, 16 * 180)`
)

func TestK0ByLayerOnGmshMeshes(t *testing.T) {
	if _, err := exec.LookPath("gmsh"); err != nil {
		t.Skip("gmsh is not installed")
	}
	for name, geometry := range map[string]string{
		"tet4": layersOfTets, "tet10": layersOfTets + quadratic, "pyramid": layersOfTets + "Recombine Surface{1, 2};\n",
		"wedge6": sweptLayers, "wedge15": sweptLayers + serendipity,
		"hex8": sweptLayers + recombined, "hex20": sweptLayers + recombined + serendipity, "hex27": sweptLayers + recombined + quadratic,
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			path := filepath.Join(t.TempDir(), "layers")
			if err := os.WriteFile(path+".geo", []byte(geometry), 0o600); err != nil {
				t.Fatal(err)
			}
			if out, err := exec.CommandContext(t.Context(), "gmsh", "-v", "2", "-3", path+".geo").CombinedOutput(); err != nil {
				t.Fatalf("%v: %s", err, out)
			}
			if log := told(t, fmt.Sprintf(layeredDeck, path+".msh", 1e-7)); strings.Contains(log, "out of balance") {
				t.Error(log)
			}
		})
	}
}
