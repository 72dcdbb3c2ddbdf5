-- Limits of slender bodies, whatever the size of the load that the stage is given.
local check = require "check"
local function steel(m, strain)
  return fem.model{ mesh = m, strain = strain, output = false, materials = { all = material.von_mises{ E = 200e3, nu = 0.3, yield = 250 } } }
end

-- A column with a small side load carries just under Euler's load.
local euler = math.pi ^ 2 * 200e3 * 10 * 5 ^ 3 / 12 / (4 * 400 ^ 2)
for _, times in ipairs{ 3, 1000 } do
  local model = steel(mesh.box{ size = { 400, 10, 5 }, cells = { 16, 1, 2 }, element = "hex20" }, "finite")
  model:collapse{ bc.fix("xmin"), bc.force("xmax", { x = -times * euler, z = 1e-3 * times * euler }) }
  check.close("a column given " .. times .. " times Euler's load", times * model:solve().stages.collapse.load_factor, 1, 0.015)
end

-- A cantilever's hinge carries between 1 and 1.155 times Y b h^2 / 4.
local function cantilever(kind, times)
  local model = steel(mesh.box{ size = { 1000, 10, 10 }, cells = { 30, 1, 2 }, element = "hex20" })
  model[kind](model, { bc.fix("xmin"), bc.force("xmax", { z = times * 250 * 250 / 1000 }) })
  return model:solve().stages[kind]
end
check.within("its factor of safety under half of that", cantilever("safety", 0.5).safety_factor, 2, 2.31)
local overloaded = cantilever("collapse", 1000)
check.within("its collapse under 1,000 times that", 1000 * overloaded.load_factor, 1, 1.155)
check.within("at a movement of", overloaded.movements[#overloaded.movements], 0, 500)
