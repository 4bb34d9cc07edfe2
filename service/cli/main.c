#include <stdlib.h>
#include <string.h>

#include "service/cli/commands.h"

typedef struct command {
    const char *name;
    const char *help; /* NULL for one that only the program itself starts */
    int (*run)(arguments words);
} command;

static const command COMMANDS[] = {
    {"run", "Analyse a file and print the result.", command_run},
    {"merge", "Make one result from the shards of `run --shard`.", command_merge},
    {"info", "Show what is read from a file, and how.", command_info},
    {"serve", "Serve the REST API and the dashboard.", command_serve},
    {"worker", "Do the jobs of a running service.", command_worker},
    {"copy", "Copy the files of a service to a directory or a bucket.", command_copy},
    {"child", NULL, command_child},
    {0},
};

/* A waiting thread of libgomp spins for milliseconds by default. Where cores are shared, the thread
 * that it waits for then does not run, and a job can take ten times as long. libgomp reads its
 * variables in a constructor, so this one has a priority that comes before it. */
__attribute__((constructor(101))) static void shorten_spinning(void) {
    if (!getenv("OMP_WAIT_POLICY"))
        setenv("GOMP_SPINCOUNT", "10000", 0);
}

static void print_help(FILE *out) {
    fputs("Coterie finds the tightly knit groups in a network.\n\n"
          "Usage: coterie COMMAND [--help]\n"
          "       coterie --version\n\n"
          "Commands:\n",
          out);
    for (const command *each = COMMANDS; each->name; each++)
        if (each->help)
            print_help_entry(out, each->name, each->help);
    fputs("\nFor example: coterie run triangle-centrality graph.txt --top 10\n", out);
}

int main(int argc, char **argv) {
    if (argc < 2) {
        print_help(stderr);
        return EXIT_USAGE;
    }
    for (const command *each = COMMANDS; each->name; each++)
        if (strcmp(argv[1], each->name) == 0)
            return each->run((arguments){argv + 2, argc - 2});
    if (strcmp(argv[1], "--version") == 0) {
        printf("coterie %s\n", cot_version());
        return EXIT_SUCCESS;
    }
    if (strcmp(argv[1], "help") == 0 || flags_ask_for_help((arguments){argv + 1, 1})) {
        print_help(stdout);
        return EXIT_SUCCESS;
    }
    problem error;
    problem_set(&error, &PROBLEM_INVALID_PARAMETER, "there is no command \"%.60s\"", argv[1]);
    return report_usage(NULL, &error);
}
