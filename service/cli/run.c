/* coterie run: one analysis of one file, without the service. */
#include <malloc.h>
#include <stdlib.h>
#include <unistd.h>

#include "service/analyses/search.h"
#include "service/analyses/view.h"
#include "service/base/units.h"
#include "service/cli/commands.h"
#include "service/cli/export_files.h"
#include "service/cli/parameter_flags.h"
#include "service/cli/run_help.h"
#include "service/cli/run_output.h"
#include "service/cli/run_shard.h"
#include "service/cli/updates.h"
#include "service/cli/vertex_table.h"

typedef struct run_request {
    const analysis *entry;
    json_t *given, *params;
    double time_limit;
    const char *updates;
    input file;
    run_output output;
    shard_request shard;
} run_request;

static const flag RUN_FLAGS[] = {
    {"time-limit", FLAG_DURATION, offsetof(run_request, time_limit), "SECONDS",
     "Stop the analysis after this long. A search keeps what it found.", .minimum = 0.001},
    {"updates", FLAG_TEXT, offsetof(run_request, updates), "FILE",
     .help =
         "Apply a file of updates first, as version 2: `+ u v` adds an edge, `- u v` removes one, "
         "and a plain edge list adds. It is read with the graph's source, target and where."},
    {"updates-sheet", FLAG_TEXT, offsetof(run_request, file.updates_sheet), "SHEET",
     .help = "The sheet of a workbook of updates, by name or by number from 1."},
    {0},
};

static bool take_word(void *user, arguments *rest, problem *error) {
    run_request *request = user;
    const char *word = rest->words[0];
    if (parameter_flag_known(VIEW_PARAMETERS, word))
        return parameter_flag_take(VIEW_PARAMETERS, rest, request->given, error);
    if (strncmp(word, "--", 2) == 0 && !parameter_flag_known(READ_PARAMETERS, word))
        return parameter_flag_take(request->entry->parameters, rest, request->given, error);
    return input_take_word(&request->file, rest, error);
}

static bool parse_request(run_request *request, const flag_group *groups, arguments words,
                          problem *error) {
    if (!flags_parse(groups, words, take_word, request, error) ||
        !run_output_choose(&request->output, request->entry, request->given, error))
        return false;
    request->params = analysis_resolve(request->entry, request->given, error);
    if (request->output.table && search_only_estimates(request->params))
        return problem_parameter(
            error, "estimate", "--estimate makes no table; leave out --table and --output-format");
    if (!request->params || !input_check(&request->file, error) ||
        !run_shard_check(&request->shard, request->entry, request->params, &request->output, error))
        return false;
    const char *network = request->output.network;
    if (network && !network_file_check(network, request->file.source, error))
        return false;
    /* The output reads attributes that the analysis does not name. The first shard keeps them
     * for the output of the merge. */
    request->file.shows_vertex_columns = request->output.query.with != NULL;
    request->file.shows_all_columns = network || request->shard.place.number == 1;
    return input_keep_needed(&request->file, request->entry, request->params, error);
}

static bool analyse(run_request *request, problem *error) {
    input *file = &request->file;
    analysis_run run = {.entry = request->entry,
                        .context = file->context,
                        .graph = file->graph,
                        .version = request->updates ? 2 : 1,
                        .params = request->params,
                        .on_warning = terminal_warn,
                        .warning_user = &file->screen};
    if (request->shard.place.count) {
        run.max_result = request->output.max_result;
        cot_context_set_time_limit(run.context, request->time_limit);
        return run_shard(&request->shard, &run, file, error);
    }
    /* Rows that stream to the same terminal would break into the bar. */
    if (request->output.table && isatty(STDOUT_FILENO))
        file->screen.wants_bar = false;
    bool ok = run_output_open(&request->output, &run, error);
    cot_context_set_time_limit(run.context, request->time_limit);
    double start = monotonic_seconds();
    /* A table that waits in a scratch file has a cap, unless only its first rows are kept. */
    int descriptor = run.max_result ? request->output.descriptors[0] : -1;
    terminal_begin_run(&file->screen, &run,
                       descriptor < 0 && request->output.table ? STDOUT_FILENO : descriptor);
    ok = ok && analysis_execute(&run, error);
    double compute_seconds = monotonic_seconds() - start;
    terminal_end_run(&file->screen);
    ok = ok && run_output_print(&request->output, &run, file, compute_seconds, error);
    run_output_close(&request->output, &run);
    json_decref(run.summary);
    json_decref(run.view_counts);
    return ok;
}

/* Fresh pages cost a short analysis up to a tenth of its time, so it gets those that reading has
 * freed. Larger blocks than this still go back to the system. */
static void keep_freed_memory(void) {
#ifdef M_MMAP_THRESHOLD
    const int largest = 16 << 20;
    mallopt(M_MMAP_THRESHOLD, largest);
    mallopt(M_TRIM_THRESHOLD, 2 * largest);
#endif
}

int command_run(arguments words) {
    keep_freed_memory();
    run_request request = {.given = json_object(), .file = input_new(), .output = run_output_new()};
    const flag_group groups[] = {run_output_flags(&request.output),
                                 {.title = "The run", .flags = RUN_FLAGS, .values = &request},
                                 run_shard_flags(&request.shard),
                                 input_attribute_flags(&request.file),
                                 input_thread_flags(&request.file),
                                 input_download_flags(&request.file),
                                 input_limit_flags(&request.file),
                                 {0}};
    problem error;
    int status = EXIT_SUCCESS;
    request.entry = analysis_find(words.count ? words.words[0] : NULL, &error);
    if (flags_ask_for_help(words))
        run_print_help(request.entry, groups);
    else if (!request.entry ||
             !parse_request(&request, groups, (arguments){words.words + 1, words.count - 1},
                            &error))
        status = report_usage("run", &error);
    else if (!input_read(&request.file, &error) ||
             (request.updates && !input_apply_updates(&request.file, request.updates, &error)) ||
             !input_join_vertices(&request.file, &error) || !analyse(&request, &error))
        status = report_failure(&error);
    input_release(&request.file);
    json_decref(request.given);
    json_decref(request.params);
    return status;
}
