-- What every script starts from. queue/script.c joins the files of this folder in the order that it
-- lists, and runs the script proper as a function inside answer().
--
-- KEYS[1] is the prefix of all keys, with its hash tag. ARGV holds names and values in turn. JSON
-- passes through as opaque text, because cjson would round its numbers. Redis does not roll a
-- script back, so a script makes all its checks before its first change. A caller that timed out
-- runs its script again, so running one twice must do no more than running it once.
-- docs/storage.md lists the keys.

local FORMAT = 1
local DAY = 24 * 60 * 60

local call = redis.call

local args = {}
for index = 1, #ARGV, 2 do
    args[ARGV[index]] = ARGV[index + 1]
end

-- Milliseconds on Redis's clock, the only one that all processes share.
local clock = call('TIME')
local now = clock[1] * 1000 + math.floor(clock[2] / 1000)

-- Becomes the JSON that the caller gets. The caller logs `events` and removes the files in
-- `discard`, whatever else it does.
local reply = {events = {}, discard = {}}

local function key(...)
    return KEYS[1] .. table.concat({...}, ':')
end

-- Ends the script with the problem of that code. queue/script.c lists the codes.
local function refuse(code, detail, parameter)
    reply.refused = {code = code, detail = detail, parameter = parameter}
    error(code)
end

-- A hash as a table of text, or nil.
local function read_hash(name)
    local flat = call('HGETALL', name)
    if #flat == 0 then
        return nil
    end
    local fields = {}
    for index = 1, #flat, 2 do
        fields[flat[index]] = flat[index + 1]
    end
    return fields
end

-- Changes a hash, and the table that was read from it. A value of false removes the field.
local function write_hash(name, fields, changes)
    local flat = {}
    for field, value in pairs(changes) do
        if value then
            fields[field] = type(value) == 'number' and string.format('%.17g', value) or value
            flat[#flat + 1] = field
            flat[#flat + 1] = fields[field]
        elseif fields[field] then
            fields[field] = nil
            call('HDEL', name, field)
        end
    end
    if #flat > 0 then
        call('HSET', name, unpack(flat))
    end
end

-- A Redis at its maxmemory judges a script by its first write. Scripts that finish or delete work
-- start with this one, which is always allowed; otherwise a full Redis could never be emptied.
local function allow_when_full()
    call('DEL', key('nothing'))
end

-- Channels are common to all of a server's databases, so they carry the data directory's identity.
local function announce(channel, message)
    call('PUBLISH', key(channel, args.store), message)
end

local function answer(script)
    if not args.joining and call('HGET', key('service'), 'epoch') ~= args.epoch then
        return cjson.encode({must_join = true})
    end
    local ok, fault = pcall(script)
    if not ok and not reply.refused then
        reply.fault = type(fault) == 'table' and fault.err or tostring(fault)
    end
    return cjson.encode(reply)
end
