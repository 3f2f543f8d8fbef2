// The numbers in CSV cells. One file has one decimal mark, and a number that could mean two things is
// refused.
#include "table/csv.h"

enum { GROUP_DIGITS = 3, LONGEST_REWRITTEN = 128 };

// Whether the comma of "1,234" could separate thousands.
static bool could_be_grouped(Span text)
{
    if (!span_skip(&text, "-"))
        span_skip(&text, "+");
    if (text.length < GROUP_DIGITS + 2 || text.length > 2 * GROUP_DIGITS + 1 || text.data[0] == '0')
        return false;
    for (size_t i = 0; i < text.length; i++)
        if (i == text.length - GROUP_DIGITS - 1 ? text.data[i] != ',' : !is_digit(text.data[i]))
            return false;
    return true;
}

// Some programs write U+2212 for minus.
static Span with_ascii_minus(Span text, char rewritten[LONGEST_REWRITTEN])
{
    if (text.length > LONGEST_REWRITTEN)
        return text;
    size_t length = 0;
    while (text.length)
        if (span_skip(&text, "\xe2\x88\x92")) {
            rewritten[length++] = '-';
        } else {
            rewritten[length++] = *text.data++;
            text.length--;
        }
    return (Span){rewritten, length};
}

static size_t count_of(Span text, char c)
{
    size_t count = 0;
    for (size_t i = 0; i < text.length; i++)
        count += text.data[i] == c;
    return count;
}

// The slow way, for a cell that settles the decimal mark or that did not read with it.
static const char *read_unusual(Csv *csv, Span text, swz_type type, Value *value)
{
    char rewritten[LONGEST_REWRITTEN];
    text = with_ascii_minus(text, rewritten);
    size_t commas = count_of(text, ','), stops = count_of(text, '.');
    char mark = commas ? ',' : '.';
    const char *fault = parse_value(text, type, mark, value);
    if (commas + stops > 1 && is_digit(text.data[text.length - 1]))
        return "is not a number; save the file without thousands separators";
    if (fault || commas + stops == 0)
        return fault;
    if (csv->point && csv->point != mark)
        return commas ? "has a comma, but this file's decimal mark is a point; use one mark, and no "
                        "thousands separators"
                      : "has a point, but this file's decimal mark is a comma; use one mark, and no "
                        "thousands separators";
    // Spreadsheets separate cells with semicolons exactly where the comma is the decimal mark.
    if (!csv->point && csv->separator != ';' && could_be_grouped(text))
        return "could have a decimal comma or a thousands separator; give `decimal` comma, or save the file "
               "without thousands separators";
    csv->point = mark;
    return NULL;
}

bool csv_read_word(Csv *csv, size_t column, const char *heading, swz_type type, uint32_t *word)
{
    if (column >= csv->cell_count || csv->cells[column].text.length == 0)
        return fail_at(csv->job, csv_place(csv, column), "csv-missing-cell",
                       "row %zu, column %zu (%s): there is no value; every row needs one in each column",
                       csv->row, column + 1, heading);
    Span text = csv->cells[column].text;
    Value value;
    // While the mark is unsettled, a line break stands for it, which no cell has.
    const char *fault = parse_value(text, type, (char)(csv->point ? csv->point : '\n'), &value);
    if (fault)
        fault = read_unusual(csv, text, type, &value);
    if (!fault && value.word_count != 1)
        fault = "is a double, but a column holds 32 bits; give each half as raw bits";
    if (fault)
        return fail_at(csv->job, csv_place(csv, column), "csv-bad-cell",
                       "row %zu, column %zu (%s): '%.*s' %s", csv->row, column + 1, heading, QUOTED(text),
                       fault);
    *word = value.words[0];
    return true;
}
