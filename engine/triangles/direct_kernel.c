/* For each lower neighbour of a vertex, counts the still lower ones in that neighbour's list: by
 * comparing if they are few, and by marking them if not. */
#include "triangles/direct.h"

#include "sets/sorted.h"

#define FEW 6U

static inline uint64_t by_comparing(const cot_adjacency *lists, cot_vertex vertex) {
    const cot_vertex *neighbors = cot_neighbors(lists, vertex);
    uint64_t triangles = 0;
    for (size_t i = 1, degree = cot_degree(lists, vertex); i < degree && neighbors[i] < vertex; i++)
        triangles += cot_sorted_count_among(cot_neighbors(lists, neighbors[i]),
                                            cot_degree(lists, neighbors[i]), neighbors, i);
    return triangles;
}

static uint64_t by_marking(const cot_adjacency *lists, cot_vertex vertex, uint8_t *marks) {
    const cot_vertex *neighbors = cot_neighbors(lists, vertex);
    size_t lower = 0;
    for (size_t degree = cot_degree(lists, vertex); lower < degree && neighbors[lower] < vertex;
         lower++) {
        marks[neighbors[lower]] = 1;
        __builtin_prefetch(cot_neighbors(lists, neighbors[lower]));
    }
    uint64_t triangles = 0;
    for (size_t i = 1; i < lower; i++) {
        /* The list holds `vertex`, which ends the loop if nothing before it does. */
        const cot_vertex *other = cot_neighbors(lists, neighbors[i]), last = neighbors[i - 1];
#pragma GCC unroll 4
        for (; *other <= last; other++)
            triangles += marks[*other];
    }
    for (size_t i = 0; i < lower; i++)
        marks[neighbors[i]] = 0;
    return triangles;
}

uint64_t COT_KERNEL(cot_count_run_directly)(const cot_adjacency *adjacency, uint8_t *marks,
                                            cot_vertex begin, cot_vertex end) {
    const cot_adjacency lists = *adjacency;
    uint64_t triangles = 0;
    for (cot_vertex vertex = begin; vertex < end; vertex++) {
        bool many = cot_degree(&lists, vertex) > FEW && cot_neighbors(&lists, vertex)[FEW] < vertex;
        triangles += many ? by_marking(&lists, vertex, marks) : by_comparing(&lists, vertex);
    }
    return triangles;
}
