local ground = require("site")(6)
-- The page's block goes here.
model:solve()
