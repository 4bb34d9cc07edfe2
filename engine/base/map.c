#include "base/map.h"

#include <string.h>

#include "base/memory.h"

cot_status cot_map_reset(cot_context *context, cot_map *map, size_t count) {
    unsigned bits = 4;
    while (((size_t)1 << bits) / 2 < count)
        bits++;
    size_t slot_count = (size_t)1 << bits;
    if (slot_count > map->allocated_slots) {
        cot_map_slot *slots = cot_alloc(context, slot_count, sizeof *slots);
        if (!slots)
            return COT_NO_MEMORY;
        free(map->slots);
        map->slots = slots;
        map->allocated_slots = slot_count;
    }
    map->count = 0;
    map->slot_count = slot_count;
    map->shift = 64 - bits;
    /* COT_MAP_FREE and COT_MAP_ABSENT */
    memset(map->slots, 0xFF, slot_count * sizeof *map->slots);
    return COT_OK;
}

cot_status cot_map_grow(cot_context *context, cot_map *map, size_t more) {
    cot_map larger = {0};
    if (cot_map_reset(context, &larger, map->count + more) != COT_OK)
        return COT_NO_MEMORY;
    for (size_t slot = 0; slot < map->slot_count; slot++)
        if (map->slots[slot].key != COT_MAP_FREE)
            *cot_map_entry(&larger, map->slots[slot].key) = map->slots[slot].value;
    free(map->slots);
    *map = larger;
    return COT_OK;
}

void cot_map_release(cot_map *map) {
    free(map->slots);
    *map = (cot_map){0};
}
