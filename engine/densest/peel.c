/* Peeling: taking away the vertices of lowest degree, again and again (Charikar, 2000).
 *
 * The densest of the sets that remain on the way leads. In a densest subgraph no vertex has a
 * degree below the density, so whatever went before the first vertex with that degree is out. A
 * vertex's degree here is the weight of its edges to those that remain. In place of a heap, each
 * round takes all that fall below a threshold, which rises by at least a share of itself. */
#include "engine/densest/candidates.h"

#define THRESHOLD_STEP 16
#define PREFETCH_DISTANCE 8U

/* A density, as a fraction. */
typedef struct density {
    int64_t weight;
    uint32_t size;
} density;

typedef struct peeling {
    cot_candidates *candidates;
    int64_t *degrees;  /* of a peeled vertex, when it went */
    cot_vertex *order; /* the peeled vertices, and then those that wait to be */
    cot_vertex *rest;  /* the others, and some of those */
    uint32_t peeled, queued, rest_count;
    density remaining, best;
} peeling;

/* While it peels, a candidate that waits in the queue has this standing, and one that went is out.
 */
#define QUEUED COT_LEADING

static void count_degrees(peeling *p) {
    const cot_candidates *candidates = p->candidates;
    const cot_adjacency *adjacency = candidates->adjacency;
    bool plain = !candidates->weights && candidates->count == adjacency->vertex_count;
    int64_t total = 0;
    for (uint32_t i = 0; i < candidates->count && !cot_candidates_should_stop(candidates, i); i++) {
        cot_vertex vertex = p->rest[i] = candidates->members[i];
        int64_t degree = plain ? cot_degree(adjacency, vertex) : 0;
        for (uint64_t j = adjacency->offsets[vertex]; !plain && j < adjacency->offsets[vertex + 1];
             j++)
            degree += cot_units_inside(candidates, j);
        p->degrees[vertex] = degree;
        candidates->standing[vertex] = COT_CANDIDATE;
        total += degree;
    }
    p->rest_count = candidates->count;
    p->best = p->remaining = (density){total / 2, candidates->count};
}

static void peel_vertex(peeling *p, int64_t threshold) {
    const cot_candidates *candidates = p->candidates;
    const cot_adjacency *adjacency = candidates->adjacency;
    uint8_t *standing = candidates->standing;
    if (p->queued - p->peeled > PREFETCH_DISTANCE) {
        __builtin_prefetch(adjacency->offsets + p->order[p->peeled + PREFETCH_DISTANCE]);
        cot_prefetch_neighbors(adjacency, p->order[p->peeled + PREFETCH_DISTANCE / 2]);
    }
    cot_vertex vertex = p->order[p->peeled++];
    standing[vertex] = COT_OUT;
    for (uint64_t i = adjacency->offsets[vertex], end = adjacency->offsets[vertex + 1]; i < end;
         i++) {
        cot_vertex other = adjacency->neighbors[i];
        int64_t degree = p->degrees[other] -= cot_units_inside(candidates, i);
        if ((standing[other] == COT_CANDIDATE ? degree : threshold) < threshold) {
            standing[other] = QUEUED;
            p->order[p->queued++] = other;
        }
    }
    p->remaining = (density){p->remaining.weight - p->degrees[vertex], p->remaining.size - 1};
    if ((cot_int128)p->remaining.weight * p->best.size >
        (cot_int128)p->best.weight * p->remaining.size)
        p->best = p->remaining;
}

/* Queues the vertices below the next threshold, and returns it. While some are below the best
 * density, it is that density: none of them can be in the answer. */
static int64_t start_round(peeling *p, int64_t previous) {
    uint8_t *standing = p->candidates->standing;
    int64_t lowest = INT64_MAX;
    uint32_t kept = 0;
    for (uint32_t i = 0; i < p->rest_count; i++)
        if (standing[p->rest[i]] == COT_CANDIDATE) {
            lowest = COT_MIN(lowest, p->degrees[p->rest[i]]);
            p->rest[kept++] = p->rest[i];
        }
    p->rest_count = kept;
    int64_t threshold = (p->best.weight + p->best.size - 1) / p->best.size;
    threshold = COT_MAX(threshold, previous + previous / THRESHOLD_STEP);
    threshold = COT_MAX(threshold, lowest + 1);
    for (uint32_t i = 0; i < kept; i++)
        if (p->degrees[p->rest[i]] < threshold) {
            standing[p->rest[i]] = QUEUED;
            p->order[p->queued++] = p->rest[i];
        }
    return threshold;
}

static void keep_dense_part(const peeling *p) {
    cot_candidates *candidates = p->candidates;
    uint32_t first = 0, kept = 0, leading = candidates->count - p->best.size;
    while (first < leading &&
           (cot_int128)p->degrees[p->order[first]] * p->best.size < p->best.weight)
        first++;
    for (uint32_t i = first; p->best.weight > 0 && i < candidates->count; i++)
        candidates->standing[p->order[i]] = i < leading ? COT_CANDIDATE : COT_LEADING;
    for (uint32_t i = 0; i < candidates->count; i++)
        if (cot_is_candidate(candidates, candidates->members[i]))
            candidates->members[kept++] = candidates->members[i];
    candidates->count = kept;
}

cot_status cot_peel_candidates(cot_candidates *candidates) {
    cot_context *context = candidates->context;
    cot_arena arena = {.context = context};
    peeling p = {
        .candidates = candidates,
        .degrees = cot_arena_array(&arena, candidates->adjacency->vertex_count, sizeof *p.degrees),
        .order = cot_arena_alloc(&arena, candidates->count, sizeof *p.order),
        .rest = cot_arena_alloc(&arena, candidates->count, sizeof *p.rest)};
    if (!arena.failed && cot_choose_unit(candidates, 1) == COT_OK) {
        count_degrees(&p);
        for (int64_t threshold = 0; p.remaining.size > 0 && cot_check(context) == COT_OK;) {
            threshold = start_round(&p, threshold);
            while (p.peeled < p.queued && !cot_candidates_should_stop(candidates, p.peeled))
                peel_vertex(&p, threshold);
        }
        if (cot_check(context) == COT_OK)
            keep_dense_part(&p);
    }
    return cot_arena_release(&arena);
}
