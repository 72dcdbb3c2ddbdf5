-- A quarter of a square footing on non-associated soil: pushed in, loaded to collapse, and then its factor of safety.
local grid = { 0, 0.5, 1, 1.6, 2.5, 4 }
local ground = mesh.box{ x = grid, y = grid, z = { -3, -1.8, -1, -0.4, 0 } }
ground:surface("footing", function(x, y, z) return z > -1e-9 and x < 1.001 and y < 1.001 end)
local function begin(name, dilation)
  local soil = material.mohr_coulomb{ E = 60e3, nu = 0.3, density = 1.8, cohesion = 10, friction = 25, dilation = dilation }
  local model = fem.model{ name = name, mesh = ground, materials = { all = soil }, gravity = { z = -10 }, output = name == "model" and { every = 3 } }
  model:geostatic{ K0 = 0.6, bc.fix("zmin"), bc.roller("xmin"), bc.roller("xmax"), bc.roller("ymin"), bc.roller("ymax") }
  return model
end

local pushed = begin("model", 10)
pushed:record("force", function(s) return s:reaction("footing").z end)
pushed:record("heave", function(s) return s:max("displacement_z", "zmax") end)
pushed:static{ steps = 6, bc.displacement("footing", { z = -0.02 }) }
local s = pushed:solve()
assert(s.stages.static.method == "gmres" and s:max("eqps") > 0.01)
print(s:reaction("footing").z, s:mean("stress", "all").zz, s:at("displacement", { 1.3, 0.2, -0.5 }).x, (s:max("eqps")))

local loaded = begin("loaded", 25)
loaded:static{ bc.rigid("footing", "z"), bc.force("footing", { z = -200 }) }
loaded:safety{}
loaded:collapse{ bc.force("footing", { z = -400 }) }
s = loaded:solve()
-- Each is found by a search, to a part in a hundred or so.
print("about", s.stages.safety.safety_factor, s.stages.collapse.load_factor)
