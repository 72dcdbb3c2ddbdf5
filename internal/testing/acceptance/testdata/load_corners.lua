-- A load history is followed through its corners, wherever the recorded steps fall.
local check = require "check"
local function set(law, steps, duration, points)
  local model = fem.model{ mesh = mesh.box{ size = { 1, 1, 1 }, cells = { 1, 1, 1 } }, materials = { all = law }, output = false }
  model:static{ steps = steps, duration = duration,
    bc.roller("xmin"), bc.roller("ymin"), bc.roller("zmin"), bc.pressure("zmax", curve.table(points)) }
  return model:solve():mean("plastic_strain_zz")
end

local linear = material.von_mises{ E = 200e3, nu = 0.3, yield = curve.linear{ from = 250, slope = 1000 } }
for _, steps in ipairs{ 1, 5, 15 } do
  check.near("to 300 and back, steps = " .. steps, set(linear, steps, 2, { { 0, 0 }, { 1, -300 }, { 2, 0 } }), 0.05, 1e-4)
end

-- Ten cycles of Armstrong-Frederick ratcheting between 350 and -250.
local k, C, gamma, high, low = 200, 60e3, 300, 350, -250
local Q, points = C / gamma, { { 0, 0 }, { 1, -high } }
for i = 1, 10 do points[2 * i + 1], points[2 * i + 2] = { 2 * i, -low }, { 2 * i + 1, -high } end
local exact = (-math.log(1 - (high - k) / Q) + 10 * math.log((Q ^ 2 - (low + k) ^ 2) / (Q ^ 2 - (high - k) ^ 2))) / gamma
local ratchets = material.von_mises{ E = 200e3, nu = 0.3, yield = k, kinematic = { { C = C, gamma = gamma } } }
for _, steps in ipairs{ 21, 50, 200 } do check.close("ratchet, steps = " .. steps, set(ratchets, steps, 21, points), exact, 0.01) end
