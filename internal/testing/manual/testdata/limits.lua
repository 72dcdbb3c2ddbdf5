-- The ground rises towards the footing, so that it has a factor of safety too.
local ground = require("site")(6):map(function(x, y, z) return x, y, z * (1 - math.max(0, x - 2) / 8) end)
local soil = material.mohr_coulomb{ E = 30e3, nu = 0.3, density = 1.8, cohesion = 20, friction = 20 }
local model = fem.model{ mesh = ground, materials = { all = soil }, gravity = { z = -9.81 }, output = false }
-- The page's block goes here.
