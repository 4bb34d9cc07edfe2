#include "graph/labels.h"

#include <string.h>

#define XXH_INLINE_ALL
#include <xxhash.h>

#include "base/memory.h"
#include "base/text.h"

uint64_t cot_label_hash(const char *label, size_t length) {
    return XXH3_64bits(label, length);
}

static size_t label_length(const cot_labels *labels, cot_vertex vertex) {
    return labels->offsets[vertex + 1] - labels->offsets[vertex] - 1;
}

cot_status cot_labels_append(cot_context *context, cot_labels *labels, const char *label,
                             size_t length, uint8_t columns) {
    size_t count = labels->count, used = count ? labels->offsets[count] : 0;
    if (count >= COT_NO_VERTEX - 1)
        return cot_fail(context, COT_OVER_LIMIT, "a graph can have at most %u vertices",
                        COT_NO_VERTEX - 1);
    if (cot_reserve(context, &labels->offsets, &labels->offsets_capacity, count + 2,
                    sizeof *labels->offsets) ||
        cot_reserve(context, &labels->columns, &labels->columns_capacity, count + 1, 1) ||
        cot_reserve(context, &labels->text, &labels->text_capacity, used + length + 1, 1))
        return cot_failure(context);
    memcpy(labels->text + used, label, length);
    labels->text[used + length] = '\0';
    labels->offsets[count] = used;
    labels->offsets[count + 1] = used + length + 1;
    labels->columns[count] = columns;
    labels->count++;
    return COT_OK;
}

/* Replaces the index with one that is at most half full when it holds `expected` labels. */
static cot_status rebuild_index(cot_context *context, cot_labels *labels, uint64_t expected) {
    uint64_t slot_count = 16;
    while (slot_count < expected * 2)
        slot_count *= 2;
    cot_vertex *slots = cot_alloc(context, slot_count, sizeof *slots);
    if (!slots)
        return cot_failure(context);
    memset(slots, 0xFF, slot_count * sizeof *slots);
    for (cot_vertex vertex = 0; vertex < labels->count; vertex++) {
        uint64_t slot =
            cot_label_hash(labels->text + labels->offsets[vertex], label_length(labels, vertex));
        while (slots[slot &= slot_count - 1] != COT_NO_VERTEX)
            slot++;
        slots[slot] = vertex;
    }
    free(labels->slots);
    labels->slots = slots;
    labels->slot_count = slot_count;
    return COT_OK;
}

/* The slot that holds the label, or the free one where it belongs. */
static inline cot_vertex *find_slot(const cot_labels *labels, const cot_mention *mention,
                                    uint8_t side) {
    for (uint64_t slot = mention->hash;; slot++) {
        cot_vertex *entry = &labels->slots[slot & (labels->slot_count - 1)];
        if (*entry == COT_NO_VERTEX ||
            (label_length(labels, *entry) == mention->length &&
             memcmp(labels->text + labels->offsets[*entry], mention->label, mention->length) == 0 &&
             (!labels->sided || labels->columns[*entry] == side)))
            return entry;
    }
}

static inline cot_status intern(cot_context *context, cot_labels *labels,
                                const cot_mention *mention, uint8_t columns) {
    if ((uint64_t)labels->count * 2 >= labels->slot_count &&
        rebuild_index(context, labels, (uint64_t)labels->count + 1) != COT_OK)
        return COT_NO_MEMORY;
    cot_vertex *entry = find_slot(labels, mention, columns);
    if (*entry == COT_NO_VERTEX) {
        cot_status status =
            cot_labels_append(context, labels, mention->label, mention->length, columns);
        if (status != COT_OK)
            return status;
        *entry = labels->count - 1;
    }
    *mention->vertex = *entry;
    return COT_OK;
}

cot_status cot_labels_intern(cot_context *context, cot_labels *labels, const char *label,
                             size_t length, uint8_t columns, cot_vertex *vertex) {
    cot_mention mention = cot_mention_of(label, length, vertex);
    cot_status status = intern(context, labels, &mention, columns);
    if (status == COT_OK)
        labels->columns[*vertex] |= columns;
    return status;
}

/* A look-up is a chain of three loads: slot, offset, text. Each is asked for a stride ahead of the
 * next, for the label that stands in the first slot. */
static inline void prefetch_chain(const cot_labels *labels, const cot_mention *mentions,
                                  size_t stride) {
    uint64_t mask = labels->slot_count - 1;
    __builtin_prefetch(&labels->slots[mentions[3 * stride].hash & mask]);
    cot_vertex later = labels->slots[mentions[2 * stride].hash & mask];
    if (later != COT_NO_VERTEX)
        __builtin_prefetch(&labels->offsets[later]);
    cot_vertex sooner = labels->slots[mentions[stride].hash & mask];
    if (sooner != COT_NO_VERTEX)
        __builtin_prefetch(labels->text + labels->offsets[sooner]);
}

cot_status cot_labels_intern_all(cot_context *context, cot_labels *labels,
                                 const cot_mention *mentions, size_t count) {
    const size_t stride = 8;
    for (size_t i = 0; i < count; i++) {
        if (labels->slots && i + 3 * stride < count)
            prefetch_chain(labels, mentions + i, stride);
        cot_status status = intern(context, labels, mentions + i, 0);
        if (status != COT_OK)
            return status;
    }
    return COT_OK;
}

cot_status cot_labels_intern_given(cot_context *context, cot_labels *labels, const char *label,
                                   uint8_t columns, cot_vertex *vertex) {
    size_t length = strlen(label);
    if (length == 0)
        return cot_fail(context, COT_BAD_INPUT, "a label is empty; name every vertex");
    if (cot_utf8_prefix(label, length) != length)
        return cot_fail(context, COT_BAD_INPUT, "the label \"%.200s\" is not UTF-8; convert it",
                        label);
    return cot_labels_intern(context, labels, label, length, columns, vertex);
}

cot_vertex cot_labels_find(const cot_labels *labels, const char *label, size_t length,
                           cot_side side) {
    cot_mention mention = cot_mention_of(label, length, NULL);
    return labels->count ? *find_slot(labels, &mention, (uint8_t)side) : COT_NO_VERTEX;
}

cot_status cot_labels_index(cot_context *context, cot_labels *labels) {
    return labels->slots ? COT_OK : rebuild_index(context, labels, labels->count);
}

void cot_labels_release(cot_labels *labels) {
    free(labels->offsets);
    free(labels->text);
    free(labels->columns);
    free(labels->slots);
    *labels = (cot_labels){0};
}
