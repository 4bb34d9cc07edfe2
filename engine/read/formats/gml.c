/* The Graph Modelling Language: keys with numbers, strings or [lists] for values. Only the nodes
 * and edges right inside the graph count, and only their own keys. */
#include "engine/read/edges/nodes.h"
#include "engine/read/formats/format.h"
#include "engine/read/text/entities.h"
#include "engine/read/text/scanner.h"

static const char STOPS[] = " \t\r\n[]\"";

enum {
    GRAPH_DEPTH = 1,
    ITEM_DEPTH = 2,
    LONGEST_KEY = 128
};

typedef struct gml {
    cot_reader *reader;
    cot_nodes nodes;
    cot_record record;
    uint64_t depth;
    unsigned graphs;
    bool in_graph, in_node, in_edge;
} gml;

static cot_match recognise_gml(const cot_clues *clues) {
    cot_span rest = clues->head;
    for (cot_span line; (line = cot_next_content(&rest, "#")).length > 0;) {
        for (const char *at = line.text; at < line.text + line.length; at += strspn(at, " \t")) {
            cot_span key = {at, strcspn(at, STOPS)};
            at += key.length + strspn(at + key.length, " \t\r\n");
            if (cot_span_is(key, "graph") && *at == '[')
                return COT_MATCH_YES;
            if (!cot_span_among(key, "Creator Version comment"))
                return cot_name_has_extension(clues->name, "gml") && strstr(at, "graph") &&
                               strchr(at, '[')
                           ? COT_MATCH_YES
                           : COT_MATCH_NO;
            at += *at == '"' ? 1 + strcspn(at + 1, "\"") : strcspn(at, STOPS);
            at += *at == '"';
        }
    }
    return COT_MATCH_NO;
}

static cot_status open_list(gml *file, cot_span key) {
    cot_input *input = file->reader->input;
    cot_input_take(input, 1);
    COT_TRY(cot_check_nesting(input, ++file->depth, input->line));
    if (file->depth == GRAPH_DEPTH) {
        file->in_graph = cot_span_is(key, "graph");
        if (file->in_graph && file->graphs++ > 0)
            return cot_input_fail(input, "the file holds a second graph; put each in its own file");
    } else if (file->depth == ITEM_DEPTH && file->in_graph) {
        file->in_node = cot_span_is(key, "node");
        file->in_edge = cot_span_is(key, "edge");
        cot_record_start(&file->record, input->line);
    } else if (file->in_graph && cot_span_among(key, "node edge")) {
        return cot_input_fail(input, "a node or an edge stands inside another list; a ] may be "
                                     "missing above");
    }
    return COT_OK;
}

static cot_status close_list(gml *file) {
    cot_input_take(file->reader->input, 1);
    if (file->depth == 0)
        return cot_input_fail(file->reader->input, "a ] closes nothing; remove it");
    if (file->depth-- != ITEM_DEPTH || !file->in_graph)
        return COT_OK;
    if (file->in_node)
        return cot_nodes_add(&file->nodes, &file->record);
    return file->in_edge ? cot_nodes_add_edge(&file->nodes, &file->record) : COT_OK;
}

static cot_status read_pair(gml *file) {
    cot_input *input = file->reader->input;
    char kept[LONGEST_KEY], next = 0;
    cot_span key, value;
    COT_TRY(cot_scan_word(input, STOPS, &key));
    if (key.length == 0 || !(cot_is_letter(*key.text) || *key.text == '_'))
        return cot_input_fail(input, "expected a GML key, such as id or label; look for a missing "
                                     "value, or a quote inside a string (write it as &quot;)");
    key.length = cot_utf8_prefix(key.text, COT_MIN(key.length, sizeof kept));
    key.text = memcpy(kept, key.text, key.length);
    COT_TRY(cot_scan_past_comments(input, '#', &next));
    if (next == '[')
        return open_list(file, key);
    if (next == ']' || next == '\0')
        return cot_input_fail(input, "the key \"%.*s\" has no value; the file may be cut off",
                              COT_SHOWN(key));
    if (next == '"')
        COT_TRY(cot_scan_string(input, false, &value));
    else
        COT_TRY(cot_scan_word(input, STOPS, &value));
    if (file->depth != ITEM_DEPTH || !file->in_graph)
        return COT_OK;
    return cot_record_attribute(file->reader, &file->record, key, cot_undo_entities(value));
}

static cot_status read_lists(gml *file) {
    cot_input *input = file->reader->input;
    for (;;) {
        char next = 0;
        COT_TRY(cot_scan_past_comments(input, '#', &next));
        if (next == '\0')
            break;
        COT_TRY(next == ']' ? close_list(file) : read_pair(file));
    }
    if (file->depth > 0)
        return cot_input_fail(input, "the file ends inside a list, so it is cut off or lacks a ]");
    return COT_OK;
}

static cot_status read_gml(cot_reader *reader) {
    gml file = {.reader = reader, .nodes = {.reader = reader, .ids_are_optional = true}};
    read_lists(&file);
    cot_record_release(&file.record);
    return cot_nodes_finish(&file.nodes);
}

const cot_format COT_FORMAT_GML = {
    .name = "gml", .traits = COT_TAKES_WHERE, .recognise = recognise_gml, .read = read_gml};
