-- Free water presses on a face that moves as one. At mid-height the effective stress is -(20 - 10) 5.
local check = require "check"
local model = fem.model{ mesh = mesh.box{ size = { 1, 1, 10 }, cells = { 1, 1, 5 } }, gravity = { z = -10 }, output = false,
  materials = { all = material.elastic{ E = 1e4, nu = 0, density = 2 } } }
model:static{ water = { level = 15, unit_weight = 10 }, bc.fix("zmin"), bc.fix("all", "xy"), bc.rigid("zmax", "z") }
check.near("mean effective stress", model:solve():mean("stress_zz", "all"), -50, 1e-6)
model:static{ water = { level = 40, unit_weight = 10 }, bc.force("zmax", { z = -7 }) }
check.near("deeper, and with a force", model:solve():mean("stress_zz", "all"), -57, 1e-6)
