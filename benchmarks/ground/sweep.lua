-- 200 seeded random walls, footings, slopes and tunnel faces, all on default settings. kN and m.
-- Each has a solution: it prescribes motion, seeks a limit, or has a load well below one.
-- It prints each case's Newton iterations, then their median and the worst, and fails unless all finish.
-- --set cases=tuning, held_out, all, or the number of one. Constants may be tuned on the tuning half alone.
local cases = tostring(param("cases", "all"))
local weight = 18

-- Park and Miller's generator, so that the cases are the same in any Lua. Each case has a stretch of its own.
local seed
local function uniform(low, high)
  seed = seed * 16807 % 2147483647
  return low + (high - low) * seed / 2147483647
end
local function pick(list) return list[math.floor(uniform(1, #list + 1))] end
local function start(number)
  seed = 20011
  for _ = 1, 40 * number do uniform(0, 1) end
end

local function drawSoil()
  local soil = { law = pick{ "mohr_coulomb", "mohr_coulomb", "mohr_coulomb", "drucker_prager" } }
  soil.friction = math.min(math.floor(uniform(20, 49)), 45)
  soil.dilation = pick{ 0, 0, math.max(soil.friction - 30, 0), math.floor(uniform(0, soil.friction + 1)) }
  soil.cohesion = pick{ 0, 0, 1, 5, math.floor(uniform(2, 30)) }
  soil.E, soil.nu = 1e4 * 10 ^ uniform(0, 1), uniform(0.2, 0.4)
  soil.sin = math.sin(math.rad(soil.friction))
  return soil
end

local function ground(m, soil)
  local keys = { E = soil.E, nu = soil.nu, density = weight / 10, cohesion = soil.cohesion, friction = soil.friction, dilation = soil.dilation }
  if soil.law == "drucker_prager" then keys.match = "plane_strain" end
  return fem.model{ mesh = m, materials = { all = material[soil.law](keys) }, gravity = { 0, 0, -10 }, output = false }
end

-- The stage at rest, on rollers at these sides. Drucker and Prager's cone needs a K0 above Jaky's.
local function atRest(soil, sides, stage)
  stage.K0 = soil.law == "drucker_prager" and 1 - soil.sin / 2 or 1 - soil.sin
  for _, side in ipairs(sides) do stage[#stage + 1] = bc.roller(side) end
  return stage
end

-- Appends grid lines from the last one to `to`. The last cell is about `grading` times the first.
local function extend(lines, to, cells, grading)
  local from, n = lines[#lines], math.max(math.floor(cells + 0.5), 1)
  for i = 1, n do lines[#lines + 1] = from + (to - from) * (grading == 1 and i / n or (grading ^ (i / n) - 1) / (grading - 1)) end
  return lines
end

-- Cells along a side, over those of hex20, for about as many unknowns.
local fineness = { hex20 = 1, hex8 = 1.8, tet10 = 0.75 }

-- Each problem returns its model and a few words on it.
local function wall(soil, element, steps)
  local passive, rough, tilts = pick{ true, true, false }, pick{ true, false }, pick{ true, false, false }
  local height, n = uniform(3, 8), pick{ 4, 5, 6 } * fineness[element]
  local x = extend({ 0 }, (passive and 4 or 2) * height, 2 * n, uniform(2, 8))
  local model = ground(mesh.box{ x = x, y = { 0, 1 }, z = extend({ -height }, 0, n, 1), element = element }, soil)
  model:geostatic(atRest(soil, { "xmax", "ymin", "ymax" }, { bc.fix("zmin", "z"), bc.fix("xmin", rough and "xz" or "x") }))
  local push = height * (passive and uniform(0.03, 0.1) or -uniform(0.003, 0.02)) * 3e4 / soil.E
  local function motion(_, _, z, t) return push * t * (tilts and 1 + z / height or 1) end
  model:static{ steps = steps, bc.displacement("xmin", { x = motion }) }
  return model, (passive and "passive" or "active") .. (rough and " rough" or " smooth") .. (tilts and " tilting" or "")
end

local function footing(soil, element, steps)
  local square, rough, loaded = pick{ true, false, false }, pick{ true, false }, pick{ true, false, false, false }
  local n = square and 1.6 * fineness[element] ^ 0.8 or pick{ 2.5, 3, 3.5 } * fineness[element]
  local x = extend(extend({ 0 }, 1, n, 0.4), square and 6 or 10, 2 * n, uniform(8, 20))
  local m = mesh.box{ x = x, y = square and x or { 0, 0.5 }, z = extend({ -5 }, 0, 2 * n, 1 / uniform(6, 15)), element = element }
  m:surface("footing", function(px, py, pz) return pz > -1e-9 and px < 1 + 1e-9 and py < 1 + 1e-9 end)
  local model = ground(m, soil)
  model:geostatic(atRest(soil, { "xmin", "xmax", "ymin", "ymax" }, { bc.fix("zmin") }))
  local shape, settlement = square and "square" or "strip", uniform(0.05, 0.2) * 3e4 / soil.E
  if loaded and soil.cohesion > 0 then -- a bare surface carries no pressure without cohesion
    model:collapse{ steps = steps, bc.pressure("footing", 20 * soil.cohesion) }
    return model, shape .. " collapse"
  end
  model:static{ steps = steps, bc.displacement("footing", rough and { x = 0, y = 0, z = -settlement } or { z = -settlement }) }
  return model, shape .. (rough and " rough" or " smooth")
end

-- An endless slope of sand without dilation stands up to a gradient of sin(friction).
local function slope(soil, element, steps)
  local height, n = uniform(5, 15), math.floor(pick{ 4, 5, 6 } * fineness[element] + 0.5)
  local gradient = uniform(0.5, 0.85) * soil.sin + 2 * soil.cohesion / (weight * height)
  local m = mesh.box{ size = { 1, 1, height }, cells = { 2 * n, 1, n }, element = element }
  m:map(function(x, y, z) return x * (1.2 * height + (height - z) / gradient), y, z end)
  local model, davis = ground(m, soil), pick{ true, false, false, false }
  model:geostatic{ steps = math.min(steps, 5), bc.fix("zmin"), bc.roller("xmin"), bc.roller("ymin"), bc.roller("ymax") }
  model:safety{ davis = davis }
  return model, string.format("1 in %.1f%s", 1 / gradient, davis and " Davis" or "")
end

-- Half of a square heading with a rigid lining, which runs along y up to its face at y = 0.
-- The face is moved, or its support falls part of the way from the pressure at rest to Rankine's active one.
local function face(soil, element, steps)
  local size, n = uniform(4, 8), 2 * fineness[element] ^ 0.8
  local crown, kind = -size * uniform(0.5, 2), pick{ "drawn", "drawn", "pushed", "relieved" }
  local x, y = extend(extend({ 0 }, size / 2, n, 1), 2 * size, n, 3), extend({ -size / 2, 0 }, 2 * size, 2 * n, 5)
  local m = mesh.box{ x = x, y = y, z = extend(extend({ crown - size }, crown, 1.5 * n, 1), 0, n, 2), element = element }
  local function inside(px, py, pz) return px < size / 2 + 1e-9 and py < 1e-9 and pz < crown + 1e-9 end
  m:region("heading", inside)
  m:nodes("face", function(px, py, pz) return inside(px, py, pz) and py > -1e-9 end)
  m:nodes("side", function(px, py, pz) return inside(px, py, pz) and px > size / 2 - 1e-9 end)
  m:nodes("roof", function(px, py, pz) return inside(px, py, pz) and pz > crown - 1e-9 end)
  local model = ground(m, soil)
  local rest = atRest(soil, { "xmin", "xmax", "ymin", "ymax", "zmin" },
    { remove = { "heading" }, bc.fix("face", "y"), bc.fix("side", "x"), bc.fix("roof", "z") })
  model:geostatic(rest)
  if kind == "relieved" then
    local K = rest.K0 - uniform(0.5, 1) * (rest.K0 - (1 - soil.sin) / (1 + soil.sin))
    model:static{ steps = steps, bc.release("face"), bc.pressure("face", function(_, _, z, t) return -K * weight * z * t end) }
  else
    local motion = size * (kind == "pushed" and uniform(0.02, 0.06) or -uniform(0.005, 0.03)) * 3e4 / soil.E
    model:static{ steps = steps, bc.displacement("face", { y = motion }) }
  end
  return model, kind
end

local problems = { { "wall", wall }, { "footing", footing }, { "slope", slope }, { "face", face }, { "wall", wall } }

local function run(number)
  start(number)
  local name, build = unpack(problems[number % #problems + 1])
  local soil, element, steps = drawSoil(), pick{ "hex20", "hex20", "tet10", "hex8" }, pick{ 1, 2, 5, 10, 20 }
  local model, words = build(soil, element, steps)
  local s, iterations, cutbacks = model:solve{ on_failure = "return" }, 0, 0
  for _, stage in pairs(s.stages) do iterations, cutbacks = iterations + stage.iterations, cutbacks + stage.cutbacks end
  print(string.format("%3d %-28s %-14s c=%-2d phi=%d psi=%-2d %-5s %2d steps  %-8s %5d iterations %3d cutbacks", number, name .. " " .. words,
    soil.law, soil.cohesion, soil.friction, soil.dilation, element, steps, s.converged and "finished" or "FAILED", iterations, cutbacks))
  return iterations, s.converged
end

local one = tonumber(cases)
local range = ({ tuning = { 1, 100 }, held_out = { 101, 200 }, all = { 1, 200 } })[cases] or one and one % 1 == 0 and one >= 1 and one <= 200 and { one, one }
assert(range, "cases must be tuning, held_out, all, or a whole number from 1 to 200")

local counts, finished, total = {}, 0, 0
for number = range[1], range[2] do
  local iterations, converged = run(number)
  counts[#counts + 1], finished, total = iterations, finished + (converged and 1 or 0), total + iterations
end
table.sort(counts)
local median = (counts[math.floor((#counts + 1) / 2)] + counts[math.floor(#counts / 2) + 1]) / 2
print(string.format("%d of %d cases finish, in %d iterations: median %g, worst %d", finished, #counts, total, median, counts[#counts]))
assert(finished == #counts, "every case must finish")
