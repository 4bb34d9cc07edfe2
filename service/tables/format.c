#include "service/tables/format.h"

#include <string.h>

/* The same sums, by the widest vectors that the processor has. */
#if defined(__x86_64__) && __has_include(<xxh_x86dispatch.h>)
#include <xxh_x86dispatch.h>
#else
#include <xxhash.h>
#endif

uint32_t table_pack_names(const table_schema *schema, char names[TABLE_NAMES_SIZE]) {
    char *end = names;
    for (const column *each = schema->columns; each->name; each++)
        end = stpcpy(end, each->name) + 1;
    return (uint32_t)(end - names);
}

table_header table_header_make(const table_schema *schema, bool with_names, uint64_t rows,
                               uint64_t chunk_count, uint64_t index_offset) {
    char names[TABLE_NAMES_SIZE];
    table_header header = {.version = with_names ? 2 : 1,
                           .names_size = with_names ? table_pack_names(schema, names) : 0,
                           .rows = rows,
                           .chunk_count = chunk_count,
                           .index_offset = index_offset};
    memcpy(header.magic, TABLE_MAGIC, sizeof header.magic);
    for (size_t i = 0; schema->columns[i].name; i++)
        header.column_types[i] = (uint8_t)schema->columns[i].type;
    header.checksum = XXH3_64bits_withSeed(&header, offsetof(table_header, checksum),
                                           with_names ? XXH3_64bits(names, header.names_size) : 0);
    return header;
}

uint64_t table_chunk_checksum(const table_chunk *chunk, const uint32_t *words) {
    return XXH3_64bits_withSeed(words, chunk->word_count * sizeof *words,
                                XXH3_64bits(chunk, offsetof(table_chunk, checksum)));
}
