/* Replays random updates, and holds the changes against the difference of two full enumerations. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "changes/search.h"
#include "sets/bits.h"
#include "support/history.h"

#define WORDS 3
#define MOST_VERTICES (64 * WORDS)

typedef struct members {
    uint64_t words[WORDS];
} members;

typedef struct group {
    uint32_t batch, change;
    members members;
} group;

typedef struct groups {
    group *items;
    size_t count;
} groups;

static void add_group(groups *list, group added) {
    if ((list->count & (list->count - 1)) == 0) {
        group *items = realloc(list->items, (2 * list->count + 1) * sizeof added);
        assert_non_null(items);
        list->items = items;
    }
    list->items[list->count++] = added;
}

static int compare_groups(const void *a, const void *b) {
    return memcmp(a, b, sizeof(group));
}

static void sort_groups(groups *list) {
    if (list->count)
        qsort(list->items, list->count, sizeof(group), compare_groups);
}

/* One history, and the question that is asked of it. */
typedef struct scenario {
    plain_graph start;
    bool sided; /* read as bipartite */
    plain_update *updates;
    size_t count, skipped; /* the first of three patches has `skipped` updates */
    cot_change_options options;
    members within;
} scenario;

/* One version of the history. */
typedef struct version {
    const scenario *asked;
    members present, neighbors[MOST_VERTICES];
} version;

static members common(members a, members b) {
    cot_bits_intersect(a.words, a.words, b.words, WORDS);
    return a;
}

static uint64_t size_of(members set) {
    return cot_bits_count(set.words, WORDS);
}

/* Bron and Kerbosch's method, without a pivot. */
static void list_cliques(const version *v, members clique, members open, members closed,
                         groups *found) {
    uint32_t least = v->asked->options.min_size ? v->asked->options.min_size : 2;
    if (size_of(open) + size_of(closed) == 0 && size_of(clique) >= least)
        add_group(found, (group){.members = clique});
    uint32_t vertices[MOST_VERTICES], count = cot_bits_list(open.words, WORDS, vertices);
    for (uint32_t i = 0; i < count; i++) {
        members larger = clique, near = v->neighbors[vertices[i]];
        cot_bits_add(larger.words, vertices[i]);
        list_cliques(v, larger, common(open, near), common(closed, near), found);
        cot_bits_remove(open.words, vertices[i]);
        cot_bits_add(closed.words, vertices[i]);
    }
}

/* A right side is an intersection of left vertices' neighbours. Each is reached once, by adding
 * left vertices from `next` on in ascending order. */
static void list_bicliques(const version *v, members left, members right, cot_vertex next,
                           groups *found) {
    const scenario *asked = v->asked;
    for (cot_vertex vertex = next; vertex < asked->start.left; vertex++) {
        members narrower = common(right, v->neighbors[vertex]), wider = left;
        bool is_new = size_of(narrower) > 0 && !cot_bits_has(left.words, vertex);
        for (cot_vertex other = 0; other < asked->start.left && is_new; other++)
            if (cot_bits_is_subset(narrower.words, v->neighbors[other].words, WORDS)) {
                is_new = other >= vertex || cot_bits_has(left.words, other);
                cot_bits_add(wider.words, other);
            }
        if (!is_new)
            continue;
        group both = {.members = wider};
        for (size_t word = 0; word < WORDS; word++)
            both.members.words[word] |= narrower.words[word];
        if (size_of(wider) >= asked->options.min_left &&
            size_of(narrower) >= asked->options.min_right)
            add_group(found, both);
        list_bicliques(v, wider, narrower, vertex + 1, found);
    }
}

static groups list_groups(const version *v) {
    groups found = {0};
    members none = {0}, all = v->present;
    if (v->asked->start.left)
        list_bicliques(v, none, all, 0, &found);
    else
        list_cliques(v, none, v->asked->options.within ? common(all, v->asked->within) : all, none,
                     &found);
    sort_groups(&found);
    return found;
}

static void play(version *v, plain_update update) {
    cot_vertex ends[2] = {update.source, update.target};
    for (int end = 0; end < 2; end++) {
        cot_bits_remove(v->neighbors[ends[end]].words, ends[!end]);
        if (update.change == COT_ADDED)
            cot_bits_add(v->present.words, ends[end]);
        if (update.change == COT_ADDED && ends[0] != ends[1])
            cot_bits_add(v->neighbors[ends[end]].words, ends[!end]);
    }
}

static void add_missing(groups *changes, const groups *from, const groups *other, group label) {
    for (size_t i = 0; i < from->count; i++)
        if (!other->count ||
            !bsearch(&from->items[i], other->items, other->count, sizeof(group), compare_groups))
            add_group(changes, (group){label.batch, label.change, from->items[i].members});
}

static groups expected_changes(const scenario *asked) {
    version v = {.asked = asked};
    for (cot_vertex a = 0; a < asked->start.size; a++)
        for (cot_vertex b = 0; b < a; b++)
            if (plain_has(&asked->start, a, b))
                play(&v, (plain_update){COT_ADDED, a, b});
    size_t next = 0;
    while (next < asked->skipped)
        play(&v, asked->updates[next++]);
    groups changes = {0}, before = list_groups(&v);
    for (uint32_t batch = 1; next < asked->count; batch++) {
        size_t end = asked->options.batch ? next + asked->options.batch : asked->count;
        while (next < end && next < asked->count)
            play(&v, asked->updates[next++]);
        groups after = list_groups(&v);
        add_missing(&changes, &after, &before, (group){batch, COT_ADDED, {{0}}});
        add_missing(&changes, &before, &after, (group){batch, COT_REMOVED, {{0}}});
        free(before.items);
        before = after;
    }
    free(before.items);
    sort_groups(&changes);
    return changes;
}

/* Also checks that batches come in order, lists ascend and each side's vertices are its own. */
static groups groups_of_rows(const collected *rows, const cot_graph *graph, uint32_t left) {
    groups found = {0};
    const uint32_t *word = rows->words;
    for (size_t row = 0; row < rows->row_count; row++) {
        group next = {word[0], word[1], {{0}}};
        assert_true(row == 0 || found.items[row - 1].batch <= next.batch);
        word += 2;
        for (int side = 0; side < (left ? 2 : 1); side++, word += 1 + *word)
            for (uint32_t i = 1; i <= *word; i++) {
                cot_vertex vertex = plain_vertex(graph, word[i]);
                assert_true(i == 1 || word[i - 1] < word[i]);
                assert_true(!left || (vertex >= left) == side);
                cot_bits_add(next.members.words, vertex);
            }
        add_group(&found, next);
    }
    sort_groups(&found);
    return found;
}

typedef struct books {
    const groups *expected;
    uint32_t batches;
    uint64_t updates;
} books;

static cot_status check_batch(void *user, const cot_change_batch *batch) {
    books *kept = user;
    uint64_t counts[2] = {0};
    for (size_t i = 0; i < kept->expected->count; i++)
        counts[kept->expected->items[i].change] += kept->expected->items[i].batch == batch->number;
    assert_int_equal(batch->number, ++kept->batches);
    assert_int_equal(batch->added, counts[COT_ADDED]);
    assert_int_equal(batch->removed, counts[COT_REMOVED]);
    kept->updates += batch->updates;
    return COT_OK;
}

static cot_graph *graph_of(scenario *asked, cot_vertex within[MOST_VERTICES]) {
    cot_graph *graph = graph_of_edges(&asked->start, asked->sided);
    size_t middle = (asked->skipped + asked->count) / 2;
    apply_updates(graph, asked->updates, asked->skipped);
    apply_updates(graph, asked->updates + asked->skipped, middle - asked->skipped);
    apply_updates(graph, asked->updates + middle, asked->count - middle);
    asked->options.struct_size = sizeof asked->options;
    asked->options.skip = 1;
    if (size_of(asked->within))
        asked->options.within = within;
    for (cot_vertex vertex = cot_graph_vertex_count(graph); vertex-- > 0;)
        if (cot_bits_has(asked->within.words, plain_vertex(graph, vertex)))
            within[asked->options.within_count++] = vertex;
    return graph;
}

/* Each setup lists the changes, with matrices for subproblems of any size, of a few candidates or
 * of none, and the first also only counts them. Frees the scenario. */
static size_t check_scenario(scenario asked) {
    static const cot_change_query TUNINGS[] = {
        {.narrow_size = COT_NARROW_COLUMNS, .matrix_size = MOST_VERTICES},
        {.matrix_size = MOST_VERTICES},
        {.narrow_size = 2, .matrix_size = 4},
        {.matrix_size = 0}};
    cot_vertex within[MOST_VERTICES];
    cot_graph *graph = graph_of(&asked, within);
    groups expected = expected_changes(&asked);
    for (setup s = {0}; next_setup(&s);) {
        cot_change_query query = TUNINGS[((size_t)s.step / 4 + (size_t)s.step + asked.count) % 4];
        query.side_count = asked.start.left ? 2 : 1;
        for (int counting = 0; counting <= (s.step == 2); counting++) {
            collected rows = {0};
            cot_sink sink = collecting_sink(&rows);
            cot_change_result result = COT_CHANGE_RESULT_INIT;
            books kept = {.expected = &expected};
            asked.options.on_batch = check_batch;
            asked.options.user = &kept;
            assert_ok(s.context, cot_find_changes(s.context, graph, query, &asked.options,
                                                  counting ? NULL : &sink, &result));
            assert_int_equal(result.added + result.removed, expected.count);
            assert_int_equal(result.stop, COT_STOP_COMPLETE);
            assert_int_equal(kept.updates, asked.count - asked.skipped);
            groups found = groups_of_rows(&rows, graph, asked.start.left);
            assert_int_equal(found.count, counting ? 0 : expected.count);
            assert_memory_equal(found.items, expected.items, found.count * sizeof(group));
            free(found.items);
            free(rows.words);
        }
    }
    cot_graph_free(graph);
    plain_free(&asked.start);
    free(asked.updates);
    free(expected.items);
    return expected.count;
}

/* Starts from a share of the possible edges, and updates those. Frees `possible`. */
static scenario random_scenario(uint64_t seed, plain_graph possible, double share, size_t count) {
    static const double ADDITIONS[] = {0.5, 1, 0.7, 0};
    scenario made = {.start = plain_copy(&possible), .sided = possible.left > 0, .count = count};
    for (cot_vertex a = 0; a < possible.size; a++)
        for (cot_vertex b = 0; b < a; b++)
            if (!random_chance(&seed, share))
                plain_set(&made.start, a, b, false);
    made.updates = random_updates(seed, &possible, count, ADDITIONS[random_below(&seed, 4)]);
    made.skipped = random_below(&seed, (uint32_t)count / 3 + 1);
    made.options.batch = random_chance(&seed, 0.3) ? 0 : 1 + count / (1 + random_below(&seed, 8));
    plain_free(&possible);
    return made;
}

BEHAVIOUR(clique_changes_are_the_difference_of_two_enumerations) {
    size_t total = 0;
    for (uint32_t seed = 0; seed < 60; seed++) {
        plain_graph possible = plain_random(seed, 6 + seed % 15, seed % 2 ? 1 : 0.7);
        scenario asked = random_scenario(seed, possible, seed % 5 * 0.2, 1 + seed * 37 % 150);
        asked.options.min_size = seed % 7 % 5;
        if (seed % 4 == 3)
            asked.within.words[0] = 0x5DB6DB7 >> seed % 3;
        total += check_scenario(asked);
    }
    assert_true(total > 1000);
}

BEHAVIOUR(biclique_changes_are_the_difference_of_two_enumerations) {
    size_t total = 0;
    for (uint32_t seed = 0; seed < 60; seed++) {
        plain_graph possible = plain_random_bipartite(seed, 2 + seed % 11, 3 + seed % 7, 0.95);
        scenario asked = random_scenario(seed, possible, seed % 5 * 0.2, 1 + seed * 37 % 90);
        asked.options.min_left = seed % 6 % 4;
        asked.options.min_right = seed % 7 % 4;
        asked.sided = seed % 3 > 0;
        total += check_scenario(asked);
    }
    assert_true(total > 1000);
}

BEHAVIOUR(hubs_have_rows_of_several_words) {
    for (uint32_t seed = 0; seed < 4; seed++) {
        uint32_t size = seed % 2 ? MOST_VERTICES : 100, hubs = 4;
        plain_graph possible = seed < 2 ? plain_random(seed, size, 0.02)
                                        : plain_random_bipartite(seed, 12, size - 12, 0.15);
        for (cot_vertex hub = 0; hub < hubs; hub++)
            for (cot_vertex other = possible.left; other < size; other++)
                plain_set(&possible, hub, other, true);
        scenario asked = random_scenario(seed, possible, 0.95, 24);
        for (cot_vertex i = 0; i < 6 && !asked.start.left; i++)
            asked.updates[23 - 3 * i] = (plain_update){i % 2, i % 3, i % 3 + 1};
        assert_true(check_scenario(asked) > 10);
    }
}

static cot_change_result find(cot_context *context, const cot_graph *graph, const cot_sink *sink) {
    cot_change_result result = COT_CHANGE_RESULT_INIT;
    assert_ok(context, (cot_graph_is_bipartite(graph) ? cot_biclique_changes : cot_clique_changes)(
                           context, graph, NULL, sink, &result));
    return result;
}

/* Applies one patch and expects these counts. Frees the graph and the updates. */
static void expect_counts(cot_graph *graph, plain_update *updates, size_t count, uint64_t added,
                          uint64_t removed) {
    cot_context *context = cot_context_new();
    apply_updates(graph, updates, count);
    cot_change_result result = find(context, graph, NULL);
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

static cot_graph *graph_of_plain(plain_graph plain) {
    cot_graph *graph = graph_from_plain(&plain);
    plain_free(&plain);
    return graph;
}

BEHAVIOUR(a_graph_without_updates_has_no_changes) {
    for (uint32_t size = 0; size < 3; size++) {
        cot_context *context = cot_context_new();
        cot_graph *graph = graph_of_plain(plain_random(1, size, 1));
        cot_change_result result = find(context, graph, NULL);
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

BEHAVIOUR(many_leaves_in_one_batch_make_one_larger_star) {
    enum {
        LEAVES = 100000
    };
    plain_update *updates = new_updates(LEAVES);
    for (cot_vertex i = 0; i < LEAVES; i++)
        updates[i] = (plain_update){COT_ADDED, 0, 2 + i};
    expect_counts(graph_of_plain(plain_random_bipartite(1, 1, 1, 1)), updates, LEAVES, 1, 1);
}

/* A dense random graph with one patch that makes many changes. */
static cot_graph *busy_graph(bool bipartite, uint32_t size, double density) {
    plain_graph possible =
        bipartite ? plain_random_bipartite(1, size / 2, size / 2, 1) : plain_random(1, size, 1);
    cot_graph *graph =
        graph_of_plain(bipartite ? plain_random_bipartite(2, size / 2, size / 2, density)
                                 : plain_random(2, size, density));
    plain_update *updates = random_updates(3, &possible, 12, 0.5);
    apply_updates(graph, updates, 12);
    free(updates);
    plain_free(&possible);
    return graph;
}

BEHAVIOUR(a_limit_keeps_exactly_that_many_changes) {
    cot_graph *graph = busy_graph(false, 30, 0.6);
    for (setup s = {0}; next_setup(&s);) {
        cot_change_result all = find(s.context, graph, NULL);
        for (uint64_t spare = 0; spare < 2; spare++) {
            collected rows = {0};
            cot_sink sink = collecting_sink(&rows);
            sink.max_rows = all.added + all.removed - 1 + spare;
            cot_change_result some = find(s.context, graph, &sink);
            assert_int_equal(rows.row_count, sink.max_rows);
            assert_int_equal(some.added + some.removed, sink.max_rows);
            assert_int_equal(some.stop, spare ? COT_STOP_COMPLETE : COT_STOP_MAX_ROWS);
            free(rows.words);
        }
    }
    cot_graph_free(graph);
}

static cot_status cancel(void *context, const cot_block *block) {
    (void)block;
    cot_context_cancel(context);
    return COT_OK;
}

BEHAVIOUR(an_endless_search_stops_when_it_is_told_to) {
    for (int bipartite = 0; bipartite < 2; bipartite++) {
        cot_graph *graph = busy_graph(bipartite, 300, 0.9);
        cot_context *context = cot_context_new();
        cot_context_set_time_limit(context, 0.05);
        assert_int_equal(find(context, graph, NULL).stop, COT_STOP_TIME_LIMIT);
        cot_context_set_time_limit(context, 0);
        cot_sink sink = {.struct_size = sizeof sink, .on_block = cancel, .user = context};
        assert_int_equal((bipartite ? cot_biclique_changes : cot_clique_changes)(context, graph,
                                                                                 NULL, &sink, NULL),
                         COT_CANCELLED);
        cot_context_free(context);
        cot_graph_free(graph);
    }
}

static void count_warning(void *count, const char *message) {
    assert_non_null(strstr(message, "bipartite=true"));
    ++*(int *)count;
}

/* The path 0 - 1 - 2 - 3, in which 1 and 2 stand in both columns. */
static cot_graph *path_graph(void) {
    return graph_from_pairs(4, 0, (cot_vertex[]){0, 1, 1, 2, 2, 3}, 3);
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

BEHAVIOUR(options_that_do_not_fit_are_refused) {
    cot_context *context = cot_context_new();
    cot_graph *graph = path_graph();
    cot_vertex stranger = 4;
    cot_change_options wrong[] = {
        {.skip = 1}, {.min_left = 2}, {.within = &stranger, .within_count = 1}, {.min_size = 3}};
    for (size_t i = 0; i < 4; i++) {
        wrong[i].struct_size = sizeof *wrong;
        assert_int_equal((i < 3 ? cot_clique_changes : cot_biclique_changes)(context, graph,
                                                                             &wrong[i], NULL, NULL),
                         COT_BAD_ARGUMENT);
    }
    cot_graph_free(graph);
    cot_context_free(context);
}

static cot_status drop_rows(void *user, const cot_block *block) {
    (void)user;
    (void)block;
    return COT_OK;
}

typedef struct question {
    cot_graph *graph;
    unsigned side_count;
} question;

static cot_status attempt_search(cot_context *context, void *user) {
    const question *asked = user;
    cot_sink sink = {.struct_size = sizeof sink, .on_block = drop_rows};
    cot_change_options options = {.struct_size = sizeof options, .batch = 5};
    cot_change_query query = {.side_count = asked->side_count, .narrow_size = 3, .matrix_size = 4};
    return cot_find_changes(context, asked->graph, query, &options, &sink, NULL);
}

BEHAVIOUR(a_search_survives_each_failed_allocation) {
    question questions[] = {
        {busy_graph(false, 14, 0.7), 1}, {busy_graph(true, 12, 0.7), 2}, {path_graph(), 2}};
    apply_updates(questions[2].graph, (plain_update[]){{COT_ADDED, 3, 0}}, 1);
    for (size_t i = 0; i < 3; i++) {
        /* The graph keeps the lists that it has made, which would look like a leak. */
        for (cot_vertex vertex = 0; vertex < cot_graph_vertex_count(questions[i].graph); vertex++)
            cot_graph_neighbors(questions[i].graph, vertex, &(uint32_t){0});
        fail_each_allocation(attempt_search, &questions[i]);
        cot_graph_free(questions[i].graph);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(clique_changes_are_the_difference_of_two_enumerations),
        cmocka_unit_test(biclique_changes_are_the_difference_of_two_enumerations),
        cmocka_unit_test(hubs_have_rows_of_several_words),
        cmocka_unit_test(a_graph_without_updates_has_no_changes),
        cmocka_unit_test(removing_an_edge_splits_its_clique),
        cmocka_unit_test(a_whole_clique_in_one_batch_is_one_change),
        cmocka_unit_test(joining_two_hubs_takes_no_quadratic_memory),
        cmocka_unit_test(many_leaves_in_one_batch_make_one_larger_star),
        cmocka_unit_test(a_limit_keeps_exactly_that_many_changes),
        cmocka_unit_test(an_endless_search_stops_when_it_is_told_to),
        cmocka_unit_test(a_graph_whose_columns_are_no_sides_is_two_coloured_with_a_warning),
        cmocka_unit_test(the_update_that_closes_an_odd_cycle_is_named),
        cmocka_unit_test(options_that_do_not_fit_are_refused),
        cmocka_unit_test(a_search_survives_each_failed_allocation),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
