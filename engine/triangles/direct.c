#include "triangles/direct.h"

#include "base/memory.h"
#include "sets/sorted.h"

/* Orienting costs about as much as this many steps for each edge. */
#define STEPS_PER_EDGE 20U

#define LOW_DEGREE 32U /* up to here, assuming the worst is cheaper than looking */
#define RUN 2048U      /* vertices that a thread takes at once */

/* At least the number of ascending paths through the vertices from `begin` up to `end`. */
static uint64_t steps_in_run(const cot_adjacency *adjacency, uint64_t begin, uint64_t end) {
    uint64_t steps = 0;
    for (cot_vertex vertex = (cot_vertex)begin; vertex < end; vertex++) {
        uint32_t degree = cot_degree(adjacency, vertex), lower = degree / 2;
        if (degree > LOW_DEGREE)
            lower = cot_sorted_lower_bound(cot_neighbors(adjacency, vertex), degree, vertex);
        steps += (uint64_t)lower * (degree - lower);
    }
    return steps;
}

bool cot_suits_direct_count(cot_context *context, const cot_adjacency *adjacency) {
    uint64_t count = adjacency->vertex_count, affordable = STEPS_PER_EDGE * adjacency->edge_count;
    _Atomic uint64_t steps = 0;
#pragma omp parallel for num_threads(cot_threads(context, count)) schedule(dynamic, 4)
    for (uint64_t begin = 0; begin < count; begin += RUN)
        if (steps <= affordable)
            steps += steps_in_run(adjacency, begin, COT_MIN(begin + RUN, count));
    return steps <= affordable;
}

cot_status cot_count_directly(cot_context *context, const cot_adjacency *adjacency,
                              uint64_t *total) {
    uint64_t count = adjacency->vertex_count;
    _Atomic uint64_t found = 0;
#pragma omp parallel num_threads(cot_threads(context, adjacency->edge_count))
    {
        uint8_t *marks = cot_alloc_zero(context, count, sizeof *marks);
#pragma omp for schedule(dynamic) nowait
        for (uint64_t begin = 0; begin < count; begin += RUN) {
            cot_progress(context, "counting triangles", (double)begin / (double)count, found);
            if (marks && !cot_should_stop(context))
                found += COT_DISPATCH(context, cot_count_run_directly)(
                    adjacency, marks, (cot_vertex)begin, (cot_vertex)COT_MIN(begin + RUN, count));
        }
        free(marks);
    }
    *total = found;
    return cot_check(context);
}
