#include "support/plain_triangles.h"

#include <stdlib.h>
#include <string.h>

/* Cliques that overlap, so that many edges leave in the same round. */
static plain_graph overlapping_cliques(uint64_t seed, uint32_t size, uint32_t cliques) {
    plain_graph plain = plain_empty(size);
    for (uint32_t i = 0; i < cliques; i++) {
        uint32_t members = 3 + random_below(&seed, 12), first = random_below(&seed, size - members);
        for (cot_vertex a = first; a < first + members; a++)
            for (cot_vertex b = first; b < a; b++)
                plain_set(&plain, a, b, true);
    }
    return plain;
}

/* A few vertices joined to most others, so that some edges lie in hundreds of triangles. */
static plain_graph with_hubs(uint64_t seed, uint32_t size, uint32_t hubs) {
    plain_graph plain = plain_random(seed, size, 0.01);
    for (cot_vertex hub = size - hubs; hub < size; hub++)
        for (cot_vertex other = 0; other < hub; other++)
            plain_set(&plain, hub, other, random_chance(&seed, 0.95));
    return plain;
}

plain_graph plain_sample(int index) {
    static const struct {
        uint32_t size;
        double density;
    } uniform[] = {{0, 0},    {1, 0},    {2, 1},    {3, 1},     {9, 0},
                   {33, 1.0}, {70, 0.5}, {90, 0.1}, {200, 0.02}};
    const int count = (int)(sizeof uniform / sizeof *uniform);
    uint64_t seed = (uint64_t)index + 1;
    if (index < count)
        return plain_random(seed, uniform[index].size, uniform[index].density);
    switch (index - count) {
    case 0:
        return plain_random_bipartite(seed, 12, 40, 0.4);
    case 1:
        return overlapping_cliques(seed, 260, 30);
    case 2:
        return with_hubs(seed, 340, 3);
    case 3:
        return plain_skewed(seed, 120, 500);
    default:
        return plain_skewed(seed, 300, 4000);
    }
}

uint32_t plain_support(const plain_graph *plain, cot_vertex a, cot_vertex b) {
    uint32_t common = 0;
    for (cot_vertex c = 0; c < plain->size; c++)
        common += plain_has(plain, a, c) && plain_has(plain, b, c);
    return common;
}

uint32_t plain_degree(const plain_graph *plain, cot_vertex vertex) {
    return plain_support(plain, vertex, vertex);
}

cot_graph *graph_of_copies(const plain_graph *plain, uint32_t copies) {
    size_t used = 0, room = 1;
    for (cot_vertex a = 0; a < plain->size; a++)
        room += (size_t)copies * plain_degree(plain, a);
    cot_vertex *ends = malloc(room * sizeof *ends);
    assert_non_null(ends);
    for (uint32_t first = 0; first < copies * plain->size; first += plain->size)
        for (cot_vertex a = 0; a < plain->size; a++)
            for (cot_vertex b = a + 1; b < plain->size; b++)
                if (plain_has(plain, a, b)) {
                    ends[used++] = first + a;
                    ends[used++] = first + b;
                }
    cot_graph *graph = graph_from_pairs(copies * plain->size, 0, ends, used / 2);
    free(ends);
    return graph;
}

cot_graph *complete_graph(uint32_t size) {
    cot_vertex *ends = malloc((size_t)size * size * sizeof *ends);
    assert_non_null(ends);
    size_t used = 0;
    for (cot_vertex a = 0; a < size; a++)
        for (cot_vertex b = a + 1; b < size; b++) {
            ends[used++] = a;
            ends[used++] = b;
        }
    cot_graph *graph = graph_from_pairs(size, 0, ends, used / 2);
    free(ends);
    return graph;
}

void assert_edge_rows(const collected *rows, const plain_graph *plain, const uint32_t *values,
                      uint32_t copies) {
    size_t size = plain->size, ends = 0;
    for (cot_vertex vertex = 0; vertex < size; vertex++)
        ends += plain_degree(plain, vertex);
    assert_int_equal(rows->row_count, copies * ends / 2);
    assert_int_equal(rows->word_count, 3 * rows->row_count);
    bool *seen = calloc(copies * size * size + 1, sizeof *seen);
    assert_non_null(seen);
    for (size_t i = 0; size > 0 && i < rows->row_count; i++) {
        const uint32_t *row = rows->words + 3 * i;
        assert_true(row[0] < row[1] && row[1] < copies * size && row[0] / size == row[1] / size);
        size_t cell = row[0] % size * size + row[1] % size;
        assert_true(plain->matrix[cell]);
        assert_int_equal(row[2], values[cell]);
        assert_false(seen[row[0] * size + row[1] % size]);
        seen[row[0] * size + row[1] % size] = true;
    }
    free(seen);
}

cot_status accept_block(void *user, const cot_block *block) {
    (void)user;
    (void)block;
    return COT_OK;
}

cot_status refuse_block(void *user, const cot_block *block) {
    (void)user;
    (void)block;
    return COT_NO_SPACE;
}

static void trip(void *user, const char *phase, double fraction, uint64_t found) {
    const tripwire *wire = user;
    (void)found;
    assert_true(fraction >= 0 && fraction <= 1);
    if (strcmp(phase, wire->phase) == 0)
        cot_context_cancel(wire->context);
}

void cancel_at_phase(tripwire *wire) {
    cot_context_on_progress(wire->context, trip, wire);
}
