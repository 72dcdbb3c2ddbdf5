-- Cox, Eason and Hopkins (1961): a smooth rigid circular footing on weightless soil with friction 20 carries 20.1 c.
-- The mesh is a sector, with a pinhole on its axis so that no element is collapsed.
local check = require("check")
local c, hole, angle = 10, 1e-3, math.rad(5)
local function graded(length, cells, i) return length * (1.6 ^ i - 1) / (1.6 ^ cells - 1) end
local r, z = {}, {}
for i = 10, 1, -1 do r[#r + 1] = 1 - graded(1 - hole, 10, i) end
for i = 0, 12 do r[#r + 1] = 1 + graded(4, 12, i) end
for i = 11, 0, -1 do z[#z + 1] = -graded(2.5, 11, i) end
local m = mesh.box{ x = r, y = { 0, angle }, z = z, element = "hex20" }
m:surface("footing", function(x, _, depth) return depth > -1e-6 and x < 1.000001 end)
m:map(function(x, y, depth) return x * math.cos(y), x * math.sin(y), depth end)

local model = fem.model{ mesh = m, output = false,
  materials = { all = material.mohr_coulomb{ E = 20e3, nu = 0.3, cohesion = c, friction = 20 } } }
model:collapse{
  bc.fix("zmin"), bc.roller("xmin"), bc.roller("xmax"), bc.roller("ymin"), bc.roller("ymax"),
  bc.rigid("footing", "z"), bc.force("footing", { z = -10 * c * angle / 2 }),
}
check.near("bearing pressure over cohesion", 10 * model:solve().stages.collapse.load_factor, 20.1, 0.4)
