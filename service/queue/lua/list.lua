-- One page of the owner's records, newest first. args: kind, status, graph, cursor, limit.
-- A graph's jobs have no list for each status, so that filter reads a bounded number of them, and
-- its page may be short although another follows.
local MOST_READ = 2000

local list = args.graph and key('jobs-of', args.graph) or
    list_key(args.kind, args.status or 'all', args.owner)
local limit = tonumber(args.limit)
local reach = args.graph and args.status and math.max(limit, MOST_READ) or limit
local ids = call('ZREVRANGEBYSCORE', list, args.cursor and '(' .. args.cursor or '+inf', '-inf',
    'LIMIT', 0, reach + 1)

reply.records = {}
local last
for index, id in ipairs(ids) do
    local owner, status, rank = unpack(call('HMGET', key(args.kind, id), 'owner', 'status', 'rank'))
    if owner ~= args.owner then
        return
    end
    local wanted = status == (args.status or status)
    if index > reach or (wanted and #reply.records == limit) then
        reply.cursor = last
        return
    end
    if wanted then
        table.insert(reply.records, shown(load(args.kind, id)))
    end
    last = rank
end
