-- Loops that begin with a jump.
local total = 0
for i = 1, 2 do total = total + 0 end
for _, load in ipairs{ 10, 20, 30 } do
  if false then total = total + math.abs(load) end
  total = total + load
end
print(total) --> 60

for _ in pairs{ 1, 2 } do break end
for _ in pairs{ 1, 2 } do while true do break end; total = total + 1 end
for _ in pairs{ 1, 2 } do repeat break until false; total = total + 1 end
print(total) --> 64

local n = 0
while true do
  if not true then local x end
  n = n + 1
  if n == 3 then break end
end
while false or n < 5 do n = n + 1 end
repeat
  if false then n = 100 else n = n + 1 end
until n >= 7
print(n) --> 7

-- Entries may be removed while pairs visits them.
local list, seen = { 1, 2, 3, first = true, second = true }, 0
for k in pairs(list) do
  if k == 3 then table.remove(list); table.remove(list) end
  seen = seen + 1
end
print(seen, pairs(list) == pairs{}) --> 5 true

local function rest(_, ...) return arg end
print((function() return rest(1, 2, 3) end)().n) --> 2
