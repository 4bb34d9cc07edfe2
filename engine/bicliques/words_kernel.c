/* Nodes with at most 64 records, in which an item is one word.
 *
 * A node keeps only the distinct candidates that no excluded item contains, in ascending size. No
 * earlier candidate can then contain a later one, so each branch is a maximal biclique and none is
 * opened in vain. The bits keep their places all the way down, so nothing is ever repacked.
 * A branch costs O(items) to open, and O(items) more for each of its own candidates. */
#include "bicliques/report.h"

/* A node with no more candidates than this is searched at once, by recursion. */
#define FEW_CANDIDATES 14
/* From this many candidates on, it pays to narrow the excluded items to the node's records; and
 * from this many of those, to thin them out. */
#define NARROW_FROM 5
#define THIN_FROM 28
/* A sweep visits this many items in the time that a list takes for one. */
#define SWEEP_RATIO 6

static inline uint32_t weigh(const cot_word_basis *basis, uint64_t mask) {
    uint32_t weight = cot_word_count(mask);
    for (uint32_t plane = 0; plane < basis->plane_count; plane++)
        weight += cot_word_count(mask & basis->planes[plane]) << plane;
    return weight;
}

static void list_biclique(cot_searcher *searcher, uint64_t mask, uint32_t item_weight) {
    const cot_word_basis *basis = &searcher->basis;
    uint32_t record_weight = weigh(basis, mask);
    cot_biclique_row row;
    if (!cot_begin_biclique(searcher, record_weight, item_weight, &row))
        return;
    for (uint64_t rest = mask; rest; rest &= rest - 1) {
        const cot_record *record = &basis->records[cot_word_first(rest)];
        row.records = cot_put_members(row.records, record->members, record->weight);
    }
    const cot_vertex *end = row.items + item_weight;
    row.items = cot_put_members(row.items, searcher->taken, basis->item_weight);
    for (uint32_t i = 0; row.items < end; i++)
        if ((basis->masks[i] & mask) == mask)
            row.items = cot_put_members(row.items, basis->candidates[i]->members,
                                        basis->candidates[i]->weight);
    cot_end_biclique(searcher, record_weight, item_weight);
}

static inline void report(cot_searcher *searcher, uint64_t mask, uint32_t item_weight) {
    /* The weights matter to a count only if this could be the largest biclique. */
    const cot_word_basis *basis = &searcher->basis;
    if (searcher->silent || item_weight < searcher->search->min_items)
        return;
    if (searcher->search->listing)
        list_biclique(searcher, mask, item_weight);
    else if ((uint64_t)basis->record_weight * item_weight <= searcher->largest_edges)
        searcher->found++;
    else
        cot_count_biclique(searcher, (uint64_t)weigh(basis, mask) * item_weight);
}

/* Merges the equal ones among the raw candidates, and returns how many remain. A slot holds the
 * stamp plus a candidate's index, so moving the stamp on empties the table. A free slot leads to
 * the candidate itself, so the only branch that is hard to predict is for a collision. */
static inline uint32_t merge_equal(cot_searcher *searcher, uint32_t count) {
    uint64_t *masks = searcher->raw_masks;
    uint32_t *weights = searcher->raw_weights, *slots = searcher->word_slots;
    if (searcher->word_stamp > UINT32_MAX - COT_WORD_ITEMS) {
        memset(searcher->word_slots, 0, sizeof searcher->word_slots);
        searcher->word_stamp = 1;
    }
    uint32_t stamp = searcher->word_stamp, distinct = 0;
    uint32_t slot_mask = count <= 64 ? 1023 : 8 * COT_WORD_ITEMS - 1;
    for (uint32_t i = 0; i < count; i++) {
        uint64_t mask = masks[i];
        uint32_t weight = weights[i], index;
        masks[distinct] = mask;
        weights[distinct] = 0;
        uint32_t slot = (uint32_t)((mask ^ mask >> 29) * UINT64_C(0x9E3779B97F4A7C15) >> 48);
        for (;; slot++) {
            index = COT_MIN(slots[slot & slot_mask] - stamp, distinct);
            if (masks[index] == mask)
                break;
        }
        slots[slot & slot_mask] = stamp + index;
        weights[index] += weight;
        distinct += index == distinct;
    }
    searcher->word_stamp += distinct;
    return distinct;
}

/* Turns counts by size into the place of the first of each size. */
static inline void accumulate(uint16_t *places, uint32_t sizes) {
    for (uint32_t size = 0, sum = 0; size < sizes; size++) {
        uint32_t count = places[size];
        places[size] = (uint16_t)sum;
        sum += count;
    }
}

/* Drops the excluded items that another contains, and puts the largest first. */
static void thin_excluded(cot_word_node *node, uint32_t largest, uint64_t *sorted) {
    uint16_t places[COT_WORD_RECORDS + 1] = {0};
    uint64_t *excluded = node->excluded;
    for (uint32_t i = 0; i < node->excluded_count; i++)
        places[largest - cot_word_count(excluded[i])]++;
    accumulate(places, largest);
    for (uint32_t i = 0; i < node->excluded_count; i++)
        sorted[places[largest - cot_word_count(excluded[i])]++] = excluded[i];
    uint32_t kept = 0;
    for (uint32_t i = 0; i < node->excluded_count; i++) {
        bool contained = cot_words_any_contains(excluded, kept, sorted[i]);
        excluded[kept] = sorted[i];
        kept += !contained;
    }
    node->excluded_count = kept;
}

/* Moves the raw candidates into the node, the smallest first. */
static inline void sort_candidates(const cot_searcher *searcher, cot_word_node *node,
                                   uint32_t largest) {
    const uint64_t *masks = searcher->raw_masks;
    const uint32_t *weights = searcher->raw_weights;
    if (node->count <= 4) { /* fewer steps than clearing the counts below */
        for (uint32_t i = 0; i < node->count; i++) {
            uint32_t place = 0, size = cot_word_count(masks[i]);
            for (uint32_t j = 0; j < node->count; j++)
                place += cot_word_count(masks[j]) < size + (j < i);
            node->masks[place] = node->excluded[node->excluded_count + place] = masks[i];
            node->weights[place] = weights[i];
        }
        return;
    }
    uint16_t places[COT_WORD_RECORDS + 1] = {0};
    for (uint32_t i = 0; i < node->count; i++)
        places[cot_word_count(masks[i])]++;
    accumulate(places, largest);
    for (uint32_t i = 0; i < node->count; i++) {
        uint32_t place = places[cot_word_count(masks[i])]++;
        node->masks[place] = node->excluded[node->excluded_count + place] = masks[i];
        node->weights[place] = weights[i];
    }
}

/* Returns how many of the raw candidates have enough records. */
static inline uint32_t keep_supported(cot_searcher *searcher, uint32_t count) {
    uint64_t *masks = searcher->raw_masks;
    uint32_t *weights = searcher->raw_weights, kept = 0;
    for (uint32_t i = 0; i < count; i++) {
        uint64_t candidate = masks[i];
        masks[kept] = candidate;
        weights[kept] = weights[i];
        kept += weigh(&searcher->basis, candidate) >= searcher->search->min_records;
    }
    return kept;
}

/* Completes the node of the records in `mask` from `count` raw candidates, among which may be items
 * that it has taken. It comes with its item weight, its spare words and its parent's excluded
 * items. */
static inline void choose_candidates(cot_searcher *searcher, cot_word_node *node, uint64_t mask,
                                     uint32_t count) {
    uint64_t *masks = searcher->raw_masks;
    uint32_t *weights = searcher->raw_weights;
    if (count > 1)
        count = merge_equal(searcher, count);
    if (searcher->search->min_records > 2)
        count = keep_supported(searcher, count);
    if (count >= NARROW_FROM) {
        uint64_t *own = node->spare;
        node->excluded_count =
            cot_words_intersect(own, NULL, node->excluded, node->excluded_count, mask);
        node->excluded = own;
        if (node->excluded_count >= THIN_FROM)
            thin_excluded(node, cot_word_count(mask), own + node->excluded_count);
        node->spare += node->excluded_count + count;
    }
    uint32_t kept = 0;
    for (uint32_t i = 0; i < count; i++) {
        uint64_t candidate = masks[i];
        masks[kept] = candidate;
        weights[kept] = weights[i];
        kept += candidate != mask &&
                !cot_words_any_contains(node->excluded, node->excluded_count, candidate);
    }
    node->count = kept;
    node->masks = node->spare;
    node->weights = (uint32_t *)(node->masks + kept);
    node->spare += kept + (kept + 1) / 2;
    sort_candidates(searcher, node, cot_word_count(mask));
}

/* Whether a branch may hold a wanted biclique, if its candidates weigh `reach` in all. */
static inline bool is_promising(const cot_searcher *searcher, uint64_t mask, uint64_t reach) {
    const cot_biclique_search *search = searcher->search;
    return reach >= search->min_items &&
           (!search->top || reach * weigh(&searcher->basis, mask) >= cot_top_worst(search->top));
}

/* Reports a branch's biclique and makes its node. Returns whether that has candidates. */
static inline bool open_branch(cot_searcher *searcher, const cot_word_node *parent, uint32_t branch,
                               cot_word_node *node) {
    uint64_t mask = parent->masks[branch];
    uint32_t item_weight = parent->item_weight + parent->weights[branch];
    uint32_t *weights = searcher->raw_weights;
    uint32_t count = cot_words_intersect(searcher->raw_masks, weights, parent->masks + branch + 1,
                                         parent->count - branch - 1, mask);
    uint32_t taken = 0, reach = item_weight;
    for (uint32_t i = 0; i < count; i++) {
        uint32_t weight = weights[i] = parent->weights[branch + 1 + weights[i]];
        uint32_t is_taken = searcher->raw_masks[i] == mask;
        item_weight += weight & -is_taken;
        taken += is_taken;
        reach += weight;
    }
    report(searcher, mask, item_weight);
    if (count == taken || !is_promising(searcher, mask, reach))
        return false;
    *node = (cot_word_node){.excluded = parent->excluded,
                            .excluded_count = parent->excluded_count + branch,
                            .item_weight = item_weight,
                            .spare = parent->spare};
    choose_candidates(searcher, node, mask, count);
    return node->count > 0;
}

static void search_at_once(cot_searcher *searcher, const cot_word_node *node) {
    for (uint32_t branch = node->count; branch-- > 0 && !searcher->stopped;) {
        cot_word_node child;
        if (open_branch(searcher, node, branch, &child))
            search_at_once(searcher, &child);
    }
}

static bool search_or_make_level(cot_searcher *searcher, cot_level *level) {
    if (level->words.count <= FEW_CANDIDATES) {
        if (!searcher->silent)
            search_at_once(searcher, &level->words);
        return false;
    }
    level->in_words = true;
    level->branch_count = level->words.count;
    level->item_weight = level->words.item_weight;
    return true;
}

bool COT_KERNEL(cot_open_from_words)(cot_searcher *searcher, const cot_level *parent,
                                     uint32_t branch, cot_level *child) {
    return open_branch(searcher, &parent->words, branch, &child->words) &&
           search_or_make_level(searcher, child);
}

/* The items that several of the searcher's records hold, as words. The excluded ones are at the
 * bottom of the word stack. The others are in `keys`, and `touched` has how far
 * each comes after the branch's own candidate. */
typedef struct gathered {
    uint32_t excluded_count, later_count;
} gathered;

/* For when the records hold a good part of the parent's items: sweeps over all of them. */
static gathered gather_by_sweep(cot_searcher *searcher, uint32_t boundary, uint32_t item_count) {
    uint64_t *words = searcher->tallies;
    for (uint32_t i = 0; i < searcher->record_count; i++) {
        const uint32_t *at = searcher->records[i].items, *end = at + searcher->records[i].length;
        uint64_t bit = UINT64_C(1) << i;
        /* A record's items differ, so four loads need not wait for each other's stores. */
        for (; end - at >= 4; at += 4) {
            uint64_t *a = &words[at[0]], *b = &words[at[1]], *c = &words[at[2]], *d = &words[at[3]];
            uint64_t old_a = *a, old_b = *b, old_c = *c, old_d = *d;
            *a = old_a | bit;
            *b = old_b | bit;
            *c = old_c | bit;
            *d = old_d | bit;
        }
        for (; at < end; at++)
            words[*at] |= bit;
    }
    gathered found = {cot_words_intersect(searcher->word_stack, NULL, words, boundary, UINT64_MAX),
                      cot_words_intersect(searcher->keys, searcher->touched, words + boundary,
                                          item_count - boundary, UINT64_MAX)};
    memset(words, 0, item_count * sizeof *words);
    return found;
}

/* For when they hold few: visits only those. */
static gathered gather_by_lists(cot_searcher *searcher, uint32_t boundary) {
    uint64_t *words = searcher->tallies;
    const cot_record *records = searcher->records;
    uint32_t *items = searcher->touched, count = 0;
    for (uint32_t i = 0; i < searcher->record_count; i++)
        for (const uint32_t *at = records[i].items, *end = at + records[i].length; at < end; at++) {
            uint64_t word = words[*at];
            words[*at] = word | UINT64_C(1) << i;
            if (word && !cot_word_has_several(word))
                items[count++] = *at;
        }
    gathered found = {0};
    for (uint32_t i = 0; i < count; i++) {
        uint32_t item = items[i];
        searcher->word_stack[found.excluded_count] = searcher->keys[found.later_count] =
            words[item];
        items[found.later_count] = item - boundary;
        found.excluded_count += item < boundary;
        found.later_count += item >= boundary;
    }
    for (uint32_t i = 0; i < searcher->record_count; i++)
        for (const uint32_t *at = records[i].items, *end = at + records[i].length; at < end; at++)
            words[*at] = 0;
    return found;
}

static void set_weights(cot_word_basis *basis, const cot_record *records, uint32_t count) {
    basis->records = records;
    basis->record_weight = 0;
    memset(basis->planes, 0, basis->plane_count * sizeof *basis->planes);
    basis->plane_count = 0;
    for (uint32_t bit = 0; bit < count; bit++) {
        basis->record_weight += records[bit].weight;
        for (uint32_t rest = records[bit].weight - 1; rest; rest &= rest - 1) {
            uint32_t plane = cot_word_first(rest);
            basis->planes[plane] |= UINT64_C(1) << bit;
            basis->plane_count = COT_MAX(basis->plane_count, plane + 1);
        }
    }
}

/* Reports each record that is a maximal biclique by itself: it holds no excluded item, and no other
 * record holds all that it does. */
static void report_lone_records(cot_searcher *searcher, const cot_level *parent, uint32_t boundary,
                                uint32_t later_count) {
    for (uint32_t bit = 0; bit < searcher->record_count; bit++) {
        const cot_record *record = &searcher->records[bit];
        if (record->settled || cot_holds_item_before(record, boundary))
            continue;
        uint64_t common = UINT64_MAX;
        uint32_t shared = 0;
        for (uint32_t i = 0; i < later_count; i++) {
            uint64_t held = searcher->keys[i] >> bit & 1;
            common &= searcher->keys[i] | (held - 1);
            shared += (uint32_t)held;
        }
        if (shared < record->length || !cot_word_has_several(common))
            cot_report_alone(searcher, parent, record);
    }
}

bool COT_KERNEL(cot_open_as_words)(cot_searcher *searcher, const cot_level *parent, uint32_t branch,
                                   cot_level *child) {
    const cot_list_node *lists = &parent->lists;
    uint64_t all = UINT64_MAX >> (COT_WORD_RECORDS - searcher->record_count);
    uint32_t boundary = lists->excluded_count + branch;
    uint32_t item_count = lists->excluded_count + parent->branch_count;
    gathered found = item_count <= SWEEP_RATIO * searcher->entry_count
                         ? gather_by_sweep(searcher, boundary, item_count)
                         : gather_by_lists(searcher, boundary);
    uint64_t *excluded = searcher->word_stack;
    if (cot_words_any_contains(excluded, found.excluded_count, all))
        return false;
    report_lone_records(searcher, parent, boundary, found.later_count);

    cot_word_basis *basis = &searcher->basis;
    uint32_t item_weight = parent->item_weight, count = 0, reach = 0;
    for (uint32_t i = 0; i < found.later_count; i++) {
        const cot_item *item = &lists->candidates[branch + searcher->touched[i]];
        if (searcher->keys[i] == all) {
            item_weight = cot_take_item(searcher, item_weight, item);
            continue;
        }
        basis->masks[count] = searcher->raw_masks[count] = searcher->keys[i];
        basis->candidates[count] = item;
        reach += searcher->raw_weights[count++] = item->weight;
    }
    set_weights(basis, searcher->records, searcher->record_count);
    basis->item_weight = item_weight;
    report(searcher, all, item_weight);
    if (count == 0 || !is_promising(searcher, all, item_weight + reach))
        return false;
    child->words = (cot_word_node){.excluded = excluded,
                                   .excluded_count = found.excluded_count,
                                   .item_weight = item_weight,
                                   .spare = excluded + found.excluded_count + count};
    choose_candidates(searcher, &child->words, all, count);
    return search_or_make_level(searcher, child);
}
