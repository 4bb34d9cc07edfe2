/* cot_mark_among. A row's marks may include vertices that are no neighbours: nothing asks. */
#include "base/inline.h"
#include "covers/edge_marks.h"

COT_INLINE cot_bit_group *mark(uint32_t *words, cot_bit_group group, cot_bit_group *fresh,
                               bool listing) {
    uint32_t old = words[group.word];
    words[group.word] = old | group.bits;
    if (!listing)
        return NULL;
    *fresh = (cot_bit_group){group.word, group.bits & ~old};
    return fresh + ((group.bits & ~old) != 0);
}

/* Marks the edges from `later` to those of `others` that its row does not reach. */
COT_INLINE cot_bit_group *mark_by_number(const cot_edge_marks *marks, cot_vertex later, cot_row row,
                                         cot_slice others, cot_bit_group *fresh, bool listing) {
    cot_slice earlier = cot_earlier(marks->graph, later);
    cot_edge first_edge = marks->graph->first_edge[later];
    uint32_t place = cot_row_held(marks->graph, later, row);
    if (place == earlier.size)
        return fresh;
    for (uint32_t i = 0; i < others.size; i++) {
        place = cot_list_seek(earlier, place, others.items[i]);
        uint32_t edge = first_edge + place, joined = earlier.items[place] == others.items[i];
        fresh = mark(marks->words,
                     (cot_bit_group){marks->first_by_number + edge / 32, joined << edge % 32},
                     fresh, listing);
    }
    return fresh;
}

COT_INLINE cot_bit_group *mark_all(const cot_edge_marks *marks, cot_slice vertices,
                                   cot_bit_group *fresh, bool listing) {
    cot_bit_group *groups = marks->groups;
    uint32_t group_count = 0, grouped = 0;
    for (uint32_t i = 1; i < vertices.size; i++) {
        cot_vertex later = vertices.items[i];
        cot_row row = cot_row_of(marks->graph, later);
        uint32_t first_word = marks->graph->first_word[later], reached = 0;
        if (row.length > 0) {
            for (; grouped < i; grouped++)
                group_count = cot_groups_add(groups, group_count, vertices.items[grouped]);
            for (uint32_t j = 0; j < group_count && groups[j].word < row.length; j++)
                fresh =
                    mark(marks->words, (cot_bit_group){first_word + groups[j].word, groups[j].bits},
                         fresh, listing);
            for (reached = i; reached > 0 && !cot_row_reaches(row, vertices.items[reached - 1]);)
                reached--;
        }
        if (reached < i)
            fresh =
                mark_by_number(marks, later, row,
                               (cot_slice){vertices.items + reached, i - reached}, fresh, listing);
    }
    return fresh;
}

uint32_t COT_KERNEL(cot_mark_among)(cot_edge_marks *marks, cot_slice vertices,
                                    cot_bit_group *fresh) {
    const cot_edge_marks own = *marks; /* a copy, which no store to the marks can change */
    if (fresh)
        return (uint32_t)(mark_all(&own, vertices, fresh, true) - fresh);
    mark_all(&own, vertices, NULL, false);
    return 0;
}
