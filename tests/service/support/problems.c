#include "support/problems.h"

#include <string.h>

void assert_succeeds_at(bool outcome, const problem *error, const char *file, int line) {
    if (!outcome) {
        print_error("%s\n", error->detail);
        _fail(file, line);
    }
}

void assert_problem(const problem *error, const problem_kind *kind, const char *words) {
    assert_string_equal(error->kind->code, kind->code);
    if (!strstr(error->detail, words))
        fail_msg("\"%s\" is not in the detail \"%s\"", words, error->detail);
}
