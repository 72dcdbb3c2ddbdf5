-- `steps` says how many states are recorded. It must not decide whether they are right.
local check = require "check"

-- Terzaghi's column at T = 2.
local m = mesh.box{ size = { 0.05, 0.05, 1 }, cells = { 1, 1, 20 }, element = "hex20" }
local model = fem.model{ mesh = m, materials = { all = material.elastic{ E = 1000, nu = 0, permeability = 1e-4 } }, output = false }
model:consolidate{ duration = 20, bc.fix("zmin"), bc.fix("all", "xy"), bc.pressure("zmax", 1), bc.drained("zmax") }
local s, decay = model:solve(), math.exp(-math.pi ^ 2 / 2)
check.near("degree of consolidation", -1000 * s:mean("displacement_z", "zmax"), 1 - 8 / math.pi ^ 2 * decay, 0.015)
check.near("pore pressure at the base, over the load", s:mean("pore_pressure", "zmin"), 4 / math.pi * decay, 0.015)
check.near("rows in the history", #s.history.time, 2, 0)

-- Normally consolidated Cam Clay, drained, to 80% of failure. The reference integrates the rate equations.
local M, lambda, kappa, v, nu = 1.2, 0.2, 0.04, 2, 0.3
local axial, n = 0, 20000
local function at(i) local q = 160 * i / n; local p = 100 + q / 3; return p, q, p + q * q / (M * M * p) end
for i = 1, n do
  local p, q = at(i - 0.5)
  local plastic = (lambda - kappa) / v * math.log(select(3, at(i)) / select(3, at(i - 1)))
  local K, eta, dq = v * p / kappa, q / p, 160 / n
  axial = axial + (dq / 3 / K + plastic) / 3 + dq / (4.5 * K * (1 - 2 * nu) / (1 + nu)) + plastic * 2 * eta / (M * M - eta * eta)
end
local clay = material.cam_clay{ M = M, lambda = lambda, kappa = kappa, e0 = v - 1, nu = nu, ocr = 1 }
model = fem.model{ mesh = mesh.box{ size = { 1, 1, 1 }, cells = { 2, 2, 2 }, element = "hex20" }, materials = { all = clay }, output = false }
model:initial_stress("all", { xx = -100, yy = -100, zz = -100 })
model:geostatic{ ramp = false, bc.roller("xmin"), bc.roller("ymin"), bc.roller("zmin"),
  bc.pressure("xmax", 100), bc.pressure("ymax", 100), bc.pressure("zmax", 100) }
model:static{ bc.pressure("zmax", 260) }
check.close("Cam Clay: axial strain", -model:solve():mean("strain_zz"), axial, 0.04)
