#include "graph/order.h"

#include "base/memory.h"

/* Sorts by degree, and returns where each degree ends in the order. */
static uint32_t *sort_by_degree(cot_context *context, const cot_adjacency *adjacency,
                                cot_vertex *order, uint32_t *rank) {
    uint32_t largest = cot_max_degree(adjacency);
    uint32_t *next = cot_alloc_zero(context, (size_t)largest + 2, sizeof *next);
    if (!next)
        return NULL;
    for (cot_vertex vertex = 0; vertex < adjacency->vertex_count; vertex++)
        next[cot_degree(adjacency, vertex) + 1]++;
    for (uint32_t degree = 0; degree < largest; degree++)
        next[degree + 1] += next[degree];
    for (cot_vertex vertex = 0; vertex < adjacency->vertex_count; vertex++) {
        rank[vertex] = next[cot_degree(adjacency, vertex)]++;
        order[rank[vertex]] = vertex;
    }
    return next;
}

cot_status cot_order_by_degree(cot_context *context, const cot_adjacency *adjacency,
                               cot_vertex *order, uint32_t *rank) {
    free(sort_by_degree(context, adjacency, order, rank));
    return cot_failure(context);
}

/* Batagelj and Zaversnik's peeling: the order stays sorted by remaining degree. */
cot_status cot_order_by_degeneracy(cot_context *context, const cot_adjacency *adjacency,
                                   cot_vertex *order, uint32_t *rank, uint32_t *core) {
    uint32_t count = adjacency->vertex_count;
    uint32_t *remaining = core ? core : cot_alloc(context, count, sizeof *remaining);
    uint32_t *ends = sort_by_degree(context, adjacency, order, rank);
    if (!remaining || !ends)
        goto done;
    for (cot_vertex vertex = 0; vertex < count; vertex++)
        remaining[vertex] = cot_degree(adjacency, vertex);
    for (uint32_t place = 0; place < count; place++) {
        cot_vertex vertex = order[place];
        if (place % 4096 == 0 && cot_check(context) != COT_OK)
            break;
        const cot_vertex *neighbors = cot_neighbors(adjacency, vertex);
        for (uint32_t i = 0, degree = cot_degree(adjacency, vertex); i < degree; i++) {
            cot_vertex other = neighbors[i];
            if (remaining[other] <= remaining[vertex])
                continue;
            uint32_t first = ends[--remaining[other]]++;
            order[rank[other]] = order[first];
            rank[order[first]] = rank[other];
            order[first] = other;
            rank[other] = first;
        }
    }
done:
    if (!core)
        free(remaining);
    free(ends);
    return cot_failure(context);
}
