/* A whole document, pulled piece by piece, so that none is ever whole in memory. */
#ifndef SERVICE_TABLES_STREAM_H
#define SERVICE_TABLES_STREAM_H

#include "tables/render.h"

typedef struct table_stream table_stream;

/* The reader's selected rows. The reader and the graph must outlive the stream. */
table_stream *table_stream_open(table_reader *reader, const cot_graph *graph, table_style style,
                                problem *error);

/* A graph's own edges, as the table GRAPH_EDGES. In a bipartite graph `source` is the left end. */
extern const table_schema GRAPH_EDGES;
table_stream *table_stream_open_edges(const cot_graph *graph, table_style style, problem *error);

/* Before the first piece: keeps up to `limit` rows from row `offset` on. Skipping a graph's own
 * edges is linear in those skipped. */
void table_stream_select(table_stream *stream, uint64_t offset, uint64_t limit);

/* Lends the next piece. At the end its length is 0. */
bool table_stream_next(table_stream *stream, const char **bytes, size_t *length, problem *error);
void table_stream_close(table_stream *stream);

/* A few rows as a Jansson array, for previews. It changes the reader's selection. */
json_t *table_first_rows(table_reader *reader, const cot_graph *graph, uint64_t count,
                         problem *error);

#endif
