-- Clay beside dry rock, through every kind of stage that knows of pore water. The clay spans two ranks of
-- three, the third holds none of it, and only the first holds the drain. With two ranks, both hold some.
local ground = mesh.box{ size = { 12, 1, 2 }, cells = { 12, 1, 2 }, element = "hex20" }
ground:region("rock", function(x) return x > 7 end)
ground:region("pit", function(x, _, z) return x > 5 and x < 7 and z > 1 end)
ground:surface("footing", function(x, _, z) return z > 2 - 1e-9 and x > 2.99 and x < 5.01 end)
ground:surface("well", function(x, _, z) return z < 1e-9 and x > 0.99 and x < 2.01 end)
local clay = material.mohr_coulomb{ E = 5e3, nu = 0.3, density = 2, cohesion = 20, friction = 20, dilation = 0, permeability = 1e-4, storage = 1e-6 }
local rock = material.elastic{ E = 5e4, nu = 0.25, density = 2 }
local model = fem.model{ mesh = ground, materials = { all = clay, rock = rock }, gravity = { z = -10 }, output = { every = 2 },
                         solver = { preconditioner = "factor", accuracy = false } }
model:record("pressure", function(s) return s:at("pore_pressure", { 4.2, 0.5, 0.7 }) end)
model:record("settlement", function(s) return s:mean("displacement", "footing").z end)
local dawdle = param("dawdle", 0) -- gives a signal time to arrive
model:record("greatest", function(s)
  for _ = 1, dawdle do end
  return (s:max("pore_pressure"))
end)
model:geostatic{ K0 = 0.7, water = { level = 2, unit_weight = 10 },
                 bc.fix("zmin"), bc.roller("xmin"), bc.roller("xmax"), bc.roller("ymin"), bc.roller("ymax") }
model:static{ name = "load", drained = false, steps = param("steps", 2), bc.rigid("footing", "z"), bc.force("footing", { z = -150 }) }
model:dynamic{ steps = 2, duration = 0.01 }
model:consolidate{ duration = 1, steps = 2, bc.drained("xmin"), solver = { accuracy = param("controlled", false) and 0.01 } }
if param("controlled", false) then return print(model:solve():mean("pore_pressure", "all")) end
model:static{ name = "dig", drained = false, remove = { "pit" } }
model:static{ name = "pump", steps = 2, bc.drained("xmin", 2), bc.drained("well", curve.table{ { 0, 0 }, { 0.5, -9 }, { 1, -5 } }, { ramp = false }) }
local s = model:solve()
assert(s:max("eqps") > 0)
print(s:mean("pore_pressure", "all"), s:reaction("zmin").z, s:energy().external)
if param("limits", true) then
  model:safety{}
  model:collapse{ drained = false, steps = 2, bc.force("footing", { z = -200 }) }
  s = model:solve()
  -- Each is found by a search, to a part in a hundred or so.
  print("about", s.stages.safety.safety_factor, s.stages.collapse.load_factor)
end
