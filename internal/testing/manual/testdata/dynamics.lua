local column = mesh.box{ size = { 1, 1, 10 }, cells = { 1, 1, 2 } }
column:surface("base", function(x, y, z) return z < 1e-6 end)
local overburden = 2 * 10 * 10
local soil = material.elastic{ E = 50e3, nu = 0.3, density = 2 }
local model = fem.model{ mesh = column, materials = { all = soil }, gravity = { z = -10 }, output = false }
model:geostatic{ bc.fix("base", "z"), bc.fix("all", "xy") }
-- The page's block goes here.
assert(math.abs(model:solve():mean("displacement").z) < 1e-6, "the column should stay at rest")
