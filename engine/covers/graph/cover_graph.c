#include "engine/covers/graph/cover_graph.h"

#include "engine/base/budget.h"
#include "engine/base/inline.h"

enum {
    WORDS_AN_EDGE = 3 /* a row has at most this many words for each edge that it holds */
};

/* From a coming vertex to its neighbours' free slots there are four loads, each of which needs the
 * one before. */
COT_INLINE void fetch_sources(const cot_adjacency *source, const uint32_t *rank,
                              const uint32_t *next_slot, const cot_vertex *coming) {
    const size_t step = COT_VERTICES_AHEAD;
    __builtin_prefetch(&source->offsets[coming[4 * step]]);
    cot_prefetch_neighbors(source, coming[3 * step]);
    const cot_vertex *far = cot_neighbors(source, coming[2 * step]);
    for (uint32_t i = COT_MIN(cot_degree(source, coming[2 * step]), COT_MOST_FETCHED); i-- > 0;)
        __builtin_prefetch(&rank[far[i]]);
    const cot_vertex *near = cot_neighbors(source, coming[step]);
    for (uint32_t i = COT_MIN(cot_degree(source, coming[step]), COT_MOST_FETCHED); i-- > 0;)
        if (rank[near[i]] != COT_NO_VERTEX)
            __builtin_prefetch(&next_slot[rank[near[i]]], 1);
}

/* Each vertex in turn appends itself to its neighbours' lists, which therefore ascend. By its turn
 * its own list holds exactly its earlier neighbours. */
static void fill_lists(const cot_adjacency *source, const uint32_t *rank, uint32_t *next_slot,
                       cot_cover_graph *graph) {
    cot_adjacency *lists = &graph->adjacency;
    cot_edge edge = 0;
    for (cot_vertex vertex = 0; vertex < lists->vertex_count; vertex++) {
        if (vertex % 1024 == 0 && cot_check_cancelled(graph->arena.context))
            return;
        for (uint64_t slot = lists->offsets[vertex]; slot < next_slot[vertex]; slot++) {
            uint32_t back = next_slot[lists->neighbors[slot]]++;
            lists->neighbors[back] = vertex;
            graph->edges[slot] = graph->edges[back] = edge++;
        }
        graph->first_edge[vertex + 1] = edge;
        graph->max_earlier = COT_MAX(graph->max_earlier, edge - graph->first_edge[vertex]);
        graph->clique_limit += edge - graph->first_edge[vertex] >= graph->clique_limit;
        if (source->edge_count >= COT_CACHED_EDGES &&
            lists->vertex_count - vertex > 4 * COT_VERTICES_AHEAD)
            fetch_sources(source, rank, next_slot, graph->original + vertex);
        /* The rest of its own list is still free, and takes its later neighbours for now. */
        const cot_vertex *around = cot_neighbors(source, graph->original[vertex]);
        cot_vertex *later = lists->neighbors + next_slot[vertex];
        uint32_t count = (uint32_t)lists->offsets[vertex + 1] - next_slot[vertex];
        for (uint32_t found = 0; found < count; around++) {
            uint32_t other = later[found] = rank[*around];
            found += (other > vertex) & (other != COT_NO_VERTEX);
        }
        for (uint32_t i = 0; i < count; i++)
            lists->neighbors[next_slot[later[i]]++] = vertex;
    }
}

static uint32_t row_length(const cot_cover_graph *graph, cot_vertex vertex) {
    cot_slice earlier = cot_earlier(graph, vertex);
    if (earlier.size < COT_ROW_MIN_EARLIER)
        return 0;
    uint32_t held = earlier.size;
    while (held > 0 && earlier.items[held - 1] / 32 >= WORDS_AN_EDGE * held)
        held--;
    return COT_MIN(WORDS_AN_EDGE * held, vertex / 32 + 1);
}

static void fill_row(cot_cover_graph *graph, cot_vertex vertex) {
    cot_slice earlier = cot_earlier(graph, vertex);
    uint32_t length = graph->first_word[vertex + 1] - graph->first_word[vertex], held = 0;
    cot_row_word *words = graph->words + graph->first_word[vertex];
    for (; held < earlier.size && earlier.items[held] / 32 < length; held++)
        words[earlier.items[held] / 32].bits |= UINT32_C(1) << earlier.items[held] % 32;
    cot_edge edge = graph->first_edge[vertex];
    for (uint32_t i = 0; i < length; i++) {
        words[i].first_edge = edge;
        edge += cot_word_count(words[i].bits);
    }
}

static void build_rows(cot_cover_graph *graph) {
    uint32_t count = graph->adjacency.vertex_count;
    for (cot_vertex vertex = 0; vertex < count; vertex++)
        graph->first_word[vertex + 1] = graph->first_word[vertex] + row_length(graph, vertex);
    graph->words = cot_arena_array(&graph->arena, graph->first_word[count], sizeof *graph->words);
    if (!graph->words || graph->first_word[count] == 0)
        return;
#pragma omp parallel for schedule(dynamic, 256)                                                    \
    num_threads(cot_threads(graph->arena.context, graph->first_word[count]))
    for (cot_vertex vertex = 0; vertex < count; vertex++)
        fill_row(graph, vertex);
}

static uint32_t degree_within(const cot_adjacency *source, const uint32_t *rank,
                              cot_vertex vertex) {
    uint32_t degree = 0;
    for (uint64_t slot = source->offsets[vertex]; slot < source->offsets[vertex + 1]; slot++)
        degree += rank[source->neighbors[slot]] != COT_NO_VERTEX;
    return degree;
}

/* The graph has its vertex count and `original`. `rank` is the inverse of that, with COT_NO_VERTEX
 * for the vertices that are left out. */
static void build(const cot_adjacency *source, const uint32_t *rank, cot_arena *scratch,
                  cot_cover_graph *graph) {
    cot_adjacency *lists = &graph->adjacency;
    size_t count = lists->vertex_count;
    uint32_t *next_slot = cot_arena_array(scratch, count, sizeof *next_slot);
    lists->offsets = cot_arena_array(&graph->arena, count + 1, sizeof *lists->offsets);
    graph->first_edge = cot_arena_array(&graph->arena, count + 1, sizeof *graph->first_edge);
    graph->first_word = cot_arena_array(&graph->arena, count + 1, sizeof *graph->first_word);
    if (scratch->failed || graph->arena.failed)
        return;
    for (size_t vertex = 0; vertex < count; vertex++) {
        uint32_t degree = count == source->vertex_count
                              ? cot_degree(source, graph->original[vertex])
                              : degree_within(source, rank, graph->original[vertex]);
        next_slot[vertex] = (uint32_t)lists->offsets[vertex];
        lists->offsets[vertex + 1] = lists->offsets[vertex] + degree;
        graph->max_degree = COT_MAX(graph->max_degree, degree);
    }
    lists->edge_count = lists->offsets[count] / 2;
    lists->neighbors = cot_arena_array(&graph->arena, lists->offsets[count], sizeof(cot_vertex));
    graph->edges = cot_arena_array(&graph->arena, lists->offsets[count], sizeof *graph->edges);
    if (graph->arena.failed)
        return;
    fill_lists(source, rank, next_slot, graph);
    if (!cot_failure(graph->arena.context))
        build_rows(graph);
    graph->join = COT_DISPATCH(graph->arena.context, cot_join);
    graph->clique_edges = COT_DISPATCH(graph->arena.context, cot_clique_edges);
}

cot_status cot_cover_graph_order(cot_context *context, const cot_adjacency *source,
                                 cot_cover_order order, cot_cover_graph *graph) {
    uint32_t count = source->vertex_count;
    *graph = (cot_cover_graph){.adjacency.vertex_count = count, .arena.context = context};
    cot_arena scratch = {.context = context};
    uint32_t *rank = cot_arena_array(&scratch, count, sizeof *rank);
    graph->original = cot_arena_array(&graph->arena, count, sizeof *graph->original);
    if (rank && graph->original &&
        !cot_order_for_cover(context, source, order, graph->original, rank))
        build(source, rank, &scratch, graph);
    return cot_arena_release(&scratch);
}

static bool has_uncovered_edge(const cot_cover_graph *graph, const bool *covered,
                               cot_vertex vertex) {
    const cot_edge *edges = cot_edges_around(graph, vertex);
    for (uint32_t i = 0; i < cot_degree(&graph->adjacency, vertex); i++)
        if (!covered[edges[i]])
            return true;
    return false;
}

/* The part's edges are numbered in the same order as the whole's. */
static void copy_flags(const cot_cover_graph *whole, const bool *covered, const uint32_t *rank,
                       const cot_cover_graph *part, bool *kept) {
    for (cot_vertex vertex = 0; vertex < part->adjacency.vertex_count; vertex++) {
        cot_slice earlier = cot_earlier(whole, part->original[vertex]);
        for (uint32_t i = 0; i < earlier.size; i++)
            if (rank[earlier.items[i]] != COT_NO_VERTEX)
                *kept++ = covered[whole->first_edge[part->original[vertex]] + i];
    }
}

cot_status cot_cover_graph_residual(cot_context *context, const cot_cover_graph *whole,
                                    const bool *covered, cot_cover_graph *part, bool **kept) {
    *part = (cot_cover_graph){.arena.context = context};
    cot_arena scratch = {.context = context};
    uint32_t count = whole->adjacency.vertex_count;
    uint32_t *rank = cot_arena_array(&scratch, count, sizeof *rank);
    part->original = cot_arena_array(&part->arena, count, sizeof *part->original);
    if (!rank || !part->original)
        return cot_arena_release(&scratch);
    for (cot_vertex vertex = 0; vertex < count; vertex++) {
        rank[vertex] = COT_NO_VERTEX;
        if (has_uncovered_edge(whole, covered, vertex)) {
            rank[vertex] = part->adjacency.vertex_count++;
            part->original[rank[vertex]] = vertex;
        }
    }
    build(&whole->adjacency, rank, &scratch, part);
    *kept = cot_arena_array(&part->arena, cot_edge_count(part), sizeof **kept);
    if (!cot_failure(context))
        copy_flags(whole, covered, rank, part, *kept);
    return cot_arena_release(&scratch);
}

void cot_cover_graph_release(cot_cover_graph *graph) {
    cot_arena_release(&graph->arena);
    *graph = (cot_cover_graph){0};
}

cot_pair *cot_edge_ends(const cot_cover_graph *graph, cot_arena *arena) {
    cot_pair *ends = cot_arena_array(arena, cot_edge_count(graph), sizeof *ends);
    for (cot_vertex vertex = 0; ends && vertex < graph->adjacency.vertex_count; vertex++) {
        cot_slice earlier = cot_earlier(graph, vertex);
        for (uint32_t i = 0; i < earlier.size; i++)
            ends[graph->first_edge[vertex] + i] = (cot_pair){earlier.items[i], vertex};
    }
    return ends;
}
