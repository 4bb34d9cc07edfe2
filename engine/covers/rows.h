/* Growing lists of numbers, laid end to end: the cliques of a cover, or the sets of a set-cover
 * problem. Start from {0}. A function that returns false has recorded that memory ran out. */
#ifndef COT_COVERS_ROWS_H
#define COT_COVERS_ROWS_H

#include "base/memory.h"

typedef struct cot_rows {
    size_t count;
    uint64_t *offsets; /* count + 1, once there is a row */
    uint32_t *items;
    size_t offsets_capacity, items_capacity;
} cot_rows;

/* A row on loan. */
typedef struct cot_span {
    const uint32_t *items;
    uint32_t size;
} cot_span;

static inline cot_span cot_rows_at(const cot_rows *rows, size_t index) {
    return (cot_span){rows->items + rows->offsets[index],
                      (uint32_t)(rows->offsets[index + 1] - rows->offsets[index])};
}

static inline uint64_t cot_rows_items(const cot_rows *rows) {
    return rows->count ? rows->offsets[rows->count] : 0;
}

/* Room for a further row of up to `size` items, or NULL. cot_rows_commit keeps it. */
uint32_t *cot_rows_room(cot_context *context, cot_rows *rows, size_t size);

static inline void cot_rows_commit(cot_rows *rows, size_t size) {
    rows->offsets[rows->count + 1] = rows->offsets[rows->count] + size;
    rows->count++;
}

bool cot_rows_add(cot_context *context, cot_rows *rows, cot_span row);

/* Adds every row of `more`, with names[item] for each item unless `names` is NULL. */
bool cot_rows_add_all(cot_context *context, cot_rows *rows, const cot_rows *more,
                      const uint32_t *names);

/* Fills `columns`, which is empty, with a row for each number below `width`: the rows that hold
 * it, ascending. O(width + items). */
bool cot_rows_transpose(cot_context *context, const cot_rows *rows, uint32_t width,
                        cot_rows *columns);

void cot_rows_release(cot_rows *rows);

/* Ascending. Quickest on the short, nearly sorted rows that cliques are. */
void cot_sort_row(uint32_t *items, uint32_t size);

#endif
