/* Finds the triangles on a leaving edge, as pairs of their other two edges, and works out which of
 * those lose support. It only reads the remnant, so any number of threads may search at once. */
#include "trusses/rounds.h"

#include "base/memory.h"
#include "sets/split.h"

/* Lists are merged unless one is this many times longer than the other. */
#define MERGE_RATIO 2U

static uint32_t merge_lists(const cot_remnant *remnant, cot_neighbor_list shorter,
                            cot_neighbor_list longer, cot_match *pairs) {
    uint32_t count = cot_sorted_match(remnant->neighbors + shorter.start, shorter.length,
                                      remnant->neighbors + longer.start, longer.length, pairs);
    const uint32_t *left = remnant->edges + shorter.start, *right = remnant->edges + longer.start;
    for (size_t i = 0; i < count; i++)
        pairs[i] = (cot_match){left[pairs[i].left], right[pairs[i].right]};
    return count;
}

/* Writes a pair, and returns whether the cell holds `member`, so that the pair counts. */
static inline bool pair_from_cell(cot_hub_cell cell, uint32_t member, uint32_t edge,
                                  cot_match *pair) {
    *pair = (cot_match){edge, cell.first_edge + cot_packed_before(cell.bits, member)};
    return cell.bits >> member % COT_PACKED_BITS & 1;
}

/* The cell that the matrix would hold for a vertex below the hubs, whose row is short. */
static cot_hub_cell cell_from_row(const cot_oriented *oriented, uint32_t vertex, uint32_t index) {
    cot_packed_set row = cot_packed_row(oriented, vertex);
    uint32_t edge = (uint32_t)cot_row_of(oriented, vertex).first_edge, i = 0;
    for (; i < row.length && row.words[i].index < index; i++)
        edge += cot_word_count(row.words[i].bits);
    return (cot_hub_cell){i < row.length && row.words[i].index == index ? row.words[i].bits : 0,
                          edge};
}

/* Looks up the edge from the hub to each member of the list: those above it, the other hubs, and
 * the rest. The hub itself is in no row of its own, so it never pairs. */
static uint32_t probe_hub(const cot_remnant *remnant, cot_neighbor_list list, uint32_t hub,
                          cot_match *pairs) {
    const uint32_t *neighbors = remnant->neighbors + list.start;
    const uint32_t *edges = remnant->edges + list.start;
    const cot_hub_cell *row = remnant->cells + cot_hub_row(hub);
    const cot_hub_cell *column = remnant->cells + hub / COT_PACKED_BITS;
    const uint32_t hub_count = remnant->hub_count;
    size_t count = 0, i = 0;
    for (; i < list.length && neighbors[i] < hub; i++)
        count += pair_from_cell(row[neighbors[i] / COT_PACKED_BITS], neighbors[i], edges[i],
                                pairs + count);
    for (; i < list.length && neighbors[i] < hub_count; i++)
        count += pair_from_cell(column[cot_hub_row(neighbors[i])], hub, edges[i], pairs + count);
    for (; i < list.length; i++)
        if (remnant->states[edges[i]] != COT_EDGE_GONE)
            count += pair_from_cell(
                cell_from_row(remnant->oriented, neighbors[i], hub / COT_PACKED_BITS), hub,
                edges[i], pairs + count);
    return (uint32_t)count;
}

static uint32_t find_pairs(const cot_remnant *remnant, uint32_t edge, cot_match *pairs) {
    cot_pair ends = cot_remnant_ends(remnant, edge);
    if (remnant->lists[ends.source].length > remnant->lists[ends.target].length)
        ends = (cot_pair){ends.target, ends.source};
    cot_neighbor_list shorter = remnant->lists[ends.source], longer = remnant->lists[ends.target];
    if (shorter.present == 0 && longer.present == 0)
        return 0; /* as when a whole clique leaves at once */
    if (ends.target < remnant->hub_count && longer.length > COT_SHORT_LIST &&
        longer.length / MERGE_RATIO >= shorter.length)
        return probe_hub(remnant, shorter, ends.target, pairs);
    return merge_lists(remnant, shorter, longer, pairs);
}

/* A triangle with an edge that is gone went earlier. One with two leaving edges is found from
 * both, and only the one with the lower number reports it. */
static size_t report_losses(const uint8_t *states, uint32_t edge, const cot_match *pairs,
                            uint32_t count, uint32_t *losses) {
    size_t lost = 0;
    for (size_t i = 0; i < count; i++) {
        cot_match pair = pairs[i];
        unsigned left = states[pair.left], right = states[pair.right];
        losses[lost] = pair.left;
        lost += 2 * left + right <= (edge < pair.right);
        losses[lost] = pair.right;
        lost += 2 * right + left <= (edge < pair.left);
    }
    return lost;
}

COT_INLINE void fetch_list(const cot_remnant *remnant, cot_neighbor_list list) {
    for (size_t i = 0; i < list.length; i += COT_CACHE_LINE / sizeof(uint32_t)) {
        __builtin_prefetch(remnant->neighbors + list.start + i);
        __builtin_prefetch(remnant->edges + list.start + i);
    }
}

/* Each step of the way from an edge to its lists is a likely cache miss. `left` counts the edges
 * in the queue from this one on. */
COT_INLINE void look_ahead(const cot_remnant *remnant, const uint32_t *queue, size_t left) {
    if (left <= 6)
        return;
    cot_remnant_fetch_ends(remnant, queue[6]);
    __builtin_prefetch(&remnant->lists[cot_remnant_ends(remnant, queue[3]).source]);
    __builtin_prefetch(&remnant->lists[cot_remnant_ends(remnant, queue[3]).target]);
    cot_pair next = cot_remnant_ends(remnant, queue[1]);
    cot_neighbor_list own = remnant->lists[next.source], other = remnant->lists[next.target];
    if (own.length / MERGE_RATIO < other.length + COT_SHORT_LIST)
        fetch_list(remnant, own);
    if (other.length / MERGE_RATIO < own.length)
        fetch_list(remnant, other);
}

size_t COT_KERNEL(cot_find_losses)(cot_loss_search *search, const uint32_t *queue, size_t count) {
    const cot_remnant *remnant = search->remnant;
    size_t done = 0, lost = search->loss_count;
    for (; done < count && lost < search->enough; done++) {
        look_ahead(remnant, queue + done, (size_t)(search->queue_end - queue) - done);
        uint32_t pairs = find_pairs(remnant, queue[done], search->matches);
        lost += report_losses(remnant->states, queue[done], search->matches, pairs,
                              search->losses + lost);
    }
    search->loss_count = lost;
    return done;
}

size_t COT_KERNEL(cot_split_losses)(const uint32_t *from, size_t count, unsigned bit,
                                    uint32_t *to) {
    return cot_split_by_bit(from, count, bit, to);
}

uint32_t COT_KERNEL(cot_scan_block)(cot_level_scan *scan, size_t block) {
    size_t first = block * COT_SCAN_BLOCK;
    size_t size = COT_MIN(scan->remnant->oriented->adjacency->edge_count - first, COT_SCAN_BLOCK);
    const uint32_t *support = scan->support + first;
    const uint8_t *states = scan->remnant->states + first;
    uint32_t values[COT_SCAN_BLOCK], least = UINT32_MAX;
    for (size_t i = 0; i < size; i++) {
        values[i] = support[i] | -(uint32_t)(states[i] != COT_EDGE_PRESENT);
        least = COT_MIN(least, values[i]);
    }
    if (least > scan->level)
        return least;
    for (size_t i = size; i < COT_SCAN_BLOCK; i++)
        values[i] = UINT32_MAX;
    for (size_t i = 0; i < COT_SCAN_BLOCK; i += COT_SORTED_BLOCK)
        for (uint32_t low = cot_sorted_block_less(values + i, scan->level + 1); low; low &= low - 1)
            scan->fallen[scan->fallen_count++] = (uint32_t)(first + i) + cot_word_first(low);
    return least;
}
