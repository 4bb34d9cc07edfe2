#include "cli/input.h"

#include <unistd.h>

#include "base/json.h"
#include "base/units.h"
#include "cli/parameter_flags.h"
#include "cli/read_limits.h"

static const flag THREAD_FLAGS[] = {
    {"threads", FLAG_INTEGER, offsetof(input, threads), "N",
     "How many threads to use. Default: one for each processor.", .minimum = 1,
     .maximum = COT_MAX_THREADS},
    {0},
};

input input_new(void) {
    return (input){.given = json_object(), .options = COT_READ_OPTIONS_INIT};
}

void input_release(input *file) {
    terminal_close(&file->screen);
    cot_graph_free(file->graph);
    cot_context_free(file->context);
    json_decref(file->given);
    json_decref(file->resolved);
}

flag_group input_thread_flags(input *file) {
    return (flag_group){.title = "Processors", .flags = THREAD_FLAGS, .values = file};
}

flag_group input_limit_flags(input *file) {
    return (flag_group){.title = "Limits on what is read",
                        .flags = READ_LIMIT_FLAGS,
                        .values = &file->options,
                        .from_environment = true};
}

bool input_take_word(void *user, arguments *rest, problem *error) {
    input *file = user;
    const char *word = rest->words[0];
    if (word[0] == '-' && word[1] != '\0')
        return parameter_flag_take(READ_PARAMETERS, rest, file->given, error);
    if (file->source)
        return problem_set(error, &PROBLEM_INVALID_PARAMETER,
                           "\"%.100s\" would be a second file; give one file, and repeat a flag "
                           "for each of its values",
                           word);
    file->source = word;
    *rest = (arguments){rest->words + 1, rest->count - 1};
    return true;
}

bool input_check(input *file, problem *error) {
    file->resolved = parameters_resolve(READ_PARAMETERS, file->given, "reading", error);
    if (!file->resolved)
        return false;
    if (!file->source)
        return problem_set(error, &PROBLEM_INVALID_PARAMETER,
                           "no file is given; give a path, a URL, or - for standard input");
    read_options_apply(file->resolved, &file->options);
    return true;
}

static bool read_source(input *file, problem *error) {
    bool piped = strcmp(file->source, "-") == 0;
    snprintf(file->shown, sizeof file->shown, "%s", piped ? "standard input" : file->source);
    file->options.name = piped ? NULL : file->source;
    double start = monotonic_seconds();
    cot_status status =
        piped ? cot_read_descriptor(file->context, STDIN_FILENO, &file->options, &file->graph)
              : cot_read_path(file->context, file->source, &file->options, &file->graph);
    file->read_seconds = monotonic_seconds() - start;
    return engine_ok(status, file->context, error);
}

bool input_read(input *file, problem *error) {
    file->context = cot_context_new();
    if (!file->context)
        return problem_no_memory(error);
    cot_context_set_threads(file->context, (int)file->threads);
    terminal_open(&file->screen, file->context);
    bool ok = read_source(file, error);
    make_printable(file->shown);
    terminal_clear(&file->screen);
    const char *warning;
    for (size_t i = 0; ok && (warning = cot_graph_fact(file->graph, "warnings", i)); i++)
        terminal_warn(&file->screen, warning);
    return ok;
}
