-- Ground at rest, water and pc by depth. Columns are confined, so their answers are exact.
local check = require "check"
local near = check.near
local g, w, E, nu = 10, 10, 1e4, 0.25
local M = E * (1 - nu) / ((1 + nu) * (1 - 2 * nu))
local function soil(biot) return material.elastic{ E = E, nu = nu, density = 2, biot = biot } end
local function walls() return bc.fix("zmin"), bc.roller("xmin"), bc.roller("xmax"), bc.roller("ymin"), bc.roller("ymax") end
local function table_at(level, dry) return { level = level, unit_weight = w, dry = dry } end
local function column(solid, element)
  local m = mesh.box{ size = { 1, 1, 10 }, cells = { 1, 1, 5 }, element = element or "hex20" }
  m:region("top", function(_, _, z) return z > 8 end)
  local model = fem.model{ mesh = m, materials = { all = solid }, gravity = { z = -g }, output = false }
  model:record("u", function(s) return s:at("pore_pressure", { 0, 0, 0 }) end)
  model:record("z", function(s) return s:at("displacement_z", { 0, 0, 8 }) end)
  return model
end
local function stress(s, z) return s:at("stress", { 0.3, 0.4, z }) end

for _, up in ipairs{ { 1, 0, 0 }, { 0, -1, 0 }, { 0, 0, -1 }, { 0.6, 0, 0.8 }, { 2 / 7, 3 / 7, 6 / 7 } } do
  local size = math.sqrt(up[1] ^ 2 + up[2] ^ 2)
  local a = size > 0 and { -up[2] / size, up[1] / size, 0 } or { 1, 0, 0 }
  local b = { up[2] * a[3] - up[3] * a[2], up[3] * a[1] - up[1] * a[3], up[1] * a[2] - up[2] * a[1] }
  local m = mesh.box{ size = { 2, 2, 10 }, cells = { 2, 2, 2 }, element = "tet10" }
  m:map(function(x, y, z)
    local function along(i) return x * a[i] + y * b[i] + z * up[i] end
    return along(1), along(2), along(3)
  end)
  local model = fem.model{ mesh = m, materials = { all = soil() }, gravity = { -g * up[1], -g * up[2], -g * up[3] }, output = false }
  model:geostatic{ K0 = 0.6, water = table_at(13), walls() }
  local s = model:solve()
  near("under the sea, gravity along any line: p", s:mean("p"), 50 * 2.2 / 3, 1e-7)
  near("q", s:mean("q"), 50 * 0.4, 1e-7)
  near("pore pressure", s:mean("pore_pressure"), 80, 1e-9)
end

local model = column(soil(), "hex8")
model:geostatic{ K0 = 0.6, water = table_at(30), bc.fix("all") }
near("the sea weighs on a bed that is held", model:solve():mean("stress").zz, -50, 1e-9)

for _, biot in ipairs{ 0, 0.5, 1 } do
  model = column(soil(biot))
  model:geostatic{ K0 = 0.6, water = table_at(12), walls() }
  local s = model:solve()
  near("K0 of the effective stress, biot " .. biot, stress(s, 3).xx, -0.6 * (160 - biot * 90), 1e-7)
  near("the base carries soil and sea", s:reaction("zmin").z, 220, 1e-7)
  model:static{ water = table_at(20) }
  near("a deeper sea", model:solve():at("displacement_z", { 0, 0, 10 }), -(1 - biot) * 80 * 10 / M, 1e-10)

  model = column(soil(biot))
  model:geostatic{ steps = 2, water = table_at(12), walls() }
  s = model:solve()
  near("gravity loading", stress(s, 3).xx, -nu / (1 - nu) * (160 - biot * 90), 1e-6)
  near("leaves no displacement", s:min("displacement_z"), 0, 0)
end

local function heave(level) return w * level ^ 2 / 2 / M end
model = column(soil())
model:geostatic{ K0 = 0.5, walls() }
model:static{ steps = 2, water = table_at(4) }
model:static{ steps = 2, water = table_at(8) }
model:static{}
model:static{ steps = 2, ramp = false, water = table_at(2) }
local history = model:solve().history
for row, want in ipairs{ { 0, 0 }, { 0, 0 }, { 20, heave(4) / 2 }, { 40, heave(4) }, { 60, heave(6) }, { 80, heave(8) }, { 80, heave(8) },
                         { 20, heave(2) }, { 20, heave(2) } } do
  near("a table that comes, rises, lasts and drops", history.u[row], want[1], 1e-9)
  near("and the heave", history.z[row], want[2], 1e-10)
end

model = column(soil())
model:geostatic{ K0 = 0.5, water = table_at(10), walls() }
model:static{ remove = { "top" } }
near("a flooded pit loses the buoyant weight", stress(model:solve(), 3).zz, -50, 1e-6)
model:static{ steps = 2, water = table_at(10, { "top" }) }
model:static{}
local s = model:solve()
near("pumped dry, it loses the water too", stress(s, 3).zz, -30, 1e-6)
near("over the stage", s.history.z[4], 30 * 8 / M, 1e-10)
model:static{ water = table_at(10) }
near("and floods again", stress(model:solve(), 3).zz, -50, 1e-6)
model:static{ add = { top = soil() } }
near("fill placed under water", stress(model:solve(), 9).zz, -10, 1e-6)

model = column(soil())
model:geostatic{ K0 = 0.5, remove = { "top" }, water = table_at(10), walls() }
near("absent from the start", stress(model:solve(), 3).xx, -25, 1e-7)

-- Cam Clay's surface passes through a stress when pc = p + q^2 / (M^2 p).
local function clay(pc, ocr)
  return material.cam_clay{ M = 1.2, lambda = 0.2, kappa = 0.04, e0 = 1, nu = 0.3, density = 2, pc = pc, ocr = ocr }
end
local function through(vertical, K0)
  local p, q = vertical * (1 + 2 * K0) / 3, vertical * (1 - K0)
  return p + q ^ 2 / (1.44 * p)
end
local function cap(pc, ocr)
  return material.cap{ E = E, nu = nu, density = 2, cohesion = 5, friction = 30, R = 0.5, lambda = 0.1, kappa = 0.02, pc = pc, ocr = ocr }
end
local function at_rest(solid, K0)
  model = column(solid)
  model:geostatic{ K0 = K0, walls() }
  return model:solve()
end
near("ocr in Cam Clay", at_rest(clay(nil, 2), 0.6):at("pc", { 0, 0, 3 }), 2 * through(140, 0.6), 1e-7)
near("ocr on a cap, which ends at (1 + R) pc", at_rest(cap(nil, 2), 1):at("pc", { 0, 0, 3 }), 2 * 140 / 1.5, 1e-6)
near("a least pc beside ocr", at_rest(clay(100, 2), 0.6):min("pc"), 100, 1e-9)
for _, law in ipairs{ clay, cap } do
  near("pc by depth", at_rest(law(function(_, _, z) return 400 - 30 * z end), 0.6):at("pc", { 0, 0, 3 }), 310, 1e-7)
  near("normally consolidated ground is at rest", at_rest(law(nil, 1), 0.6):max("eqps"), 0, 1e-12)
  model:static{ bc.pressure("zmax", 5) }
  check.that("and yields under any load", model:solve():max("plastic_strain_zz") < 0)
end
near("ocr in a triaxial test", lab.triaxial{ material = clay(nil, 3), confining = 50, axial_strain = -0.01, steps = 2 }[1].pc, 150, 1e-9)
near("ocr in an oedometer", lab.oedometer{ material = clay(nil, 3), stress = { xx = -60, yy = -60, zz = -100 },
                                           axial_strain = -0.01, steps = 2 }[1].pc, 3 * through(100, 0.6), 1e-9)
near("pc by position is read at the origin", lab.triaxial{ material = cap(function(_, _, z) return 80 - z end), confining = 50,
                                                            axial_strain = -0.01, steps = 2 }[1].pc, 80, 1e-9)

-- Archimedes: a bank under water is a dry one of the buoyant weight.
local function bank(density, water)
  local m = mesh.box{ size = { 8, 1, 4 }, cells = { 4, 1, 2 }, element = "tet10" }
  m:map(function(x, y, z) return x, y, z * (1 + x / 4) end)
  model = fem.model{ mesh = m, gravity = { z = -g }, output = false,
                     materials = { all = material.elastic{ E = E, nu = nu, density = density } } }
  model:static{ water = water, solver = { tolerance = 1e-12 }, walls() }
  return model:solve():at("displacement_x", { 4, 0, 8 })
end
near("a submerged bank", bank(2, table_at(15)), bank(1), 1e-10)
near("however deep", bank(2, table_at(1000)), bank(1), 1e-10)

local m = mesh.box{ size = { 1, 1, 10 }, cells = { 1, 1, 5 }, element = "hex20" }
m:region("slab", function(_, _, z) return z > 4 and z < 6 end)
model = fem.model{ mesh = m, materials = { all = soil(), slab = soil(0) }, gravity = { z = -g }, output = false }
model:static{ water = table_at(8), walls() }
s = model:solve()
near("a slab that is not porous carries total stress", stress(s, 5).zz, -100, 1e-6)
near("and the soil under it effective stress", stress(s, 3).zz, -90, 1e-6)
