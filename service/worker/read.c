/* The task that turns an upload or a URL into a graph file. */
#include <unistd.h>

#include "analyses/reading.h"
#include "base/json.h"
#include "base/units.h"
#include "queue/leases.h"
#include "queue/script.h"
#include "store/staged.h"
#include "worker/child.h"

static cot_graph *parse(const task_run *run, const json_t *source, int descriptor, double *seconds,
                        problem *error) {
    cot_read_options options = run->settings->read_limits;
    options.struct_size = sizeof options;
    options.name = json_member_text(source, "file_name");
    read_options_apply(json_object_get(source, "options"), &options);
    double start = monotonic_seconds();
    cot_graph *graph = NULL;
    cot_status status = cot_read_descriptor(run->context, descriptor, &options, &graph);
    *seconds = monotonic_seconds() - start;
    return engine_ok(status, run->context, error) ? graph : NULL;
}

static cot_graph *read_upload(const task_run *run, const json_t *source, double *seconds,
                              problem *error) {
    stored_name name = {RECORD_GRAPH, run->record, json_member_text(run->task, "upload"), "upload"};
    int descriptor = store_open_file(run->data, name, error);
    if (descriptor < 0)
        return NULL;
    cot_graph *graph = parse(run, source, descriptor, seconds, error);
    close(descriptor);
    return graph;
}

static cot_graph *read_url(const task_run *run, const json_t *source, double *seconds,
                           problem *error) {
    fetch_settings settings = run->settings->fetch;
    stored_name name = {RECORD_GRAPH, run->record, run->token, "download"};
    staged_file *file = task_fit_in_quota(run, &settings.max_bytes, error)
                            ? staged_open(run->data, name, error)
                            : NULL;
    cot_graph *graph = NULL;
    if (file && fetch_url(json_member_text(source, "url"), &settings, file->descriptor,
                          task_report_progress, NULL, error))
        graph = parse(run, source, file->descriptor, seconds, error);
    staged_close(file);
    return graph;
}

json_t *task_read(const task_run *run, problem *error) {
    json_t *source = parse_member(run->task, "source");
    double seconds = 0;
    cot_graph *graph = json_object_get(source, "url") ? read_url(run, source, &seconds, error)
                                                      : read_upload(run, source, &seconds, error);
    stored_name name = {RECORD_GRAPH, run->record, run->token, "graph"};
    staged_file *file = graph ? staged_open(run->data, name, error) : NULL;
    json_t *outcome = NULL;
    if (file && staged_save_graph(file, run->context, graph, error)) {
        json_t *result = graph_describe(graph);
        json_object_set_new(result, "timings",
                            json_pack("{so}", "read_seconds", json_seconds(seconds)));
        outcome = outcome_succeeded(result, file->size);
        file->keep = true;
    }
    staged_close(file);
    cot_graph_free(graph);
    json_decref(source);
    return outcome;
}
