/* Changes of particular graphs: the smallest, those with hubs, and those without given sides. */
#include <stdlib.h>
#include <string.h>

#include "support/history.h"

/* Applies one patch and expects these counts. Frees the graph and the updates. */
static void expect_counts(cot_graph *graph, plain_update *updates, size_t count, uint64_t added,
                          uint64_t removed) {
    cot_context *context = cot_context_new();
    apply_updates(graph, updates, count);
    cot_change_result result = find_changes(context, graph, NULL);
    assert_int_equal(result.added, added);
    assert_int_equal(result.removed, removed);
    cot_context_free(context);
    cot_graph_free(graph);
    free(updates);
}

static plain_update *new_updates(size_t count) {
    plain_update *updates = calloc(count, sizeof *updates);
    assert_non_null(updates);
    return updates;
}

BEHAVIOUR(a_graph_without_updates_has_no_changes) {
    for (uint32_t size = 0; size < 3; size++) {
        cot_context *context = cot_context_new();
        cot_graph *graph = graph_of_plain(plain_random(1, size, 1));
        cot_change_result result = find_changes(context, graph, NULL);
        assert_true(result.added == 0 && result.removed == 0 && result.stop == COT_STOP_COMPLETE);
        cot_context_free(context);
        expect_counts(graph, NULL, 0, 0, 0);
    }
}

BEHAVIOUR(removing_an_edge_splits_its_clique) {
    plain_update *updates = new_updates(1);
    updates[0] = (plain_update){COT_REMOVED, 7, 500};
    expect_counts(graph_of_plain(plain_random(1, 600, 1)), updates, 1, 2, 1);
}

/* Splitting the new clique at each new edge would take 2^7140 steps. */
BEHAVIOUR(a_whole_clique_in_one_batch_is_one_change) {
    enum {
        SIZE = 120
    };
    plain_update *updates = new_updates((size_t)SIZE * SIZE);
    for (cot_vertex i = 0; i < SIZE * SIZE; i++)
        updates[i] = (plain_update){COT_ADDED, i / SIZE, i % SIZE};
    expect_counts(graph_of_plain(plain_empty(0)), updates, (size_t)SIZE * SIZE, 1, 0);
}

/* A matrix of the leaves would take over a gigabyte. */
BEHAVIOUR(joining_two_hubs_takes_no_quadratic_memory) {
    enum {
        LEAVES = 100000
    };
    cot_vertex *ends = calloc((size_t)4 * LEAVES, sizeof *ends);
    assert_non_null(ends);
    for (size_t i = 0; i < (size_t)2 * LEAVES; i++) {
        ends[2 * i] = (cot_vertex)i % 2;
        ends[2 * i + 1] = 2 + (cot_vertex)i / 2;
    }
    plain_update *updates = new_updates(1);
    updates[0] = (plain_update){COT_ADDED, 0, 1};
    expect_counts(graph_from_pairs(LEAVES + 2, 0, ends, (size_t)2 * LEAVES), updates, 1, LEAVES,
                  (uint64_t)2 * LEAVES);
    updates = new_updates(1);
    updates[0] = (plain_update){COT_REMOVED, 0, 2};
    expect_counts(graph_from_pairs(LEAVES + 2, 2, ends, (size_t)2 * LEAVES), updates, 1, 2, 1);
    free(ends);
}

/* Reading the hub's list for each of these edges would be quadratic. */
BEHAVIOUR(edges_between_the_leaves_of_a_hub_make_triangles) {
    enum {
        LEAVES = 50000
    };
    cot_vertex *ends = calloc((size_t)2 * LEAVES, sizeof *ends);
    assert_non_null(ends);
    plain_update *updates = new_updates(LEAVES / 2);
    for (size_t i = 0; i < LEAVES; i++)
        ends[2 * i] = 1 + (cot_vertex)i;
    for (cot_vertex i = 0; i < LEAVES / 2; i++)
        updates[i] = (plain_update){COT_ADDED, 1 + 2 * i, 2 + 2 * i};
    expect_counts(graph_from_pairs(LEAVES + 1, 0, ends, LEAVES), updates, LEAVES / 2, LEAVES / 2,
                  LEAVES);
    free(ends);
}

BEHAVIOUR(many_leaves_in_one_batch_make_one_larger_star) {
    enum {
        LEAVES = 100000
    };
    plain_update *updates = new_updates(LEAVES);
    for (cot_vertex i = 0; i < LEAVES; i++)
        updates[i] = (plain_update){COT_ADDED, 0, 2 + i};
    expect_counts(graph_of_plain(plain_random_bipartite(1, 1, 1, 1)), updates, LEAVES, 1, 1);
}

static void count_warning(void *count, const char *message) {
    assert_non_null(strstr(message, "bipartite=true"));
    ++*(int *)count;
}

BEHAVIOUR(a_graph_whose_columns_are_no_sides_is_two_coloured_with_a_warning) {
    cot_context *context = cot_context_new();
    int warnings = 0;
    cot_context_on_warning(context, count_warning, &warnings);
    cot_graph *graph = path_graph();
    /* The triangle is gone again before the batch ends. */
    apply_updates(graph,
                  (plain_update[]){{COT_ADDED, 0, 2}, {COT_ADDED, 3, 0}, {COT_REMOVED, 2, 0}}, 3);
    cot_change_result result = COT_CHANGE_RESULT_INIT;
    assert_ok(context, cot_biclique_changes(context, graph, NULL, NULL, &result));
    assert_true(result.added == 1 && result.removed == 2 && warnings == 1);
    cot_graph_free(graph);
    cot_context_free(context);
}

BEHAVIOUR(the_update_that_closes_an_odd_cycle_is_named) {
    cot_context *context = cot_context_new();
    cot_graph *graph = path_graph();
    apply_updates(graph, (plain_update[]){{COT_ADDED, 3, 4}}, 1);
    apply_updates(graph, (plain_update[]){{COT_ADDED, 0, 4}}, 1);
    cot_change_options options = {.struct_size = sizeof options, .skip = 1};
    assert_int_equal(cot_biclique_changes(context, graph, &options, NULL, NULL), COT_BAD_INPUT);
    assert_message_has(context, "between \"0\" and \"4\"");
    cot_graph_free(graph);
    cot_context_free(context);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_graph_without_updates_has_no_changes),
        cmocka_unit_test(removing_an_edge_splits_its_clique),
        cmocka_unit_test(a_whole_clique_in_one_batch_is_one_change),
        cmocka_unit_test(joining_two_hubs_takes_no_quadratic_memory),
        cmocka_unit_test(edges_between_the_leaves_of_a_hub_make_triangles),
        cmocka_unit_test(many_leaves_in_one_batch_make_one_larger_star),
        cmocka_unit_test(a_graph_whose_columns_are_no_sides_is_two_coloured_with_a_warning),
        cmocka_unit_test(the_update_that_closes_an_odd_cycle_is_named),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
