// The header of an input CSV file: which component each column gives.
#pragma once

#include "host.h"
#include "table/csv.h"

extern const Option skip_column_option;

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

// Reads up to and including the header. Reports its own failure. Release the columns either way.
bool read_header(const Host *host, const swz_shader *shader, Csv *csv, Columns *columns);
void columns_release(Columns *columns);

// Reads the current row into a word for each column. Reports its own failure.
bool read_csv_row(Csv *csv, const Columns *columns, uint32_t *words);
