package deck

import (
	"context"
	"errors"
	"testing"

	"example.com/fem/internal/analysis/diagnose"
)

// Each deck checks itself against a closed form, with near.
func TestBindingsAgainstClosedForms(t *testing.T) {
	// squeezed returns the axial stress of a bar that is shortened by 2.5%.
	const squeezed = `local function squeezed(of)
		local b = bar(of); b:static{ steps = 5, bc.displacement("zmax", { z = -0.1 }), rollers() }
		return b:solve():mean("stress").zz end` + "\n"
	for name, source := range map[string]string{
		"queries": `local b = bar(); b:static{ bc.pressure("ZMAX", 10), rollers() }; local s = b:solve()
			local u = s:at("displacement", { 1, 2, 3 })
			near(u.x, 0.0025); near(u.y, 0.005); near(u.z, -0.03)
			near(s:mean("displacement_z", "zmax"), -0.04); near(s:mean("displacement").z, -0.02)
			near(s:min("displacement_z"), -0.04); near(s:max("displacement_z", "xmax"), 0)
			near(s:mean("strain").zz, -0.01); near(s:max("q"), 10); near(s:at("p", { z = 1 }), 10 / 3)
			near(s:reaction("zmin").z, 20)`,
		"curves": `near(curve.linear{ from = 1, slope = 2 }(3), 7)
			near(curve.voce{ from = 1, to = 3, rate = 2, slope = 5 }(0.5), 5.5 - 2 / math.exp(1))
			local c = curve.table{ { 0, 1 }, { 2, 5 } }; near(c(-1), 1); near(c(0.5), 2); near(c(9), 5)`,
		"K and G": `near(squeezed(material.elastic{ K = 300, G = 100 }), -0.025 * 270)`,
		"von Mises": `near(squeezed(material.von_mises{ E = 1000, nu = 0.3, yield = curve.linear{ from = 5, slope = 250 } }),
			-5 - 200 * 0.02)`,
		"Drucker-Prager": `m = mesh.box{ size = { 1, 2, 4 }, cells = { 1, 1, 1 }, element = "hex20" }
			near(squeezed(material.drucker_prager{ E = 1000, nu = 0.3, cohesion = 2, friction = 30, dilation = 10 }), -4 * math.sqrt(3))
			near(squeezed(material.drucker_prager{ E = 1000, nu = 0.3, cohesion = 2, friction = 30, match = "extension" }), -2.4 * math.sqrt(3))
			near(squeezed(material.drucker_prager{ E = 1000, nu = 0.3, alpha = 0.1, k = 2, alpha_p = 0 }), -2 / (1 / math.sqrt(3) - 0.1))`,
		"backstresses": `near(squeezed(material.von_mises{ E = 1000, nu = 0.3, yield = 5, kinematic = { { C = 200 }, { C = 50 } } }), -5 - 200 * 0.02)
			near(squeezed(material.drucker_prager{ E = 1000, nu = 0.3, alpha = 0, k = 5 / math.sqrt(3), kinematic = { { C = 1e4, gamma = 5e3 } } }), -7)`,
		"viscosity": `local b = bar(material.von_mises{ E = 1000, nu = 0.25, yield = 5, viscosity = 3 })
			b:static{ steps = 4, duration = 6, ramp = false, bc.pressure("zmax", 7), rollers() }
			near(b:solve():mean("eqps"), (7 - 5) / 1200 * 6 / 3)`,
		"gravity": `local b = fem.model{ mesh = m, materials = { all = rubber }, gravity = { z = -10 } }
			b:static{ rollers() }; near(b:solve():reaction("zmin").z, 160)`,
		"loads": `local b = bar()
			b:static{ bc.fix("zmin"), bc.traction("zmax", { x = 1 }), bc.force("ymax", { 0, 3, 0 }), bc.pressure("zmax", function(x, y, z, t) return y * z * t end) }
			local r = b:solve():reaction("zmin"); near(r.x, -2); near(r.y, -3); near(r.z, 8)
			b:static{ bc.release("zmax", "traction") }
			r = b:solve():reaction("zmin"); near(r.x, 0); near(r.z, 8)`,
		"platen": `m:nodes("corner", function(x, y, z) return x + y + z > 6.9 end)
			local b = bar(); b:static{ bc.rigid("zmax", "z"), bc.force("corner", { z = -20 }), rollers() }
			local s = b:solve(); near(s:min("displacement_z", "zmax"), -0.04); near(s:max("displacement_z", "zmax"), -0.04)`,
		"ramps": `local b = bar(); b:record("p", function(s) return -s:mean("stress_zz") end)
			b:static{ steps = 2, bc.pressure("zmax", 4), rollers() }
			b:static{ steps = 2, ramp = false, bc.pressure("zmax", 6) }
			b:static{ steps = 2, bc.pressure("zmax", 8, { ramp = false }) }
			b:static{ steps = 2, duration = 4, bc.pressure("zmax", curve.linear{ from = 1, slope = 1 }) }
			local h = b:solve().history
			for i, want in ipairs{ 0, 2, 4, 6, 6, 8, 8, 3, 5 } do near(h.p[i], want) end
			assert(table.concat(h.time, " ") == "0 0.5 1 1.5 2 2.5 3 5 7")`,
		"reset_displacement": `local b = bar(); b:static{ bc.pressure("zmax", 10), rollers() }
			b:static{ reset_displacement = true, bc.pressure("zmax", 15) }
			local s = b:solve(); near(s:mean("displacement_z", "zmax"), -0.02); near(s:mean("stress_zz"), -15)`,
		"one set name for a series of models": `for _, low in ipairs{ -1, 1.9 } do
				m:surface("patch", function(x, y, z) return x > 0.9 and z > low end)
				local b = bar(); b:static{ bc.fix("zmin"), bc.pressure("patch", 1) }
				near(b:solve():reaction("zmin").x, low < 0 and 8 or 4) end`,
		"history in a record": `local b = bar(); b:record("rows", function(s) return #s.history.rows end)
			b:static{ steps = 2, rollers() }; assert(table.concat(b:solve().history.rows) == "012")`,
		"initial stress": `local b = bar(); b:initial_stress("all", function(x, y, z) return { xx = 1, yy = 2, zz = z, xy = 4, yz = 5, xz = 6 } end)
			b:static{ bc.fix("all") }; local t = b:solve():mean("stress")
			near(t.xx, 1); near(t.yy, 2); near(t.zz, 2); near(t.xy, 4); near(t.yz, 5); near(t.xz, 6)`,
		"regions": `m:region("upper", function(x, y, z) return z > 2 end):surface("top", function(x, y, z) return z > 3.9 end)
			local b = fem.model{ mesh = m, materials = { upper = material.elastic{ E = 500, nu = 0.125 }, all = rubber } }
			b:static{ bc.pressure("top", 10), rollers() }; near(b:solve():mean("displacement_z", "top"), -0.06)`,
		"a set made after the model": `local b = bar(); m:surface("top", function(x, y, z) return z > 3.9 end)
			b:static{ bc.pressure("top", 10), rollers() }; near(b:solve():mean("displacement_z", "top"), -0.04)`,
		"a quarter turn": `m:map(function(x, y, z) local c, s = 0, 1; x, y = c*x - s*y, s*x + c*y; return x, y, z end)
			local b = bar(); b:static{ bc.pressure("zmax", 10), rollers() }
			local u = b:solve():at("displacement", { -2, 1, 4 }); near(u.x, -0.005); near(u.y, 0.0025)`,
		"a mesh file": `local b = fem.model{ mesh = mesh.read("tet.msh", { scale = 3, order = 2 }), materials = { [7] = rubber }, gravity = { z = -1 } }
			b:static{ bc.fix("base") }; near(b:solve():reaction("Base").z, 2 * 27 / 6)`,
	} {
		t.Run(name, func(t *testing.T) { wantList(t, "warnings", mustRun(t, squeezed+source, Settings{}).warnings, "[]") })
	}
}

func TestSeveralStagesAndModels(t *testing.T) {
	h := mustRun(t, `local a, b, c = bar(), bar(nil, "other"), bar()
		a:static{ steps = 2, bc.pressure("zmax", 10), rollers() }
		a:static{ name = "hold", solver = { method = "bicgstab", preconditioner = "jacobi" }, bc.pressure("zmax", 5) }
		local first = a:solve()
		b:static{ bc.pressure("zmax", 1), rollers() }; near(b:solve():mean("stress_zz"), -1)
		c:static{ rollers() }; c:solve()
		near(first:mean("stress_zz"), -5)
		assert(first.converged and first.stages.static.steps == 2 and first.stages.static.method == "cg")
		assert(first.stages.hold.method == "bicgstab" and first.stages.hold.preconditioner == "jacobi")
		local times = first.history.time
		a:static{ duration = 3 }
		local second = a:solve()
		assert(second.time == 5 and #times == 4 and #second.history.time == 5)
		near(second:mean("stress_zz"), -5)`, Settings{})
	wantList(t, "models", h.models, "[model other model2]")
	wantList(t, "steps", h.steps, "[static:1 static:2 hold:1 static:1 static:1 static2:1]")
}

// The bar yields at a pressure of 5, inside its third step.
const overloaded = `local b = bar(material.von_mises{ E = 1000, nu = 0.3, yield = 5 })
	b:static{ name = "crush", steps = 4, bc.pressure("zmax", 8), rollers() }; b:static{ name = "never" }
	`

func TestAFailedStageEndsTheRun(t *testing.T) {
	h := &host{}
	err := h.run(t.Context(), t, overloaded+`b:solve(); print("went on")`, Settings{})
	if stalled, ok := errors.AsType[*diagnose.NotConverged](err); !ok || stalled.Stage != "crush" || stalled.Origin != "deck.lua:3" || h.printed.Len() > 0 {
		t.Errorf("got %v, and printed %q", err, h.printed.String())
	}
}

func TestOnFailureReturnsTheLastConvergedState(t *testing.T) {
	mustRun(t, overloaded+`local s = b:solve{ on_failure = "return" }
		assert(s.converged == false and s.stages.crush.steps == 2 and rawget(s.stages, "never") == nil)
		local carried = -s:mean("stress_zz")
		assert(carried >= 4 - 1e-6 and carried <= 5 + 1e-6, carried)
		b:static{ bc.pressure("zmax", 1) }
		s = b:solve(); assert(s.converged); near(s:mean("stress_zz"), -1)`, Settings{})
}

func TestOnFailureHidesNoOtherError(t *testing.T) {
	const source = `local b = bar(); b:record("r", function(s) assert(s.time < 0.7, "mine"); return 0 end)
		b:static{ steps = 2, rollers() }; b:solve{ on_failure = "return" }`
	err := new(host).run(t.Context(), t, source, Settings{})
	if e, ok := errors.AsType[*Error](err); !ok || e.Kind != Raised || e.Message != "deck.lua:2: mine" {
		t.Errorf("an assert in a record: got %#v", err)
	}

	full := errors.New("the disk is full")
	err = (&host{afterStep: func() error { return full }}).run(t.Context(), t, source, Settings{})
	if e, ok := errors.AsType[*Error](err); !ok || e.Kind != Internal || !errors.Is(err, full) {
		t.Errorf("a failed write: got %#v", err)
	}

	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	err = (&host{afterStep: func() error { cancel(); return nil }}).run(ctx, t, source, Settings{})
	if !errors.Is(err, context.Canceled) {
		t.Errorf("an interrupt: got %#v", err)
	}
}

func TestCheckStopsAtTheFirstSolve(t *testing.T) {
	h := mustRun(t, `local b = bar(); b:static{ rollers() }; b:static{}; b:solve(); error("went on")`, Settings{CheckOnly: true})
	if len(h.checked) != 1 || h.checked[0].Elements != 2 || h.checked[0].Nodes != 12 || h.checked[0].Stages != 2 || len(h.steps) > 0 {
		t.Errorf("checked %+v, with the steps %v", h.checked, h.steps)
	}
	wantMistake(t, `local b = bar(); b:static{ bc.fix("bottom") }; b:solve()`, Settings{CheckOnly: true}, "deck.lua:2", `no set "bottom"`)
}

func TestOutputReachesTheHost(t *testing.T) {
	h := mustRun(t, `for _, output in ipairs{ true, false, { every = 3, fields = { "q" } } } do
		fem.model{ mesh = m, materials = { all = rubber }, output = output } end; bar()`, Settings{})
	wantList(t, "outputs", h.outputs, "[{false 1 []} {true 1 []} {false 3 [q]} {false 1 []}]")
}

func TestAMirroredMeshIsTurnedWithANote(t *testing.T) {
	wantMessage(t, mustRun(t, `m:map(function(x, y, z) return -x, y, z end); bar(); bar()`, Settings{}).notes, "turned 2 of 2 elements")
}
