#include "base/map.h"

#include <string.h>

#include "base/memory.h"

#define SLOTS_FOR_EACH_KEY 2

cot_status cot_map_reset(cot_context *context, cot_map *map, size_t count) {
    unsigned bits = 4;
    while (((size_t)1 << bits) / SLOTS_FOR_EACH_KEY < count)
        bits++;
    size_t slot_count = (size_t)1 << bits;
    if (slot_count > map->allocated_slots) {
        uint64_t *keys = cot_alloc(context, slot_count, sizeof *map->keys + sizeof *map->values);
        if (!keys)
            return COT_NO_MEMORY;
        free(map->keys);
        map->keys = keys;
        map->allocated_slots = slot_count;
    }
    map->values = (uint32_t *)(map->keys + slot_count);
    map->count = 0;
    map->slot_count = slot_count;
    map->shift = 64 - bits;
    memset(map->keys, 0xFF, slot_count * sizeof *map->keys);
    return COT_OK;
}

cot_status cot_map_reserve(cot_context *context, cot_map *map, size_t more) {
    if (map->count + more <= map->slot_count / SLOTS_FOR_EACH_KEY)
        return COT_OK;
    cot_map larger = {0};
    if (cot_map_reset(context, &larger, map->count + more) != COT_OK)
        return COT_NO_MEMORY;
    for (size_t slot = 0; slot < map->slot_count; slot++)
        if (map->keys[slot] != COT_MAP_FREE)
            *cot_map_entry(&larger, map->keys[slot]) = map->values[slot];
    free(map->keys);
    *map = larger;
    return COT_OK;
}

void cot_map_release(cot_map *map) {
    free(map->keys);
    *map = (cot_map){0};
}
