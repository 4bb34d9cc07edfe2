#include "triangles/count.h"

#include "triangles/steps.h"

cot_status cot_count_triangles(cot_context *context, const cot_adjacency *adjacency,
                               cot_triangle_detail detail, cot_triangle_counts *counts) {
    *counts = (cot_triangle_counts){0};
    bool on_edges = detail >= COT_DETAIL_PRESENCE;
    if (cot_orient(context, adjacency, on_edges, &counts->oriented) != COT_OK)
        return cot_failure(context);
    if (detail >= COT_DETAIL_VERTICES)
        counts->vertices = cot_alloc_zero(context, adjacency->vertex_count, sizeof(uint64_t));
    if (on_edges)
        counts->support = cot_alloc(context, adjacency->edge_count, sizeof *counts->support);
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
