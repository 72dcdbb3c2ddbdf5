-- Collapse loads and factors of safety of parts, footings and slopes, on default settings and on meshes such as a user first makes.
-- Each factor is divided by a closed form. A case fails unless it finds a limit, at a movement of under half the body's length, that is
-- in its range or, above that, says `creeps`. --set only=slope picks cases by a part of their name; `mesh` is the folder of the meshes of shapes.geo.
local only, folder = param("only", ""), param("mesh", ".")
local sqrt, pi, rad, tan = math.sqrt, math.pi, math.rad, math.tan
local cases = {}
-- build returns a model and its last stage, whose factor is 1 by the closed form.
local function case(name, kind, low, high, size, build) cases[#cases + 1] = { name, kind, low, high, size, build } end

local function near(a, b) return math.abs(a - b) < 1e-6 end
local function shape(name, surfaces)
  local m = mesh.read(folder .. "/" .. name .. ".msh")
  for label, test in pairs(surfaces) do m:surface(label, test) end
  return m
end
local function at(axis, value) return function(...) return near(select(axis, ...), value) end end

-- Parts, in N and mm.
local Y = 250
local k = Y / sqrt(3)
local function steel(m, yield, strain, formulation)
  return fem.model{ mesh = m, strain = strain, formulation = formulation, output = false,
    materials = { all = material.von_mises{ E = 200e3, nu = 0.3, yield = yield or Y } } }
end
local function cantilever(name, length, modulus, high, yield, strain)
  local label = name .. " in bending, gmsh tet10" .. (yield and ", hardening" or "") .. (strain and ", finite" or "")
  case(label, "collapse", 1, high, length, function()
    local m = shape(name, { root = at(1, 0), tip = at(1, length) })
    return steel(m, yield, strain), { bc.fix("root"), bc.force("tip", { z = Y * modulus / length }) }
  end)
end
cantilever("beam", 100, 10 * 10 ^ 2 / 4, 1.2)
cantilever("beam", 100, 10 * 10 ^ 2 / 4, 1.2, nil, "finite")
cantilever("beam", 100, 10 * 10 ^ 2 / 4, 1.2 * 1.6, curve.table{ { 0, Y }, { 0.015, Y }, { 0.05, 1.4 * Y }, { 0.15, 1.6 * Y } })
cantilever("rod", 80, 10 ^ 3 / 6, 1.2)
cantilever("pipe", 120, (20 ^ 3 - 14 ^ 3) / 6, 1.25)
cantilever("ibeam", 200, 20 * 3 * 17 + 4 * 14 ^ 2 / 4, 1.25)
for _, element in ipairs{ "hex8", "hex20", "tet10" } do
  case("strip in bending, " .. element, "collapse", 0.99, 1.35, 100, function()
    local m = mesh.box{ size = { 100, 10, 2 }, cells = { element == "hex8" and 50 or 20, 2, 4 }, element = element }
    return steel(m, Y, "small", element == "hex8" and { all = "incompatible" } or nil), { bc.fix("xmin"), bc.force("xmax", { z = Y * 10 * 2 ^ 2 / 4 / 100 }) }
  end)
end
case("clamped beam under pressure, gmsh tet10", "collapse", 1, 1.2, 100, function()
  local m = shape("beam", { root = at(1, 0), middle = at(1, 100), top = at(3, 5) })
  return steel(m), { bc.fix("root"), bc.fix("middle", "x"), bc.pressure("top", 16 * Y * 10 ^ 2 / 4 / 200 ^ 2) }
end)
case("bracket, gmsh tet10", "collapse", 0.98, 1.2, 66, function()
  local m = shape("bracket", { root = at(3, 0), tip = at(1, 66) })
  return steel(m), { bc.fix("root"), bc.force("tip", { z = -Y * 10 * 6 ^ 2 / 4 / 63 }) }
end)
local function twist(name, length, torque, polar, high)
  case(name .. " in torsion, gmsh tet10", "collapse", 0.98, high, length, function()
    local m = shape(name, { root = at(1, 0), tip = at(1, length) })
    m:region("grip", function(x) return x > 0.85 * length end)
    local model = fem.model{ mesh = m, output = false,
      materials = { all = material.von_mises{ E = 200e3, nu = 0.3, yield = Y }, grip = material.elastic{ E = 200e3, nu = 0.3 } } }
    return model, { bc.fix("root"),
      bc.traction("tip", { y = function(_, _, z) return -torque / polar * z end, z = function(_, y) return torque / polar * y end }) }
  end)
end
twist("rod", 80, 2 * pi * k * 5 ^ 3 / 3, pi * 5 ^ 4 / 2, 1.02)
twist("beam", 100, k * 10 ^ 3 / 3, 10 ^ 4 / 6, 1.05)
-- Hopkins and Wang's circular plates.
for name, edge in pairs{ supported = { "z", 6.52, 1.08 }, clamped = { "xyz", 12.55, 1.3 } } do
  case(name .. " disc, gmsh tet10", "collapse", 0.97, edge[3], 50, function()
    local m = shape("disc", { x0 = at(1, 0), y0 = at(2, 0), top = at(3, 2), rim = function(x, y) return x * x + y * y > 49.9 ^ 2 end })
    return steel(m), { bc.fix("x0", "x"), bc.fix("y0", "y"), bc.fix("rim", edge[1]), bc.pressure("top", edge[2] * Y / 50 ^ 2) }
  end)
end
case("square plate, tet10", "collapse", 0.95, 1.08, 50, function()
  return steel(mesh.box{ size = { 50, 50, 2 }, cells = { 8, 8, 2 }, element = "tet10" }),
    { bc.fix("xmin", "x"), bc.fix("ymin", "y"), bc.fix("xmax", "z"), bc.fix("ymax", "z"), bc.pressure("zmax", 25.02 * Y / 100 ^ 2) }
end)
-- The net section is a lower bound, and 1.155 times that an upper one.
for _, kind in ipairs{ "collapse", "safety" } do
  case("plate with a hole, gmsh tet10, " .. kind, kind, 1, 1.155, 50, function()
    local m = shape("holed", { x0 = at(1, 0), y0 = at(2, 0), z0 = at(3, 0), pull = at(2, 50) })
    return steel(m), { bc.fix("x0", "x"), bc.fix("y0", "y"), bc.fix("z0", "z"), bc.traction("pull", { y = Y / 2 }) }
  end)
end
case("thick cylinder, gmsh tet10", "collapse", 0.995, 1.005, 20, function()
  local m = shape("ring", { x0 = at(1, 0), y0 = at(2, 0), bore = function(x, y) return x * x + y * y < 10.01 ^ 2 end })
  return steel(m), { bc.fix("x0", "x"), bc.fix("y0", "y"), bc.fix("all", "z"), bc.pressure("bore", 2 * k * math.log(2)) }
end)
case("thick sphere, gmsh tet10", "collapse", 0.995, 1.01, 20, function()
  local m = shape("sphere", { x0 = at(1, 0), y0 = at(2, 0), z0 = at(3, 0), bore = function(x, y, z) return x * x + y * y + z * z < 10.01 ^ 2 end })
  return steel(m), { bc.fix("x0", "x"), bc.fix("y0", "y"), bc.fix("z0", "z"), bc.pressure("bore", 2 * Y * math.log(2)) }
end)

-- Ground, in kN and m.
local function soil(c, phi, psi, weight, E)
  return material.mohr_coulomb{ E = E or 5e4, nu = 0.3, cohesion = c, friction = phi, dilation = psi, density = (weight or 0) / 10 }
end
local function ground(m, materials, heavy)
  return fem.model{ mesh = m, materials = materials, gravity = heavy and { z = -10 } or nil, output = false }
end
local function under(x, _, z) return z > -1e-9 and x < 1 + 1e-9 end
local function graded(n)
  local x, z = {}, {}
  for i = n, 0, -1 do x[#x + 1] = 1 - (i / n) ^ 1.7 end
  for i = 1, 2 * n do x[#x + 1] = 1 + 9 * (i / (2 * n)) ^ 2.2 end
  for i = 2 * n, 0, -1 do z[#z + 1] = -5 * (i / (2 * n)) ^ 2.2 end
  return x, z
end
local function stripMesh(element)
  if element == "gmsh tet10" then return shape("strip", { zmin = at(3, -5), xmin = at(1, 0), xmax = at(1, 10), foot = under }) end
  local x, z = graded(element == "hex8" and 8 or 4)
  local m = mesh.box{ x = x, y = { 0, 0.2 }, z = z, element = element }
  m:surface("foot", under)
  return m
end
local function strip(label, element, law, heavy, rough, pressure, low, high)
  case(("strip footing on %s, %s"):format(label, element), "collapse", low, high, 10, function()
    local model = ground(stripMesh(element), { all = law }, heavy)
    model:geostatic{ K0 = heavy and 0.5 or nil, bc.fix("zmin"), bc.roller("xmin"), bc.roller("xmax"), bc.fix("all", "y") }
    return model, { bc.rigid("foot"), bc.force("foot", { z = -0.2 * pressure }), rough and bc.fix("foot", "x") or nil }
  end)
end
for _, element in ipairs{ "hex8", "hex20", "tet10", "gmsh tet10" } do strip("clay", element, soil(30, 0, 0), false, false, 30 * (2 + pi), 0.99, 1.08) end
for _, element in ipairs{ "hex20", "gmsh tet10" } do
  strip("friction 20", element, soil(10, 20, 20), false, false, 148.35, 0.99, 1.1)
  strip("friction 30", element, soil(10, 30, 30), false, false, 301.4, 0.99, 1.15)
  strip("sand", element, soil(0, 30, 30, 20), true, true, 20 * 14.754, 1, 1.35)
end
strip("smooth sand", "hex20", soil(0, 30, 30, 20), true, false, 20 * 7.653, 1, 1.35)
strip("friction 30 and dilation 10", "hex20", soil(10, 30, 10), false, false, 301.4, 0.8, 1.1)
strip("soft clay", "hex20", soil(30, 0, 0, 0, 2e3), false, false, 30 * (2 + pi), 0.99, 1.08)
for name, footing in pairs{ clay = { soil(30, 0, 0), 30 * 5.69 }, ["Cox's soil"] = { soil(1.6, 30, 30, 16), 225.6, true } } do
  case("circular footing on " .. name .. ", hex20", "collapse", 0.99, 1.15, 10, function()
    local x, z = graded(4)
    x[1] = 1e-3
    local m = mesh.box{ x = x, y = { 0, 0.1 }, z = z, element = "hex20" }
    m:surface("foot", under)
    m:map(function(r, a, h) return r * math.cos(a), r * math.sin(a), h end)
    local model = ground(m, { all = footing[1] }, footing[3])
    model:geostatic{ K0 = footing[3] and 0.5, bc.fix("zmin"), bc.roller("xmin"), bc.roller("xmax"), bc.roller("ymin"), bc.roller("ymax") }
    return model, { bc.rigid("foot"), bc.force("foot", { z = -0.05 * footing[2] }) }
  end)
end

local function weakened(c, phi, psi, F, E)
  local function angle(a) return math.deg(math.atan(tan(rad(a)) / F)) end
  return soil(c / F, angle(phi), angle(psi), 20, E)
end
local function slope(label, low, high, build)
  case(label, "safety", low, high, 20, function()
    local m, materials, held = build()
    return ground(m, materials, true), { bc.fix("zmin"), bc.roller("xmin"), bc.fix("all", "y"), held and bc.roller(held) }
  end)
end
local function embankment(element, n, run)
  local m = mesh.box{ size = { 1, 1, 10 }, cells = { 2 * n, 1, n }, element = element }
  m:map(function(x, y, z) return x * (12 + run - run / 10 * z), y, z end)
  return m
end
-- Log spirals give 1.368 at 2 to 1, and 1.000 at 45 degrees. Each soil is divided by its factor.
for _, grid in ipairs{ { "hex20", 3 }, { "hex20", 8 }, { "tet10", 4 }, { "hex8", 12 } } do
  local element, n = unpack(grid)
  slope(("slope of 2 to 1, %s n=%d"):format(element, n), 0.99, 1.15, function() return embankment(element, n, 20), { all = weakened(10, 20, 20, 1.368) } end)
  slope(("slope of 45 degrees, %s n=%d"):format(element, n), 0.99, 1.2, function() return embankment(element, n, 10), { all = weakened(12.38, 20, 20, 1) } end)
end
local function gmshSlope() return shape("slope", { zmin = at(3, -4), xmin = at(1, 0), xmax = at(1, 45) }) end
slope("slope of 2 to 1, gmsh tet10", 0.99, 1.06, function() return gmshSlope(), { all = weakened(10, 20, 20, 1.368) }, "xmax" end)
slope("slope of 2 to 1 without dilation, gmsh tet10", 0.95, 1.06, function() return gmshSlope(), { all = weakened(10, 20, 0, 1.368) }, "xmax" end)
slope("slope of soft soil, gmsh tet10", 0.99, 1.06, function() return gmshSlope(), { all = weakened(10, 20, 20, 1.368, 3e3) }, "xmax" end)
slope("slope of sand, gmsh tet10", 0.99, 1.15, function() return gmshSlope(), { all = weakened(0, 35, 35, 2 * tan(rad(35))) }, "xmax" end)
slope("steep slope of sand, hex20", 0.99, 1.2, function() return embankment("hex20", 6, 10), { all = weakened(6, 45, 45, 1.529) } end)
slope("vertical cut, gmsh tet10", 0.99, 1.06, function()
  return shape("cut", { zmin = at(3, 0), xmin = at(1, 0) }), { all = soil(200 / 3.7765, 0, 0, 20) }
end)

-- A block that slides on a seam gives an upper bound, which the seam's strength is set to make 1.
local dip = math.atan(0.6)
local weight, length = 20 * 14.75 * 8.85 / 2, 8.85 / math.sin(dip)
local function seam(m, phi, psi)
  m:region("seam", function(x, _, z) return math.abs(z - 1.15 - 0.6 * (20 - x)) < 0.15 end)
  local c = weight * (math.sin(dip) - math.cos(dip) * tan(rad(phi))) / length
  return m, { all = soil(300, 40, 40, 20, 1e6), seam = soil(c, phi, psi, 20, 2e4) }
end
for _, angles in ipairs{ { 0, 0 }, { 20, 20 }, { 20, 0 } } do
  slope(("seam of friction %d and dilation %d, gmsh tet10"):format(unpack(angles)), 0.9, 1.05, function()
    return seam(shape("seam", { zmin = at(3, 0), xmin = at(1, 0) }), unpack(angles))
  end)
end
-- The same seam as a staircase of elements, picked by their centres, which resist sliding.
for _, element in ipairs{ "hex8", "hex20", "tet10" } do
  slope("stepped seam, " .. element, 0.9, 1.05, function()
    local m, materials = seam(mesh.box{ size = { 20, 1, 10 }, cells = { 20, 1, 12 }, element = element }, 20, 20)
    m:region("seam", function(x, _, z) return math.abs(z - 1.15 - 0.6 * (20 - x)) < 0.7 end)
    return m, materials
  end)
end

local tried, held, total = 0, 0, 0
for _, c in ipairs(cases) do
  local name, kind, low, high, size, build = unpack(c)
  if name:find(only, 1, true) then
    local model, stage = build()
    model[kind](model, stage)
    local s = model:solve{ on_failure = "return" }
    local r, said = s.stages[kind], {}
    local factor, moved = s.converged and r[kind == "safety" and "safety_factor" or "load_factor"] or 0, r.movements[#r.movements] / size
    local bracket = s.converged and r.bracket or { 0, 0 }
    for _, caveat in ipairs{ "creeps", "hardens", "path_dependent" } do
      if s.converged and r.caveats[caveat] then said[#said + 1] = caveat end
    end
    local ok = factor >= low and (factor <= high or r.caveats.creeps) and moved < 0.5
    print(string.format("%-4s %-52s %6.3f (%.3f to %.3f) moved %5.3f, %4d iterations %s",
      ok and "ok" or "FAIL", name, factor, bracket[1], bracket[2], moved, r.iterations, table.concat(said, " ")))
    tried, held, total = tried + 1, held + (ok and 1 or 0), total + r.iterations
  end
end
print(string.format("%d of %d cases hold, in %d iterations", held, tried, total))
assert(tried > 0 and held == tried, "every case must hold")
