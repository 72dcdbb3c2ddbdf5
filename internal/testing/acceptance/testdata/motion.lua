-- Dynamic stages among the others: how they start and end, their supports, and the energy account.
local check = require "check"
local near = check.near
local sin, cos, sqrt, abs, pi = math.sin, math.cos, math.sqrt, math.abs, math.pi
local elastic = material.elastic{ E = 100, nu = 0.25, density = 2 }
local steel = material.von_mises{ E = 100, nu = 0.25, density = 2, yield = curve.linear{ from = 0.3, slope = 5 } }

local function block(element) return mesh.box{ size = { 1, 1, 2 }, cells = { 1, 1, 4 }, element = element } end
local function build(m, solid, gravity)
  local model = fem.model{ mesh = m, materials = { all = solid }, gravity = gravity, output = false }
  model:record("balance", function(s) local e = s:energy() return e.kinetic + e.elastic + e.dissipated - e.external end)
  model:record("kinetic", function(s) return s:energy().kinetic end)
  return model
end
local function drift(s) return math.max(unpack(s.history.balance)) - math.min(unpack(s.history.balance)) end
local function top(s, field) return s:mean(field or "displacement", "zmax") end
local column = { bc.fix("all", "xy"), bc.fix("zmin") }

-- Starts that must stay at rest.
for _, mass in ipairs{ "consistent", "lumped" } do
  local model = build(block("tet10"), elastic, { 0, 0, -1 })
  model:static{ bc.fix("zmin"), bc.traction("zmax", { x = 0.1 }) }
  model:dynamic{ steps = 10, mass = mass, rayleigh = { mass = 1, stiffness = 0.1 }, bc.absorbing("xmax") }
  near(mass .. ": no wave after a static stage", math.max(unpack(model:solve().history.kinetic)), 0, 1e-18)
end
local model = build(block("hex20"), material.mohr_coulomb{ E = 1e4, nu = 0.3, density = 2, cohesion = 0, friction = 30 }, { 0, 0, -10 })
model:geostatic{ K0 = 1 / 3, water = { level = 1, unit_weight = 10 }, unpack(column) }
model:dynamic{ steps = 10, duration = 0.01 }
near("nor in wet ground on the verge of yield", math.max(unpack(model:solve().history.kinetic)), 0, 1e-18)
model = build(block(), steel)
model:initial_stress("all", { zz = -0.3 })
model:dynamic{ steps = 10, bc.pressure("zmin", 0.3), bc.pressure("zmax", 0.3), bc.absorbing("zmin") }
near("nor from a prestress with no support", math.max(unpack(model:solve().history.kinetic)), 0, 1e-18)

-- Gravity acts at once: the top of a column swings to twice its settlement, rho g L^2 / (2 M), in the time 2 L / c.
local M, m = 120, mesh.box{ size = { 1, 1, 2 }, cells = { 1, 1, 30 } }
local c = sqrt(M / 2)
model = build(m, elastic, { 0, 0, -1 })
model:dynamic{ duration = 4 / c, steps = 100, rho_inf = 1, unpack(column) }
local s = model:solve()
near("sudden gravity doubles the settlement", top(s).z, -8 / M, 1e-3 * 8 / M)
model:dynamic{ duration = 1 / c, steps = 25, rho_inf = 1 }
model:static{}
s = model:solve()
near("a static stage then settles it", top(s).z, -4 / M, 1e-9)
near("at rest", s:energy().kinetic + abs(top(s, "velocity").z), 0, 0)
near("with half of the work dissipated", s:energy().dissipated / s:energy().external, 0.5, 1e-7)
near("and the balance closed", drift(s), 0, 1e-8)

model = build(m, elastic)
model:initial_velocity("all", { z = -0.1 })
model:dynamic{ duration = 2 / c, steps = 50, rho_inf = 0.5, unpack(column) }
s = model:solve()
near("a bar hits a wall with its whole energy", s.history.kinetic[1], 0.5 * 4 * 0.01, 1e-15)
near("and presses with rho c v", s:reaction("zmin").z, 2 * c * 0.1, 0.01 * 2 * c * 0.1)

-- A column is solved on its free unknowns alone, unless the deck chooses the solver.
local speeds = {}
for i, preconditioner in ipairs{ "auto", "ilu" } do
  model = build(block("tet10"), steel)
  model:dynamic{ duration = 0.2, steps = 20, solver = { preconditioner = preconditioner }, bc.pressure("zmax", 1), unpack(column) }
  speeds[i] = top(model:solve(), "velocity").z
end
near("both ways agree", speeds[1] / speeds[2], 1, 1e-6)

-- A platen on two unequal elements side by side is one oscillator, with a third of their mass.
m = mesh.box{ x = { 0, 0.2, 1 }, y = { 0, 1 }, z = { 0, 1 } }
m:nodes("corner", function(x, y, z) return x + y == 0 and z == 1 end)
local omega = sqrt(M / (2 / 3))
model = build(m, elastic)
model:initial_velocity("zmax", function(x) return { z = x } end)
model:dynamic{ duration = 2 / omega, steps = 100, rho_inf = 1, bc.rigid("zmax", "z"), bc.force("corner", { z = 6 }), unpack(column) }
s = model:solve()
near("a platen shares momentum and force", top(s).z, 6 / M * (1 - cos(2)) + 0.5 / omega * sin(2), 1e-5)
near("and stays flat", s:max("velocity_z", "zmax") - s:min("velocity_z", "zmax"), 0, 1e-12)
near("with the balance closed", drift(s), 0, 1e-8)

-- A shaken, damped, yielding block, in any units, and in one stage or two.
local function shake(stages, rho_inf, length, time, stress)
  local solid = material.von_mises{ E = 100 * stress, nu = 0.25, density = 2 * stress * (time / length) ^ 2, yield = 0.3 * stress }
  local shaken = build(mesh.box{ size = { length, length, 2 * length }, cells = { 1, 1, 3 } }, solid)
  for i = 0, stages - 1 do
    local function base(_, _, _, t) return 0.02 * length * (1 - cos(6 * (t / time + i / stages))) end
    shaken:dynamic{ duration = time / stages, steps = 100 / stages, rho_inf = rho_inf, rayleigh = { mass = 0.1 / time, stiffness = 0.002 * time },
                    bc.displacement("zmin", { x = base, y = 0, z = 0 }), bc.absorbing("ymax"), bc.pressure("zmax", 0.1 * stress) }
  end
  return shaken:solve()
end
local one, two, other = shake(1, 0.5, 1, 1, 1), shake(2, 0.5, 1, 1, 1), shake(1, 0.5, 1e3, 1e-4, 1e9)
check.that("the shaken block yields", one:max("eqps") > 0.001)
near("two stages are one", top(two, "velocity").x, top(one, "velocity").x, 1e-6)
near("other units change nothing", top(other, "velocity").x * 1e-7, top(one, "velocity").x, 1e-8)
near("nor the energy", other:energy().dissipated * 1e-18, one:energy().dissipated, 1e-9)
s = shake(1, 1, 1, 1, 1)
near("the balance closes with a moving support", drift(s) / s:energy().external, 0, 1e-7)
for name, motion in pairs{ jump = 0.01, kink = curve.table{ { 0.033, 0 }, { 0.29, 0.01 } } } do
  model = build(block(), elastic)
  model:dynamic{ duration = 0.3, steps = 30, rho_inf = 1, bc.displacement("zmax", { z = motion }), unpack(column) }
  s = model:solve()
  near("and after a " .. name, drift(s) / s:energy().external, 0, 1e-7)
end

-- Construction in motion: the upper half flies on alone, and the lower comes back.
m = block()
m:region("lower", function(_, _, z) return z < 1 end)
model = build(m, elastic)
model:static{ bc.fix("all") }
model:initial_velocity("all", { x = 3 })
model:dynamic{ steps = 2, bc.release("all") }
model:dynamic{ steps = 2, remove = { "lower" }, mass = "lumped" }
s = model:solve()
near("free flight", top(s).x, 6, 1e-9)
near("what is removed takes its energy away", s:energy().kinetic, 9, 1e-8)
model:dynamic{ steps = 5, duration = 0.01, rho_inf = 1, add = { lower = elastic } }
s = model:solve()
near("new nodes start at rest", s:mean("velocity").x, 3 * (2 + 0.5) / 4, 1e-8)
near("the balance closes throughout", drift(s), 0, 1e-7)

-- A sudden removal rings about the new equilibrium, as a sudden load does.
m = mesh.box{ size = { 1, 1, 2 }, cells = { 1, 1, 2 } }
m:region("upper", function(_, _, z) return z > 1 end)
model = build(m, elastic, { 0, 0, -1 })
model:static{ unpack(column) }
model:dynamic{ duration = pi / omega, steps = 50, rho_inf = 1, remove = { "upper" } }
s = model:solve()
near("a sudden removal rebounds twice as far", s:at("displacement_z", { 0, 0, 1 }), -3 / M + 2 * 2 / M, 1e-6)
near("with the balance closed", drift(s), 0, 1e-9)

-- The account in statics.
model = build(m, elastic, { 0, 0, -1 })
model:initial_stress("all", { xx = -1, yy = -1, zz = -1 })
model:static{ bc.pressure("zmax", 1, { ramp = false }), unpack(column) }
model:static{ remove = { "upper" } }
model:static{ add = { upper = elastic } }
near("statics: a prestress, a removal and a fill", drift(model:solve()), 0, 1e-9)
model = check.cube(steel)
model:static{ bc.traction("zmax", { z = 0.3 }) }
model:static{ bc.traction("zmax", { z = 0.5 }) }
local e = model:solve():energy()
near("elastic energy", e.elastic, 0.5 ^ 2 / 200, 1e-10)
near("plastic work", e.dissipated, 0.4 * 0.2 / 5, 1e-9)
near("external work", e.external, 0.5 ^ 2 / 200 + 0.4 * 0.2 / 5, 1e-9)

-- A pulse leaves a skew bar of quadratic elements.
for _, element in ipairs{ "hex20", "tet10" } do
  m = mesh.box{ size = { 0.1, 0.1, 2 }, cells = { 1, 1, 16 }, element = element }
  m:map(function(x, y, z) return 0.6 * x + 0.8 * z, 0.6 * y + 0.8 * (0.6 * z - 0.8 * x), 0.6 * (0.6 * z - 0.8 * x) - 0.8 * y end)
  local T = 1.5 / c
  model = build(m, elastic)
  model:dynamic{ duration = 4 / c, steps = 80, rho_inf = 1, bc.roller("xmin"), bc.roller("xmax"), bc.roller("ymin"), bc.roller("ymax"),
    bc.absorbing("zmax"), bc.pressure("zmin", function(_, _, _, t) return t < T and sin(pi * t / T) ^ 2 or 0 end) }
  e = model:solve():energy()
  near(element .. ": a skew end absorbs the pulse", e.dissipated / (3 / 8 * T * 0.01 / (2 * c)), 1, 0.01)
  near("and leaves behind", (e.kinetic + e.elastic) / e.external, 0, 3e-4)
end
