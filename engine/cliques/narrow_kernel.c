/* The search on at most 64 candidates, where nearly all the time goes.
 *
 * Most nodes of a search tree are near its leaves, and cost more in mispredicted branches than in
 * work. So a node of at most eight candidates is not searched at all. Its 256 subsets are the bits
 * of one vector, and each vertex strikes out the subsets that it rules out with one table look-up.
 * What is left are the maximal cliques.
 *
 * Recursion is at most 56 deep. */
#include <string.h>

#include "cliques/search.h"
#include "sets/families.h"
#include "sets/pick.h"

/* The excluded rows of a node's parent. Those that hold all of `chosen` are the node's own. */
typedef struct inherited {
    uint64_t *rows;
    size_t count;
} inherited;

static inline uint32_t first_or_padding(uint64_t set) {
#if defined(COT_AVX2)
    return (uint32_t)_tzcnt_u64(set);
#else
    return set ? cot_word_first(set) : COT_PICK_ONE;
#endif
}

/* Copies a cache line at a time, into the slack that both arrays have. */
static inline void copy_clique(uint32_t *to, const cot_vertex *clique, uint32_t size) {
    enum {
        STEP = COT_CACHE_LINE / sizeof *to
    };
    uint32_t i = 0;
    do
        memcpy(to + i, clique + i, COT_CACHE_LINE);
    while ((i += STEP) < size);
}

/* Each subset holds the `padding` last elements, which stand for no vertex. */
static void list_family(cot_clique_searcher *searcher, const cot_family *family, uint64_t positions,
                        uint32_t size, uint32_t padding) {
    const cot_clique_plan *plan = searcher->plan;
    cot_vertex names[COT_FAMILY_ELEMENTS];
    for (unsigned i = 0; i < COT_FAMILY_ELEMENTS; i++)
        names[i] = searcher->narrow.names[positions >> 8 * i & 0xFF];
    for (unsigned word = 0; word < COT_FAMILY_WORDS; word++) {
        for (uint64_t subsets = (*family)[word]; subsets; subsets &= subsets - 1) {
            unsigned subset = word * 64 + cot_word_first(subsets);
            uint32_t total = size + cot_word_count(subset) - padding;
            if (total < plan->min_size || total > plan->max_size)
                continue;
            uint32_t *row = plan->top ? searcher->row : cot_lane_room(searcher->lane, total + 1);
            if (!row) {
                searcher->stopped = true;
                return;
            }
            row[0] = total;
            copy_clique(row + 1, searcher->clique, size);
            cot_vertex *end = row + 1 + size;
            for (unsigned i = 0; i < COT_FAMILY_ELEMENTS; i++) {
                *end = names[i];
                end += subset >> i & 1;
            }
            if (plan->top ? !cot_top_offer(plan->top, total, searcher->ticket, row)
                          : !cot_lane_commit(searcher->lane, total + 1)) {
                searcher->stopped = true;
                return;
            }
        }
    }
}

/* A subset is a maximal clique of the candidates exactly when, for each of them, the subset holds
 * it if and only if it lies within its row. It is maximal in the graph if it also lies within no
 * excluded row. The candidates are made up to eight with padding that is joined to everything. */
static void finish(cot_clique_searcher *searcher, uint32_t size, uint64_t chosen,
                   uint64_t candidates, inherited excluded) {
    uint32_t padding = COT_FAMILY_ELEMENTS - cot_word_count(candidates);
    uint64_t rows[COT_FAMILY_ELEMENTS];
    uint64_t positions = 0;
#pragma GCC unroll 8
    for (unsigned i = 0; i < COT_FAMILY_ELEMENTS; i++, candidates &= candidates - 1) {
        uint64_t position = first_or_padding(candidates);
        positions |= position << 8 * i;
        rows[i] = searcher->narrow.rows[position];
    }
    cot_picker picker = cot_picker_of_eight(positions);

    cot_family struck = {0};
#pragma GCC unroll 2
    for (unsigned i = 0; i < COT_FAMILY_ELEMENTS; i += 4) {
        uint32_t picked = cot_pick_four(&picker, rows[i], rows[i + 1], rows[i + 2], rows[i + 3]);
        for (unsigned j = 0; j < 4; j++)
            struck |= COT_SUBSETS_WITH[i + j] ^ COT_SUBSETS_OF[picked >> 8 * j & 0xFF];
    }
    /* A row that does not count is read as 0. That strikes out only the empty subset, which eight
     * elements never leave maximal. */
    for (size_t i = 0; i < excluded.count; i += 4) {
        uint32_t picked = cot_pick_four_holding(&picker, excluded.rows + i, chosen);
        picked &= UINT32_MAX >> 8 * (4 - COT_MIN(excluded.count - i, 4));
        for (unsigned j = 0; j < 4; j++)
            struck |= COT_SUBSETS_OF[picked >> 8 * j & 0xFF];
    }

    cot_family maximal = ~struck;
    if (!searcher->plan->listing)
        cot_family_count_by_size(&maximal, searcher->by_size + size - padding);
    else if (!searcher->stopped)
        list_family(searcher, &maximal, positions, size, padding);
}

/* Finds the candidates that are joined to all others, and so belong to every clique here. Returns
 * the branches of the best pivot among the rest. */
static inline uint64_t survey_candidates(const uint64_t *rows, uint64_t candidates,
                                         uint64_t *universal) {
    uint64_t have_strangers = 0;
    uint32_t best = UINT32_MAX;
    for (uint64_t rest = candidates; rest; rest &= rest - 1) {
        uint32_t candidate = cot_word_first(rest);
        uint64_t strangers = candidates & ~rows[candidate];
        have_strangers |= strangers;
        /* No strangers wrap around to the worst key. */
        uint32_t key = (cot_word_count(strangers) - 1) * 64 + candidate;
        best = COT_MIN(best, key);
    }
    *universal = candidates & ~have_strangers;
    return (candidates & ~rows[best % 64]) | UINT64_C(1) << best % 64;
}

/* Copies the node's own excluded rows to follow its parent's, and returns how many there are.
 * Replaces `branches` if one of them is a better pivot. */
static inline size_t survey_excluded(inherited excluded, uint64_t chosen, uint64_t candidates,
                                     uint64_t *branches) {
    uint64_t *kept = excluded.rows + excluded.count;
    size_t count = 0;
    for (size_t i = 0; i < excluded.count; i++) {
        kept[count] = excluded.rows[i];
        count += !(chosen & ~excluded.rows[i]);
    }
    uint64_t best = *branches;
    uint32_t fewest = cot_word_count(best);
    for (size_t i = 0; i < count; i++) {
        uint64_t strangers = candidates & ~kept[i];
        uint32_t stranger_count = cot_word_count(strangers);
        best = stranger_count < fewest ? strangers : best;
        fewest = COT_MIN(stranger_count, fewest);
    }
    *branches = best;
    return count;
}

/* There are more than eight candidates. `chosen` is what the clique has gained in this search. */
static void expand(cot_clique_searcher *searcher, uint32_t size, uint64_t chosen,
                   uint64_t candidates, inherited excluded) {
    const cot_clique_plan *plan = searcher->plan;
    const cot_clique_narrow *narrow = &searcher->narrow;
    cot_clique_spend(searcher, excluded.count + COT_NARROW_WIDTH);
    if (searcher->stopped || size >= plan->max_size ||
        size + cot_word_count(candidates) < plan->min_size)
        return;

    uint64_t universal;
    uint64_t branches = survey_candidates(narrow->rows, candidates, &universal);
    chosen |= universal;
    candidates &= ~universal;
    if (plan->listing)
        for (; universal; universal &= universal - 1)
            searcher->clique[size++] = narrow->names[cot_word_first(universal)];
    size += cot_word_count(universal);
    if (cot_word_count(candidates) <= COT_FAMILY_ELEMENTS) {
        finish(searcher, size, chosen, candidates, excluded);
        return;
    }

    inherited own = {.rows = excluded.rows + excluded.count,
                     .count = survey_excluded(excluded, chosen, candidates, &branches)};
    for (; branches; branches &= branches - 1) {
        uint32_t branch = cot_word_first(branches);
        uint64_t bit = UINT64_C(1) << branch;
        candidates &= ~bit;
        uint64_t joined = candidates & narrow->rows[branch];
        searcher->clique[size] = narrow->names[branch];
        if (cot_word_count(joined) <= COT_FAMILY_ELEMENTS)
            finish(searcher, size + 1, chosen | bit, joined, own);
        else
            expand(searcher, size + 1, chosen | bit, joined, own);
        own.rows[own.count++] = narrow->rows[branch];
    }
}

void COT_KERNEL(cot_clique_search_narrow)(cot_clique_searcher *searcher, uint32_t size,
                                          uint64_t candidates, size_t excluded_count) {
    inherited excluded = {.rows = searcher->narrow.excluded, .count = excluded_count};
    if (cot_word_count(candidates) <= COT_FAMILY_ELEMENTS)
        finish(searcher, size, 0, candidates, excluded);
    else
        expand(searcher, size, 0, candidates, excluded);
}
