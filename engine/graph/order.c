#include "graph/order.h"

#include <string.h>

#include "base/inline.h"
#include "base/memory.h"
#include "sets/sorted.h"

#define PEEL_RUN 4096U /* vertices between two looks at the context */
#define STAGE 512U     /* vertices that a thread gathers before it joins them to the queue */

/* Every thread looks up its part of each list, which pays only if the lists are this long for
 * each thread. */
#define NEIGHBORS_PER_THREAD 8U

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
    bool in_any_order; /* whether threads may join the queue as they come */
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

/* Each step from the queue to a list is a likely cache miss. */
COT_INLINE void look_ahead(const peeling *peel, size_t place, size_t end) {
    __builtin_prefetch(&peel->adjacency->offsets[peel->queue[COT_MIN(place + 8, end - 1)]]);
    __builtin_prefetch(cot_neighbors(peel->adjacency, peel->queue[COT_MIN(place + 3, end - 1)]));
}

/* Takes a neighbour from each of `count` vertices. Lists those that fall to the level in `fallen`,
 * and returns their number. */
static inline uint32_t lower_degrees(uint32_t *core, uint32_t level, const cot_vertex *vertices,
                                     size_t count, cot_vertex *fallen) {
    uint32_t fallen_count = 0;
    for (size_t i = 0; i < count; i++) {
        cot_vertex vertex = vertices[i];
        uint32_t degree = core[vertex];
        core[vertex] = degree - (degree > level);
        if (degree == level + 1)
            fallen[fallen_count++] = vertex;
    }
    return fallen_count;
}

static void peel_alone(peeling *shared, uint32_t level) {
    peeling peel = *shared;
    for (size_t left = PEEL_RUN; left > 0 && peel.head < peel.tail; left--, peel.head++) {
        look_ahead(&peel, peel.head, peel.tail);
        cot_vertex vertex = peel.queue[peel.head];
        peel.tail += lower_degrees(peel.core, level, cot_neighbors(peel.adjacency, vertex),
                                   cot_degree(peel.adjacency, vertex), peel.queue + peel.tail);
    }
    *shared = peel;
}

static void enqueue(peeling *peel, const cot_vertex *vertices, uint32_t count) {
    memcpy(peel->queue + __atomic_fetch_add(&peel->tail, count, __ATOMIC_RELAXED), vertices,
           count * sizeof *vertices);
}

/* Peels the queue up to `end`, but touches only the vertices from `low` up to `high`. */
static void peel_for_range(peeling *peel, uint32_t level, uint32_t end, cot_vertex low,
                           cot_vertex high) {
    cot_vertex staged[2 * STAGE];
    uint32_t count = 0;
    for (size_t place = peel->head; place < end; place++) {
        look_ahead(peel, place, end);
        const cot_vertex *neighbors = cot_neighbors(peel->adjacency, peel->queue[place]);
        uint32_t degree = cot_degree(peel->adjacency, peel->queue[place]);
        uint32_t from = low > 0 ? cot_sorted_lower_bound(neighbors, degree, low) : 0;
        if (high < peel->adjacency->vertex_count)
            degree = cot_sorted_lower_bound(neighbors, degree, high);
        for (; from < degree; from += STAGE) {
            count += lower_degrees(peel->core, level, neighbors + from,
                                   COT_MIN(degree - from, STAGE), staged + count);
            if (count >= STAGE) {
                enqueue(peel, staged, count);
                count = 0;
            }
        }
    }
    enqueue(peel, staged, count);
}

/* The first vertex of a share, such that all shares have about as many edges. */
static cot_vertex share_start(const cot_adjacency *adjacency, int share, int shares) {
    uint64_t before = 2 * adjacency->edge_count * (uint64_t)share / (uint64_t)shares;
    cot_vertex low = share < shares ? 0 : adjacency->vertex_count;
    for (cot_vertex high = adjacency->vertex_count; low < high;) {
        cot_vertex middle = low + (high - low) / 2;
        if (adjacency->offsets[middle] < before)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

/* Peels some of the queue. Threads split the vertices that lose a neighbour, so none needs an
 * atomic operation. */
static void peel_some(cot_context *context, peeling *peel, uint32_t level) {
    uint32_t end = peel->head + COT_MIN(peel->tail - peel->head, PEEL_RUN);
    int shares = cot_threads(context, (uint64_t)(end - peel->head) * level * 4);
    if (!peel->in_any_order || shares == 1 || level < 2 * NEIGHBORS_PER_THREAD) {
        peel_alone(peel, level);
        return;
    }
    int ranges = (int)COT_MIN((uint32_t)shares, level / NEIGHBORS_PER_THREAD);
#pragma omp parallel for num_threads(shares) schedule(static, 1)
    for (int range = 0; range < ranges; range++)
        peel_for_range(peel, level, end, share_start(peel->adjacency, range, ranges),
                       share_start(peel->adjacency, range + 1, ranges));
    peel->head = end;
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
            peel_some(context, &peel, level);
        }
    }
    return COT_OK;
}

cot_status cot_core_numbers(cot_context *context, const cot_adjacency *adjacency, uint32_t *core) {
    cot_vertex *order = cot_alloc(context, adjacency->vertex_count, sizeof *order);
    cot_vertex *waiting = cot_alloc(context, adjacency->vertex_count, sizeof *waiting);
    if (order && waiting)
        peel_vertices(context, (peeling){adjacency, core, .queue = order, .waiting = waiting,
                                         .in_any_order = true});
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
