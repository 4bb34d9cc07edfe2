/* What the tests of triangles and of trusses share. */
#ifndef TESTS_ENGINE_PLAIN_TRIANGLES_H
#define TESTS_ENGINE_PLAIN_TRIANGLES_H

#include "support/support.h"

/* Seeded graphs of many shapes, from no vertices up. */
#define SAMPLE_GRAPHS 14
plain_graph plain_sample(int index);

uint32_t plain_degree(const plain_graph *plain, cot_vertex vertex);

/* The common neighbours of two vertices. */
uint32_t plain_support(const plain_graph *plain, cot_vertex a, cot_vertex b);

/* Copy c of vertex v is vertex c * plain->size + v. */
cot_graph *graph_of_copies(const plain_graph *plain, uint32_t copies);
cot_graph *complete_graph(uint32_t size);

/* Checks that the rows are (a, b, values[a * size + b]) with a < b, once for each edge of `plain`
 * and of its copies. */
void assert_edge_rows(const collected *rows, const plain_graph *plain, const uint32_t *values,
                      uint32_t copies);

/* Block callbacks that ignore the rows, and that fail with COT_NO_SPACE. */
cot_status accept_block(void *user, const cot_block *block);
cot_status refuse_block(void *user, const cot_block *block);

/* Cancels a context as the phase with this name starts. */
typedef struct tripwire {
    cot_context *context;
    const char *phase;
} tripwire;

void cancel_at_phase(tripwire *wire);

#endif
