/* Builds a subproblem's matrix from its candidates' lists alone, so that a blocker that is joined
 * to none of them costs nothing.
 *
 * Two devices leave the search a plain one for maximal cliques. An edge that the seed bars is taken
 * out of the matrix, and its ends get copies among the blockers that keep it. And a rival is a
 * blocker whose row comes from the other version. No row has its own vertex's bit, so a copy never
 * blocks a group that its original is in. */
#include "changes/matrix.h"

#include <string.h>

#include "changes/blockers.h"
#include "sets/bits.h"

/* The first rows of the seeker's memory. What is written to the third is never read. */
enum {
    ROW_OF_SIDE = 0,
    ROW_UNWANTED = 2,
    ROW_OF_CANDIDATE = 3
};

/* Tells a vertex's rival row from its own in the index of rows. */
#define RIVAL_KEY (UINT64_C(1) << 32)

typedef struct builder {
    cot_seeker *seeker;
    const cot_subproblem *subproblem;
    const cot_timeline *timeline;
    size_t words, row_count;
    uint32_t first_column[2];
} builder;

static uint64_t *row_at(const builder *b, size_t row) {
    return b->seeker->rows + row * b->words;
}

static bool reserve_rows(builder *b, size_t more) {
    cot_seeker *seeker = b->seeker;
    cot_context *context = seeker->search->context;
    size_t words = (b->row_count + more) * b->words;
    return (words <= seeker->row_capacity ||
            !cot_reserve(context, &seeker->rows, &seeker->row_capacity, words,
                         sizeof *seeker->rows)) &&
           !cot_map_reserve(context, &seeker->row_index, more);
}

static uint32_t copy_row(builder *b, size_t original) {
    uint64_t *copy = row_at(b, b->row_count);
    const uint64_t *source = row_at(b, original);
    for (size_t word = 0; word < b->words; word++)
        copy[word] = source[word];
    return (uint32_t)b->row_count++;
}

static bool start_rows(builder *b, unsigned side_count, uint32_t size) {
    const cot_subproblem *subproblem = b->subproblem;
    cot_map *index = &b->seeker->row_index;
    size_t members = (size_t)size + subproblem->fixed[0].count + subproblem->fixed[1].count;
    if (cot_map_reset(b->seeker->search->context, index, 8 * members) ||
        !reserve_rows(b, ROW_OF_CANDIDATE + members))
        return false;
    memset(row_at(b, 0), 0, ROW_OF_CANDIDATE * b->words * sizeof(uint64_t));
    b->row_count = ROW_OF_CANDIDATE;
    for (unsigned side = 0; side < side_count; side++) {
        cot_set candidates = subproblem->candidates[side], fixed = subproblem->fixed[side];
        for (uint32_t i = 0; i < candidates.count && side_count == 2; i++)
            cot_bits_add(row_at(b, ROW_OF_SIDE + side), b->first_column[side] + i);
        for (uint32_t i = 0; i < candidates.count; i++) {
            uint32_t row = copy_row(b, ROW_OF_SIDE + side);
            cot_bits_remove(row_at(b, row), row - ROW_OF_CANDIDATE);
            *cot_map_entry(index, candidates.items[i]) = row;
        }
        for (uint32_t i = 0; i < fixed.count; i++)
            *cot_map_entry(index, fixed.items[i]) = ROW_UNWANTED;
    }
    return true;
}

/* A vertex with no edge of the other version's own fits no more there than its own row says. */
static uint32_t start_rival_row(builder *b, cot_blocking rule, unsigned side, cot_vertex vertex) {
    uint32_t own = cot_map_get(&b->seeker->row_index, vertex);
    if (own == ROW_UNWANTED || cot_timeline_only(b->timeline, rule.version, vertex).count == 0)
        return ROW_UNWANTED;
    uint32_t row = copy_row(b, ROW_OF_SIDE + side);
    if (own - ROW_OF_CANDIDATE < b->first_column[1] + b->subproblem->candidates[1].count)
        cot_bits_remove(row_at(b, row), own - ROW_OF_CANDIDATE);
    return row;
}

/* Marks `column` in the rows of these vertices of `side`, starting a row for each new one. */
static bool mark_column(builder *b, cot_blocking rule, unsigned side, cot_set vertices,
                        uint32_t column) {
    if (!reserve_rows(b, vertices.count))
        return false;
    bool rivals = rule.below != COT_NO_VERTEX;
    for (uint32_t i = 0; i < vertices.count; i++) {
        cot_vertex vertex = vertices.items[i];
        uint32_t *row = cot_map_entry(&b->seeker->row_index, vertex | (rivals ? RIVAL_KEY : 0));
        if (*row == COT_MAP_ABSENT)
            *row =
                rivals ? start_rival_row(b, rule, side, vertex) : copy_row(b, ROW_OF_SIDE + side);
        cot_bits_add(row_at(b, *row), column);
    }
    b->seeker->steps += 4 * (uint64_t)vertices.count;
    return true;
}

/* A blocker that is joined to no candidate still blocks the biclique that takes none from the
 * facing side. One row stands for all such. */
static bool add_bare_row(builder *b, cot_blocking rule, unsigned side, cot_set pool) {
    uint32_t members = cot_set_below(b->subproblem->fixed[side], rule.below).count +
                       cot_set_below(b->subproblem->candidates[side], rule.below).count;
    if (pool.count <= members)
        return true;
    if (!reserve_rows(b, 1))
        return false;
    copy_row(b, ROW_OF_SIDE + side);
    return true;
}

/* Fills the rows of one side's vertices from the lists of the candidates that face them. */
static bool fill_rows(builder *b, cot_blocking rule, unsigned side) {
    cot_seeker *seeker = b->seeker;
    unsigned facing = cot_facing(seeker, side);
    cot_set fixed = b->subproblem->fixed[facing], candidates = b->subproblem->candidates[facing];
    cot_set pool = fixed.count ? cot_common_neighbors(seeker, rule, fixed) : (cot_set){0};
    for (uint32_t i = 0; i < candidates.count; i++) {
        cot_set joined = cot_blocking_neighbors(seeker, rule, candidates.items[i]);
        if (fixed.count)
            joined = cot_meet(seeker, joined, pool, &seeker->hits);
        if (!mark_column(b, rule, side, joined, b->first_column[facing] + i) ||
            !cot_seeker_may_go_on(seeker))
            return false;
    }
    return facing == side || add_bare_row(b, rule, side, pool);
}

static bool take_out_barred_edges(builder *b, unsigned side) {
    cot_seeker *seeker = b->seeker;
    cot_set candidates = b->subproblem->candidates[side];
    cot_set facing = b->subproblem->candidates[cot_facing(seeker, side)];
    for (uint32_t i = 0; i < candidates.count; i++) {
        cot_set barred = cot_seed_barred(b->timeline, &b->subproblem->seed, candidates.items[i]);
        if (barred.count)
            barred = cot_meet(seeker, barred, facing, &seeker->hits);
        if (barred.count == 0)
            continue;
        if (!reserve_rows(b, 1))
            return false;
        size_t row = (size_t)ROW_OF_CANDIDATE + b->first_column[side] + i;
        copy_row(b, row);
        for (uint32_t j = 0; j < barred.count; j++)
            cot_bits_remove(row_at(b, row),
                            cot_map_get(&seeker->row_index, barred.items[j]) - ROW_OF_CANDIDATE);
    }
    return true;
}

bool COT_KERNEL(cot_change_matrix_build)(cot_seeker *seeker, const cot_subproblem *subproblem,
                                         cot_change_matrix *matrix) {
    unsigned side_count = seeker->search->query.side_count;
    uint32_t size = subproblem->candidates[0].count + subproblem->candidates[1].count;
    builder b = {.seeker = seeker,
                 .subproblem = subproblem,
                 .timeline = &seeker->search->timeline,
                 .words = cot_bits_words(size),
                 .first_column = {0, subproblem->candidates[0].count}};
    if (!start_rows(&b, side_count, size))
        return false;
    bool has_rivals = cot_subproblem_has_rivals(b.timeline, subproblem);
    for (unsigned side = 0; side < side_count; side++)
        if (!fill_rows(&b, cot_own_blocking(&subproblem->seed), side) ||
            !take_out_barred_edges(&b, side) ||
            (has_rivals && !fill_rows(&b, cot_rival_blocking(&subproblem->seed), side)))
            return false;
    *matrix =
        (cot_change_matrix){.subproblem = subproblem,
                            .size = size,
                            .words = b.words,
                            .blocker_count = b.row_count - ROW_OF_CANDIDATE - size,
                            .side_masks = {row_at(&b, ROW_OF_SIDE), row_at(&b, ROW_OF_SIDE + 1)},
                            .rows = row_at(&b, ROW_OF_CANDIDATE),
                            .blockers = row_at(&b, (size_t)ROW_OF_CANDIDATE + size)};
    return cot_failure(seeker->search->context) == COT_OK;
}
