-- Conditions from stage to stage, on a cube in uniaxial stress. All answers are exact.
local check = require "check"
local near, cube = check.near, check.cube
local E, nu, Y, H = 1000, 0.3, 1, 100
local elastic = material.elastic{ E = E, nu = nu }
local steel = material.von_mises{ E = E, nu = nu, yield = curve.linear{ from = Y, slope = H } }
local function top(s) return s:mean("displacement", "zmax").z end

local model = cube(steel)
model:record("top", top)
model:static{ name = "pull", steps = 2, bc.traction("zmax", { z = 1.5 * Y }) }
model:static{ name = "idle", steps = 3 }
local s = model:solve()
near("half of a ramped load", s.history.top[3], 0.75 * Y / E, 1e-10)
near("hardening", top(s), 1.5 * Y / E + 0.5 * Y / H, 1e-9)
near("a stage that changes nothing moves nothing", s.history.top[7] - s.history.top[4], 0, 0)
near("and costs nothing", s.stages.idle.iterations, 0, 0)
near("time is summed over the stages", s.time, 3, 1e-14)
model:static{ name = "drop", steps = 2, bc.release("zmax") }
s = model:solve()
near("a released load ramps away", s.history.top[8], 0.75 * Y / E + 0.5 * Y / H, 1e-9)
near("and leaves no stress", s:max("q"), 0, 1e-7)
model:static{ name = "reload", reset_displacement = true, bc.traction("zmax", { z = 1.4 * Y }) }
s = model:solve()
near("a reset keeps the hardening", top(s), 1.4 * Y / E, 1e-9)
near("and the plastic strain", s:mean("eqps"), 0.5 * Y / H, 1e-9)

model = cube(elastic)
model:record("force", function(state) return state:reaction("zmax").z end)
model:static{ bc.displacement("zmax", { z = 0.01 }) }
model:static{ name = "free", steps = 4, bc.release("zmax", "displacement") }
s = model:solve()
near("a released support's reaction ramps away", s.history.force[4], 0.75 * 0.01 * E, 1e-7)
near("and the body springs back", top(s), 0, 1e-10)

model = cube(steel)
model:static{ steps = 3, bc.rigid("zmax", "z"), bc.force("zmax", { z = -2 * Y }) }
s = model:solve()
near("a platen carries its total force", top(s), -2 * Y / E - Y / H, 1e-9)
near("and stays flat", s:max("displacement_z", "zmax") - s:min("displacement_z", "zmax"), 0, 1e-15)

model = fem.model{ mesh = mesh.box{ size = { 1, 1, 1 }, cells = { 2, 2, 2 } }, materials = { all = elastic }, output = false }
model:initial_stress("all", { zz = -3 })
model:static{ ramp = false, bc.roller("xmin"), bc.roller("ymin"), bc.roller("zmin"), bc.pressure("zmax", 3) }
near("a supported initial stress stays at rest", top(model:solve()), 0, 1e-14)
model:static{ bc.pressure("zmax", 1) }
near("and a load ramps from its last value", top(model:solve()), 2 / E, 1e-10)

model = cube(steel)
model:static{ bc.displacement("xmin", { x = 5 }), bc.release("xmin", "roller") }
s = model:solve()
near("a rigid motion needs no force", s:max("q"), 0, 1e-8)
near("and carries the body along", s:at("displacement", { 1, 1, 1 }).x, 5, 1e-9)

model = cube(material.von_mises{ E = E, nu = nu, yield = Y })
model:static{ name = "burst", steps = 3, bc.traction("zmax", { z = 2 * Y }) }
s = model:solve{ on_failure = "return" }
check.that("a load beyond the strength does not converge", not s.converged)
near("and stops at the strength", s:mean("stress").zz, Y, 1e-3 * Y)
model:static{ bc.traction("zmax", { z = 0 }) }
near("from where it can be unloaded", model:solve():max("q"), 0, 1e-7)

local two = mesh.box{ size = { 1, 1, 1 }, cells = { 2, 2, 2 }, element = "tet10" }
two:region("stiff", function(x) return x > 0.5 end)
model = fem.model{ mesh = two, output = false, materials = { all = elastic, stiff = material.elastic{ E = 3 * E, nu = nu } } }
model:static{ bc.roller("xmin"), bc.roller("ymin"), bc.roller("zmin"), bc.displacement("zmax", { z = 0.001 }) }
s = model:solve()
near("stress is not smeared across materials", s:at("stress_zz", { 0.4999, 0.3, 0.6 }), 0.001 * E, 1e-6)
near("on either side", s:at("stress_zz", { 0.5001, 0.3, 0.6 }), 0.003 * E, 1e-6)
near("a surface's mean goes by area", s:mean("stress", "zmax").zz, 0.002 * E, 1e-6)
