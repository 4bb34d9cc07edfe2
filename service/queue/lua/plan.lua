-- The files that make a version of a graph. args: id, version (the latest without it).
local graph = load_own('graph', args.id)
if graph.status ~= 'ready' then
    refuse('graph_not_ready', string.format('The graph is not ready: its status is %s. ' ..
        'GET /v1/graphs/%s?wait=60 waits for it, and shows any error.', graph.status, graph.id))
end
local version = tonumber(args.version or graph.version)
check_version(graph, version, 'version')
reply.plan = version_plan(graph, version)
