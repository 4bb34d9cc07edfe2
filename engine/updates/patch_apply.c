/* Applies a patch. Its bytes come from a disk, so all of them are checked before any is used. */
#include <string.h>

#include "engine/base/memory.h"
#include "engine/base/text.h"
#include "engine/updates/patch.h"

typedef struct patch_parts {
    cot_patch_header header;
    const char *steps, *labels, *end;
} patch_parts;

static cot_status fail_damaged(cot_context *context) {
    return cot_fail(context, COT_DAMAGED,
                    "a stored update is damaged; restore it from a backup, or upload the graph "
                    "again");
}

static cot_overlay_step step_at(const patch_parts *patch, size_t index) {
    cot_overlay_step step;
    memcpy(&step, patch->steps + index * sizeof step, sizeof step);
    return step;
}

static bool steps_are_sound(const patch_parts *patch) {
    uint64_t count = (uint64_t)patch->header.vertex_count + patch->header.new_vertex_count;
    for (size_t i = 0; i < patch->header.step_count; i++) {
        cot_overlay_step step = step_at(patch, i);
        bool toggles = step.effect != COT_EFFECT_NONE;
        if (step.effect > COT_EFFECT_NONE || (toggles && step.ends[0] == step.ends[1]))
            return false;
        for (unsigned end = 0; end < 2; end++)
            if (step.ends[end] >= count && (toggles || step.ends[end] != COT_NO_VERTEX))
                return false;
    }
    return count < COT_NO_VERTEX;
}

static bool labels_are_sound(const patch_parts *patch) {
    const char *at = patch->labels;
    for (uint32_t i = 0; i < patch->header.new_vertex_count; i++) {
        if (patch->end - at < 3)
            return false;
        char side = *at++;
        bool side_fits = patch->header.bipartite ? side == COT_SIDE_LEFT || side == COT_SIDE_RIGHT
                                                 : side == COT_SIDE_NONE;
        size_t room = (size_t)(patch->end - at), length = strnlen(at, room);
        if (!side_fits || length == 0 || length == room || cot_utf8_prefix(at, length) != length)
            return false;
        at += length + 1;
    }
    return at == patch->end;
}

static cot_status take_apart(cot_context *context, const char *bytes, size_t size,
                             patch_parts *patch) {
    cot_patch_header *header = &patch->header;
    if (size < sizeof *header || memcmp(bytes, COT_PATCH_MAGIC, sizeof header->magic) != 0)
        return fail_damaged(context);
    memcpy(header, bytes, sizeof *header);
    COT_TRY(cot_check_version(context, "update file", header->version, COT_PATCH_VERSION));
    if (header->version == 0 || header->zero != 0 ||
        header->checksum != cot_patch_checksum(bytes, size) || header->step_count > COT_MAX_STEPS ||
        header->step_count > (size - sizeof *header) / sizeof(cot_overlay_step))
        return fail_damaged(context);
    patch->steps = bytes + sizeof *header;
    patch->labels = patch->steps + header->step_count * sizeof(cot_overlay_step);
    patch->end = bytes + size;
    return steps_are_sound(patch) && labels_are_sound(patch) ? COT_OK : fail_damaged(context);
}

static cot_status start_patch(cot_context *context, cot_graph *graph, uint32_t step_count) {
    if (!graph->overlay)
        graph->overlay = cot_overlay_new(context, graph->labels.sided, graph->adjacency.edge_count);
    if (!graph->overlay)
        return COT_NO_MEMORY;
    return cot_overlay_start_patch(context, graph->overlay, step_count,
                                   cot_graph_vertex_count(graph));
}

static cot_status add_vertex(cot_context *context, cot_overlay *overlay, const char *label,
                             size_t length, cot_side side) {
    uint32_t count = overlay->labels.count;
    cot_vertex vertex;
    COT_TRY(cot_labels_intern(context, &overlay->labels, label, length, (uint8_t)side, &vertex));
    if (vertex != count)
        return cot_fail_damaged(context);
    overlay->left_count += side == COT_SIDE_LEFT;
    return COT_OK;
}

cot_status cot_graph_apply(cot_context *context, cot_graph *graph, const void *bytes, size_t size) {
    cot_begin(context);
    patch_parts patch = {0};
    COT_TRY(take_apart(context, bytes, size, &patch));
    if (patch.header.bipartite != cot_graph_is_bipartite(graph) ||
        patch.header.vertex_count != cot_graph_vertex_count(graph) ||
        patch.header.edge_count != cot_graph_edge_count(graph))
        return cot_fail(context, COT_DAMAGED,
                        "the update was made for another version of the graph; apply updates in "
                        "the order in which they were made");
    cot_status status = start_patch(context, graph, patch.header.step_count);
    for (const char *at = patch.labels; at < patch.end && status == COT_OK;) {
        size_t length = strlen(at + 1);
        status = add_vertex(context, graph->overlay, at + 1, length, (cot_side)*at);
        at += length + 2;
    }
    for (size_t i = 0; i < patch.header.step_count && status == COT_OK; i++)
        status = cot_overlay_add_step(context, graph->overlay, step_at(&patch, i));
    return status;
}

uint32_t cot_graph_patch_count(const cot_graph *graph) {
    return graph->overlay ? graph->overlay->patch_count : 0;
}
