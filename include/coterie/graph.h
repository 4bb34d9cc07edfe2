/* A simple undirected graph with a text label on each vertex. Costs are given for n vertices and
 * m edges. Any number of threads may use one graph at once. */
#ifndef COTERIE_GRAPH_H
#define COTERIE_GRAPH_H

#include <coterie/context.h>

/* Vertices are numbered from 0. */
typedef uint32_t cot_vertex;
#define COT_NO_VERTEX UINT32_MAX

/* In a bipartite graph each side has labels of its own. Other graphs have no sides. */
typedef enum cot_side {
    COT_SIDE_NONE = 0,
    COT_SIDE_LEFT = 1,
    COT_SIDE_RIGHT = 2
} cot_side;

typedef struct cot_graph cot_graph;

COT_API void cot_graph_free(cot_graph *graph);

/* All O(1). cot_graph_side_count is the number of vertices on one side. */
COT_API uint32_t cot_graph_vertex_count(const cot_graph *graph);
COT_API uint64_t cot_graph_edge_count(const cot_graph *graph);
COT_API bool cot_graph_is_bipartite(const cot_graph *graph);
COT_API uint32_t cot_graph_side_count(const cot_graph *graph, cot_side side);
COT_API cot_side cot_graph_side(const cot_graph *graph, cot_vertex vertex);

/* A vertex's label (UTF-8, NUL-terminated; `length` may be NULL) and its neighbours (ascending).
 * Both return NULL if there is no such vertex, or if that part of a stored graph is damaged.
 * O(1), apart from checking a part of a stored graph on its first use. A list that updates have
 * changed is made on its first use, and is NULL too if memory is short then. */
COT_API const char *cot_graph_label(const cot_graph *graph, cot_vertex vertex, size_t *length);
COT_API const cot_vertex *cot_graph_neighbors(const cot_graph *graph, cot_vertex vertex,
                                              uint32_t *degree);

/* Finds the vertex with a label, or gives COT_NO_VERTEX. `side` is ignored unless the graph is
 * bipartite; there COT_SIDE_NONE looks on both sides, and a label that both have is
 * COT_BAD_ARGUMENT. Expected O(1); the first look-up in a graph that is not stored is O(n). */
COT_API cot_status cot_graph_find(cot_context *context, const cot_graph *graph, const char *label,
                                  cot_side side, cot_vertex *vertex);

/* What the reader recorded about the graph's source: the `index`th value under `key`, or NULL.
 * <coterie/read.h> lists the keys. Linear in the number of facts. */
COT_API const char *cot_graph_fact(const cot_graph *graph, const char *key, size_t index);

/* Writes the graph file to a descriptor, which the caller then syncs and closes. O(n + m). */
COT_API cot_status cot_graph_save(cot_context *context, const cot_graph *graph, int descriptor);

/* Maps a graph file without reading it: each part is checked against its checksum on first use,
 * and an analysis of the whole graph checks all of it. O(1). */
COT_API cot_status cot_graph_open(cot_context *context, const char *path, cot_graph **graph);

/* Takes the pages of a stored graph out of the process's resident memory; they come back from the
 * file on their next use, and what the getters have lent stays valid. It does nothing to a graph
 * that is not stored. Linear in the pages that were used. */
COT_API void cot_graph_trim(const cot_graph *graph);

/* Checks every part of a stored graph now. O(n + m) the first time, O(1) afterwards. */
COT_API cot_status cot_graph_verify(cot_context *context, const cot_graph *graph);

/* Makes a graph from labelled edges. Vertices are numbered in the order of their first mention.
 * Self-loops and repeats are dropped and counted in the graph's facts; their vertices stay. In a
 * bipartite builder `source` is on the left and `target` on the right. */
typedef struct cot_builder cot_builder;

COT_API cot_status cot_builder_new(cot_context *context, bool bipartite, cot_builder **builder);
COT_API void cot_builder_free(cot_builder *builder);

/* Labels are non-empty UTF-8. Expected O(1) each. */
COT_API cot_status cot_builder_add_vertex(cot_builder *builder, const char *label, cot_side side);
COT_API cot_status cot_builder_add_edge(cot_builder *builder, const char *source,
                                        const char *target);

/* Hands over the graph; the builder can then only be freed. O(n + m). */
COT_API cot_status cot_builder_finish(cot_builder *builder, cot_graph **graph);

#endif
