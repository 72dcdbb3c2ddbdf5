-- Cam Clay, a cap and Drucker-Prager in layers of a confined column, each with a state of its own size.
local check = require "check"
local near = check.near

local function column(unit)
  local layers = {
    clay = material.cam_clay{ M = 1.2, lambda = 0.2, kappa = 0.04, e0 = 1, pc = 60 * unit, nu = 0.3 },
    sand = material.cap{ K = 20e3 * unit, G = 12e3 * unit, cohesion = 10 * unit, friction = 30, dilation = 10,
      pc = 50 * unit, R = 0.5, lambda = 0.06, kappa = 0.01, shear = "mohr_coulomb" },
    all = material.drucker_prager{ E = 1e5 * unit, nu = 0.3, cohesion = 50 * unit, friction = 30 },
  }
  local m = mesh.box{ size = { 1, 1, 3 }, cells = { 1, 1, 3 } }
  m:region("clay", function(_, _, z) return z < 1 end)
  m:region("sand", function(_, _, z) return z > 2 end)
  local model = fem.model{ mesh = m, materials = layers, output = false }
  model:initial_stress("all", { xx = -50 * unit, yy = -50 * unit, zz = -50 * unit })
  model:static{ ramp = false, bc.pressure("zmax", 50 * unit),
    bc.roller("xmin"), bc.roller("xmax"), bc.roller("ymin"), bc.roller("ymax"), bc.roller("zmin") }
  model:static{ name = "load", steps = 10, bc.pressure("zmax", 400 * unit) }
  return model:solve(), layers
end

local s, layers = column(1)
local settlement = 0
for name, z in pairs{ clay = 0.5, all = 1.5, sand = 2.5 } do
  local rows = lab.path{ material = layers[name], stress = { xx = -50, yy = -50, zz = -50 },
    { steps = 10, strain = { xx = 0, yy = 0 }, stress = { zz = -400 } } }
  local alone = rows[#rows]
  near(name .. ": lateral stress as at a lone point", s:at("stress_xx", { 0.5, 0.5, z }), alone.stress.xx, 0.01)
  check.that(name .. ": only the soils flow", (alone.eqps > 0) == (name ~= "all"))
  settlement = settlement + alone.strain.zz
end
near("the layers' settlements add", s:mean("displacement", "zmax").z, settlement, 1e-5)
near("other units take the same iterations", column(1e6).stages.load.iterations, s.stages.load.iterations, 0)
