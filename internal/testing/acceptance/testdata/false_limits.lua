-- A knee or a plateau of the material's curve is not a limit, and a factor says what is doubtful about it.
local check = require "check"
local function pull(kind, yield)
  local model = fem.model{ mesh = mesh.box{ size = { 1, 1, 1 }, cells = { 1, 1, 1 } }, output = false,
    materials = { all = material.von_mises{ E = 200e3, nu = 0.3, yield = yield } } }
  model[kind](model, { name = "pull", bc.roller("xmin"), bc.roller("ymin"), bc.roller("zmin"), bc.traction("xmax", { x = 100 }) })
  local s = model:solve{ on_failure = "return" }
  return s.converged, s.stages.pull
end
for kind, factor in pairs{ collapse = "load_factor", safety = "safety_factor" } do
  local ended, r = pull(kind, curve.table{ { 0, 250 }, { 0.001, 300 }, { 0.05, 305 }, { 0.2, 450 } })
  check.close(kind .. ": a table that rises again", ended and r[factor] or 0, 4.5, 0.005)
  local found, endless = pull(kind, curve.voce{ from = 250, to = 300, rate = 2000, slope = 100 })
  check.that(kind .. ": endless hardening is named", not found or endless.caveats.hardens)
end

-- A tube with a yield plateau bursts at the greatest 2 / sqrt(3) Y(e) t / R exp(-sqrt(3) e).
local m = mesh.box{ size = { 2, math.pi / 2, 40 }, origin = { 99, 0, 0 }, cells = { 2, 8, 2 }, element = "hex20" }
m:map(function(r, a, z) return r * math.cos(a), r * math.sin(a), z end)
local model = fem.model{ mesh = m, strain = "finite", output = false, materials = { all = material.von_mises{ E = 200e3, nu = 0.3,
  yield = curve.table{ { 0, 355 }, { 0.02, 355 }, { 0.05, 450 }, { 0.15, 560 }, { 0.5, 700 } } } } }
model:collapse{ bc.fix("ymin", "y"), bc.fix("ymax", "x"), bc.fix("zmin", "z"), bc.fix("zmax", "z"), bc.pressure("xmin", 5) }
check.close("burst pressure", 5 * model:solve().stages.collapse.load_factor, 9.97, 0.02)

-- Sand without dilation: the factor lies between Davis's 1.213 and the infinite slope's 1.400, and depends on the start.
local x, z = {}, {}
for i = 0, 10 do x[#x + 1] = 3 * i end
for i = 1, 4 do x[#x + 1] = 30 + 10 * (i / 4) ^ 1.4 end
for i = 2, 1, -1 do z[#z + 1] = -4 * (i / 2) ^ 1.3 end
for i = 0, 5 do z[#z + 1] = 2 * i end
m = mesh.box{ x = x, y = { 0, 2 }, z = z, element = "hex20" }
m:region("air", function(px, py, pz) return px > 30 and pz > 0 end)
m:map(function(px, py, pz) return px * (1 - 2 * math.max(pz, 0) / 30), py, pz end)
model = fem.model{ mesh = m, gravity = { z = -10 }, output = false,
  materials = { all = material.mohr_coulomb{ E = 1e5, nu = 0.3, density = 2, cohesion = 0, friction = 35, dilation = 0 } } }
model:geostatic{ remove = { "air" }, bc.fix("zmin"), bc.roller("xmin"), bc.roller("xmax"), bc.roller("ymin"), bc.roller("ymax") }
model:safety{}
local r = model:solve().stages.safety
check.within("sand slope", r.safety_factor, 1.213, 1.4)
check.that("sand slope: the path's part is named", r.caveats.path_dependent)
