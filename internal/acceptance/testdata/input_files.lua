-- Files as their programs and their users write them.
local check = require "check"

-- Held at every node, a body of unit weight per volume hands each node's share to its support.
local function weight(file, region, set)
  local model = fem.model{ mesh = mesh.read("input/" .. file), gravity = { z = -1 }, output = false,
    materials = { [region] = material.elastic{ E = 1, nu = 0, density = 1 } } }
  model:static{ bc.fix("all") }
  return model:solve():reaction(set or "all").z
end
check.near("GENE is GENERATE: the base has four nodes", weight("gene.inp", "BODY", "BASE"), 0.5, 1e-9)
check.near("SYS=C is SYSTEM=C: the volume", weight("sys.inp", "BODY"), 0.75, 1e-9)
check.near("ELS is ELSET", weight("els.inp", "BODY"), 1, 1e-9)
check.near("surplus fields", weight("surplus_fields.inp", "all"), 1, 1e-9)
check.near("a shell on two lines", weight("wrapped_shell.inp", "SOLID"), 1, 1e-9)
