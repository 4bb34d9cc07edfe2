/* Maximal cliques.
 *
 * The vertices are put in an order, and each clique is found from its first vertex, the root. Only
 * the root's later neighbours are candidates to join it. Its earlier ones are excluded: a clique
 * that one of them could join is not maximal. In the degeneracy order no vertex has more than d
 * later neighbours, where d is the largest core number, so each root is a small problem of its own.
 *
 * That problem is cut out as a bit matrix and searched by Bron and Kerbosch's backtracking: add a
 * candidate to the clique, keep the candidates and excluded vertices that are joined to it, search
 * on, and then exclude it. With none of either left, the clique is maximal. Tomita's pivot saves
 * most branches: no maximal clique lies wholly among one vertex's neighbours, so those need none.
 *
 * Source: Das, "Incremental and parallel algorithms for dense subgraph mining" (2019), chapter 5,
 * which covers the pivot of Tomita and others and the order of Eppstein and others.
 * Cost: O(d n 3^(d/3)) time at worst; O(n + m) memory, and O(n) and a matrix for each thread.
 *
 * In the order in which they run:
 *   scope.c            applies `containing` and `within`
 *   largest.c          for a `top` of 1, calls maximum_clique/ in place of all that follows
 *   ranked.c           orders the vertices, and lists each one's candidates and excluded
 *   search/team.c      hands the roots to the threads; under `top`, after a greedy look (below)
 *   roots.c            estimates and starts a root, packs branches for idle threads, counts rows
 *   matrix_kernel.c    cuts out the root's matrix
 *   kept_matrices.c    keeps it for the next shard
 *   search/pivoting/   searches it, and counts or reports the cliques
 * This file checks the options before all that, and sums up after it. */
#include <coterie/cliques.h>

#include <string.h>

#include "engine/base/try.h"
#include "engine/cliques/kept_matrices.h"
#include "engine/graph/graph.h"

#define DEFAULT_MIN_SIZE 2
#define GREEDY_ROOTS 256

static cot_status check_options(cot_context *context, cot_clique_options *options) {
    options->min_size = options->min_size ? options->min_size : DEFAULT_MIN_SIZE;
    options->max_size = options->max_size ? options->max_size : UINT32_MAX;
    if (options->min_size > options->max_size)
        return cot_fail_at(context, COT_BAD_ARGUMENT, "min_size", 0,
                           "min_size (%u) is above max_size (%u); lower the first or raise the "
                           "second",
                           options->min_size, options->max_size);
    if ((unsigned)options->order > COT_CLIQUE_ORDER_TRIANGLES)
        return cot_fail_at(context, COT_BAD_ARGUMENT, "order", 0,
                           "there is no order %d; use a COT_CLIQUE_ORDER value",
                           (int)options->order);
    return COT_OK;
}

static cot_status prepare(cot_clique_search *search, const cot_graph *graph,
                          const cot_clique_options *options) {
    cot_context *context = search->base.context;
    cot_clique_scope *scope = &search->scope;
    cot_progress(context, "ordering", 0, 0);
    if (cot_clique_scope_find(context, graph, options, scope))
        return cot_failure(context);
    const cot_adjacency *adjacency = scope->members ? &scope->part : &graph->adjacency;
    if ((search->maximum = cot_wants_maximum(options, adjacency)))
        return cot_offer_maximum(search, adjacency, options->order);
    uint32_t lacking = options->min_size - COT_MIN(options->min_size, scope->prefix_count);
    if (!cot_kept_take(context, options->shard_count, &COT_KEPT_RANKED_GRAPH, &search->graph))
        COT_TRY(cot_ranked_build(context, adjacency, scope->members, options->order, lacking,
                                 &search->graph));
    search->upper_bound = COT_MIN(search->upper_bound, cot_largest_possible(search));
    return COT_OK;
}

/* Also after preparing ran out of time, which leaves an empty answer. */
static cot_status start_counts(cot_clique_search *search, const cot_graph *graph, bool by_vertex) {
    cot_context *context = search->base.context;
    search->by_size =
        cot_alloc_zero(context, (size_t)cot_largest_possible(search) + 1, sizeof(uint64_t));
    if (by_vertex) {
        search->base.listing = true;
        search->vertex_count = graph->adjacency.vertex_count;
        search->by_vertex = cot_alloc_zero(context, search->vertex_count, sizeof(uint64_t));
    }
    return cot_failure(context);
}

/* A clique to which nothing at all can be added is the only one that holds it. */
static void report_prefix(cot_clique_search *search) {
    uint32_t size = search->scope.prefix_count;
    if (!search->scope.possible || search->base.shard != 0 || size < search->min_size ||
        size > search->max_size)
        return;
    cot_searcher *searcher = cot_search_searcher(&search->base, 0);
    uint32_t *row =
        searcher && !searcher->stopped ? cot_searcher_room(searcher, 1 + (size_t)size) : NULL;
    if (row) {
        row[0] = size;
        memcpy(row + 1, search->scope.prefix, size * sizeof *row);
        cot_searcher_report(searcher, 1 + (size_t)size, size);
    }
}

/* A greedy look at the densest roots first finds a size that enough cliques reach. As that is the
 * same in every run and every shard, it can choose branches, which the bound that moves during the
 * search must not. */
static void search_top(cot_clique_search *search, cot_roots roots) {
    cot_search *base = &search->base;
    const char *phase = base->phase;
    uint32_t shard_count = base->shard_count;
    cot_overlap *overlap = base->overlap;
    cot_top guesses;
    cot_top_open(&guesses, &base->emitter, base->best.wanted);
    base->top = &guesses;
    base->phase = NULL;
    base->shard_count = 1;
    base->overlap = NULL;
    search->greedy = true;
    cot_search_run(base, (cot_roots){.count = COT_MIN(roots.count, GREEDY_ROOTS), .threads = 1});

    base->top = &base->best;
    base->phase = phase;
    base->shard_count = shard_count;
    base->overlap = overlap;
    search->greedy = false;
    base->floor = cot_top_worst(&guesses);
    /* Out of time, the guesses may be the better cliques. Shards would repeat them. */
    bool cut_short = base->interrupted || !cot_search_all(base, roots);
    if (cut_short && overlap) {
        if (base->shard == 0 && !base->best.count)
            cot_search_keep_distinct(base, &guesses);
    } else if (cut_short && shard_count == 1 && base->best.count < guesses.count) {
        cot_top_emit(&guesses);
        base->top = NULL;
    }
    cot_top_close(&guesses);
}

static void search_graph(cot_clique_search *search) {
    cot_context *context = search->base.context;
    const cot_ranked_graph *graph = &search->graph;
    if (search->scope.members && search->scope.part.vertex_count == 0) {
        report_prefix(search);
        return;
    }
    /* Even a small graph is worth a team if it is dense, as the work may be exponential. */
    uint64_t work = graph->candidate_offsets[graph->vertex_count] +
                    (UINT64_C(1) << COT_MIN(graph->most_candidates / 2, 40));
    cot_roots roots = {
        .count = graph->vertex_count, .threads = cot_threads(context, work), .share = 1};
    cot_kept_matrices_open(search);
    cot_progress(context, search->base.phase, 0, 0);
    if (search->base.top && !search->base.callers_estimate)
        search_top(search, roots);
    else
        cot_search_all(&search->base, roots);
}

cot_status cot_cliques(cot_context *context, const cot_graph *graph,
                       const cot_clique_options *options, const cot_sink *sink,
                       cot_clique_result *result) {
    cot_clique_options ours;
    cot_clique_result answer = COT_CLIQUE_RESULT_INIT;
    cot_struct_export(result, &answer, sizeof answer);
    bool interrupted = cot_begin_analysis(context, graph) != COT_OK;
    if (cot_check_partial(context) || cot_struct_import(context, &ours, sizeof ours, options) ||
        check_options(context, &ours))
        return cot_failure(context);

    cot_clique_search search = {.min_size = ours.min_size,
                                .max_size = ours.max_size,
                                .upper_bound =
                                    COT_MIN(ours.max_size, graph->adjacency.vertex_count)};
    cot_search_options asked = {"searching", ours.top, ours.shard, ours.shard_count};
    interrupted = cot_search_open(&search.base, context, &COT_CLIQUE_ENUMERATOR, sink, asked) ||
                  cot_search_ask(&search.base, ours.max_overlap, ours.estimate) || interrupted ||
                  prepare(&search, graph, &ours);
    if (interrupted)
        search.base.interrupted = true;
    if (!cot_check_partial(context) && !start_counts(&search, graph, ours.count_by_vertex) &&
        !interrupted && !search.maximum)
        search_graph(&search);
    cot_status status = cot_search_close(&search.base, &answer.stop);
    answer.by_size = search.by_size;
    answer.by_vertex = search.by_vertex;
    for (uint32_t size = 0; status == COT_OK && size <= cot_largest_possible(&search); size++) {
        answer.cliques += answer.by_size[size];
        answer.largest = answer.by_size[size] ? size : answer.largest;
    }
    if (ours.top == 1)
        answer.upper_bound = answer.stop == COT_STOP_COMPLETE ? answer.largest : search.upper_bound;
    if (status == COT_OK)
        cot_struct_export(result, &answer, sizeof answer);
    if (status != COT_OK || !result)
        cot_clique_result_release(&answer);
    cot_kept_matrices_close(&search);
    cot_kept_put(context, interrupted ? 0 : ours.shard_count, &COT_KEPT_RANKED_GRAPH,
                 &search.graph);
    cot_clique_scope_release(&search.scope);
    return status;
}

void cot_clique_result_release(cot_clique_result *result) {
    free(result->by_size);
    free(result->by_vertex);
    result->by_size = result->by_vertex = NULL;
}
