/* cot_join: which of some candidates a vertex is joined to, and by which edges. Pairs of hubs are
 * looked up in the bit matrix; the rest of the two lists are merged, or the longer is searched. */
#include "covers/cover_graph.h"

enum {
    SEARCH_RATIO = 32 /* a list this many times longer than the other is searched */
};

/* cot_sorted_match, for lists of any lengths. */
static inline uint32_t match(cot_slice shorter, cot_slice longer, cot_link *links) {
    if (longer.size / SEARCH_RATIO <= shorter.size)
        return cot_sorted_match(shorter.items, shorter.size, longer.items, longer.size,
                                &links->match);
    uint32_t count = 0;
    for (uint32_t i = 0; i < shorter.size; i++) {
        uint32_t place = cot_sorted_lower_bound(longer.items, longer.size - 1, shorter.items[i]);
        links[count].match = (cot_match){i, place};
        count += longer.items[place] == shorter.items[i];
    }
    return count;
}

/* Returns how many of the candidates are hubs. */
static inline uint32_t join_hubs(const cot_cover_graph *graph, cot_vertex hub, cot_slice candidates,
                                 cot_link *links, uint32_t *found) {
    const cot_hub_word *row = graph->hubs + (size_t)hub * graph->hub_words;
    uint32_t index = 0, count = 0, hub_count = graph->hub_count;
    for (; index < candidates.size && candidates.items[index] < hub_count; index++) {
        cot_vertex other = candidates.items[index];
        links[count].index = index;
        count += row[other / 32].bits >> other % 32 & 1;
    }
    for (uint32_t i = 0; i < count; i++) {
        cot_vertex other = candidates.items[links[i].index];
        cot_hub_word word = row[other / 32];
        uint32_t before = word.bits & ((UINT32_C(1) << other % 32) - 1);
        links[i].edge = graph->edges[word.slot + cot_word_count(before)];
    }
    *found = count;
    return index;
}

uint32_t COT_KERNEL(cot_join)(const cot_cover_graph *graph, cot_vertex vertex, cot_slice candidates,
                              cot_link *links) {
    uint32_t index = 0, count = 0;
    if (vertex < graph->hub_count)
        index = join_hubs(graph, vertex, candidates, links, &count);
    if (index == candidates.size)
        return count;

    cot_slice list = candidates.items[candidates.size - 1] < vertex ? cot_earlier(graph, vertex)
                                                                    : cot_around(graph, vertex);
    const cot_edge *edges = cot_edges_around(graph, vertex);
    cot_slice rest = {candidates.items + index, candidates.size - index};
    bool fewer = rest.size <= list.size + COT_SORTED_BLOCK;
    uint32_t end = count + match(fewer ? rest : list, fewer ? list : rest, links + count);
    for (; count < end; count++) {
        cot_match found = links[count].match;
        links[count] = (cot_link){.index = index + (fewer ? found.left : found.right),
                                  .edge = edges[fewer ? found.right : found.left]};
    }
    return count;
}
