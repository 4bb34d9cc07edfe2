#include <math.h>
#include <stdio.h>

#include "engine/base/try.h"
#include "engine/conditions/filter.h"
#include "support/columns.h"

static const char MAIL[] = "weight\tkind\tday\ttopics\n"
                           "0.9\tmail\t2024-03-01\tsets|graphs\n"
                           "-0.8\tcall\t2024-03-20 10:00\tgraphs; Valjean, Jean\n"
                           "0.1\tmail\t1 Apr 2024\tgraphs and sets\n"
                           "NA\t\t\t";

static cot_context *context;
static char warnings[WARNINGS_SIZE];

/* Writes y, n or ? for each row. */
static cot_status judge(cot_context *own, const char *table, const char *text, char *verdicts) {
    cot_columns columns;
    cot_condition *condition = NULL;
    cot_filter *filter = NULL;
    if (!columns_from_text(own, table, &columns) &&
        !cot_condition_parse(own, text, "where", &condition) &&
        !cot_filter_on_columns(own, condition, &columns, &filter) &&
        !cot_filter_run(own, filter, columns.row_count, (uint8_t *)verdicts)) {
        for (size_t row = 0; row < columns.row_count; row++)
            verdicts[row] = "ny?"[(uint8_t)verdicts[row]];
        verdicts[columns.row_count] = '\0';
    }
    cot_filter_free(filter);
    cot_condition_free(condition);
    cot_columns_release(&columns);
    return cot_failure(own);
}

static void assert_warns(const char *table, const char *text, const char *expected,
                         const char *warning) {
    char verdicts[16];
    keep_warnings(context, warnings);
    assert_ok(context, judge(context, table, text, verdicts));
    if (strcmp(verdicts, expected) != 0 || (warning ? !strstr(warnings, warning) : *warnings))
        fail_msg("%s gives %s, not %s. %s", text, verdicts, expected, warnings);
}

static void assert_verdicts(const char *table, const char *text, const char *expected) {
    assert_warns(table, text, expected, NULL);
}

static void assert_refused(const char *table, const char *text, const char *words) {
    char verdicts[16];
    if (judge(context, table, text, verdicts) == COT_OK)
        fail_msg("%s is not refused", text);
    assert_message_has(context, words);
    assert_string_equal(cot_error_option(context), "where");
}

BEHAVIOUR(comparisons_combine) {
    assert_verdicts(MAIL, "|weight|>=0.7", "yyn?");
    assert_verdicts(MAIL, "ABS ( weight ) >= 0.7 And Not kind IN (call, 'x, y')", "ynn?");
    assert_verdicts(MAIL, "kind=call OR kind=mail and weight<0.5", "nyy?");
    assert_verdicts(MAIL, "(kind=call or kind=mail)and(weight>0.5)", "ynn?");
    assert_verdicts(MAIL, "kind=call or kind not in (call)", "yyy?");
    assert_verdicts(MAIL, "day>=2024-03-01 and day<2024-04-01", "yyn?");
    assert_verdicts(MAIL, "day=2024-03-20T12:00+02:00 or 3>=2024-04", "nyy?");
    assert_verdicts(MAIL, "topics has graphs", "yyn?");
    assert_verdicts(MAIL, "topics has \"Valjean, Jean\" or topics has 'graphs and sets'", "nyy?");
    assert_verdicts("t\n1083369599\n1083369600", "1<2004-05-01T00:00:00Z", "yn");
}

BEHAVIOUR(a_missing_value_fails_a_comparison_and_its_opposite) {
    assert_verdicts(MAIL, "not weight>0", "nyn?");
    assert_verdicts(MAIL, "weight is missing", "nnny");
    assert_verdicts(MAIL, "weight>0 or kind is missing", "ynyy");
    assert_verdicts(MAIL, "weight>0 and kind is not missing", "ynyn");
    assert_verdicts("country\nNA\nUS\n", "country=NA", "yn?");
}

BEHAVIOUR(one_comparison_needs_no_quotes) {
    const char *names = "p adj\tPr(>|t|)\tnot found\t|r|\tr\ttime in days\tin and out\t-log10(p)\n"
                        "0,5\t<0.001\t1\t0\t-1\t3\t1\t3\n0,01\t0.2*\t0\t1\t0\t1\t0\t1";
    const char *const texts[] = {"p adj>=0.05",
                                 "P.adj > 0,05",
                                 "`p adj`==\"0.5\"",
                                 "Pr(>|t|)<0.05",
                                 "not found=1",
                                 "|r|<1",
                                 "time in days>2",
                                 "in and out=1",
                                 "-log10(p)>2",
                                 "not_found=True",
                                 "(time in days)>2",
                                 "1<>0.01",
                                 "Pr(>|t|)<0.05 and p adj>0.1 and time in days in (3)"};
    for (size_t i = 0; i < COT_COUNT_OF(texts); i++)
        assert_verdicts(names, texts[i], "yn");
    assert_verdicts("genre\nrock and roll\nrock", "genre=rock and roll", "yn");
    assert_verdicts("name\nO'Neil (jr\nx", "name='O'Neil (jr'", "yn");
    assert_verdicts("state\nOR\nIN\nx", "state=OR or state in (IN)", "yyn");
    assert_verdicts("reject\nFALSE\n0\nTrue", "reject=False", "yyn");
    assert_warns(MAIL, "kind!=mail or call", "yyy?", "which no cell of column kind has");
}

BEHAVIOUR(ids_are_compared_by_their_digits) {
    assert_verdicts("id\n007\n7\nx", "id=007", "ynn");
    assert_verdicts("id\n9007199254740993\n9007199254740992", "id=9007199254740993", "yn");
    assert_verdicts("month\n3\n4", "month=03", "yn");
    assert_verdicts("chromosome\n1\nX\n1.0", "chromosome in (1, Y)", "yny");
}

BEHAVIOUR(a_bound_decides_only_if_all_of_it_does) {
    const char *table = "p\tsite\n<0.01\tS\n>=5\tN\n>-0.001\tS";
    assert_verdicts("p\n<0.01\n>5\n<=0.05", "p>0.05", "nyn");
    assert_verdicts(table, "|p|<0.01", "yny");
    assert_verdicts(table, "site=N and p>0.001", "nyn");
    assert_refused(table, "not p>0.001", "line 2: \"<0.01\" may lie on either side of 0.001");
    assert_refused(table, "p>5 and site=N", "line 3");
}

BEHAVIOUR(a_guess_gives_a_warning) {
    assert_warns("n\n1,234\n950", "n>1000", "yn", "read as 1234");
    assert_warns("n\n1234\n2", "n>1,000", "yy", "write 1000");
    assert_verdicts("n\n1,234\n2.5", "n>1,000", "yn");
    assert_warns("t\n1709251200000", "t>2024-01-01", "y", "milliseconds");
}

BEHAVIOUR(a_cell_of_the_wrong_type_is_named) {
    assert_refused("n\n1\nNA\nlow\nhigh", "n>0",
                   "line 4: `where` needs a number in column n, but \"low\"");
    assert_refused(MAIL, "day>2024", "it is a time");
    assert_refused(MAIL, "kind>2024-01-01", "needs a time in column kind");
    assert_refused("day\n03/04/2024", "day>2024-01-01", "day-first or month-first");
    assert_verdicts("day\tn\n03/04/2024\t1", "day=03/04/2024 and n=1", "y");
}

BEHAVIOUR(what_does_not_parse_is_refused_with_the_place) {
    const char *const cases[][2] = {{"sqrt(weight)>0.5", "the columns are: weight, kind, day"},
                                    {"-weight>0.5", "no column \"-weight\""},
                                    {"!weight>0.5", "no column"},
                                    {"|weight>0.5", "no column"},
                                    {"weight)>0.5", "no column"},
                                    {"kind=mail and size is missing", "no column \"size\""},
                                    {"(weight>0.5", "character 1, \"(weight>0.5\": this paren"},
                                    {"weight>0.5)", "character 11"},
                                    {"é>1 and", "at its end: a column"},
                                    {"é>1 && b>2", "character 3"},
                                    {"0<weight<1", "character 3"},
                                    {"kind>b", "need a number"},
                                    {"day>03/04/2024", "day-first"},
                                    {"kind in (a, b", "closing parenthesis"},
                                    {"kind='a and b=1", "quote is never closed"},
                                    {"kind=''", "is missing"},
                                    {"weight", "a comparison is expected"},
                                    {"", "a column is expected"},
                                    {"kind=\xff", "UTF-8"}};
    for (size_t i = 0; i < COT_COUNT_OF(cases); i++)
        assert_refused(MAIL, cases[i][0], cases[i][1]);
}

static const char *repeated(const char *start, size_t times, const char *end) {
    static char text[2 * COT_MAX_CONDITION_LENGTH];
    char *at = text;
    while (times-- > 0)
        at = stpcpy(at, start);
    stpcpy(at, end);
    return text;
}

BEHAVIOUR(length_and_nesting_have_limits) {
    assert_verdicts(MAIL, repeated("not ", 32, "1>0 or 1>0"), "yny?");
    assert_refused(MAIL, repeated("not ", 33, "1>0 or 1>0"), "32 deep");
    assert_refused(MAIL, repeated("(", 9000, "1>0"), "32 deep");
    assert_verdicts(MAIL, repeated("1>0 or ", 255, "1>0"), "yny?");
    assert_refused(MAIL, repeated("1>0 or ", 256, "1>0"), "256 comparisons");
    assert_refused(MAIL, repeated(" ", COT_MAX_CONDITION_LENGTH, "1>0"), "16384 bytes");
}

static bool pins_site(const char *text) {
    cot_condition *condition;
    cot_filter *filter;
    assert_ok(context, cot_condition_parse(context, text, "where", &condition));
    assert_ok(context,
              cot_filter_new(context, condition, (const char *[]){"Site", "p", "n"}, 3, &filter));
    assert_true(cot_condition_mentions(condition, "Site", 1) && cot_filter_uses(filter, 0));
    assert_false(cot_condition_mentions(condition, "n", 3) || cot_filter_uses(filter, 2));
    bool pins = cot_filter_pins(filter, 0);
    cot_filter_free(filter);
    cot_condition_free(condition);
    return pins;
}

BEHAVIOUR(a_filter_knows_the_columns_that_it_uses_and_pins) {
    assert_true(pins_site("site=N and p>1") && pins_site("not (1!=N or p>1)"));
    assert_true(pins_site("site in (N) and p>1 or site=N and p<0"));
    assert_false(pins_site("site=N or p>1") || pins_site("site=N or site=S"));
    assert_false(pins_site("site in (N, S)") || pins_site("not site=N") || pins_site("site>1"));
}

static cot_status judge_batch(cot_context *own, const cot_graph *graph, const char *text,
                              const char *expected) {
    const char *names[] = {"size", "change", "vertex", "vertices", "weight"};
    const char *changes[] = {"added", NULL, "removed"};
    const double sizes[] = {2, NAN, 3};
    const cot_vertex vertices[] = {0, 1, 2, 1, 2};
    const uint64_t starts[] = {0, 2, 2, 5};
    const uint32_t rows[] = {1, 0, 99};
    cot_columns columns;
    cot_condition *condition = NULL;
    cot_filter *filter = NULL;
    uint8_t verdicts[3];
    if (!columns_from_text(own, MAIL, &columns) &&
        !cot_condition_parse(own, text, "filter", &condition) &&
        !cot_filter_new(own, condition, names, 5, &filter)) {
        cot_filter_set_numbers(filter, 0, sizes);
        cot_filter_set_texts(filter, 1, changes);
        cot_filter_set_labels(filter, 2, graph, vertices + 2);
        cot_filter_set_lists(filter, 3, graph, vertices, starts);
        cot_filter_set_column(filter, 4, columns.items, rows);
        for (size_t i = 0; i < 3 && !cot_filter_run(own, filter, 3, verdicts); i++)
            assert_int_equal("ny?"[verdicts[i]], expected[i]);
    }
    cot_filter_free(filter);
    cot_condition_free(condition);
    cot_columns_release(&columns);
    return cot_failure(own);
}

static cot_status judge_every_kind(cot_context *own, void *graph) {
    return judge_batch(own, graph, "vertices has 0 and size>1 or vertex=9 or weight>0", "yy?");
}

BEHAVIOUR(batches_have_numbers_texts_labels_and_lists) {
    cot_graph *graph = graph_from_pairs(3, 0, (cot_vertex[]){0, 1, 1, 2}, 2);
    const char *const cases[][2] = {{"size in (3, 4)", "n?y"}, {"change!=added", "n?y"},
                                    {"vertex=1", "nyn"},       {"vertex=1.0", "nnn"},
                                    {"vertex>1", "yny"},       {"vertices has 2", "nny"},
                                    {"vertices has 1", "yny"}, {"vertices is missing", "nyn"},
                                    {"weight>0", "ny?"}};
    for (size_t i = 0; i < COT_COUNT_OF(cases); i++)
        assert_ok(context, judge_batch(context, graph, cases[i][0], cases[i][1]));
    assert_int_equal(judge_batch(context, graph, "vertices=1", ""), COT_BAD_ARGUMENT);
    assert_message_has(context, "vertices has 1");
    assert_int_equal(judge_batch(context, graph, "size=big", ""), COT_BAD_ARGUMENT);
    fail_each_allocation(judge_every_kind, graph);
    cot_graph_free(graph);
}

enum {
    ROWS = 2500,
    ABSENT = 99
};

/* Cells are small numbers: quarters in column a, words in b and days in c. */
typedef struct sample {
    uint64_t seed;
    int cells[3][ROWS];
    char text[8192], *end;
} sample;

static char *spell(char *at, unsigned column, int value, bool plainly) {
    if (column == 0)
        return at + sprintf(at, plainly ? "%.2f" : "%.3e", value / 4.0);
    if (column == 1)
        return at + sprintf(at, "word%d", value);
    return at + sprintf(at, plainly ? "2024-03-%02d" : "%d March 2024", value + 10);
}

/* Truths are 0 for false, 1 for unknown and 2 for true. */
static void draw_comparison(sample *s, int *truths) {
    static const char *const SIGNS[] = {"=", "!=", "<", "<=", ">", ">="};
    unsigned column = random_below(&s->seed, 3), sign = random_below(&s->seed, column == 1 ? 2 : 6);
    int value = (int)random_below(&s->seed, 9) - 4;
    bool missing = random_chance(&s->seed, 0.1);
    bool absolute = column == 0 && random_chance(&s->seed, 0.3);
    s->end += sprintf(s->end, absolute ? "|%c|%s" : "%c%s", 'a' + column,
                      missing ? " is missing" : SIGNS[sign]);
    if (!missing)
        s->end = spell(s->end, column, value, random_chance(&s->seed, 0.5));
    for (size_t row = 0; row < ROWS; row++) {
        int cell = absolute ? abs(s->cells[column][row]) : s->cells[column][row];
        bool holds[] = {cell == value, cell != value,  (cell < value),
                        cell <= value, (cell > value), cell >= value};
        truths[row] = missing ? 2 * (cell == ABSENT) : cell == ABSENT ? 1 : 2 * holds[sign];
    }
}

/* `binding` is that of the word above: 0 for `or`, 1 for `and` and 2 for `not`. */
static void draw_condition(sample *s, int depth, unsigned binding, int *truths) {
    unsigned choice = depth == 0 ? 3 : random_below(&s->seed, 4);
    if (choice == 3) {
        draw_comparison(s, truths);
        return;
    }
    bool grouped = choice < binding;
    int others[ROWS] = {0};
    s->end = stpcpy(s->end, choice == 2 ? "not " : grouped ? "(" : "");
    draw_condition(s, depth - 1, choice, truths);
    if (choice < 2) {
        s->end = stpcpy(s->end, choice ? " and " : " or ");
        draw_condition(s, depth - 1, choice, others);
    }
    s->end = stpcpy(s->end, grouped ? ")" : "");
    for (size_t row = 0; row < ROWS; row++)
        truths[row] = choice == 2   ? 2 - truths[row]
                      : choice == 1 ? COT_MIN(truths[row], others[row])
                                    : COT_MAX(truths[row], others[row]);
}

BEHAVIOUR(random_conditions_agree_with_a_plain_evaluator) {
    static sample s = {.seed = 7};
    static char table[ROWS * 48], verdicts[ROWS + 1];
    char *at = stpcpy(table, "a\tb\tc");
    for (unsigned i = 0; i < 3 * ROWS; i++) {
        int value = random_chance(&s.seed, 0.15) ? ABSENT : (int)random_below(&s.seed, 9) - 4;
        s.cells[i % 3][i / 3] = value;
        *at++ = i % 3 ? '\t' : '\n';
        if (value != ABSENT)
            at = spell(at, i % 3, value, random_chance(&s.seed, 0.5));
    }
    for (setup each = {0}; next_setup(&each);)
        for (int round = 0; round < 40; round++) {
            int truths[ROWS];
            s.end = s.text;
            draw_condition(&s, 4, 0, truths);
            assert_ok(each.context, judge(each.context, table, s.text, verdicts));
            for (size_t row = 0; row < ROWS; row++)
                if (verdicts[row] != "n?y"[truths[row]])
                    fail_msg("row %zu under %s", row, s.text);
        }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(comparisons_combine),
        cmocka_unit_test(a_missing_value_fails_a_comparison_and_its_opposite),
        cmocka_unit_test(one_comparison_needs_no_quotes),
        cmocka_unit_test(ids_are_compared_by_their_digits),
        cmocka_unit_test(a_bound_decides_only_if_all_of_it_does),
        cmocka_unit_test(a_guess_gives_a_warning),
        cmocka_unit_test(a_cell_of_the_wrong_type_is_named),
        cmocka_unit_test(what_does_not_parse_is_refused_with_the_place),
        cmocka_unit_test(length_and_nesting_have_limits),
        cmocka_unit_test(a_filter_knows_the_columns_that_it_uses_and_pins),
        cmocka_unit_test(batches_have_numbers_texts_labels_and_lists),
        cmocka_unit_test(random_conditions_agree_with_a_plain_evaluator),
    };
    context = cot_context_new();
    int failures = cmocka_run_group_tests(tests, NULL, NULL);
    cot_context_free(context);
    return failures;
}
