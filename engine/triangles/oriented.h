/* The graph as the triangle algorithms see it: vertices ranked from high degree to low, and each
 * edge kept once, in the row of its end with the larger rank.
 *
 * A row thus holds the neighbours "above" a vertex. It has at most about sqrt(3m) members, and
 * they are mostly hubs, whose ranks lie close together, so rows pack into few words. A triangle
 * has a top, a middle and a bottom vertex; its top is in the rows of both the others.
 *
 * Within this structure a vertex is always its rank. It takes at most 8 bytes an edge and 24 a
 * vertex, and O(n + m) time to build; numbering the edges adds a sort of each row. */
#ifndef COT_TRIANGLES_ORIENTED_H
#define COT_TRIANGLES_ORIENTED_H

#include "graph/adjacency.h"
#include "sets/packed.h"

/* A row's first word and its length in words, in one number. */
typedef uint64_t cot_row_place;
#define COT_ROW_LENGTH_BITS 24

static inline cot_row_place cot_place_row(uint64_t start, uint32_t length) {
    return start << COT_ROW_LENGTH_BITS | length;
}

typedef struct cot_oriented {
    cot_context *context;
    const cot_adjacency *adjacency;
    uint32_t vertex_count;
    uint32_t max_degree;
    uint32_t row_bound; /* no row has more members */
    cot_vertex *order;  /* from rank to the adjacency's vertex */
    uint32_t *rank;
    cot_row_place *rows;
    cot_packed_word *words;
    /* Only if the edges are numbered. Rows then ascend, and the edge to the i-th member of a
     * vertex's row is first_edge[vertex] + i. It has an element past the last vertex. */
    uint64_t *first_edge;
} cot_oriented;

/* Release the result even if this fails. It borrows the context and the adjacency. */
cot_status cot_orient(cot_context *context, const cot_adjacency *adjacency, bool number_edges,
                      cot_oriented *oriented);
void cot_oriented_release(cot_oriented *oriented);

static inline cot_packed_set cot_row(const cot_oriented *oriented, uint32_t vertex) {
    cot_row_place place = oriented->rows[vertex];
    return (cot_packed_set){oriented->words + (place >> COT_ROW_LENGTH_BITS),
                            (uint32_t)place & ((1U << COT_ROW_LENGTH_BITS) - 1)};
}

/* The number of members in a row, if the edges are numbered. */
static inline uint32_t cot_row_size(const cot_oriented *oriented, uint32_t vertex) {
    return (uint32_t)(oriented->first_edge[vertex + 1] - oriented->first_edge[vertex]);
}

#endif
