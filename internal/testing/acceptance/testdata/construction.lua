-- Removing and adding elements, against a confined column's closed forms and superposition.
local check = require "check"
local near = check.near
local E, nu = 1e4, 0.25
local M = E * (1 - nu) / ((1 + nu) * (1 - 2 * nu))
local soil, light = material.elastic{ E = E, nu = nu, density = 2 }, material.elastic{ E = E, nu = nu, density = 1 }
local function walls() return bc.fix("zmin"), bc.roller("xmin"), bc.roller("xmax"), bc.roller("ymin"), bc.roller("ymax") end
local function column(gravity)
  local m = mesh.box{ size = { 1, 1, 10 }, cells = { 1, 1, 5 }, element = "hex20" }
  m:region("top", function(_, _, z) return z > 8 end)
  m:surface("floor", function(_, _, z) return math.abs(z - 8) < 1e-6 end)
  local model = fem.model{ mesh = m, materials = { all = soil }, gravity = gravity, output = false }
  model:record("base", function(s) return s:reaction("zmin").z end)
  return model
end
local function rows(label, got, first, want)
  for i, value in ipairs(want) do near(label, got[first + i - 1], value, 1e-6) end
end

local model = column{ z = -10 }
model:static{ bc.pressure("zmax", 6), walls() }
model:static{ steps = 2, remove = { "top" }, bc.pressure("floor", 2) }
local s = model:solve()
rows("a load leaves with its elements", s.history.base, 2, { 206, 184, 162 })
near("a query on a removed region", s:mean("stress", "top").zz, 0, 0)
near("a removed point", s:at("displacement_z", { 0, 0, 9 }), 0, 0)
near("a removed surface's reaction", s:reaction("zmax").z, 0, 0)
near("the floor still answers", s:mean("stress", "floor").zz, -2, 1e-6)
model:static{ steps = 2, add = { top = light } }
s = model:solve()
rows("it comes back with them, and a covered one rests", s.history.base, 5, { 174, 186 })
near("strain counts from placing", s:mean("strain", "top").zz, -16 / M, 1e-10)
near("new nodes count from zero", s:mean("displacement", "zmax").z, -(24 * 8 + 16 * 2) / M, 1e-10)
model:static{ steps = 2, add = { top = soil } }
s = model:solve()
rows("replacing", s.history.base, 7, { 196, 206 })
near("starts the strain again", s:mean("strain", "top").zz, -26 / M, 1e-10)
model:static{ reset_displacement = true, name = "idle" }
s = model:solve()
near("a reset zeroes an added element's strain", s:mean("strain", "top").zz, 0, 1e-14)
near("and keeps its stress", s:mean("stress", "top").zz, -26, 1e-6)
near("at no cost", s.stages.idle.iterations, 0, 1)
model:static{ steps = 2, ramp = false, remove = { "top" } }
rows("removing at once", model:solve().history.base, 10, { 162, 162 })

model = column()
model:static{ bc.displacement("zmax", { z = -100 / M }), walls() }
model:static{ steps = 2, remove = { "top" } }
rows("a support leaves with its elements", model:solve().history.base, 2, { 10, 5, 0 })
model:static{ steps = 2, add = { top = soil } }
rows("and ramps back with them", model:solve().history.base, 5, { 5, 10 })
model:static{ reset_displacement = true }
model:static{}
rows("a reset leaves a moved support where it is", model:solve().history.base, 7, { 10, 10 })
model:static{ remove = { "top" } }
model:static{ add = { top = soil } }
rows("which is then its zero", model:solve().history.base, 9, { 0, 0 })

model = column()
model:static{ bc.rigid("zmax", "z"), bc.force("zmax", { z = -8 }), walls() }
model:static{ steps = 2, remove = { "top" } }
model:static{ steps = 2, add = { top = soil } }
rows("a platen leaves and comes back", model:solve().history.base, 2, { 8, 4, 0, 4, 8 })

local function pit(solid, digs, level)
  local m = mesh.box{ size = { 12, 1, 8 }, cells = { 6, 1, 8 }, element = "hex20" }
  for i = 1, 4 do m:region("dig" .. i, function(x, _, z) return x < 4 and z < 9 - i and z > 8 - i end) end
  model = fem.model{ mesh = m, materials = { all = solid }, gravity = { z = -10 }, output = false }
  model:geostatic{ K0 = 0.6, water = { level = level, unit_weight = 10 }, walls() }
  for _, regions in ipairs(digs) do model:static{ remove = regions } end
  return model:solve()
end
local four = { { "dig1" }, { "dig2" }, { "dig3" }, { "dig4" } }
local once, staged = pit(soil, { { "dig1", "dig2", "dig3", "dig4" } }, 6), pit(soil, four, 6)
near("an elastic dig in four stages equals one", staged:at("displacement_x", { 4, 0, 7 }), once:at("displacement_x", { 4, 0, 7 }), 1e-9)
near("in stress too", staged:max("q"), once:max("q"), 1e-5)
s = pit(material.mohr_coulomb{ E = E, nu = nu, density = 2, cohesion = 15, friction = 30, dilation = 0 }, four, 2)
check.that("a pit in non-associated soil yields, and finishes", s:max("eqps") > 1e-4)
near("on the weight that is left", s:reaction("zmin").z, 20 * (96 - 16), 1e-4)
