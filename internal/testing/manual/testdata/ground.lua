local ground = require("site")(0)
ground:region("sand", function(x, y, z) return z > -2 end)
ground:region("clay", function(x, y, z) return z < -2 end)
ground:region("slab", function(x, y, z) return x < 2 and z > -2 end)
local sand = material.mohr_coulomb{ E = 40e3, nu = 0.3, density = 1.9, cohesion = 15, friction = 33, dilation = 3 }
local clay = material.mohr_coulomb{ E = 20e3, nu = 0.3, density = 2, cohesion = 20, friction = 25, dilation = 0 }
local concrete = material.elastic{ E = 30e6, nu = 0.2, density = 2.4 }
-- The page's block goes here.
model:solve()
