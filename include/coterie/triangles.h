/* Triangles: their number, their k-counts, and the centrality that they give each vertex.
 *
 * For n vertices and m edges every call here takes O(n + m^1.5) time at worst, far less on most
 * graphs, and O(n + m) memory however many triangles there are. */
#ifndef COTERIE_TRIANGLES_H
#define COTERIE_TRIANGLES_H

#include <coterie/graph.h>
#include <coterie/sink.h>

/* What to find beyond the count. Whatever is left out is not computed. */
typedef struct cot_triangle_options {
    size_t struct_size;

    /* Room for n counts: the triangles on each vertex. */
    uint64_t *vertex_triangles;

    /* Gets a row (source, target, support) for each edge, from the calling thread and in the same
     * order in every run. The support is the number of triangles on the edge. `source` is the
     * left end in a bipartite graph, and otherwise the end with the lower number. */
    cot_block_fn on_edges;
    void *edges_user;

    /* Gets a row (a, b, c, k-count) for each triangle, with a < b < c, in no fixed order. Its
     * limits, and a time limit that runs out meanwhile, cut only this listing short. */
    const cot_sink *triangles;
} cot_triangle_options;

#define COT_TRIANGLE_OPTIONS_INIT                                                                  \
    { .struct_size = sizeof(cot_triangle_options) }

typedef struct cot_triangle_summary {
    size_t struct_size;
    uint64_t triangles;
    uint64_t wedges;           /* paths of two edges */
    double transitivity;       /* 3 * triangles / wedges, and 0 without wedges */
    double average_clustering; /* over all vertices; 0 unless `vertex_triangles` was given */
    cot_stop stop;             /* why the listing ended */
} cot_triangle_summary;

#define COT_TRIANGLE_SUMMARY_INIT                                                                  \
    { .struct_size = sizeof(cot_triangle_summary) }

/* Counts the sets of three vertices that are all joined. */
COT_API cot_status cot_triangles(cot_context *context, const cot_graph *graph,
                                 const cot_triangle_options *options,
                                 cot_triangle_summary *summary);

/* A vertex's clustering: triangles / C(degree, 2), and 0 below degree 2. O(1). */
COT_API double cot_clustering(uint32_t degree, uint64_t triangles);

typedef struct cot_k_count_summary {
    size_t struct_size;
    uint64_t triangles;
    /* No clique is larger: the largest w for which C(w, 3) triangles have a k-count of w or more.
     * Without triangles it is 2 if there is an edge, 1 if there is a vertex, and otherwise 0. */
    uint32_t clique_upper_bound;
    uint64_t *distribution; /* element k: the triangles whose k-count is k. Release with free(). */
    size_t distribution_length;
} cot_k_count_summary;

#define COT_K_COUNT_SUMMARY_INIT                                                                   \
    { .struct_size = sizeof(cot_k_count_summary) }

/* A triangle's k-count is the largest k for which each of its vertices lies in C(k - 1, 2)
 * triangles and each of its edges in k - 2, as they would in a clique of k vertices. `summary`
 * must not be NULL. Takes O(1) more time for each triangle than counting does. */
COT_API cot_status cot_k_count(cot_context *context, const cot_graph *graph,
                               cot_k_count_summary *summary);

typedef struct cot_ranked_vertex {
    uint32_t rank; /* one more than the number of vertices with a higher centrality */
    cot_vertex vertex;
    double centrality;
    uint64_t triangles; /* on this vertex */
} cot_ranked_vertex;

/* Burkhardt's triangle centrality. With t(v) triangles on vertex v, it is a third of the sum of t
 * over v and the neighbours that share a triangle with v, plus the sum of t over its other
 * neighbours, all divided by the number of triangles. With no triangles it is 0.
 *
 * Fills `ranking` with the `top` most central vertices, or all n if there are fewer: highest
 * first, and by number among equals. Ties are decided in integers, so they are exact. A `top` of 0
 * only counts. `triangles` gets their number, and may be NULL. Ranking takes O(n). */
COT_API cot_status cot_triangle_centrality(cot_context *context, const cot_graph *graph,
                                           cot_ranked_vertex *ranking, size_t top,
                                           uint64_t *triangles);

#endif
