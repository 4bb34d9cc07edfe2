/* Maximum flow by push and relabel (Goldberg and Tarjan, 1988), first in, first out.
 *
 * Each round finds the exact heights by a breadth-first search, and queues the vertices with excess
 * from the highest down, so that excess gathers as it descends. The round ends when no excess can
 * move, or when relabelling has cost about as much as a new search. */
#include "engine/densest/flow.h"

#define PREFETCH_DISTANCE 8U

/* A ring of the vertices that have excess and may reach room. Each stands in it at most once. */
typedef struct ring {
    cot_vertex *vertices;
    uint32_t capacity, first, count;
} ring;

cot_status cot_flow_allocate(cot_arena *arena, const cot_adjacency *network, cot_flow *flow) {
    uint32_t count = network->vertex_count;
    *flow = (cot_flow){.network = network,
                       .shares = cot_arena_alloc(arena, 2 * network->edge_count, sizeof(uint64_t)),
                       .excess = cot_arena_alloc(arena, count, sizeof *flow->excess),
                       .heights = cot_arena_alloc(arena, count, sizeof *flow->heights),
                       .cursors = cot_arena_alloc(arena, count, sizeof *flow->cursors),
                       .queue = cot_arena_alloc(arena, count, sizeof *flow->queue)};
    return arena->failed ? COT_NO_MEMORY : COT_OK;
}

/* Searches backwards from the vertices that have room. Returns how many it reached and queued. */
static uint32_t find_heights(const cot_candidates *candidates, const cot_flow *flow) {
    const cot_adjacency *network = flow->network;
    uint32_t *heights = flow->heights, count = 0;
    for (cot_vertex vertex = 0; vertex < network->vertex_count; vertex++) {
        heights[vertex] = flow->excess[vertex] < 0 ? 0 : COT_UNREACHED;
        flow->cursors[vertex] = 0;
        flow->queue[count] = vertex;
        count += flow->excess[vertex] < 0;
    }
    for (uint32_t next = 0; next < count && count < candidates->count; next++) {
        if (cot_candidates_should_stop(candidates, next))
            break;
        if (count - next > 2 * PREFETCH_DISTANCE) {
            uint64_t soon = network->offsets[flow->queue[next + PREFETCH_DISTANCE]];
            __builtin_prefetch(network->offsets + flow->queue[next + 2 * PREFETCH_DISTANCE]);
            cot_prefetch_neighbors(network, flow->queue[next + PREFETCH_DISTANCE]);
            __builtin_prefetch(flow->shares + soon);
        }
        cot_vertex vertex = flow->queue[next];
        uint32_t height = heights[vertex] + 1;
        for (uint64_t i = network->offsets[vertex], end = network->offsets[vertex + 1]; i < end;
             i++) {
            cot_vertex other = network->neighbors[i];
            if (heights[other] == COT_UNREACHED && flow->shares[i] >= COT_SHARED) {
                heights[other] = height;
                flow->queue[count++] = other;
            }
        }
    }
    return count;
}

/* Keeps those of the queue's vertices that have excess, the last first. */
static ring queue_excess(const cot_flow *flow, uint32_t reached) {
    cot_vertex *queue = flow->queue;
    uint32_t count = 0;
    for (uint32_t i = 0; i < reached; i++) {
        queue[count] = queue[i];
        count += flow->excess[queue[i]] > 0;
    }
    for (uint32_t i = 0; i < count / 2; i++) {
        cot_vertex vertex = queue[i];
        queue[i] = queue[count - 1 - i];
        queue[count - 1 - i] = vertex;
    }
    return (ring){queue, flow->network->vertex_count, 0, count};
}

static void enqueue(ring *active, cot_vertex vertex) {
    uint64_t place = (uint64_t)active->first + active->count++;
    active->vertices[place < active->capacity ? place : place - active->capacity] = vertex;
}

static cot_vertex dequeue(ring *active) {
    cot_vertex vertex = active->vertices[active->first];
    active->first = active->first + 1 < active->capacity ? active->first + 1 : 0;
    active->count--;
    return vertex;
}

static uint64_t entry_of(const cot_adjacency *network, cot_vertex vertex, cot_vertex neighbor) {
    uint64_t low = network->offsets[vertex];
    for (uint32_t size = cot_degree(network, vertex); size > 1; size -= size / 2)
        low += network->neighbors[low + size / 2] <= neighbor ? size / 2 : 0;
    return low;
}

static void push(const cot_flow *flow, cot_vertex vertex, uint64_t entry, ring *active) {
    cot_vertex other = flow->network->neighbors[entry];
    uint64_t share = flow->shares[entry] & ~COT_SHARED,
             back = entry_of(flow->network, other, vertex);
    uint64_t amount = COT_MIN(share, (uint64_t)flow->excess[vertex]);
    flow->shares[entry] = (share - amount) | COT_SHARED;
    flow->shares[back] =
        ((flow->shares[back] & ~COT_SHARED) + amount) | (amount < share ? COT_SHARED : 0);
    flow->excess[vertex] -= (int64_t)amount;
    if (flow->excess[other] <= 0 && flow->excess[other] + (int64_t)amount > 0)
        enqueue(active, other);
    flow->excess[other] += (int64_t)amount;
}

/* The height at an entry's far end, or COT_UNREACHED if there is no share to push along it. */
static uint32_t height_beyond(const cot_flow *flow, uint64_t entry) {
    uint32_t closed = (flow->shares[entry] & ~COT_SHARED) == 0;
    return flow->heights[flow->network->neighbors[entry]] | closed * COT_UNREACHED;
}

/* Pushes a vertex's excess downhill, and raises the vertex if some is left. Returns the steps. */
static uint64_t discharge(const cot_flow *flow, cot_vertex vertex, ring *active) {
    uint64_t begin = flow->network->offsets[vertex];
    uint32_t degree = cot_degree(flow->network, vertex), height = flow->heights[vertex];
    for (uint32_t i = flow->cursors[vertex]; i < degree; i++)
        if (height_beyond(flow, begin + i) < height) {
            push(flow, vertex, begin + i, active);
            if (flow->excess[vertex] == 0) {
                flow->cursors[vertex] = i;
                return 1;
            }
        }
    uint32_t lowest = COT_UNREACHED;
    for (uint32_t i = 0; i < degree; i++)
        lowest = COT_MIN(lowest, height_beyond(flow, begin + i));
    flow->cursors[vertex] = 0;
    flow->heights[vertex] = lowest < active->capacity - 1 ? lowest + 1 : COT_UNREACHED;
    if (flow->heights[vertex] != COT_UNREACHED)
        enqueue(active, vertex);
    return (uint64_t)degree + 8;
}

cot_status cot_flow_maximize(const cot_candidates *candidates, cot_flow *flow) {
    uint64_t round_steps = flow->network->edge_count + flow->network->vertex_count;
    while (cot_check(candidates->context) == COT_OK) {
        uint32_t reached = find_heights(candidates, flow);
        ring active = queue_excess(flow, reached);
        if (active.count == 0)
            break;
        for (uint64_t steps = 0, turn = 0; active.count > 0 && steps < round_steps; turn++) {
            if (cot_candidates_should_stop(candidates, turn))
                break;
            steps += discharge(flow, dequeue(&active), &active);
        }
    }
    return cot_check(candidates->context);
}
