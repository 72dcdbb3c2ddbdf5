-- What the decks here share.
local check = {}

function check.near(label, got, want, tol)
  local line = string.format("%-52s %12.6g  want %.6g +- %.2g", label, got, want, tol)
  assert(math.abs(got - want) <= tol, line)
  print("ok   " .. line)
end

function check.close(label, got, want, share) check.near(label, got, want, share * math.abs(want)) end
function check.within(label, got, low, high) check.near(label, got, (low + high) / 2, (high - low) / 2) end
function check.that(label, holds) check.near(label, holds and 1 or 0, 1, 0) end

-- A unit cube of one material, on rollers at its three lower faces after its first stage.
function check.cube(solid, settings)
  settings = settings or {}
  settings.mesh = settings.mesh or mesh.box{ size = { 1, 1, 1 }, cells = { 2, 2, 2 } }
  settings.materials, settings.output = { all = solid }, false
  local model = fem.model(settings)
  model:static{ name = "hold", bc.roller("xmin"), bc.roller("ymin"), bc.roller("zmin") }
  return model
end

return check
