/* Removes redundant cliques, and redundant members (Abdullah 2022, algorithms 3 and 4).
 *
 * As printed, neither lowers an edge's count when it drops something that held the edge, so two
 * cliques can each be dropped in favour of the other. Here the counts are lowered. They never rise,
 * so what is needed at its turn stays needed, and one pass is enough. */
#include <omp.h>

#include "covers/growth.h"
#include "covers/passes.h"

/* Each thread counts the edges whose later end is in its share of the vertices, so no two of them
 * write to one count. */
static void count_cliques_on_edges(cot_context *context, const cot_cover_graph *graph,
                                   const cot_ragged *cliques, uint32_t *counts) {
#pragma omp parallel num_threads(cot_threads(context, cot_ragged_items(cliques)))
    {
        uint32_t team = (uint32_t)omp_get_num_threads(), self = (uint32_t)omp_get_thread_num();
        cot_arena arena = {.context = context};
        cot_growth growth = cot_growth_new(graph, &arena);
        for (size_t index = 0; !arena.failed && index < cliques->count; index++) {
            if (!cot_meter_running(&growth.meter))
                break;
            cot_slice clique = cot_ragged_at(cliques, index);
            for (uint32_t i = 1; i < clique.size; i++) {
                uint32_t scattered = clique.items[i] / 16 * UINT32_C(0x9E3779B9);
                if ((uint64_t)scattered * team >> 32 != self)
                    continue;
                for (uint32_t j = 0, count = cot_growth_clique_back(&growth, clique, i); j < count;
                     j++)
                    counts[growth.links[j].edge]++;
            }
        }
        cot_arena_release(&arena);
    }
}

/* Whether one of the first `count` links is in just one clique. */
static bool has_private_edge(const cot_growth *growth, uint32_t count, const uint32_t *counts) {
    for (uint32_t i = count; i-- > 0;)
        if (counts[growth->links[i].edge] == 1)
            return true;
    return false;
}

static void lower_counts(const cot_growth *growth, uint32_t count, uint32_t *counts) {
    for (uint32_t i = 0; i < count; i++)
        counts[growth->links[i].edge]--;
}

/* Both of these write what is left of the clique to `kept`, and return its size. */
typedef uint32_t trim_fn(cot_growth *growth, cot_slice clique, uint32_t *counts, cot_vertex *kept);

static uint32_t drop_if_redundant(cot_growth *growth, cot_slice clique, uint32_t *counts,
                                  cot_vertex *kept) {
    for (uint32_t i = clique.size; i-- > 1;) {
        if (has_private_edge(growth, cot_growth_clique_back(growth, clique, i), counts)) {
            for (uint32_t j = 0; j < clique.size; j++)
                kept[j] = clique.items[j];
            return clique.size;
        }
    }
    for (uint32_t i = 1; i < clique.size; i++)
        lower_counts(growth, cot_growth_clique_back(growth, clique, i), counts);
    return 0;
}

static uint32_t drop_redundant_members(cot_growth *growth, cot_slice clique, uint32_t *counts,
                                       cot_vertex *kept) {
    uint32_t size = clique.size;
    for (uint32_t i = 0; i < size; i++)
        kept[i] = clique.items[i];
    for (uint32_t i = size; i-- > 0;) {
        uint32_t count = cot_growth_join(growth, kept[i], (cot_slice){kept, size});
        if (has_private_edge(growth, count, counts))
            continue;
        lower_counts(growth, count, counts);
        size--;
        for (uint32_t j = i; j < size; j++)
            kept[j] = kept[j + 1];
    }
    return size;
}

/* Rows only shrink, so they are rewritten in place. */
static void trim_each(cot_growth *growth, trim_fn *trim, uint32_t *counts, cot_ragged *cliques) {
    size_t count = cliques->count;
    uint64_t start = 0;
    cliques->count = 0;
    for (size_t index = 0; index < count && cot_meter_running(&growth->meter); index++) {
        cot_slice clique = {cliques->items + start,
                            (uint32_t)(cliques->offsets[index + 1] - start)};
        start += clique.size;
        uint32_t size = trim(growth, clique, counts, cliques->items + cot_ragged_items(cliques));
        if (size > 0)
            cot_ragged_commit(cliques, size);
    }
}

cot_status cot_trim_cover(cot_context *context, const cot_cover_graph *graph, bool assignments,
                          cot_ragged *cliques) {
    cot_arena arena = {.context = context};
    cot_growth growth = cot_growth_new(graph, &arena);
    uint32_t *counts = cot_arena_array(&arena, cot_edge_count(graph), sizeof *counts);
    if (arena.failed)
        return cot_arena_release(&arena);
    cot_progress(context, "trimming", 0, cliques->count);
    count_cliques_on_edges(context, graph, cliques, counts);
    trim_each(&growth, drop_if_redundant, counts, cliques);
    if (assignments)
        trim_each(&growth, drop_redundant_members, counts, cliques);
    cot_check(context);
    return cot_arena_release(&arena);
}
