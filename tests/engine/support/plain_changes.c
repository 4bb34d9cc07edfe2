#include "support/plain_changes.h"

#include <stdlib.h>
#include <string.h>

void add_group(groups *list, group added) {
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

void sort_groups(groups *list) {
    if (list->count)
        qsort(list->items, list->count, sizeof(group), compare_groups);
}

/* One version of the history. */
typedef struct version {
    const scenario *asked;
    members present, neighbors[MOST_VERTICES];
} version;

static members common(members a, members b) {
    cot_bits_intersect(a.words, a.words, b.words, WORDS);
    return a;
}

uint64_t size_of(members set) {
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

groups expected_changes(const scenario *asked) {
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
