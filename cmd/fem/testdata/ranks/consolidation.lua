-- Terzaghi's column and Mandel's slab, against their series. In each, the drain lies on the last rank alone.
local E, nu, k, load = 1e4, 0.2, 1e-6, 100
local M = E * (1 - nu) / ((1 + nu) * (1 - 2 * nu))
local clay = material.elastic{ E = E, nu = nu, permeability = k }
local function near(label, got, want, tolerance)
  assert(math.abs(got - want) <= tolerance, string.format("%s is %g, not %g", label, got, want))
end
local function begin(name, size, cells)
  return fem.model{ name = name, mesh = mesh.box{ size = size, cells = cells }, materials = { all = clay }, output = false,
                    solver = { accuracy = false, preconditioner = "amg", method = param("method", "auto") } }
end
local function report(s) print(s:mean("pore_pressure", "all"), s:mean("displacement", "zmax").z) end

do
  local model, T = begin("terzaghi", { 0.1, 0.1, 1 }, { 1, 1, 18 }), 0.2
  model:static{ drained = false, bc.pressure("zmax", load), bc.fix("zmin"), bc.fix("all", "xy") }
  near("the undrained pressure", model:solve():min("pore_pressure"), load, 1e-4 * load)
  model:consolidate{ duration = T / (k * M), steps = 12, bc.drained("zmax") }
  local s, base, left = model:solve(), 0, 0
  for i = 0, 20 do
    local n = (i + 0.5) * math.pi
    base, left = base + 2 / n * math.sin(n) * math.exp(-n * n * T), left + 2 / n ^ 2 * math.exp(-n * n * T)
  end
  near("the pressure at the base", s:mean("pore_pressure", "zmin"), base * load, 0.01 * load)
  near("the degree of consolidation", -s:mean("displacement", "zmax").z * M / load, 1 - left, 0.01)
  report(s)
end

do -- A quarter of the slab, in plane strain, under a rigid plate (Cheng and Detournay 1988).
  local b, G, T = 0.1, E / (2 + 2 * nu), 0.05
  local model = begin("mandel", { 1, b, b }, { 18, 1, 2 })
  model:static{ drained = false, bc.rigid("zmax", "z"), bc.force("zmax", { z = -load * b }),
                bc.roller("xmin"), bc.roller("ymin"), bc.roller("ymax"), bc.roller("zmin") }
  near("the undrained pressure", model:solve():mean("pore_pressure", "xmin"), load / 2, 1e-4 * load)
  model:consolidate{ duration = T / (k * M), steps = 8, bc.drained("xmax") }
  local s, centre, plate = model:solve(), 0, nu - 1
  for i = 1, 30 do
    local r = (i - 0.5) * math.pi -- tan(r) = r (1 - nu) / (1/2 - nu)
    for _ = 1, 50 do r = (i - 1) * math.pi + math.atan(r * (1 - nu) / (0.5 - nu)) end
    local term = math.sin(r) / (r - math.sin(r) * math.cos(r)) * math.exp(-r * r * T)
    centre, plate = centre + term * (1 - math.cos(r)), plate + term * math.cos(r)
  end
  assert(centre > 0.53, "the pressure at the centre should have risen")
  near("the pressure at the centre", s:mean("pore_pressure", "xmin"), centre * load, 0.005 * load)
  near("the movement of the plate", s:mean("displacement", "zmax").z * 2 * G / (load * b), plate, 0.003)
  report(s)
end
