#include "plain_covers.h"

#include <stdlib.h>

enum {
    MOST_VERTICES = 11
};

static bool can_cover(const uint64_t *sets, size_t count, uint64_t wanted, uint32_t allowed) {
    for (size_t i = 0; wanted && allowed > 0 && i < count; i++)
        if (sets[i] & wanted & -wanted && can_cover(sets, count, wanted & ~sets[i], allowed - 1))
            return true;
    return wanted == 0;
}

uint32_t plain_fewest_sets(const uint64_t *sets, size_t count, uint64_t wanted) {
    uint32_t allowed = 0;
    while (!can_cover(sets, count, wanted, allowed))
        allowed++;
    return allowed;
}

/* A bit for each pair of the vertices in `subset`. */
static uint64_t pairs_of(uint32_t subset) {
    uint64_t pairs = 0;
    for (uint32_t a = 1; a < MOST_VERTICES; a++)
        if (subset >> a & 1)
            pairs |= (uint64_t)(subset & ((1U << a) - 1)) << a * (a - 1) / 2;
    return pairs;
}

uint32_t plain_smallest_cover(const plain_graph *plain) {
    assert_true(plain->size <= MOST_VERTICES);
    uint64_t edges = 0, cliques[1 << MOST_VERTICES];
    size_t count = 0;
    for (uint32_t a = 0; a < plain->size; a++)
        for (uint32_t b = 0; b < a; b++)
            edges |= plain_has(plain, a, b) ? pairs_of(1U << a | 1U << b) : 0;
    for (uint32_t subset = 0; subset < 1U << plain->size; subset++) {
        bool maximal = !(pairs_of(subset) & ~edges);
        for (uint32_t a = 0; maximal && a < plain->size; a++)
            maximal = subset >> a & 1 || pairs_of(subset | 1U << a) & ~edges;
        if (maximal)
            cliques[count++] = pairs_of(subset);
    }
    return plain_fewest_sets(cliques, count, edges);
}

plain_graph plain_mesh(uint64_t seed, uint32_t side) {
    plain_graph plain = plain_empty(side * side);
    for (cot_vertex corner = 0; corner < plain.size; corner++) {
        bool right = corner % side + 1 < side, below = corner + side < plain.size;
        if (right)
            plain_set(&plain, corner, corner + 1, true);
        if (below)
            plain_set(&plain, corner, corner + side, true);
        if (right && below) {
            uint32_t turned = random_below(&seed, 2);
            plain_set(&plain, corner + turned, corner + side + 1 - turned, true);
        }
    }
    return plain;
}

uint32_t *assert_is_cover(const plain_graph *plain, size_t cliques, const uint64_t *offsets,
                          const cot_vertex *members) {
    size_t size = plain->size, wrong = 0;
    uint32_t *counts = calloc(size * size + 1, sizeof *counts);
    assert_non_null(counts);
    for (size_t clique = 0; clique < cliques; clique++) {
        for (uint64_t i = offsets[clique]; i < offsets[clique + 1]; i++) {
            for (uint64_t j = offsets[clique]; j < i; j++) {
                counts[members[i] * size + members[j]]++;
                counts[members[j] * size + members[i]]++;
            }
        }
    }
    for (size_t pair = 0; pair < size * size; pair++)
        wrong += (counts[pair] > 0) != plain->matrix[pair];
    assert_int_equal(wrong, 0);
    return counts;
}
