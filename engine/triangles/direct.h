/* Counts triangles straight from the neighbour lists, each from its highest-numbered vertex.
 *
 * That takes a step for each path a - b - c with a < b < c. In a mesh, a road network, a uniform
 * graph or a crawl, whose hubs come early, there are few enough of those that ranking and
 * orienting the graph would cost more than it saves. */
#ifndef COT_TRIANGLES_DIRECT_H
#define COT_TRIANGLES_DIRECT_H

#include "graph/adjacency.h"

/* Whether the graph is of that kind, in which case cot_count_directly takes O(n + m). */
bool cot_suits_direct_count(cot_context *context, const cot_adjacency *adjacency);

cot_status cot_count_directly(cot_context *context, const cot_adjacency *adjacency,
                              uint64_t *total);

/* The triangles of the vertices from `begin` up to `end`. `marks` has a zero for each vertex. */
COT_DECLARE_KERNEL(uint64_t, cot_count_run_directly,
                   (const cot_adjacency *adjacency, uint8_t *marks, cot_vertex begin,
                    cot_vertex end));

#endif
