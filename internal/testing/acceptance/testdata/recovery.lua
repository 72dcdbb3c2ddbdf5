-- What is shown at nodes and between them does not pass the yield surface, and is exact where that allows.
local check = require "check"
local function bend(element, law, lift, strain)
  local model = fem.model{ mesh = mesh.box{ size = { 60, 10, 10 }, cells = { 4, 1, 2 }, element = element }, materials = { all = law },
    strain = strain, output = false }
  model:static{ steps = 3, bc.fix("xmin"), bc.displacement("xmax", { z = lift }), bc.fix("all", "y") }
  return model:solve()
end
local function invariants(t)
  return -(t.xx + t.yy + t.zz) / 3, math.sqrt(((t.xx - t.yy) ^ 2 + (t.yy - t.zz) ^ 2 + (t.zz - t.xx) ^ 2) / 2 + 3 * (t.xy ^ 2 + t.yz ^ 2 + t.xz ^ 2))
end
-- greatest returns the most that q is of the strength, on the top and bottom faces.
local function greatest(s, strength)
  local most = 0
  for x = 0, 30, 2.5 do
    for z = 0, 10, 10 do
      local at = { x, 3, z }
      local p, q = invariants(s:at("stress", at))
      most = math.max(most, q / strength(p, s, at), s:at("q", at) / strength(s:at("p", at), s, at))
    end
  end
  return most
end

local steel = { E = 200e3, nu = 0.3 }
local function with(base, more)
  for key, value in pairs(base) do more[key] = value end
  return more
end
local perfect = material.von_mises(with(steel, { yield = 250 }))
for _, element in ipairs{ "hex8", "hex20", "tet10" } do
  local s = bend(element, perfect, 1)
  check.near(element .. ": q on the top face", s:max("q", "zmax"), 250, 1e-6)
  check.near(element .. ": between nodes", greatest(s, function() return 250 end), 1, 1e-9)
end
check.near("finite strain", greatest(bend("hex20", perfect, 20, "finite"), function(p) return 250 * (1 + p / 166667) end), 1, 1e-3)
check.near("hardening", greatest(bend("hex20", material.von_mises(with(steel, { yield = curve.linear{ from = 250, slope = 5e3 } })), 1),
  function(_, s, at) return 250 + 5e3 * s:at("eqps", at) end), 1, 1e-9)
check.near("saturated backstress", bend("hex20", material.von_mises(with(steel, { yield = 250, kinematic = { { C = 1e5, gamma = 1e3 } } })), 3):max("q", "zmax"), 350, 0.01)
check.near("relaxed viscosity", bend("hex20", material.von_mises(with(steel, { yield = 250, viscosity = 1e-9 })), 1):max("q", "zmax"), 250, 1e-3)
check.near("cone", greatest(bend("hex20", material.drucker_prager(with(steel, { alpha = 0.1, k = 100 })), 1),
  function(p) return math.sqrt(3) * (100 + 0.3 * p) end), 1, 1e-9)
check.near("cut-off", bend("hex20", material.mohr_coulomb(with(steel, { cohesion = 200, friction = 30, tension = 100 })), 0.2):max("stress_xx", "zmin"), 100, 3)

-- An element that has not yielded, and one that viscosity holds far outside its surface, show what an elastic one does.
local want = bend("hex20", material.elastic(steel), 0.1):at("stress_xx", { 10, 0, 10 })
check.near("before yield", bend("hex20", perfect, 0.1):at("stress_xx", { 10, 0, 10 }), want, 1e-4)
local viscous = material.von_mises(with(steel, { yield = 1, viscosity = 1e9 }))
check.near("overstress", bend("hex20", viscous, 0.1):at("stress_xx", { 10, 0, 10 }), want, 1)
