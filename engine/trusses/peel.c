/* Peels level by level, and each level in rounds. A round removes all the edges whose support has
 * fallen to the level; those that fall to it as a result make the next round.
 *
 * No support is ever changed atomically. Threads first search, noting in buffers of their own each
 * edge that loses a triangle. Each then sorts its losses into bins by edge number, and one thread
 * applies all the losses of a bin, so a support stays in one processor's cache throughout. */
#include "trusses/peel.h"

#include <omp.h>
#include <stdalign.h>
#include <string.h>

#include "base/memory.h"
#include "trusses/rounds.h"

#define LOSS_BUFFER (1U << 16) /* a thread searches until it holds this many losses */
#define MOST_BINS 64U
#define FIRST_BIN_BIT 8U  /* edges whose numbers agree from this bit up share a bin */
#define STAGE 1024U       /* edges that a thread gathers before it joins them to the queue */
#define LARGEST_SHARE 16U /* edges that a thread takes from the queue at once */
#define STEPS_PER_MEMBER 4U
#define STEPS_PER_STORED_PAIR 2U

typedef struct lane {
    alignas(COT_CACHE_LINE) cot_loss_search search;
    uint32_t *spare; /* as large as the losses */
    size_t bins[MOST_BINS + 1];
    size_t next, end; /* the part of the queue that it has taken and not yet searched */
} lane;

typedef struct peeling {
    cot_context *context;
    cot_incidence incidence; /* if this is empty, triangles are found in the remnant */
    cot_remnant remnant;
    uint32_t edge_count;
    uint8_t *states;
    uint32_t *support;
    uint32_t level, present;
    uint64_t support_total, support_gone; /* the progress */
    uint8_t *block_is_gone;
    uint32_t *crowded; /* vertices whose lists are to be compacted after this round */
    size_t crowded_count;
    lane *lanes;
    int lane_count;
    uint32_t *queue; /* edges at the level, up to `tail`; this round's from `head` to `end` */
    size_t head, end;
    alignas(COT_CACHE_LINE) _Atomic size_t tail;
    alignas(COT_CACHE_LINE) _Atomic size_t taken;
    _Atomic uint64_t full_in_turn; /* the last of this round's turns in which a lane filled */
} peeling;

static void enqueue(peeling *peel, const uint32_t *edges, size_t count) {
    if (count > 0)
        memcpy(peel->queue + atomic_fetch_add(&peel->tail, count), edges, count * sizeof *edges);
}

/* Starts the queue afresh with the level's first round. Returns the least support of any edge. */
static uint32_t scan(peeling *peel) {
    size_t blocks = ((size_t)peel->edge_count + COT_SCAN_BLOCK - 1) / COT_SCAN_BLOCK;
    uint32_t least = UINT32_MAX;
    peel->tail = 0;
#pragma omp parallel num_threads(cot_threads(peel->context, peel->present)) reduction(min : least)
    {
        uint32_t staged[STAGE];
        cot_level_scan own = {peel->states, peel->support, peel->edge_count,
                              peel->level,  staged,        0};
#pragma omp for schedule(dynamic, 128) nowait
        for (size_t block = 0; block < blocks; block++) {
            if (peel->block_is_gone[block])
                continue;
            uint32_t in_block = COT_DISPATCH(peel->context, cot_scan_block)(&own, block);
            peel->block_is_gone[block] = in_block == UINT32_MAX;
            least = COT_MIN(least, in_block);
            if (own.fallen_count > STAGE - COT_SCAN_BLOCK) {
                enqueue(peel, staged, own.fallen_count);
                own.fallen_count = 0;
            }
        }
        enqueue(peel, staged, own.fallen_count);
    }
    return least;
}

/* A list is compacted once about a sixth of it is dead weight. */
static inline bool lose_member(cot_neighbor_list *list) {
    return list->length - --list->present == list->length / 6 + 2;
}

/* Takes the round's edges from their ends' counts. Returns the members that the search will pass.
 */
static uint64_t leave_remnant(peeling *peel) {
    const cot_remnant remnant = peel->remnant;
    const uint32_t *queue = peel->queue;
    uint32_t *crowded = peel->crowded;
    uint64_t members = 0;
    for (size_t i = peel->head, end = peel->end; i < end; i++) {
        if (i % LOSS_BUFFER == LOSS_BUFFER - 1 && cot_should_stop(peel->context))
            break;
        cot_remnant_fetch_ends(&remnant, queue[COT_MIN(i + 12, end - 1)]);
        cot_pair ends = cot_remnant_ends(&remnant, queue[i]);
        members +=
            COT_MIN(remnant.lists[ends.source].length, remnant.lists[ends.target].length) + 4;
        *crowded = ends.source;
        crowded += lose_member(&remnant.lists[ends.source]);
        *crowded = ends.target;
        crowded += lose_member(&remnant.lists[ends.target]);
    }
    peel->crowded_count = (size_t)(crowded - peel->crowded);
    return members;
}

static void mark_round(const peeling *peel, cot_edge_state state) {
    uint8_t *states = peel->states;
    for (const uint32_t *edge = peel->queue + peel->head, *end = peel->queue + peel->end;
         edge < end; edge++)
        states[*edge] = (uint8_t)state;
}

/* Marks the round's edges as leaving. Returns about how many steps their search will take. */
static uint64_t open_round(peeling *peel) {
    uint32_t leaving = (uint32_t)(peel->end - peel->head);
    mark_round(peel, COT_EDGE_LEAVING);
    peel->present -= leaving;
    peel->support_gone += (uint64_t)leaving * peel->level;
    if (peel->incidence.starts)
        return STEPS_PER_STORED_PAIR * (uint64_t)leaving * (peel->level + 2);
    return STEPS_PER_MEMBER * leave_remnant(peel);
}

/* Searches until the round's edges run out or any lane fills, so that all lanes pause together. */
static void search(peeling *peel, lane *own, size_t share, uint64_t turn) {
    own->search.loss_count = 0;
    while (peel->full_in_turn != turn && !cot_should_stop(peel->context)) {
        if (own->next >= own->end) {
            own->next = atomic_fetch_add(&peel->taken, share);
            own->end = COT_MIN(own->next + share, peel->end);
            if (own->next >= own->end)
                return;
        }
        own->next += COT_DISPATCH(peel->context, cot_find_losses)(
            &own->search, peel->queue + own->next, own->end - own->next);
        if (own->search.loss_count >= own->search.enough)
            peel->full_in_turn = turn;
    }
}

static void sort_into_bins(const cot_context *context, lane *own, unsigned bin_count) {
    own->bins[0] = 0;
    own->bins[bin_count] = own->search.loss_count;
    for (unsigned width = bin_count, bit = FIRST_BIN_BIT; width > 1; width /= 2, bit++) {
        uint32_t *from = own->search.losses, *to = own->spare;
        for (unsigned bin = 0; bin < bin_count; bin += width) {
            size_t start = own->bins[bin], count = own->bins[bin + width] - start;
            own->bins[bin + width / 2] = start + COT_DISPATCH(context, cot_split_losses)(
                                                     from + start, count, bit, to + start);
        }
        own->search.losses = to;
        own->spare = from;
    }
}

/* An edge joins the next round at the moment that its support reaches the level, and its support
 * then stays there. */
static void apply_losses(peeling *peel, const uint32_t *losses, size_t count) {
    uint32_t *support = peel->support, level = peel->level, staged[STAGE];
    size_t fallen = 0;
    for (size_t i = 0; i < count; i++) {
        __builtin_prefetch(&support[losses[COT_MIN(i + 32, count - 1)]], 1);
        uint32_t before = support[losses[i]];
        support[losses[i]] = before - (before > level);
        if (before != level + 1)
            continue;
        staged[fallen++] = losses[i];
        if (fallen == STAGE) {
            enqueue(peel, staged, fallen);
            fallen = 0;
        }
    }
    enqueue(peel, staged, fallen);
}

static void report_progress(peeling *peel, int team) {
    for (int i = 0; i < team; i++)
        peel->support_gone += peel->lanes[i].search.loss_count;
    cot_progress(peel->context, "peeling edges",
                 COT_MIN((double)peel->support_gone / (double)peel->support_total, 1.0), 0);
}

/* One thread's part in a round. All the team's threads take the same number of turns. */
static void take_turns(peeling *peel) {
    int thread = omp_get_thread_num(), team = omp_get_num_threads();
    lane *own = &peel->lanes[thread];
    unsigned bin_count = 1;
    while (bin_count < (unsigned)team && bin_count < MOST_BINS)
        bin_count *= 2;
    size_t share = COT_MIN((peel->end - peel->head) / (16 * (size_t)team) + 1, LARGEST_SHARE);
    own->next = own->end = 0;
    own->search.queue_end = peel->queue + peel->end;
    for (uint64_t turn = 1;; turn++) {
        search(peel, own, share, turn);
        sort_into_bins(peel->context, own, bin_count);
#pragma omp barrier
        if (thread == 0)
            report_progress(peel, team);
        for (unsigned bin = (unsigned)thread; bin < bin_count; bin += (unsigned)team)
            for (const lane *from = peel->lanes; from < peel->lanes + team; from++)
                apply_losses(peel, from->search.losses + from->bins[bin],
                             from->bins[bin + 1] - from->bins[bin]);
        if (peel->full_in_turn != turn)
            break;
#pragma omp barrier
    }
#pragma omp for schedule(dynamic, 4) nowait
    for (size_t i = 0; i < peel->crowded_count; i++)
        COT_DISPATCH(peel->context, cot_compact_list)
        (&peel->remnant, peel->states, peel->crowded[i]);
}

static cot_status peel_level(peeling *peel) {
    for (peel->end = 0; peel->end < peel->tail && cot_check(peel->context) == COT_OK;) {
        peel->taken = peel->head = peel->end;
        peel->end = peel->tail;
        peel->full_in_turn = 0;
        /* NOLINTNEXTLINE(clang-analyzer-deadcode.DeadStores): the pragma reads it */
        uint64_t steps = open_round(peel);
        if (peel->present == 0)
            break;
#pragma omp parallel num_threads(cot_threads(peel->context, steps))
        take_turns(peel);
        mark_round(peel, COT_EDGE_GONE);
    }
    return cot_check(peel->context);
}

static cot_status set_states(peeling *peel) {
    uint8_t *states = peel->states = cot_alloc(peel->context, peel->edge_count, sizeof *states);
    if (!states)
        return COT_NO_MEMORY;
    const uint32_t *support = peel->support;
    uint32_t edge_count = peel->edge_count, present = 0;
#pragma omp parallel for num_threads(cot_threads(peel->context, edge_count / 8)) reduction(+ : present)
    for (size_t edge = 0; edge < edge_count; edge++) {
        states[edge] = support[edge] ? COT_EDGE_PRESENT : COT_EDGE_GONE;
        present += support[edge] != 0;
    }
    peel->present = present;
    return COT_OK;
}

static cot_status allocate(peeling *peel, uint32_t vertex_count) {
    cot_context *context = peel->context;
    bool stored = peel->incidence.starts != NULL;
    size_t blocks = peel->edge_count / COT_SCAN_BLOCK + 1;
    peel->block_is_gone = cot_alloc_zero(context, blocks, sizeof *peel->block_is_gone);
    peel->crowded =
        cot_alloc(context, stored ? 0 : (size_t)vertex_count + 1, sizeof *peel->crowded);
    peel->queue = cot_alloc(context, peel->present, sizeof *peel->queue);
    peel->lanes = cot_alloc_zero(context, (size_t)context->threads, sizeof *peel->lanes);
    peel->lane_count = peel->lanes ? context->threads : 0;
    size_t enough = COT_MIN(peel->present, LOSS_BUFFER);
    size_t room = enough + 2 * (size_t)COT_MAX(peel->incidence.longest, peel->remnant.longest);
    for (lane *own = peel->lanes; own && own < peel->lanes + peel->lane_count; own++) {
        own->search = (cot_loss_search){
            .incidence = stored ? &peel->incidence : NULL,
            .remnant = stored ? NULL : &peel->remnant,
            .states = peel->states,
            .matches = cot_alloc(context, peel->remnant.longest, sizeof *own->search.matches),
            .losses = cot_alloc(context, room, sizeof *own->search.losses),
            .enough = enough};
        own->spare = cot_alloc(context, room, sizeof *own->spare);
    }
    return cot_failure(context);
}

static void release(peeling *peel) {
    for (int i = 0; i < peel->lane_count; i++) {
        free(peel->lanes[i].search.matches);
        free(peel->lanes[i].search.losses);
        free(peel->lanes[i].spare);
    }
    free(peel->lanes);
    free(peel->queue);
    free(peel->crowded);
    free(peel->block_is_gone);
    free(peel->states);
    cot_remnant_release(&peel->remnant);
    cot_incidence_release(&peel->incidence);
}

/* Peels from the level that `peel` has up to `last`. */
static cot_status peel_levels(peeling *peel, const cot_triangle_counts *counts, uint32_t last) {
    if (counts->total == 0)
        return COT_OK;
    peel->edge_count = (uint32_t)counts->oriented.adjacency->edge_count;
    peel->support = counts->support;
    peel->support_total = 3 * counts->total;
    cot_status status = peel->incidence.starts ? COT_OK : cot_remnant_build(counts, &peel->remnant);
    if (status == COT_OK)
        status = set_states(peel);
    if (status == COT_OK)
        status = allocate(peel, counts->oriented.vertex_count);
    while (status == COT_OK && peel->present > 0 && peel->level <= last) {
        uint32_t least = scan(peel);
        status = peel_level(peel);
        peel->level = COT_MAX(peel->level + 1, least);
    }
    return status;
}

static cot_status check_size(cot_context *context, const cot_adjacency *adjacency) {
    if (adjacency->edge_count <= UINT32_MAX)
        return COT_OK;
    return cot_fail(context, COT_OVER_LIMIT,
                    "trusses can be found among at most %u edges: split the graph, or ask for the "
                    "k-truss with a larger k",
                    UINT32_MAX);
}

cot_status cot_peel_all(cot_context *context, const cot_adjacency *adjacency,
                        cot_triangle_counts *counts) {
    *counts = (cot_triangle_counts){0};
    peeling peel = {.context = context, .level = 1};
    uint64_t room = 0;
    cot_status status = check_size(context, adjacency);
    if (status == COT_OK)
        status = cot_orient(context, adjacency, COT_ROWS_SORTED, &counts->oriented);
    if (status == COT_OK)
        status = cot_incidence_plan(&counts->oriented, &room);
    if (status == COT_OK && room > 0)
        status = cot_incidence_build(counts, room, &peel.incidence);
    if (status == COT_OK && !peel.incidence.starts)
        status = cot_count_oriented(counts, COT_DETAIL_SUPPORT);
    if (status == COT_OK)
        status = peel_levels(&peel, counts, UINT32_MAX);
    release(&peel);
    return status;
}

cot_status cot_peel_below(cot_triangle_counts *counts, uint32_t least) {
    peeling peel = {.context = counts->oriented.context, .level = least - 1};
    cot_status status = check_size(peel.context, counts->oriented.adjacency);
    if (status == COT_OK)
        status = peel_levels(&peel, counts, least - 1);
    release(&peel);
    return status;
}
