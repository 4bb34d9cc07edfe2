#include "graph/adjacency.h"

#include <string.h>

#include "base/memory.h"

uint32_t cot_max_degree(const cot_adjacency *adjacency) {
    uint32_t largest = 0;
    for (cot_vertex vertex = 0; vertex < adjacency->vertex_count; vertex++)
        largest = COT_MAX(largest, cot_degree(adjacency, vertex));
    return largest;
}

cot_status cot_adjacency_from_pairs(cot_context *context, uint32_t vertex_count,
                                    const cot_pair *pairs, uint64_t pair_count,
                                    cot_adjacency *adjacency) {
    uint64_t *offsets = cot_alloc_zero(context, (size_t)vertex_count + 1, sizeof *offsets);
    uint64_t *ends = cot_alloc(context, (size_t)vertex_count + 1, sizeof *ends);
    cot_vertex *unsorted = cot_alloc(context, pair_count * 2, sizeof *unsorted);
    cot_vertex *sorted = cot_alloc(context, pair_count * 2, sizeof *sorted);
    *adjacency = (cot_adjacency){vertex_count, 0, offsets, sorted};
    if (!offsets || !ends || !unsorted || !sorted) {
        cot_adjacency_release(adjacency);
        goto done;
    }
    for (uint64_t i = 0; i < pair_count; i++)
        if (pairs[i].source != pairs[i].target)
            offsets[pairs[i].source + 1]++, offsets[pairs[i].target + 1]++;
    for (cot_vertex vertex = 0; vertex < vertex_count; vertex++)
        offsets[vertex + 1] += offsets[vertex];
    memcpy(ends, offsets, vertex_count * sizeof *ends);
    for (uint64_t i = 0; i < pair_count; i++)
        if (pairs[i].source != pairs[i].target) {
            unsorted[ends[pairs[i].source]++] = pairs[i].target;
            unsorted[ends[pairs[i].target]++] = pairs[i].source;
        }
    /* Transposing symmetric lists sorts them, and brings repeats together. */
    memcpy(ends, offsets, vertex_count * sizeof *ends);
    for (cot_vertex vertex = 0; vertex < vertex_count; vertex++)
        for (uint64_t i = offsets[vertex]; i < offsets[vertex + 1]; i++) {
            cot_vertex other = unsorted[i];
            if (ends[other] == offsets[other] || sorted[ends[other] - 1] != vertex)
                sorted[ends[other]++] = vertex;
        }
    uint64_t kept = 0;
    for (cot_vertex vertex = 0; vertex < vertex_count; vertex++) {
        uint64_t degree = ends[vertex] - offsets[vertex];
        memmove(sorted + kept, sorted + offsets[vertex], degree * sizeof *sorted);
        offsets[vertex] = kept;
        kept += degree;
    }
    offsets[vertex_count] = kept;
    adjacency->edge_count = kept / 2;
done:
    free(ends);
    free(unsorted);
    return cot_failure(context);
}

cot_status cot_adjacency_induce(cot_context *context, const cot_adjacency *whole,
                                const cot_vertex *members, uint32_t count, cot_adjacency *part) {
    uint64_t bound = 0;
    for (uint32_t i = 0; i < count; i++)
        bound += COT_MIN(cot_degree(whole, members[i]), count);
    cot_vertex *renamed = cot_alloc(context, whole->vertex_count, sizeof *renamed);
    *part = (cot_adjacency){.vertex_count = count,
                            .offsets = cot_alloc(context, (size_t)count + 1, sizeof(uint64_t)),
                            .neighbors = cot_alloc(context, bound, sizeof(cot_vertex))};
    if (!renamed || !part->offsets || !part->neighbors) {
        free(renamed);
        cot_adjacency_release(part);
        return cot_failure(context);
    }
    memset(renamed, 0xFF, whole->vertex_count * sizeof *renamed);
    for (uint32_t i = 0; i < count; i++)
        renamed[members[i]] = i;
    uint64_t kept = 0;
    for (uint32_t i = 0; i < count; i++) {
        part->offsets[i] = kept;
        const cot_vertex *neighbors = cot_neighbors(whole, members[i]);
        for (uint32_t j = 0, degree = cot_degree(whole, members[i]); j < degree; j++) {
            part->neighbors[kept] = renamed[neighbors[j]];
            kept += renamed[neighbors[j]] != COT_NO_VERTEX;
        }
    }
    part->offsets[count] = kept;
    part->edge_count = kept / 2;
    free(renamed);
    return COT_OK;
}

void cot_adjacency_release(cot_adjacency *adjacency) {
    free(adjacency->offsets);
    free(adjacency->neighbors);
    *adjacency = (cot_adjacency){0};
}
