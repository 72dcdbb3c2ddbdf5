-- A slice of ground 6 wide and 6 deep, with the sets that the manual's fragments name.
return function(top)
  local ground = mesh.box{ x = { 0, 2, 4, 6 }, y = { 0, 1 }, z = { top - 6, top - 4, top - 2, top }, element = "hex20" }
  local function near(a, b) return math.abs(a - b) < 1e-6 end
  ground:surface("base", function(x, y, z) return near(z, top - 6) end)
  ground:surface("surface", function(x, y, z) return near(z, top) end)
  ground:surface("footing", function(x, y, z) return near(z, top) and x < 2.1 end)
  ground:surface("sides", function(x, y, z) return near(x, 0) or near(x, 6) or near(y, 0) or near(y, 1) end)
  ground:region("pit", function(x, y, z) return x < 2 and z > top - 2 end)
  return ground
end
