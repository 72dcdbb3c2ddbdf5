-- The stability fields of a uniformly strained model are those of the same path in the laboratory.
local check = require "check"
local near = check.near

local function compare(label, solid, strain)
  local stress = { xx = -50, yy = -50, zz = -50 }
  local model = fem.model{ mesh = mesh.box{ size = { 1, 1, 1 }, cells = { 2, 2, 2 }, element = "hex20" },
                           materials = { all = solid }, stability = true, output = false,
                           solver = { tolerance = 1e-11, accuracy = false } }   -- the same increments as the laboratory
  model:initial_stress("all", stress)
  model:static{ ramp = false, bc.roller("xmin"), bc.roller("ymin"), bc.roller("ymax"), bc.roller("zmin"), bc.roller("zmax"),
                bc.pressure("xmax", 50) }
  model:static{ steps = 4, bc.displacement("all", { z = function(_, _, z, t) return strain * z * t end }), bc.release("zmax") }
  local s = model:solve()
  local row = lab.path{ material = solid, stress = stress, { steps = 4, strain = { yy = 0, zz = strain } } }[5]
  check.that(label .. "it flows", row.eqps > 0)
  for _, field in ipairs{ "eqps", "pc", "plastic_work", "second_order_work", "hill", "localization", "flutter", "achronicity" } do
    near(label .. field, s:at(field, { 0.3, 0.5, 1 }), row[field] or 0, 1e-5 * math.max(1e-2, math.abs(row[field] or 0)))
  end
  near(label .. "band_normal", math.abs(s:at("band_normal", { 0.3, 0.5, 1 }).z), math.abs(row.band_normal.z), 1e-3)
end

compare("cone: ", material.drucker_prager{ E = 30e3, nu = 0.3, cohesion = curve.linear{ from = 5, slope = 500 }, friction = 20,
                                           dilation = 5, kinematic = { { C = 500, gamma = 20 } } }, -0.006)
compare("pyramid: ", material.mohr_coulomb{ E = 30e3, nu = 0.3, cohesion = curve.linear{ from = 5, slope = 2000 }, friction = 30, dilation = 5 }, -0.006)
compare("cap: ", material.cap{ E = 30e3, nu = 0.3, cohesion = 5, friction = 30, dilation = 10, pc = 40, R = 0.5, lambda = 0.02, kappa = 0.004 }, -0.004)
compare("clay: ", material.cam_clay{ M = 1, lambda = 0.2, kappa = 0.04, e0 = 1, pc = 60, nu = 0.3 }, -0.02)
