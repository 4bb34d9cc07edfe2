#include "triangles/count.h"

#include "triangles/direct.h"
#include "triangles/steps.h"

static uint64_t count_wedges(cot_context *context, const cot_adjacency *adjacency) {
    uint64_t wedges = 0;
#pragma omp parallel for num_threads(cot_threads(context, adjacency->vertex_count / 4)) reduction(+ : wedges)
    for (cot_vertex vertex = 0; vertex < adjacency->vertex_count; vertex++)
        wedges += cot_pairs_among(cot_degree(adjacency, vertex));
    return wedges;
}

cot_status cot_count_triangles(cot_context *context, const cot_adjacency *adjacency,
                               cot_triangle_detail detail, cot_triangle_counts *counts) {
    *counts = (cot_triangle_counts){.wedges = count_wedges(context, adjacency)};
    if (detail == COT_DETAIL_TOTAL && cot_suits_direct_count(context, adjacency))
        return cot_count_directly(context, adjacency, &counts->total);

    bool on_edges = detail >= COT_DETAIL_PRESENCE;
    cot_rows rows = detail == COT_DETAIL_SUPPORT ? COT_ROWS_SORTED
                    : on_edges                   ? COT_ROWS_ALL
                                                 : COT_ROWS_INNER;
    if (cot_orient(context, adjacency, rows, &counts->oriented) != COT_OK)
        return cot_failure(context);
    if (detail >= COT_DETAIL_VERTICES)
        counts->vertices = cot_alloc_zero(context, adjacency->vertex_count, sizeof(uint64_t));
    if (on_edges)
        counts->support = cot_alloc_zero(context, adjacency->edge_count, sizeof *counts->support);
    if (cot_failure(context) != COT_OK)
        return cot_failure(context);

    cot_count_job job = {.detail = detail, .counts = counts};
    cot_sweep bottoms = {.phase = "counting triangles",
                         .step = counts->vertices ? COT_DISPATCH(context, cot_bottom_step)
                                                  : COT_DISPATCH(context, cot_total_step),
                         .job = &job,
                         .sums = counts->vertices};
    cot_status status = cot_sweep_run(&counts->oriented, &bottoms);
    counts->total = bottoms.found;
    if (status != COT_OK || !on_edges || counts->total == 0)
        return status;
    cot_sweep middles = {.phase = "counting triangles on edges",
                         .step = COT_DISPATCH(context, cot_middle_step),
                         .job = &job};
    return cot_sweep_run(&counts->oriented, &middles);
}

void cot_triangle_counts_release(cot_triangle_counts *counts) {
    cot_oriented_release(&counts->oriented);
    free(counts->vertices);
    free(counts->support);
    *counts = (cot_triangle_counts){0};
}

cot_status cot_count_vertex_triangles(cot_context *context, const cot_adjacency *adjacency,
                                      uint64_t *triangles) {
    cot_triangle_counts counts;
    cot_status status = cot_count_triangles(context, adjacency, COT_DETAIL_VERTICES, &counts);
    for (cot_vertex vertex = 0; status == COT_OK && vertex < adjacency->vertex_count; vertex++)
        triangles[vertex] = counts.vertices[counts.oriented.rank[vertex]];
    cot_triangle_counts_release(&counts);
    return status;
}
