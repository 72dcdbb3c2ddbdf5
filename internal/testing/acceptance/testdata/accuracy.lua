-- The control of the error in time, on one step unless it says otherwise, against closed forms.
local check = require "check"
local function mises(yield, more)
  more = more or {}
  more.E, more.nu, more.yield = 200e3, 0.3, yield
  return material.von_mises(more)
end
local function cell(law, settings)
  settings = settings or {}
  settings.mesh = mesh.box{ size = { 1, 1, 1 }, cells = { 1, 1, 1 } }
  return check.cube(law, settings)
end
local function after(model, stage) model:static(stage); return model:solve() end
local E, G = 200e3, 200e3 / 2.6
local hardening = curve.linear{ from = 250, slope = 1000 }

-- Duvaut-Lions: the overstress of a bar falls at the rate E / (3 G tau) if it is held, and creeps it at 1 / (3 G tau).
for accuracy, share in pairs{ [0.01] = 0.015, [0.001] = 0.003 } do
  local s = after(cell(mises(250, { viscosity = 0.3 }), { solver = { accuracy = accuracy } }), { ramp = false, bc.displacement("zmax", { z = 0.005 }) })
  local left = 750 * math.exp(-E / (3 * G) / 0.3)
  check.near("relaxation at " .. accuracy, s:mean("stress_zz"), 250 + left, share * (750 - left))
end
do
  local s = after(cell(mises(250, { viscosity = 1e-3 })), { bc.pressure("zmax", -300) })
  check.close("creep under a rising load", s:mean("plastic_strain_zz"), 25 / 6 / (3 * G * 1e-3), 0.015)
  s = after(cell(mises(250, { viscosity = 1e-3 })), { ramp = false, bc.pressure("zmax", -300) })
  check.close("under one that acts at once", s:mean("plastic_strain_zz"), 50 / (3 * G * 1e-3), 1e-6)
end

do -- Tension of 300, then a pressure of 150 across it. The reference integrates Prandtl and Reuss's equations.
  local model = cell(mises(hardening))
  model:static{ bc.pressure("zmax", -300) }
  local s = after(model, { name = "across", bc.pressure("xmax", 150) })
  local flow, n = -0.025, 10000
  local function q(x) return math.sqrt(300 ^ 2 + 300 * x + x * x) end
  for i = 1, n do
    local x = 150 * (i - 0.5) / n
    flow = flow + (q(150 * i / n) - q(150 * (i - 1) / n)) / 1000 * (x - 300) / 2 / q(x)
  end
  check.near("a stress that turns", s:mean("plastic_strain_yy"), flow, 0.015 * (q(150) - 300) / 1000)
end

-- Histories whose peak lies between the steps, or at their start.
for label, load in pairs{
  ["a sine"] = function(_, _, _, t) return -300 * math.sin(math.pi * t) end,
  ["a narrow pulse"] = function(_, _, _, t) return -300 * math.exp(-((t - 0.37) / 0.01) ^ 2) end,
  ["a table that falls from its start"] = curve.table{ { 0, -300 }, { 1, 0 } },
} do
  check.close(label, after(cell(mises(hardening)), { bc.pressure("zmax", load) }):mean("plastic_strain_zz"), 0.05, 1e-4)
end
do
  local peak = curve.table{ { 0, 0 }, { 0.3, 0.0515 }, { 1, 0.05 } }
  local s = after(cell(mises(hardening), { solver = { accuracy = false } }), { bc.displacement("zmax", { z = peak }) })
  check.close("a support's corner, with no control of accuracy", s:mean("plastic_strain_zz"), 0.05, 1e-6)
  check.near("which takes one increment more", s.stages.static.increments, 2, 0)
  s = after(cell(mises(hardening)), { steps = 3, bc.pressure("zmax", -300) })
  check.near("steps that are exact are not cut", s.stages.static.increments, 3, 0)
end

do -- Terzaghi's column at T = 0.3, and a step so long that nothing is left of it.
  local function column(T, solver)
    local model = fem.model{ mesh = mesh.box{ size = { 0.05, 0.05, 1 }, cells = { 1, 1, 20 }, element = "hex20" }, output = false, solver = solver,
      materials = { all = material.elastic{ E = 1000, nu = 0, permeability = 1e-4 } } }
    model:consolidate{ duration = 10 * T, bc.fix("zmin"), bc.fix("all", "xy"), bc.pressure("zmax", 1), bc.drained("zmax") }
    return model:solve()
  end
  local base = 4 / math.pi * (math.exp(-0.3 * math.pi ^ 2 / 4) - math.exp(-2.7 * math.pi ^ 2 / 4) / 3)
  check.near("consolidation", column(0.3):mean("pore_pressure", "zmin"), base, 0.01)
  check.near("ten times as closely", column(0.3, { accuracy = 0.001 }):mean("pore_pressure", "zmin"), base, 0.0015)
  check.near("or in one backward Euler step", column(0.3, { accuracy = false }):mean("pore_pressure", "zmin"), 1 - 1 / math.cosh(0.3 ^ -0.5), 0.001)
  check.within("a transient that is over takes few increments", column(1e4).stages.consolidate.increments, 1, 20)
end

do -- A viscous bar flows on while it is unloaded, for as long as it is beyond its yield stress.
  local model = cell(mises(200, { viscosity = 0.01 }))
  model:static{ duration = 1e-9, bc.pressure("zmax", -300) }
  check.close("flow on the way down", after(model, { bc.pressure("zmax", 0) }):mean("eqps"), 100 / 2 / 3 / (3 * G * 0.01), 0.015)
end
check.close("each of 300 cycles", after(cell(mises(200)), { steps = 10, duration = 300,
  bc.displacement("zmax", { z = function(_, _, _, t) return 0.0015 * math.sin(2 * math.pi * t) end }) }):mean("eqps"), 0.002 * 300 - 0.0005, 1e-6)

do -- A drained sample of Cam Clay that begins elastic, alone and beside a large body that moves more. The reference integrates the rate equations.
  local lambda, kappa, v, q, axial = 0.2, 0.04, 2, 0, 0
  local function pc(x) local p = 100 + x / 3; return math.max(200, p + x * x / p) end
  while axial < 0.15 do
    local dq, p = 0.002, 100 + q / 3
    local K, eta, plastic = v * p / kappa, q / p, (lambda - kappa) / v * math.log(pc(q + dq) / pc(q))
    axial, q = axial + (dq / 3 / K + plastic) / 3 + dq / (4.5 * K * 0.4 / 1.3) + plastic * 2 * eta / (1 - eta * eta), q + dq
  end
  for _, n in ipairs{ 1, 8 } do
    local m = mesh.box{ size = { n + 2, n, 1 }, cells = { n + 2, n, 1 } }
    m:region("clay", function(x, y) return x < 1 and y < 1 end):region("gap", function(x, y) return x < 2 and (x > 1 or y > 1) end)
    m:surface("east", function(x, y) return math.abs(x - 1) < 1e-9 and y < 1.01 end):surface("north", function(x, y) return math.abs(y - 1) < 1e-9 and x < 1.01 end)
    local model = fem.model{ mesh = m, output = false, materials = { all = material.elastic{ E = 1e4, nu = 0.3 },
      clay = material.cam_clay{ M = 1, lambda = lambda, kappa = kappa, e0 = v - 1, nu = 0.3, ocr = 2 } } }
    model:initial_stress("clay", { xx = -100, yy = -100, zz = -100 })
    model:geostatic{ remove = { "gap" }, bc.roller("xmin"), bc.roller("xmax"), bc.roller("ymin"), bc.roller("zmin"), bc.roller("zmax"),
      bc.pressure("east", 100), bc.pressure("north", 100) }
    check.close("Cam Clay beside " .. n * n .. " cells", after(model, { bc.release("zmax"), bc.displacement("zmax", { z = -0.15 }) }):mean("q", "clay"), q, 0.015)
  end
end
