/* Sorted neighbour lists from pairs, by three counting sorts over one entry an edge:
 *
 *   1. Group each pair's earlier end under its later end, in any order.
 *   2. Go through those groups in order. That hands each vertex its later neighbours ascending,
 *      and brings repeats together.
 *   3. Go through the later neighbours in order, which hands each vertex its earlier ones.
 *
 * Each sort cuts its input into parts, and each part has a cursor of its own for every vertex, so
 * nothing is atomic and the result does not depend on the parts. There are only as many parts as
 * keep the cursors within 8 bytes a pair. O(n + m). */
#include <string.h>

#include "base/memory.h"
#include "graph/adjacency.h"

enum {
    STEPS_BETWEEN_CHECKS = 1 << 16,
    LOOK_AHEAD = 16
};

typedef struct sorter {
    cot_context *context;
    const cot_pair *pairs;
    uint64_t pair_count;
    uint32_t vertex_count;
    int parts;
    uint64_t *cursors; /* parts × vertex_count; a count, before it is turned into a position */
    uint64_t *starts;  /* of the groups; in the last sort, the running total of later neighbours */
    cot_vertex *grouped;
    uint32_t *earlier_counts; /* the length of each group without its repeats */
    cot_adjacency *result;
} sorter;

/* Does a part's share of a pass: the pairs or the vertices from `begin` up to `end`. */
typedef void (*pass_fn)(const sorter *state, uint64_t *cursors, uint64_t begin, uint64_t end);

static void count_pairs(const sorter *state, uint64_t *cursors, uint64_t begin, uint64_t end) {
    const cot_pair *pairs = state->pairs;
    for (uint64_t i = begin; i < end; i++)
        cursors[COT_MAX(pairs[i].source, pairs[i].target)] += pairs[i].source != pairs[i].target;
}

static void group_pairs(const sorter *state, uint64_t *cursors, uint64_t begin, uint64_t end) {
    const cot_pair *pairs = state->pairs;
    cot_vertex *grouped = state->grouped;
    for (uint64_t i = begin; i < end; i++) {
        cot_pair pair = pairs[i], coming = pairs[COT_MIN(i + LOOK_AHEAD, end - 1)];
        __builtin_prefetch(&grouped[cursors[COT_MAX(coming.source, coming.target)]], 1);
        if (pair.source != pair.target)
            grouped[cursors[COT_MAX(pair.source, pair.target)]++] =
                COT_MIN(pair.source, pair.target);
    }
}

/* A cursor holds the count in its low half, and the last vertex counted in its high half. Each
 * group is packed without its repeats. */
static void count_groups(const sorter *state, uint64_t *cursors, uint64_t begin, uint64_t end) {
    for (uint64_t later = begin; later < end; later++) {
        cot_vertex *group = state->grouped + state->starts[later];
        uint64_t kept = 0;
        for (uint64_t i = 0, size = state->starts[later + 1] - state->starts[later]; i < size;
             i++) {
            cot_vertex earlier = group[i];
            bool is_new = cursors[earlier] >> 32 != later;
            cursors[earlier] = later << 32 | ((uint32_t)cursors[earlier] + is_new);
            group[kept] = earlier;
            kept += is_new;
        }
        state->earlier_counts[later] = (uint32_t)kept;
    }
}

static void place_later(const sorter *state, uint64_t *cursors, uint64_t begin, uint64_t end) {
    cot_vertex *neighbors = state->result->neighbors;
    for (uint64_t later = begin; later < end; later++) {
        const cot_vertex *group = state->grouped + state->starts[later];
        for (uint32_t i = 0, size = state->earlier_counts[later]; i < size; i++)
            neighbors[cursors[group[i]]++] = (cot_vertex)later;
    }
}

static inline uint64_t first_later(const sorter *state, uint64_t vertex) {
    return state->result->offsets[vertex] + state->earlier_counts[vertex];
}

static void count_earlier(const sorter *state, uint64_t *cursors, uint64_t begin, uint64_t end) {
    const cot_vertex *neighbors = state->result->neighbors;
    for (uint64_t vertex = begin; vertex < end; vertex++)
        for (uint64_t i = first_later(state, vertex), stop = state->result->offsets[vertex + 1];
             i < stop; i++)
            cursors[neighbors[i]]++;
}

static void place_earlier(const sorter *state, uint64_t *cursors, uint64_t begin, uint64_t end) {
    cot_vertex *neighbors = state->result->neighbors;
    for (uint64_t vertex = begin; vertex < end; vertex++)
        for (uint64_t i = first_later(state, vertex), stop = state->result->offsets[vertex + 1];
             i < stop; i++)
            neighbors[cursors[neighbors[i]]++] = (cot_vertex)vertex;
}

/* Where a part begins: among the pairs, or among the vertices, weighted by `starts`. */
static uint64_t part_begin(const sorter *state, bool by_vertex, int part) {
    uint64_t total = by_vertex ? state->starts[state->vertex_count] : state->pair_count;
    uint64_t share = total / (uint64_t)state->parts * (uint64_t)part;
    if (part == state->parts)
        return by_vertex ? state->vertex_count : total;
    if (!by_vertex)
        return share;
    uint64_t low = 0, high = state->vertex_count;
    while (low < high) {
        uint64_t middle = (low + high) / 2;
        if (state->starts[middle] < share)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

static uint64_t *cursors_of(const sorter *state, int part) {
    return state->cursors + (size_t)part * state->vertex_count;
}

static bool run(const sorter *state, pass_fn pass, bool by_vertex, bool from_zero) {
#pragma omp parallel for num_threads(state->parts)
    for (int part = 0; part < state->parts; part++) {
        uint64_t end = part_begin(state, by_vertex, part + 1);
        uint64_t stride = by_vertex ? STEPS_BETWEEN_CHECKS / 64 : STEPS_BETWEEN_CHECKS;
        if (from_zero)
            memset(cursors_of(state, part), 0, state->vertex_count * sizeof *state->cursors);
        for (uint64_t at = part_begin(state, by_vertex, part);
             at < end && !cot_should_stop(state->context); at += stride)
            pass(state, cursors_of(state, part), at, COT_MIN(at + stride, end));
    }
    return cot_check(state->context) == COT_OK;
}

/* Turns a vertex's counts into positions from `start` on, and returns their end. */
static inline uint64_t lay_out(const sorter *state, cot_vertex vertex, uint64_t start,
                               uint64_t mask) {
    for (int part = 0; part < state->parts; part++) {
        uint64_t *cursor = &cursors_of(state, part)[vertex];
        uint64_t count = *cursor & mask;
        *cursor = start;
        start += count;
    }
    return start;
}

static bool group_by_later_end(const sorter *state) {
    if (!run(state, count_pairs, false, true))
        return false;
    state->starts[0] = 0;
    for (cot_vertex vertex = 0; vertex < state->vertex_count; vertex++)
        state->starts[vertex + 1] = lay_out(state, vertex, state->starts[vertex], UINT64_MAX);
    return run(state, group_pairs, false, false);
}

static bool list_later_neighbors(const sorter *state) {
    cot_adjacency *result = state->result;
    if (!run(state, count_groups, true, true))
        return false;
    uint64_t total = 0;
    for (cot_vertex vertex = 0; vertex < state->vertex_count; vertex++) {
        result->offsets[vertex] = total;
        total = lay_out(state, vertex, total + state->earlier_counts[vertex], UINT32_MAX);
    }
    result->offsets[state->vertex_count] = total;
    result->edge_count = total / 2;
    result->neighbors = cot_alloc(state->context, total, sizeof *result->neighbors);
    return result->neighbors && run(state, place_later, true, false);
}

/* The last sort's work lies in the later neighbours, so its parts are cut by their totals. */
static void total_later_neighbors(const sorter *state) {
    const uint64_t *offsets = state->result->offsets;
    uint64_t total = 0;
    for (cot_vertex vertex = 0; vertex < state->vertex_count; vertex++) {
        state->starts[vertex] = total;
        total += offsets[vertex + 1] - offsets[vertex] - state->earlier_counts[vertex];
    }
    state->starts[state->vertex_count] = total;
}

static bool list_earlier_neighbors(const sorter *state) {
    total_later_neighbors(state);
    if (!run(state, count_earlier, true, true))
        return false;
#pragma omp parallel for num_threads(state->parts)
    for (cot_vertex vertex = 0; vertex < state->vertex_count; vertex++)
        lay_out(state, vertex, state->result->offsets[vertex], UINT64_MAX);
    return run(state, place_earlier, true, false);
}

cot_status cot_adjacency_from_pairs(cot_context *context, uint32_t vertex_count,
                                    const cot_pair *pairs, uint64_t pair_count,
                                    cot_adjacency *adjacency) {
    uint64_t affordable = 1 + pair_count / COT_MAX(vertex_count, 1U);
    int parts = (int)COT_MIN((uint64_t)cot_threads(context, pair_count), affordable);
    *adjacency =
        (cot_adjacency){.vertex_count = vertex_count,
                        .offsets = cot_alloc(context, (size_t)vertex_count + 1, sizeof(uint64_t))};
    sorter state = {.context = context,
                    .pairs = pairs,
                    .pair_count = pair_count,
                    .vertex_count = vertex_count,
                    .parts = parts,
                    .cursors = cot_alloc(context, (size_t)parts * vertex_count, sizeof(uint64_t)),
                    .starts = cot_alloc(context, (size_t)vertex_count + 1, sizeof(uint64_t)),
                    .grouped = cot_alloc(context, pair_count, sizeof(cot_vertex)),
                    .earlier_counts = cot_alloc(context, vertex_count, sizeof(uint32_t)),
                    .result = adjacency};
    bool built = adjacency->offsets && state.cursors && state.starts && state.grouped &&
                 state.earlier_counts && group_by_later_end(&state) &&
                 list_later_neighbors(&state) && list_earlier_neighbors(&state);
    free(state.cursors);
    free(state.starts);
    free(state.grouped);
    free(state.earlier_counts);
    if (built)
        return COT_OK;
    cot_adjacency_release(adjacency);
    return cot_failure(context);
}
