/* VO-ECC (Abdullah 2022, algorithm 1, after Kellerman). Each vertex in turn joins the cliques that
 * lie within its earlier neighbours. While some of those are left over, it makes a new clique with
 * the most of them that any one clique holds; the oldest clique wins a tie.
 *
 * As printed, each vertex looks at every clique, and even an index by vertex is quadratic at a hub.
 * Here each vertex keeps only the cliques of its own turn, as they were then. That is enough: a
 * later clique that holds the vertex agrees, up to that vertex, with a part of one of those, which
 * is older and so wins. A turn costs the size of what the earlier neighbours keep. */
#include "covers/passes.h"
#include "covers/steps.h"

/* What each earlier neighbour is to the vertex in turn. */
enum {
    NEAR = 1,
    OPEN = 2 /* their edge is in no clique yet */
};

/* A kept clique, and how many open neighbours it held when they were last counted. */
typedef struct offer {
    uint32_t clique, hits;
    size_t state;
} offer;

typedef struct vertex_order {
    cot_context *context;
    const cot_cover_graph *graph;
    cot_ragged states;   /* a clique's number, then its members after some turn */
    size_t *first_state; /* n + 1: of each vertex's turn */
    size_t *latest;      /* each clique's last state */
    size_t clique_count, latest_capacity;
    uint8_t *marks;
    uint32_t open_count;
    offer *offers;
    size_t offer_count, offer_capacity;
    cot_meter meter;
} vertex_order;

static cot_slice members_of(const vertex_order *run, size_t state) {
    cot_slice row = cot_ragged_at(&run->states, state);
    return (cot_slice){row.items + 1, row.size - 1};
}

static uint32_t count_marked(vertex_order *run, size_t state, uint8_t mark) {
    cot_slice members = members_of(run, state);
    uint32_t count = 0;
    for (uint32_t i = 0; i < members.size; i++)
        count += (run->marks[members.items[i]] & mark) != 0;
    run->meter.steps += members.size;
    return count;
}

/* Gives `clique` a new state: the members of `from` that have `mark`, and the vertex in turn. */
static bool add_state(vertex_order *run, size_t clique, const offer *from, uint8_t mark,
                      cot_vertex vertex) {
    uint32_t size = 0, most = from ? members_of(run, from->state).size : 0;
    uint32_t *row = cot_ragged_room(run->context, &run->states, (size_t)most + 2);
    if (!row || cot_reserve(run->context, &run->latest, &run->latest_capacity, clique + 1,
                            sizeof *run->latest))
        return false;
    row[size++] = (uint32_t)clique;
    for (uint32_t i = 0; i < most; i++) {
        cot_vertex member = members_of(run, from->state).items[i];
        if (!(run->marks[member] & mark))
            continue;
        run->open_count -= (run->marks[member] & OPEN) != 0;
        run->marks[member] = NEAR;
        row[size++] = member;
    }
    row[size++] = vertex;
    run->latest[clique] = run->states.count;
    cot_ragged_commit(&run->states, size);
    return true;
}

static int oldest_first(const void *left, const void *right) {
    const offer *a = left, *b = right;
    if (a->clique != b->clique)
        return a->clique < b->clique ? -1 : 1;
    return (a->state > b->state) - (a->state < b->state);
}

/* Of the cliques that hold only one neighbour, only its first, or one that it fills, can win. */
static bool gather_offers(vertex_order *run, cot_slice earlier) {
    run->offer_count = 0;
    for (uint32_t i = 0; i < earlier.size; i++) {
        size_t first = run->first_state[earlier.items[i]];
        size_t end = run->first_state[earlier.items[i] + 1];
        if (cot_reserve(run->context, &run->offers, &run->offer_capacity,
                        run->offer_count + end - first, sizeof *run->offers))
            return false;
        for (size_t state = first; state < end; state++) {
            uint32_t hits = count_marked(run, state, NEAR);
            run->offers[run->offer_count] =
                (offer){cot_ragged_at(&run->states, state).items[0], hits, state};
            run->offer_count += hits > 1 || state == first;
        }
    }
    qsort(run->offers, run->offer_count, sizeof *run->offers, oldest_first);
    return true;
}

static bool join_whole_cliques(vertex_order *run, cot_vertex vertex) {
    for (size_t i = 0; i < run->offer_count && run->open_count > 0; i++) {
        const offer *whole = &run->offers[i];
        if (run->latest[whole->clique] == whole->state &&
            whole->hits == members_of(run, whole->state).size &&
            !add_state(run, whole->clique, whole, NEAR, vertex))
            return false;
    }
    return true;
}

/* Counts only fall, so one sweep for each count, from the highest, meets the winners in order. */
static bool make_new_cliques(vertex_order *run, cot_vertex vertex) {
    for (uint32_t wanted = UINT32_MAX; run->open_count > 0;) {
        uint32_t next = 0;
        for (size_t i = 0; i < run->offer_count && run->open_count > 0; i++) {
            offer *part = &run->offers[i];
            if (part->hits == wanted)
                part->hits = count_marked(run, part->state, OPEN);
            if (part->hits != wanted)
                next = COT_MAX(next, part->hits);
            else if (!add_state(run, run->clique_count++, part, OPEN, vertex))
                return false;
        }
        wanted = next;
    }
    return true;
}

static bool take_turn(vertex_order *run, cot_vertex vertex) {
    cot_slice earlier = cot_earlier(run->graph, vertex);
    if (earlier.size == 0)
        return add_state(run, run->clique_count++, NULL, 0, vertex);
    for (uint32_t i = 0; i < earlier.size; i++)
        run->marks[earlier.items[i]] = NEAR | OPEN;
    run->open_count = earlier.size;
    bool done = gather_offers(run, earlier) && join_whole_cliques(run, vertex) &&
                make_new_cliques(run, vertex);
    for (uint32_t i = 0; i < earlier.size; i++)
        run->marks[earlier.items[i]] = 0;
    return done;
}

static void cover_all(vertex_order *run, cot_ragged *cliques) {
    const cot_cover_graph *graph = run->graph;
    cot_vertex vertex = 0;
    for (; vertex < graph->adjacency.vertex_count; vertex++) {
        if (cot_meter_due(&run->meter))
            cot_progress(run->context, "covering",
                         (double)graph->first_edge[vertex] / COT_MAX(cot_edge_count(graph), 1),
                         run->clique_count);
        if (!cot_meter_running(&run->meter))
            break;
        if (!take_turn(run, vertex))
            return;
        run->first_state[vertex + 1] = run->states.count;
    }
    for (size_t clique = 0; clique < run->clique_count; clique++) {
        cot_slice members = members_of(run, run->latest[clique]);
        if (members.size > 1 && !cot_ragged_add(run->context, cliques, members))
            return;
    }
    if (vertex < graph->adjacency.vertex_count)
        cot_cover_by_pairs(run->context, graph, graph->first_edge[vertex], NULL, cliques);
}

cot_status cot_cover_by_vertex_order(cot_context *context, const cot_cover_graph *graph,
                                     cot_ragged *cliques) {
    cot_arena arena = {.context = context};
    size_t count = graph->adjacency.vertex_count;
    vertex_order run = {.context = context,
                        .graph = graph,
                        .first_state = cot_arena_array(&arena, count + 1, sizeof(size_t)),
                        .marks = cot_arena_array(&arena, count, sizeof(uint8_t)),
                        .meter = cot_meter_start(context, COT_NO_LIMIT)};
    if (!arena.failed)
        cover_all(&run, cliques);
    cot_ragged_release(&run.states);
    free(run.latest);
    free(run.offers);
    return cot_arena_release(&arena);
}
