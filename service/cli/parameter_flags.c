#include "service/cli/parameter_flags.h"

#define NAME_SIZE 64

static void replace_all(char *text, char from, char to) {
    for (char *at = text; (at = strchr(at, from)); at++)
        *at = to;
}

static const char *parameter_name(const char *word, char name[NAME_SIZE]) {
    word += strncmp(word, "--", 2) == 0 ? 2 : strlen(word);
    snprintf(name, NAME_SIZE, "%.*s", (int)strcspn(word, "="), word);
    replace_all(name, '-', '_');
    return name;
}

bool parameter_flag_known(const parameter *list, const char *word) {
    char name[NAME_SIZE];
    return parameter_find(list, parameter_name(word, name)) != NULL;
}

bool parameter_flag_take(const parameter *list, arguments *rest, json_t *given, problem *error) {
    char name[NAME_SIZE];
    const char *word = rest->words[0];
    if (!*parameter_name(word, name))
        return problem_set(error, &PROBLEM_INVALID_PARAMETER,
                           "\"%.60s\" is not a flag; flags are whole words after two dashes", word);
    const parameter *declared = parameter_find(list, name);
    bool is_switch = declared ? declared->type == PARAMETER_BOOLEAN
                              : rest->count == 1 || strncmp(rest->words[1], "--", 2) == 0;
    const char *text = flags_take_value(rest, is_switch, error);
    return text && parameters_add_text(given, name, text, error);
}

/* Whether what the parameter allows is worth saying: any count from 1 goes without saying. */
static bool is_narrow(const parameter *declared) {
    return declared->choices || declared->minimum > 1 ||
           (declared->maximum > 0 && declared->maximum < INT32_MAX);
}

void parameter_flags_print_help(FILE *out, const parameter *list) {
    static const char *const placeholders[] = {
        [PARAMETER_INTEGER] = "N",   [PARAMETER_NUMBER] = "X",  [PARAMETER_BOOLEAN] = "[false]",
        [PARAMETER_CHOICE] = "NAME", [PARAMETER_TEXT] = "TEXT", [PARAMETER_LABELS] = "LABEL"};
    for (; list && list->name; list++) {
        char term[2 * NAME_SIZE];
        snprintf(term, sizeof term, "--%s %s", list->name, placeholders[list->type]);
        replace_all(term, '_', '-');
        buffer description = {0};
        buffer_add_text(&description, list->help);
        if (list->type == PARAMETER_LABELS)
            buffer_add_text(&description, " Repeat the flag for several.");
        if (is_narrow(list)) {
            buffer_add_text(&description, " It is ");
            parameter_describe_values(list, &description);
            buffer_add_text(&description, ".");
        }
        if (list->fallback)
            buffer_printf(&description, " Default: %s.", list->fallback);
        print_help_entry(out, term, buffer_text(&description));
        buffer_release(&description);
    }
}
