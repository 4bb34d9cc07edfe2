/* Sorted neighbour lists from pairs, by three counting sorts over one entry an edge:
 *
 *   1. Group each pair's earlier end under its later end, in any order.
 *   2. Go through those groups in order. That hands each vertex its later neighbours ascending,
 *      and brings repeats together.
 *   3. Go through the later neighbours in order, which hands each vertex its earlier ones.
 *
 * Each sort cuts its input into parts, and each part has a cursor of its own for every vertex, so
 * nothing is atomic and the result does not depend on the parts. O(n + m). With the pairs or the
 * lists, the memory is 12 bytes a pair and 12 a vertex, and 8 a vertex for each part. There are
 * only as many parts as keep that within 32 bytes a pair, which one part does unless vertices
 * outnumber pairs.
 *
 * Many files list their edges in order already, and so do most callers. Then one counting sort of
 * both ends gives sorted lists. It holds the pairs and the lists together: 16 bytes a pair. */
#include <string.h>

#include "engine/base/memory.h"
#include "engine/graph/adjacency.h"

enum {
    PAIRS_BETWEEN_CHECKS = 1 << 16,
    VERTICES_BETWEEN_CHECKS = 1 << 10,
    LOOK_AHEAD = 16
};

/* A run of the pairs or of the vertices. */
typedef struct part {
    uint64_t begin, end;
    uint64_t *cursors; /* for each vertex: a count, before it is turned into a position */
    uint64_t packed_begin, packed_end; /* where its groups lie, once they are without repeats */
    cot_pair_list repeats;
    bool out_of_order;
} part;

typedef struct sorter {
    cot_context *context;
    const cot_pair *pairs;
    uint64_t pair_count;
    uint32_t vertex_count;
    int part_count;
    part *parts;
    cot_vertex *grouped;
    uint32_t *earlier_counts; /* the length of each group without its repeats */
    cot_adjacency *result;  /* until the lists are laid out, its offsets are those of the groups */
    cot_pair_list *repeats; /* or NULL if they are not wanted */
} sorter;

/* Does some of a part's share of a pass: the pairs or the vertices from `begin` up to `end`. */
typedef void (*pass_fn)(const sorter *state, part *own, uint64_t begin, uint64_t end);

static inline uint64_t rank_of(cot_pair pair) {
    return (uint64_t)pair.source << 32 | pair.target;
}

/* In order means that each pair comes after the one before it, and that all have their earlier end
 * first or all have it second. So there is no loop and no repeat. */
static bool are_in_order(const cot_pair *pairs, uint64_t begin, uint64_t end) {
    const bool earlier_first = pairs[0].source < pairs[0].target;
    for (uint64_t i = begin; i < end; i++)
        if (!(earlier_first ? pairs[i].source < pairs[i].target
                            : pairs[i].source > pairs[i].target) ||
            (i > 0 && rank_of(pairs[i - 1]) >= rank_of(pairs[i])))
            return false;
    return true;
}

static void count_ends(const sorter *state, part *own, uint64_t begin, uint64_t end) {
    uint64_t *cursors = own->cursors;
    const cot_pair *pairs = state->pairs;
    own->out_of_order = own->out_of_order || !are_in_order(pairs, begin, end);
    if (own->out_of_order)
        return;
    for (uint64_t i = begin; i < end; i++) {
        cursors[pairs[i].source]++;
        cursors[pairs[i].target]++;
    }
}

static void place_ends(const sorter *state, part *own, uint64_t begin, uint64_t end) {
    uint64_t *cursors = own->cursors;
    const cot_pair *pairs = state->pairs;
    cot_vertex *neighbors = state->result->neighbors;
    for (uint64_t i = begin; i < end; i++) {
        cot_pair pair = pairs[i], coming = pairs[COT_MIN(i + LOOK_AHEAD, end - 1)];
        __builtin_prefetch(&neighbors[cursors[coming.target]], 1);
        neighbors[cursors[pair.source]++] = pair.target;
        neighbors[cursors[pair.target]++] = pair.source;
    }
}

static void count_pairs(const sorter *state, part *own, uint64_t begin, uint64_t end) {
    uint64_t *cursors = own->cursors;
    const cot_pair *pairs = state->pairs;
    for (uint64_t i = begin; i < end; i++)
        cursors[COT_MAX(pairs[i].source, pairs[i].target)] += pairs[i].source != pairs[i].target;
}

static void group_pairs(const sorter *state, part *own, uint64_t begin, uint64_t end) {
    uint64_t *cursors = own->cursors;
    const cot_pair *pairs = state->pairs;
    cot_vertex *grouped = state->grouped;
    for (uint64_t i = begin; i < end; i++) {
        cot_pair pair = pairs[i], coming = pairs[COT_MIN(i + LOOK_AHEAD, end - 1)];
        cot_pair far = pairs[COT_MIN(i + 2 * LOOK_AHEAD, end - 1)];
        __builtin_prefetch(&cursors[COT_MAX(far.source, far.target)], 1);
        __builtin_prefetch(&grouped[cursors[COT_MAX(coming.source, coming.target)]], 1);
        if (pair.source != pair.target)
            grouped[cursors[COT_MAX(pair.source, pair.target)]++] =
                COT_MIN(pair.source, pair.target);
    }
}

static void append_pairs(cot_context *context, cot_pair_list *list, const cot_pair *pairs,
                         size_t count) {
    if (list->count + count > list->capacity &&
        cot_reserve(context, &list->items, &list->capacity, list->count + count, sizeof *pairs))
        return;
    for (size_t i = 0; i < count; i++)
        list->items[list->count++] = pairs[i];
}

/* A cursor holds the count in its low half, and the last vertex counted in its high half. Each
 * group is packed without its repeats, right behind the one before it. */
static void count_groups(const sorter *state, part *own, uint64_t begin, uint64_t end) {
    const uint64_t *starts = state->result->offsets;
    uint64_t *cursors = own->cursors, packed = own->packed_end;
    const bool keeps_repeats = state->repeats;
    const uint64_t last = starts[own->end];
    cot_vertex *grouped = state->grouped;
    for (uint64_t later = begin; later < end; later++) {
        uint64_t before = packed;
        for (uint64_t i = starts[later], stop = starts[later + 1]; i < stop; i++) {
            if (last - i > 2 * LOOK_AHEAD)
                __builtin_prefetch(&cursors[grouped[i + 2 * LOOK_AHEAD]], 1);
            cot_vertex earlier = grouped[i];
            bool is_new = cursors[earlier] >> 32 != later;
            cursors[earlier] = later << 32 | ((uint32_t)cursors[earlier] + is_new);
            grouped[packed] = earlier;
            packed += is_new;
            if (keeps_repeats && !is_new)
                append_pairs(state->context, &own->repeats, &(cot_pair){earlier, (cot_vertex)later},
                             1);
        }
        state->earlier_counts[later] = (uint32_t)(packed - before);
    }
    own->packed_end = packed;
}

/* Uses up the part's packed groups. */
static void place_later(const sorter *state, part *own, uint64_t begin, uint64_t end) {
    cot_vertex *neighbors = state->result->neighbors;
    uint64_t *cursors = own->cursors;
    const cot_vertex *earlier = state->grouped + own->packed_begin;
    const cot_vertex *last = state->grouped + own->packed_end;
    for (uint64_t later = begin; later < end; later++)
        for (const cot_vertex *stop = earlier + state->earlier_counts[later]; earlier < stop;
             earlier++) {
            if (last - earlier > 2 * LOOK_AHEAD) {
                __builtin_prefetch(&cursors[earlier[2 * LOOK_AHEAD]], 1);
                __builtin_prefetch(&neighbors[cursors[earlier[LOOK_AHEAD]]], 1);
            }
            neighbors[cursors[*earlier]++] = (cot_vertex)later;
        }
    own->packed_begin = (uint64_t)(earlier - state->grouped);
}

static inline uint64_t first_later(const sorter *state, uint64_t vertex) {
    return state->result->offsets[vertex] + state->earlier_counts[vertex];
}

static void count_earlier(const sorter *state, part *own, uint64_t begin, uint64_t end) {
    uint64_t *cursors = own->cursors;
    const cot_vertex *neighbors = state->result->neighbors;
    for (uint64_t vertex = begin; vertex < end; vertex++)
        for (uint64_t i = first_later(state, vertex), stop = state->result->offsets[vertex + 1];
             i < stop; i++)
            cursors[neighbors[i]]++;
}

static void place_earlier(const sorter *state, part *own, uint64_t begin, uint64_t end) {
    uint64_t *cursors = own->cursors;
    cot_vertex *neighbors = state->result->neighbors;
    for (uint64_t vertex = begin; vertex < end; vertex++)
        for (uint64_t i = first_later(state, vertex), stop = state->result->offsets[vertex + 1];
             i < stop; i++) {
            if (i + LOOK_AHEAD < stop)
                __builtin_prefetch(&neighbors[cursors[neighbors[i + LOOK_AHEAD]]], 1);
            neighbors[cursors[neighbors[i]]++] = (cot_vertex)vertex;
        }
}

static bool run(const sorter *state, pass_fn pass, uint64_t stride, bool from_zero) {
#pragma omp parallel for num_threads(state->part_count)
    for (int index = 0; index < state->part_count; index++) {
        part *own = &state->parts[index];
        if (from_zero)
            memset(own->cursors, 0, state->vertex_count * sizeof *own->cursors);
        for (uint64_t at = own->begin; at < own->end && !cot_should_stop(state->context);
             at += stride)
            pass(state, own, at, COT_MIN(at + stride, own->end));
    }
    return cot_check(state->context) == COT_OK;
}

/* Turns a vertex's counts into positions from `start` on, and returns their end. */
static inline uint64_t lay_out(const sorter *state, cot_vertex vertex, uint64_t start,
                               uint64_t mask) {
    for (int index = 0; index < state->part_count; index++) {
        uint64_t *cursor = &state->parts[index].cursors[vertex];
        uint64_t count = *cursor & mask;
        *cursor = start;
        start += count;
    }
    return start;
}

/* Cuts the vertices so that the parts have about equal shares of `total` entries: those between
 * the offsets, less the `skipped` of each vertex if that is given. */
static void cut_vertices(const sorter *state, uint64_t total, const uint32_t *skipped) {
    const uint64_t *offsets = state->result->offsets;
    uint64_t vertex = 0, all_skipped = 0;
    for (int index = 0; index < state->part_count; index++) {
        uint64_t goal = total / (uint64_t)state->part_count * (uint64_t)(index + 1);
        state->parts[index].begin = vertex;
        if (index + 1 == state->part_count)
            vertex = state->vertex_count;
        for (; vertex < state->vertex_count && offsets[vertex] - all_skipped < goal; vertex++)
            all_skipped += skipped ? skipped[vertex] : 0;
        state->parts[index].end = vertex;
    }
}

static void lay_out_all(const sorter *state) {
    uint64_t *offsets = state->result->offsets, total = offsets[0] = 0;
    for (cot_vertex vertex = 0; vertex < state->vertex_count; vertex++)
        offsets[vertex + 1] = total = lay_out(state, vertex, total, UINT64_MAX);
}

static void cut_pairs(const sorter *state, uint64_t *cursors) {
    for (uint64_t index = 0, count = (uint64_t)state->part_count; index < count; index++)
        state->parts[index] = (part){.begin = state->pair_count * index / count,
                                     .end = state->pair_count * (index + 1) / count,
                                     .cursors = cursors + index * state->vertex_count};
}

/* False if the pairs are not in order, which their start mostly shows, and after a failure. */
static bool list_pairs_in_order(const sorter *state) {
    cot_adjacency *result = state->result;
    uint64_t start = COT_MIN(state->pair_count, (uint64_t)PAIRS_BETWEEN_CHECKS);
    if (start == 0 || !are_in_order(state->pairs, 0, start) ||
        !run(state, count_ends, PAIRS_BETWEEN_CHECKS, true))
        return false;
    for (int index = 0; index < state->part_count; index++)
        if (state->parts[index].out_of_order)
            return false;
    lay_out_all(state);
    result->edge_count = state->pair_count;
    result->neighbors = cot_alloc(state->context, state->pair_count, 2 * sizeof(cot_vertex));
    return result->neighbors && run(state, place_ends, PAIRS_BETWEEN_CHECKS, false);
}

static bool group_by_later_end(sorter *state) {
    state->grouped = cot_alloc(state->context, state->pair_count, sizeof(cot_vertex));
    state->earlier_counts = cot_alloc(state->context, state->vertex_count, sizeof(uint32_t));
    if (!state->grouped || !state->earlier_counts ||
        !run(state, count_pairs, PAIRS_BETWEEN_CHECKS, true))
        return false;
    lay_out_all(state);
    return run(state, group_pairs, PAIRS_BETWEEN_CHECKS, false);
}

static void join_repeats(const sorter *state) {
    *state->repeats = state->parts->repeats;
    for (part *each = state->parts + 1; each < state->parts + state->part_count; each++) {
        append_pairs(state->context, state->repeats, each->repeats.items, each->repeats.count);
        free(each->repeats.items);
    }
}

static bool list_later_neighbors(const sorter *state) {
    cot_adjacency *result = state->result;
    cut_vertices(state, result->offsets[state->vertex_count], NULL);
    for (part *each = state->parts; each < state->parts + state->part_count; each++)
        each->packed_begin = each->packed_end = result->offsets[each->begin];
    run(state, count_groups, VERTICES_BETWEEN_CHECKS, true);
    if (state->repeats)
        join_repeats(state);
    if (cot_failure(state->context))
        return false;
    uint64_t total = 0;
    for (cot_vertex vertex = 0; vertex < state->vertex_count; vertex++) {
        result->offsets[vertex] = total;
        total = lay_out(state, vertex, total + state->earlier_counts[vertex], UINT32_MAX);
    }
    result->offsets[state->vertex_count] = total;
    result->edge_count = total / 2;
    result->neighbors = cot_alloc(state->context, total, sizeof *result->neighbors);
    return result->neighbors && run(state, place_later, VERTICES_BETWEEN_CHECKS, false);
}

static bool list_earlier_neighbors(const sorter *state) {
    cut_vertices(state, state->result->edge_count, state->earlier_counts);
    if (!run(state, count_earlier, VERTICES_BETWEEN_CHECKS, true))
        return false;
#pragma omp parallel for num_threads(state->part_count)
    for (cot_vertex vertex = 0; vertex < state->vertex_count; vertex++)
        lay_out(state, vertex, state->result->offsets[vertex], UINT64_MAX);
    return run(state, place_earlier, VERTICES_BETWEEN_CHECKS, false);
}

static int count_parts(const cot_context *context, uint32_t vertex_count, uint64_t pair_count) {
    uint64_t mean_degree = 2 * pair_count / COT_MAX(vertex_count, 1U);
    uint64_t affordable = COT_MAX(mean_degree, UINT64_C(2)) - 1;
    return (int)COT_MIN((uint64_t)cot_threads(context, pair_count), affordable);
}

/* `spent` is NULL, or the pairs if they are to be freed. */
static cot_status sort_pairs(cot_context *context, uint32_t vertex_count, const cot_pair *pairs,
                             uint64_t pair_count, cot_pair *spent, cot_adjacency *adjacency,
                             cot_pair_list *repeats) {
    int part_count = count_parts(context, vertex_count, pair_count);
    *adjacency =
        (cot_adjacency){.vertex_count = vertex_count,
                        .offsets = cot_alloc(context, (size_t)vertex_count + 1, sizeof(uint64_t))};
    uint64_t *cursors = cot_alloc(context, (size_t)part_count * vertex_count, sizeof *cursors);
    sorter state = {.context = context,
                    .pairs = pairs,
                    .pair_count = pair_count,
                    .vertex_count = vertex_count,
                    .part_count = part_count,
                    .parts = cot_alloc(context, (size_t)part_count, sizeof(part)),
                    .result = adjacency,
                    .repeats = repeats};
    bool ready = adjacency->offsets && cursors && state.parts;
    if (ready)
        cut_pairs(&state, cursors);
    bool built = ready && list_pairs_in_order(&state);
    bool grouped = ready && !built && !cot_failure(context) && group_by_later_end(&state);
    free(spent);
    built = built || (grouped && list_later_neighbors(&state) && list_earlier_neighbors(&state));
    free(cursors);
    free(state.parts);
    free(state.grouped);
    free(state.earlier_counts);
    if (built)
        return COT_OK;
    cot_adjacency_release(adjacency);
    return cot_failure(context);
}

cot_status cot_adjacency_from_pairs(cot_context *context, uint32_t vertex_count,
                                    const cot_pair *pairs, uint64_t pair_count,
                                    cot_adjacency *adjacency) {
    return sort_pairs(context, vertex_count, pairs, pair_count, NULL, adjacency, NULL);
}

cot_status cot_adjacency_from_spent_pairs(cot_context *context, uint32_t vertex_count,
                                          cot_pair *pairs, uint64_t pair_count,
                                          cot_adjacency *adjacency, cot_pair_list *repeats) {
    return sort_pairs(context, vertex_count, pairs, pair_count, pairs, adjacency, repeats);
}
