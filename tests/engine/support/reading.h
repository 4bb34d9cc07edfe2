/* Reading graphs from bytes in memory, and saying what should come of them. */
#ifndef TESTS_ENGINE_READING_H
#define TESTS_ENGINE_READING_H

#include <coterie/read.h>

#include "support/support.h"

/* From a file, or from a pipe that a thread fills in small pieces. */
cot_status read_bytes(cot_context *context, const void *bytes, size_t length, bool piped,
                      const cot_read_options *options, cot_graph **graph);

typedef struct expectation {
    const char *text;
    /* The edges as "a~b", in the vertices' order, then each vertex without one; parted by " ". Or
     * some words of the error. */
    const char *outcome;
    cot_read_options given;
    size_t length;       /* of the text, if it holds a NUL */
    const char *warning; /* some words of one; without this there must be none */
    const char *fact;    /* "key=value" */
    bool sides;
    uint64_t line;     /* that the error blames */
    cot_status status; /* of the error, if it is not COT_BAD_INPUT */
} expectation;

/* Both try a file and a pipe. They take the members of an expectation. */
#define assert_reads(...)                                                                          \
    check_reading((expectation){.text = __VA_ARGS__}, true, __FILE__, __LINE__)
#define assert_refused(...)                                                                        \
    check_reading((expectation){.text = __VA_ARGS__}, false, __FILE__, __LINE__)
void check_reading(expectation expected, bool readable, const char *file, int line);

/* Packs files as libarchive's `format` ("raw" for one file as it is, "zip", "ustar") and `filter`
 * (NULL, "gzip", ...). `files` holds a name, its text, and so on, and then NULL. */
typedef struct packed {
    char *bytes; /* the caller frees them */
    size_t length;
} packed;

packed pack_files(const char *format, const char *filter, const char *const *files);

/* The same for one file of any bytes, which it frees. */
packed pack_bytes(const char *format, const char *filter, const char *name, packed content);

/* Converts UTF-8 text, which it frees. */
packed encode_text(packed text, const char *encoding);

#endif
