local m = mesh.box{ size = { 2, 1, 10 }, cells = { 2, 1, 1 } }
-- The page's block goes here.
