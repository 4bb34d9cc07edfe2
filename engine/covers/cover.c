/* Edge clique cover: as few cliques as can be found that between them hold every edge.
 *
 * A cover is made by growing a clique around an uncovered edge, until none is left. The smallest is
 * NP-hard to find, so each cover comes with a proven lower bound, such as the size of a packing: a
 * set of edges of which no two fit in one clique. A cover that meets its bound is a smallest one.
 *
 * Source: Abdullah, "Graph decomposition algorithms for analyzing social and large complex
 * networks" (2022), chapters 3 and 4, for the one-pass methods and for trimming.
 * Cost: with degeneracy d a pass takes O(d m), and O(d^2 log n) for each clique. The search has a
 * budget of steps, so that one seed gives one cover on every machine.
 *
 * In the order in which they run (the folders are those in covers/):
 * 1. Unless the method is edge-order or vertex-order, heuristics/simplicial.c takes the cliques of
 *    the edges that lie in only one. That leaves little of a sparse graph for the later steps.
 * 2. graph/ renumbers the vertices, hubs first, and numbers the edges. Every method grows cliques
 *    on that graph a vertex at a time (graph/growth.h).
 * 3. One method covers the edges.
 *    - The default (search/best.c) takes more cliques that some smallest cover must have, and
 *      covers the rest greedily. Where the cliques of that rest are few enough to list, choosing
 *      among them is a problem for set_cover/. Elsewhere local search improves the cover and the
 *      packing.
 *    - The others, in heuristics/, make one pass. EO-ECC grows a clique from each uncovered edge in
 *      turn (edge_order.c). VO-ECC adds each vertex in turn to the cliques so far (vertex_order.c).
 *      The greedy pass takes the vertex that covers the most (greedy.c). Each is bounded by a
 *      greedy packing (packing.c).
 * 4. heuristics/trim.c drops, as the options say, the cliques and members that cover no edge alone.
 * 5. gather.c gives the cliques the caller's numbers back, and verify.c checks them against the
 *    graph. */
#include "engine/covers/cover.h"

#include "engine/covers/heuristics/heuristics.h"
#include "engine/covers/search/search.h"
#include "engine/graph/graph.h"
#include "engine/sets/set.h"

/* The first cover gets this long even if the time limit is sooner, since one that is cut short is
 * of little use. */
#define FIRST_COVER_SECONDS 0.5

/* Dropping members would empty a redundant clique, so those must be gone first. */
static bool trims(const cot_cover_options *options) {
    return !options->keep_redundant || options->minimize_assignments;
}

/* The bound takes one thread, and runs beside the other steps that take only one. Returns whether
 * time ran out in the pass or the bound. */
static bool cover_in_one_pass(cot_context *context, const cot_cover_graph *graph,
                              const bool *covered, const cot_cover_options *options,
                              cot_found_cover *cover) {
    cot_cover_method method = options->method;
    bool team_first = method == COT_COVER_EDGE_ORDER && cot_edge_order_threads(context, graph) > 1;
    bool late_pass = false, late_bound = false;
    if (team_first && cot_cover_by_edge_order(context, graph, &cover->cliques))
        return false;
#pragma omp parallel sections num_threads(COT_MIN(cot_threads(context, cot_edge_count(graph)), 2))
    {
#pragma omp section
        {
            if (method == COT_COVER_GREEDY)
                cot_cover_greedily(context, graph, covered, trims(options), &cover->cliques);
            else if (method == COT_COVER_VERTEX_ORDER)
                cot_cover_by_vertex_order(context, graph, &cover->cliques);
            else if (!team_first)
                cot_cover_by_edge_order(context, graph, &cover->cliques);
            late_pass = cot_out_of_time(context);
            if (method != COT_COVER_GREEDY && trims(options) && !cot_failure(context))
                cot_drop_redundant_cliques(context, graph, NULL, &cover->cliques);
        }
#pragma omp section
        if (!cot_pack_greedily(context, graph, covered, NULL, &cover->lower_bound))
            late_bound = cot_out_of_time(context);
    }
    return late_pass || late_bound;
}

/* Returns whether time ran out. */
static bool cover_by_search(cot_context *context, const cot_cover_graph *graph, const bool *covered,
                            const cot_cover_options *options, double deadline,
                            cot_found_cover *cover) {
    cot_effort effort = {.thousandths = 1000, .seed = options->seed};
    if (options->effort > 0)
        effort.thousandths = (uint64_t)(options->effort * 1000);
    cot_cover_best(context, graph, covered, effort, deadline, &cover->cliques, &cover->lower_bound);
    bool late = cot_out_of_time(context);
    /* A smallest cover has no clique to spare. */
    if (trims(options) && !cot_failure(context) && cover->cliques.count > cover->lower_bound)
        cot_drop_redundant_cliques(context, graph, covered, &cover->cliques);
    return late;
}

static cot_status run_method(cot_context *context, const cot_cover_graph *graph,
                             const bool *covered, const cot_cover_options *options, double deadline,
                             cot_found_cover *cover) {
    if (deadline > 0)
        context->deadline = COT_MAX(deadline, cot_now() + FIRST_COVER_SECONDS);
    context->stoppable_from = cot_now() + FIRST_COVER_SECONDS;
    bool late = options->method == COT_COVER_BEST
                    ? cover_by_search(context, graph, covered, options, deadline, cover)
                    : cover_in_one_pass(context, graph, covered, options, cover);
    if (late && cover->cliques.count > cover->lower_bound)
        cover->stop = cot_early_stop(context);
    context->deadline = context->stoppable_from = 0;
    return cot_check(context);
}

static cot_status cover_whole(cot_context *context, const cot_adjacency *adjacency,
                              const cot_cover_options *options, double deadline,
                              cot_found_cover *cover) {
    cot_cover_graph graph;
    cot_status status = cot_cover_graph_order(context, adjacency, options->order, &graph);
    if (!status)
        status = run_method(context, &graph, NULL, options, deadline, cover);
    if (!status && options->minimize_assignments)
        status = cot_drop_redundant_members(context, &graph, &cover->cliques);
    if (!status)
        status = cot_gather_cliques(context, &(cot_simplicial){0}, &graph, &cover->cliques);
    cot_cover_graph_release(&graph);
    return status;
}

/* No other clique has a simplicial edge, so each simplicial clique adds one to any bound on the
 * rest. */
static cot_status cover_simplicial_first(cot_context *context, const cot_adjacency *adjacency,
                                         const cot_cover_options *options, double deadline,
                                         cot_found_cover *cover) {
    cot_simplicial simplicial;
    cot_cover_graph rest = {0};
    bool *covered = NULL;
    if (!cot_find_simplicial(context, adjacency, &simplicial) &&
        !cot_simplicial_residual(&simplicial, &rest, &covered)) {
        rest.found_elsewhere = simplicial.count;
        if (!run_method(context, &rest, covered, options, deadline, cover))
            cot_gather_cliques(context, &simplicial, &rest, &cover->cliques);
    }
    cover->lower_bound += simplicial.count;
    cot_simplicial_release(&simplicial);
    cot_cover_graph_release(&rest);
    return cot_failure(context);
}

/* cot_drop_redundant_members, for cliques in the caller's numbers. */
static cot_status minimize_assignments(cot_context *context, const cot_adjacency *adjacency,
                                       cot_csr *cliques) {
    cot_cover_graph graph;
    cot_vertex *names = NULL;
    if (!cot_cover_graph_order(context, adjacency, COT_COVER_ORDER_DEGENERACY, &graph))
        names = cot_arena_array(&graph.arena, adjacency->vertex_count, sizeof *names);
    if (names) {
        for (cot_vertex vertex = 0; vertex < adjacency->vertex_count; vertex++)
            names[graph.original[vertex]] = vertex;
        for (uint64_t i = 0; i < cot_csr_items(cliques); i++)
            cliques->items[i] = names[cliques->items[i]];
        for (size_t index = 0; index < cliques->count; index++)
            cot_sort_vertices(cliques->items + cliques->offsets[index],
                              cot_csr_at(cliques, index).size);
        if (!cot_drop_redundant_members(context, &graph, cliques))
            cot_gather_cliques(context, &(cot_simplicial){0}, &graph, cliques);
    }
    cot_cover_graph_release(&graph);
    return cot_failure(context);
}

cot_status cot_find_cover(cot_context *context, const cot_adjacency *adjacency,
                          const cot_cover_options *options, double deadline,
                          cot_found_cover *cover) {
    *cover = (cot_found_cover){0};
    if (adjacency->edge_count > COT_COVER_MAX_EDGES)
        return cot_fail(context, COT_OVER_LIMIT,
                        "a cover takes at most 1,073,741,824 edges; cover the graph in pieces");
    cot_progress(context, "ordering", 0, 0);
    if (options->method == COT_COVER_EDGE_ORDER || options->method == COT_COVER_VERTEX_ORDER)
        return cover_whole(context, adjacency, options, deadline, cover);
    if (!cover_simplicial_first(context, adjacency, options, deadline, cover) &&
        options->minimize_assignments)
        minimize_assignments(context, adjacency, &cover->cliques);
    return cot_failure(context);
}

static cot_status check_options(cot_context *context, const cot_cover_options *options) {
    if ((unsigned)options->method > COT_COVER_GREEDY)
        return cot_fail_at(context, COT_BAD_ARGUMENT, "method", 0,
                           "method must be one of cot_cover_method");
    if ((unsigned)options->order > COT_COVER_ORDER_NATURAL)
        return cot_fail_at(context, COT_BAD_ARGUMENT, "order", 0,
                           "order must be one of cot_cover_order");
    if (!(options->effort >= 0 && options->effort <= COT_COVER_MAX_EFFORT))
        return cot_fail_at(context, COT_BAD_ARGUMENT, "effort", 0, "effort must be from 0 to %d",
                           COT_COVER_MAX_EFFORT);
    if (options->order != COT_COVER_ORDER_DEGENERACY &&
        (options->method == COT_COVER_BEST || options->method == COT_COVER_GREEDY))
        cot_warn(context,
                 "order was not used: only the methods edge-order and vertex-order take it");
    if (options->keep_redundant && trims(options))
        cot_warn(context,
                 "trim=false was not used: minimize=assignments leaves no clique redundant");
    return COT_OK;
}

/* The first clique that is smaller than clique `first`. */
static size_t end_of_size(const cot_csr *cliques, size_t first) {
    size_t last = first, end = cliques->count;
    while (end - last > 1) {
        size_t middle = last + (end - last) / 2;
        if (cot_csr_at(cliques, middle).size == cot_csr_at(cliques, first).size)
            last = middle;
        else
            end = middle;
    }
    return end;
}

/* The result takes over the cliques. */
static cot_status summarize(cot_context *context, const cot_adjacency *adjacency,
                            cot_found_cover *cover, cot_cover_result *result) {
    const cot_csr *cliques = &cover->cliques;
    result->largest = cliques->count ? cot_csr_at(cliques, 0).size : 0;
    result->by_size = cot_alloc_zero(context, (size_t)result->largest + 1, sizeof(uint64_t));
    if (!result->by_size)
        return cot_failure(context);
    uint64_t pairs = 0;
    for (size_t first = 0, end; first < cliques->count; first = end) {
        uint64_t size = cot_csr_at(cliques, first).size;
        end = end_of_size(cliques, first);
        result->by_size[size] = end - first;
        pairs += (end - first) * (size * (size - 1) / 2);
    }
    result->cliques = cliques->count;
    result->lower_bound = cover->lower_bound;
    result->assignments = cot_csr_items(cliques);
    result->mean_vertex_covering =
        (double)result->assignments / COT_MAX(adjacency->vertex_count, 1);
    result->mean_edge_covering = (double)pairs / (double)COT_MAX(adjacency->edge_count, 1);
    result->stop = cover->stop;
    result->offsets = cliques->offsets;
    result->members = cliques->items;
    cover->cliques = (cot_csr){0};
    return COT_OK;
}

cot_status cot_cover(cot_context *context, const cot_graph *graph, const cot_cover_options *options,
                     cot_cover_result *result) {
    cot_cover_options own;
    cot_cover_result summary = COT_COVER_RESULT_INIT;
    cot_found_cover cover = {0};
    double deadline = context->deadline;
    context->deadline = 0;
    if (!cot_begin_with_options(context, graph, &own, sizeof own, options) &&
        !check_options(context, &own) &&
        !cot_find_cover(context, &graph->adjacency, &own, deadline, &cover) &&
        !cot_verify_cover(context, &graph->adjacency, &cover.cliques))
        summarize(context, &graph->adjacency, &cover, &summary);
    context->deadline = deadline;
    cot_csr_release(&cover.cliques);
    cot_struct_export(result, &summary, sizeof summary);
    if (!result)
        cot_cover_result_release(&summary);
    return cot_failure(context);
}

void cot_cover_result_release(cot_cover_result *result) {
    free(result->by_size);
    free(result->offsets);
    free(result->members);
    result->by_size = result->offsets = NULL;
    result->members = NULL;
}
