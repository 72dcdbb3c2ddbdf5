-- A quarter of a battered pit in fill, clay and sand, meshed by pit.geo. kN, m and t.
-- It is dug in three lifts. A crane's pad behind the crest is then pushed down until the side gives way.
local g = 9.81
local fill = material.mohr_coulomb{ E = 25e3, nu = 0.3, density = 1.8, cohesion = 8, friction = 32, dilation = 2 }
local clay = material.mohr_coulomb{ E = 18e3, nu = 0.35, density = 1.9, cohesion = 16, friction = 23, dilation = 0 }
local sand = material.mohr_coulomb{ E = 80e3, nu = 0.3, density = 2, cohesion = 1, friction = 37, dilation = 7 }
local model = fem.model{
  mesh = mesh.read(param("mesh", "pit.msh")), materials = { fill = fill, clay = clay, sand = sand },
  gravity = { z = -g }, output = param("output", false),
}
model:record("pad", function(s) return -s:reaction("pad").z end)
model:geostatic{ K0 = { fill = 0.47, clay = 0.61, sand = 0.4 }, bc.fix("base"), bc.fix("sides_x", "x"), bc.fix("sides_y", "y") }
for i = 1, 3 do model:static{ name = "dig" .. i, remove = { "lift" .. i } } end
model:static{ name = "crane", steps = 15, reset_displacement = true, bc.displacement("pad", { z = -param("push", 0.15) }) }
local s = model:solve()

local load = -s:reaction("pad").z
print(string.format("pressure %.2f kPa", load / (2 * 3)))

-- The volume of the pit between two heights above its floor.
local function dug(low, high)
  local function below(z) return 7 * 4 * z + (7 + 4) * 0.7 * z ^ 2 / 2 + 0.7 ^ 2 * z ^ 3 / 3 end
  return below(high) - below(low)
end
local plan = 30 * 24
local weight = g * (1.8 * (2 * plan - dug(4, 6)) + 1.9 * (7 * plan - dug(0, 4)) + 2 * 7 * plan)
assert(math.abs(s:reaction("base").z - weight - load) < 0.01 * load, "the base should carry the pad and the ground that is left")
