#include "table/columns.h"

#include "settings/setting.h"

enum { MOST_TITLE_ROWS = 32, MOST_COLUMNS = 4096 };

// NumPy writes its header after a '#'.
static char *heading_of(Arena *arena, const Csv *csv, size_t column)
{
    Span text = csv->cells[column].text;
    span_skip(&text, "#");
    return csv_read_text(arena, span_trim(text));
}

// A title may well hold a word such as "Position", but hardly "POSITION.x".
static bool row_is_header(const swz_shader *shader, const Csv *csv)
{
    Arena *names = arena_child(csv->job->scratch);
    bool found = false;
    for (size_t column = 0; column < csv->cell_count && column < MOST_COLUMNS && !found; column++) {
        char *name = heading_of(names, csv, column);
        swz_name_info info = SWZ_INIT(swz_name_info);
        found = swz_shader_find(shader, name, SWZ_NAME_INPUT, &info, NULL) == SWZ_OK && info.words == 1;
    }
    arena_release(names);
    return found;
}

static size_t first_filled_column(const Csv *csv)
{
    size_t column = 0;
    while (csv->cells[column].text.length == 0)
        column++;
    return column;
}

static bool row_is_numbers(const Csv *csv)
{
    Value value;
    for (size_t column = 0; column < csv->cell_count; column++) {
        Span text = csv->cells[column].text;
        if (text.length && parse_value(text, SWZ_TYPE_FLOAT, '.', &value) &&
            parse_value(text, SWZ_TYPE_FLOAT, ',', &value))
            return false;
    }
    return true;
}

static bool resolve_column(Job *job, const swz_shader *shader, Place place, Column *column)
{
    if (!find_settable(job, shader, column->name, place, &column->info))
        return false;
    if (column->info.words != 1) {
        int stem = (int)strcspn(column->name, ".");
        return fail_at(job, place, "csv-bad-heading",
                       "'%s' is %u values; give each a column, with a heading like %.*s%s.x", column->name,
                       column->info.words, stem, column->name, column->info.registers > 1 ? "[0]" : "");
    }
    column->type = type_of_word(shader, &column->info, 0);
    return true;
}

// The last row that was not a header. If none follows, it was meant as one, and its first cell says why not.
typedef struct Title {
    Arena *arena;
    Column first; // with no name while there is no title
    Place place;
} Title;

static void remember_title(Title *title, const Csv *csv)
{
    size_t column = first_filled_column(csv);
    arena_release(title->arena);
    title->first.name = heading_of(title->arena, csv, column);
    title->place = csv_place(csv, column);
    title->place.text.data = span_copy(title->arena, csv->text);
}

static bool find_header(const swz_shader *shader, Csv *csv, Title *title)
{
    ReadResult result = csv_next(csv);
    for (int rows = 0; result == READ_OK && rows < MOST_TITLE_ROWS && !row_is_numbers(csv); rows++) {
        if (row_is_header(shader, csv))
            return true;
        remember_title(title, csv);
        result = csv_next(csv);
    }
    if (result == READ_FAILED ||
        (title->first.name && !resolve_column(csv->job, shader, title->place, &title->first)))
        return false;
    Place place = result == READ_OK ? csv_place(csv, 0) : (Place){.file = csv->lines.name};
    return fail_at(csv->job, place, "csv-no-header", "%s; start with a row of components, like v0.x,v0.y",
                   result == READ_OK ? "there is no header" : "the file is empty");
}

static bool same_component(const Column *a, const Column *b)
{
    if (a->info.kind == SWZ_NAME_INPUT && b->info.kind == SWZ_NAME_INPUT && a->info.port != SWZ_NO_PORT)
        return a->info.port == b->info.port && a->info.mask == b->info.mask;
    return span_is(span_of(a->name), b->name);
}

static bool is_skipped(const swz_table_options *options, const Csv *csv, size_t column)
{
    char number[VALUE_TEXT_SIZE];
    format_count(column + 1, number);
    const char *const *skipped = options->skip_columns;
    for (size_t i = 0; i < options->skip_column_count; i++)
        if (strcmp(skipped[i], number) == 0 || span_is(csv->cells[column].text, skipped[i]))
            return true;
    return false;
}

static bool add_column(const Csv *csv, const swz_shader *shader, const swz_table_options *options,
                       Columns *columns)
{
    size_t index = columns->count++;
    Column *column = &columns->items[index];
    column->is_skipped = is_skipped(options, csv, index);
    if (column->is_skipped || csv->cells[index].text.length == 0)
        return true;
    column->name = heading_of(&csv->job->arena, csv, index);
    if (!resolve_column(csv->job, shader, csv_place(csv, index), column)) {
        if (column->info.words == 0)
            report(csv->job, SWZ_SEVERITY_NOTE, (Place){.file = csv->lines.name}, "csv-column",
                   "if column %zu is not for the shader, give `skip_column` %zu", index + 1, index + 1);
        return false;
    }
    for (size_t i = 0; i < index; i++)
        if (columns->items[i].name && same_component(&columns->items[i], column))
            return fail_at(csv->job, csv_place(csv, index), "csv-repeated-column",
                           "columns %zu (%s) and %zu (%s) give the same component; keep one", i + 1,
                           columns->items[i].name, index + 1, column->name);
    return true;
}

bool read_header(Csv *csv, const swz_shader *shader, const swz_table_options *options, Columns *columns)
{
    *columns = (Columns){0};
    Title title = {.arena = arena_child(csv->job->scratch)};
    if (!find_header(shader, csv, &title))
        return false;
    if (title.first.name)
        report(csv->job, SWZ_SEVERITY_NOTE, (Place){.file = title.place.file, .line = csv->line}, "csv-title",
               "the header is in row %zu; what is above it is skipped", csv->row);
    if (csv->cell_count > MOST_COLUMNS)
        return fail_at(csv->job, csv_place(csv, MOST_COLUMNS), "csv-too-wide",
                       "there are more columns than the limit of %d", MOST_COLUMNS);

    csv_keep_separator(csv);
    // A lone column shows no separator, so its commas can be nothing but the decimal mark that was asked for.
    if (!csv->row_separator && csv->point == ',')
        csv->separator = ';';
    columns->items = NEW_ARRAY(&csv->job->arena, Column, csv->cell_count);
    while (columns->count < csv->cell_count)
        if (!add_column(csv, shader, options, columns))
            return false;
    return true;
}

static bool refuse_stray_cell(const Csv *csv, const Columns *columns, size_t column)
{
    const char *advice = column < columns->count ? "add one, or give `skip_column` with this column's number"
                                                 : "add one, or remove the cell";
    if (csv->separator == ',' && column >= columns->count)
        advice = columns->count == 1
                     ? "if the comma is a decimal mark, give `decimal` comma"
                     : "if the numbers have decimal commas, separate the cells with semicolons";
    return fail_at(csv->job, csv_place(csv, column), "csv-extra-cell",
                   "row %zu, column %zu: '%.*s' has no heading; %s", csv->row, column + 1,
                   QUOTED(csv->cells[column].text), advice);
}

bool read_csv_row(Csv *csv, const Columns *columns, uint32_t *words)
{
    for (size_t i = 0; i < columns->count || i < csv->cell_count; i++) {
        if (i < columns->count && columns->items[i].is_skipped)
            continue;
        const Column *column = i < columns->count && columns->items[i].name ? &columns->items[i] : NULL;
        if (column && !csv_read_word(csv, i, column->name, column->type, &words[i]))
            return false;
        if (!column && i < csv->cell_count && csv->cells[i].text.length)
            return refuse_stray_cell(csv, columns, i);
    }
    return true;
}
