#include "store/versions.h"

#include <unistd.h>

#include "base/json.h"

static cot_graph *open_graph_file(const store *data, cot_context *context, const char *id,
                                  const char *token, problem *error) {
    stored_name name = {RECORD_GRAPH, id, token, "graph"};
    /* The store's word for a missing file names the graph, where the engine's would show a path. */
    int descriptor = store_open_file(data, name, error);
    if (descriptor < 0)
        return NULL;
    close(descriptor);
    char path[PATH_MAX];
    store_path(data, name, path);
    cot_graph *graph = NULL;
    return engine_ok(cot_graph_open(context, path, &graph), context, error) ? graph : NULL;
}

cot_graph *store_open_graph(const store *data, cot_context *context, const json_t *plan,
                            problem *error) {
    return open_graph_file(data, context, json_member_text(plan, "graph"),
                           json_member_text(plan, "file"), error);
}
