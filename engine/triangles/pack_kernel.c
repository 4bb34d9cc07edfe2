/* Makes each vertex's row in one pass over its neighbours. A thread gathers a batch of rows and
 * then claims exactly their room in the shared arrays, so no pass is needed to size them. */
#include "engine/triangles/orient.h"

/* Rows of up to this many members are packed without looking for words that could merge. */
#define FEW_MEMBERS 15U

/* Up to here, sorting a row's members is quicker than sorting its words. */
#define FEW_TO_SORT 64U

/* A row gets a block of head for about this many members. */
#define MEMBERS_PER_BLOCK 24U

/* Sorts distinct numbers by counting the smaller ones, and pads them for that. Quadratic, but
 * without a branch, and a small part of the work that a row of this length brings later. */
static inline void sort_by_counting(uint32_t *numbers, uint32_t count, uint32_t *sorted) {
    memset(numbers + count, 0xFF, COT_SORTED_BLOCK * sizeof *numbers);
    for (size_t i = 0; i < count; i++) {
        uint32_t smaller = 0;
        for (size_t j = 0; j < count; j += COT_SORTED_BLOCK)
            smaller += cot_word_count(cot_sorted_block_less(numbers + j, numbers[i]));
        sorted[smaller] = numbers[i];
    }
}

static inline uint32_t list_above(const cot_oriented *oriented, uint32_t vertex, uint32_t *above) {
    const uint64_t *offsets = oriented->adjacency->offsets + oriented->order[vertex];
    const cot_vertex *neighbors = oriented->adjacency->neighbors;
    const uint32_t *rank = oriented->rank;
    size_t size = 0;
    for (uint64_t i = offsets[0], end = offsets[1]; i < end; i++) {
        uint32_t other = rank[neighbors[i]];
        above[size] = other;
        size += other < vertex;
    }
    return (uint32_t)size;
}

static inline bool ascends(const uint32_t *members, uint32_t size) {
    bool ascending = true;
    for (size_t i = 1; i < size; i++)
        ascending &= members[i - 1] < members[i];
    return ascending;
}

/* Packs members in any order, by way of the marks. Sorts them if the rows are to be sorted. */
static uint32_t pack_any(const cot_scratch *scratch, uint32_t *members, uint32_t size,
                         cot_packed_word *words) {
    uint32_t *marks = scratch->marks, *touched = scratch->numbers, length = 0;
    for (size_t i = 0; i < size; i++) {
        uint32_t index = members[i] / COT_PACKED_BITS, bits = marks[index];
        marks[index] = bits | cot_packed_bit(members[i]);
        touched[length] = index;
        length += bits == 0;
    }
    bool sort = scratch->oriented->sorted;
    if (sort)
        sort_by_counting(touched, length, scratch->more_numbers);
    const uint32_t *indexes = sort ? scratch->more_numbers : touched;
    for (size_t i = 0; i < length; i++) {
        uint32_t index = indexes[i];
        words[i] = (cot_packed_word){index, marks[index]};
        marks[index] = 0;
    }
    if (sort)
        cot_packed_members((cot_packed_set){words, length}, members);
    return length;
}

/* Moves the first words of a row into a head, unless the row would then take more words than it has
 * members. Returns the row's place from `words`. */
static cot_row_place make_head(const cot_scratch *scratch, uint32_t vertex, uint32_t size,
                               cot_packed_word *words, uint32_t length) {
    uint32_t blocks = COT_MIN(size / MEMBERS_PER_BLOCK, vertex / COT_HEAD_BLOCK_RANKS + 1);
    blocks = COT_MIN(blocks, COT_MOST_HEAD_BLOCKS);
    uint32_t head_words = blocks * COT_HEAD_BLOCK_WORDS, rest = 0, *marks = scratch->marks;
    const uint32_t first_index = blocks * (COT_HEAD_BLOCK_RANKS / COT_PACKED_BITS);
    for (size_t i = 0; i < length; i++)
        rest += words[i].index >= first_index;
    if (length - rest < head_words / 2 || head_words + rest > size)
        return cot_place_row(0, length);
    for (size_t i = 0, kept = 0; i < length; i++) {
        cot_packed_word word = words[kept] = words[i];
        kept += word.index >= first_index;
        marks[word.index] = word.index < first_index ? word.bits : 0;
    }
    memmove(words + head_words, words, rest * sizeof *words);
    memcpy(words, marks, head_words * sizeof *words);
    memset(marks, 0, head_words * sizeof *words);
    return cot_place_row(0, rest) | blocks << COT_ROW_LENGTH_BITS;
}

/* Packs a vertex's row, and returns its place from `words`. */
static inline cot_row_place pack_row(const cot_scratch *scratch, uint32_t vertex, uint32_t *row,
                                     uint32_t size, cot_packed_word *words) {
    const cot_oriented *oriented = scratch->oriented;
    if (oriented->sorted ? ascends(row, size) : size <= FEW_MEMBERS)
        return cot_place_row(0, cot_packed_from_runs(row, size, words));
    if (oriented->sorted && size <= FEW_TO_SORT) {
        memcpy(scratch->numbers, row, size * sizeof *row);
        sort_by_counting(scratch->numbers, size, row);
        return cot_place_row(0, cot_packed_from_runs(row, size, words));
    }
    uint32_t length = pack_any(scratch, row, size, words);
    return oriented->with_heads && size >= MEMBERS_PER_BLOCK
               ? make_head(scratch, vertex, size, words, length)
               : cot_place_row(0, length);
}

/* Ranks visit the adjacency out of order: fetch a list's place well ahead, and then the list. */
COT_INLINE void look_ahead(const cot_oriented *oriented, uint32_t vertex) {
    if (oriented->vertex_count - vertex <= 12)
        return;
    __builtin_prefetch(&oriented->adjacency->offsets[oriented->order[vertex + 12]]);
    cot_prefetch_neighbors(oriented->adjacency, oriented->order[vertex + 4]);
}

/* Copies a batch to the end of a shared array, and moves its rows' places there. */
static void publish(void *array, _Atomic uint64_t *used, const void *batch, size_t count,
                    size_t size, cot_row_place *places, size_t rows) {
    uint64_t start = atomic_fetch_add(used, count);
    memcpy((char *)array + start * size, batch, count * size);
    for (size_t row = 0; row < rows; row++)
        places[row] += cot_place_row(start, 0);
}

/* A run of leaves fits in one batch. */
static void list_leaves(cot_pack_job *pack, const cot_oriented *oriented, uint32_t *batch,
                        uint32_t begin, uint32_t end) {
    uint32_t members = 0;
    for (uint32_t leaf = begin; leaf < end; leaf++) {
        uint32_t size = list_above(oriented, leaf, batch + members);
        oriented->member_places[leaf] = cot_place_row(members, size);
        members += size;
    }
    publish(oriented->members, &pack->members_used, batch, members, sizeof *batch,
            oriented->member_places + begin, end - begin);
}

bool COT_KERNEL(cot_pack_step)(void *job, cot_scratch *scratch, uint32_t begin, uint32_t end) {
    cot_pack_job *pack = job;
    const cot_oriented oriented = *scratch->oriented;
    uint32_t leaves = COT_MIN(end, COT_MAX(begin, oriented.first_leaf));
    if (leaves < end)
        list_leaves(pack, &oriented, scratch->vertices, leaves, end);
    while (begin < leaves) {
        uint32_t members = 0, words = 0, next = begin;
        for (; next < leaves && members < COT_SWEEP_BATCH; next++) {
            look_ahead(&oriented, next);
            uint32_t *row = scratch->vertices + members;
            uint32_t size = list_above(&oriented, next, row);
            cot_row_place packed = pack_row(scratch, next, row, size, scratch->words + words);
            oriented.member_places[next] = cot_place_row(members, size);
            oriented.word_places[next] = cot_place_row(words, 0) + packed;
            members += size;
            words += cot_place_head_words(packed) + cot_place_length(packed);
        }
        publish(oriented.members, &pack->members_used, scratch->vertices, members, sizeof(uint32_t),
                oriented.member_places + begin, next - begin);
        publish(oriented.words, &pack->words_used, scratch->words, words, sizeof(cot_packed_word),
                oriented.word_places + begin, next - begin);
        begin = next;
    }
    return true;
}
