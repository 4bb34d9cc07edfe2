/* Node-link JSON, {"nodes": [...], "links" or "edges": [...]}, and its relatives: the same inside
 * "graph" or Cytoscape's "elements"; NetworkX's "adjacency"; a bare list or stream of edges, each
 * an object or a pair; and pandas' default, a column for each key. */
#include <inttypes.h>

#include "engine/read/edges/nodes.h"
#include "engine/read/formats/format.h"
#include "engine/read/text/json.h"

enum {
    LONGEST_KEY = 128,
    DEEPEST_WRAPPER = 3
};

typedef enum role {
    ROLE_NODE,
    ROLE_EDGE,
    ROLE_EITHER /* an edge if it has an end */
} role;

typedef struct document {
    cot_reader *reader;
    cot_json json;
    cot_nodes nodes;
    cot_record record;
    /* The members that may be the columns of a table: their names, and the cells of one after the
     * other, with the place where each ends. */
    cot_labels column_names, column_cells;
    uint32_t column_ends[COT_MAX_COLUMNS + 2];
    unsigned listed_ends;   /* how many ends of the current edge are lists */
    uint64_t lopsided_line; /* of an edge from a list to something else */
} document;

typedef struct key {
    char room[LONGEST_KEY];
    cot_span name;
} key;

static cot_match recognise_json(const cot_clues *clues) {
    cot_span rest = clues->head;
    const char *first = cot_next_content(&rest, cot_span_starts(rest, "//") ? "/" : "").text;
    if (*first != '{' && *first != '[')
        return COT_MATCH_NO;
    char second = first[1 + strspn(first + 1, " \t\r\n")];
    return strchr(*first == '{' ? "\"}" : "{[]", second) ? COT_MATCH_YES : COT_MATCH_NO;
}

/* Moves to the value of the object's next member. False at its end, and after a failure. */
static bool next_member(document *file, key *member) {
    cot_json *json = &file->json;
    if (cot_json_next(json) != COT_OK || json->kind == COT_JSON_CLOSE)
        return false;
    member->name.length =
        cot_utf8_prefix(json->text.text, COT_MIN(json->text.length, sizeof member->room));
    member->name.text = memcpy(member->room, json->text.text, member->name.length);
    return cot_json_next(json) == COT_OK;
}

static bool next_element(document *file) {
    return cot_json_next(&file->json) == COT_OK && file->json.kind != COT_JSON_CLOSE;
}

/* The end that a key stands for, or COT_FIELD_COUNT. The options replace the usual names. */
static cot_field end_named(const document *file, cot_span name) {
    const cot_read_options *options = file->reader->options;
    if (options->source ? cot_span_is(name, options->source)
                        : cot_span_among(name, "source from node1 group1"))
        return COT_FIELD_SOURCE;
    if (options->target ? cot_span_is(name, options->target)
                        : cot_span_among(name, "target to node2 group2"))
        return COT_FIELD_TARGET;
    return COT_FIELD_COUNT;
}

/* "source" wins over a "from" that stands before it, which may well be a date. */
static cot_status set_value(document *file, cot_span name, cot_span value) {
    cot_field end = end_named(file, name);
    bool usual = cot_span_among(name, "source target");
    if (end == COT_FIELD_COUNT && !usual)
        return cot_record_attribute(file->reader, &file->record, name, value);
    COT_TRY(cot_record_cell(file->reader, &file->record, name,
                            end == COT_FIELD_COUNT ? COT_ROLE_DATA : COT_ROLE_END, value));
    if (end == COT_FIELD_COUNT)
        return COT_OK;
    if (usual)
        cot_record_unset(&file->record, end);
    return cot_record_set(file->reader, &file->record, end, value);
}

static cot_status set_member(document *file, cot_span name) {
    return set_value(file, name, file->json.text);
}

/* A list is a cell, though never a label. */
static cot_status set_list(document *file, cot_span name) {
    COT_TRY(cot_json_take_list(&file->json));
    return file->json.text.length == 0
               ? COT_OK
               : cot_record_cell(file->reader, &file->record, name, COT_ROLE_DATA, file->json.text);
}

/* An id may be a list, as the nodes of NetworkX's grids are. */
static cot_status flatten_id(document *file) {
    return file->json.kind == COT_JSON_ARRAY ? cot_json_take_tuple(&file->json) : COT_OK;
}

static cot_status flatten_end(document *file) {
    file->listed_ends += file->json.kind == COT_JSON_ARRAY;
    return flatten_id(file);
}

/* D3 replaces an end with its node once a layout has run. */
static cot_status read_end_object(document *file, cot_field end) {
    for (key member; next_member(file, &member);) {
        if (cot_span_is(member.name, "id"))
            COT_TRY(flatten_id(file));
        if (file->json.kind == COT_JSON_SCALAR && cot_span_among(member.name, "id name")) {
            if (cot_span_is(member.name, "id"))
                cot_record_unset(&file->record, end);
            COT_TRY(cot_record_set(file->reader, &file->record, end, file->json.text));
        }
        COT_TRY(cot_json_skip(&file->json));
    }
    return cot_failure(file->reader->context);
}

static cot_status read_members(document *file, bool outermost) {
    for (key member; next_member(file, &member);) {
        bool object = file->json.kind == COT_JSON_OBJECT;
        if (outermost && cot_span_is(member.name, "id")) /* it wins over a "key" or an inner id */
            cot_record_unset(&file->record, COT_FIELD_ID);
        if (outermost && cot_span_is(member.name, "key"))
            member.name = cot_span_of("id");
        if (file->json.kind == COT_JSON_ARRAY && end_named(file, member.name) != COT_FIELD_COUNT)
            COT_TRY(flatten_end(file));
        else if (file->json.kind == COT_JSON_ARRAY && cot_span_is(member.name, "id"))
            COT_TRY(flatten_id(file));
        if (file->json.kind == COT_JSON_SCALAR)
            COT_TRY(set_member(file, member.name));
        else if (file->json.kind == COT_JSON_ARRAY)
            COT_TRY(set_list(file, member.name));
        else if (object && end_named(file, member.name) != COT_FIELD_COUNT)
            COT_TRY(read_end_object(file, end_named(file, member.name)));
        else if (object && outermost && cot_span_among(member.name, "data attributes"))
            COT_TRY(read_members(file, false));
        else
            COT_TRY(cot_json_skip(&file->json));
    }
    return cot_failure(file->reader->context);
}

static cot_status set_weight(document *file) {
    cot_span name = cot_span_of("weight");
    COT_TRY(cot_keeper_declare_key(&file->reader->rows, name, "value", 3));
    return cot_record_cell(file->reader, &file->record, name, COT_ROLE_DATA, file->json.text);
}

/* [source, target], or [source, target, weight], or [source, target, {...}]. */
static cot_status read_pair(document *file) {
    static const cot_field FIELDS[] = {COT_FIELD_SOURCE, COT_FIELD_TARGET};
    for (size_t i = 0; next_element(file); i++) {
        if (i > 2)
            return cot_input_fail(file->reader->input,
                                  "an edge is a list of two ends and maybe a "
                                  "weight, and this list is longer; correct it");
        if (i < 2)
            COT_TRY(flatten_end(file));
        if (file->json.kind == COT_JSON_SCALAR && i < 2)
            COT_TRY(cot_record_set(file->reader, &file->record, FIELDS[i], file->json.text));
        else if (file->json.kind == COT_JSON_SCALAR)
            COT_TRY(set_weight(file));
        else if (file->json.kind == COT_JSON_OBJECT && i == 2)
            COT_TRY(read_members(file, false));
        else
            COT_TRY(cot_json_skip(&file->json));
    }
    return cot_failure(file->reader->context);
}

static bool has_an_end(const cot_record *record) {
    return cot_record_has(record, COT_FIELD_SOURCE) || cot_record_has(record, COT_FIELD_TARGET);
}

static cot_status read_item(document *file, role expected) {
    cot_record *record = &file->record;
    bool listed_node = expected == ROLE_NODE && file->json.kind == COT_JSON_ARRAY;
    if (listed_node)
        COT_TRY(flatten_id(file));
    cot_json_kind kind = file->json.kind;
    file->listed_ends = 0;
    if (kind == COT_JSON_SCALAR)
        COT_TRY(cot_record_set(file->reader, record, COT_FIELD_ID, file->json.text));
    else
        COT_TRY(kind == COT_JSON_OBJECT ? read_members(file, true) : read_pair(file));
    if (listed_node && !cot_record_has(record, COT_FIELD_ID))
        return cot_input_fail(file->reader->input, "a node is an object, a label or a list of "
                                                   "labels; or write node-link data");
    bool node =
        expected == ROLE_NODE || (expected == ROLE_EITHER && kind == COT_JSON_OBJECT &&
                                  !has_an_end(record) && cot_record_has(record, COT_FIELD_ID));
    if (!node && file->listed_ends == 1 && file->lopsided_line == 0)
        file->lopsided_line = record->line;
    return node ? cot_nodes_add(&file->nodes, record) : cot_nodes_add_edge(&file->nodes, record);
}

static cot_status read_items(document *file, role expected) {
    while (next_element(file)) {
        cot_record_start(&file->record, file->reader->input->line);
        COT_TRY(read_item(file, expected));
    }
    return cot_failure(file->reader->context);
}

/* {"a": {...}, "b": {...}}, where each key is an id. */
static cot_status read_keyed_items(document *file, role expected) {
    while (next_element(file)) {
        cot_record_start(&file->record, file->reader->input->line);
        COT_TRY(cot_record_set(file->reader, &file->record, COT_FIELD_ID, file->json.text));
        COT_TRY(cot_json_next(&file->json));
        COT_TRY(read_item(file, expected));
    }
    return cot_failure(file->reader->context);
}

/* A list of neighbours for each of the nodes, which come before it. */
static cot_status read_adjacency(document *file) {
    const cot_labels *ids = &file->nodes.fields[COT_FIELD_ID];
    cot_record *record = &file->record;
    for (uint32_t node = 0; next_element(file); node++) {
        if (file->json.kind != COT_JSON_ARRAY || node >= ids->count)
            return cot_input_fail(file->reader->input,
                                  "\"adjacency\" must follow \"nodes\", and "
                                  "hold a list for each; or write node-link data");
        while (next_element(file)) {
            cot_record_start(record, file->reader->input->line);
            COT_TRY(
                cot_record_set(file->reader, record, COT_FIELD_SOURCE, cot_label_span(ids, node)));
            COT_TRY(file->json.kind == COT_JSON_OBJECT ? read_members(file, false)
                                                       : cot_json_skip(&file->json));
            record->places[COT_FIELD_TARGET] = record->places[COT_FIELD_ID];
            COT_TRY(cot_nodes_add_edge(&file->nodes, record));
        }
        COT_TRY(cot_failure(file->reader->context));
    }
    return cot_failure(file->reader->context);
}

/* {"0": "a", "1": "b"} or ["a", "b"]; the keys are the same in every column. */
static cot_status read_column(document *file, cot_span name) {
    cot_context *context = file->reader->context;
    uint8_t kind = (uint8_t)file->json.kind;
    bool is_end = end_named(file, name) != COT_FIELD_COUNT;
    if (file->column_names.count >= COT_MAX_COLUMNS + 2U * is_end ||
        (!is_end && cot_keeper_is_idle(&file->reader->rows)))
        return cot_json_skip(&file->json);
    while (next_element(file)) {
        if (file->json.kind == COT_JSON_ARRAY)
            COT_TRY(is_end ? cot_json_take_tuple(&file->json) : cot_json_take_list(&file->json));
        cot_span text = file->json.kind == COT_JSON_SCALAR ? file->json.text : cot_span_of("");
        if (file->json.kind != COT_JSON_KEY)
            COT_TRY(cot_labels_append(context, &file->column_cells, text.text, text.length, 0));
        COT_TRY(cot_json_skip(&file->json));
    }
    COT_TRY(cot_failure(context));
    file->column_ends[file->column_names.count] = file->column_cells.count;
    return cot_labels_append(context, &file->column_names, name.text, name.length, kind);
}

static uint32_t column_start(const document *file, uint32_t column) {
    return column ? file->column_ends[column - 1] : 0;
}

static uint32_t column_length(const document *file, uint32_t column) {
    return file->column_ends[column] - column_start(file, column);
}

/* Members that are not as long as the ends are about the graph as a whole. */
static cot_status join_columns(document *file) {
    const cot_labels *names = &file->column_names;
    uint32_t rows = 0, used[COT_COUNT_OF(file->column_ends)], count = 0;
    for (uint32_t i = 0; i < names->count; i++)
        if (end_named(file, cot_label_span(names, i)) != COT_FIELD_COUNT)
            rows = COT_MAX(rows, column_length(file, i));
    for (uint32_t i = 0; i < names->count; i++)
        if (column_length(file, i) == rows ||
            end_named(file, cot_label_span(names, i)) != COT_FIELD_COUNT)
            used[count++] = i;
    for (uint32_t row = 0; row < rows; row++) {
        cot_record_start(&file->record, 0);
        for (const uint32_t *column = used; column < used + count; column++)
            if (row < column_length(file, *column))
                COT_TRY(set_value(
                    file, cot_label_span(names, *column),
                    cot_label_span(&file->column_cells, column_start(file, *column) + row)));
        COT_TRY(cot_nodes_add_edge(&file->nodes, &file->record));
    }
    return COT_OK;
}

/* In an edge that stands by itself, what looked like a column is a list. Its items lie one after
 * the other, each with a NUL behind it. */
static cot_status add_lone_edge(document *file) {
    cot_labels *cells = &file->column_cells;
    for (uint32_t i = 0; i < file->column_names.count; i++) {
        uint32_t first = column_start(file, i), end = file->column_ends[i];
        if (file->column_names.columns[i] != COT_JSON_ARRAY || first == end)
            continue;
        for (uint32_t item = first + 1; item < end; item++)
            cells->text[cells->offsets[item] - 1] = '|';
        cot_span list = {cells->text + cells->offsets[first],
                         cells->offsets[end] - cells->offsets[first] - 1};
        COT_TRY(cot_record_cell(file->reader, &file->record, cot_label_span(&file->column_names, i),
                                COT_ROLE_DATA, list));
    }
    return cot_nodes_add_edge(&file->nodes, &file->record);
}

static cot_status read_graph(document *file, bool *is_graph);

/* Sets `*is_graph` if the member holds any of a graph. */
static cot_status read_part(document *file, cot_span name, bool *is_graph) {
    bool array = file->json.kind == COT_JSON_ARRAY;
    if (cot_span_among(name, "nodes vertices links edges")) {
        role expected = cot_span_among(name, "links edges") ? ROLE_EDGE : ROLE_NODE;
        *is_graph = true;
        return array ? read_items(file, expected) : read_keyed_items(file, expected);
    }
    if (!array && file->json.depth <= DEEPEST_WRAPPER &&
        cot_span_among(name, "graph elements data"))
        return read_graph(file, is_graph);
    bool is_end = end_named(file, name) != COT_FIELD_COUNT;
    bool lists_items = !is_end && array && cot_span_among(name, "elements adjacency");
    *is_graph |= is_end || lists_items;
    if (!lists_items)
        return read_column(file, name);
    return cot_span_is(name, "elements") ? read_items(file, ROLE_EITHER) : read_adjacency(file);
}

static cot_status read_graph(document *file, bool *is_graph) {
    for (key member; next_member(file, &member);)
        COT_TRY(file->json.kind == COT_JSON_SCALAR ? set_member(file, member.name)
                                                   : read_part(file, member.name, is_graph));
    return cot_failure(file->reader->context);
}

static cot_status read_values(document *file) {
    cot_input *input = file->reader->input;
    for (bool had_graph = false;;) {
        COT_TRY(cot_json_next(&file->json));
        if (file->json.kind == COT_JSON_END)
            return COT_OK;
        if (had_graph || file->json.kind == COT_JSON_SCALAR)
            return cot_input_fail(input,
                                  "something follows the end of the JSON graph, or stands in "
                                  "its place; put one graph in a file");
        cot_record_start(&file->record, input->line);
        file->column_names.count = file->column_cells.count = 0;
        had_graph = file->json.kind == COT_JSON_ARRAY;
        COT_TRY(had_graph ? read_items(file, ROLE_EITHER) : read_graph(file, &had_graph));
        if (had_graph)
            COT_TRY(join_columns(file));
        else if (has_an_end(&file->record))
            COT_TRY(add_lone_edge(file));
        else
            return cot_input_fail(input,
                                  "this JSON holds no edges: it needs \"links\" or \"edges\", "
                                  "each with \"source\" and \"target\" (or give `source` and "
                                  "`target` to name other keys)");
    }
}

static cot_status read_json(cot_reader *reader) {
    document file = {.reader = reader,
                     .json.input = reader->input,
                     .nodes = {.reader = reader, .ends_may_be_positions = true}};
    if (read_values(&file) == COT_OK && file.lopsided_line &&
        file.nodes.fields[COT_FIELD_ID].count == 0)
        cot_reader_warn(reader,
                        "In line %" PRIu64 " one end of an edge is a list, which was read as one "
                        "vertex; if it lists several, write an edge for each.",
                        file.lopsided_line);
    free(file.json.open);
    free(file.json.tuple);
    cot_record_release(&file.record);
    cot_labels_release(&file.column_names);
    cot_labels_release(&file.column_cells);
    return cot_nodes_finish(&file.nodes);
}

const cot_format COT_FORMAT_JSON = {.name = "json",
                                    .traits = COT_TAKES_ENDS | COT_TAKES_WHERE,
                                    .recognise = recognise_json,
                                    .read = read_json};
