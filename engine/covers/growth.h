/* A clique that grows a vertex at a time, and the candidates that are joined to all of it. */
#ifndef COT_COVERS_GROWTH_H
#define COT_COVERS_GROWTH_H

#include "covers/cover_graph.h"
#include "covers/steps.h"

/* One thread's workspace. Each array has room for a vertex's neighbours. */
typedef struct cot_growth {
    const cot_cover_graph *graph;
    cot_vertex *members, *candidates; /* the candidates ascend */
    uint32_t *gains;                  /* what each candidate would bring, by the method's measure */
    cot_link *links;
    uint32_t size, candidate_count;
    cot_meter meter;
} cot_growth;

static inline cot_growth cot_growth_new(const cot_cover_graph *graph, cot_arena *arena) {
    size_t room = (size_t)graph->max_degree + 1;
    return (cot_growth){.graph = graph,
                        .members = cot_arena_array(arena, room, sizeof(cot_vertex)),
                        .candidates = cot_arena_array(arena, room, sizeof(cot_vertex)),
                        .gains = cot_arena_array(arena, room, sizeof(uint32_t)),
                        .links = cot_arena_array(arena, room, sizeof(cot_link)),
                        .meter = cot_meter_start(arena->context, COT_NO_LIMIT)};
}

static inline cot_slice cot_growth_candidates(const cot_growth *growth) {
    return (cot_slice){growth->candidates, growth->candidate_count};
}

/* cot_join into the workspace's links, with its steps counted. */
static inline uint32_t cot_growth_join(cot_growth *growth, cot_vertex vertex,
                                       cot_slice candidates) {
    uint32_t count = cot_join(growth->graph, vertex, candidates, growth->links);
    uint32_t shorter = COT_MIN(candidates.size, cot_degree(&growth->graph->adjacency, vertex));
    growth->meter.steps += 8 + (uint64_t)shorter + 2 * (uint64_t)count;
    return count;
}

/* The edges from member `index` of a row to the members before it. */
static inline uint32_t cot_growth_join_back(cot_growth *growth, cot_slice row, uint32_t index) {
    return cot_growth_join(growth, row.items[index], (cot_slice){row.items, index});
}

/* The same where the row is known to be a clique, so that all `index` edges are there. A short
 * list is then not searched: the place of a member in it is the number of smaller ones. */
static inline uint32_t cot_growth_clique_back(cot_growth *growth, cot_slice clique,
                                              uint32_t index) {
    enum {
        SHORT = 8
    };
    cot_slice earlier = cot_earlier(growth->graph, clique.items[index]);
    if (earlier.size > SHORT)
        return cot_growth_join_back(growth, clique, index);
    cot_edge first = growth->graph->first_edge[clique.items[index]];
    for (uint32_t i = 0; i < index; i++) {
        uint32_t smaller = 0, member = clique.items[i];
#pragma omp simd reduction(+ : smaller)
        for (uint32_t j = 0; j < SHORT; j++)
            smaller += (uint32_t)(j < earlier.size) & (uint32_t)(earlier.items[j] < member);
        growth->links[i] = (cot_link){.index = i, .edge = first + smaller};
    }
    growth->meter.steps += 8 + 3 * (uint64_t)index;
    return index;
}

/* Adds a member, and keeps those of `from` that are joined to it as the candidates. `from` may be
 * the candidates themselves. Afterwards links[i] tells where candidate i came from, and its edge to
 * the new member. Gains are left to the caller. */
static inline void cot_growth_add(cot_growth *growth, cot_vertex vertex, cot_slice from) {
    growth->members[growth->size++] = vertex;
    uint32_t count = cot_growth_join(growth, vertex, from);
    for (uint32_t i = 0; i < count; i++)
        growth->candidates[i] = from.items[growth->links[i].index];
    growth->candidate_count = count;
}

/* Starts from the two ends of an edge, with their common neighbours as the candidates. Afterwards
 * links[i].edge joins candidate i to `ends.source`, and links[i].index is its place around
 * `ends.target`. */
static inline void cot_growth_start(cot_growth *growth, cot_pair ends) {
    growth->members[0] = ends.target;
    growth->size = 1;
    cot_growth_add(growth, ends.source, cot_around(growth->graph, ends.target));
}

/* Sorts the members. */
static inline cot_slice cot_growth_finish(cot_growth *growth) {
    cot_sort_row(growth->members, growth->size);
    return (cot_slice){growth->members, growth->size};
}

static inline void cot_growth_mark(cot_growth *growth, cot_slice clique, bool *marks) {
    for (uint32_t i = 1; i < clique.size; i++)
        for (uint32_t j = 0, count = cot_growth_clique_back(growth, clique, i); j < count; j++)
            marks[growth->links[j].edge] = true;
}

#endif
