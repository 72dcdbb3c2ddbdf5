-- Collapse stages, against closed forms.
local check = require("check")
local near = check.near
local function mises(yield, more)
  more = more or {}
  more.E, more.nu, more.yield = more.E or 1000, 0.3, yield
  return material.von_mises(more)
end
local function last(column) return column[#column] end
local function limit(label, model, stage, want, tol)
  model:collapse(stage)
  local s = model:solve{ on_failure = "return" }
  near(label, s.converged and s.stages.collapse.load_factor or 0, want, (tol or 1e-3) * want)
  return s
end
local function pull(value) return bc.traction("xmax", { x = value }) end

-- A uniform bar, whose tangent is singular in many ways at once.
for _, factor in ipairs{ 0.01, 1, 2.5, 1000 } do
  for _, steps in ipairs{ 1, 10 } do
    limit(("bar, factor %g, %d steps"):format(factor, steps), check.cube(mises(2)), { steps = steps, pull(2 / factor) }, factor, 1e-6)
  end
end
limit("bar in Pa", check.cube(mises(250e6, { E = 2e11 })), { pull(1e8) }, 2.5, 1e-6)
limit("viscous bar", check.cube(mises(2, { viscosity = 10 })), { pull(1) }, 2, 1e-6)
limit("Voce hardening", check.cube(mises(curve.voce{ from = 2, to = 3, rate = 30 })), { pull(1) }, 3, 2e-3)
limit("Armstrong-Frederick", check.cube(mises(2, { kinematic = { { C = 100, gamma = 50 } } })), { pull(1) }, 4, 2e-3)
limit("slight hardening", check.cube(mises(curve.table{ { 0, 2 }, { 0.5, 2.2 } })), { pull(1) }, 2.2, 2e-3)
limit("a function load", check.cube(mises(2)), { pull(function(_, _, _, t) return 0.5 * t end) }, 4, 1e-6)
limit("a function load without time", check.cube(mises(2)), { pull(function() return 0.5 end) }, 4, 1e-6)
limit("a curve", check.cube(mises(2)), { duration = 2, pull(curve.linear{ from = 0, slope = 0.25 }) }, 4, 1e-6)
limit("a platen", check.cube(mises(2)), { bc.rigid("xmax", "x"), bc.force("xmax", { x = -0.5 }) }, 4, 1e-6)

do -- The change is scaled, not the total, and the next stage starts from the last load.
  local model = check.cube(mises(2))
  model:record("load", function(s) return -s:reaction("xmin").x end)
  model:static{ pull(1) }
  local s = limit("from a load", model, { steps = 4, pull(1.25) }, 4, 1e-6)
  near("the first increment", s.history.load[4], 1 + 0.25 / 4, 1e-7)
  near("its time", s.time, 3, 1e-12)
  local moved, eqps = s:mean("displacement", "xmax").x, s:mean("eqps", "all")
  model:static{ name = "rest" }
  s = model:solve()
  near("a later stage inherits the load", last(s.history.load), 2, 1e-6)
  near("and moves nothing", s:mean("displacement", "xmax").x, moved, 1e-8)
  model:static{ steps = 2, pull(0) }
  s = model:solve()
  near("it ramps from there", s.history.load[#s.history.load - 1], 1, 1e-6)
  near("and unloads elastically", s:mean("displacement", "xmax").x, eqps, 1e-7)
end
do
  local model = check.cube(mises(2))
  model:static{ steps = 2, bc.displacement("xmax", { x = 0.01 }) }
  limit("a yielded bar is let go", model, { bc.release("xmax") }, 2, 1e-6)
  model = check.cube(mises(2))
  model:static{ pull(2) }
  limit("a load is reversed", model, { pull(1) }, 4, 1e-6)
end

-- Triaxial tests: sigma1 = N sigma3 + 2 c sqrt(N), and N = 3.
local function sand(dilation) return material.mohr_coulomb{ E = 1e4, nu = 0.3, cohesion = 2, friction = 30, dilation = dilation } end
local root = 4 * math.sqrt(3)
for _, dilation in ipairs{ 30, 0 } do
  local model = check.cube(sand(dilation))
  model:static{ bc.pressure("xmax", 10), bc.pressure("ymax", 10), bc.pressure("zmax", 10) }
  limit("triaxial, dilation " .. dilation, model, { bc.pressure("zmax", 20) }, (20 + root) / 10, 1e-5)
end
local active = (30 - root) / 3
do -- The wall's reaction, K0 times the load, is what is scaled.
  local model = check.cube(sand(30))
  model:static{ bc.roller("xmax"), bc.roller("ymax"), bc.pressure("zmax", 30) }
  limit("a released wall", model, { bc.release("xmax") }, 1 - active / (30 * 3 / 7), 1e-5)
  local m = mesh.box{ size = { 1, 1, 1 }, cells = { 2, 2, 2 } }
  m:region("dug", function(x) return x > 0.5 end)
  model = check.cube(sand(30), { mesh = m })
  model:static{ bc.roller("xmax"), bc.roller("ymax"), bc.pressure("zmax", 30) }
  limit("a removed region", model, { remove = { "dug" } }, 1 - active / (30 * 3 / 7), 1e-5)
end

-- Weight is not scaled. It shears a column, whose lowest cell has 1.5 of it and a strength of 2.5.
for _, before in ipairs{ "nothing", "static", "safety" } do
  local model = fem.model{ mesh = mesh.box{ size = { 1, 1, 2 }, cells = { 1, 1, 2 } }, gravity = { 1, 0, 0 }, output = false,
    materials = { all = mises(2.5 * math.sqrt(3), { density = 1 }) } }
  local stage = { bc.fix("all", "yz"), bc.fix("zmin") }
  if before ~= "nothing" then
    model[before](model, stage)
    stage = {}
  end
  stage[#stage + 1] = bc.traction("zmax", { x = 0.25 })
  limit("weight, after " .. before, model, stage, 4, 1e-6)
end

-- A sheared bar of length L with one softening cell: u = tau L / G + (2 - tau) / H. It snaps back if L H > G = 500.
for _, H in ipairs{ 20, 400 } do
  local L = 10
  local m = mesh.box{ size = { L, 1, 1 }, cells = { L, 1, 1 } }
  m:region("weak", function(x) return x < 1 end)
  local model = fem.model{ mesh = m, output = false, materials = { all = material.elastic{ E = 1000, nu = 0 },
    weak = material.von_mises{ E = 1000, nu = 0, yield = curve.linear{ from = 2 * math.sqrt(3), slope = -3 * H } } } }
  model:record("load", function(s) return s:mean("stress", "weak").xz end)
  model:record("u", function(s) return s:mean("displacement", "xmax").z end)
  local s = limit("softening at " .. H, model, { bc.fix("all", "xy"), bc.fix("xmin"), bc.traction("xmax", { z = 1.3 }) }, 2 / 1.3)
  local load, u, off, falling = s.history.load, s.history.u, 0, 0
  for i = 2, #load do
    if falling > 0 or load[i] < load[i - 1] then
      falling, off = falling + 1, math.max(off, math.abs(u[i] - load[i] * L / 500 - (2 - load[i]) / H), load[i] - load[i - 1])
    end
  end
  near("it stays on the falling branch", off, 0, 1e-7)
  check.that("which it traces", falling >= 3 and last(load) < 1.9)
end
limit("a rounded peak", check.cube(mises(curve.voce{ from = 2, to = 3, rate = 100, slope = -10 }), { mesh = mesh.box{ size = { 1, 1, 1 }, cells = { 1, 1, 1 } } }),
  { pull(1) }, 2.9 - 0.1 * math.log(10))

do -- Without dilation, a sheared layer under a pressure of 10 slides at c cos(phi) + 10 sin(phi).
  local model = fem.model{ mesh = mesh.box{ size = { 1, 1, 1 }, cells = { 1, 1, 1 } }, materials = { all = sand(0) }, output = false }
  model:static{ bc.fix("zmin"), bc.fix("all", "y"), bc.rigid("zmax", "xz"), bc.force("zmax", { z = -10 }) }
  limit("simple shear", model, { bc.force("zmax", { x = 1, z = -10 }) }, math.sqrt(3) + 5, 2e-3)
end

-- Prandtl's footing, through a platen.
do
  local x, z = { 0, 0.5, 0.8, 0.93, 0.98, 1, 1.02, 1.07, 1.2, 1.5, 2, 3, 4.5, 7, 10 }, { -6, -3.5, -2, -1.2, -0.6, -0.25, -0.08, -0.02, 0 }
  local m = mesh.box{ x = x, y = { 0, 1 }, z = z, element = "hex20" }
  m:surface("footing", function(px, _, pz) return pz > -1e-6 and px < 1.000001 end)
  local soil = material.mohr_coulomb{ E = 20e3, nu = 0.3, cohesion = 10, friction = 0 }
  local model = fem.model{ mesh = m, materials = { all = soil }, output = false }
  limit("a Tresca footing", model, {
    bc.fix("zmin"), bc.roller("xmin"), bc.roller("xmax"), bc.fix("all", "y"), bc.rigid("footing", "z"), bc.force("footing", { z = -10 }),
  }, 2 + math.pi, 0.02)
end

-- Unconfined compression in plane strain, under a pore pressure. The path is elastic for most of its way,
-- and the rough solves of an iterative method must not make it seem to fall.
do
  local c, phi, p = 20, math.rad(30), 5
  local sand = material.mohr_coulomb{ E = 5e3, nu = 0.3, cohesion = c, friction = 30, dilation = 0, permeability = 1e-6 }
  local model = fem.model{ mesh = mesh.box{ size = { 1, 1, 1 }, cells = { 6, 1, 6 } }, materials = { all = sand },
    output = false, solver = { preconditioner = "ilu" } }
  model:static{ bc.roller("xmin"), bc.roller("ymin"), bc.roller("ymax"), bc.roller("zmin") }
  limit("a long elastic path", model, { steps = 4, bc.drained("xmax", p), bc.pressure("zmax", 10) },
    2 * (c * math.cos(phi) - p * math.sin(phi)) / (1 - math.sin(phi)) / 10, 1e-3)
end
