-- One step of consolidation under a square load on a unit cube, for permeabilities from drained to the undrained limit.
-- It prints the GMRES iterations that divide the residual by 1e8, and fails unless all are within a factor of 2.
local element, preconditioner = param("element", "hex8"), param("preconditioner", "amg")
local sizes = { param("small", 8), param("large", 20) }             -- elements along an edge; even
local E, nu = 1e4, 0.3
local modulus = E * (1 - nu) / ((1 + nu) * (1 - 2 * nu))

local least, most = math.huge, 0
for _, n in ipairs(sizes) do
  local m = mesh.box{ size = { 1, 1, 1 }, cells = { n, n, n }, element = element }
  m:surface("load", function(x, y, z) return z > 1 - 1e-9 and math.max(x, y) < 0.5 + 1e-9 end)
  local line = string.format("%s, %s, n = %2d:", element, preconditioner, n)
  for _, T in ipairs{ 1, 1e-2, 1e-4, 1e-6, 1e-8, 1e-10, 0 } do           -- cv dt / L^2
    local soil = material.elastic{ E = E, nu = nu, permeability = T / modulus }
    local model = fem.model{ mesh = m, materials = { all = soil }, output = false, solver = { accuracy = false, preconditioner = preconditioner } }
    model:consolidate{ duration = 1, bc.pressure("load", 100), bc.drained("zmax"),
                       bc.fix("zmin"), bc.roller("xmin"), bc.roller("xmax"), bc.roller("ymin"), bc.roller("ymax") }
    local count = model:solve().stages.consolidate.linear_iterations
    most, line = math.max(most, count), line .. string.format(" %4d", count)
    -- Once the step drains the whole cube, a factor is nearly a direct solver: its few iterations are shown, and set no bar.
    if T < 1 or preconditioner ~= "factor" then least = math.min(least, count) end
  end
  print(line)
end
print(string.format("most over least %.2f", most / least))
assert(most <= 2 * least, "the iterations should stay within a factor of 2")
