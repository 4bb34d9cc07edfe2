/* Triangle centrality. A vertex's score is three times its centrality times the number of
 * triangles, which is a whole number: its own triangles, those of each neighbour that it shares a
 * triangle with, and three times those of each other neighbour. */
#include <coterie/triangles.h>

#include "graph/graph.h"
#include "triangles/count.h"
#include "triangles/ranking.h"
#include "triangles/sweep.h"

static bool score_step(void *job, cot_scratch *scratch, uint32_t begin, uint32_t end) {
    const cot_triangle_counts *counts = job;
    const cot_oriented oriented = counts->oriented;
    const cot_scratch own = *scratch;
    const uint64_t *triangles = counts->vertices;
    for (uint32_t vertex = begin; vertex < end; vertex++) {
        cot_row row = cot_row_of(&oriented, vertex);
        const uint32_t *in_triangle = counts->support + row.first_edge;
        uint64_t on_vertex = triangles[vertex], score = on_vertex;
        for (size_t i = 0; i < row.size; i++) {
            uint64_t weight = 1 + 2 * (uint64_t)(in_triangle[i] == 0);
            score += weight * triangles[row.members[i]];
            if (on_vertex)
                cot_sweep_add(&own, row.members[i], weight * on_vertex);
        }
        cot_sweep_add(&own, vertex, score);
    }
    return true;
}

/* Returns the scores by the graph's own vertex numbers, or NULL. Frees all that ranking does not
 * need. */
static uint64_t *find_scores(cot_triangle_counts *counts) {
    const cot_oriented *oriented = &counts->oriented;
    uint64_t *scores = NULL;
    cot_oriented_drop_words(&counts->oriented);
    uint64_t *by_rank = cot_alloc_zero(oriented->context, oriented->vertex_count, sizeof *by_rank);
    cot_sweep sweep = {.phase = "scoring vertices",
                       .step = score_step,
                       .job = counts,
                       .with_leaves = true,
                       .sums = by_rank};
    if (by_rank && cot_sweep_run(oriented, &sweep) == COT_OK) {
        free(counts->support);
        counts->support = NULL;
        scores = cot_alloc(oriented->context, oriented->vertex_count, sizeof *scores);
    }
    if (scores) {
#pragma omp parallel for num_threads(cot_threads(oriented->context, oriented->vertex_count))
        for (cot_vertex vertex = 0; vertex < oriented->vertex_count; vertex++)
            scores[vertex] = by_rank[oriented->rank[vertex]];
    }
    free(by_rank);
    return scores;
}

static void fill_ranking(const cot_triangle_counts *counts, const uint64_t *scores,
                         const cot_vertex *best, uint32_t top, cot_ranked_vertex *ranking) {
    double whole = counts->total ? 3.0 * (double)counts->total : 1;
#pragma omp parallel for num_threads(cot_threads(counts->oriented.context, top))
    for (uint32_t i = 0; i < top; i++)
        ranking[i] =
            (cot_ranked_vertex){.rank = i > 0 && scores[best[i]] == scores[best[i - 1]] ? 0 : i + 1,
                                .vertex = best[i],
                                .centrality = (double)scores[best[i]] / whole,
                                .triangles = counts->vertices[counts->oriented.rank[best[i]]]};
    for (uint32_t i = 0, last = 0; i < top; i++)
        ranking[i].rank = last = COT_MAX(last, ranking[i].rank);
}

static cot_status rank(cot_triangle_counts *counts, uint32_t top, cot_ranked_vertex **ranking) {
    cot_context *context = counts->oriented.context;
    uint64_t *scores = find_scores(counts);
    cot_vertex *best = scores ? cot_alloc(context, top, sizeof *best) : NULL;
    if (best &&
        cot_rank_scores(context, scores, counts->oriented.vertex_count, top, best) == COT_OK)
        *ranking = cot_alloc(context, top, sizeof **ranking);
    if (*ranking)
        fill_ranking(counts, scores, best, top, *ranking);
    free(scores);
    free(best);
    return cot_failure(context);
}

cot_status cot_triangle_centrality(cot_context *context, const cot_graph *graph,
                                   const cot_centrality_options *options,
                                   cot_centrality_result *result) {
    cot_centrality_options wanted;
    if (cot_begin_analysis(context, graph) != COT_OK ||
        cot_struct_import(context, &wanted, sizeof wanted, options) != COT_OK)
        return cot_failure(context);
    uint32_t all = graph->adjacency.vertex_count;
    uint32_t top = wanted.top > 0 && wanted.top < all ? (uint32_t)wanted.top : all;
    cot_centrality_result answer = {.struct_size = sizeof answer, .ranking_count = top};
    cot_triangle_counts counts;
    cot_status status =
        cot_count_triangles(context, &graph->adjacency, COT_DETAIL_PRESENCE, &counts);
    if (status == COT_OK && top > 0)
        status = rank(&counts, top, &answer.ranking);
    answer.triangles = counts.total;
    if (status == COT_OK)
        cot_struct_export(result, &answer, sizeof answer);
    if (status != COT_OK || !result)
        cot_centrality_result_release(&answer);
    cot_triangle_counts_release(&counts);
    return status;
}

void cot_centrality_result_release(cot_centrality_result *result) {
    free(result->ranking);
    result->ranking = NULL;
}
