-- Unconfined compression in plane strain, to collapse: undrained, and then drained under a pore pressure.
-- The path is elastic for most of its way, and is solved by multigrid.
local c, phi, p = 20, math.rad(30), 5
local sand = material.mohr_coulomb{ E = 5e3, nu = 0.3, cohesion = c, friction = 30, dilation = 0, permeability = 1e-6 }
local function collapse(element, stage, want)
  local block = mesh.box{ size = { 1, 1, 1 }, cells = { 2, 1, 2 }, element = element }
  local model = fem.model{ mesh = block, materials = { all = sand }, output = false }
  model:static{ bc.roller("xmin"), bc.roller("ymin"), bc.roller("ymax"), bc.roller("zmin") }
  stage.steps, stage[#stage + 1] = 4, bc.pressure("zmax", 10)
  model:collapse(stage)
  local got = 10 * model:solve().stages.collapse.load_factor
  assert(math.abs(got / want - 1) < 1e-3, string.format("%s collapses at %g, not %g", element, got, want))
end
collapse("hex20", { drained = false }, 2 * c * math.cos(phi))
collapse("hex8", { bc.drained("xmax", p) }, 2 * (c * math.cos(phi) - p * math.sin(phi)) / (1 - math.sin(phi)))
