-- A queue that forgets its oldest entries.
local Queue = {}
Queue.__index = Queue

function Queue.new(limit, options)
  options = options or { name = "queue", strict = false }
  return setmetatable({ first = 1, last = 0, limit = limit, name = options.name }, Queue)
end

--[[ Adds a value, and returns what fell out. ]]
function Queue:push(value)
  if value == nil then
    error(("%s: cannot hold nil"):format(self.name), 2)
  end
  self.last = self.last + 1
  self[self.last] = value
  local dropped = {}
  while self.last - self.first >= self.limit and not self.locked do
    dropped[#dropped + 1], self[self.first] = self[self.first], nil
    self.first = self.first + 1
  end
  for index, entry in ipairs(dropped) do print('dropped ' .. index, entry * 0.5) end
  return table.unpack(dropped)
end
