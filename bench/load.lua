-- wrk's script. Its arguments are a plan, written by load.ts, and a seed.
local users, operations, words, expected, threads = {}, {}, {}, {}, {}
local seed, sent = 0, 0
-- Global, so that done() can read them from the thread.
wrong, writes, sample = 0, 0, ""

function setup(thread)
  table.insert(threads, thread)
end

function init(args)
  for line in io.lines(args[1]) do
    local cells = {}
    for cell in line:gmatch("[^\t]+") do table.insert(cells, cell) end
    local kind = table.remove(cells, 1)
    if kind == "words" then
      words = cells
    elseif kind == "user" then
      local headers = { Host = wrk.headers.Host, ["Content-Type"] = "application/json" }
      headers.Authorization = table.remove(cells, 1)
      table.insert(users, { headers = headers, ids = cells })
    else
      expected[cells[1]] = { todos = tonumber(cells[2]), write = kind == "write" }
      table.insert(operations, cells[3])
    end
  end
  seed = args[2]
  math.randomseed(tonumber(seed))
end

local function any(list)
  return list[math.random(#list)]
end

function request()
  local user = any(users)
  sent = sent + 1
  local body = any(operations):gsub("<(%u+)>", { ID = any(user.ids), WORD = any(words), N = seed .. "-" .. sent })
  return wrk.format("POST", nil, user.headers, body)
end

local function count(body, text)
  local found, at = 0, body:find(text, 1, true)
  while at do found, at = found + 1, body:find(text, at + 1, true) end
  return found
end

-- wrk does not say which request a reply answers, so this checks its shape. verify.ts checks the values.
function response(status, _, body)
  local wanted = expected[body:match('^{"data":{"(%a+)":{')]
  if status ~= 200 or not wanted or count(body, '"updatedAt":"') ~= wanted.todos or body:find('"errors":', 1, true) then
    wrong, sample = wrong + 1, status .. " " .. body:sub(1, 500)
  elseif wanted.write then
    writes = writes + 1
  end
end

function done(summary, latency)
  local thread, errors = threads[1], summary.errors
  print(string.format(
    'RESULT {"replies":%d,"rate":%f,"p50":%f,"p95":%f,"p99":%f,"wrong":%d,"lost":%d,"writes":%d}\n%s',
    summary.requests, summary.requests / summary.duration * 1e6,
    latency:percentile(50) / 1000, latency:percentile(95) / 1000, latency:percentile(99) / 1000,
    thread:get("wrong"), errors.connect + errors.read + errors.write + errors.timeout, thread:get("writes"),
    thread:get("sample")))
end
