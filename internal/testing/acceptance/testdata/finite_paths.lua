-- Finite strain through limit points, in a spin, round closed paths and up to a shear band.
local check = require("check")
local near = check.near
local function finite(m, solid, stability)
  return fem.model{ mesh = m, materials = { all = solid }, strain = "finite", stability = stability, output = false }
end
local function cube(element) return mesh.box{ size = { 1, 1, 1 }, cells = { 1, 1, 1 }, element = element } end
local function rollers() return bc.fix("xmin", "x"), bc.fix("ymin", "y"), bc.fix("zmin", "z") end
local cases = {}

-- The force on a Hencky bar is E ln(stretch) / stretch.
function cases.bar()
  local model = finite(cube(), material.elastic{ E = 100, nu = 0.3 })
  model:collapse{ name = "pull", steps = 4, bc.force("xmax", { x = 10 }), rollers() }
  near("elastic bar: limit", model:solve().stages.pull.load_factor, 10 / math.exp(1), 0.003)
end

-- A thin balloon with nu = 0 and radius 1 holds p = 2 E t ln(r) / (r (r - t / 2)^2), at most near ln r = 1 / 3.
function cases.balloon()
  local m, t = mesh.box{ size = { 1, 1, 1 }, cells = { 1, 2, 2 }, element = "hex20" }, 0.02
  m:map(function(x, y, z)
    local a, b = math.tan(y * math.pi / 4), math.tan(z * math.pi / 4)
    local r = (1 + t * (x - 0.5)) / math.sqrt(1 + a * a + b * b)
    return r, r * a, r * b
  end)
  local model = finite(m, material.elastic{ E = 100, nu = 0 })
  model:collapse{ name = "blow", steps = 4, bc.roller("ymin"), bc.roller("ymax"), bc.roller("zmin"), bc.roller("zmax"), bc.pressure("xmin", 0.2) }
  local stage, r = model:solve().stages.blow, math.exp(1 / 3)
  local want = 200 * t / (3 * r * (r - t / 2) ^ 2)
  near("balloon: limit pressure", 0.2 * stage.load_factor, want, 0.002 * want)
  check.that("a follower is not symmetric", stage.method == "gmres")
end

-- Half a shallow arch snaps through.
function cases.snap()
  local h, L, depth = 1, 20, 0.3
  local m = mesh.box{ size = { L, 1, depth }, cells = { 6, 1, 2 }, element = "hex20" }
  m:map(function(x, y, z) return x, y, z + h * x / L end)
  local function strut(stage, condition)
    local model = finite(m, material.elastic{ E = 1e6, nu = 0 })
    model:record("force", function(s) return s:reaction("xmin").z end)
    model[stage](model, { name = "push", steps = stage == "static" and 25 or 4, bc.fix("xmin"), bc.fix("xmax", "x"), bc.fix("all", "y"), condition })
    return model:solve()
  end
  local peak = 0
  for _, force in ipairs(strut("static", bc.displacement("xmax", { z = -0.75 * h })).history.force) do peak = math.max(peak, force) end
  near("arch: the snap load is the peak under displacement", strut("collapse", bc.force("xmax", { z = -1 })).stages.push.load_factor, peak, 0.003 * peak)
end

-- A cantilever under the end load P L^2 / (E I) = 10, in one step (Bisshopp and Drucker 1945).
function cases.elastica()
  local model = finite(mesh.box{ size = { 10, 0.1, 0.1 }, cells = { 16, 1, 2 }, element = "hex20" }, material.elastic{ E = 1.2e6, nu = 0 })
  model:static{ bc.fix("xmin"), bc.fix("all", "y"), bc.force("xmax", { z = 1 }) }
  near("elastica: deflection", model:solve():mean("displacement", "xmax").z, 8.106, 0.01)
end

-- A free cube spins half a turn. Its stretch is too small to slow it.
function cases.spin()
  local m = mesh.box{ size = { 1, 1, 1 }, cells = { 2, 2, 2 }, origin = { -0.5, -0.5, -0.5 } }
  local model = finite(m, material.elastic{ E = 1e4, nu = 0.3, density = 1 })
  model:initial_velocity("all", { x = function(_, y) return -y end, y = function(x) return x end })
  model:dynamic{ duration = math.pi, steps = 100 }
  local s = model:solve()
  local corner, energy = s:at("displacement", { 0.5, 0.5, 0.5 }), s:energy()
  near("spin: half a turn, x", corner.x, -1, 1e-3)
  near("spin: half a turn, y", corner.y, -1, 1e-3)
  near("spin: energy", energy.kinetic + energy.elastic, 1 / 12, 1e-4)
  -- The virial theorem: the integral of the stress's trace is twice the kinetic energy.
  model:dynamic{ duration = 0.3, steps = 10, rho_inf = 0 }
  near("spin: centrifugal stress", -3 * model:solve():mean("p", "all"), 1 / 6, 2e-3)
end

local function turn(stretch)
  return bc.displacement("all", {
    x = function(x, y, _, t) return stretch * x * math.cos(t * math.pi / 2) - y / stretch * math.sin(t * math.pi / 2) - x end,
    y = function(x, y, _, t) return stretch * x * math.sin(t * math.pi / 2) + y / stretch * math.cos(t * math.pi / 2) - y end, z = 0 })
end

function cases.backstress()
  local model = finite(cube(), material.von_mises{ E = 1000, nu = 0.3, yield = 10, kinematic = { { C = 200, gamma = 5 } } })
  model:static{ steps = 5, bc.displacement("all", { x = function(x, _, _, t) return (1.5 ^ t - 1) * x end, y = function(_, y, _, t) return (1.5 ^ -t - 1) * y end, z = 0 }) }
  local s = model:solve()
  local back, eqps = s:mean("backstress", "all").xx, s:max("eqps")
  near("backstress after a stretch", back, 40 * (1 - math.exp(-5 * eqps)) / math.sqrt(3), 1e-6)
  model:static{ turn(1.5) }
  s = model:solve()
  near("it turns with the body", s:mean("backstress", "all").yy, back, 1e-8)
  near("and nothing flows", s:max("eqps"), eqps, 1e-10)
end

function cases.unstressed()
  local model = finite(mesh.box{ size = { 4, 1, 1 }, cells = { 4, 1, 1 } }, material.von_mises{ E = 1000, nu = 0.3, yield = 1 })
  model:static{ steps = 3, bc.displacement("xmin", { x = function(_, y, _, t) return -y * math.sin(t * math.pi / 2) end,
    y = function(_, y, _, t) return y * math.cos(t * math.pi / 2) - y end, z = 0 }) }
  local s = model:solve()
  near("a bar swung by its end: tip", s:at("displacement", { 4, 0, 0 }).y, 4, 1e-7)
  near("no stress", s:max("q"), 0, 1e-7)
  near("no flow", s:max("eqps"), 0, 0)
end

-- The work of a follower pressure is stored, and comes back.
function cases.energy()
  local model = finite(cube("hex20"), material.elastic{ E = 100, nu = 0 })
  model:static{ steps = 20, bc.pressure("xmax", 40), rollers() }
  local energy = model:solve():energy()
  near("Hencky's energy", energy.elastic, 50 * math.log(1 + model:solve():mean("displacement", "xmax").x) ^ 2, 1e-6)
  near("is the pressure's work", energy.external, energy.elastic, 1e-3 * energy.elastic)
  model:static{ steps = 3, bc.release("xmax") }
  near("released, no stress is left", model:solve():max("q"), 0, 1e-6)
end

-- One step would take the linear guess through the opposite face.
function cases.crush()
  local model = finite(cube(), material.elastic{ E = 1, nu = 0 })
  model:static{ bc.force("xmax", { x = -math.log(10) * 10 }), rollers() }
  near("crushed to a tenth", model:solve():mean("displacement", "xmax").x, -0.9, 1e-7)
end

-- Plane tension of an incompressible solid localizes at H = 3 tau^2 / (16 G) to first order (Hill and Hutchinson 1975),
-- where small strain needs H = 0. The normal is at 45 degrees in the present shape, and turns with it.
function cases.band()
  local G, Y = 100, 3
  local tau = 2 * Y / math.sqrt(3)
  for _, part in ipairs{ 0, 2 } do
    local critical = 3 * tau ^ 2 / (16 * G)
    local model = finite(cube(), material.von_mises{ E = 2 * G * 1.4999, nu = 0.4999, yield = curve.linear{ from = Y, slope = part * critical } }, true)
    local stretch, angle = 1.5, 0.3
    model:static{ steps = 4, bc.displacement("all", { z = 0,
      x = function(x, y, _, t) return stretch ^ t * x * math.cos(angle * t) - y / stretch ^ t * math.sin(angle * t) - x end,
      y = function(x, y, _, t) return stretch ^ t * x * math.sin(angle * t) + y / stretch ^ t * math.cos(angle * t) - y end }) }
    local s = model:solve()
    local n = s:at("band_normal", { 0, 0, 0 })
    local unit = critical / (3 * G)
    near("localization at " .. part .. " of the critical hardening", s:min("localization"), (part - 1) * unit, 0.03 * unit)
    near("the band's angle", math.atan2(n.y, n.x), angle - math.pi / 4 - tau / (8 * G), 1e-4)
    near("no wave outruns the elastic ones", s:max("achronicity"), 1, 0)
  end
end

local only = param("only", "")
for _, name in ipairs{ "bar", "balloon", "snap", "elastica", "spin", "backstress", "unstressed", "energy", "crush", "band" } do
  if only == "" or only == name then cases[name]() end
end
