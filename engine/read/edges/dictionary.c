/* Open addressing with linear probing, four slots to a cache line, at most 5/8 full. */
#include "read/edges/dictionary.h"

#include "base/memory.h"
#include "read/try.h"

enum {
    FEWEST_SLOTS = 64,
    LOOK_AHEAD = 12
};

static bool is_long(const cot_slot *slot) {
    return (slot->head & 0xff) == 0;
}

static cot_status grow(cot_context *context, cot_dictionary *dictionary) {
    size_t count = COT_MAX(2 * dictionary->slot_count, (size_t)FEWEST_SLOTS);
    cot_slot *slots = cot_alloc_zero(context, count, sizeof *slots);
    if (!slots)
        return COT_NO_MEMORY;
    for (size_t i = 0; dictionary->slots && i < dictionary->slot_count; i++) {
        const cot_slot *old = &dictionary->slots[i];
        if (old->place == 0)
            continue;
        size_t at = is_long(old) ? old->tail : cot_short_label_hash(old->head, old->tail);
        while (slots[at & (count - 1)].place != 0)
            at++;
        slots[at & (count - 1)] = *old;
    }
    free(dictionary->slots);
    dictionary->slots = slots;
    dictionary->slot_count = count;
    return COT_OK;
}

static inline bool holds(const cot_dictionary *dictionary, const cot_slot *slot,
                         const cot_mention *mention) {
    if (slot->tail != mention->tail)
        return false;
    if (mention->head != 0 || !is_long(slot))
        return slot->head == mention->head;
    const char *text = dictionary->labels.text + (slot->head >> 8);
    return strncmp(text, mention->label.text, mention->label.length) == 0 &&
           text[mention->label.length] == '\0';
}

/* The slot that holds the label, or the free one where it belongs. */
static inline cot_slot *find(const cot_dictionary *dictionary, const cot_mention *mention) {
    for (size_t at = mention->hash;; at++) {
        cot_slot *slot = &dictionary->slots[at & (dictionary->slot_count - 1)];
        if (slot->place == 0 || holds(dictionary, slot, mention))
            return slot;
    }
}

static cot_status insert(cot_context *context, cot_dictionary *dictionary,
                         const cot_mention *mention, cot_slot *slot) {
    const uint32_t most = INT32_MAX - 1;
    cot_labels *labels = &dictionary->labels;
    if (labels->count == most)
        return cot_fail(context, COT_OVER_LIMIT, "a file can have at most %u labels", most);
    COT_TRY(cot_labels_append(context, labels, mention->label.text, mention->label.length, 0));
    uint64_t head = mention->head ? mention->head : labels->offsets[labels->count - 1] << 8;
    *slot = (cot_slot){head, mention->tail, labels->count};
    return labels->count > dictionary->slot_count / 8 * 5 ? grow(context, dictionary) : COT_OK;
}

/* Asks for one mention's slot, and for the text of a nearer one whose slot has come by now. */
static inline void prefetch(const cot_dictionary *dictionary, const cot_mention *mentions) {
    size_t mask = dictionary->slot_count - 1;
    __builtin_prefetch(&dictionary->slots[mentions[2 * LOOK_AHEAD].hash & mask]);
    const cot_mention *nearer = &mentions[LOOK_AHEAD];
    for (size_t at = nearer->hash; nearer->head == 0 && dictionary->slots[at & mask].place; at++) {
        const cot_slot *slot = &dictionary->slots[at & mask];
        if (slot->tail == nearer->tail && is_long(slot)) {
            __builtin_prefetch(dictionary->labels.text + (slot->head >> 8));
            __builtin_prefetch(dictionary->labels.text + (slot->head >> 8) + nearer->label.length);
            break;
        }
    }
}

cot_status cot_dictionary_add(cot_context *context, cot_dictionary *dictionary,
                              const cot_mention *mentions, size_t count, uint32_t base) {
    if (count > 0 && !dictionary->slots)
        COT_TRY(grow(context, dictionary));
    for (size_t i = 0; i < count; i++) {
        if (i + 2 * LOOK_AHEAD < count)
            prefetch(dictionary, mentions + i);
        cot_slot *slot = find(dictionary, &mentions[i]);
        uint32_t place = slot->place;
        if (place == 0) {
            COT_TRY(insert(context, dictionary, &mentions[i], slot));
            place = dictionary->labels.count;
        }
        *mentions[i].place = base + place - 1;
    }
    return COT_OK;
}

static cot_mention padded_mention(cot_span label, char room[static COT_SHORT_LABEL],
                                  uint32_t *place) {
    if (label.length <= COT_SHORT_LABEL)
        label.text = memcpy(room, label.text, label.length);
    return cot_mention_of(label, place);
}

cot_status cot_dictionary_add_one(cot_context *context, cot_dictionary *dictionary, cot_span label,
                                  uint32_t base, uint32_t *place) {
    char room[COT_SHORT_LABEL] = "";
    cot_mention mention = padded_mention(label, room, place);
    return cot_dictionary_add(context, dictionary, &mention, 1, base);
}

bool cot_dictionary_has(const cot_dictionary *dictionary, cot_span label) {
    char room[COT_SHORT_LABEL] = "";
    if (label.length == 0 || !dictionary->slots)
        return false;
    cot_mention mention = padded_mention(label, room, NULL);
    return find(dictionary, &mention)->place != 0;
}

void cot_dictionary_seal(cot_dictionary *dictionary) {
    free(dictionary->slots);
    dictionary->slots = NULL;
    dictionary->slot_count = 0;
}
