/* Prints the three most central vertices of a graph file. */
#include <stdio.h>

#include <coterie/read.h>
#include <coterie/triangles.h>

#define TOP 3

int main(int argc, char **argv) {
    cot_context *context = argc == 2 ? cot_context_new() : NULL;
    if (!context)
        return 2;
    cot_graph *graph = NULL;
    cot_ranked_vertex ranking[TOP];
    bool ok = cot_read_path(context, argv[1], NULL, &graph) == COT_OK &&
              cot_triangle_centrality(context, graph, ranking, TOP, NULL) == COT_OK;
    if (!ok)
        fprintf(stderr, "%s\n", cot_error_message(context));
    for (uint32_t i = 0; ok && i < TOP && i < cot_graph_vertex_count(graph); i++)
        printf("%s %.4f\n", cot_graph_label(graph, ranking[i].vertex, NULL), ranking[i].centrality);
    cot_graph_free(graph);
    cot_context_free(context);
    return ok ? 0 : 1;
}
