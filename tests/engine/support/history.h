/* A graph with random patches over it, beside the same history on a plain matrix. */
#ifndef TESTS_ENGINE_HISTORY_H
#define TESTS_ENGINE_HISTORY_H

#include <coterie/changes.h>

#include "support/support.h"

/* By labels, which are the plain graph's vertex numbers. */
typedef struct plain_update {
    cot_change change;
    cot_vertex source, target;
} plain_update;

/* Makes one patch and applies it. The counts that it returns have no bytes. */
cot_patch apply_updates(cot_graph *graph, const plain_update *updates, size_t count);

/* The graph with the edges of `plain`, and only the vertices that have one. With `sided` it is
 * bipartite. Its vertex numbers are not its labels. */
cot_graph *graph_of_edges(const plain_graph *plain, bool sided);

/* The number that is a vertex's label. */
cot_vertex plain_vertex(const cot_graph *graph, cot_vertex vertex);

plain_graph plain_copy(const plain_graph *plain);

/* Updates of the edges of `possible`, with repeats, and with some loops unless it is bipartite. */
plain_update *random_updates(uint64_t seed, const plain_graph *possible, size_t count,
                             double share_of_additions);

/* Frees `plain`. */
cot_graph *graph_of_plain(plain_graph plain);

/* The path 0 - 1 - 2 - 3, in which 1 and 2 stand in both columns. */
cot_graph *path_graph(void);

/* The changes of all the graph's patches: of bicliques if it is bipartite, or else of cliques. */
cot_change_result find_changes(cot_context *context, const cot_graph *graph, const cot_sink *sink);

#endif
