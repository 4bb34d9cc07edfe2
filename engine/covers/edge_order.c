/* EO-ECC (Abdullah 2022, algorithm 2). Edges are taken in the order of their earlier ends. Each one
 * that is still open starts a clique, which takes the first common neighbour while there is one.
 *
 * That clique depends on the edge alone, not on what is covered. So threads draft the cliques of a
 * run of vertices ahead, and one thread then takes the drafts that are still needed, in order, and
 * makes any that are missing. The cover is exactly that of one thread. The run lengthens while few
 * drafts are wasted. A clique costs the degree of its edge's later end for each member. */
#include <omp.h>
#include <stdalign.h>

#include "covers/growth.h"
#include "covers/passes.h"

enum {
    RUN_MAX = 1 << 14,
    RUN_STEPS = 1 << 24 /* a run that takes more has long since paid for its team */
};

typedef struct drafter {
    alignas(COT_CACHE_LINE) cot_growth growth;
    /* For each vertex: NEAR if it is joined to the vertex in turn, and DRAFTED once that edge is in
     * a draft. */
    uint8_t *marks;
    cot_ragged drafts; /* the later end of an edge, then the edge's clique */
} drafter;

enum {
    NEAR = 1,
    DRAFTED = 2
};

/* Where the drafts of one vertex are. */
typedef struct draft_range {
    const cot_ragged *rows;
    size_t next, end;
} draft_range;

typedef struct edge_order {
    cot_context *context;
    const cot_cover_graph *graph;
    bool *covered;
    drafter *drafters;
    int threads;
    draft_range *ranges;
    cot_ragged *cliques;
    uint64_t drafts_taken, covered_slots;
} edge_order;

/* The candidates are the common neighbours. */
static cot_slice take_first_candidates(cot_growth *growth) {
    while (growth->candidate_count > 1)
        cot_growth_add(growth, growth->candidates[0],
                       (cot_slice){growth->candidates + 1, growth->candidate_count - 1});
    if (growth->candidate_count == 1)
        growth->members[growth->size++] = growth->candidates[0];
    return cot_growth_finish(growth);
}

/* Marks spare a search in the long list of the earlier end for each neighbour of the later. */
static cot_slice grow_from_marks(drafter *self, cot_pair ends) {
    cot_growth *growth = &self->growth;
    cot_slice around = cot_around(growth->graph, ends.target);
    uint32_t count = 0;
    if (around.size / 16 > cot_degree(&growth->graph->adjacency, ends.source)) {
        cot_growth_start(growth, ends);
        return take_first_candidates(growth);
    }
    for (uint32_t i = 0; i < around.size; i++) {
        growth->candidates[count] = around.items[i];
        count += self->marks[around.items[i]] != 0;
    }
    growth->meter.steps += around.size;
    growth->candidate_count = count;
    growth->members[0] = ends.source;
    growth->members[1] = ends.target;
    growth->size = 2;
    return take_first_candidates(growth);
}

static void set_marks(uint8_t *marks, cot_slice vertices, uint8_t mark) {
    for (uint32_t i = 0; i < vertices.size; i++)
        marks[vertices.items[i]] = mark;
}

static draft_range draft_vertex(const edge_order *run, drafter *self, cot_vertex vertex) {
    cot_slice around = cot_around(run->graph, vertex);
    const cot_edge *edges = cot_edges_around(run->graph, vertex);
    size_t first = self->drafts.count;
    set_marks(self->marks, around, NEAR);
    for (uint32_t i = cot_earlier(run->graph, vertex).size; i < around.size; i++) {
        if (run->covered[edges[i]] || self->marks[around.items[i]] == DRAFTED)
            continue;
        if (!cot_meter_running(&self->growth.meter))
            break;
        cot_slice clique = grow_from_marks(self, (cot_pair){vertex, around.items[i]});
        uint32_t *draft = cot_ragged_room(run->context, &self->drafts, (size_t)clique.size + 1);
        if (!draft)
            break;
        draft[0] = around.items[i];
        for (uint32_t j = 0; j < clique.size; j++)
            draft[j + 1] = clique.items[j];
        cot_ragged_commit(&self->drafts, (size_t)clique.size + 1);
        set_marks(self->marks, clique, DRAFTED);
        self->marks[vertex] = 0;
    }
    set_marks(self->marks, around, 0);
    return (draft_range){&self->drafts, first, self->drafts.count};
}

static cot_slice clique_of(edge_order *run, draft_range *range, cot_pair ends) {
    for (; range->next < range->end; range->next++) {
        cot_slice draft = cot_ragged_at(range->rows, range->next);
        if (draft.items[0] > ends.target)
            break;
        if (draft.items[0] == ends.target) {
            run->drafts_taken++;
            return (cot_slice){draft.items + 1, draft.size - 1};
        }
    }
    cot_growth_start(&run->drafters->growth, ends);
    return take_first_candidates(&run->drafters->growth);
}

/* Without drafts, `range` is NULL and the vertex's neighbours are marked. */
static bool take_vertex(edge_order *run, cot_vertex vertex, draft_range *range) {
    cot_growth *growth = &run->drafters->growth;
    cot_slice around = cot_around(run->graph, vertex);
    const cot_edge *edges = cot_edges_around(run->graph, vertex);
    for (uint32_t i = cot_earlier(run->graph, vertex).size; i < around.size; i++) {
        run->covered_slots++;
        if (run->covered[edges[i]])
            continue;
        if (!cot_meter_running(&growth->meter))
            return false;
        cot_pair ends = {vertex, around.items[i]};
        cot_slice clique =
            range ? clique_of(run, range, ends) : grow_from_marks(run->drafters, ends);
        if (!cot_ragged_add(run->context, run->cliques, clique))
            return false;
        /* The edges of earlier vertices are all covered. */
        while (clique.items[0] < vertex)
            clique = (cot_slice){clique.items + 1, clique.size - 1};
        cot_growth_mark(growth, clique, run->covered);
    }
    return true;
}

static bool cover_alone(edge_order *run, cot_vertex vertex) {
    set_marks(run->drafters->marks, cot_around(run->graph, vertex), NEAR);
    bool going = take_vertex(run, vertex, NULL);
    set_marks(run->drafters->marks, cot_around(run->graph, vertex), 0);
    return going;
}

/* Returns the length of the next run, or 0 to stop. */
static uint32_t cover_run(edge_order *run, cot_vertex first, uint32_t length) {
    if (length == 1)
        return cover_alone(run, first) ? (uint32_t)run->threads : 0;
    uint64_t steps_before = run->drafters->growth.meter.steps, drafts = 0;
#pragma omp parallel for schedule(dynamic, 1 + length / 64) num_threads(run->threads)
    for (uint32_t i = 0; i < length; i++)
        run->ranges[i] = draft_vertex(run, &run->drafters[omp_get_thread_num()], first + i);
    run->drafts_taken = 0;
    for (uint32_t i = 0; i < length; i++)
        if (!take_vertex(run, first + i, &run->ranges[i]))
            return 0;
    for (int thread = 0; thread < run->threads; thread++) {
        drafts += run->drafters[thread].drafts.count;
        run->drafters[thread].drafts.count = 0;
    }
    bool wasteful = 4 * run->drafts_taken < 3 * drafts;
    if (wasteful || run->drafters->growth.meter.steps - steps_before > RUN_STEPS)
        return COT_MAX(length / 2, (uint32_t)run->threads);
    return COT_MIN(2 * length, RUN_MAX);
}

static void cover_all(edge_order *run) {
    uint32_t count = run->graph->adjacency.vertex_count, length = 1;
    uint64_t next_report = 0;
    for (cot_vertex first = 0; first < count && length > 0;) {
        if (run->drafters->growth.meter.steps >= next_report) {
            next_report = run->drafters->growth.meter.steps + COT_STEPS_BETWEEN_LOOKS;
            cot_progress(run->context, "covering",
                         (double)run->covered_slots / COT_MAX(cot_edge_count(run->graph), 1),
                         run->cliques->count);
        }
        uint32_t taken = COT_MIN(length, count - first);
        length = cover_run(run, first, taken);
        first += taken;
    }
    if (length == 0)
        cot_cover_by_pairs(run->context, run->graph, 0, run->covered, run->cliques);
}

cot_status cot_cover_by_edge_order(cot_context *context, const cot_cover_graph *graph,
                                   cot_ragged *cliques) {
    cot_arena arena = {.context = context};
    edge_order run = {.context = context, .graph = graph, .cliques = cliques};
    run.threads = cot_edge_order_threads(context, graph);
    run.covered = cot_arena_array(&arena, cot_edge_count(graph), sizeof *run.covered);
    run.ranges = cot_arena_array(&arena, RUN_MAX, sizeof *run.ranges);
    run.drafters = cot_arena_array(&arena, (size_t)run.threads, sizeof *run.drafters);
    for (int thread = 0; run.drafters && thread < run.threads; thread++) {
        run.drafters[thread].growth = cot_growth_new(graph, &arena);
        run.drafters[thread].marks = cot_arena_array(&arena, graph->adjacency.vertex_count, 1);
    }
    if (run.drafters && !arena.failed)
        cover_all(&run);
    for (int thread = 0; run.drafters && thread < run.threads; thread++)
        cot_ragged_release(&run.drafters[thread].drafts);
    return cot_arena_release(&arena);
}
