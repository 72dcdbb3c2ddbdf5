-- Safety stages, against closed forms.
local check = require("check")
local near = check.near
local rad, tan, sin, cos, sqrt = math.rad, math.tan, math.sin, math.cos, math.sqrt
local function factor(label, model, stage, want, tol)
  model:safety(stage)
  local s = model:solve{ on_failure = "return" }
  local result = s.stages.safety
  near(label, result.safety_factor or 0, want, tol or 0.005)
  if not tol and result.bracket then
    check.that("  in its bracket", result.bracket[1] <= want * (1 + 1e-5) and want * (1 - 1e-5) <= result.bracket[2])
  end
  return s
end
-- The factor at which margin(F) falls to zero.
local function root(margin)
  local low, high = 0.01, 100
  for _ = 1, 60 do
    if margin((low + high) / 2) > 0 then low = (low + high) / 2 else high = (low + high) / 2 end
  end
  return low
end
local function with(defaults, more)
  for key, value in pairs(defaults) do more[key] = more[key] or value end
  return more
end
local elastic = { E = 1e4, nu = 0.3 }
local function soil(kind, more) return material[kind](with(elastic, with({ cohesion = 5, friction = 30 }, more))) end

-- A triaxial stress of 10, 10 and 30, or as given.
local function triaxial(label, solid, want, stage, axial, lateral)
  local model = check.cube(solid)
  lateral = lateral or 10
  model:static{ bc.pressure("xmax", lateral), bc.pressure("ymax", lateral), bc.pressure("zmax", axial or 30) }
  return factor(label, model, stage or {}, want)
end
local function coulomb(c, t) return c + 20 * t - 10 * sqrt(1 + t * t) end
local t30 = tan(rad(30))
local plain = root(function(F) return coulomb(5 / F, t30 / F) end)
local davis = root(function(F)
  local phi, psi = math.atan(t30 / F), math.atan(tan(rad(10)) / F)
  local share = cos(phi) * cos(psi) / (1 - sin(phi) * sin(psi))
  return coulomb(share * 5 / F, share * t30 / F)
end)
for _, kind in ipairs{ "mohr_coulomb", "drucker_prager" } do
  for _, dilation in ipairs{ 30, 28, 0 } do triaxial(kind .. ", dilation " .. dilation, soil(kind, { dilation = dilation }), plain) end
  triaxial(kind .. ", davis", soil(kind, { dilation = 10 }), davis, { davis = true })
  triaxial(kind .. ", curves", soil(kind, { cohesion = curve.voce{ from = 4, to = 5, rate = 200 },
    friction = curve.table{ { 0, 26 }, { 0.004, 30 } }, dilation = 5 }), plain)
end
triaxial("viscous", soil("mohr_coulomb", { viscosity = 100 }), plain)
triaxial("no cohesion", soil("mohr_coulomb", { cohesion = 0, friction = 40 }), tan(rad(40)) / t30)
triaxial("softening", soil("mohr_coulomb", { cohesion = curve.table{ { 0, 5 }, { 0.05, 1 } } }), plain)
triaxial("brittle", soil("mohr_coulomb", { cohesion = curve.table{ { 0, 5 }, { 0.005, 1 } } }), plain)
triaxial("tension", soil("mohr_coulomb", { tension = 1.5 }), 1.5, {}, -1, 0)
triaxial("cap", soil("cap", { pc = 200, R = 0.5, lambda = 0.02, kappa = 0.004 }), plain)
triaxial("cap with corners", soil("cap", { pc = 200, R = 0.5, lambda = 0.02, kappa = 0.004, shear = "mohr_coulomb", dilation = 5 }), plain)
triaxial("alpha and k", material.drucker_prager(with(elastic, { alpha = 0.2, k = 8, alpha_p = 0.18 })), 18 / (20 / sqrt(3)))
for _, F in ipairs{ 1, 1.001, 1.5, 12, 60 } do triaxial("von Mises at " .. F, material.von_mises(with(elastic, { yield = 20 * F })), F) end
triaxial("Voce", material.von_mises(with(elastic, { yield = curve.voce{ from = 25, to = 40, rate = 20 } })), 2)
triaxial("slight hardening", material.von_mises(with(elastic, { yield = curve.table{ { 0, 30 }, { 0.3, 33 } } })), 1.65)
triaxial("a backstress", material.von_mises(with(elastic, { yield = 24, kinematic = { { C = 2000, gamma = 500 } } })), 1.5)
triaxial("in Pa", material.mohr_coulomb{ E = 1e7, nu = 0.3, cohesion = 5e3, friction = 30 }, plain, {}, 30e3, 10e3)

do -- A Tresca footing: the factor is (2 + pi) c / q.
  local x, z = { 0, 0.5, 0.8, 0.93, 0.98, 1, 1.02, 1.07, 1.2, 1.5, 2, 3, 4.5 }, { -3.5, -2, -1.2, -0.6, -0.25, -0.08, -0.02, 0 }
  local m = mesh.box{ x = x, y = { 0, 1 }, z = z, element = "hex20" }
  m:surface("footing", function(px, _, pz) return pz > -1e-6 and px < 1.000001 end)
  local model = fem.model{ mesh = m, materials = { all = soil("mohr_coulomb", { friction = 0 }) }, output = false }
  model:static{ bc.fix("zmin"), bc.roller("xmin"), bc.roller("xmax"), bc.fix("all", "y"), bc.pressure("footing", 15) }
  factor("a Tresca footing", model, {}, (2 + math.pi) / 3, 0.02)
end

-- An infinite slope, as a sheared column whose lowest cell is at a mean depth of 4.75.
local function infinite(label, c, phi)
  local m, beta = mesh.box{ size = { 1, 1, 5 }, cells = { 1, 1, 10 } }, rad(25)
  local stage = { bc.fix("zmin"), bc.fix("all", "y") }
  for i = 1, 10 do
    m:nodes("level" .. i, function(_, _, z) return math.abs(z - i / 2) < 1e-6 end)
  end
  local model = fem.model{ mesh = m, output = false, gravity = { 10 * sin(beta), 0, -10 * cos(beta) },
    materials = { all = soil("mohr_coulomb", { density = 2, cohesion = c, friction = phi }) } }
  for i = 1, 10 do stage[#stage + 1] = bc.rigid("level" .. i, "xz") end
  factor(label, model, stage, (c + 95 * cos(beta) * tan(rad(phi))) / (95 * sin(beta)))
end
infinite("infinite slope", 10, 30)
infinite("of sand", 0, 35)
infinite("that cannot stand", 2, 15)
infinite("by far", 1, 2)

do -- Submerged, the effective stress is 10, 10 and 30: water presses all round.
  local model = check.cube(soil("mohr_coulomb", { density = 1 }),
    { gravity = { 0, 0, -10 }, mesh = mesh.box{ size = { 1, 1, 1 }, cells = { 2, 2, 2 }, element = "hex20" } })
  model:static{ water = { level = 5, unit_weight = 10 }, bc.pressure("xmax", 10), bc.pressure("ymax", 10), bc.pressure("zmax", 30) }
  factor("under water", model, {}, plain)
end

local function slope(strength, settings)
  local m = mesh.box{ size = { 1, 1, 10 }, cells = { 10, 1, 5 }, element = "hex20" }
  m:map(function(x, y, z) return x * (32 - 2 * z), y, z end)
  m:region("rock", function(x, _, z) return x < 4 and z < 2 end)
  local model = fem.model(with({ mesh = m, gravity = { 0, 0, -10 }, output = false, materials = { rock = material.elastic{ E = 1e5, nu = 0.3, density = 2 },
    all = soil("mohr_coulomb", { E = 1e5, density = 2, cohesion = 10 * strength, friction = math.deg(math.atan(strength * tan(rad(20)))) }) } }, settings or {}))
  return model, { bc.fix("zmin"), bc.roller("xmin"), bc.fix("all", "y") }
end
do -- Griffiths and Lane's slope, whose factor is 1.38 by Bishop and Morgenstern's charts.
  local model, supports = slope(1)
  local F = factor("a slope as a first stage", model, supports, 1.4, 0.03).stages.safety.safety_factor
  for _, tolerance in ipairs{ 1e-6, 1e-4 } do
    model, supports = slope(1, { solver = { tolerance = tolerance } })
    factor("at a tolerance of " .. tolerance, model, supports, F, 0.005)
  end
  model, supports = slope(0.5)
  factor("at half the strength", model, supports, F / 2, 0.005)

  local function surcharged(withSafety)
    model, supports = slope(1)
    model:static(supports)
    if withSafety then model:safety{} end
    model:static{ steps = 2, bc.pressure("zmax", 30) }
    return model:solve()
  end
  local a, b = surcharged(true), surcharged(false)
  near("a later stage is unaffected", a:mean("displacement", "zmax").z, b:mean("displacement", "zmax").z, 1e-10)
  near("in its plastic strain too", a:max("eqps"), b:max("eqps"), 1e-9)
end

-- What a stage leaves for the next. The column is confined, of modulus 1e4, and 2 high.
local function column()
  local m = mesh.box{ size = { 1, 1, 2 }, cells = { 1, 1, 2 } }:region("top", function(_, _, z) return z > 1 end)
  local model = fem.model{ mesh = m, gravity = { z = -10 }, output = false,
    materials = { all = material.von_mises{ E = 1e4, nu = 0, yield = 100, density = 2 } } }
  model:static{ bc.roller("zmin"), bc.roller("xmin"), bc.roller("ymin") }
  return model
end
do
  local model = column()
  local settled = model:solve():mean("displacement_z", "zmax")
  model:safety{ bc.displacement("zmax", { z = -0.006 }), bc.pressure("xmax", 5) }
  near("a prescribed displacement is put back", model:solve():mean("displacement_z", "zmax"), settled, 1e-12)
  model:safety{}
  model:static{ steps = 2 }
  near("and applied by the next stage that moves", model:solve():mean("displacement_z", "zmax"), -0.006, 1e-12)
  model:static{ reset_displacement = true }
  near("once only", model:solve():mean("displacement_z", "zmax"), 0, 1e-12)
end
for label, case in pairs{
  remove = { { remove = { "top" } }, 20, -10 },
  add = { { add = { top = material.von_mises{ E = 1e4, nu = 0, yield = 100, density = 3 } } }, 50, -40 },
  water = { { water = { level = 2, unit_weight = 10 } }, nil, -15 },
} do
  local model = column()
  model:safety(case[1])
  local s = model:solve()
  if case[2] then near(label .. ": the base carries the new weight", s:reaction("zmin").z, case[2], 1e-6) end
  local lower = s:min("stress_zz")
  near(label .. ": stress in the lower cell", lower, case[3], 0.15 * -case[3])
  model:static{}
  s = model:solve()
  near(label .. ": the next stage has nothing to do", s.stages.static2.iterations, 0, 0)
end
