/* Labels that need no escaping, kept as they are written: in quotes for JSON, and with a separator
 * after them. From here a label costs one comparison and one 16-byte copy. A vertex has one
 * possible cell, which it shares with others only in a very large graph. At most 8 MiB. Serves one
 * thread. */
#ifndef SERVICE_TABLES_LABEL_CACHE_H
#define SERVICE_TABLES_LABEL_CACHE_H

#include <string.h>

#include <coterie/graph.h>

#define LABEL_HEAD_SIZE 12
#define FEWEST_LABEL_CELLS 1024

/* A wider cell is several of these in a row, and the rest of its text fills the others. */
typedef struct label_cell {
    char head[LABEL_HEAD_SIZE];
    /* The text's length XOR its vertex. Vertices that share a cell differ in high bits, so for any
     * other vertex this gives a length that no cell has. */
    uint32_t key;
} label_cell;

/* Small enough for a loop to keep in registers. */
typedef struct label_cells {
    label_cell *first;
    uint32_t mask;  /* their number, less one */
    uint32_t width; /* in label_cell */
} label_cells;

typedef struct label_cache {
    const cot_graph *graph;
    bool quoted;
    char separator;
    label_cells cells;
    uint64_t misses;
    label_cell first_cells[FEWEST_LABEL_CELLS]; /* enough for a page or a small graph */
} label_cache;

void label_cache_start(label_cache *cache, const cot_graph *graph, bool quoted, char separator);
void label_cache_release(label_cache *cache);

/* Once a table has proved long, moves to cells that fit the graph, and fills them if each vertex
 * gets its own. */
void label_cache_adapt(label_cache *cache);

/* Whether the label surely stands as it is. */
bool label_is_plain(const char *label, size_t length);

/* Keeps a vertex's label, and returns false if that is not plain, too long or damaged. */
bool label_cache_load(label_cache *cache, cot_vertex vertex);

static inline label_cell *label_cell_of(label_cells cells, cot_vertex vertex) {
    return cells.first + (size_t)(vertex & cells.mask) * cells.width;
}

static inline size_t label_cell_size(label_cells cells) {
    return cells.width * sizeof(label_cell);
}

/* Writes a label and its separator, given room for a cell, and returns their end; or NULL if the
 * label cannot be cached. `cells` are the cache's own. */
static inline char *put_cached_label(label_cache *cache, label_cells cells, cot_vertex vertex,
                                     char *at) {
    const label_cell *cell = label_cell_of(cells, vertex);
    size_t length = cell->key ^ vertex;
    memcpy(at, cell, sizeof *cell);
    if (__builtin_expect(length <= LABEL_HEAD_SIZE, 1))
        return at + length;
    if (length >= label_cell_size(cells) && !label_cache_load(cache, vertex))
        return NULL;
    length = cell->key ^ vertex;
    memcpy(at, cell, sizeof *cell);
    for (size_t done = LABEL_HEAD_SIZE; done < length; done += sizeof *cell)
        memcpy(at + done, ++cell, sizeof *cell);
    return at + length;
}

#endif
