#include "support/history.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef struct label {
    char text[16];
} label;

static label label_of(cot_vertex vertex) {
    label made;
    snprintf(made.text, sizeof made.text, "%u", vertex);
    return made;
}

cot_patch apply_updates(cot_graph *graph, const plain_update *updates, size_t count) {
    cot_context *context = cot_context_new();
    cot_updates *list;
    assert_ok(context, cot_updates_new(context, &list));
    for (size_t i = 0; i < count; i++) {
        label source = label_of(updates[i].source), target = label_of(updates[i].target);
        assert_ok(context,
                  cot_updates_append(context, list, updates[i].change, source.text, target.text));
    }
    cot_patch patch = COT_PATCH_INIT;
    assert_ok(context, cot_patch_make(context, graph, list, &patch));
    assert_ok(context, cot_graph_apply(context, graph, patch.bytes, patch.size));
    cot_patch_release(&patch);
    cot_updates_free(list);
    cot_context_free(context);
    return patch;
}

cot_graph *graph_of_edges(const plain_graph *plain, bool sided) {
    cot_context *context = cot_context_new();
    cot_builder *builder;
    cot_graph *graph;
    assert_ok(context, cot_builder_new(context, sided, &builder));
    for (cot_vertex a = 0; a < plain->size; a++)
        for (cot_vertex b = plain->size; b-- > a;)
            if (plain_has(plain, a, b)) {
                label source = label_of(a), target = label_of(b);
                assert_ok(context, cot_builder_add_edge(builder, source.text, target.text));
            }
    assert_ok(context, cot_builder_finish(builder, &graph));
    cot_builder_free(builder);
    cot_context_free(context);
    return graph;
}

cot_vertex plain_vertex(const cot_graph *graph, cot_vertex vertex) {
    return (cot_vertex)strtoul(cot_graph_label(graph, vertex, NULL), NULL, 10);
}

plain_graph plain_copy(const plain_graph *plain) {
    plain_graph copy = plain_empty(plain->size);
    copy.left = plain->left;
    memcpy(copy.matrix, plain->matrix, (size_t)plain->size * plain->size);
    return copy;
}

plain_update *random_updates(uint64_t seed, const plain_graph *possible, size_t count,
                             double share_of_additions) {
    plain_update *updates = calloc(count + 1, sizeof *updates);
    assert_non_null(updates);
    for (size_t i = 0; i < count;) {
        cot_vertex a = random_below(&seed, possible->size), b = random_below(&seed, possible->size);
        bool adds = random_chance(&seed, share_of_additions);
        if (possible->left ? a < b && plain_has(possible, a, b)
                           : a == b || plain_has(possible, a, b))
            updates[i++] = (plain_update){adds ? COT_ADDED : COT_REMOVED, a, b};
    }
    return updates;
}

cot_graph *graph_of_plain(plain_graph plain) {
    cot_graph *graph = graph_from_plain(&plain);
    plain_free(&plain);
    return graph;
}

cot_graph *path_graph(void) {
    return graph_from_pairs(4, 0, (cot_vertex[]){0, 1, 1, 2, 2, 3}, 3);
}

cot_change_result find_changes(cot_context *context, const cot_graph *graph, const cot_sink *sink) {
    cot_change_result result = COT_CHANGE_RESULT_INIT;
    assert_ok(context, (cot_graph_is_bipartite(graph) ? cot_biclique_changes : cot_clique_changes)(
                           context, graph, NULL, sink, &result));
    return result;
}
