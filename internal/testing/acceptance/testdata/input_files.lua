-- Files as their programs and their users write them.
local check = require "check"

check.near("a title of two cells is no header", csv.read("input/title.csv").stress[3], 260, 0)
check.near("units in words are no header", csv.read("input/units.csv").Deviator[2], 10, 0)
check.near("a row of totals is no data", #csv.read("input/total.csv").load, 2, 0)
check.near("a failed formula in another column", csv.read("input/unused.csv").stress[3], 260, 0)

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
