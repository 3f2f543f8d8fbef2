// Parses tables, and finds their values.
#include "scene/table.h"

#include "scene/parse.h"

size_t table_row(const Table *table, size_t invocation, size_t column, size_t index)
{
    return (invocation + (table_column(table, column)->is_spread ? index : 0)) % table->row_count;
}

TableValue table_value(const Table *table, size_t invocation, size_t column, size_t index)
{
    const TableCell *cell = table_cell(table, table_row(table, invocation, column, index), column);
    size_t at = table_column(table, column)->is_spread ? 0 : index;
    return at < cell->count ? table->values.items[cell->first + at] : (TableValue){.match = MATCH_ANY};
}

// ---- The heading ----

// A name may hold brackets, so it is no token.
static bool parse_column(Cursor *cursor, Table *table)
{
    static const Choice types[] = {{"float", SWZ_TYPE_FLOAT},
                                   {"int", SWZ_TYPE_INT},
                                   {"uint", SWZ_TYPE_UINT},
                                   {"double", SWZ_TYPE_DOUBLE},
                                   {0}};
    at_end(cursor);
    TableColumn column = {.place = cursor->place};
    const char *name = cursor->place.text.data + cursor->place.offset;
    size_t length = strcspn(name, " \t,;:%-");
    if (!length || length >= sizeof column.name)
        return expected(cursor, "a column, such as v0, o1.xy or o0:int");
    cursor->place.offset += length;
    column.is_spread = length > 2 && memcmp(name + length - 2, ".*", 2) == 0;
    memcpy(column.name, name, column.is_spread ? length - 2 : length);
    uint32_t type = name[0] == '@' ? SWZ_TYPE_UINT : SWZ_TYPE_FLOAT;
    if (take(cursor, ":") && !expect_choice(cursor, types, "the column's type", &type))
        return false;
    column.type = (swz_type)type;
    LIST_PUSH(table->arena, &table->columns, column);
    return true;
}

static bool at_tolerance(Cursor cursor)
{
    return at_end(&cursor) || is_digit(cursor.place.text.data[cursor.place.offset]) ||
           take(&cursor, "within");
}

bool parse_table(Cursor *cursor, Step *step)
{
    step->kind = STEP_TABLE;
    Table *table = step->table = NEW(step->data.arena, Table);
    table->arena = step->data.arena;
    table->is_ieee = take(cursor, "ieee");
    while (!take(cursor, "->"))
        if (at_end(cursor) ? !expected(cursor, "'->' and the results") : !parse_column(cursor, table))
            return false;
    table->input_count = table->columns.count;
    do {
        if (!parse_column(cursor, table))
            return false;
    } while (!at_tolerance(*cursor));
    return parse_tolerance(cursor, &table->tolerance);
}

// ---- Rows ----

bool at_row(Cursor cursor)
{
    return at_number(&cursor) || take(&cursor, "(");
}

static bool parse_table_value(Cursor *cursor, Table *table, size_t column)
{
    swz_type type = table_column(table, column)->type;
    TableValue value = {.match = MATCH_BITS};
    if (column >= table->input_count) {
        Cursor ahead = *cursor;
        if (take(cursor, "*"))
            value.match = MATCH_ANY;
        else if (take(cursor, "~") || take(&ahead, "nan"))
            value.match = MATCH_CLOSE;
    }
    if (value.match != MATCH_ANY && !(type == SWZ_TYPE_DOUBLE ? expect_wide(cursor, type, &value.bits)
                                                              : expect_words(cursor, type, &value.bits, 1)))
        return false;
    LIST_PUSH(table->arena, &table->values, value);
    return true;
}

static bool parse_cell(Cursor *cursor, Table *table, size_t column)
{
    Cursor ahead = *cursor;
    if (at_end(cursor) || take(&ahead, "->"))
        return refuse(*cursor, "scene-syntax", "this row has no cell for '%s'",
                      table_column(table, column)->name);
    TableCell cell = {.place = cursor->place, .first = table->values.count};
    if (column < table->input_count || !take(cursor, "*")) {
        bool is_list = take(cursor, "(");
        do {
            if (!parse_table_value(cursor, table, column))
                return false;
            cell.count++;
        } while (is_list && !take(cursor, ")"));
    }
    LIST_PUSH(table->arena, &table->cells, cell);
    return true;
}

bool parse_row(Cursor *cursor, Table *table)
{
    for (size_t column = 0; column < table->columns.count; column++) {
        if (column == table->input_count && !take(cursor, "->"))
            return expected(cursor, "'->' (the values of one cell go in round brackets)");
        if (!parse_cell(cursor, table, column))
            return false;
    }
    table->row_count++;
    return true;
}
