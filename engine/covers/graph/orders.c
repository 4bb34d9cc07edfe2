/* The four vertex orders of the published covering methods. */
#include "engine/covers/graph/cover_graph.h"

#include "engine/base/arena.h"

enum {
    PREFETCH_AHEAD = 4 /* vertices */
};

static void reverse(uint32_t count, cot_vertex *order, uint32_t *rank) {
    for (cot_vertex vertex = 0; vertex < count; vertex++) {
        rank[vertex] = count - 1 - rank[vertex];
        order[rank[vertex]] = vertex;
    }
}

/* Places the vertices one at a time, in place. Those still to be placed stay sorted by a count of
 * their neighbours, which changes by `step` as each neighbour is placed: so a change is a swap with
 * the first of its run. `run_start` says where each count's run starts, or lies before that. */
static void place_in_turn(cot_context *context, const cot_adjacency *adjacency, uint32_t *counts,
                          int step, uint32_t *run_start, cot_vertex *order, uint32_t *rank) {
    cot_vertex *unplaced = cot_alloc(context, adjacency->vertex_count, sizeof *unplaced);
    for (uint32_t placed = 0; unplaced && placed < adjacency->vertex_count; placed++) {
        if (placed % 1024 == 0 && cot_check(context))
            break;
        if (adjacency->vertex_count - placed > 2 * PREFETCH_AHEAD) {
            __builtin_prefetch(&adjacency->offsets[order[placed + 2 * PREFETCH_AHEAD]]);
            cot_prefetch_neighbors(adjacency, order[placed + PREFETCH_AHEAD]);
        }
        const cot_vertex *around = cot_neighbors(adjacency, order[placed]);
        uint32_t waiting = 0;
        for (uint32_t i = 0, degree = cot_degree(adjacency, order[placed]); i < degree; i++) {
            unplaced[waiting] = around[i];
            __builtin_prefetch(&counts[around[i]]);
            waiting += rank[around[i]] > placed;
        }
        for (uint32_t i = 0; i < waiting; i++) {
            cot_vertex moved = unplaced[i];
            uint32_t first = COT_MAX(run_start[counts[moved]], placed + 1);
            run_start[counts[moved]] = first + 1;
            counts[moved] += (uint32_t)step;
            order[rank[moved]] = order[first];
            rank[order[first]] = rank[moved];
            order[first] = moved;
            rank[moved] = first;
        }
    }
    free(unplaced);
}

/* Both start from the order by ascending degree. The degeneracy order of cores/degeneracy.h is not
 * used, because the published one takes a vertex of least degree at every step, also within a
 * core. */
static cot_status order_in_turn(cot_context *context, const cot_adjacency *adjacency,
                                cot_cover_order kind, cot_vertex *order, uint32_t *rank) {
    uint32_t count = adjacency->vertex_count;
    cot_arena arena = {.context = context};
    uint32_t *counts = cot_arena_array(&arena, count, sizeof *counts);
    uint32_t *run_start = cot_arena_array(&arena, count, sizeof *run_start);
    if (arena.failed)
        return cot_arena_release(&arena);
    if (kind == COT_COVER_ORDER_INCIDENCE_DEGREE) {
        reverse(count, order, rank);
        place_in_turn(context, adjacency, counts, 1, run_start, order, rank);
        return cot_arena_release(&arena);
    }
    for (uint32_t place = 0, degree = 0; place < count; place++)
        for (counts[order[place]] = cot_degree(adjacency, order[place]);
             degree <= counts[order[place]]; degree++)
            run_start[degree] = place;
    place_in_turn(context, adjacency, counts, -1, run_start, order, rank);
    reverse(count, order, rank);
    return cot_arena_release(&arena);
}

cot_status cot_order_for_cover(cot_context *context, const cot_adjacency *adjacency,
                               cot_cover_order kind, cot_vertex *order, uint32_t *rank) {
    if (kind == COT_COVER_ORDER_NATURAL) {
        for (cot_vertex vertex = 0; vertex < adjacency->vertex_count; vertex++)
            order[vertex] = rank[vertex] = vertex;
        return COT_OK;
    }
    if (cot_order_by_degree(context, adjacency, order, rank))
        return cot_failure(context);
    if (kind != COT_COVER_ORDER_LARGEST_DEGREE)
        return order_in_turn(context, adjacency, kind, order, rank);
    reverse(adjacency->vertex_count, order, rank);
    return COT_OK;
}
