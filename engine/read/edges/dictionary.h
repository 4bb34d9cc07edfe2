/* Finds the place of each label of a file among those seen so far. A graph's own index (labels.h)
 * is small, for storing, and takes three cache misses a look-up; this one is made for the millions
 * of look-ups of reading. A short label stands in its slot, so it takes one miss, and many are
 * awaited at once. Labels are not empty and hold no NUL. */
#ifndef COT_READ_EDGES_DICTIONARY_H
#define COT_READ_EDGES_DICTIONARY_H

#include "read/text/span.h"

enum {
    COT_SHORT_LABEL = 12
};

/* A short label is `head` and `tail`, padded with zeros. For a long one, `head` is the offset of
 * its text above a zero byte, and `tail` is its hash. */
typedef struct cot_slot {
    uint64_t head;
    uint32_t tail;
    uint32_t place; /* from 1; 0 in a free slot */
} cot_slot;

typedef struct cot_dictionary {
    cot_labels labels; /* in the order of their first mention, without an index */
    cot_slot *slots;
    size_t slot_count; /* a power of two, or 0 */
} cot_dictionary;

/* A label that is ready to be looked up, and where its place goes. Any thread can make these. */
typedef struct cot_mention {
    uint64_t head; /* as in a slot, but 0 for a long label */
    uint32_t tail, hash;
    cot_span label;
    uint32_t *place;
} cot_mention;

static inline uint32_t cot_short_label_hash(uint64_t head, uint32_t tail) {
    __extension__ unsigned __int128 product =
        (unsigned __int128)(head ^ UINT64_C(0x9e3779b97f4a7c15)) *
        (((uint64_t)tail << 16) ^ UINT64_C(0xd6e8feb86659fd93));
    uint64_t folded = (uint64_t)product ^ (uint64_t)(product >> 64);
    return (uint32_t)(folded * UINT64_C(0xd6e8feb86659fd93) >> 32);
}

/* Reads COT_SHORT_LABEL bytes from the label's start, however short it is. */
static inline cot_mention cot_mention_of(cot_span label, uint32_t *place) {
    cot_mention mention = {.label = label, .place = place};
    if (label.length > COT_SHORT_LABEL) {
        mention.hash = mention.tail = (uint32_t)cot_label_hash(label.text, label.length);
        return mention;
    }
    size_t in_head = label.length < 8 ? label.length : 8;
    memcpy(&mention.head, label.text, sizeof mention.head);
    memcpy(&mention.tail, label.text + 8, sizeof mention.tail);
    mention.head &= UINT64_MAX >> (64 - 8 * in_head);
    mention.tail &= (uint32_t)((UINT64_C(1) << 8 * (label.length - in_head)) - 1);
    mention.hash = cot_short_label_hash(mention.head, mention.tail);
    return mention;
}

/* Adds the labels that are new, in order, and writes each one's place plus `base`. */
cot_status cot_dictionary_add(cot_context *context, cot_dictionary *dictionary,
                              const cot_mention *mentions, size_t count, uint32_t base);

/* The same for one label, with nothing readable after it. */
cot_status cot_dictionary_add_one(cot_context *context, cot_dictionary *dictionary, cot_span label,
                                  uint32_t base, uint32_t *place);

bool cot_dictionary_has(const cot_dictionary *dictionary, cot_span label);

/* Frees the slots and keeps the labels. Nothing can be added afterwards. */
void cot_dictionary_seal(cot_dictionary *dictionary);

#endif
