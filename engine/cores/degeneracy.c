#include "engine/cores/degeneracy.h"

#include <string.h>

#include "engine/base/inline.h"
#include "engine/base/memory.h"
#include "engine/sets/sorted.h"

#define PEEL_RUN 4096U /* vertices between two looks at the context */
#define STAGE 512U     /* vertices that a thread gathers before it joins them to the queue */

#define SEGMENTS 64U /* of the waiting vertices, for threads to scan */

/* Lowering a degree is worth this many simple steps, and far more where the degrees are too many
 * for the cache. */
#define CACHED_VERTICES 131072U
#define STEPS_IF_CACHED 4U
#define STEPS_IF_NOT_CACHED 64U

/* Every thread passes over every list, so each needs about this many of its members. */
#define NEIGHBORS_PER_THREAD 8U

/* Peeling by levels. `core` starts as the degrees and never falls below the level, so it ends as
 * the core numbers. A vertex is touched once for each neighbour, and once for each level up to its
 * own, which is no more. */
typedef struct peeling {
    const cot_adjacency *adjacency;
    uint32_t *core;
    cot_vertex *queue; /* peeled up to `head`, and due up to `tail` */
    uint32_t head, tail;
    cot_vertex *waiting; /* in segments that between them hold every vertex not in the queue */
    uint32_t *waiting_counts;
    bool in_any_order; /* whether threads may join the queue as they come */
} peeling;

static void enqueue(peeling *peel, const cot_vertex *vertices, uint32_t count) {
    memcpy(peel->queue + __atomic_fetch_add(&peel->tail, count, __ATOMIC_RELAXED), vertices,
           count * sizeof *vertices);
}

static uint32_t segment_start(const peeling *peel, uint32_t segment) {
    return (uint32_t)((uint64_t)peel->adjacency->vertex_count * segment / SEGMENTS);
}

/* Queues the vertices at the level, and forgets those below it. Returns the least degree above. */
static uint32_t scan_segment(peeling *peel, uint32_t segment, uint32_t level) {
    const uint32_t *core = peel->core;
    cot_vertex *waiting = peel->waiting + segment_start(peel, segment), staged[STAGE];
    uint32_t kept = 0, due = 0, least_gap = UINT32_MAX - level - 1;
    for (size_t i = 0, count = peel->waiting_counts[segment]; i < count; i++) {
        cot_vertex vertex = waiting[i];
        uint32_t degree = core[vertex];
        waiting[kept] = staged[due] = vertex;
        kept += degree > level;
        due += degree == level;
        least_gap = COT_MIN(least_gap, degree - level - 1);
        if (due == STAGE) {
            enqueue(peel, staged, due);
            due = 0;
        }
    }
    if (due > 0)
        enqueue(peel, staged, due);
    peel->waiting_counts[segment] = kept;
    return level + 1 + least_gap;
}

/* Returns the next level that can have vertices. */
static uint32_t start_level(cot_context *context, peeling *peel, uint32_t level) {
    uint32_t least = UINT32_MAX, before = peel->tail;
    uint32_t work = peel->adjacency->vertex_count - before;
    /* NOLINTNEXTLINE(clang-analyzer-deadcode.DeadStores): the pragma reads it */
    int threads = peel->in_any_order ? cot_threads(context, work) : 1;
#pragma omp parallel for num_threads(threads) schedule(static, 1) reduction(min : least)
    for (uint32_t segment = 0; segment < SEGMENTS; segment++) {
        uint32_t in_segment = scan_segment(peel, segment, level);
        least = COT_MIN(least, in_segment);
    }
    return peel->tail > before ? level + 1 : least;
}

/* Each step from the queue to a list is a likely cache miss. */
COT_INLINE void look_ahead(const peeling *peel, size_t place, size_t end) {
    __builtin_prefetch(&peel->adjacency->offsets[peel->queue[COT_MIN(place + 8, end - 1)]]);
    cot_prefetch_neighbors(peel->adjacency, peel->queue[COT_MIN(place + 4, end - 1)]);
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

/* Peels the queue up to `end`, but touches only the vertices from `low` up to `high`. */
static void peel_for_range(peeling *shared, uint32_t level, uint32_t end, cot_vertex low,
                           cot_vertex high) {
    const peeling peel = {shared->adjacency, shared->core, .queue = shared->queue};
    cot_vertex fallen[2 * STAGE];
    uint32_t count = 0;
    for (size_t place = shared->head; place < end; place++) {
        look_ahead(&peel, place, end);
        const cot_vertex *neighbors = cot_neighbors(peel.adjacency, peel.queue[place]);
        uint32_t to = cot_degree(peel.adjacency, peel.queue[place]);
        size_t from = low > 0 ? cot_sorted_lower_bound(neighbors, to, low) : 0;
        if (high < peel.adjacency->vertex_count)
            to = cot_sorted_lower_bound(neighbors, to, high);
        for (; from < to; from += STAGE) {
            count += lower_degrees(peel.core, level, neighbors + from, COT_MIN(to - from, STAGE),
                                   fallen + count);
            if (count >= STAGE) {
                enqueue(shared, fallen, count);
                count = 0;
            }
        }
    }
    enqueue(shared, fallen, count);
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
    bool cached = peel->adjacency->vertex_count <= CACHED_VERTICES;
    uint64_t steps =
        (uint64_t)(end - peel->head) * level * (cached ? STEPS_IF_CACHED : STEPS_IF_NOT_CACHED);
    int shares = peel->in_any_order ? cot_threads(context, steps) : 1;
    if (shares == 1) {
        peel_alone(peel, level);
        return;
    }
    int ranges = (int)COT_MIN((uint32_t)shares, level / NEIGHBORS_PER_THREAD + 2);
#pragma omp parallel for num_threads(shares) schedule(static, 1)
    for (int range = 0; range < ranges; range++)
        peel_for_range(peel, level, end, share_start(peel->adjacency, range, ranges),
                       share_start(peel->adjacency, range + 1, ranges));
    peel->head = end;
}

static cot_status peel_vertices(cot_context *context, peeling peel) {
    uint32_t count = peel.adjacency->vertex_count, waiting_counts[SEGMENTS];
    for (uint32_t segment = 0; segment < SEGMENTS; segment++)
        waiting_counts[segment] = segment_start(&peel, segment + 1) - segment_start(&peel, segment);
    peel.waiting_counts = waiting_counts;
#pragma omp parallel for num_threads(cot_threads(context, count / 4))
    for (cot_vertex vertex = 0; vertex < count; vertex++) {
        peel.core[vertex] = cot_degree(peel.adjacency, vertex);
        peel.waiting[vertex] = vertex;
    }
    /* Once every vertex is in the queue, nothing that is left to do changes the answer. */
    for (uint32_t level = 0, next; peel.tail < count; level = next) {
        next = start_level(context, &peel, level);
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
