#include "engine/graph/overlay.h"

#include "engine/base/memory.h"

cot_overlay *cot_overlay_new(cot_context *context, bool sided, uint64_t edge_count) {
    cot_overlay *overlay = cot_alloc(context, 1, sizeof *overlay);
    if (overlay)
        *overlay = (cot_overlay){.labels = {.sided = sided}, .edge_count = edge_count};
    return overlay;
}

void cot_overlay_free(cot_overlay *overlay) {
    if (!overlay)
        return;
    for (size_t index = 0; index < overlay->touched_index.count; index++)
        free(overlay->touched[index].newest);
    free(overlay->touched);
    cot_map_release(&overlay->touched_index);
    free(overlay->patch_starts);
    free(overlay->earlier);
    free(overlay->steps);
    cot_labels_release(&overlay->labels);
    free(overlay);
}

cot_status cot_overlay_start_patch(cot_context *context, cot_overlay *overlay, uint32_t step_count,
                                   uint32_t vertex_count) {
    size_t steps = (size_t)overlay->step_count + step_count;
    if (steps > COT_MAX_STEPS)
        return cot_fail(context, COT_OVER_LIMIT,
                        "a graph can hold at most %u updates that are not folded; fold it first",
                        COT_MAX_STEPS);
    COT_TRY(cot_reserve(context, &overlay->steps, &overlay->step_capacity, steps,
                        sizeof *overlay->steps));
    COT_TRY(cot_reserve(context, &overlay->earlier, &overlay->link_capacity, 2 * steps,
                        sizeof *overlay->earlier));
    COT_TRY(cot_reserve(context, &overlay->patch_starts, &overlay->patch_capacity,
                        (size_t)overlay->patch_count + 1, sizeof *overlay->patch_starts));
    overlay->patch_starts[overlay->patch_count++] = (cot_moment){overlay->step_count, vertex_count};
    return COT_OK;
}

static cot_touched *touch(cot_overlay *overlay, cot_vertex vertex) {
    uint32_t *index = cot_map_entry(&overlay->touched_index, vertex);
    if (*index == COT_MAP_ABSENT) {
        *index = (uint32_t)overlay->touched_index.count - 1;
        overlay->touched[*index] = (cot_touched){.last_link = COT_NO_LINK};
    }
    cot_touched *touched = &overlay->touched[*index];
    free(atomic_load_explicit(&touched->newest, memory_order_relaxed));
    atomic_store_explicit(&touched->newest, NULL, memory_order_relaxed);
    return touched;
}

cot_status cot_overlay_add_step(cot_context *context, cot_overlay *overlay, cot_overlay_step step) {
    uint32_t index = overlay->step_count++;
    overlay->steps[index] = step;
    if (step.effect == COT_EFFECT_NONE)
        return COT_OK;
    COT_TRY(cot_map_reserve(context, &overlay->touched_index, 2));
    COT_TRY(cot_reserve(context, &overlay->touched, &overlay->touched_capacity,
                        overlay->touched_index.count + 2, sizeof *overlay->touched));
    for (uint32_t end = 0; end < 2; end++) {
        cot_touched *touched = touch(overlay, step.ends[end]);
        overlay->earlier[2 * index + end] = touched->last_link;
        touched->last_link = 2 * index + end;
        if (step.effect == COT_EFFECT_ADDS)
            touched->columns |= end == 0 ? COT_COLUMN_FIRST : COT_COLUMN_SECOND;
    }
    if (step.effect == COT_EFFECT_ADDS)
        overlay->edge_count++;
    else
        overlay->edge_count--;
    return COT_OK;
}

cot_set cot_overlay_toggles(const cot_overlay *overlay, uint32_t link, uint32_t count,
                            cot_vertex *out) {
    for (uint32_t i = count; i-- > 0; link = overlay->earlier[link])
        out[i] = overlay->steps[link / 2].ends[1 - link % 2];
    cot_sort_vertices(out, count);
    uint32_t odd = 0;
    for (uint32_t i = 0; i < count; i++) {
        if (odd > 0 && out[odd - 1] == out[i])
            odd--;
        else
            out[odd++] = out[i];
    }
    return (cot_set){out, odd};
}
