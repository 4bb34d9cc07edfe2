/* cot_triangles: counts in as much detail as the options need, and hands over the results. */
#include <coterie/triangles.h>

#include "triangles/edge_writer.h"
#include "triangles/k_count.h"

double cot_clustering(uint32_t degree, uint64_t triangles) {
    return degree < 2 ? 0 : (double)triangles / (double)cot_pairs_among(degree);
}

static cot_triangle_detail detail_for(const cot_triangle_options *options) {
    if (options->on_edges || options->triangles)
        return COT_DETAIL_SUPPORT;
    return options->vertex_triangles ? COT_DETAIL_VERTICES : COT_DETAIL_TOTAL;
}

/* Returns the average clustering. One thread sums it, so that it rounds alike in every run. */
static double export_vertices(const cot_triangle_counts *counts, uint64_t *triangles) {
    const cot_adjacency *adjacency = counts->oriented.adjacency;
    double sum = 0;
    for (cot_vertex vertex = 0; vertex < adjacency->vertex_count; vertex++) {
        triangles[vertex] = counts->vertices[counts->oriented.rank[vertex]];
        sum += cot_clustering(cot_degree(adjacency, vertex), triangles[vertex]);
    }
    return adjacency->vertex_count ? sum / adjacency->vertex_count : 0;
}

cot_status cot_triangles(cot_context *context, const cot_graph *graph,
                         const cot_triangle_options *options, cot_triangle_result *result) {
    cot_triangle_options wanted;
    if (cot_begin_analysis(context, graph) != COT_OK ||
        cot_struct_import(context, &wanted, sizeof wanted, options) != COT_OK)
        return cot_failure(context);

    cot_triangle_result answer = COT_TRIANGLE_RESULT_INIT;
    cot_triangle_counts counts;
    cot_status status =
        cot_count_triangles(context, &graph->adjacency, detail_for(&wanted), &counts);
    if (status == COT_OK && wanted.vertex_triangles)
        answer.average_clustering = export_vertices(&counts, wanted.vertex_triangles);
    if (status == COT_OK && wanted.on_edges)
        status = cot_emit_edge_values(graph, &counts.oriented, counts.support, wanted.on_edges,
                                      wanted.edges_user);
    if (status == COT_OK && wanted.triangles)
        status = cot_list_triangles(&counts, wanted.triangles, &answer.stop);
    if (status == COT_OK) {
        answer.triangles = counts.total;
        answer.wedges = counts.wedges;
        answer.transitivity =
            counts.wedges ? 3.0 * (double)counts.total / (double)counts.wedges : 0;
        cot_struct_export(result, &answer, sizeof answer);
    }
    cot_triangle_counts_release(&counts);
    return status;
}
