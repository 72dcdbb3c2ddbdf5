-- gopher-lua miscompiles a loop whose body starts with a jump.
local check, total = require "check", 0
for i = 1, 2 do total = total + 0 end
for _, load in ipairs{ 10, 20, 30 } do
  if false then total = total + math.abs(load) end
  total = total + load
end
check.near("a branch that is switched off", total, 60, 0)
