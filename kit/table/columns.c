#include "table/columns.h"

#include "settings/setting.h"

#include <strings.h>

enum { MOST_TITLE_ROWS = 32, MOST_COLUMNS = 4096 };

const Option skip_column_option = {"skip-column", .value = "COLUMN", .repeats = true,
                                   .help = "pass over a column of --input, by heading or number"};

// The caller frees the result. NumPy writes its header after a '#'.
static char *heading_of(const Csv *csv, size_t column)
{
    Span text = csv->cells[column].text;
    span_skip(&text, "#");
    return csv_read_text(span_trim(text));
}

// A title may well hold a word such as "Position", but hardly "POSITION.x".
static bool row_is_header(const swz_shader *shader, const Csv *csv)
{
    bool found = false;
    for (size_t column = 0; column < csv->cell_count && column < MOST_COLUMNS && !found; column++) {
        char *name = heading_of(csv, column);
        swz_name_info info = SWZ_INIT(swz_name_info);
        found = swz_shader_find(shader, name, SWZ_NAME_INPUT, &info, NULL) == SWZ_OK && info.words == 1;
        free(name);
    }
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

static bool resolve_column(const Host *host, const swz_shader *shader, Place place, Column *column)
{
    if (!find_settable(host, shader, column->name, place, &column->info))
        return false;
    if (column->info.words != 1) {
        int stem = (int)strcspn(column->name, ".");
        return fail_at(place, "csv-bad-heading",
                       "'%s' is %u values; give each a column, with a heading like %.*s%s.x", column->name,
                       column->info.words, stem, column->name, column->info.registers > 1 ? "[0]" : "");
    }
    column->type = type_of_word(shader, &column->info, 0);
    return true;
}

// The last row that was not a header. If none follows, it was meant as one, and its first cell says why not.
typedef struct Title {
    Column first;
    Place place;
    char *text;
} Title;

static void title_release(Title *title)
{
    free(title->first.name);
    free(title->text);
}

static void remember_title(Title *title, const Csv *csv)
{
    size_t column = first_filled_column(csv);
    title_release(title);
    *title = (Title){{.name = heading_of(csv, column)}, csv_place(csv, column), span_copy(csv->text)};
    title->place.text.data = title->text;
}

static bool find_header(const Host *host, const swz_shader *shader, Csv *csv, Title *title)
{
    ReadResult result = csv_next(csv);
    for (int rows = 0; result == READ_OK && rows < MOST_TITLE_ROWS && !row_is_numbers(csv); rows++) {
        if (row_is_header(shader, csv))
            return true;
        remember_title(title, csv);
        result = csv_next(csv);
    }
    if (result == READ_FAILED || (title->text && !resolve_column(host, shader, title->place, &title->first)))
        return false;
    Place place = result == READ_OK ? csv_place(csv, 0) : (Place){.file = csv->lines.input.name};
    return fail_at(place, "csv-no-header", "%s; start with a row of components, like v0.x,v0.y",
                   result == READ_OK ? "there is no header" : "the file is empty");
}

static bool same_component(const Column *a, const Column *b)
{
    if (a->info.kind == SWZ_NAME_INPUT && b->info.kind == SWZ_NAME_INPUT && a->info.port != SWZ_NO_PORT)
        return a->info.port == b->info.port && a->info.mask == b->info.mask;
    return strcasecmp(a->name, b->name) == 0;
}

static bool is_skipped(const Host *host, const Csv *csv, size_t column)
{
    char number[VALUE_TEXT_SIZE];
    format_count(column + 1, number);
    const char *word;
    for (size_t i = 0; (word = option_text(host->arguments, &skip_column_option, i)); i++)
        if (strcmp(word, number) == 0 || span_is(csv->cells[column].text, word))
            return true;
    return false;
}

static bool add_column(const Host *host, const swz_shader *shader, const Csv *csv, Columns *columns)
{
    size_t index = columns->count++;
    Column *column = &columns->items[index];
    column->is_skipped = is_skipped(host, csv, index);
    if (column->is_skipped || csv->cells[index].text.length == 0)
        return true;
    column->name = heading_of(csv, index);
    if (!resolve_column(host, shader, csv_place(csv, index), column)) {
        if (column->info.words == 0)
            report(SWZ_SEVERITY_NOTE, (Place){.file = csv->lines.input.name}, "csv-column",
                   "if column %zu is not for the shader, give --skip-column %zu", index + 1, index + 1);
        return false;
    }
    for (size_t i = 0; i < index; i++)
        if (columns->items[i].name && same_component(&columns->items[i], column))
            return fail_at(csv_place(csv, index), "csv-repeated-column",
                           "columns %zu (%s) and %zu (%s) give the same component; keep one", i + 1,
                           columns->items[i].name, index + 1, column->name);
    return true;
}

bool read_header(const Host *host, const swz_shader *shader, Csv *csv, Columns *columns)
{
    *columns = (Columns){0};
    Title title = {0};
    bool found = find_header(host, shader, csv, &title);
    if (found && title.text)
        report(SWZ_SEVERITY_NOTE, (Place){.file = title.place.file, .line = csv->line}, "csv-title",
               "the header is in row %zu; what is above it is skipped", csv->row);
    title_release(&title);
    if (!found)
        return false;
    if (csv->cell_count > MOST_COLUMNS)
        return fail_at(csv_place(csv, MOST_COLUMNS), "csv-too-wide",
                       "there are more columns than the limit of %d", MOST_COLUMNS);

    csv_keep_separator(csv);
    // A lone column shows no separator, so its commas can be nothing but the decimal mark that was asked for.
    if (!csv->row_separator && csv->point == ',')
        csv->separator = ';';
    columns->items = allocate(csv->cell_count, sizeof(Column));
    while (columns->count < csv->cell_count)
        if (!add_column(host, shader, csv, columns))
            return false;
    return true;
}

void columns_release(Columns *columns)
{
    for (size_t i = 0; i < columns->count; i++)
        free(columns->items[i].name);
    free(columns->items);
}

static bool refuse_stray_cell(const Csv *csv, const Columns *columns, size_t column)
{
    const char *advice = column < columns->count ? "add one, or give --skip-column with this column's number"
                                                 : "add one, or remove the cell";
    if (csv->separator == ',' && column >= columns->count)
        advice = columns->count == 1
                     ? "if the comma is a decimal mark, give --decimal comma"
                     : "if the numbers have decimal commas, separate the cells with semicolons";
    return fail_at(csv_place(csv, column), "csv-extra-cell", "row %zu, column %zu: '%.*s' has no heading; %s",
                   csv->row, column + 1, QUOTED(csv->cells[column].text), advice);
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
