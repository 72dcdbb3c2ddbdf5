-- A bar with a sloping side, of two materials, under every kind of support. Digging leaves the last rank no element.
local bar = mesh.box{ size = { 1, 1, 6 }, cells = { 1, 1, param("cells", 6) }, element = "hex20" }
bar:region("tip", function(_, _, z) return z > 3 end)
bar:map(function(x, y, z) return x + 0.3 * y, y, z end)
local steel = material.von_mises{ E = 1000, nu = 0.3, yield = curve.linear{ from = 10, slope = 100 }, density = 1 }
local rubber = material.elastic{ E = 300, nu = 0.4, density = 0.5 }
local choices = { preconditioner = param("preconditioner", "auto"), method = param("method", "auto") }
local model = fem.model{ mesh = bar, materials = { all = steel, tip = rubber }, stability = true, solver = choices,
                         output = { every = param("every", 1) } }
model:record("stretch", function(s) return s:at("displacement", { 0.6, 0.5, 2 }).z end)
local dawdle = param("dawdle", 0) -- gives a signal time to arrive
model:record("work", function(s)
  for _ = 1, dawdle do end
  return s:energy().external
end)
model:initial_stress("all", function() return { xx = -math.random() } end)
model:static{
  name = "pull", steps = param("steps", 3), bc.roller("xmin"), bc.roller("ymin"), bc.roller("zmin"),
  bc.rigid("zmax", "z"), bc.force("zmax", { z = 12 }),
  bc.pressure("xmax", function(x, y, z, t) return 0.1 * z * t end),
}
model:static{ name = "unload", bc.force("zmax", { z = 0 }), bc.release("zmax"), bc.pressure("xmax", 0) }
model:static{ name = "dig", remove = { "tip" } }
model:static{ name = "fill", add = { tip = steel }, bc.displacement("zmax", { z = 0.001 }) }
model:dynamic{
  steps = 4, duration = 0.2, rayleigh = { mass = 0.1, stiffness = 0.001 },
  bc.release("zmax"), bc.absorbing("zmax"), bc.traction("ymax", { z = 0.2 }),
}
local s = model:solve()
print(s:reaction("zmin").z, s:energy().kinetic, s:mean("stress", "tip").zz, (s:min("stress_zz")))
if param("spin", false) then
  print("spinning")
  while true do end
end
