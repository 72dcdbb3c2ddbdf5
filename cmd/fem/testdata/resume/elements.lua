-- A C3D8I, and hex20 of which a single row is left.
local metal = material.von_mises{ E = 1e4, nu = 0.3, yield = curve.linear{ from = 20, slope = 1e3 } }
local brick = fem.model{ name = "brick", mesh = mesh.read("brick.inp"), materials = { all = metal }, output = false,
  strain = param("strain", "small"), formulation = param("plain", false) and { all = "default" } or nil }
brick:static{ steps = 2, bc.fix("root"), bc.displacement("tip", { z = 1 }) }
print(string.format("brick %.5g", brick:solve():reaction("tip").z))

local bar = mesh.box{ size = { 2, 2, 1 }, cells = { 2, 2, 1 }, element = "hex20" }:region("rest", function(_, y) return y > 1 end)
local row = fem.model{ name = "row", mesh = bar, materials = { all = metal }, stability = true, output = false }
row:initial_stress("all", { xx = 1 })
row:static{ bc.fix("xmin"), bc.displacement("xmax", { x = 0.006 }) }
row:static{ name = "dig", steps = 3, remove = { "rest" }, bc.displacement("xmax", { x = 0.008 }) }
if param("more", false) then row:static{ name = "more", bc.displacement("xmax", { x = 0.01 }) } end
print(string.format("row %.5g", row:solve():reaction("xmax").x))
