/* Prints the three most central vertices of a graph file. */
#include <stdio.h>

#include <coterie/read.h>
#include <coterie/triangles.h>

int main(int argc, char **argv) {
    cot_context *context = argc == 2 ? cot_context_new() : NULL;
    if (!context)
        return 2;
    cot_graph *graph = NULL;
    cot_centrality_options options = COT_CENTRALITY_OPTIONS_INIT;
    cot_centrality_result result = COT_CENTRALITY_RESULT_INIT;
    options.top = 3;
    bool ok = cot_read_path(context, argv[1], NULL, &graph) == COT_OK &&
              cot_triangle_centrality(context, graph, &options, &result) == COT_OK;
    if (!ok)
        fprintf(stderr, "%s\n", cot_error_message(context));
    for (size_t i = 0; i < result.ranking_count; i++) {
        cot_ranked_vertex ranked = result.ranking[i];
        printf("%s %.4f\n", cot_graph_label(graph, ranked.vertex, NULL), ranked.centrality);
    }
    cot_centrality_result_release(&result);
    cot_graph_free(graph);
    cot_context_free(context);
    return ok ? 0 : 1;
}
