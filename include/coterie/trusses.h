/* Cores and trusses: the layers of a graph, from its fringe to its most cohesive parts.
 *
 * In a k-core every vertex has at least k neighbours. In a k-truss every edge lies in at least
 * k - 2 triangles of the truss, so a clique of k vertices is a k-truss. Costs are given for n
 * vertices and m edges. */
#ifndef COTERIE_TRUSSES_H
#define COTERIE_TRUSSES_H

#include <coterie/graph.h>
#include <coterie/sink.h>

/* How many vertices have each core number, or how many edges each trussness. */
typedef struct cot_layer_result {
    size_t struct_size;
    uint32_t highest;       /* 0 if there are no vertices, or no edges */
    uint64_t *distribution; /* highest + 1 elements */
} cot_layer_result;

#define COT_LAYER_RESULT_INIT                                                                      \
    { .struct_size = sizeof(cot_layer_result) }

COT_API void cot_layer_result_release(cot_layer_result *result);

typedef struct cot_core_options {
    size_t struct_size;
    uint32_t *vertex_cores; /* room for n numbers: the core number of each vertex */
} cot_core_options;

#define COT_CORE_OPTIONS_INIT                                                                      \
    { .struct_size = sizeof(cot_core_options) }

/* A vertex's core number is the largest k for which some k-core holds it. O(n + m) time and O(n)
 * memory. */
COT_API cot_status cot_cores(cot_context *context, const cot_graph *graph,
                             const cot_core_options *options, cot_layer_result *result);

/* The callback is optional, and is called from the calling thread with the same rows in the
 * same order in every run. In an edge's row, `source` is the left end in a bipartite graph, and
 * otherwise the end with the lower number. */
typedef struct cot_truss_options {
    size_t struct_size;
    cot_block_fn on_edges; /* rows of (source, target, trussness) */
    void *edges_user;
} cot_truss_options;

#define COT_TRUSS_OPTIONS_INIT                                                                     \
    { .struct_size = sizeof(cot_truss_options) }

/* An edge's trussness is the largest k for which some k-truss holds it, and 2 if it is in no
 * triangle. O(n + m^1.5) time at worst, and O(n + m) memory. A graph of 2^32 edges or more is
 * COT_OVER_LIMIT. */
COT_API cot_status cot_trusses(cot_context *context, const cot_graph *graph,
                               const cot_truss_options *options, cot_layer_result *result);

/* The callbacks behave as in cot_truss_options. */
typedef struct cot_k_truss_options {
    size_t struct_size;
    uint32_t k; /* at least 3, which is the default */

    /* Rows of (truss, size, edges, vertices): `edges` takes two words, the low one first, and
     * `vertices` is an ascending list. */
    cot_block_fn on_trusses;
    void *trusses_user;

    cot_block_fn on_edges; /* rows of (source, target, truss) */
    void *edges_user;
} cot_k_truss_options;

#define COT_K_TRUSS_OPTIONS_INIT                                                                   \
    { .struct_size = sizeof(cot_k_truss_options) }

typedef struct cot_k_truss_result {
    size_t struct_size;
    uint64_t trusses, vertices, edges; /* over all the trusses */
} cot_k_truss_result;

#define COT_K_TRUSS_RESULT_INIT                                                                    \
    { .struct_size = sizeof(cot_k_truss_result) }

/* Finds the maximal k-trusses: the connected components of the edges with a trussness of k or
 * more. They are numbered from 1, by falling number of vertices, then of edges, and then by their
 * first vertex. The costs of cot_trusses bound this call, and so does its limit if k is above 3. */
COT_API cot_status cot_k_truss(cot_context *context, const cot_graph *graph,
                               const cot_k_truss_options *options, cot_k_truss_result *result);

#endif
