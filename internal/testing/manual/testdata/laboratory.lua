local data = csv.read("tension.csv")
local strains, stresses = data.strain, data.stress
-- The page's block goes here.
