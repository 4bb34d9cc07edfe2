/* Edge clique covers on a plain matrix. */
#ifndef TESTS_ENGINE_PLAIN_COVERS_H
#define TESTS_ENGINE_PLAIN_COVERS_H

#include "support.h"

/* The fewest of `sets` that hold all of `wanted` between them, by trying every way. */
uint32_t plain_fewest_sets(const uint64_t *sets, size_t count, uint64_t wanted);

/* The size of a smallest cover, for at most 11 vertices. */
uint32_t plain_smallest_cover(const plain_graph *plain);

/* A square of `side` x `side` vertices, cut into triangles by random diagonals. */
plain_graph plain_mesh(uint64_t seed, uint32_t side);

/* Asserts that the rows are a cover. Returns, to be freed, the number of cliques on each pair, laid
 * out as the matrix is. */
uint32_t *assert_is_cover(const plain_graph *plain, size_t cliques, const uint64_t *offsets,
                          const cot_vertex *members);

#endif
