/* Most labels are short and need no escaping in any format. Those are kept in a small cache from
 * which one costs a single 16-byte copy; the others take the careful path. */
#include "tables/render.h"

#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>

#include "tables/delimited.h"
#include "tables/values.h"

#define FIRST_CACHE_SIZE 1024
#define CACHE_LIMIT ((uint32_t)1 << 19)
#define MISSES_BEFORE_GROWTH 32768
#define HUGE_PAGE ((size_t)2 << 20)
#define PREFIX_SIZE 32
#define PREFETCH_ROWS 16

typedef struct cached_label {
    char text[11];
    uint8_t length;
    uint32_t tag; /* the vertex plus one, so that zeroed memory is an empty cache */
} cached_label;

typedef struct shown_column {
    column_type type;
    size_t prefix_length;
    char prefix[PREFIX_SIZE]; /* the delimiter, or the key of a JSON member */
} shown_column;

struct table_renderer {
    const table_schema *schema;
    const cot_graph *graph;
    table_style style;
    bool json, started, damaged;
    bool flat; /* CSV or TSV in which each cell is one word: a vertex or a number */
    shown_column columns[TABLE_MAX_COLUMNS];
    size_t column_count;
    unsigned vertex_columns; /* a bit for each */
    cached_label *cache;
    uint32_t cache_mask;
    uint64_t misses;
    cached_label first_cache[FIRST_CACHE_SIZE]; /* enough for a page or a small graph */
};

static bool is_shown(const table_renderer *renderer, const column *each) {
    return each->type != COLUMN_SIDE || cot_graph_is_bipartite(renderer->graph);
}

static const char *delimiter(const table_renderer *renderer) {
    return renderer->style.format == FORMAT_TSV ? "\t" : ",";
}

static void show_column(table_renderer *renderer, const column *each) {
    bool first = renderer->column_count == 0;
    renderer->vertex_columns |= (unsigned)(each->type == COLUMN_VERTEX) << renderer->column_count;
    shown_column *shown = &renderer->columns[renderer->column_count++];
    shown->type = each->type;
    renderer->flat = (first ? !renderer->json : renderer->flat) &&
                     (each->type == COLUMN_VERTEX || each->type == COLUMN_U32);
    if (renderer->json)
        snprintf(shown->prefix, PREFIX_SIZE, "%c\"%s\":", first ? '{' : ',', each->name);
    else
        snprintf(shown->prefix, PREFIX_SIZE, "%s", first ? "" : delimiter(renderer));
    shown->prefix_length = strlen(shown->prefix);
}

table_renderer *table_renderer_new(const table_schema *schema, const cot_graph *graph,
                                   table_style style, problem *error) {
    table_renderer *renderer = malloc(sizeof *renderer);
    if (!renderer) {
        problem_no_memory(error);
        return NULL;
    }
    *renderer = (table_renderer){.schema = schema,
                                 .graph = graph,
                                 .style = style,
                                 .json = style.format != FORMAT_CSV && style.format != FORMAT_TSV,
                                 .cache = renderer->first_cache,
                                 .cache_mask = FIRST_CACHE_SIZE - 1};
    for (const column *each = schema->columns; each->name; each++)
        if (is_shown(renderer, each))
            show_column(renderer, each);
    return renderer;
}

void table_renderer_free(table_renderer *renderer) {
    if (renderer && renderer->cache != renderer->first_cache)
        munmap(renderer->cache, (renderer->cache_mask + 1) * sizeof(cached_label));
    free(renderer);
}

void table_render_heading(table_renderer *renderer, buffer *out) {
    if (renderer->json) {
        buffer_add_text(out, renderer->style.format == FORMAT_JSON ? "[" : "");
        return;
    }
    for (const column *each = renderer->schema->columns; each->name; each++)
        if (is_shown(renderer, each))
            buffer_printf(out, "%s%s", each == renderer->schema->columns ? "" : delimiter(renderer),
                          each->name);
    buffer_add_text(out, "\n");
}

/* Whether the label surely stands as it is in every format, alone or in a list. */
static bool is_plain(const char *label, size_t length) {
    if (*label == '-' || *label == '=' || *label == '@' || *label == '{')
        return false;
    for (size_t i = 0; i < length; i++) {
        unsigned char byte = (unsigned char)label[i];
        if (byte <= ',' || byte == ';' || byte == '\\' || byte == LIST_SEPARATOR || byte == 0xC2)
            return false;
    }
    return true;
}

/* Once a table has proved long, gives it a cache that fits the graph. Look-ups land anywhere in
 * it, so on small pages most of their time would go to translating addresses. */
static void grow_cache(table_renderer *renderer) {
    uint32_t count = FIRST_CACHE_SIZE;
    while (count < cot_graph_vertex_count(renderer->graph) && count < CACHE_LIMIT)
        count *= 2;
    size_t size = count * sizeof(cached_label), slack = size < HUGE_PAGE ? 0 : HUGE_PAGE;
    char *mapped =
        mmap(NULL, size + slack, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (mapped == MAP_FAILED)
        return;
    size_t before = slack ? -(uintptr_t)mapped % HUGE_PAGE : 0;
    if (before)
        munmap(mapped, before);
    if (slack)
        munmap(mapped + before + size, slack - before);
    madvise(mapped + before, size, MADV_HUGEPAGE);
    renderer->cache = (void *)(mapped + before);
    renderer->cache_mask = count - 1;
}

/* Adds a label that the cache lacks. Returns false if its cell must be protected. */
static bool add_new_label(table_renderer *renderer, cot_vertex vertex, bool in_list, buffer *out) {
    size_t length;
    const char *label = cot_graph_label(renderer->graph, vertex, &length);
    if (!label) {
        renderer->damaged = true;
        return true;
    }
    bool plain = is_plain(label, length);
    if (++renderer->misses == MISSES_BEFORE_GROWTH)
        grow_cache(renderer);
    cached_label *entry = &renderer->cache[vertex & renderer->cache_mask];
    if (plain && length <= sizeof entry->text) {
        memcpy(entry->text, label, length);
        entry->length = (uint8_t)length;
        entry->tag = vertex + 1;
    }
    if (renderer->json)
        add_json_string(out, label, length);
    else if (in_list && !plain)
        add_list_member(out, label, length);
    else
        buffer_add(out, label, length);
    return plain || renderer->json;
}

/* Adds cached labels, each with a separator after it, up to the first that is not cached. */
static size_t add_cached_labels(const table_renderer *renderer, const cot_vertex *vertices,
                                size_t count, buffer *out) {
    char *at = buffer_room(out, (count + 1) * sizeof(cached_label));
    if (!at)
        return 0;
    const cached_label *cache = renderer->cache;
    const uint32_t mask = renderer->cache_mask;
    const bool json = renderer->json;
    size_t done = 0;
    for (; done < count && cache[vertices[done] & mask].tag == vertices[done] + 1; done++) {
        const cached_label *entry = &cache[vertices[done] & mask];
        size_t length = entry->length;
        if (json)
            *at++ = '"';
        memcpy(at, entry, sizeof *entry);
        at += length;
        if (json)
            *at++ = '"';
        *at++ = json ? ',' : LIST_SEPARATOR;
    }
    out->length = (size_t)(at - out->data);
    return done;
}

static void add_labels(table_renderer *renderer, const cot_vertex *vertices, size_t count,
                       bool in_list, buffer *out) {
    size_t start = out->length;
    bool plain = true;
    for (size_t done = 0; done < count;) {
        done += add_cached_labels(renderer, vertices + done, count - done, out);
        if (done < count) {
            plain &= add_new_label(renderer, vertices[done++], in_list, out);
            buffer_add(out, &(char){renderer->json ? ',' : LIST_SEPARATOR}, 1);
        }
    }
    out->length -= out->length > start; /* the last separator */
    if (!plain)
        protect_cell(out, start, renderer->style);
}

static void add_text(const table_renderer *renderer, const char *text, size_t length, buffer *out) {
    size_t start = out->length;
    if (renderer->json) {
        add_json_string(out, text, length);
    } else {
        buffer_add(out, text, length);
        protect_cell(out, start, renderer->style);
    }
}

/* The product of the lengths of the row's first `lists` lists. */
static uint64_t list_product(const table_renderer *renderer, const uint32_t *row, int lists) {
    uint64_t product = 1;
    for (const shown_column *each = renderer->columns; lists > 0; each++) {
        if (each->type == COLUMN_VERTICES) {
            product *= *row;
            lists--;
        }
        row += cell_words(each->type, row);
    }
    return product;
}

static void add_cell(table_renderer *renderer, column_type type, const uint32_t *row,
                     const uint32_t *cell, buffer *out) {
    const char *word = NULL;
    if (type == COLUMN_VERTEX) {
        add_labels(renderer, cell, 1, false, out);
    } else if (type == COLUMN_VERTICES) {
        if (renderer->json)
            buffer_add(out, "[", 1);
        add_labels(renderer, cell + 1, *cell, true, out);
        if (renderer->json)
            buffer_add(out, "]", 1);
    } else if (type == COLUMN_LIST_SIZE || type == COLUMN_LIST_PAIRS) {
        add_integer(out, list_product(renderer, row, type == COLUMN_LIST_SIZE ? 1 : 2));
    } else if (type == COLUMN_TEXT) {
        add_text(renderer, (const char *)(cell + 1), *cell, out);
    } else if (type == COLUMN_CHANGE) {
        word = *cell ? "removed" : "added";
    } else if (type == COLUMN_SIDE) {
        cot_side side = cot_graph_side(renderer->graph, cell[-1]);
        renderer->damaged |= side == COT_SIDE_NONE;
        word = side_name(side);
    } else {
        add_number_cell(out, type, cell);
    }
    if (word)
        add_text(renderer, word, strlen(word), out);
}

/* Returns where the next row starts. */
static const uint32_t *add_row(table_renderer *renderer, const uint32_t *row, buffer *out) {
    if (renderer->style.format == FORMAT_JSON && renderer->started)
        buffer_add(out, ",", 1);
    renderer->started = true;
    const uint32_t *cell = row;
    for (size_t i = 0; i < renderer->column_count; i++) {
        const shown_column *each = &renderer->columns[i];
        char *room = buffer_room(out, PREFIX_SIZE);
        if (room) {
            memcpy(room, each->prefix, PREFIX_SIZE);
            out->length += each->prefix_length;
        }
        add_cell(renderer, each->type, row, cell, out);
        cell += cell_words(each->type, cell);
    }
    if (renderer->json)
        buffer_add(out, "}", 1);
    if (renderer->style.format != FORMAT_JSON)
        buffer_add(out, "\n", 1);
    return cell;
}

/* Adds rows of a flat table, up to the first with a label that is not cached or a long number, and
 * returns where that row starts. The largest downloads spend their time here. */
static const uint32_t *add_flat_rows(const table_renderer *renderer, const uint32_t *row,
                                     const uint32_t *end, buffer *out) {
    char *at = buffer_room(out, (size_t)(end - row + 1) * sizeof(cached_label));
    if (!at)
        return row;
    const cached_label *cache = renderer->cache;
    const uint32_t mask = renderer->cache_mask;
    const size_t width = renderer->column_count;
    const char separator = *delimiter(renderer);
    const unsigned vertex_columns = renderer->vertex_columns;
    for (; row < end; row += width) {
        const uint32_t *ahead =
            (size_t)(end - row) > PREFETCH_ROWS * width ? row + PREFETCH_ROWS * width : row;
        for (size_t i = 0; i < width; i++) {
            if (vertex_columns >> i & 1) {
                const cached_label *entry = &cache[row[i] & mask];
                __builtin_prefetch(&cache[ahead[i] & mask]);
                if (entry->tag != row[i] + 1)
                    return row;
                size_t length = entry->length;
                memcpy(at, entry, sizeof *entry);
                at += length;
            } else if (row[i] < SHORT_INTEGER_END) {
                at = put_short_integer(at, row[i]);
            } else {
                return row;
            }
            *at++ = separator;
        }
        at[-1] = '\n';
        out->length = (size_t)(at - out->data);
    }
    return row;
}

bool table_render_block(table_renderer *renderer, const cot_block *block, buffer *out,
                        problem *error) {
    const uint32_t *row = block->words, *end = block->row_count ? row + block->word_count : row;
    while (row < end) {
        if (renderer->flat)
            row = add_flat_rows(renderer, row, end, out);
        if (row < end)
            row = add_row(renderer, row, out);
    }
    if (renderer->damaged)
        return problem_damaged_graph(error);
    return !out->failed || problem_no_memory(error);
}
