/* Growing bytes. A failed allocation is remembered, so a writer checks once, at the end. */
#ifndef SERVICE_BASE_BUFFER_H
#define SERVICE_BASE_BUFFER_H

#include <string.h>

#include "service/base/problem.h"

/* Start from {0}. */
typedef struct buffer {
    char *data;
    size_t length, capacity;
    bool failed;
} buffer;

char *buffer_grow(buffer *out, size_t more);

/* Room for `more` bytes and a NUL after the present ones, or NULL. It leaves `length` alone. */
static inline char *buffer_room(buffer *out, size_t more) {
    return out->capacity - out->length > more ? out->data + out->length : buffer_grow(out, more);
}

static inline void buffer_add(buffer *out, const void *bytes, size_t length) {
    char *room = buffer_room(out, length);
    if (room && length) {
        memcpy(room, bytes, length);
        out->length += length;
    }
}

static inline void buffer_add_text(buffer *out, const char *text) {
    buffer_add(out, text, strlen(text));
}

void buffer_printf(buffer *out, const char *format, ...) PRINTF_LIKE(2);

/* Appends the value, with these flags beside JSON_DUMP_FLAGS. False if it cannot be written. */
bool buffer_add_json(buffer *out, const json_t *value, size_t flags);

/* The bytes with a NUL after them; "" if an allocation failed. */
const char *buffer_text(buffer *out);
void buffer_release(buffer *out);

#endif
