/* The updates that a POST brings: a file, or the JSON lists `remove` and `add`. */
#ifndef SERVICE_HTTP_UPDATE_SOURCE_H
#define SERVICE_HTTP_UPDATE_SOURCE_H

#include <coterie/changes.h>

#include "http/request.h"

/* Start from {0}. */
typedef struct update_source {
    uint64_t expect_version; /* 0 if it is not given */
    json_t *add, *remove, *options;
    cot_updates *updates;
    json_t *warnings; /* the reader's guesses */
} update_source;

/* Checks the query, the form's fields and the JSON's members. A file may still be to come. */
bool update_source_take(update_source *source, const request *call, problem *error);

/* Once the body is whole: makes the list of updates, in memory and within --max-update. */
bool update_source_read(update_source *source, const request *call, problem *error);

void update_source_release(update_source *source);

/* Refuses a file that is larger than --max-update. */
bool check_update_size(const request *call, uint64_t size, problem *error);

#endif
