#include "graph/order.h"

#include "base/memory.h"

#define PEEL_RUN 2048U /* vertices between two looks at the context */

cot_status cot_order_by_degree(cot_context *context, const cot_adjacency *adjacency,
                               cot_vertex *order, uint32_t *rank) {
    uint32_t largest = cot_max_degree(adjacency);
    uint32_t *next = cot_alloc_zero(context, (size_t)largest + 2, sizeof *next);
    if (!next)
        return cot_failure(context);
    for (cot_vertex vertex = 0; vertex < adjacency->vertex_count; vertex++)
        next[cot_degree(adjacency, vertex) + 1]++;
    for (uint32_t degree = 0; degree < largest; degree++)
        next[degree + 1] += next[degree];
    for (cot_vertex vertex = 0; vertex < adjacency->vertex_count; vertex++) {
        rank[vertex] = next[cot_degree(adjacency, vertex)]++;
        order[rank[vertex]] = vertex;
    }
    free(next);
    return COT_OK;
}

/* Peeling by levels. `core` starts as the degrees and never falls below the level, so it ends as
 * the core numbers. A vertex is touched once for each neighbour, and once for each level up to its
 * own, which is no more. */
typedef struct peeling {
    const cot_adjacency *adjacency;
    uint32_t *core;
    cot_vertex *queue; /* peeled up to `head`, and due up to `tail` */
    uint32_t head, tail;
    cot_vertex *waiting; /* includes every vertex that is not in the queue */
    uint32_t waiting_count;
} peeling;

/* Queues the vertices at the level, and forgets those below it. */
static void start_level(peeling *peel, uint32_t level) {
    const uint32_t *core = peel->core;
    cot_vertex *waiting = peel->waiting;
    size_t kept = 0;
    for (size_t i = 0, count = peel->waiting_count; i < count; i++) {
        cot_vertex vertex = waiting[i];
        uint32_t degree = core[vertex];
        waiting[kept] = vertex;
        kept += degree > level;
        if (degree == level)
            peel->queue[peel->tail++] = vertex;
    }
    peel->waiting_count = (uint32_t)kept;
}

/* Peels up to PEEL_RUN vertices of the queue. */
static void peel_run(peeling *peel, uint32_t level) {
    const cot_adjacency adjacency = *peel->adjacency;
    uint32_t *core = peel->core;
    cot_vertex *queue = peel->queue;
    size_t head = peel->head, tail = peel->tail;
    for (size_t stop = head + PEEL_RUN; head < tail && head < stop; head++) {
        __builtin_prefetch(&adjacency.offsets[queue[COT_MIN(head + 8, tail - 1)]]);
        __builtin_prefetch(cot_neighbors(&adjacency, queue[COT_MIN(head + 3, tail - 1)]));
        const cot_vertex *neighbors = cot_neighbors(&adjacency, queue[head]);
        for (size_t i = 0, count = cot_degree(&adjacency, queue[head]); i < count; i++) {
            cot_vertex other = neighbors[i];
            uint32_t degree = core[other];
            core[other] = degree - (degree > level);
            if (degree == level + 1)
                queue[tail++] = other;
        }
    }
    peel->head = (uint32_t)head;
    peel->tail = (uint32_t)tail;
}

static cot_status peel_vertices(cot_context *context, peeling peel) {
    uint32_t count = peel.waiting_count = peel.adjacency->vertex_count;
    for (cot_vertex vertex = 0; vertex < count; vertex++) {
        peel.core[vertex] = cot_degree(peel.adjacency, vertex);
        peel.waiting[vertex] = vertex;
    }
    /* Once every vertex is in the queue, nothing that is left to do changes the answer. */
    for (uint32_t level = 0; peel.tail < count; level++) {
        start_level(&peel, level);
        while (peel.head < peel.tail && peel.tail < count) {
            cot_progress(context, "peeling vertices", (double)peel.head / count, 0);
            if (cot_check(context) != COT_OK)
                return cot_failure(context);
            peel_run(&peel, level);
        }
    }
    return COT_OK;
}

cot_status cot_core_numbers(cot_context *context, const cot_adjacency *adjacency, uint32_t *core) {
    cot_vertex *order = cot_alloc(context, adjacency->vertex_count, sizeof *order);
    cot_vertex *waiting = cot_alloc(context, adjacency->vertex_count, sizeof *waiting);
    if (order && waiting)
        peel_vertices(context, (peeling){adjacency, core, .queue = order, .waiting = waiting});
    free(order);
    free(waiting);
    return cot_failure(context);
}

cot_status cot_order_by_degeneracy(cot_context *context, const cot_adjacency *adjacency,
                                   cot_vertex *order, uint32_t *rank, uint32_t *core) {
    uint32_t *own = core ? NULL : cot_alloc(context, adjacency->vertex_count, sizeof *own);
    peeling peel = {adjacency, core ? core : own, .queue = order, .waiting = rank};
    if (peel.core && peel_vertices(context, peel) == COT_OK)
        for (uint32_t place = 0; place < adjacency->vertex_count; place++)
            rank[order[place]] = place;
    free(own);
    return cot_failure(context);
}
