/* One comparison on a run of rows.
 *
 * judge_text says what a comparison means. The rest are quicker ways to the same answer. */
#include "engine/conditions/filter.h"

#include <math.h>
#include <wchar.h>

#define UNEQUAL COT_IS_ABOVE

static inline uint8_t truth_if(bool holds) {
    return holds ? COT_TRUTH_TRUE : COT_TRUTH_FALSE;
}

/* A cell that allows several outcomes passes or fails only if all of them do. */
static inline uint8_t truth_of(const cot_node *node, unsigned outcomes) {
    if (!(outcomes & node->accepted))
        return COT_TRUTH_FALSE;
    return outcomes & ~node->accepted ? COT_TRUTH_UNDECIDED : COT_TRUTH_TRUE;
}

static inline double value_for(const cot_comparison *leaf, const cot_literal *literal) {
    return leaf->notation.grouping & COT_GROUPS_COMMA ? literal->grouped_value : literal->value;
}

static inline uint8_t judge_value(const cot_node *node, double cell, double ours) {
    cell = node->absolute ? fabs(cell) : cell;
    return truth_if(node->accepted >> ((cell >= ours) + (cell > ours)) & 1);
}

static uint8_t judge_number(const cot_node *node, cot_number cell, double ours) {
    if (node->absolute && cell.value < 0 && cell.extent != COT_IS_EQUAL)
        cell.extent ^= COT_IS_BELOW | COT_IS_ABOVE;
    double bound = node->absolute ? fabs(cell.value) : cell.value;
    unsigned side = bound < ours ? COT_IS_BELOW : COT_IS_ABOVE;
    if (bound == ours)
        return truth_of(node, cell.extent);
    bool reaches = cell.extent & (COT_IS_BELOW | COT_IS_ABOVE) & ~side;
    return truth_of(node, reaches ? COT_IS_BELOW | COT_IS_EQUAL | COT_IS_ABOVE : side);
}

static bool is_same_word(cot_span cell, cot_span ours) {
    return cot_span_equals(cell, ours) ||
           (cot_span_is(ours, "true") && cot_span_among(cell, "true 1")) ||
           (cot_span_is(ours, "false") && cot_span_among(cell, "false 0"));
}

static bool needs_value(const cot_node *node) {
    return node->absolute || cot_node_orders(node);
}

/* An id is a word unless the column is one of numbers: 007 is not 7, and every digit counts. */
static bool is_word(const cot_comparison *leaf, const cot_literal *literal) {
    return literal->type == COT_TYPE_TEXT ||
           (literal->is_id && !needs_value(leaf->node) && leaf->notation.type != COT_TYPE_NUMBER);
}

static uint8_t judge_against(const cot_comparison *leaf, const cot_literal *literal,
                             cot_span cell) {
    const cot_node *node = leaf->node;
    if (is_word(leaf, literal))
        return truth_of(node, is_same_word(cell, literal->text) ? COT_IS_EQUAL : UNEQUAL);
    if (cot_means_missing(cell))
        return COT_TRUTH_UNKNOWN;
    cot_number number;
    cot_time time;
    if (cot_number_parse(cell, leaf->notation.grouping, &number))
        return judge_number(node, number, value_for(leaf, literal));
    unsigned orders = leaf->notation.date_orders ? leaf->notation.date_orders : COT_ANY_ORDER;
    if (literal->type == COT_TYPE_TIME && cot_time_parse(cell, orders, &time) && !time.varies)
        return judge_value(node, time.seconds, literal->value);
    return needs_value(node) ? COT_TRUTH_WRONG_TYPE : truth_of(node, UNEQUAL);
}

static bool is_separator(char c) {
    return c == '|' || c == ';' || c == ',';
}

/* The item may hold a separator itself, as "Valjean, Jean" does. */
static bool holds_item(cot_span list, cot_span item) {
    for (size_t start = 0; start < list.length; start++) {
        if (start > 0 && !is_separator(list.text[start - 1]))
            continue;
        cot_span rest = cot_span_trim(cot_span_after(list, start));
        if (rest.length < item.length || memcmp(rest.text, item.text, item.length) != 0)
            continue;
        rest = cot_span_trim(cot_span_after(rest, item.length));
        if (rest.length == 0 || is_separator(*rest.text))
            return true;
    }
    return false;
}

static uint8_t judge_text(const cot_comparison *leaf, cot_span cell) {
    const cot_node *node = leaf->node;
    if (!cell.text)
        return COT_TRUTH_DAMAGED;
    if (node->kind == COT_NODE_MISSING)
        return truth_if(cot_is_missing_in(leaf->notation.type, cell));
    if (cell.length == 0)
        return COT_TRUTH_UNKNOWN;
    if (node->kind == COT_NODE_HAS) {
        if (holds_item(cell, leaf->literals->text))
            return COT_TRUTH_TRUE;
        return cot_is_missing_in(leaf->notation.type, cell) ? COT_TRUTH_UNKNOWN : COT_TRUTH_FALSE;
    }
    uint8_t truth = COT_TRUTH_FALSE;
    for (uint32_t i = 0; i < node->literal_count; i++)
        truth |= judge_against(leaf, &leaf->literals[i], cell);
    return truth;
}

/* For a code that needs no dictionary. */
static uint8_t judge_code(const cot_comparison *leaf, cot_code code) {
    const cot_node *node = leaf->node;
    char room[COT_CELL_ROOM];
    if (node->kind == COT_NODE_HAS)
        return judge_text(leaf, cot_code_spell(code, room));
    uint8_t truth = COT_TRUTH_FALSE;
    double value = cot_code_value(code, leaf->notation.grouping);
    for (uint32_t i = 0; i < node->literal_count; i++) {
        const cot_literal *literal = &leaf->literals[i];
        if (is_word(leaf, literal))
            truth |= truth_of(node, code == literal->code ? COT_IS_EQUAL : UNEQUAL);
        else if (cot_code_kind(code) < COT_KIND_DATE || literal->type == COT_TYPE_TIME)
            truth |= judge_value(node, value, value_for(leaf, literal));
        else
            truth |= needs_value(node) ? COT_TRUTH_WRONG_TYPE : truth_of(node, UNEQUAL);
    }
    return truth;
}

static inline uint8_t judge_cell(const cot_comparison *leaf, cot_code code) {
    if (cot_code_kind(code) != COT_KIND_TEXT)
        return judge_code(leaf, code);
    size_t entry = (size_t)cot_code_payload(code);
    bool kept = entry < leaf->known_count;
    uint8_t known = kept ? atomic_load_explicit(&leaf->known[entry], memory_order_relaxed) : 0;
    if (known)
        return known - 1;
    char room[COT_CELL_ROOM];
    uint8_t truth = judge_text(leaf, cot_column_spell(leaf->cells.column, code, room));
    if (kept)
        atomic_store_explicit(&leaf->known[entry], truth + 1, memory_order_relaxed);
    return truth;
}

static inline uint64_t index_at(const cot_filter_cells *cells, uint64_t row) {
    return cells->indexes ? cells->indexes[row * cells->stride] : row;
}

/* Most comparisons are of one value with a column's own run of plain numbers or times. */
static void compare_codes(const cot_comparison *leaf, const cot_code *codes, size_t count,
                          uint8_t *restrict truths) {
    const cot_node node = *leaf->node;
    bool plain =
        node.kind == COT_NODE_COMPARE && node.literal_count == 1 && !is_word(leaf, leaf->literals);
    unsigned plain_kinds = 0, grouping = leaf->notation.grouping;
    if (plain)
        plain_kinds = (leaf->literals->type == COT_TYPE_TIME ? COT_KIND_COUNT : COT_KIND_DATE) - 1;
    double ours = plain ? value_for(leaf, leaf->literals) : 0;
    for (size_t i = 0; i < count; i++)
        truths[i] = cot_code_kind(codes[i]) - 1 < plain_kinds
                        ? judge_value(&node, cot_code_value(codes[i], grouping), ours)
                        : judge_cell(leaf, codes[i]);
}

static void compare_column(const cot_comparison *leaf, uint64_t first, size_t count,
                           uint8_t *truths) {
    const cot_column *column = leaf->cells.column;
    if (!leaf->cells.indexes && first + count <= column->count &&
        cot_mapping_holds(column->mapping, column->codes + first, count * sizeof(cot_code))) {
        compare_codes(leaf, column->codes + first, count, truths);
        return;
    }
    for (size_t i = 0; i < count; i++) {
        cot_code code;
        bool sound = cot_column_code(column, index_at(&leaf->cells, first + i), &code);
        truths[i] = sound ? judge_cell(leaf, code) : COT_TRUTH_DAMAGED;
    }
}

static uint8_t judge_given_number(const cot_comparison *leaf, double cell) {
    if (leaf->node->kind == COT_NODE_MISSING)
        return truth_if(isnan(cell));
    uint8_t truth = COT_TRUTH_FALSE;
    for (uint32_t i = 0; i < leaf->node->literal_count; i++)
        truth |= judge_value(leaf->node, cell, leaf->literals[i].value);
    return isnan(cell) ? COT_TRUTH_UNKNOWN : truth;
}

/* A label equals only its own spelling, and is never missing. */
static uint8_t judge_label(const cot_comparison *leaf, uint64_t row) {
    const cot_node *node = leaf->node;
    char room[COT_CELL_ROOM];
    if (node->kind == COT_NODE_MISSING)
        return COT_TRUTH_FALSE;
    if (node->kind == COT_NODE_HAS || needs_value(node))
        return judge_text(leaf, cot_compared_text(leaf, row, room));
    uint64_t vertex = index_at(&leaf->cells, row);
    bool found = false;
    for (uint32_t i = 0; i < 2 * node->literal_count; i++)
        found |= leaf->vertices[i] == vertex;
    return truth_of(node, found ? COT_IS_EQUAL : UNEQUAL);
}

/* `=`, `!=` and `in` go through the rows once for each label that they name. */
static void compare_labels(const cot_comparison *leaf, uint64_t first, size_t count,
                           uint8_t *restrict truths) {
    const cot_node *node = leaf->node;
    if (node->kind != COT_NODE_COMPARE || needs_value(node) || !leaf->cells.indexes ||
        leaf->cells.stride != 1) {
        for (size_t i = 0; i < count; i++)
            truths[i] = judge_label(leaf, first + i);
        return;
    }
    const cot_vertex *vertices = leaf->cells.indexes + first;
    const uint8_t if_equal = truth_of(node, COT_IS_EQUAL);
    memset(truths, truth_of(node, UNEQUAL), count);
    for (size_t literal = 0; literal < node->literal_count; literal++) {
        const cot_vertex one = leaf->vertices[2 * literal], other = leaf->vertices[2 * literal + 1];
        for (size_t i = 0; i < count; i++)
            truths[i] = ((vertices[i] == one) | (vertices[i] == other)) ? if_equal : truths[i];
    }
}

/* Few members are the one that is sought, so all rows are searched as one, by the C library's
 * vector code. */
static void find_member(const cot_vertex *members, const uint64_t *starts, size_t count,
                        cot_vertex sought, uint8_t *truths) {
    _Static_assert(sizeof(wchar_t) == sizeof(cot_vertex), "a vertex must pass for a character");
    const wchar_t *all = (const wchar_t *)members, *found;
    for (size_t row = 0;
         starts[row] < starts[count] &&
         (found = wmemchr(all + starts[row], (wchar_t)sought, starts[count] - starts[row]));) {
        while (all + starts[row + 1] <= found)
            row++;
        truths[row++] = COT_TRUTH_TRUE;
    }
}

static void compare_lists(const cot_comparison *leaf, uint64_t first, size_t count,
                          uint8_t *restrict truths) {
    const uint64_t *starts = leaf->cells.starts + first;
    const bool asks_missing = leaf->node->kind == COT_NODE_MISSING;
    memset(truths, COT_TRUTH_FALSE, count);
    for (size_t i = 0; asks_missing && i < count; i++)
        truths[i] = truth_if(starts[i] == starts[i + 1]);
    for (size_t side = 0; !asks_missing && side < 2; side++)
        if (leaf->vertices[side] != COT_NO_VERTEX &&
            (side == 0 || leaf->vertices[1] != leaf->vertices[0]))
            find_member(leaf->cells.indexes, starts, count, leaf->vertices[side], truths);
}

cot_span cot_compared_text(const cot_comparison *leaf, uint64_t row,
                           char room[static COT_CELL_ROOM]) {
    const cot_filter_cells *cells = &leaf->cells;
    cot_span text = {0};
    cot_code code;
    if (cells->kind == COT_CELLS_TEXTS)
        text = cot_span_trim(cot_span_of(cells->texts[row] ? cells->texts[row] : ""));
    else if (cells->kind == COT_CELLS_LABELS)
        text.text = cot_graph_label(cells->graph, (cot_vertex)index_at(cells, row), &text.length);
    else if (cot_column_code(cells->column, index_at(cells, row), &code))
        text = cot_column_spell(cells->column, code, room);
    return text;
}

void cot_compare_rows(const cot_comparison *leaf, uint64_t first, size_t count, uint8_t *truths) {
    const cot_filter_cells *cells = &leaf->cells;
    char room[COT_CELL_ROOM];
    if (cells->kind == COT_CELLS_COLUMN)
        compare_column(leaf, first, count, truths);
    for (size_t i = 0; cells->kind == COT_CELLS_NUMBERS && i < count; i++)
        truths[i] = judge_given_number(leaf, cells->numbers[first + i]);
    if (cells->kind == COT_CELLS_LABELS)
        compare_labels(leaf, first, count, truths);
    if (cells->kind == COT_CELLS_LISTS)
        compare_lists(leaf, first, count, truths);
    for (size_t i = 0; cells->kind == COT_CELLS_TEXTS && i < count; i++)
        truths[i] = i > 0 && cells->texts[first + i] == cells->texts[first + i - 1]
                        ? truths[i - 1]
                        : judge_text(leaf, cot_compared_text(leaf, first + i, room));
}
