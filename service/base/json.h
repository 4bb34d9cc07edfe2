/* Jansson, with its traps covered. */
#ifndef SERVICE_BASE_JSON_H
#define SERVICE_BASE_JSON_H

#include <jansson.h>
#include <math.h>
#include <stdint.h>

/* Fifteen digits print 0.85 as 0.85. */
#define JSON_DUMP_FLAGS (JSON_COMPACT | JSON_REAL_PRECISION(15))

/* A string made from any bytes: those that are not UTF-8 become '?'. */
json_t *json_text(const char *text);

static inline json_t *json_count(uint64_t count) {
    return json_integer((json_int_t)count);
}

/* A duration, to the microsecond. */
static inline json_t *json_seconds(double seconds) {
    return json_real(round(seconds * 1e6) / 1e6);
}

/* A member's value; NULL or 0 where it is missing or of another type. */
static inline const char *json_member_text(const json_t *object, const char *key) {
    return json_string_value(json_object_get(object, key));
}

static inline uint64_t json_member_count(const json_t *object, const char *key) {
    return (uint64_t)json_integer_value(json_object_get(object, key));
}

/* Replaces, in place, what is not UTF-8 and what could steer a terminal or a log with '?'. */
void make_printable(char *text);

#endif
