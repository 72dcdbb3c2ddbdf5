-- Time integration. A unit cube of one element, held at xmin and free only along x, is an oscillator with
-- stiffness E and a third of the cube's mass, or half if that is lumped. All answers are closed forms.
local check = require "check"
local near = check.near
local sin, cos, exp, sqrt, abs = math.sin, math.cos, math.exp, math.sqrt, math.abs

local function oscillator(solid, axis)
  axis = axis or "x"
  local model = fem.model{ mesh = mesh.box{ size = { 1, 1, 1 }, cells = { 1, 1, 1 } }, materials = { all = solid }, output = false }
  model:record("u", function(s) return s:mean("displacement", "xmax")[axis] end)
  model:record("v", function(s) return s:mean("velocity", "xmax")[axis] end)
  model:record("base", function(s) return s:mean("velocity", "xmin")[axis] end)
  model:record("reaction", function(s) return s:reaction("xmin")[axis] end)
  return model
end
local function spring(omega, share) return material.elastic{ E = omega ^ 2 * (share or 1 / 3), nu = 0, density = 1 } end
local across, held = bc.fix("all", "yz"), bc.fix("xmin", "x")

-- The largest error of a column after the initial state.
local function worst(history, name, exact)
  local largest = 0
  for i = 2, #history.time do largest = math.max(largest, abs(history[name][i] - exact(history.time[i]))) end
  return largest
end
local function order(run, name, exact) return math.log(worst(run[1], name, exact) / worst(run[2], name, exact)) / math.log(2) end

-- A sudden load, an initial velocity, and both of Rayleigh's terms.
local omega, a, b, v0 = 3, 0.3, 0.02, 2
local decay = (a + b * omega ^ 2) / 2
local ring = sqrt(omega ^ 2 - decay ^ 2)
local A, B = -1, (v0 - decay) / ring
local function u(t) return 1 + exp(-decay * t) * (A * cos(ring * t) + B * sin(ring * t)) end
local function v(t) return -decay * (u(t) - 1) + exp(-decay * t) * ring * (B * cos(ring * t) - A * sin(ring * t)) end
for _, case in ipairs{ { 0, "consistent" }, { 0.5, "lumped" }, { 0.9, "consistent" }, { 1, "lumped" } } do
  local rho_inf, mass, runs = case[1], case[2], {}
  local share = mass == "lumped" and 1 / 2 or 1 / 3
  for i = 1, 2 do
    local model = oscillator(spring(omega, share))
    model:initial_velocity("xmax", { x = v0 })
    model:dynamic{ duration = 3, steps = 80 * i, rho_inf = rho_inf, mass = mass, rayleigh = { mass = a, stiffness = b },
                   across, held, bc.force("xmax", { x = omega ^ 2 * share }) }
    runs[i] = model:solve().history
  end
  near("order of the displacement, rho_inf " .. rho_inf, order(runs, "u", u), 2, 0.05)
  near("order of the velocity", order(runs, "v", v), 2, 0.05)
end

-- Far above the step's frequency all three roots are -rho_inf, so the motion obeys their recurrence.
for _, r in ipairs{ 0, 0.5, 0.9, 1 } do
  local model = oscillator(spring(1e5))
  model:static{ across, held, bc.displacement("xmax", { x = 1 }) }
  model:dynamic{ duration = 8, steps = 8, rho_inf = r, bc.release("xmax") }
  local h = model:solve().history.u
  near("spectral radius " .. r, h[7] + 3 * r * h[6] + 3 * r * r * h[5] + r ^ 3 * h[4], 0, 1e-7)
end

-- Harmonic motion of the base. The stretch w obeys w'' + omega^2 w = -3/2 base''.
local runs, C = {}, -1.5 / (omega ^ 2 - 1)
for i = 1, 2 do
  local model = oscillator(spring(omega))
  model:dynamic{ duration = 4, steps = 100 * i, across, bc.displacement("xmin", { x = function(_, _, _, t) return 1 - cos(t) end }) }
  runs[i] = model:solve().history
end
near("shaken base: order of the displacement", order(runs, "u", function(t) return 1 - cos(t) + C * (cos(t) - cos(omega * t)) end), 2, 0.05)
near("of the base's velocity", order(runs, "base", sin), 2, 0.05)
near("of the reaction, with inertia", order(runs, "reaction", function(t) return cos(t) + C * (omega ^ 2 * cos(omega * t) - cos(t)) / 2 end), 2, 0.05)

local model = oscillator(spring(omega))
model:dynamic{ duration = 4, steps = 80, bc.displacement("all", { x = function(_, _, _, t) return sin(t) end, y = 0, z = 0 }) }
near("a body carried whole needs m a, to the last step", 2 * worst(model:solve().history, "reaction", function(t) return -sin(t) / 2 end), 0, 0.003)

-- The base sets off at unit speed, and stops dead at t = 1: by a kink, and by a second stage.
local function jolted(t) return t > 0 and t - 1.5 * sin(omega * t) / omega or 0 end
local function stopped(t) return jolted(t) - jolted(t - 1) end
model = oscillator(spring(omega))
model:dynamic{ duration = 2, steps = 200, rho_inf = 1, across, bc.displacement("xmin", { x = curve.table{ { 0, 0 }, { 1, 1 } } }) }
local s = model:solve()
near("a kink in the base's motion", worst(s.history, "u", stopped), 0, 0.01 / 8)   -- its impulse is spread over two steps
near("leaves no ringing in its velocity", abs(s.history.base[102]) + abs(s.history.base[201]), 0, 1e-12)
near("or in the reaction", s.history.reaction[201], omega ^ 2 / 2 * (1 - stopped(2)), 2e-3)
model = oscillator(spring(omega))
model:dynamic{ steps = 100, rho_inf = 1, ramp = true, across, bc.displacement("xmin", { x = 1 }) }
model:dynamic{ steps = 100, rho_inf = 1 }
s = model:solve()
near("a ramp and then a hold", worst(s.history, "u", stopped), 0, 5e-4)
near("whose work is all there", s:energy().kinetic + s:energy().elastic + s:energy().dissipated, s:energy().external, 1e-8)

-- In shear, with G = 3 and a strength of 1.
local function shear(viscosity) return material.von_mises{ E = 6, nu = 0, density = 1, yield = sqrt(3), viscosity = viscosity } end
model = oscillator(shear(), "z")
model:initial_velocity("xmax", { z = 3 })
model:dynamic{ duration = 2, steps = 200, bc.fix("all", "xy"), bc.fix("xmin") }
s = model:solve()
near("an impact flows until its energy is spent", math.max(unpack(s.history.u)), 1 / 6 + 1.5, 1e-3)
near("and all but the elastic part is dissipated", s:energy().dissipated, 1.5 - 1 / 6, 1e-3)

-- Under a steady load of 1.5 the speed settles where the overstress G tau v is 0.5.
model = oscillator(shear(0.4), "z")
model:dynamic{ duration = 16, steps = 400, bc.fix("all", "xy"), bc.fix("xmin"), bc.force("xmax", { z = 1.5 }) }
near("a viscous material's final speed", model:solve():mean("velocity", "xmax").z, 0.5 / (3 * 0.4), 1e-6)
