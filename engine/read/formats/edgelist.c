/* An edge in each row: SNAP, KONECT, Graph Challenge, CSV, TSV. The parts are in ../table; this
 * file settles what only the whole table can show. */
#include <inttypes.h>

#include "read/edges/census.h"
#include "read/edges/whole.h"
#include "read/formats/format.h"
#include "read/table/rows.h"

/* KONECT starts with "% bip unweighted". */
static cot_status look_for_sides(cot_reader *reader) {
    cot_span text;
    COT_TRY(cot_input_peek(reader->input, COT_STREAM_CHUNK / 2, &text));
    for (cot_span line; cot_span_starts(line = cot_next_content(&text, ""), "%");) {
        line = cot_span_after(line, 1);
        if (cot_span_is(cot_span_word(&line), "bip"))
            cot_reader_suggest_sides(reader, true);
    }
    return COT_OK;
}

/* A count may include vertices without edges, so it need only have room for every label. */
static bool has_room(uint64_t count, uint32_t distinct, uint64_t largest) {
    return count == distinct || (count > distinct && largest <= count);
}

static cot_status counts_agree(cot_reader *reader, const cot_counts_row *counts, size_t first,
                               bool *agree) {
    const uint64_t *values = counts->values;
    cot_census census;
    cot_status status = cot_census_take(&reader->edges, first, &census);
    uint32_t largest = COT_MAX(census.largest[0], census.largest[1]);
    if (counts->length == 2)
        *agree =
            has_room(values[0], census.distinct[0] + census.distinct[1] - census.in_both, largest);
    else
        *agree = has_room(values[0], census.distinct[0], census.largest[0]) &&
                 (has_room(values[1], census.distinct[1], census.largest[1]) ||
                  (census.in_both == 0 && values[1] >= census.distinct[1] &&
                   census.largest[1] - values[0] <= values[1]));
    cot_census_release(&census);
    return status;
}

static cot_status settle_counts(cot_reader *reader, cot_layout *layout, uint64_t rows) {
    const cot_counts_row *counts = &layout->counts;
    cot_edges *edges = &reader->edges;
    uint64_t below = rows - counts->fits;
    size_t first = 0; /* the first pair that the rows below gave */
    bool agree = false;
    if (counts->fits)
        first = cot_is_edge(edges->pairs[0]) ? 1 : 2;
    if (below > 0 && below == counts->values[counts->length - 1])
        COT_TRY(counts_agree(reader, counts, first, &agree));
    if (!agree && !counts->fits && rows > 0)
        return cot_fail_at(reader->context, COT_BAD_INPUT, "format", counts->line,
                           "the row has %zu cells but line %" PRIu64 " has %zu, and as counts it "
                           "does not agree with the %" PRIu64 " rows below; give header=true to "
                           "skip it, or if rows may vary in length give `format` (adjlist, "
                           "transactions, metis)",
                           counts->length, layout->width_line, layout->width, rows);
    if (!agree)
        return COT_OK;
    edges->count -= first;
    memmove(edges->pairs, edges->pairs + first, edges->count * sizeof *edges->pairs);
    layout->header_doubt = COT_DOUBT_NONE;
    bool sides = counts->length == 3 && counts->values[0] != counts->values[1] && !edges->bipartite;
    return cot_reader_warn(reader,
                           "Line %" PRIu64 " agrees with the rows below it, so it was taken for "
                           "counts of vertices and edges, and skipped; header=false keeps it.%s",
                           counts->line, sides ? " It counts two sides: give `bipartite`." : "");
}

/* Whether no other edge has either label of the first. Joined files repeat their header. */
static bool first_edge_is_isolated(const cot_edges *edges) {
    bool failed_where = !cot_is_edge(edges->pairs[0]);
    cot_token a = edges->pairs[0].source, b = edges->pairs[failed_where].target;
    for (size_t i = 1U + failed_where; i < edges->count; i++) {
        cot_pair pair = edges->pairs[i];
        if ((pair.source == a) != (pair.target == b) || pair.source == b || pair.target == a)
            return false;
    }
    return a != b;
}

/* Counts that do not agree, as in a file that was cut off, are far above every label below. */
static bool first_edge_dwarfs_the_rest(const cot_edges *edges, const cot_counts_row *counts) {
    const size_t enough_rows = 8;
    if (edges->count < enough_rows || counts->length != 2 || counts->values[1] <= counts->values[0])
        return false;
    for (size_t i = 1; i < edges->count; i++)
        if (COT_MAX(edges->pairs[i].source, edges->pairs[i].target) > counts->values[0])
            return false;
    return true;
}

static cot_status warn_of_first_row(cot_reader *reader, const cot_layout *layout) {
    const cot_edges *edges = &reader->edges;
    bool doubtful =
        layout->header_doubt == COT_DOUBT_ALWAYS ||
        (layout->header_doubt == COT_DOUBT_IF_ISOLATED && first_edge_is_isolated(edges));
    if (!doubtful && !(layout->counts.fits && first_edge_dwarfs_the_rest(edges, &layout->counts)))
        return COT_OK;
    char source_room[COT_NUMBER_ROOM], target_room[COT_NUMBER_ROOM];
    cot_span source = cot_edges_label(edges, edges->pairs[0].source, source_room);
    cot_span target =
        cot_edges_label(edges, edges->pairs[!cot_is_edge(edges->pairs[0])].target, target_room);
    return cot_reader_warn(reader,
                           "Line %" PRIu64 " (\"%.*s\", \"%.*s\") was read as an edge, but may be "
                           "a header%s; give header=true to skip it, or header=false to keep it.",
                           layout->body_line, COT_SHOWN(source), COT_SHOWN(target),
                           doubtful ? "" : ", or the counts of a file that was cut off");
}

static cot_status warn_of_marks(cot_reader *reader, const cot_row_notes *notes) {
    if (notes->doubtful_edge)
        COT_TRY(
            cot_reader_warn(reader,
                            "Lines that start with # or %% and have the cells of a row, such as "
                            "line %" PRIu64 ", were read as edges; to make one a comment, put "
                            "a space after the mark.",
                            notes->doubtful_edge));
    if (notes->doubtful_comment)
        COT_TRY(
            cot_reader_warn(reader,
                            "Lines that start with # or %% and have the cells of a row, such as "
                            "line %" PRIu64 ", were skipped as comments; to make one an edge, "
                            "put its first cell in quotes.",
                            notes->doubtful_comment));
    return COT_OK;
}

static bool has_label(const cot_edges *edges, const char *label) {
    return cot_dictionary_has(&edges->texts, cot_span_of(label));
}

/* As in 1.23457E+11: the rest of the digits are lost, and different ids have become one. */
static bool was_shortened(cot_span label) {
    double number = 0;
    return label.length >= 7 && cot_is_digit(label.text[0]) &&
           memcmp(label.text + label.length - 4, "E+", 2) == 0 && cot_span_to_real(label, &number);
}

static cot_status warn_of_labels(cot_reader *reader, const char *const header[2]) {
    static const char *const MISSING[] = {"NA",   "NaN",  "nan",  "NULL",
                                          "null", "None", "#N/A", "\\N"};
    const cot_edges *edges = &reader->edges;
    for (size_t i = 0; i < COT_COUNT_OF(MISSING); i++)
        if (has_label(edges, MISSING[i]))
            COT_TRY(cot_reader_warn(reader,
                                    "\"%s\" was read as a label; if it marks a missing end, remove "
                                    "those rows.",
                                    MISSING[i]));
    if (header[0] && header[1] && has_label(edges, header[0]) && has_label(edges, header[1]))
        COT_TRY(cot_reader_warn(reader,
                                "The header's names \"%.60s\" and \"%.60s\" are also labels below "
                                "it; remove any repeated header, or give header=false if the first "
                                "row is an edge.",
                                header[0], header[1]));
    for (uint32_t i = 0; i < edges->texts.labels.count; i++)
        if (was_shortened(cot_label_span(&edges->texts.labels, i)))
            return cot_reader_warn(reader,
                                   "The label \"%.*s\" looks like a long id that a spreadsheet "
                                   "rounded; format the column as text and save it again.",
                                   COT_SHOWN(cot_label_span(&edges->texts.labels, i)));
    return COT_OK;
}

/* A rare word among numbers is more often a damaged cell (1,004 or n/a) than a name. */
static cot_status warn_of_stray_label(cot_reader *reader) {
    const cot_edges *edges = &reader->edges;
    const cot_labels *texts = &edges->texts.labels;
    uint32_t stray = 0;
    while (stray < texts->count && cot_is_whole(cot_label_span(texts, stray)))
        stray++;
    size_t text_ends = 0, most = edges->count / 3;
    for (size_t i = 0; stray < texts->count && text_ends <= most && i < edges->count; i++)
        text_ends += (size_t)cot_is_text_token(edges->pairs[i].source) +
                     cot_is_text_token(edges->pairs[i].target);
    if (stray == texts->count || text_ends > most)
        return COT_OK;
    return cot_reader_warn(reader,
                           "Most labels are whole numbers, but \"%.*s\" is not, and was kept as a "
                           "vertex of its own; correct it if it is a mistake.",
                           COT_SHOWN(cot_label_span(texts, stray)));
}

/* Copies the name of a column, since the facts move when a warning is added. */
static const char *name_of(const cot_reader *reader, size_t column, char room[static 64]) {
    for (uint32_t i = 0; reader->header && i < reader->facts.count; i += 2) {
        cot_span name = cot_label_span(&reader->facts, i + 1);
        if (cot_span_is(cot_label_span(&reader->facts, i), "columns") && column-- == 0)
            return name.length < 64 ? memcpy(room, name.text, name.length + 1) : NULL;
    }
    return NULL;
}

static cot_status read_edgelist(cot_reader *reader) {
    cot_layout layout;
    cot_row_notes notes = {0};
    char rooms[2][64];
    COT_TRY(look_for_sides(reader));
    COT_TRY(cot_layout_decide(reader, &layout));
    if (layout.ends.source == layout.ends.target)
        COT_TRY(cot_contrasts_read(reader, &layout, &notes));
    else
        COT_TRY(cot_rows_read(reader, &layout, &notes));
    reader->tally = notes.tally;
    if (notes.rows == 0)
        return COT_OK;
    if (layout.counts.length > 0)
        COT_TRY(settle_counts(reader, &layout, notes.rows));
    COT_TRY(warn_of_first_row(reader, &layout));
    COT_TRY(warn_of_marks(reader, &notes));
    COT_TRY(warn_of_stray_label(reader));
    const char *const header[] = {name_of(reader, layout.ends.source, rooms[0]),
                                  name_of(reader, layout.ends.target, rooms[1])};
    return warn_of_labels(reader, header);
}

const cot_format COT_FORMAT_EDGELIST = {.name = "edgelist",
                                        .traits = COT_TAKES_DELIMITER | COT_TAKES_HEADER |
                                                  COT_TAKES_ENDS | COT_TAKES_WHERE,
                                        .read = read_edgelist};
