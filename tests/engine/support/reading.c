#include "support/reading.h"

#include <archive.h>
#include <archive_entry.h>
#include <iconv.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

typedef struct feeder {
    int descriptor;
    const char *bytes;
    size_t length;
} feeder;

static void *feed(void *user) {
    const feeder *job = user;
    for (size_t done = 0, piece = 1; done < job->length; piece = piece * 7 % 4093) {
        size_t left = job->length - done;
        ssize_t wrote = write(job->descriptor, job->bytes + done, left < piece ? left : piece);
        if (wrote < 0)
            break;
        done += (size_t)wrote;
    }
    close(job->descriptor);
    return NULL;
}

cot_status read_bytes(cot_context *context, const void *bytes, size_t length, bool piped,
                      const cot_read_options *options, cot_graph **graph) {
    int ends[2] = {-1, -1};
    pthread_t thread = 0;
    if (piped) {
        assert_int_equal(pipe(ends), 0);
    } else {
        ends[0] = memfd_create("graph", 0);
        assert_int_equal(pwrite(ends[0], bytes, length, 0), length);
    }
    feeder job = {ends[1], bytes, length};
    if (piped)
        assert_int_equal(pthread_create(&thread, NULL, feed, &job), 0);
    cot_status status = cot_read_descriptor(context, ends[0], options, graph);
    for (char rest[4096]; piped && read(ends[0], rest, sizeof rest) > 0;)
        continue;
    if (piped)
        pthread_join(thread, NULL);
    close(ends[0]);
    return status;
}

static void describe(const cot_graph *graph, FILE *out) {
    for (int alone = 0; alone < 2; alone++) {
        for (cot_vertex vertex = 0; vertex < cot_graph_vertex_count(graph); vertex++) {
            uint32_t degree = 0;
            const cot_vertex *neighbors = cot_graph_neighbors(graph, vertex, &degree);
            const char *label = cot_graph_label(graph, vertex, NULL);
            if (alone && degree == 0)
                fprintf(out, "%s%s", ftell(out) ? " " : "", label);
            for (uint32_t i = 0; !alone && i < degree; i++)
                if (neighbors[i] > vertex)
                    fprintf(out, "%s%s~%s", ftell(out) ? " " : "", label,
                            cot_graph_label(graph, neighbors[i], NULL));
        }
    }
}

static bool has_fact(const cot_graph *graph, const char *key, const char *words, bool whole) {
    for (size_t i = 0; cot_graph_fact(graph, key, i); i++)
        if (whole ? strcmp(cot_graph_fact(graph, key, i), words) == 0
                  : strstr(cot_graph_fact(graph, key, i), words) != NULL)
            return true;
    return false;
}

/* Writes what is wrong, or nothing. */
static void compare_graph(const expectation *expected, const cot_graph *graph, FILE *complaint) {
    char found[1024] = "", key[32] = "";
    const char *warning = cot_graph_fact(graph, "warnings", 0);
    FILE *out = fmemopen(found, sizeof found, "w");
    describe(graph, out);
    fclose(out);
    if (strcmp(found, expected->outcome) != 0)
        fprintf(complaint, "the graph is \"%s\". ", found);
    if (expected->warning ? !has_fact(graph, "warnings", expected->warning, false)
                          : warning != NULL)
        fprintf(complaint, "the warning is \"%s\". ", warning ? warning : "");
    if (cot_graph_is_bipartite(graph) != (expected->sides || expected->given.bipartite == COT_YES))
        fprintf(complaint, "it is wrong about sides. ");
    if (expected->fact && sscanf(expected->fact, "%31[^=]", key) == 1 &&
        !has_fact(graph, key, expected->fact + strlen(key) + 1, true))
        fprintf(complaint, "it lacks the fact %s. ", expected->fact);
}

void check_reading(expectation expected, bool readable, const char *file, int line) {
    char wrong[2048] = "";
    FILE *complaint = fmemopen(wrong, sizeof wrong, "w");
    cot_context *context = cot_context_new();
    expected.given.struct_size = sizeof expected.given;
    for (int piped = 0; piped < 2 && ftell(complaint) == 0; piped++) {
        cot_graph *graph = NULL;
        size_t length = expected.length ? expected.length : strlen(expected.text);
        cot_status status =
            read_bytes(context, expected.text, length, piped, &expected.given, &graph);
        if (status == COT_OK)
            compare_graph(&expected, graph, complaint);
        else if (readable || status != (expected.status ? expected.status : COT_BAD_INPUT) ||
                 !strstr(cot_error_message(context), expected.outcome) ||
                 cot_error_line(context) != expected.line)
            fprintf(complaint, "status %d: %s", status, cot_error_message(context));
        if (status == COT_OK && !readable)
            fprintf(complaint, "it was not refused.");
        cot_graph_free(graph);
    }
    cot_context_free(context);
    fclose(complaint);
    if (*wrong)
        fail_msg("%s:%d: %s", file, line, wrong);
}

static struct archive *start_archive(const char *format, const char *filter, packed *into,
                                     size_t room) {
    struct archive *archive = archive_write_new();
    into->bytes = malloc(room);
    assert_int_equal(archive_write_set_format_by_name(archive, format), ARCHIVE_OK);
    if (filter) {
        assert_int_equal(archive_write_add_filter_by_name(archive, filter), ARCHIVE_OK);
        archive_write_set_filter_option(archive, NULL, "compression-level", "1");
    }
    archive_write_set_bytes_in_last_block(archive, 1);
    assert_int_equal(archive_write_open_memory(archive, into->bytes, room, &into->length),
                     ARCHIVE_OK);
    return archive;
}

static void add_file(struct archive *archive, const char *name, const char *bytes, size_t length) {
    struct archive_entry *entry = archive_entry_new();
    archive_entry_set_pathname(entry, name);
    archive_entry_set_filetype(entry, AE_IFREG);
    archive_entry_set_size(entry, (la_int64_t)length);
    assert_int_equal(archive_write_header(archive, entry), ARCHIVE_OK);
    assert_int_equal(archive_write_data(archive, bytes, length), length);
    archive_entry_free(entry);
}

packed pack_files(const char *format, const char *filter, const char *const *files) {
    packed result = {0};
    struct archive *archive = start_archive(format, filter, &result, 1 << 16);
    for (; *files; files += 2)
        add_file(archive, files[0], files[1], strlen(files[1]));
    assert_int_equal(archive_write_free(archive), ARCHIVE_OK);
    return result;
}

packed pack_bytes(const char *format, const char *filter, const char *name, packed content) {
    packed result = {0};
    struct archive *archive =
        start_archive(format, filter, &result, 2 * content.length + (1 << 16));
    add_file(archive, name, content.bytes, content.length);
    assert_int_equal(archive_write_free(archive), ARCHIVE_OK);
    free(content.bytes);
    return result;
}

packed encode_text(packed text, const char *encoding) {
    size_t room = 4 * text.length + 4;
    packed result = {malloc(room), room};
    char *in = text.bytes, *out = result.bytes;
    iconv_t converter = iconv_open(encoding, "UTF-8");
    assert_int_equal(iconv(converter, &in, &text.length, &out, &room), 0);
    iconv_close(converter);
    result.length -= room;
    free(text.bytes);
    return result;
}
