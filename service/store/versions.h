/* Opens one version of a stored graph. Every reader of a graph comes through here. */
#ifndef SERVICE_STORE_VERSIONS_H
#define SERVICE_STORE_VERSIONS_H

#include <coterie/graph.h>

#include "store/store.h"

/* `plan` names the files that make the version: see version_plan in queue/lua/shared/versions.lua.
 * The caller frees the graph. */
cot_graph *store_open_graph(const store *data, cot_context *context, const json_t *plan,
                            problem *error);

#endif
