/* Packs each vertex's row in one pass over its neighbours. A thread gathers a batch of rows and
 * then claims exactly their room in the shared array, so no pass is needed to size them. */
#include "triangles/steps.h"

/* Sorts the word indexes in scratch->numbers, and says where the result is. */
static const uint32_t *sort_indexes(const cot_scratch *scratch, uint32_t length) {
    const uint32_t *indexes = scratch->numbers;
    uint32_t ascending = 1;
    while (ascending < length && indexes[ascending - 1] < indexes[ascending])
        ascending++;
    if (ascending >= length)
        return indexes;
    /* Quadratic, but a small part of the work that a row of this length brings later. */
    cot_sorted_from_few(indexes, length, scratch->more_numbers);
    return scratch->more_numbers;
}

/* Writes a vertex's row to `words`, and returns its length. */
static uint32_t pack_row(cot_oriented *oriented, const cot_scratch *scratch, uint32_t vertex,
                         cot_packed_word *words) {
    const cot_vertex *neighbors = cot_neighbors(oriented->adjacency, oriented->order[vertex]);
    size_t degree = cot_degree(oriented->adjacency, oriented->order[vertex]), size = 0;
    const uint32_t *rank = oriented->rank;
    uint32_t *above = scratch->vertices, *marks = scratch->marks, *touched = scratch->numbers;
    for (size_t i = 0; i < degree; i++) {
        uint32_t other = rank[neighbors[i]];
        above[size] = other;
        size += other < vertex;
    }

    uint32_t length = 0;
    for (size_t i = 0; i < size; i++) {
        uint32_t member = above[i], index = member / COT_PACKED_BITS, bits = marks[index];
        marks[index] = bits | cot_packed_bit(member);
        touched[length] = index;
        length += bits == 0;
    }
    const uint32_t *indexes = touched;
    if (oriented->first_edge) {
        oriented->first_edge[vertex + 1] = size;
        indexes = sort_indexes(scratch, length);
    }
    for (uint32_t i = 0; i < length; i++) {
        uint32_t index = indexes[i];
        words[i] = (cot_packed_word){index, marks[index]};
        marks[index] = 0;
    }
    return length;
}

/* Ranks visit the adjacency out of order: fetch a list's place well ahead, and then the list. */
static void look_ahead(const cot_oriented *oriented, uint32_t vertex) {
    if (oriented->vertex_count - vertex <= 8)
        return;
    __builtin_prefetch(&oriented->adjacency->offsets[oriented->order[vertex + 8]]);
    __builtin_prefetch(cot_neighbors(oriented->adjacency, oriented->order[vertex + 4]));
}

bool COT_KERNEL(cot_pack_step)(void *job, cot_scratch *scratch, uint32_t begin, uint32_t end) {
    cot_pack_job *pack = job;
    cot_oriented *oriented = pack->oriented;
    while (begin < end) {
        uint32_t used = 0, next = begin;
        for (; next < end && used < COT_SWEEP_BATCH; next++) {
            look_ahead(oriented, next);
            uint32_t length = pack_row(oriented, scratch, next, scratch->words + used);
            oriented->rows[next] = cot_place_row(used, length);
            used += length;
        }
        uint64_t start = atomic_fetch_add(&pack->words_used, used);
        memcpy(oriented->words + start, scratch->words, used * sizeof *scratch->words);
        for (; begin < next; begin++)
            oriented->rows[begin] += cot_place_row(start, 0);
    }
    return true;
}
