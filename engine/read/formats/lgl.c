/* The Large Graph Layout format, which igraph writes: "# vertex", then a neighbour and maybe a
 * weight in each line. With weights it looks like an edge list full of comments, so it is known by
 * its name, or by starting with such a line and having several. */
#include "read/formats/format.h"

static bool is_vertex_line(cot_span line, cot_span *vertex) {
    bool marked = cot_span_is(cot_span_word(&line), "#");
    *vertex = cot_span_word(&line);
    return marked && vertex->length > 0 && line.length == 0;
}

static cot_match recognise_lgl(const cot_clues *clues) {
    if (cot_name_has_extension(clues->name, "lgl"))
        return COT_MATCH_YES;
    cot_span rest = clues->head, vertex;
    if (!is_vertex_line(cot_next_content(&rest, ""), &vertex))
        return COT_MATCH_NO;
    /* In an edge list, no row is one word; and no row has a word above a fraction alone. */
    bool after_row = false;
    for (cot_span line; (line = cot_next_content(&rest, "")).length > 0 && rest.length > 0;) {
        bool opens = is_vertex_line(line, &vertex);
        if (opens && after_row)
            return COT_MATCH_MAYBE;
        after_row = !opens;
        if (!opens && strcspn(line.text, " \t,;|") < line.length)
            return COT_MATCH_NO;
    }
    return COT_MATCH_NO;
}

static cot_status read_lgl(cot_reader *reader) {
    cot_token source = COT_NO_TOKEN;
    COT_TRY(cot_reader_expect_column(reader, "weight value 2"));
    for (cot_span line, vertex; cot_input_content(reader->input, "", &line);) {
        if (is_vertex_line(line, &vertex)) {
            COT_TRY(cot_reader_token(reader, vertex, &source));
            COT_TRY(cot_edges_add(&reader->edges, source, COT_NO_TOKEN));
            continue;
        }
        cot_token target = 0;
        double number = 0;
        bool passes = true;
        vertex = cot_span_word(&line);
        line = cot_span_trim(line);
        if (source == COT_NO_TOKEN || (line.length > 0 && !cot_span_to_real(line, &number)))
            return cot_input_fail(reader->input,
                                  "an LGL file has \"# vertex\" lines, and below each "
                                  "a neighbour and maybe a weight in a line; correct "
                                  "the line, or give another `format`");
        COT_TRY(cot_reader_token(reader, vertex, &target));
        COT_TRY(cot_reader_passes(reader, line, &passes));
        COT_TRY(cot_edges_add_if(&reader->edges, passes, source, target));
    }
    return cot_failure(reader->context);
}

const cot_format COT_FORMAT_LGL = {.name = "lgl",
                                   .traits = COT_TAKES_WHERE | COT_NEEDS_LINES,
                                   .recognise = recognise_lgl,
                                   .read = read_lgl};
