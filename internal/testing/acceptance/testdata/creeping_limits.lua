-- On a finite mesh a limit load may go on creeping. It must be found all the same, at a movement that means something.
local check = require "check"
local function limit(label, model, stage, low, high, size)
  model:collapse(stage)
  local s = model:solve{ on_failure = "return" }
  local r = s.stages.collapse
  check.that(label .. ": a limit is found", s.converged)
  check.within(label .. ": its factor", s.converged and r.load_factor or 0, low, high)
  check.within(label .. ": movement", r.movements[#r.movements], 0, size / 2)
end
local Y = 250
local function steel(m, strain)
  return fem.model{ mesh = m, strain = strain, materials = { all = material.von_mises{ E = 200e3, nu = 0.3, yield = Y } }, output = false }
end

-- The hinge's moment lies between Y b h^2 / 4 (plane stress) and 1.155 times that.
limit("strip", steel(mesh.box{ size = { 100, 10, 1 }, cells = { 20, 2, 4 }, element = "hex20" }),
  { bc.fix("xmin"), bc.force("xmax", { z = Y * 10 / 4 / 100 }) }, 1, 1.2, 100)
-- A quarter of a simply supported square plate carries 25.02 M0 / L^2.
limit("plate", steel(mesh.box{ size = { 50, 50, 2 }, cells = { 8, 8, 2 }, element = "tet10" }),
  { steps = 4, bc.fix("xmin", "x"), bc.fix("ymin", "y"), bc.fix("xmax", "z"), bc.fix("ymax", "z"),
    bc.pressure("zmax", 25.02 * Y / 100 ^ 2) }, 0.95, 1.08, 50)

-- A thin tube at finite strain carries 2 / sqrt(3) Y t / R, less about 1% for its growth.
local tube = mesh.box{ size = { 2, math.pi / 2, 5 }, origin = { 99, 0, 0 }, cells = { 2, 8, 2 }, element = "hex20" }
tube:map(function(r, a, z) return r * math.cos(a), r * math.sin(a), z end)
Y = 355
limit("tube", steel(tube, "finite"),
  { bc.fix("ymin", "y"), bc.fix("ymax", "x"), bc.fix("zmin", "z"), bc.fix("zmax", "z"), bc.pressure("xmin", 5) }, 1.6, 1.65, 200)

-- A rough strip on clean sand. N_gamma is 14.75; on this mesh a prescribed settlement levels off at 17.48.
local n, x, z = 4, {}, {}
for i = n, 0, -1 do x[#x + 1] = 1 - (i / n) ^ 1.7 end
for i = 1, 2 * n do x[#x + 1] = 1 + 9 * (i / (2 * n)) ^ 2.2 end
for i = 2 * n, 0, -1 do z[#z + 1] = -5 * (i / (2 * n)) ^ 2.2 end
local m = mesh.box{ x = x, y = { 0, 0.5 }, z = z, element = "hex20" }
m:surface("foot", function(px, py, pz) return pz > -1e-9 and px < 1 + 1e-9 end)
local ground = fem.model{ mesh = m, gravity = { z = -10 }, output = false,
  materials = { all = material.mohr_coulomb{ E = 5e4, nu = 0.3, cohesion = 0, friction = 30, density = 2 } } }
ground:geostatic{ K0 = 0.5, bc.fix("zmin"), bc.roller("xmin"), bc.roller("xmax"), bc.roller("ymin"), bc.roller("ymax") }
limit("sand", ground, { bc.rigid("foot"), bc.fix("foot", "x"), bc.force("foot", { z = -50 }) }, 14.75 / 5, 18 / 5, 10)
