/* The parallel reader. Each thread in turn takes a block of whole rows from the input (so inflating
 * and decoding are serial), parses it and finds its known labels on its own, and adds its new
 * labels and its edges when the blocks before it are in. The edges, the order of the labels and the
 * first error are therefore the same for any number of threads. */
#include <pthread.h>

#include "read/table/rows.h"

enum {
    BLOCK_BYTES = 1 << 17,
    MOST_THREADS = 16 /* more would only wait for the serial steps */
};

typedef struct pipeline {
    cot_reader *reader;
    const cot_layout *layout;
    cot_row_notes *notes;
    bool may_hurry;
    pthread_mutex_t input_lock, merge_lock;
    pthread_cond_t merged;
    uint64_t taken_count, merged_count;
} pipeline;

typedef struct block {
    uint64_t number;
    char *text;
    size_t length, text_capacity;
    cot_pair *pairs;
    size_t pair_count, pair_capacity;
    cot_mention *mentions; /* the ends that are text and still lack their tokens */
    size_t mention_count, mention_capacity;
    cot_row_parser parser;
    cot_context failure; /* kept aside until the block's turn */
} block;

/* Reads a number that is its own token, eight digits at a time. Returns its end, or NULL. */
static inline const char *read_number(const char *at, cot_token *token) {
    const uint64_t each = COT_EACH_BYTE;
    uint64_t digits;
    memcpy(&digits, at, sizeof digits);
    digits ^= each * '0';
    uint64_t others = ((digits + each * (0x80 - 10)) | digits) & (each * 0x80);
    unsigned length = others ? (unsigned)__builtin_ctzll(others) / 8 : 8;
    if (length == 0 || (*at == '0' && length > 1))
        return NULL;
    digits <<= 64 - 8 * length;
    digits = (digits * (10 << 8 | 1) >> 8) & UINT64_C(0x00ff00ff00ff00ff);
    digits = (digits * (100 << 16 | 1) >> 16) & UINT64_C(0x0000ffff0000ffff);
    *token = (cot_token)(digits * (UINT64_C(10000) << 32 | 1) >> 32);
    at += length;
    if (length == 8 && cot_is_digit(*at))
        *token = *token * 10 + (cot_token)(*at++ - '0');
    return at;
}

static inline bool is_numeric_character(char c) {
    return (c >= '-' && c <= '9') || c == 'e' || c == '+';
}

/* The fast path: rows of two numbers, and maybe further numeric cells. Stops at any other row. */
static void parse_numeric_rows(block *own, const cot_layout *layout) {
    const size_t longest_row = 256;
    const char delimiter = layout->dialect.delimiter;
    const char other_delimiter = (char)(delimiter == COT_BLANKS ? '\t' : delimiter);
    const size_t further_cells = layout->width - 2;
    const char *row = own->parser.at;
    cot_pair *pair = own->pairs + own->pair_count;
    for (;; pair++) {
        const char *at = read_number(row, &pair->source);
        if (!at || (*at != delimiter && *at != other_delimiter) ||
            !(at = read_number(at + 1, &pair->target)))
            break;
        size_t skipped = 0;
        for (; skipped < further_cells && (*at == delimiter || *at == other_delimiter) &&
               is_numeric_character(at[1]);
             skipped++)
            for (at += 2; is_numeric_character(*at);)
                at++;
        at += *at == '\r';
        if (skipped < further_cells || *at != '\n' || (size_t)(at - row) > longest_row)
            break;
        row = at + 1;
    }
    size_t rows = (size_t)(pair - own->pairs) - own->pair_count;
    own->pair_count += rows;
    own->parser.at = row;
    own->parser.line += rows;
    own->parser.notes.rows += rows;
}

static bool may_hurry(const cot_reader *reader, const cot_layout *layout) {
    return layout->ends.source == 0 && layout->ends.target == 1 &&
           layout->where_column == COT_NO_COLUMN &&
           !is_numeric_character(layout->dialect.delimiter) && reader->options->max_line >= 256 &&
           reader->options->max_label >= COT_TOKEN_DIGITS;
}

static inline void place_end(block *own, cot_span label, cot_token *token) {
    if (!cot_number_token(label, token))
        own->mentions[own->mention_count++] = cot_mention_of(label, token);
}

/* A cell that the general path would leave as it is. Returns its end, or NULL. */
static inline const char *read_plain_cell(const char *at, char delimiter, cot_span *cell) {
    const char *end = cot_find_stop(at, delimiter);
    *cell = (cot_span){at, (size_t)(end - at)};
    bool plain = (uint8_t)*at > '(' && *at != '{' && *at != '\xc2' && end > at && end[-1] != ' ' &&
                 end[-1] != '\xa0';
    return plain ? end : NULL;
}

/* The fast path for text: full rows without quotes or padding. Stops at any other row. */
static void parse_plain_rows(block *own, const cot_layout *layout, size_t longest_row) {
    const char delimiter = layout->dialect.delimiter;
    for (;; own->parser.line++, own->parser.notes.rows++) {
        cot_span source, target, ignored;
        const char *at = read_plain_cell(own->parser.at, delimiter, &source);
        if (!at || *at != delimiter || !(at = read_plain_cell(at + 1, delimiter, &target)))
            return;
        for (size_t column = 2; column < layout->width; column++)
            if (*at != delimiter || !(at = read_plain_cell(at + 1, delimiter, &ignored)))
                return;
        at += *at == '\r';
        if (*at != '\n' || (size_t)(at - own->parser.at) > longest_row)
            return;
        cot_pair *pair = &own->pairs[own->pair_count++];
        place_end(own, source, &pair->source);
        place_end(own, target, &pair->target);
        own->parser.at = at + 1;
    }
}

static void parse_block(const pipeline *shared, block *own) {
    const cot_read_options *options = shared->reader->options;
    for (const char *end = own->text + own->length; own->parser.at < end;) {
        cot_edge_row row;
        if (shared->may_hurry) {
            const char *start = own->parser.at;
            parse_numeric_rows(own, shared->layout);
            if (!shared->layout->numeric_ends || own->parser.at == start)
                parse_plain_rows(own, shared->layout,
                                 COT_MIN(options->max_line, options->max_label));
        }
        if (own->parser.at == end || cot_row_parse(&own->parser, &row) != COT_OK)
            return;
        if (!row.source.text)
            continue;
        cot_pair *first = &own->pairs[own->pair_count];
        cot_pair *last = first + !row.passes;
        first->target = last->source = COT_NO_TOKEN;
        place_end(own, row.source, &first->source);
        place_end(own, row.target, &last->target);
        own->pair_count += 1U + !row.passes;
    }
}

/* Leaves the block empty at the end of the input. */
static cot_status take_block(pipeline *shared, block *own) {
    cot_input *input = shared->reader->input;
    cot_context *context = input->context;
    cot_span rows;
    own->length = own->pair_count = own->mention_count = 0;
    COT_TRY(cot_check(context));
    COT_TRY(cot_input_peek_rows(input, &shared->layout->dialect, BLOCK_BYTES, &rows));
    COT_TRY(cot_reserve(context, &own->text, &own->text_capacity, rows.length + 1, 1));
    memcpy(own->text, rows.text, rows.length);
    memset(own->text + rows.length, 0, 1 + sizeof(uint64_t));
    own->parser = (cot_row_parser){&own->failure, shared->reader,   shared->layout,
                                   own->text,     input->next_line, {0}};
    cot_input_take(input, rows.length);
    size_t most_rows = COT_MIN(input->next_line - own->parser.line, rows.length / 2) + 1;
    COT_TRY(
        cot_reserve(context, &own->pairs, &own->pair_capacity, 2 * most_rows, sizeof(cot_pair)));
    COT_TRY(cot_reserve(context, &own->mentions, &own->mention_capacity, 2 * most_rows,
                        sizeof(cot_mention)));
    own->length = rows.length;
    own->number = shared->taken_count;
    shared->taken_count += rows.length > 0;
    return COT_OK;
}

static void add_notes(cot_row_notes *all, const cot_row_notes *more) {
    all->rows += more->rows;
    all->tally.passed += more->tally.passed;
    all->tally.failed += more->tally.failed;
    all->tally.missing += more->tally.missing;
    if (all->doubtful_comment == 0)
        all->doubtful_comment = more->doubtful_comment;
    if (all->doubtful_edge == 0)
        all->doubtful_edge = more->doubtful_edge;
}

static cot_status pass_on_failure(cot_context *context, const cot_context *failure) {
    if (cot_failure(failure) == COT_OK)
        return cot_failure(context);
    /* Each such message starts with "line N: ", which is put before it again. */
    const char *after_line = strchr(failure->message, ' ');
    return cot_fail_at(context, cot_failure(failure), cot_error_option(failure), failure->line,
                       "%s", strchr(after_line + 1, ' ') + 1);
}

static cot_status merge_block(pipeline *shared, const block *own) {
    cot_edges *edges = &shared->reader->edges;
    COT_TRY(pass_on_failure(edges->context, &own->failure));
    COT_TRY(cot_dictionary_add(edges->context, &edges->texts, own->mentions, own->mention_count));
    COT_TRY(cot_edges_reserve(edges, own->pair_count));
    memcpy(edges->pairs + edges->count, own->pairs, own->pair_count * sizeof *own->pairs);
    edges->count += own->pair_count;
    add_notes(shared->notes, &own->parser.notes);
    return COT_OK;
}

/* Each block that was taken has its turn, even after a failure, or a thread would wait for ever. */
static void work(pipeline *shared) {
    block own = {0};
    for (;;) {
        pthread_mutex_lock(&shared->input_lock);
        take_block(shared, &own);
        pthread_mutex_unlock(&shared->input_lock);
        if (own.length == 0)
            break;
        parse_block(shared, &own);
        own.mention_count =
            cot_dictionary_find(&shared->reader->edges.texts, own.mentions, own.mention_count);
        pthread_mutex_lock(&shared->merge_lock);
        while (shared->merged_count != own.number)
            pthread_cond_wait(&shared->merged, &shared->merge_lock);
        merge_block(shared, &own);
        shared->merged_count++;
        pthread_mutex_unlock(&shared->merge_lock);
        pthread_cond_broadcast(&shared->merged);
    }
    free(own.text);
    free(own.pairs);
    free(own.mentions);
}

/* Takes room for all the rows that the file's size promises. One block gets huge pages, which an
 * array that grows does not; what is left over is never touched. */
static cot_status expect_rows(cot_reader *reader, cot_span waiting) {
    const cot_stream *text = reader->input->stream, *file = text;
    while (file->below)
        file = file->below;
    uint64_t size = reader->input->unpacker.source.size;
    uint64_t used = file->produced - cot_stream_waiting(file);
    double share = (double)waiting.length / (double)text->produced * (double)used / (double)size;
    if (text->ended || size == 0 || !(share > 0))
        return COT_OK;
    double rows = 1.125 * (double)cot_count_line_ends(waiting.text, waiting.length) / share;
    size_t most = (size_t)size / 4; /* as many as the shortest plain rows */
    reader->edges.capacity = rows < (double)most ? (size_t)rows : most;
    reader->edges.pairs = cot_alloc(reader->context, reader->edges.capacity, sizeof(cot_pair));
    return cot_failure(reader->context);
}

cot_status cot_rows_read(cot_reader *reader, const cot_layout *layout, cot_row_notes *notes) {
    pipeline shared = {.reader = reader,
                       .layout = layout,
                       .notes = notes,
                       .may_hurry = may_hurry(reader, layout),
                       .input_lock = PTHREAD_MUTEX_INITIALIZER,
                       .merge_lock = PTHREAD_MUTEX_INITIALIZER,
                       .merged = PTHREAD_COND_INITIALIZER};
    cot_span waiting;
    COT_TRY(cot_input_peek(reader->input, BLOCK_BYTES, &waiting));
    if (!reader->input->unpacker.member[0])
        COT_TRY(expect_rows(reader, waiting));
#pragma omp parallel num_threads(                                                                  \
    reader->input->stream->ended ? 1 : COT_MIN(reader->context->threads, MOST_THREADS))
    work(&shared);
    return cot_failure(reader->context);
}
