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
    Arena *arena;
    LIST(TableColumn) columns;
    LIST(TableCell) cells; // row by row
    LIST(TableValue) values;
    size_t input_count, row_count;
    bool is_ieee;
    Tolerance tolerance; // of MATCH_CLOSE
};

static inline const TableColumn *table_column(const Table *table, size_t column)
{
    return &table->columns.items[column];
}

static inline const TableCell *table_cell(const Table *table, size_t row, size_t column)
{
    return &table->cells.items[row * table->columns.count + column];
}

// The row that gives an invocation value `index` of a column. The rows repeat without end.
size_t table_row(const Table *table, size_t invocation, size_t column, size_t index);
// That value. Past the end of its cell, anything matches.
TableValue table_value(const Table *table, size_t invocation, size_t column, size_t index);
