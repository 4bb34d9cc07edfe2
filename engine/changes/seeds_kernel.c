/* Turns a changed edge into its three subproblems: see search.h. */
#include "changes/blockers.h"

static unsigned side_of(const cot_seeker *seeker, cot_vertex vertex) {
    const cot_change_search *search = seeker->search;
    return search->query.side_count == 2 &&
           cot_change_side(&search->sides, vertex) == COT_SIDE_RIGHT;
}

/* `set` without `unwanted`, in the seed's memory for that side, where `set` may be already. */
static cot_set without(cot_seeker *seeker, unsigned side, cot_set set, cot_set unwanted) {
    if (set.count == 0 || unwanted.count == 0)
        return set;
    cot_vertex *room = cot_spare_room(seeker, &seeker->seeded[side], set.count);
    seeker->steps += set.count;
    return room ? cot_set_subtract(set, unwanted, room) : (cot_set){0};
}

static bool search_holding(cot_seeker *seeker, cot_changed_edge edge, const cot_set ends[2]) {
    const cot_timeline *timeline = &seeker->search->timeline;
    cot_subproblem part = {.seed = {edge.version, edge.low, edge.high, COT_NO_VERTEX}};
    cot_set lists[2], barred[2];
    for (unsigned end = 0; end < 2; end++) {
        lists[end] = cot_neighbors_in(seeker, edge.version, ends[end].items[0]);
        barred[end] = cot_seed_barred(timeline, &part.seed, ends[end].items[0]);
    }
    if (seeker->search->query.side_count == 1) {
        cot_set common = cot_meet(seeker, lists[0], lists[1], &seeker->seeded[0]);
        part.fixed[0] = (cot_set){ends[0].items, 2};
        part.candidates[0] = without(seeker, 0, without(seeker, 0, common, barred[0]), barred[1]);
    } else {
        unsigned side = side_of(seeker, edge.low);
        for (unsigned end = 0; end < 2; end++, side = !side) {
            cot_set allowed = without(seeker, side, lists[!end], barred[!end]);
            part.fixed[side] = ends[end];
            part.candidates[side] = without(seeker, side, allowed, ends[end]);
        }
    }
    return COT_KERNEL(cot_search_subproblem)(seeker, &part);
}

static bool search_extended(cot_seeker *seeker, cot_changed_edge edge, cot_vertex extender,
                            cot_set member) {
    const cot_timeline *timeline = &seeker->search->timeline;
    cot_subproblem part = {.seed = {!edge.version, edge.low, edge.high, extender}};
    const cot_vertex_state *own = cot_timeline_state(timeline, member.items[0]);
    const cot_vertex_state *other = cot_timeline_state(timeline, extender);
    cot_set kept = own->neighbors[!edge.version], barred = own->only[!edge.version];
    if (kept.count == barred.count)
        return true;
    cot_set reached = other->neighbors[edge.version];
    cot_set reached_first = cot_set_below(other->only[edge.version], member.items[0]);
    unsigned side = side_of(seeker, member.items[0]);
    if (seeker->search->query.side_count == 1) {
        reached = cot_meet(seeker, reached, kept, &seeker->seeded[0]);
        reached = without(seeker, side, reached, barred);
    } else {
        part.candidates[!side] = without(seeker, !side, kept, barred);
        reached = without(seeker, side, reached, member);
    }
    part.fixed[side] = member;
    part.candidates[side] = without(seeker, side, reached, reached_first);
    return COT_KERNEL(cot_search_subproblem)(seeker, &part);
}

/* Whether the hub's changed edge before this one comes from a vertex with all of the leaf's
 * neighbours. That vertex joins every biclique that the leaf holds or extends, and takes the
 * charge. Seeing so at once keeps a batch of many leaves from reading the hub's list for each. */
static bool has_earlier_twin(cot_seeker *seeker, unsigned version, cot_vertex leaf,
                             cot_vertex hub) {
    if (seeker->search->query.side_count == 1)
        return false;
    const cot_timeline *timeline = &seeker->search->timeline;
    cot_set earlier = cot_set_below(cot_timeline_only(timeline, version, hub), leaf);
    return earlier.count &&
           cot_set_is_subset(cot_neighbors_in(seeker, version, leaf),
                             cot_neighbors_in(seeker, version, earlier.items[earlier.count - 1]));
}

bool COT_KERNEL(cot_search_edge)(cot_seeker *seeker, cot_changed_edge edge) {
    /* With the slack that a set needs. */
    cot_vertex both[2 + COT_CACHE_LINE / sizeof(cot_vertex)] = {edge.low, edge.high};
    cot_set ends[2] = {{both, 1}, {both + 1, 1}};
    bool twinned[2];
    for (unsigned end = 0; end < 2; end++)
        twinned[end] = has_earlier_twin(seeker, edge.version, both[end], both[!end]);
    if (!twinned[0] && !twinned[1] && !search_holding(seeker, edge, ends))
        return false;
    for (unsigned end = 0; end < 2; end++)
        if (!twinned[end] && !search_extended(seeker, edge, both[end], ends[!end]))
            return false;
    return cot_seeker_may_go_on(seeker);
}
