-- Cook's membrane in finite-strain von Mises, in plane strain. Units: mm, MPa.
-- Published deflections of the upper corner run from 6.94 to 7.09.
local check = require("check")
local steel = material.von_mises{ E = 206.9, nu = 0.29, yield = curve.voce{ from = 0.45, to = 0.715, rate = 16.93, slope = 0.12924 } }

local n = param("n", 12)
local m = mesh.box{ size = { 1, 1, 1 }, cells = { n, n, 1 }, element = param("element", "hex20") }
m:map(function(x, y, z)
  x, y = x ^ 2, 1 - (1 - y) ^ 2                                    -- finer towards the singular corner
  return 48 * x, 44 * x + (44 - 28 * x) * y, z
end)
local model = fem.model{ mesh = m, materials = { all = steel }, strain = "finite", output = false }
model:static{ steps = 10, bc.fix("xmin"), bc.fix("all", "z"), bc.traction("xmax", { y = 0.3125 }) }
local s = model:solve()
check.near("deflection of the upper corner", s:at("displacement", { 48, 60, 0 }).y, 7.015, 0.075)
check.near("reaction", s:reaction("xmin").y, -5, 1e-6)
