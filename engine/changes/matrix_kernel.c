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

static inline bool reserve_rows(builder *b, size_t more) {
    cot_seeker *seeker = b->seeker;
    size_t words = (b->row_count + more) * b->words;
    return words <= seeker->row_capacity ||
           !cot_reserve(seeker->search->context, &seeker->rows, &seeker->row_capacity, words,
                        sizeof *seeker->rows);
}

static inline uint32_t copy_row(builder *b, size_t original) {
    uint64_t *copy = row_at(b, b->row_count);
    const uint64_t *source = row_at(b, original);
    if (b->words == 1)
        *copy = *source;
    else
        memcpy(copy, source, b->words * sizeof *copy);
    return (uint32_t)b->row_count++;
}

/* Looks up each candidate once, for all the steps that follow. */
static bool gather_candidates(builder *b, uint32_t size) {
    cot_seeker *seeker = b->seeker;
    if (size > seeker->column_capacity &&
        cot_reserve(seeker->search->context, &seeker->columns, &seeker->column_capacity, size,
                    sizeof *seeker->columns))
        return false;
    cot_candidate *column = seeker->columns;
    for (unsigned side = 0; side < 2; side++) {
        cot_set candidates = b->subproblem->candidates[side];
        for (uint32_t i = 0; i < candidates.count; i++, column++) {
            column->neighbors =
                cot_neighbors_in(seeker, b->subproblem->seed.version, candidates.items[i]);
            column->is_changed = cot_timeline_change(b->timeline, candidates.items[i]) != NULL;
            __builtin_prefetch(column->neighbors.items);
        }
    }
    return true;
}

static bool start_rows(builder *b, unsigned side_count, uint32_t size) {
    const cot_subproblem *subproblem = b->subproblem;
    cot_map *index = &b->seeker->row_index;
    size_t members = (size_t)size + subproblem->fixed[0].count + subproblem->fixed[1].count;
    /* Room for the blockers too, with few collisions. */
    size_t expected = members + COT_MIN((side_count == 1 ? 6 : 16) * members, 1024);
    if (cot_map_reset(b->seeker->search->context, index, expected) ||
        !reserve_rows(b, (size_t)ROW_OF_CANDIDATE + size))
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

/* Marks `column` in the rows of these vertices of `side`, starting a row for each new one. */
static bool mark_column(builder *b, unsigned side, cot_set vertices, uint32_t column) {
    cot_seeker *seeker = b->seeker;
    if (!reserve_rows(b, vertices.count) ||
        cot_map_reserve(seeker->search->context, &seeker->row_index, vertices.count))
        return false;
    /* Copies, which the compiler can keep in registers while rows are written. */
    cot_map index = seeker->row_index;
    uint64_t *words = row_at(b, 0) + column / 64, bit = UINT64_C(1) << column % 64;
    size_t stride = b->words;
    for (uint32_t i = 0; i < vertices.count; i++) {
        uint32_t *row = cot_map_entry(&index, vertices.items[i]);
        if (*row == COT_MAP_ABSENT)
            *row = copy_row(b, ROW_OF_SIDE + side);
        words[*row * stride] |= bit;
    }
    seeker->row_index = index;
    seeker->steps += 4 * (uint64_t)vertices.count;
    return true;
}

/* Fills the rows of one side's vertices from the lists of the candidates that face them. */
static bool fill_rows(builder *b, unsigned side) {
    cot_seeker *seeker = b->seeker;
    const cot_subproblem *part = b->subproblem;
    unsigned facing = cot_facing(seeker, side);
    cot_set fixed = part->fixed[facing], pool = {0};
    if (fixed.count)
        pool = cot_common_neighbors(seeker, cot_own_blocking(&part->seed), fixed);
    for (uint32_t i = 0; i < part->candidates[facing].count; i++) {
        uint32_t column = b->first_column[facing] + i;
        cot_set joined = seeker->columns[column].neighbors;
        if (fixed.count)
            joined = cot_meet(seeker, joined, pool, &seeker->hits);
        if (!mark_column(b, side, joined, column) || !cot_seeker_may_go_on(seeker))
            return false;
    }
    /* A blocker that is joined to no candidate still blocks the biclique that takes none from the
     * facing side. One row stands for all such. */
    if (facing == side || pool.count <= part->fixed[side].count + part->candidates[side].count)
        return true;
    if (!reserve_rows(b, 1))
        return false;
    copy_row(b, ROW_OF_SIDE + side);
    return true;
}

static uint32_t column_of(const builder *b, cot_vertex candidate) {
    return cot_map_get(&b->seeker->row_index, candidate) - ROW_OF_CANDIDATE;
}

static bool take_out_barred_edges(builder *b, unsigned side) {
    cot_seeker *seeker = b->seeker;
    cot_set candidates = b->subproblem->candidates[side];
    cot_set facing = b->subproblem->candidates[cot_facing(seeker, side)];
    for (uint32_t i = 0; i < candidates.count; i++) {
        uint32_t column = b->first_column[side] + i;
        if (!seeker->columns[column].is_changed)
            continue;
        cot_set barred = cot_seed_barred(b->timeline, &b->subproblem->seed, candidates.items[i]);
        if (barred.count)
            barred = cot_meet(seeker, barred, facing, &seeker->hits);
        if (barred.count == 0)
            continue;
        if (!reserve_rows(b, 1))
            return false;
        copy_row(b, (size_t)ROW_OF_CANDIDATE + column);
        for (uint32_t j = 0; j < barred.count; j++)
            cot_bits_remove(row_at(b, (size_t)ROW_OF_CANDIDATE + column),
                            column_of(b, barred.items[j]));
    }
    return true;
}

/* Appends to the `count` vertices so far those below the extender that the other version alone
 * joins to `member`. A vertex with no such edge fits no more there than its own row says. */
static size_t gather_rivals(builder *b, cot_vertex member, size_t count) {
    cot_blocking rule = cot_rival_blocking(&b->subproblem->seed);
    cot_set found = cot_set_below(cot_timeline_only(b->timeline, rule.version, member), rule.below);
    cot_vertex *room =
        found.count ? cot_spare_room(b->seeker, &b->seeker->rivals, count + found.count) : NULL;
    if (!room)
        return count;
    memcpy(room + count, found.items, found.count * sizeof *room);
    return count + found.count;
}

static bool add_rival_row(builder *b, unsigned side, cot_vertex rival) {
    const cot_subproblem *part = b->subproblem;
    unsigned facing = cot_facing(b->seeker, side);
    cot_set neighbors = cot_neighbors_in(b->seeker, !part->seed.version, rival);
    if (cot_set_has(part->fixed[side], rival) || !cot_set_is_subset(part->fixed[facing], neighbors))
        return true;
    if (!reserve_rows(b, 1))
        return false;
    uint64_t *row = row_at(b, copy_row(b, ROW_OF_SIDE + side));
    if (cot_set_has(part->candidates[side], rival))
        cot_bits_remove(row, column_of(b, rival));
    cot_set joined = cot_meet(b->seeker, neighbors, part->candidates[facing], &b->seeker->hits);
    for (uint32_t i = 0; i < joined.count; i++)
        cot_bits_add(row, column_of(b, joined.items[i]));
    return cot_seeker_may_go_on(b->seeker);
}

static bool add_rivals(builder *b, unsigned side) {
    unsigned facing = cot_facing(b->seeker, side);
    cot_set fixed = b->subproblem->fixed[facing], candidates = b->subproblem->candidates[facing];
    size_t count = 0;
    for (uint32_t i = 0; i < fixed.count; i++)
        count = gather_rivals(b, fixed.items[i], count);
    for (uint32_t i = 0; i < candidates.count; i++)
        if (b->seeker->columns[b->first_column[facing] + i].is_changed)
            count = gather_rivals(b, candidates.items[i], count);
    if (count == 0)
        return true;
    /* Most of them are not joined to the first fixed vertex, which is cheap to see. */
    cot_vertex *rivals = b->seeker->rivals.items;
    if (fixed.count) {
        cot_set near = cot_neighbors_in(b->seeker, !b->subproblem->seed.version, fixed.items[0]);
        size_t kept = 0;
        for (size_t i = 0; i < count; i++) {
            rivals[kept] = rivals[i];
            kept += cot_set_has(near, rivals[i]);
        }
        count = kept;
    }
    cot_set distinct = cot_set_from(rivals, count);
    for (uint32_t i = 0; i < distinct.count; i++)
        if (!add_rival_row(b, side, distinct.items[i]))
            return false;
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
    if (!gather_candidates(&b, size) || !start_rows(&b, side_count, size))
        return false;
    for (unsigned side = 0; side < side_count; side++)
        if (!fill_rows(&b, side) || !take_out_barred_edges(&b, side) ||
            (subproblem->seed.extender != COT_NO_VERTEX && !add_rivals(&b, side)))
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
