/* Single values as text: what the table formats share. */
#ifndef SERVICE_TABLES_VALUES_H
#define SERVICE_TABLES_VALUES_H

#include <coterie/graph.h>

#include "base/buffer.h"
#include "tables/schema.h"

void add_integer(buffer *out, uint64_t value);

/* Fifteen significant digits, and always a point or an exponent. The value is finite. */
void add_real(buffer *out, double value);

/* A cell of type COLUMN_U32, COLUMN_U64 or COLUMN_REAL. */
void add_number_cell(buffer *out, column_type type, const uint32_t *cell);

/* With its quotes. */
void add_json_string(buffer *out, const char *text, size_t length);

const char *side_name(cot_side side);

/* For a label or a list that a graph would not give. Returns false. */
bool problem_damaged_graph(problem *error);

#endif
