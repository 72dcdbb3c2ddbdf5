-- An element named in an .inp file behaves as its name promises, and no answer is an hourglass mode.
local check = require "check"
local elastic = material.elastic{ E = 200e3, nu = 0.3 }
local function close(label, got, want, share) check.near(label, got, want, share * math.abs(want)) end
local function newModel(m, law, settings)
  settings = settings or {}
  settings.mesh, settings.materials, settings.output = m, settings.materials or { all = law }, false
  return fem.model(settings)
end
local function solve(m, law, stage, settings)
  local model = newModel(m, law, settings)
  model:static(stage)
  return model:solve()
end

-- The references are CalculiX 2.20's on the same files; beam theory gives 2.0 and 0.032.
local function tip(file, formulation)
  return solve(mesh.read("files/" .. file .. ".inp"), elastic, { bc.fix("ROOT"), bc.force("TIP", { z = 1 }) }, { formulation = formulation })
    :mean("displacement_z", "TIP")
end
close("C3D8I, flat", tip("c3d8i"), 1.89623, 0.002)
close("C3D8I, cubes", tip("c3d8i_cubes"), 0.0318545, 0.002)
check.that("the deck overrides the file", tip("c3d8i", { all = "default" }) < 0.1)

-- A single row, pulled: Poisson's contraction, and then constant volume.
for _, formulation in ipairs{ "full", "default" } do
  local function sideways(law, pull)
    return solve(mesh.read("files/c3d20_row.inp"), law, { steps = 4, bc.fix("ROOT"), bc.pressure("TIP", -pull) }, { formulation = { all = formulation } })
      :max("displacement_y")
  end
  close(formulation .. " row, elastic", sideways(elastic, 100), 0.3 * 100 / 200e3 * 5, 0.02)
  close(formulation .. " row, plastic", sideways(material.von_mises{ E = 200e3, nu = 0.3, yield = curve.linear{ from = 250, slope = 1000 } }, 300),
    (0.3 * 300 / 200e3 + 0.5 * 0.05) * 5, 0.06)
end

-- A single row of the default hex20, bent: the whole end moves alike.
local s = solve(mesh.box{ size = { 6, 1, 1 }, cells = { 6, 1, 1 }, element = "hex20" }, elastic, { bc.fix("xmin"), bc.force("xmax", { z = -200 }) })
close("row: least deflection of the end", s:max("displacement_z", "xmax"), -0.864, 0.02)
close("row: greatest", s:min("displacement_z", "xmax"), -0.864, 0.02)

-- A row that a later solve leaves of a pulled bar, that only a very soft body surrounds, or whose rollers are released.
local function bar(across)
  local m = mesh.box{ size = { 8, across, 1 }, cells = { 8, across, 1 }, element = "hex20" }
  if across > 1 then m:region("rest", function(_, y) return y > 1 end) end
  return m
end
local function contracts(label, state)
  for _, z in ipairs{ 0, 0.5, 1 } do
    close(label .. ", z = " .. z, state:at("displacement_y", { 5, 0, z }) - state:at("displacement_y", { 5, 1, z }), 0.3 * 1e-3, 0.01)
  end
  close(label .. ", strain", state:at("strain_yy", { 5, 1, 1 }), -0.3 * 1e-3, 0.01)
end
local pulled = { bc.fix("xmin"), bc.displacement("xmax", { x = 0.008 }) }
local dug = newModel(bar(2), elastic, { stability = true })
dug:static(pulled)
dug:solve()
dug:static{ remove = { "rest" } }
contracts("dug row", dug:solve())
contracts("row in jelly", solve(bar(2), nil, pulled, { materials = { all = elastic, rest = material.elastic{ E = 0.1, nu = 0.3 } } }))
local freed = newModel(bar(1), elastic)
freed:static{ bc.roller("ymin"), pulled[1], pulled[2] }
freed:static{ bc.release("ymin") }
contracts("freed row", freed:solve())

-- CalculiX 2.20 on the same file.
local curved = mesh.read("files/curved_tet.inp")
local function at(a, b, c) return function(x, y, z) return math.abs(x - a) + math.abs(y - b) + math.abs(z - c) < 0.1 end end
curved:nodes("apex", at(46.836, 17.504, 209.914))
local held = { at(55.122, 31.317, 205.629), at(59.974, 21.514, 206.884), at(51.697, 21.528, 214.595) }
curved:nodes("base", function(x, y, z) return held[1](x, y, z) or held[2](x, y, z) or held[3](x, y, z) end)
s = solve(curved, material.elastic{ E = 210e3, nu = 0.3 }, { bc.fix("base"), bc.force("apex", { z = 100 }) })
close("curved tet10", s:mean("displacement_z", "apex"), 1.255147E-02, 1e-5)
close("which a query finds", s:at("displacement_z", { 46.83602017, 17.50391997, 209.9136175 }), 1.255147E-02, 1e-5)
