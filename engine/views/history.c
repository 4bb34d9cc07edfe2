/* The views of successive versions, as one graph with a patch for each batch. The first view is
 * made like any other, from the rows that its version has; follow.c then finds what each batch does
 * to it. */
#include "engine/attributes/attributes.h"
#include "engine/base/try.h"
#include "engine/views/follow.h"
#include "engine/views/project.h"

typedef struct history {
    cot_follower follower;
    cot_part rows;
    uint32_t first_born; /* the vertices of the first version */
    size_t *batch_ends;  /* in the follower's steps */
    uint32_t batch_count;
} history;

/* Moves the follower's `row` past the rows that come before its `step`, and notes for each edge
 * that is removed before then how many rows there were when that last happened. */
static cot_status find_removals(cot_follower *f, uint64_t first_update_row, cot_map *removals) {
    uint32_t update_rows = 0;
    for (uint32_t i = 0; i < f->replay.step_count; i++) {
        cot_overlay_step step = f->replay.steps[i];
        bool removes = step.effect == COT_EFFECT_REMOVES;
        if (i < f->step && removes)
            COT_TRY(cot_map_put(f->draft->context, removals, cot_step_key(step), update_rows));
        else if (i < f->step)
            update_rows += f->replay.adds_row[i];
        else if (removes || f->replay.adds_row[i])
            COT_TRY(cot_map_put(f->draft->context, &f->row_counts, cot_step_key(step), 0));
    }
    f->row = first_update_row + update_rows;
    return COT_OK;
}

/* Fails the rows that the first version has lost, and counts those that it has. */
static cot_status keep_first_rows(cot_follower *f) {
    cot_row_list *rows = &f->draft->rows;
    uint64_t first_update_row = rows->count;
    for (uint32_t i = 0; i < f->replay.step_count; i++)
        first_update_row -= f->replay.adds_row[i];
    cot_map removals = {0};
    cot_status status = find_removals(f, first_update_row, &removals);
    for (uint64_t row = 0; row < f->row && status == COT_OK; row++) {
        uint64_t key = cot_edge_key(rows->ends[row].source, rows->ends[row].target);
        uint32_t removal = cot_map_get(&removals, key);
        if (removal != COT_MAP_ABSENT && row < first_update_row + removal)
            rows->verdicts[row] = COT_FAILS;
        if (rows->verdicts[row] == COT_PASSES && cot_map_get(&f->row_counts, key) != COT_MAP_ABSENT)
            cot_map_find(&f->row_counts, key)->value++;
        if (row % 65536 == 0)
            status = cot_check(f->draft->context);
    }
    cot_map_release(&removals);
    return status;
}

static cot_status judge_all_rows(history *h) {
    cot_draft *draft = h->follower.draft;
    cot_context *context = draft->context;
    if (cot_draft_row_option(draft) && !cot_graph_knows_rows(draft->original))
        return cot_fail_without_rows(context, draft->original, cot_draft_row_option(draft));
    COT_TRY(cot_graph_verify(context, draft->original));
    COT_TRY(cot_replay_steps(context, draft->original, &h->follower.replay));
    COT_TRY(cot_rows_of_all_versions(context, draft->original, &h->rows));
    draft->rows = (cot_row_list){h->rows.pairs.items, h->rows.pairs.count, &h->rows.columns, NULL};
    if (draft->edge_condition)
        return cot_draft_judge_rows(draft);
    draft->rows.verdicts = cot_alloc(context, draft->rows.count, 1);
    if (draft->rows.verdicts)
        memset(draft->rows.verdicts, COT_PASSES, draft->rows.count);
    return cot_failure(context);
}

static cot_status make_first_view(cot_follower *f) {
    cot_draft *draft = f->draft;
    cot_context *context = draft->context;
    uint32_t count = cot_graph_vertex_count(draft->original);
    COT_TRY(keep_first_rows(f));
    cot_row_list first = draft->rows;
    first.count = f->row;
    cot_adjacency lists;
    COT_TRY(cot_lists_of_rows(context, &first, count, draft->options.min_rows, &lists));
    COT_TRY(cot_draft_assemble(draft, &lists));
    COT_TRY(cot_live_start(context, &f->by_rows, &draft->made.graph->adjacency));
    COT_TRY(cot_draft_filter_vertices(draft));
    COT_TRY(cot_live_start(context, &f->filtered, &draft->made.graph->adjacency));
    f->passes = cot_alloc(context, count, 1);
    if (!f->passes)
        return COT_NO_MEMORY;
    for (cot_vertex vertex = 0; vertex < count; vertex++)
        f->passes[vertex] = cot_draft_keeps(draft, vertex);
    return cot_draft_project(draft);
}

static cot_status follow_batches(history *h, uint64_t batch) {
    cot_follower *f = &h->follower;
    uint32_t total = f->replay.step_count - f->step;
    uint32_t size = (uint32_t)(batch ? COT_MIN(batch, COT_MAX(total, 1U)) : total);
    h->batch_count = batch ? (total + size - 1) / size : 1;
    h->batch_ends = cot_alloc(f->draft->context, h->batch_count, sizeof *h->batch_ends);
    for (uint32_t i = 0; h->batch_ends && i < h->batch_count; i++) {
        cot_progress(f->draft->context, "filtering", (double)i / h->batch_count, 0);
        COT_TRY(cot_follow_batch(f, COT_MIN(size, f->replay.step_count - f->step)));
        h->batch_ends[i] = f->step_count;
    }
    return cot_failure(f->draft->context);
}

/* How many of the original's first `count` vertices the view has. */
static uint32_t count_among_first(const cot_draft *draft, uint32_t count) {
    cot_set originals = {draft->made.originals, draft->made.graph->labels.count};
    return originals.items ? cot_set_below(originals, count).count : count;
}

/* An edge's ends go in the columns where they stood, which is what tells two sides apart. */
static cot_overlay_step renumbered(const cot_draft *draft, const cot_vertex *numbers,
                                   cot_overlay_step step) {
    if (step.effect == COT_EFFECT_NONE) {
        uint32_t born = count_among_first(draft, step.ends[0] + 1);
        step.ends[0] = born ? born - 1 : COT_NO_VERTEX;
        return step;
    }
    for (unsigned end = 0; numbers && end < 2; end++)
        step.ends[end] = numbers[step.ends[end]];
    const uint8_t *columns = draft->made.graph->labels.columns;
    if (columns[step.ends[0]] == COT_COLUMN_SECOND || columns[step.ends[1]] == COT_COLUMN_FIRST)
        return (cot_overlay_step){{step.ends[1], step.ends[0]}, step.effect};
    return step;
}

static cot_status lay_patches(const history *h, const cot_vertex *numbers) {
    const cot_draft *draft = h->follower.draft;
    cot_graph *graph = draft->made.graph;
    if (h->batch_count == 0)
        return COT_OK;
    cot_overlay *overlay = graph->overlay =
        cot_overlay_new(draft->context, graph->labels.sided, graph->adjacency.edge_count);
    if (!overlay)
        return COT_NO_MEMORY;
    uint32_t born = count_among_first(draft, h->first_born);
    for (size_t batch = 0, at = 0; batch < h->batch_count; batch++) {
        uint32_t size = (uint32_t)COT_MIN(h->batch_ends[batch] - at, UINT32_MAX);
        COT_TRY(cot_overlay_start_patch(draft->context, overlay, size, born));
        for (; at < h->batch_ends[batch]; at++) {
            cot_overlay_step step = renumbered(draft, numbers, h->follower.steps[at]);
            if (step.effect == COT_EFFECT_NONE)
                born = step.ends[0] + 1;
            COT_TRY(cot_overlay_add_step(draft->context, overlay, step));
        }
    }
    return COT_OK;
}

static cot_status start(history *h, uint32_t skip) {
    const cot_draft *draft = h->follower.draft;
    const cot_overlay *overlay = draft->original->overlay;
    uint32_t patch_count = cot_graph_patch_count(draft->original);
    if (draft->options.weight || draft->options.with_rows || draft->options.with_vertex_columns)
        return cot_fail(draft->context, COT_BAD_ARGUMENT,
                        "weights and attributes belong to one version; use cot_view_make for them");
    if (skip > patch_count)
        return cot_fail_at(draft->context, COT_BAD_ARGUMENT, "skip", 0,
                           "skip is %u, but the graph has only %u patches", skip, patch_count);
    h->follower.step = overlay ? cot_first_step(overlay, skip) : 0;
    h->follower.born = h->first_born = overlay && skip < patch_count
                                           ? overlay->patch_starts[skip].vertex_count
                                           : cot_graph_vertex_count(draft->original);
    return COT_OK;
}

static cot_status make_history(history *h, uint32_t skip, uint64_t batch, cot_view *view) {
    cot_follower *f = &h->follower;
    cot_draft *draft = f->draft;
    COT_TRY(start(h, skip));
    COT_TRY(judge_all_rows(h));
    view->update_count = f->replay.step_count - f->step;
    COT_TRY(make_first_view(f));
    COT_TRY(follow_batches(h, batch));
    view->vertices_vary = f->vertices_vary;
    for (cot_vertex vertex = 0; vertex < f->born; vertex++)
        view->vertex_count += f->passes[vertex] && cot_draft_keeps(draft, vertex);
    cot_vertex *numbers = NULL;
    if (!cot_draft_renumber(draft, &numbers) && !cot_draft_carry(draft, numbers))
        lay_patches(h, numbers);
    free(numbers);
    return cot_failure(draft->context);
}

static void release_history(history *h) {
    cot_follower *f = &h->follower;
    cot_replay_release(&f->replay);
    cot_map_release(&f->row_counts);
    cot_live_release(&f->by_rows);
    cot_live_release(&f->filtered);
    free(f->passes);
    free(f->toggled.items);
    free(f->steps);
    cot_part_release(&h->rows);
    free(h->batch_ends);
}

cot_status cot_view_changes(cot_context *context, const cot_graph *graph,
                            const cot_view_options *options, uint32_t skip, uint64_t batch,
                            cot_view *view) {
    cot_draft draft;
    history h = {.follower.draft = &draft};
    cot_view ours = COT_VIEW_INIT;
    if (cot_draft_start(&draft, context, graph, options) == COT_OK)
        make_history(&h, skip, batch, &ours);
    release_history(&h);
    cot_draft_hand_over(&draft, ours, view);
    cot_draft_release(&draft);
    return cot_failure(context);
}
