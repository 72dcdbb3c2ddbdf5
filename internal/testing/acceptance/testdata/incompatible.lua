-- hex8 with incompatible modes, with plasticity, finite strain, dynamics, stages and water.
local check = require "check"
local function close(label, got, want, share) check.near(label, got, want, share * math.abs(want)) end
local function newModel(m, law, settings)
  settings = settings or {}
  settings.mesh, settings.materials, settings.output, settings.formulation = m, { all = law }, false, { all = "incompatible" }
  return fem.model(settings)
end
local function strip(cells) return mesh.box{ size = { 100, 2, 1 }, cells = cells } end
local E, inertia = 200e3, 2 / 12

-- Pure bending levels off at the plastic moment, which two points in each of two layers give exactly.
local beam = mesh.box{ size = { 10, 1, 1 }, cells = { 2, 1, 2 }, origin = { 0, 0, -0.5 } }
beam:nodes("axis", function(x, _, z) return x == 0 and z == 0 end):nodes("top", function(x, _, z) return x == 10 and z > 0 end)
beam:nodes("pin", function(x, y, z) return x == 0 and y == 0 and z == 0 end)
local model = newModel(beam, material.von_mises{ E = E, nu = 0.3, yield = 250 }, { stability = true })
model:static{ steps = 4, bc.fix("xmin", "x"), bc.fix("axis", "z"), bc.fix("pin", "y"),
  bc.displacement("xmax", { x = function(_, _, z, t) return 0.5 * z * t end }) }
local s = model:solve()
close("plastic moment", s:reaction("top").x, 250 / 4, 1e-3)
check.near("Hill's measure without hardening", s:min("hill"), 0, 1e-6)

-- Bisshopp and Drucker's elastica under P L^2 / E I = 2.
model = newModel(strip{ 24, 1, 1 }, material.elastic{ E = E, nu = 0 }, { strain = "finite" })
model:static{ steps = 4, bc.fix("xmin"), bc.force("xmax", { z = 2 * E * inertia / 100 ^ 2 }) }
s = model:solve()
close("elastica, deflection", s:mean("displacement_z", "xmax"), 49.346, 0.005)
close("elastica, shortening", s:mean("displacement_x", "xmax"), -16.064, 0.01)

-- Plane compression to half the height stays uniform, though the stress passes the hardening modulus.
local block = mesh.box{ size = { 1, 1, 1 }, cells = { 4, 1, 4 } }
block:map(function(x, y, z) return x + 0.03 * math.sin(40 * x * z) * x * (1 - x), y, z end)
model = newModel(block, material.von_mises{ E = E, nu = 0.3, yield = curve.linear{ from = 250, slope = 300 } }, { strain = "finite" })
model:static{ steps = 20, bc.fix("zmin", "z"), bc.fix("xmin", "x"), bc.fix("all", "y"), bc.displacement("zmax", { z = -0.5 }) }
s = model:solve()
local eqps = 2 / math.sqrt(3) * math.log(2)
close("upsetting, force", s:reaction("zmax").z, -2 * 2 / math.sqrt(3) * (250 + 300 * eqps), 0.005)
close("upsetting, least strain", s:min("strain_zz"), -math.log(2), 1e-6)

-- A cantilever that is let go swings to the other side in half of its first period.
local period = 2 * math.pi / (3.516 * math.sqrt(E * inertia / (8e-9 * 2 * 100 ^ 4)))
model = newModel(strip{ 10, 1, 1 }, material.elastic{ E = E, nu = 0, density = 8e-9 })
model:static{ bc.fix("xmin"), bc.traction("zmax", { z = 1e-3 }) }
local bent = model:solve():mean("displacement_z", "xmax")
close("cantilever", bent, 2e-3 * 100 ^ 4 / (8 * E * inertia), 0.005)
model:dynamic{ duration = period / 2, steps = 50, bc.release("zmax") }
close("half a period later", model:solve():mean("displacement_z", "xmax"), -bent, 0.03)
model:static{ reset_displacement = true, bc.fix("all") }
check.near("a reset clears the modes' strain", model:solve():max("strain_xz"), 0, 1e-15)

-- Clay at rest under water keeps its stress within each element, and does not move.
local function column()
  return mesh.box{ size = { 1, 1, 10 }, cells = { 1, 1, 10 } }:region("top", function(_, _, z) return z > 8 end)
end
local clay = material.cam_clay{ M = 1, lambda = 0.2, kappa = 0.04, e0 = 1, nu = 0.3, ocr = 1, density = 2 }
model = newModel(column(), clay, { gravity = { z = -10 } })
model:geostatic{ K0 = 0.6, water = { level = 12, unit_weight = 10 }, bc.fix("zmin"), bc.fix("all", "xy") }
s = model:solve()
close("stress at the base", s:mean("stress_xx", "zmin"), -60, 1e-6)
check.near("flow at rest", s:max("eqps"), 0, 1e-9)

-- Digging, filling, and then Terzaghi's consolidation, of which half is done at T = 0.197.
local soil = material.elastic{ E = 1e4, nu = 0, density = 2, permeability = 1e-4 }
model = newModel(column(), soil, { gravity = { z = -10 } })
model:geostatic{ K0 = 0.5, bc.fix("zmin"), bc.fix("all", "xy") }
model:static{ remove = { "top" } }
close("heave", model:solve():at("displacement_z", { 0, 0, 8 }), 40 * 8 / 1e4, 1e-6)
model:static{ add = { top = soil } }
model:static{ drained = false, reset_displacement = true, bc.pressure("zmax", 100) }
close("undrained pressure", model:solve():mean("pore_pressure", "all"), 100, 1e-4)
model:consolidate{ duration = 19.7, steps = 30, bc.drained("zmax") }
close("settlement", model:solve():mean("displacement_z", "zmax"), -0.5 * 100 * 10 / 1e4, 0.02)
