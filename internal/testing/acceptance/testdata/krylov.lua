-- A square footing on non-associated Drucker-Prager soil: every method, preconditioner
-- and system of units gives the same load, and the base carries it.
local check = require "check"

local function push(solver, stress, length)
  local lines = { 0, 0.5 * length, length, 1.6 * length, 2.6 * length, 4 * length }
  local ground = mesh.box{ x = lines, y = lines, z = lines, element = "hex20" }
  ground:surface("footing", function(x, y, z) return z < 1e-6 * length and math.max(x, y) < 1.001 * length end)
  local soil = material.drucker_prager{ E = 30e3 * stress, nu = 0.3, cohesion = 10 * stress, friction = 25, dilation = 8 }
  local model = fem.model{ mesh = ground, materials = { all = soil }, solver = solver, output = false }
  model:static{ steps = 5, bc.fix("zmax"), bc.roller("xmin"), bc.roller("xmax"), bc.roller("ymin"), bc.roller("ymax"),
                bc.displacement("footing", { z = 0.02 * length }) }
  local s = model:solve()
  local load = s:reaction("footing").z
  check.near("the base carries the load", -s:reaction("zmax").z / load, 1, 1e-6)
  return load / stress / length ^ 2, s.stages.static
end

local load, first = push({}, 1, 1)
check.that("GMRES is chosen", first.method == "gmres")
for _, solver in ipairs{ { method = "bicgstab" }, { preconditioner = "amg" }, { preconditioner = "ilu" }, { preconditioner = "jacobi" } } do
  local other, stage = push(solver, 1, 1)
  local name = solver.method or solver.preconditioner
  check.that(name .. " is used", stage.method == name or stage.preconditioner == name)
  check.near("the load by " .. name, other, load, 1e-6 * load)
end
local other, stage = push({}, 1e-3, 1000)
check.near("the load in MPa and mm", other, load, 1e-6 * load)
check.near("and the iterations", stage.iterations, first.iterations, 1)
