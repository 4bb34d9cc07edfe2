#include "service/base/buffer.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

#include "service/base/json.h"

char *buffer_grow(buffer *out, size_t more) {
    size_t capacity = 2 * (out->length + more) + 64;
    char *data = out->failed || more > SIZE_MAX / 8 ? NULL : realloc(out->data, capacity);
    if (!data) {
        out->failed = true;
        return NULL;
    }
    out->data = data;
    out->capacity = capacity;
    return data + out->length;
}

void buffer_printf(buffer *out, const char *format, ...) {
    va_list values;
    va_start(values, format);
    size_t length = (size_t)vsnprintf(NULL, 0, format, values);
    va_end(values);
    char *room = buffer_room(out, length);
    if (!room)
        return;
    va_start(values, format);
    vsnprintf(room, length + 1, format, values);
    va_end(values);
    out->length += length;
}

static int add_dumped(const char *text, size_t length, void *out) {
    buffer_add(out, text, length);
    return 0;
}

bool buffer_add_json(buffer *out, const json_t *value, size_t flags) {
    return json_dump_callback(value, add_dumped, out, JSON_DUMP_FLAGS | flags) == 0;
}

const char *buffer_text(buffer *out) {
    char *end = buffer_room(out, 0);
    if (!end || out->failed)
        return "";
    *end = '\0';
    return out->data;
}

void buffer_release(buffer *out) {
    free(out->data);
    *out = (buffer){0};
}
