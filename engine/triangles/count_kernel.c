/* Counts triangles by marking a vertex's row and running its neighbours' rows past the marks.
 *
 * Against a neighbour above, the vertex is the bottom of each triangle found; against one below,
 * it is the middle. Together the two passes see every triangle on the edges of the vertex's own
 * row, so supports need no atomics. Counters rise a word at a time: no step is per triangle. */
#include "triangles/batch.h"
#include "triangles/steps.h"

bool COT_KERNEL(cot_total_step)(void *job, cot_scratch *scratch, uint32_t begin, uint32_t end) {
    (void)job;
    const cot_oriented oriented = *scratch->oriented;
    const uint32_t *middles = scratch->vertices;
    uint32_t *marks = scratch->marks;
    uint64_t found = 0;
    for (cot_batch batch; cot_batch_bottoms(&batch, scratch, &begin, end);)
        for (uint32_t i = 0; i < batch.count; i++) {
            cot_packed_set row = cot_row(&oriented, batch.vertices[i]);
            cot_packed_mark(row, marks);
            for (size_t j = batch.starts[i]; j < batch.starts[i + 1]; j++)
                found += cot_packed_count_marked(cot_batch_row(&oriented, middles + j), marks);
            cot_packed_unmark(row, marks);
        }
    scratch->found = found;
    return true;
}

static void mark_for_tallies(cot_packed_set row, const cot_scratch *scratch) {
    cot_packed_mark(row, scratch->marks);
    for (uint32_t i = 0; i < row.length; i++)
        scratch->slots[row.words[i].index] = i;
}

/* Adds to totals[i] how many of the neighbours' rows hold the i-th member of `row`, if that member
 * is marked. Adds to shared[j], if given, how many marked members the j-th neighbour's row holds.
 * Returns the sum of either. */
static inline uint64_t tally_rows(const cot_scratch *scratch, cot_packed_set row,
                                  const uint32_t *neighbors, uint32_t count, uint32_t *totals,
                                  uint32_t *shared) {
    const cot_oriented oriented = *scratch->oriented;
    const uint32_t *marks = scratch->marks, *slots = scratch->slots;
    cot_packed_word *room = scratch->words;
    cot_tally *tallies = scratch->tallies;
    uint64_t found = 0;
    for (uint32_t j = 0; j < count;) {
        uint64_t before = found;
        for (uint32_t stop = j + COT_MIN(count - j, COT_TALLY_LIMIT); j < stop; j++) {
            cot_packed_set other = cot_batch_row(&oriented, neighbors + j);
            uint32_t common =
                cot_packed_tally(cot_packed_select(other, marks, room), slots, tallies);
            if (shared)
                shared[j] += common;
            found += common;
        }
        if (found > before)
            cot_packed_collect(row, tallies, totals);
    }
    return found;
}

static void count_bottom(const cot_triangle_counts *counts, cot_scratch *scratch, uint32_t bottom,
                         const uint32_t *above, uint32_t size) {
    cot_packed_set row = cot_row(scratch->oriented, bottom);
    uint32_t *support = scratch->numbers;
    if (counts->support)
        support = counts->support + scratch->oriented->first_edge[bottom];
    else
        memset(support, 0, size * sizeof *support);
    mark_for_tallies(row, scratch);
    uint64_t found = tally_rows(scratch, row, above, size, support, support);
    cot_packed_unmark(row, scratch->marks);
    if (found == 0)
        return;
    scratch->found += found;
    cot_sweep_add(scratch, bottom, found);
    for (uint32_t i = 0; i < size; i++)
        cot_sweep_add(scratch, above[i], support[i]);
}

bool COT_KERNEL(cot_bottom_step)(void *job, cot_scratch *scratch, uint32_t begin, uint32_t end) {
    const cot_triangle_counts *counts = ((const cot_count_job *)job)->counts;
    if (counts->support) {
        const uint64_t *first_edge = scratch->oriented->first_edge;
        memset(counts->support + first_edge[begin], 0,
               (first_edge[end] - first_edge[begin]) * sizeof *counts->support);
    }
    for (cot_batch batch; cot_batch_bottoms(&batch, scratch, &begin, end);)
        for (uint32_t i = 0; i < batch.count; i++)
            count_bottom(counts, scratch, batch.vertices[i], scratch->vertices + batch.starts[i],
                         batch.starts[i + 1] - batch.starts[i]);
    return true;
}

/* Whether the triangles that have this vertex as their middle can tell anything new. */
static bool needs_middle_pass(const cot_count_job *job, uint32_t vertex) {
    const cot_triangle_counts *counts = job->counts;
    uint32_t size = cot_row_size(&counts->oriented, vertex);
    if (counts->vertices[vertex] == 0 || size == 0)
        return false;
    const uint32_t *support = counts->support + counts->oriented.first_edge[vertex];
    uint64_t sum = 0;
    bool all_present = true;
    for (uint32_t i = 0; i < size; i++) {
        sum += support[i];
        all_present &= support[i] != 0;
    }
    bool always_bottom = sum == 2 * counts->vertices[vertex];
    return !always_bottom && !(job->detail == COT_DETAIL_PRESENCE && all_present);
}

static uint32_t list_below(const cot_oriented *oriented, uint32_t vertex, uint32_t *below) {
    const cot_vertex *neighbors = cot_neighbors(oriented->adjacency, oriented->order[vertex]);
    size_t degree = cot_degree(oriented->adjacency, oriented->order[vertex]), count = 0;
    for (size_t i = 0; i < degree; i++) {
        uint32_t other = oriented->rank[neighbors[i]];
        below[count] = other;
        count += other > vertex;
    }
    return (uint32_t)count;
}

/* Takes the marks off the members whose edges are known to be in a triangle. */
static void unmark_present(cot_packed_set row, const uint32_t *support, uint32_t *marks) {
    for (uint32_t i = 0; i < row.length; i++)
        for (uint32_t bits = row.words[i].bits; bits; bits &= bits - 1)
            marks[row.words[i].index] ^= *support++ ? bits & -bits : 0;
}

bool COT_KERNEL(cot_middle_step)(void *job, cot_scratch *scratch, uint32_t begin, uint32_t end) {
    const cot_count_job *count = job;
    const cot_oriented *oriented = scratch->oriented;
    while (begin < end) {
        cot_batch batch;
        for (cot_batch_clear(&batch); begin < end && cot_batch_has_room(&batch); begin++)
            if (needs_middle_pass(count, begin))
                cot_batch_add(&batch, begin,
                              list_below(oriented, begin, cot_batch_end(&batch, scratch)));
        cot_batch_close(&batch, scratch);
        for (uint32_t i = 0; i < batch.count; i++) {
            cot_packed_set row = cot_row(oriented, batch.vertices[i]);
            uint32_t *support = count->counts->support + oriented->first_edge[batch.vertices[i]];
            mark_for_tallies(row, scratch);
            if (count->detail == COT_DETAIL_PRESENCE)
                unmark_present(row, support, scratch->marks);
            tally_rows(scratch, row, scratch->vertices + batch.starts[i],
                       batch.starts[i + 1] - batch.starts[i], support, NULL);
            cot_packed_unmark(row, scratch->marks);
        }
    }
    return true;
}
