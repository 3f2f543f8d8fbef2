#include "table/csv.h"

enum { MOST_LINES_IN_ROW = 16 };

bool csv_open(Csv *csv, Job *job, swz_source source, char point)
{
    *csv = (Csv){.job = job, .point = point, .joined = {.arena = &job->arena}};
    if (!lines_open(&csv->lines, job, &job->arena, source))
        return false;
    Span start = {csv->lines.text, csv->lines.end};
    if (span_skip(&start, "PK\x03\x04") || span_skip(&start, "\xd0\xcf\x11\xe0"))
        return fail_in(csv->job, csv->lines.name, "not-csv",
                       "this is a workbook or an archive; save the sheet as CSV");
    return true;
}

void csv_keep_separator(Csv *csv)
{
    if (!csv->separator)
        csv->separator = (char)(csv->row_separator ? csv->row_separator : ',');
}

Place csv_place(const Csv *csv, size_t column)
{
    size_t offset = column < csv->cell_count ? csv->cells[column].offset : csv->text.length;
    return (Place){csv->lines.name, csv->line, csv->text, offset};
}

// The first separator outside quotes. A tab counts only when there is no other, since it may be padding.
static char find_separator(Span text)
{
    char found = 0;
    bool quoted = false;
    for (size_t i = 0; i < text.length; i++) {
        char c = text.data[i];
        quoted ^= c == '"';
        if (!quoted && (c == ',' || c == ';' || c == '|'))
            return c;
        if (!quoted && c == '\t')
            found = c;
    }
    return found;
}

// `at` is just past an opening quote. NULL when the quote is not closed.
static const char *find_closing_quote(const char *at, const char *end)
{
    for (; (at = memchr(at, '"', (size_t)(end - at))); at += 2)
        if (at + 1 == end || at[1] != '"')
            break;
    return at;
}

static void store_cell(Csv *csv, size_t column, Span text)
{
    if (column == csv->cell_capacity)
        csv->cells = list_grow(&csv->job->arena, csv->cells, &csv->cell_capacity, sizeof(Cell));
    csv->cells[column] = (Cell){text, (size_t)(text.data - csv->text.data)};
    if (text.length)
        csv->cell_count = column + 1;
}

// False when the text ends inside quotes. A doubled quote stays doubled.
static bool split_row(Csv *csv)
{
    const char *at = csv->text.data, *end = at + csv->text.length;
    char separator = csv->row_separator = (char)(csv->separator ? csv->separator : find_separator(csv->text));
    csv->cell_count = 0;
    for (size_t column = 0;; column++) {
        const char *first = at, *closing = NULL;
        while (first < end && *first == ' ' && separator != ' ')
            first++;
        if (first < end && *first == '"' && !(closing = find_closing_quote(first + 1, end))) {
            store_cell(csv, column, (Span){first, 1});
            return false;
        }
        const char *rest = closing ? closing : first;
        const char *next = separator ? memchr(rest, separator, (size_t)(end - rest)) : NULL;
        Span text = span_trim((Span){at, (size_t)((next ? next : end) - at)});
        if (closing && text.data + text.length == closing + 1)
            text = span_trim((Span){first + 1, (size_t)(closing - first - 1)});
        store_cell(csv, column, text);
        if (!next)
            return true;
        at = next + 1;
    }
}

static void append_to_row(Csv *csv, Span more)
{
    text_append(&csv->joined, more.data, more.length);
    csv->text = (Span){csv->joined.data, csv->joined.length};
}

// A quoted cell may hold line breaks, which become spaces.
static bool split_row_of_many_lines(Csv *csv)
{
    Span line = csv->text;
    size_t first_length = line.length, opening = csv->cells[csv->cell_count - 1].offset;
    csv->joined.length = 0;
    append_to_row(csv, line);
    for (int count = 1; count < MOST_LINES_IN_ROW; count++) {
        ReadResult result = lines_next(&csv->lines, &line);
        if (result == READ_FAILED)
            return false;
        if (result == READ_END)
            break;
        append_to_row(csv, span_of(" "));
        append_to_row(csv, line);
        if (split_row(csv))
            return true;
    }
    Place place = {csv->lines.name, csv->line, {csv->joined.data, first_length}, opening};
    return fail_at(csv->job, place, "csv-open-quote", "row %zu: this quote is never closed", csv->row);
}

// Excel's way to name the separator: a first line such as `sep=;`.
static bool take_separator_line(Csv *csv)
{
    Span text = csv->text;
    span_skip(&text, "\"");
    if (csv->row != 1 || !span_skip(&text, "sep=") || text.length == 0)
        return false;
    csv->separator = text.data[0];
    return true;
}

ReadResult csv_next(Csv *csv)
{
    do {
        ReadResult result = lines_next(&csv->lines, &csv->text);
        if (result != READ_OK)
            return result;
        csv->row++;
        csv->line = csv->lines.line_number;
        csv->cell_count = 0;
        if (!take_separator_line(csv) && !split_row(csv) && !split_row_of_many_lines(csv))
            return READ_FAILED;
    } while (csv->cell_count == 0);
    return READ_OK;
}

static bool starts_formula(Span text)
{
    text = span_trim(text);
    return text.length && strchr("=+-@", text.data[0]);
}

void csv_write_text(Text *line, Span text)
{
    bool is_quoted = starts_formula(text);
    for (size_t i = 0; i < text.length; i++)
        is_quoted |= strchr(",;|\t\"", text.data[i]) != NULL;
    text_add(line, starts_formula(text) ? "\"'" : is_quoted ? "\"" : "");
    for (const char *quote; (quote = memchr(text.data, '"', text.length));) {
        size_t length = (size_t)(quote - text.data);
        text_add_printable(line, text.data, length);
        text_add(line, "\"\"");
        text = (Span){quote + 1, text.length - length - 1};
    }
    text_add_printable(line, text.data, text.length);
    text_add(line, is_quoted ? "\"" : "");
}

char *csv_read_text(Arena *arena, Span cell)
{
    Span rest = cell;
    char *text = span_copy(arena, span_skip(&rest, "'") && starts_formula(rest) ? rest : cell), *end = text;
    for (const char *at = text; *at; at++) {
        at += at[0] == '"' && at[1] == '"';
        *end++ = *at;
    }
    *end = '\0';
    return text;
}
