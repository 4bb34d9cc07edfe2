/* The neighbours of a run of vertices, laid end to end. A sweep spends its time waiting for the
 * neighbours' rows; with one list for many vertices it can fetch them ahead even where each
 * vertex has only a few. */
#ifndef COT_TRIANGLES_BATCH_H
#define COT_TRIANGLES_BATCH_H

#include "triangles/sweep.h"

#define COT_BATCH_VERTICES 256U
#define COT_BATCH_LOOKAHEAD 16U

typedef struct cot_batch {
    uint32_t count;
    uint32_t vertices[COT_BATCH_VERTICES];
    uint32_t starts[COT_BATCH_VERTICES + 1]; /* into scratch->vertices */
} cot_batch;

static inline void cot_batch_clear(cot_batch *batch) {
    batch->count = batch->starts[0] = 0;
}

static inline bool cot_batch_has_room(const cot_batch *batch) {
    return batch->count < COT_BATCH_VERTICES && batch->starts[batch->count] < COT_SWEEP_BATCH;
}

/* Where the next vertex's neighbours go. */
static inline uint32_t *cot_batch_end(const cot_batch *batch, const cot_scratch *scratch) {
    return scratch->vertices + batch->starts[batch->count];
}

static inline void cot_batch_add(cot_batch *batch, uint32_t vertex, uint32_t neighbor_count) {
    batch->vertices[batch->count] = vertex;
    batch->starts[batch->count + 1] = batch->starts[batch->count] + neighbor_count;
    batch->count++;
}

/* Pads the list, so that looking ahead always meets a vertex. */
static inline void cot_batch_close(const cot_batch *batch, const cot_scratch *scratch) {
    memset(cot_batch_end(batch, scratch), 0, COT_BATCH_LOOKAHEAD * sizeof(uint32_t));
}

/* Fills a batch with the rows of the vertices from *next on that can be a triangle's bottom, and
 * advances *next. Returns false once the run is used up. */
static inline bool cot_batch_bottoms(cot_batch *batch, const cot_scratch *scratch, uint32_t *next,
                                     uint32_t end) {
    cot_batch_clear(batch);
    for (; *next < end && cot_batch_has_room(batch); ++*next) {
        cot_packed_set row = cot_row(scratch->oriented, *next);
        uint32_t size = cot_packed_members(row, cot_batch_end(batch, scratch));
        if (size >= 2)
            cot_batch_add(batch, *next, size);
    }
    cot_batch_close(batch, scratch);
    return batch->count > 0;
}

/* The row of the neighbour at this place in the list, with later ones fetched meanwhile. */
static inline cot_packed_set cot_batch_row(const cot_oriented *oriented, const uint32_t *neighbor) {
    __builtin_prefetch(&oriented->rows[neighbor[COT_BATCH_LOOKAHEAD]]);
    const char *soon = (const char *)cot_row(oriented, neighbor[COT_BATCH_LOOKAHEAD / 4]).words;
    __builtin_prefetch(soon);
    __builtin_prefetch(soon + COT_CACHE_LINE);
    return cot_row(oriented, *neighbor);
}

#endif
