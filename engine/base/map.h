/* A hash table from 64-bit keys to 32-bit values, for work whose cost must not depend on the size
 * of the graph. Open addressing with linear probing, at most half full. */
#ifndef COT_BASE_MAP_H
#define COT_BASE_MAP_H

#include "base/context.h"

#define COT_MAP_FREE UINT64_MAX   /* not a key */
#define COT_MAP_ABSENT UINT32_MAX /* not a value */

/* Start from {0}. */
typedef struct cot_map {
    uint64_t *keys;
    uint32_t *values; /* in the same allocation as the keys */
    size_t count, slot_count, allocated_slots;
    unsigned shift;
} cot_map;

/* The slot that holds the key, or the free one where it belongs. The map must have slots. */
static inline size_t cot_map_slot(const cot_map *map, uint64_t key) {
    size_t slot = (size_t)(key * UINT64_C(0x9E3779B97F4A7C15) >> map->shift);
    while (map->keys[slot] != key && map->keys[slot] != COT_MAP_FREE)
        slot = (slot + 1) & (map->slot_count - 1);
    return slot;
}

static inline uint32_t cot_map_get(const cot_map *map, uint64_t key) {
    if (map->count == 0)
        return COT_MAP_ABSENT;
    size_t slot = cot_map_slot(map, key);
    return map->keys[slot] == key ? map->values[slot] : COT_MAP_ABSENT;
}

/* Makes room for `more` new keys. */
cot_status cot_map_reserve(cot_context *context, cot_map *map, size_t more);

/* Empties the map and makes room for `count` keys. O(count), however large it has been. */
cot_status cot_map_reset(cot_context *context, cot_map *map, size_t count);

/* The place of the key's value, which is COT_MAP_ABSENT if the key is new. There must be room. */
static inline uint32_t *cot_map_entry(cot_map *map, uint64_t key) {
    size_t slot = cot_map_slot(map, key);
    if (map->keys[slot] == COT_MAP_FREE) {
        map->keys[slot] = key;
        map->values[slot] = COT_MAP_ABSENT;
        map->count++;
    }
    return &map->values[slot];
}

void cot_map_release(cot_map *map);

#endif
