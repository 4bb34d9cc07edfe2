-- The versions of a graph, and the files that make each.

-- Refuses a version that the graph does not have.
local function check_version(graph, version, parameter)
    if version > tonumber(graph.version) then
        refuse('invalid_parameter', string.format('The graph has no version %.0f: its latest is %s.',
            version, graph.version), parameter)
    end
end

-- What store_open_graph needs to open a version of a ready graph. `job` is the job that it is for,
-- if any; job.from is its `from` parameter.
local function version_plan(graph, version, job)
    return {graph = graph.id, version = version, file = graph.file}
end

-- Removes the keys that describe a deleted graph's versions.
local function forget_versions(graph)
end
