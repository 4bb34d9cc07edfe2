#include <stdlib.h>

#include <coterie/triangles.h>

#include "analyses/run.h"

static const parameter PARAMETERS[] = {
    {.name = "top",
     .type = PARAMETER_INTEGER,
     .help = "Keep only this many of the most central vertices, instead of all.",
     .minimum = 1},
    {0}};

static const table_schema RANKING_TABLE = {
    .name = "ranking",
    .help =
        "The vertices from the most central down, with the triangles on each; ties share a rank.",
    .by_default = true,
    .columns = {{"rank", COLUMN_U32},
                {"vertex", COLUMN_VERTEX},
                {"side", COLUMN_SIDE},
                {"centrality", COLUMN_REAL},
                {"triangles", COLUMN_U64}}};

static size_t rows_wanted(const analysis_run *run) {
    uint64_t top = run_integer(run, "top"), all = cot_graph_vertex_count(run->graph);
    if (!run->tables[0])
        return 0;
    return top > 0 && top < all ? top : all;
}

static void write_ranking(table_writer *table, const cot_ranked_vertex *ranking, size_t rows) {
    for (size_t i = 0; i < rows; i++) {
        table_put_u32(table, ranking[i].rank);
        table_put_u32(table, ranking[i].vertex);
        table_put_real(table, ranking[i].centrality);
        table_put_u64(table, ranking[i].triangles);
        if (!table_end_row(table))
            return;
    }
}

static bool run_centrality(analysis_run *run, problem *error) {
    size_t rows = rows_wanted(run);
    cot_ranked_vertex *ranking = calloc(rows + 1, sizeof *ranking);
    if (!ranking)
        return problem_no_memory(error);
    uint64_t triangles = 0;
    cot_status status =
        cot_triangle_centrality(run->context, run->graph, ranking, rows, &triangles);
    if (status == COT_OK) {
        run_report_count(run, "triangles", triangles);
        write_ranking(run->tables[0], ranking, rows);
    }
    free(ranking);
    return engine_ok(status, run->context, error);
}

const analysis ANALYSIS_TRIANGLE_CENTRALITY = {
    .name = "triangle-centrality",
    .help = "Ranks the vertices by the share of the network's triangles that lie on them and their "
            "neighbours. Finds those at the heart of tight groups, and those who link such groups.",
    .parameters = PARAMETERS,
    .tables = {&RANKING_TABLE},
    .run = run_centrality};
