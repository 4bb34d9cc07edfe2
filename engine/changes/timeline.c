#include "changes/timeline.h"

#include "base/memory.h"

#define STEPS_BETWEEN_CHECKS 4096
#define LOOK_AHEAD 4

/* Drops, in place, the vertices that the timeline does not cover. */
static cot_set keep_covered(const cot_timeline *timeline, cot_vertex *vertices, uint32_t count) {
    if (!timeline->within.items)
        return (cot_set){vertices, count};
    uint32_t kept = 0;
    for (uint32_t i = 0; i < count; i++)
        if (cot_timeline_covers(timeline, vertices[i]))
            vertices[kept++] = vertices[i];
    return (cot_set){vertices, kept};
}

/* Gives the vertex at `link` its list from before that step, unless it has one. */
static cot_status add_state(cot_timeline *timeline, uint32_t link) {
    const cot_layer *layer = timeline->graph->layer;
    cot_vertex vertex = layer->steps[link / 2].ends[link % 2];
    if (cot_timeline_state(timeline, vertex) || !cot_timeline_covers(timeline, vertex))
        return COT_OK;
    cot_context *context = timeline->context;
    size_t index = timeline->state_index.count;
    if (cot_map_reserve(context, &timeline->state_index, 1) ||
        cot_reserve(context, &timeline->states, &timeline->state_capacity, index + 1,
                    sizeof *timeline->states))
        return COT_NO_MEMORY;
    cot_layer_list *list =
        cot_layer_list_at(context, timeline->graph, vertex, layer->earlier[link]);
    if (!list)
        return cot_failure(context);
    cot_set neighbors = keep_covered(timeline, list->items, list->count);
    timeline->states[index] =
        (cot_vertex_state){.neighbors = {neighbors, neighbors}, .memory = {list}};
    *cot_map_entry(&timeline->state_index, vertex) = (uint32_t)index;
    return COT_OK;
}

cot_status cot_timeline_open(cot_timeline *timeline, cot_context *context, const cot_graph *graph,
                             uint32_t skip, cot_set within) {
    const cot_layer *layer = graph->layer;
    cot_moment start = {layer ? layer->step_count : 0, cot_graph_vertex_count(graph)};
    if (layer && skip < layer->patch_count)
        start = layer->patch_starts[skip];
    *timeline = (cot_timeline){.context = context,
                               .graph = graph,
                               .within = within,
                               .step = start.step_count,
                               .vertex_counts = {start.vertex_count, start.vertex_count}};
    for (uint32_t step = start.step_count; layer && step < layer->step_count; step++) {
        if (layer->steps[step].effect != COT_EFFECT_NONE &&
            (add_state(timeline, 2 * step) || add_state(timeline, 2 * step + 1)))
            break;
        if (step % STEPS_BETWEEN_CHECKS == 0 && cot_check(context))
            break;
    }
    return cot_failure(context);
}

void cot_timeline_close(cot_timeline *timeline) {
    for (size_t index = 0; index < timeline->state_index.count; index++) {
        free(timeline->states[index].memory[COT_BEFORE]);
        free(timeline->states[index].memory[COT_AFTER]);
    }
    free(timeline->states);
    cot_map_release(&timeline->state_index);
    free(timeline->ends);
    free(timeline->edges);
    *timeline = (cot_timeline){0};
}

uint32_t cot_timeline_steps_left(const cot_timeline *timeline) {
    const cot_layer *layer = timeline->graph->layer;
    return layer ? layer->step_count - timeline->step : 0;
}

static void forget_batch(cot_timeline *timeline) {
    for (size_t i = 0; i < timeline->end_count; i++) {
        cot_vertex_state *state = cot_timeline_state(timeline, timeline->ends[i]);
        free(state->memory[COT_BEFORE]);
        cot_set neighbors = state->neighbors[COT_AFTER];
        *state = (cot_vertex_state){.neighbors = {neighbors, neighbors},
                                    .memory = {state->memory[COT_AFTER]}};
    }
    timeline->end_count = timeline->edge_count = 0;
    timeline->vertex_counts[COT_BEFORE] = timeline->vertex_counts[COT_AFTER];
}

static void list_changed_edges(cot_timeline *timeline, cot_vertex vertex,
                               const cot_vertex_state *state) {
    for (unsigned version = COT_BEFORE; version <= COT_AFTER; version++) {
        cot_set only = state->only[version];
        for (uint32_t i = cot_set_below(only, vertex).count; i < only.count; i++)
            timeline->edges[timeline->edge_count++] =
                (cot_changed_edge){vertex, only.items[i], version};
    }
}

/* Applies the batch to the vertex at `link`, if that is the vertex's last link in the batch. */
static cot_status change_vertex(cot_timeline *timeline, uint32_t link) {
    const cot_layer *layer = timeline->graph->layer;
    cot_vertex vertex = layer->steps[link / 2].ends[link % 2];
    cot_vertex_state *state = cot_timeline_state(timeline, vertex);
    if (!state || state->changed)
        return COT_OK;
    uint32_t links;
    cot_layer_rewind(layer, link, timeline->step, &links);

    /* The memory holds the toggles, those of them that are gains, and the new list. */
    cot_set before = state->neighbors[COT_BEFORE];
    cot_vertex *memory = NULL;
    size_t capacity = 0;
    if (cot_reserve(timeline->context, &memory, &capacity, 3 * (size_t)links + before.count,
                    sizeof *memory))
        return COT_NO_MEMORY;
    cot_set toggles = cot_layer_toggles(layer, link, links, memory);
    toggles = keep_covered(timeline, memory, toggles.count);
    state->neighbors[COT_AFTER] = cot_set_toggle(before, toggles, memory + 2 * (size_t)links);
    state->only[COT_AFTER] = cot_set_subtract(toggles, before, memory + links);
    state->only[COT_BEFORE] = cot_set_subtract(toggles, state->only[COT_AFTER], memory);
    state->memory[COT_AFTER] = memory;
    state->changed = true;
    timeline->ends[timeline->end_count++] = vertex;
    list_changed_edges(timeline, vertex, state);
    return COT_OK;
}

/* A batch's ends lie all over memory, and no other thread works meanwhile. */
static void fetch_ahead(const cot_timeline *timeline, const cot_layer_step *near,
                        const cot_layer_step *far) {
    for (uint32_t end = 0; end < 2; end++) {
        const cot_vertex_state *state = cot_timeline_state(timeline, near->ends[end]);
        if (state)
            __builtin_prefetch(state->neighbors[COT_BEFORE].items);
        state = cot_timeline_state(timeline, far->ends[end]);
        if (state) {
            __builtin_prefetch(state);
            __builtin_prefetch(&state->changed);
        }
    }
}

cot_status cot_timeline_advance(cot_timeline *timeline, uint32_t count) {
    cot_context *context = timeline->context;
    forget_batch(timeline);
    if (cot_reserve(context, &timeline->ends, &timeline->end_capacity, 2 * (size_t)count,
                    sizeof *timeline->ends) ||
        cot_reserve(context, &timeline->edges, &timeline->edge_capacity, count,
                    sizeof *timeline->edges))
        return COT_NO_MEMORY;
    uint32_t *vertex_count = &timeline->vertex_counts[COT_AFTER];
    for (uint32_t index = timeline->step + count; index-- > timeline->step;) {
        const cot_layer_step *step = &timeline->graph->layer->steps[index];
        if (index - timeline->step >= 2 * LOOK_AHEAD)
            fetch_ahead(timeline, step - LOOK_AHEAD, step - 2 * LOOK_AHEAD);
        for (uint32_t end = 0; end < 2; end++) {
            /* New vertices are numbered in the order of their first mention. */
            if (step->ends[end] != COT_NO_VERTEX)
                *vertex_count = COT_MAX(*vertex_count, step->ends[end] + 1);
            if (step->effect != COT_EFFECT_NONE && change_vertex(timeline, 2 * index + end))
                return COT_NO_MEMORY;
        }
        if (index % STEPS_BETWEEN_CHECKS == 0 && cot_check(context))
            return cot_failure(context);
    }
    timeline->step += count;
    return COT_OK;
}
