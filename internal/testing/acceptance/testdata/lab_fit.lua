-- Calibration against data made from closed forms, with seeded noise.
local check = require("check")
local function noise(size) return size * math.sqrt(12) * (math.random() - 0.5) end

-- Chaboche from a cycle, in MPa. On each branch a backstress tends to +-C / gamma, as exp(-gamma eqps).
local E, truth = 200e3, { yield = 180, C1 = 60e3, gamma1 = 600, C2 = 8000, gamma2 = 60 }
local strains, stresses, plastic, first, second = {}, {}, 0, 0, 0
for branch, points in ipairs{ 25, 40, 40 } do
  local sign = branch == 2 and -1 or 1
  for i = 1, points do
    local step = 3e-5 * i
    local function evolve(back, C, gamma) return sign * C / gamma + (back - sign * C / gamma) * math.exp(-gamma * step) end
    plastic, first, second = plastic + sign * step, evolve(first, truth.C1, truth.gamma1), evolve(second, truth.C2, truth.gamma2)
    local stress = sign * truth.yield + first + second
    strains[#strains + 1], stresses[#stresses + 1] = plastic + stress / E, stress + noise(1)
  end
end
local best, report = lab.fit{
  parameters = { yield = { 120, min = 0 }, C1 = { 20e3, min = 0 }, gamma1 = { 300, min = 0 }, C2 = { 2000, min = 0 }, gamma2 = { 10, min = 0 } },
  residuals = function(p)
    local path = { material = material.von_mises{ E = E, nu = 0.3, yield = p.yield,
      kinematic = { { C = p.C1, gamma = p.gamma1 }, { C = p.C2, gamma = p.gamma2 } } } }
    for i, strain in ipairs(strains) do path[i] = { strain = { xx = strain } } end
    local rows, misfit = lab.path(path), {}
    for i, stress in ipairs(stresses) do misfit[i] = rows[i + 1].stress.xx - stress end
    return misfit
  end,
}
for name, value in pairs(truth) do
  check.near("Chaboche: " .. name, best[name], value, math.min(3 * report.standard_error[name], 0.1 * value))
end
check.near("Chaboche: rms is the noise", report.rms, 1, 0.15)

-- Mohr-Coulomb from three triaxial tests, in kPa. Strains are weighed by 1e4 against stresses.
truth = { E = 40e3, nu = 0.28, cohesion = 12, friction = 34, dilation = 8 }
local function flow(angle) return (1 + math.sin(math.rad(angle))) / (1 - math.sin(math.rad(angle))) end
local tests, steps, reach = {}, 20, 0.03
for n, confining in ipairs{ 50, 100, 200 } do
  local strength = confining * (flow(truth.friction) - 1) + 2 * truth.cohesion * math.sqrt(flow(truth.friction))
  tests[n] = { confining = confining }
  for i = 1, steps do
    local strain = reach * i / steps
    local q = math.min(truth.E * strain, strength)
    local volume = (2 * truth.nu - 1) * q / truth.E + (flow(truth.dilation) - 1) * (strain - q / truth.E)
    tests[n][i] = { q = q + noise(2), volume = volume + noise(2e-4) }
  end
end
best, report = lab.fit{
  parameters = { E = 20e3, nu = { 0.2, min = 0, max = 0.49 }, cohesion = { 0, min = 0 }, friction = { guess = 25, min = 10, max = 50 }, dilation = 0 },
  residuals = function(p)
    local sand, misfit = material.mohr_coulomb(p), {}
    for _, test in ipairs(tests) do
      local rows = lab.triaxial{ material = sand, confining = test.confining, axial_strain = -reach, steps = steps }
      for i, measured in ipairs(test) do
        local e = rows[i + 1].strain
        misfit[#misfit + 1] = rows[i + 1].q - measured.q
        misfit[#misfit + 1] = 1e4 * (e.xx + e.yy + e.zz - measured.volume)
      end
    end
    return misfit
  end,
}
for name, value in pairs(truth) do
  check.near("Mohr-Coulomb: " .. name, best[name], value, math.min(3 * report.standard_error[name], 0.05 * value))
end
