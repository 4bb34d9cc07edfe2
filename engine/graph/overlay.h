/* The updates that lie over a graph's own arrays.
 *
 * The overlay is a log of steps. Each step that takes effect toggles one edge, and is linked to the
 * step before it at each of its ends, so a vertex's neighbours at any moment are its list in the
 * arrays with its toggles up to then. Appending a step reads nothing of the arrays, and a list is
 * made only when someone asks for it. */
#ifndef COT_GRAPH_OVERLAY_H
#define COT_GRAPH_OVERLAY_H

#include "engine/base/map.h"
#include "engine/graph/labels.h"
#include "engine/sets/set.h"

/* Patches record these numbers. */
typedef enum cot_effect {
    COT_EFFECT_ADDS = 0,
    COT_EFFECT_REMOVES = 1,
    COT_EFFECT_NONE = 2
} cot_effect;

/* One update. The ends of one without effect may be COT_NO_VERTEX. */
typedef struct cot_overlay_step {
    cot_vertex ends[2];
    uint32_t effect;
} cot_overlay_step;

/* A link names one end of a step, as twice the step's index plus 0 or 1. */
#define COT_NO_LINK UINT32_MAX
#define COT_MAX_STEPS (UINT32_MAX / 2)

typedef struct cot_overlay_list {
    uint32_t count;
    cot_vertex items[];
} cot_overlay_list;

/* A vertex at which an edge was toggled. */
typedef struct cot_touched {
    uint32_t last_link;
    uint8_t columns;                    /* those in which added edges had it */
    _Atomic(cot_overlay_list *) newest; /* its neighbours after the last step, once asked for */
} cot_touched;

/* A moment between two steps. */
typedef struct cot_moment {
    uint32_t step_count, vertex_count;
} cot_moment;

typedef struct cot_overlay {
    cot_labels labels;   /* of the new vertices, which are numbered after the arrays' own */
    uint32_t left_count; /* among those */
    uint64_t edge_count; /* of the whole graph */
    cot_overlay_step *steps;
    uint32_t *earlier; /* for each link, the one before it at the same vertex */
    uint32_t step_count;
    cot_moment *patch_starts;
    uint32_t patch_count;
    cot_map touched_index; /* from a vertex to its place in `touched` */
    cot_touched *touched;
    size_t step_capacity, link_capacity, patch_capacity, touched_capacity;
} cot_overlay;

/* One without steps, over arrays of so many edges. NULL if memory is short. */
cot_overlay *cot_overlay_new(cot_context *context, bool sided, uint64_t edge_count);
void cot_overlay_free(cot_overlay *overlay);

/* Starts a patch of `step_count` steps, on a graph that has `vertex_count` vertices so far. */
cot_status cot_overlay_start_patch(cot_context *context, cot_overlay *overlay, uint32_t step_count,
                                   uint32_t vertex_count);
cot_status cot_overlay_add_step(cot_context *context, cot_overlay *overlay, cot_overlay_step step);

/* The vertex's entry, or NULL if it has none or there is no overlay. */
static inline cot_touched *cot_overlay_touched(const cot_overlay *overlay, cot_vertex vertex) {
    uint32_t index = overlay ? cot_map_get(&overlay->touched_index, vertex) : COT_MAP_ABSENT;
    return index == COT_MAP_ABSENT ? NULL : &overlay->touched[index];
}

/* The neighbours that `count` links, from `link` back, toggle an odd number of times. `out` has
 * room for `count`. */
cot_set cot_overlay_toggles(const cot_overlay *overlay, uint32_t link, uint32_t count,
                            cot_vertex *out);

#endif
