-- NAFEMS NL1: a plane-strain point of a perfectly plastic metal goes round a square of strains. MPa.
local check = require("check")
local path = { material = material.von_mises{ E = 250e3, nu = 0.25, yield = 5 } }
for i, corner in ipairs{ { 1, 0 }, { 2, 0 }, { 2, 1 }, { 2, 2 }, { 1, 2 }, { 0, 2 }, { 0, 1 } } do
  path[i] = { steps = 2000, strain = { xx = 2.5e-5 * corner[1], yy = 2.5e-5 * corner[2], zz = 0 } }
end
local rows = lab.path(path)
check.near("NL1: q at (0, 1)", rows[#rows].q, 3.917, 0.002)
