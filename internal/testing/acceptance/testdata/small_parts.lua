-- A part that carries little must be in equilibrium too, however heavy or stiff the rest of the model is.
local check = require "check"

-- A post on heavy elastic ground. The reference is the same post with no weight in the ground.
local function post(lines, density, tolerance)
  local z = {}
  for i = #lines, 1, -1 do z[#z + 1] = -lines[i] end
  z[#z + 1] = 1
  local m = mesh.box{ x = lines, y = lines, z = z }
  m:region("air", function(x, y, h) return h > 0 and (x > 1 or y > 1) end)
  m:region("post", function(x, y, h) return h > 0 and x < 1 and y < 1 end)
  m:surface("head", function(x, y, h) return h > 0.99 and x < 1.01 and y < 1.01 end)
  local model = fem.model{ mesh = m, gravity = { z = -10 }, solver = { tolerance = tolerance }, output = false, materials = {
    all = material.elastic{ E = 1e6, nu = 0.3, density = density }, post = material.von_mises{ E = 1e4, nu = 0.3, yield = 20 } } }
  model:geostatic{ K0 = 0.5, remove = { "air" },
    bc.fix("zmin"), bc.roller("xmin"), bc.roller("xmax"), bc.roller("ymin"), bc.roller("ymax") }
  return model
end
local function limit(model)
  model:collapse{ bc.pressure("head", 10) }
  return 10 * model:solve().stages.collapse.load_factor
end
local deep, shallow = { 0, 1, 3, 10, 30, 100, 200, 350, 500 }, { 0, 1, 50 }
check.close("on 500 m of ground", limit(post(deep, 2, 1e-8)), limit(post(deep, 1e-9, 1e-8)), 0.005)
check.close("on 50 m, tolerance 1e-5", limit(post(shallow, 2, 1e-5)), limit(post(shallow, 1e-9, 1e-8)), 0.005)
local overloaded = post(shallow, 2, 1e-4)
overloaded:static{ bc.pressure("head", 100) }
check.that("five times the limit is no equilibrium", not overloaded:solve{ on_failure = "return" }.converged)

-- A cap made "rigid" by a huge modulus: the reactions balance, or the stage fails.
for _, E in ipairs{ 2e11, 1e18, 1e20, 1e21 } do
  local m = mesh.box{ size = { 3, 1, 3 }, cells = { 6, 1, 6 } }
  m:region("cap", function(x, y, z) return z > 2.5 end)
  local model = fem.model{ mesh = m, output = false, materials = {
    all = material.von_mises{ E = 1e7, nu = 0.3, yield = 1e4 }, cap = material.elastic{ E = E, nu = 0.3 } } }
  model:static{ bc.fix("zmin"), bc.fix("all", "y"), bc.displacement("zmax", { z = -0.1, x = 0.1 }) }
  local s = model:solve{ on_failure = "return" }
  if s.converged or E < 1e12 then check.close("cap of E = " .. E, -s:reaction("zmax").z, s:reaction("zmin").z, 1e-3) end
end

do -- A part that flows is judged by its own stress, though that is a millionth of the ground's.
  local function factor(density)
    local model = post(shallow, density, 1e-8)
    model:static{ bc.pressure("head", 10) }
    model:safety{}
    return model:solve().stages.safety.safety_factor
  end
  check.close("a factor of safety on very heavy ground", factor(4e4), factor(1e-9), 0.005)
end
