/* Walks through a layer's steps batch by batch, and shows the graph before and after each.
 *
 * Only the vertices that the steps touch get lists of their own; the others are read from the
 * graph. Moving on costs the degrees of the batch's ends. An edge that comes and goes within one
 * batch is not seen at all. */
#ifndef COT_CHANGES_TIMELINE_H
#define COT_CHANGES_TIMELINE_H

#include "graph/layer.h"

/* The two versions that a batch lies between. Each is the other's `!version`. */
enum {
    COT_BEFORE,
    COT_AFTER
};

typedef struct cot_vertex_state {
    cot_set neighbors[2]; /* in each version */
    cot_set only[2];      /* those that the other version lacks */
    void *memory[2];      /* what the sets point into; the second only while `changed` */
    bool changed;
} cot_vertex_state;

typedef struct cot_changed_edge {
    cot_vertex low, high;
    unsigned version; /* the one that has it */
} cot_changed_edge;

typedef struct cot_timeline {
    cot_context *context;
    const cot_graph *graph;
    cot_set within; /* without items, the whole graph */
    uint32_t step;  /* the first that is still to come */
    uint32_t vertex_counts[2];
    cot_map state_index;
    cot_vertex_state *states;

    /* The present batch. */
    cot_vertex *ends; /* of its steps, each once */
    cot_changed_edge *edges;
    size_t end_count, edge_count;
    size_t state_capacity, end_capacity, edge_capacity;
} cot_timeline;

/* Starts at the version that `skip` patches make. With `within`, the lists of the changed edges'
 * ends keep to those vertices; other lists do not. Close the timeline even if opening fails. */
cot_status cot_timeline_open(cot_timeline *timeline, cot_context *context, const cot_graph *graph,
                             uint32_t skip, cot_set within);
void cot_timeline_close(cot_timeline *timeline);

uint32_t cot_timeline_steps_left(const cot_timeline *timeline);

/* Makes the next `count` steps the present batch. */
cot_status cot_timeline_advance(cot_timeline *timeline, uint32_t count);

static inline bool cot_timeline_covers(const cot_timeline *timeline, cot_vertex vertex) {
    return !timeline->within.items || cot_set_has(timeline->within, vertex);
}

static inline cot_vertex_state *cot_timeline_state(const cot_timeline *timeline,
                                                   cot_vertex vertex) {
    uint32_t index = cot_map_get(&timeline->state_index, vertex);
    return index == COT_MAP_ABSENT ? NULL : &timeline->states[index];
}

/* Safe from several threads. A list that cannot be read is empty, with the failure recorded. */
static inline cot_set cot_timeline_neighbors(const cot_timeline *timeline, unsigned version,
                                             cot_vertex vertex) {
    const cot_vertex_state *state = cot_timeline_state(timeline, vertex);
    if (state)
        return state->neighbors[version];
    cot_set neighbors;
    cot_read_neighbors(timeline->context, timeline->graph, vertex, &neighbors);
    return neighbors;
}

/* The neighbours that the vertex has in this version and not in the other. */
static inline cot_set cot_timeline_only(const cot_timeline *timeline, unsigned version,
                                        cot_vertex vertex) {
    const cot_vertex_state *state = cot_timeline_state(timeline, vertex);
    return state ? state->only[version] : (cot_set){0};
}

#endif
