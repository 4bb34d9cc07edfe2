#include <stdio.h>
#include <stdlib.h>

#include "support/support.h"

/* SplitMix64 */
uint64_t random_next(uint64_t *seed) {
    uint64_t value = *seed += UINT64_C(0x9E3779B97F4A7C15);
    value = (value ^ value >> 30) * UINT64_C(0xBF58476D1CE4E5B9);
    value = (value ^ value >> 27) * UINT64_C(0x94D049BB133111EB);
    return value ^ value >> 31;
}

uint32_t random_below(uint64_t *seed, uint32_t bound) {
    return (uint32_t)((random_next(seed) >> 32) * bound >> 32);
}

bool random_chance(uint64_t *seed, double probability) {
    return (double)(random_next(seed) >> 11) * 0x1p-53 < probability;
}

plain_graph plain_empty(uint32_t size) {
    plain_graph plain = {.size = size, .matrix = calloc((size_t)size * size + 1, sizeof(bool))};
    assert_non_null(plain.matrix);
    return plain;
}

void plain_set(plain_graph *plain, cot_vertex a, cot_vertex b, bool joined) {
    if (a != b)
        plain->matrix[(size_t)a * plain->size + b] = plain->matrix[(size_t)b * plain->size + a] =
            joined;
}

plain_graph plain_random(uint64_t seed, uint32_t size, double density) {
    plain_graph plain = plain_empty(size);
    for (cot_vertex a = 0; a < size; a++)
        for (cot_vertex b = a + 1; b < size; b++)
            plain_set(&plain, a, b, random_chance(&seed, density));
    return plain;
}

plain_graph plain_random_bipartite(uint64_t seed, uint32_t left, uint32_t right, double density) {
    plain_graph plain = plain_empty(left + right);
    plain.left = left;
    for (cot_vertex a = 0; a < left; a++)
        for (cot_vertex b = left; b < plain.size; b++)
            plain_set(&plain, a, b, random_chance(&seed, density));
    return plain;
}

static cot_vertex skewed_vertex(uint64_t *seed, uint32_t size) {
    uint32_t popularity = random_below(seed, random_below(seed, random_below(seed, size) + 1) + 1);
    /* Scatter the hubs, so that the numbering does not give the degree order away. */
    return (cot_vertex)((uint64_t)popularity * 2654435761U % size);
}

plain_graph plain_skewed(uint64_t seed, uint32_t size, uint32_t edges) {
    plain_graph plain = plain_empty(size);
    for (uint32_t i = 0; i < edges; i++) {
        cot_vertex a = skewed_vertex(&seed, size);
        plain_set(&plain, a, skewed_vertex(&seed, size), true);
    }
    return plain;
}

void plain_free(plain_graph *plain) {
    free(plain->matrix);
    *plain = (plain_graph){0};
}

cot_graph *graph_from_pairs(uint32_t size, uint32_t left, const cot_vertex *ends, size_t pairs) {
    cot_context *context = cot_context_new();
    cot_builder *builder;
    cot_graph *graph;
    char source[16], target[16];
    assert_ok(context, cot_builder_new(context, left > 0, &builder));
    for (cot_vertex vertex = 0; vertex < size; vertex++) {
        snprintf(source, sizeof source, "%u", vertex);
        assert_ok(context, cot_builder_add_vertex(builder, source,
                                                  vertex < left ? COT_SIDE_LEFT : COT_SIDE_RIGHT));
    }
    for (size_t i = 0; i < pairs; i++) {
        bool swap = left > 0 && ends[2 * i] >= left;
        snprintf(source, sizeof source, "%u", ends[2 * i + swap]);
        snprintf(target, sizeof target, "%u", ends[2 * i + !swap]);
        assert_ok(context, cot_builder_add_edge(builder, source, target));
    }
    assert_ok(context, cot_builder_finish(builder, &graph));
    cot_builder_free(builder);
    cot_context_free(context);
    return graph;
}

cot_graph *graph_from_plain(const plain_graph *plain) {
    cot_vertex *ends = calloc((size_t)plain->size * plain->size + 1, sizeof *ends);
    assert_non_null(ends);
    size_t count = 0;
    for (cot_vertex a = 0; a < plain->size; a++)
        for (cot_vertex b = a + 1; b < plain->size; b++)
            if (plain_has(plain, a, b)) {
                ends[count++] = a;
                ends[count++] = b;
            }
    cot_graph *graph = graph_from_pairs(plain->size, plain->left, ends, count / 2);
    free(ends);
    return graph;
}
