-- Excess pore pressure in columns and single elements, against closed forms.
local check = require("check")
local near = check.near
local E, nu, H, load, k = 5e3, 0.3, 10, 100, 1e-6
local M = E * (1 - nu) / ((1 + nu) * (1 - 2 * nu))
local long = 1e6 * H * H / (k * M)
local elements = { "hex8", "hex20", "tet4", "tet10" }

local function soil(keys)
  keys = keys or {}
  keys.E, keys.nu, keys.permeability = keys.E or E, nu, keys.permeability or k
  return material.elastic(keys)
end
local function held(stage)
  for _, side in ipairs{ "xmin", "xmax", "ymin", "ymax", "zmin" } do stage[#stage + 1] = bc.roller(side) end
  return stage
end
local function column(materials, element, settings)
  local m = mesh.box{ size = { 1, 1, H }, cells = { 1, 1, 10 }, element = element or "hex8" }
  m:region("upper", function(_, _, z) return z > H / 2 end)
  m:region("lower", function(_, _, z) return z < H / 2 end)
  m:surface("middle", function(_, _, z) return math.abs(z - H / 2) < 1e-9 end)
  settings = settings or {}
  settings.mesh, settings.materials, settings.output = m, materials, false
  return fem.model(settings)
end
local function at(s, z) return s:at("pore_pressure", { 0, 0, z }) end
local function settled(s, set) return -s:mean("displacement", set or "zmax").z end

for _, element in ipairs(elements) do
  local label = element .. ": "
  -- A sealed block under a patch of load: water moves within it, and biot * volume + storage * pressure stays zero.
  local m = mesh.box{ size = { 2, 1, 1 }, cells = { 4, 1, 2 }, element = element }
  m:surface("patch", function(x, _, z) return z > 0.99 and x < 1.01 end)
  local model = fem.model{ mesh = m, materials = { all = soil{ biot = 0.8, storage = 1e-4 } }, output = false }
  model:record("water", function(s) return 0.8 * -settled(s) + 1e-4 * s:mean("pore_pressure", "all") end)
  model:static(held{ drained = false, bc.pressure("patch", load) })
  model:consolidate{ duration = 1e4, steps = 5, growth = 4 }
  local s, gained = model:solve(), 0
  for _, water in ipairs(s.history.water) do gained = math.max(gained, math.abs(water)) end
  near(label .. "water gained by a sealed block", gained / settled(s), 0, 1e-6)
  near(label .. "its pressure evens out", s:max("pore_pressure") - s:min("pore_pressure"), 0, 1e-3 * load)

  for _, T in ipairs{ 1e-12, 1e-4 } do
    model = column({ all = soil() }, element)
    model:consolidate(held{ duration = T * H * H / (k * M), bc.pressure("zmax", load), bc.drained("zmax") })
    s = model:solve()
    near(label .. "overshoot in a step of T = " .. T, s:max("pore_pressure") / load, 1, element:find("hex") and 1e-6 or 0.04)
  end
end

-- Units: kPa and days against Pa and seconds, and against MPa and years.
local function inUnits(stress, time, method, accuracy)
  local clay = material.mohr_coulomb{ E = E * stress, nu = nu, cohesion = 30 * stress, friction = 20, dilation = 0,
                                      permeability = 1e-4 / stress / time, storage = 1e-6 / stress }
  local m = mesh.box{ size = { 4, 1, 3 }, cells = { 4, 1, 3 }, element = "hex20" }
  m:surface("patch", function(x, _, z) return z > 2.99 and x < 1.01 end)
  local model = fem.model{ mesh = m, materials = { all = clay }, output = false, solver = { method = method, accuracy = accuracy } }
  model:static(held{ drained = false, steps = 2, bc.pressure("patch", 130 * stress) })
  model:consolidate{ duration = time, steps = 3, growth = 10, bc.drained("zmax") }
  local s = model:solve()
  assert(s:max("eqps") > 0 and s.stages.consolidate.method == (method or "gmres"))
  return settled(s, "patch"), s:mean("pore_pressure", "all") / stress
end
local u, p = inUnits(1, 1)
for _, case in ipairs{ { "Pa and seconds", 1e3, 86400 }, { "MPa and years", 1e-3, 1 / 365 } } do
  local otherU, otherP = inUnits(unpack(case, 2))
  near(case[1] .. ": settlement", otherU / u, 1, 1e-6)
  near(case[1] .. ": pore pressure", otherP / p, 1, 1e-6)
end
do -- Two methods agree on the same increments. Their rough estimates of the error would choose others.
  u, p = inUnits(1, 1, "gmres", false)
  local otherU, otherP = inUnits(1, 1, "bicgstab", false)
  near("BiCGSTAB: settlement", otherU / u, 1, 1e-6)
  near("BiCGSTAB: pore pressure", otherP / p, 1, 1e-6)
end

-- An undrained element follows the laboratory's test.
for _, biot in ipairs{ 1, 0.7 } do
  for _, pc in ipairs{ 200, 800 } do
    local clay = material.cam_clay{ M = 1.2, lambda = 0.2, kappa = 0.04, e0 = 1, nu = nu, pc = pc, permeability = k, biot = biot }
    local rows = lab.triaxial{ material = clay, confining = 200, axial_strain = -0.1, steps = 20, drained = false }
    local model = fem.model{ mesh = mesh.box{ size = { 1, 1, 1 }, cells = { 1, 1, 1 } }, materials = { all = clay }, output = false, stability = true }
    model:initial_stress("all", { xx = -200, yy = -200, zz = -200 })
    local now = { ramp = false }
    model:static{ drained = false, steps = 20, bc.roller("xmin"), bc.roller("ymin"), bc.roller("zmin"),
                  bc.pressure("xmax", 200, now), bc.pressure("ymax", 200, now), bc.displacement("zmax", { z = -0.1 }) }
    local s, label = model:solve(), string.format("Cam Clay, pc %g, biot %g: ", pc, biot)
    for _, field in ipairs{ "p", "q", "pore_pressure", "plastic_work" } do near(label .. field, s:mean(field, "all"), rows[21][field], 1e-3) end
    for _, field in ipairs{ "localization", "hill", "second_order_work" } do near(label .. field, s:min(field), rows[21][field], 1e-4) end
  end
end

-- Dry ground on saturated ground, with biot and storage.
for name, dry in pairs{ ["no permeability"] = material.elastic{ E = E, nu = nu }, ["biot = 0"] = soil{ biot = 0 } } do
  local model = column({ upper = dry, lower = soil{ biot = 0.6, storage = 2e-4 } }, "hex20")
  model:consolidate(held{ duration = long, bc.pressure("zmax", load) })
  local s, want = model:solve(), load * 0.6 / (2e-4 * M + 0.36)
  near(name .. ": pressure below", at(s, 2), want, 1e-4)
  near(name .. ": pressure above", at(s, 5.2), 0, 0)
  near(name .. ": settlement", settled(s), (2 * load - 0.6 * want) * H / 2 / M, 1e-7)
  model:consolidate{ duration = long, steps = 2, bc.drained("middle") }
  near(name .. ": drained at the joint", settled(model:solve()), load * H / M, 1e-7)
end

-- Steady seepage through two layers in series; then values that ramp, follow a curve, last and are released.
for _, contrast in ipairs{ 3, 1e8 } do
  local model = column{ upper = soil{ permeability = contrast * k }, lower = soil() }
  local share = 1 / (1 + contrast)
  model:record("base", function(s) return at(s, 0) end)
  model:record("joint", function(s) return at(s, H / 2) / share end)
  local function midway(label, stage, want)
    stage.steps = 2
    model[stage.duration and "consolidate" or "static"](model, stage)
    local h = model:solve().history
    near(label .. ": base", h.base[#h.base - 1], want, 1e-3)
    near(label .. ": joint", h.joint[#h.base - 1], want, 1e-2)
  end
  midway("seepage ramps", held{ bc.drained("zmin", 40), bc.drained("zmax") }, 20)
  near("heave", -settled(model:solve()), 40 * (1 + 2 * share) * H / 4 / M, 1e-7)
  midway("from its last value", { bc.drained("zmin", 80) }, 60)
  midway("at once", { bc.drained("zmin", 10, { ramp = false }) }, 10)
  midway("along a curve", { bc.drained("zmin", curve.table{ { 0, 10 }, { 0.5, 70 }, { 1, 0 } }) }, 70)
  midway("consolidate, at once", { duration = long, bc.drained("zmin", 30) }, 30)
  midway("it lasts", { duration = long }, 30)
  midway("consolidate, ramped", { duration = long, ramp = true, bc.drained("zmin", -30) }, 0)
  model:consolidate{ duration = long, steps = 2, bc.release("zmax", "drained") }
  near("a released drain is sealed", at(model:solve(), H), -30, 1e-3)
end

-- A lake rises by 4 on a sealed column. Pore water with storage takes only a part of that, until it drains.
local lake = column({ all = soil{ density = 2, storage = 1 / M } }, "hex20", { gravity = { z = -10 } })
lake:geostatic(held{ K0 = 0.5, water = { level = 12, unit_weight = 10 } })
lake:static{ drained = false, steps = 2, water = { level = 16, unit_weight = 10 } }
near("a lake rises, undrained", at(lake:solve(), 3), 90 + 20, 1e-4)
lake:consolidate{ duration = long, steps = 2, bc.drained("zmax") }
near("and drained", at(lake:solve(), 3), 130, 1e-4)
near("the ground is back where it was", settled(lake:solve()), 0, 1e-8)

-- Digging and filling without drainage change the pore pressure by the weight.
for _, element in ipairs(elements) do
  local model = column({ all = soil{ density = 2 } }, element, { gravity = { z = -10 } })
  model:geostatic(held{ K0 = 0.5 })
  model:static{ drained = false, steps = 2, remove = { "upper" } }
  near(element .. ": suction under a dig", model:solve():mean("pore_pressure", "lower"), -100, 1e-3)
  model:consolidate{ duration = long, steps = 2, bc.drained("middle") }
  near(element .. ": heave", -settled(model:solve(), "middle"), 100 * H / 2 / M, 1e-4)
  model:static{ drained = false, add = { upper = material.elastic{ E = E, nu = nu, density = 1 } } }
  near(element .. ": pressure under fill", model:solve():mean("pore_pressure", "lower"), 50, 1e-3)
  model:static{ steps = 2 }
  near(element .. ": a drained stage dissipates it", -settled(model:solve(), "middle"), 50 * H / 2 / M, 1e-4)
end

-- Unconfined compression. Without dilation or drainage p' stays zero in plane strain, so q = 2 c cos(phi).
local c, phi = 20, math.rad(30)
local sand = material.mohr_coulomb{ E = E, nu = nu, cohesion = c, friction = 30, dilation = 0, permeability = k }
local function sample(element)
  local model = check.cube(sand, { mesh = mesh.box{ size = { 1, 1, 1 }, cells = { 2, 1, 2 }, element = element } })
  model:static{ bc.roller("ymax") }
  return model
end
for _, element in ipairs(elements) do
  local model = sample(element)
  model:collapse{ drained = false, steps = 4, bc.pressure("zmax", 10) }
  near(element .. ": undrained collapse", 10 * model:solve().stages.collapse.load_factor, 2 * c * math.cos(phi), 0.04)
end

-- Safety holds the pore pressure: half the load at first, and none in the end. F solves the reduced yield condition.
local function factor(radius, centre) return math.sqrt((c + centre * math.tan(phi)) ^ 2 / radius ^ 2 - math.tan(phi) ^ 2) end
local model = sample("hex20")
model:static{ drained = false, bc.pressure("zmax", 24) }
model:safety{ name = "early" }
near("safety keeps the pore pressure", model:solve():mean("pore_pressure", "all"), 12, 1e-5)
model:consolidate{ duration = long, steps = 3, bc.drained("xmax") }
model:safety{ name = "late" }
local stages = model:solve().stages
near("safety, undrained", stages.early.safety_factor, factor(12, 0), 0.005)
near("safety, consolidated", stages.late.safety_factor, factor(12, 12), 0.005)

-- Collapse scales no drain.
model = sample("hex8")
model:collapse{ steps = 4, bc.pressure("zmax", 10), bc.drained("xmax", 5) }
near("collapse under a pore pressure", 10 * model:solve().stages.collapse.load_factor, 2 * math.sqrt(3) * c - 2 * 5, 0.06)
model:static{ bc.pressure("zmax", 0) }
near("which lasts as given", model:solve():mean("pore_pressure", "all"), 5, 1e-6)

-- Water rises before an undrained collapse as it does in a stage of its own.
local function flooded(apart)
  local soft = material.mohr_coulomb{ E = E, nu = nu, density = 1, cohesion = c, friction = 30, dilation = 0, permeability = k, storage = 1 / M }
  local block = fem.model{ mesh = mesh.box{ size = { 1, 1, 1 }, cells = { 1, 1, 1 } }, materials = { all = soft }, gravity = { z = -10 }, output = false }
  block:geostatic{ water = { level = 1, unit_weight = 10 }, bc.roller("xmin"), bc.roller("ymin"), bc.roller("ymax"), bc.roller("zmin") }
  local water = { level = 5, unit_weight = 10 }
  if apart then block:static{ drained = false, water = water } end
  block:collapse{ drained = false, steps = 4, water = water, bc.pressure("zmax", 10) }
  return block:solve().stages.collapse.load_factor
end
near("a flood within undrained collapse", flooded(false), flooded(true), 0.01)

-- However long the step, a sealed column keeps its water, and so its pressure.
for _, T in ipairs{ 1e8, 1e13 } do
  model = column({ upper = soil(), lower = soil{ permeability = 1e-4 * k } }, "hex20")
  model:consolidate(held{ duration = T / (k * M), bc.pressure("zmax", load) })
  near("sealed for T = " .. T, at(model:solve(), 1), load, 1e-4)
end

-- The penalty that keeps water at a plastic element's points leaves a uniform answer as it is.
for _, element in ipairs{ "hex20", "tet10" } do
  local strong = material.von_mises{ E = E, nu = nu, yield = 1e6, density = 2, permeability = k, biot = 0.6, storage = 1e-5 }
  model = column({ all = strong }, element, { gravity = { z = -10 } })
  model:geostatic(held{ K0 = 0.5, water = { level = 12, unit_weight = 10 } })
  model:static{ drained = false, steps = 2, water = { level = 16, unit_weight = 10 }, bc.pressure("zmax", load) }
  near(element .. ": plastic, with storage", at(model:solve(), 3), 90 + (40 + load) * 0.6 / (1e-5 * M + 0.36), 1e-3)
end

-- Undrained, frictional ground is a Tresca solid of strength c cos(phi), and a strip footing carries 2 + pi times that.
local strip = mesh.box{ x = { 0, 0.5, 0.8, 0.92, 1, 1.08, 1.25, 1.55, 2, 2.8, 4, 6 }, y = { 0, 1 },
                        z = { -4, -2.3, -1.3, -0.7, -0.35, -0.16, -0.06, 0 }, element = "hex20" }
strip:surface("footing", function(x, _, z) return z > -1e-9 and x < 1 + 1e-9 end)
model = fem.model{ mesh = strip, materials = { all = sand }, output = false }
model:collapse(held{ drained = false, steps = 2, bc.rigid("footing", "z"), bc.force("footing", { z = -c * math.cos(phi) }) })
near("undrained footing, Nc", model:solve().stages.collapse.load_factor, 2 + math.pi, 0.15)
