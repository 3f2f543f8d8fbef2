// A table of a scene: rows of inputs for a batch, and the results that they should give.
#pragma once

#include "scene/scene.h"

typedef enum Match { MATCH_BITS, MATCH_CLOSE, MATCH_ANY } Match;

typedef struct TableValue {
    uint64_t bits;
    Match match;
} TableValue;

typedef struct TableCell {
    Place place;
    size_t first, count; // of the table's values; a lone * has none
} TableCell;

typedef struct TableColumn {
    Place place;
    char name[128];
    swz_type type;
    bool is_spread; // NAME.*: a cell is one value, and each component takes that of another row
} TableColumn;

struct Table {
    Bytes columns, cells, values; // arrays of the types above; the cells go row by row
    size_t input_count, column_count, row_count;
    bool is_ieee;
    Tolerance tolerance; // of MATCH_CLOSE
};

void table_destroy(Table *table);

static inline const TableColumn *table_column(const Table *table, size_t column)
{
    return (const TableColumn *)table->columns.data + column;
}

static inline const TableCell *table_cell(const Table *table, size_t row, size_t column)
{
    return (const TableCell *)table->cells.data + row * table->column_count + column;
}

// The row that gives an invocation value `index` of a column. The rows repeat without end.
size_t table_row(const Table *table, size_t invocation, size_t column, size_t index);
// That value. Past the end of its cell, anything matches.
TableValue table_value(const Table *table, size_t invocation, size_t column, size_t index);
