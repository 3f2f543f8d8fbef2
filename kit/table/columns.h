// The header of an input CSV file: which component each column gives.
#pragma once

#include "table/csv.h"

#include <swizzle/kit/tables.h>

typedef struct Column {
    char *name; // NULL when it is skipped or its heading is empty
    bool is_skipped;
    swz_name_info info;
    swz_type type;
} Column;

typedef struct Columns {
    Column *items;
    size_t count;
} Columns;

// Reads up to and including the header. Reports its own failure. The columns are in the job's arena.
bool read_header(Csv *csv, const swz_shader *shader, const swz_table_options *options, Columns *columns);

// Reads the current row into a word for each column. Reports its own failure.
bool read_csv_row(Csv *csv, const Columns *columns, uint32_t *words);
