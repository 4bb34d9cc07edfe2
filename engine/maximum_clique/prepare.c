/* The graph as the search sees it: a matrix of its densest part, and lists for as much of it as may
 * hold a better clique than the guess. */
#include <string.h>

#include "engine/base/try.h"
#include "engine/maximum_clique/search.h"

/* The head ends where a vertex is sure to be joined to less than one in so many of it. */
#define HEAD_SPARSITY 8
#define WIDEST_HEAD 8192
/* Long loops look for a stop once in this many vertices. */
#define CHECK_EVERY 256
/* The lists are read out of their order, so each is fetched this many turns ahead. */
#define FETCH_AHEAD 8

uint32_t cot_maximum_limit(const cot_maximum_problem *problem, cot_vertex vertex) {
    cot_vertex original = cot_maximum_original(problem, vertex);
    return 1 + (problem->core ? problem->core[original] : cot_degree(problem->adjacency, original));
}

cot_status cot_maximum_build_head(cot_context *context, cot_maximum_search *search) {
    const cot_maximum_problem *problem = search->problem;
    uint32_t last = problem->adjacency->vertex_count - 1, width = 1;
    while (width <= last && width < WIDEST_HEAD &&
           width / HEAD_SPARSITY < cot_maximum_limit(problem, width))
        width++;
    size_t words = cot_bits_words(width);
    uint64_t *rows = search->head_rows = cot_alloc_zero(context, width * words, sizeof *rows);
    uint8_t *joined = cot_alloc_zero(context, words * 64 + 1, 1);
    search->head = (cot_maximum_matrix){.rows = rows, .width = width, .words = (uint32_t)words};
    for (cot_vertex vertex = 0; rows && joined && vertex < width; vertex++) {
        cot_vertex original = cot_maximum_original(problem, vertex);
        const cot_vertex *neighbors = cot_neighbors(problem->adjacency, original);
        /* Bytes are set without waiting for one another, as bits of one word would. */
        for (uint32_t i = 0, degree = cot_degree(problem->adjacency, original); i < degree; i++) {
            uint32_t other = last - problem->rank[neighbors[i]];
            joined[COT_MIN(other, width)] = 1;
        }
        joined[width] = 0;
        for (size_t byte = 0; byte < words * 8; byte++) {
            uint64_t eight = 0;
            for (size_t bit = 0; bit < 8; bit++)
                eight |= (uint64_t)joined[byte * 8 + bit] << 8 * bit;
            rows[vertex * words + byte / 8] |=
                eight * UINT64_C(0x0102040810204080) >> 56 << byte % 8 * 8;
        }
        memset(joined, 0, width);
    }
    free(joined);
    return cot_failure(context);
}

/* Each list has room for its vertex's limit, which is one more than it can hold. */
static cot_status list_candidates(cot_context *context, cot_maximum_search *search) {
    const cot_maximum_problem *problem = search->problem;
    uint32_t count = search->vertex_count, last = problem->adjacency->vertex_count - 1;
    uint64_t room = 0;
    for (cot_vertex vertex = 0; vertex < count; vertex++) {
        search->starts[vertex] = room;
        room += cot_maximum_limit(problem, vertex);
    }
    if (!(search->candidates = cot_alloc(context, room, sizeof(cot_vertex))))
        return cot_failure(context);
#pragma omp parallel for schedule(dynamic, CHECK_EVERY) num_threads(cot_threads(context, room))
    for (cot_vertex vertex = 0; vertex < count; vertex++) {
        if (cot_failure(context) || (vertex % CHECK_EVERY == 0 && cot_check(context)))
            continue;
        if (count - vertex > 2 * FETCH_AHEAD) {
            const cot_vertex *ahead = &problem->order[last - vertex];
            __builtin_prefetch(&problem->adjacency->offsets[ahead[-2 * FETCH_AHEAD]]);
            cot_prefetch_neighbors(problem->adjacency, ahead[-FETCH_AHEAD]);
        }
        cot_vertex original = cot_maximum_original(problem, vertex);
        const cot_vertex *neighbors = cot_neighbors(problem->adjacency, original);
        cot_vertex *list = search->candidates + search->starts[vertex];
        uint32_t listed = 0;
        for (uint32_t i = 0, degree = cot_degree(problem->adjacency, original); i < degree; i++) {
            cot_vertex other = list[listed] = last - problem->rank[neighbors[i]];
            listed += other < vertex;
        }
        search->counts[vertex] = listed;
    }
    return cot_failure(context);
}

/* Gives each vertex the first colour that none of its candidates has. A clique below a root has no
 * more vertices than the candidates have colours, nor than the highest of their own bounds. */
static cot_status bound_roots(cot_context *context, cot_maximum_search *search) {
    uint32_t count = search->vertex_count;
    uint32_t *colours = cot_alloc(context, count, sizeof *colours);
    uint32_t *seen_by = cot_alloc_zero(context, (size_t)count + 1, sizeof *seen_by);
    for (cot_vertex root = 0; colours && seen_by && root < count; root++) {
        if (root % CHECK_EVERY == 0 && cot_check(context))
            break;
        const cot_vertex *list = search->candidates + search->starts[root];
        uint32_t distinct = 0, highest = 0, colour = 0;
        for (uint32_t i = 0, listed = search->counts[root]; i < listed; i++) {
            uint32_t *seen = &seen_by[colours[list[i]]];
            distinct += *seen != root + 1;
            *seen = root + 1;
            highest = COT_MAX(highest, search->bounds[list[i]]);
        }
        while (seen_by[colour] == root + 1)
            colour++;
        colours[root] = colour;
        search->bounds[root] = 1 + COT_MIN(distinct, highest);
    }
    free(colours);
    free(seen_by);
    return cot_failure(context);
}

static int compare_tie_keys(const void *a, const void *b) {
    uint32_t first = cot_tie_key(*(const cot_vertex *)a);
    uint32_t second = cot_tie_key(*(const cot_vertex *)b);
    return (first > second) - (first < second);
}

/* The head's roots, which have most of the work, go by their tie-break keys. Once one has found a
 * clique, those after it need not look for its equal. */
static void choose_roots(cot_maximum_search *search) {
    const cot_maximum_problem *problem = search->problem;
    size_t in_head = 0;
    for (cot_vertex root = 0; root < search->vertex_count; root++)
        if (search->bounds[root] >= search->least &&
            cot_tie_key_shard(cot_tie_key(root), problem->shard_count) == problem->shard) {
            in_head += root < search->head.width;
            atomic_init(&search->unfinished[search->root_count], 1);
            search->roots[search->root_count++] = root;
        }
    qsort(search->roots, in_head, sizeof *search->roots, compare_tie_keys);
}

/* Core numbers fall as the vertices rise, so they can be searched. Degrees need not. */
static uint32_t count_useful(const cot_maximum_problem *problem, uint32_t least) {
    uint32_t low = 0, high = problem->adjacency->vertex_count;
    while (low < high) {
        uint32_t middle = problem->core ? low + (high - low) / 2 : high - 1;
        if (cot_maximum_limit(problem, middle) >= least)
            low = middle + 1;
        else
            high = middle;
    }
    return high;
}

cot_status cot_maximum_build_roots(cot_context *context, cot_maximum_search *search) {
    uint32_t count = search->vertex_count = count_useful(search->problem, search->least);
    search->starts = cot_alloc(context, count, sizeof *search->starts);
    search->counts = cot_alloc(context, count, sizeof *search->counts);
    search->bounds = cot_alloc(context, count, sizeof *search->bounds);
    search->roots = cot_alloc(context, count, sizeof *search->roots);
    search->unfinished = cot_alloc(context, count, sizeof *search->unfinished);
    COT_TRY(cot_failure(context));
    COT_TRY(list_candidates(context, search));
    COT_TRY(bound_roots(context, search));
    choose_roots(search);
    return COT_OK;
}
