/* Neighbour lists without labels: what the algorithms work on. */
#ifndef COT_GRAPH_ADJACENCY_H
#define COT_GRAPH_ADJACENCY_H

#include <coterie/graph.h>

#include "engine/base/context.h"
#include "engine/base/inline.h"

/* Each edge stands in the lists of both its ends, and each list ascends. Vector code may read a
 * cache line past the end of `neighbors`. */
typedef struct cot_adjacency {
    uint32_t vertex_count;
    uint64_t edge_count;
    uint64_t *offsets; /* vertex_count + 1 */
    cot_vertex *neighbors;
} cot_adjacency;

typedef struct cot_pair {
    cot_vertex source, target;
} cot_pair;

typedef struct cot_pair_list {
    cot_pair *items;
    size_t count, capacity;
} cot_pair_list;

/* An edge as one number, whichever end comes first. Edges are ordered by it. */
static inline uint64_t cot_edge_key(cot_vertex a, cot_vertex b) {
    return a < b ? (uint64_t)a << 32 | b : (uint64_t)b << 32 | a;
}

static inline uint32_t cot_degree(const cot_adjacency *adjacency, cot_vertex vertex) {
    return (uint32_t)(adjacency->offsets[vertex + 1] - adjacency->offsets[vertex]);
}

static inline const cot_vertex *cot_neighbors(const cot_adjacency *adjacency, cot_vertex vertex) {
    return adjacency->neighbors + adjacency->offsets[vertex];
}

/* Starts to bring a list into the cache. The processor finds the rest of a long one by itself. */
COT_INLINE void cot_prefetch_neighbors(const cot_adjacency *adjacency, cot_vertex vertex) {
    const uint32_t in_line = 16, most = 16 * in_line, degree = cot_degree(adjacency, vertex);
    for (uint32_t i = 0, count = degree < most ? degree : most; i < count; i += in_line)
        __builtin_prefetch(cot_neighbors(adjacency, vertex) + i);
}

uint32_t cot_max_degree(const cot_adjacency *adjacency);

/* Fills `order` with the vertices by ascending degree, and by number among equals, and `rank` with
 * its inverse. O(n + the largest degree). */
cot_status cot_order_by_degree(cot_context *context, const cot_adjacency *adjacency,
                               cot_vertex *order, uint32_t *rank);

/* Builds the lists from pairs in any order and direction, dropping loops and repeats. O(n + m). */
cot_status cot_adjacency_from_pairs(cot_context *context, uint32_t vertex_count,
                                    const cot_pair *pairs, uint64_t pair_count,
                                    cot_adjacency *adjacency);

/* The same, but frees the pairs as soon as they are used, so that they and the lists are in
 * memory together only if they were in order. It frees them after a failure too. Unless `repeats`
 * is NULL it gets the repeats, each with its lower end first; start it from {0}, and free its items
 * even after a failure. */
cot_status cot_adjacency_from_spent_pairs(cot_context *context, uint32_t vertex_count,
                                          cot_pair *pairs, uint64_t pair_count,
                                          cot_adjacency *adjacency, cot_pair_list *repeats);

/* The subgraph on `members` (ascending, distinct), in which members[i] becomes vertex i.
 * O(n + the members' degrees). */
cot_status cot_adjacency_induce(cot_context *context, const cot_adjacency *whole,
                                const cot_vertex *members, uint32_t count, cot_adjacency *part);

void cot_adjacency_release(cot_adjacency *adjacency);

#endif
