// Reads the numbers of a line of a scene.
#include "scene/cursor.h"

#include <ctype.h>
#include <errno.h>
#include <stdlib.h>

// As vkd3d reads them, 1e99 is infinity, an integer may be beyond the range of its sign, and -0x10 is -16.
static bool parse_as_vkd3d(Span text, swz_type type, Value *value)
{
    Span digits = text;
    if ((type == SWZ_TYPE_INT || type == SWZ_TYPE_UINT) && span_skip(&digits, "-0x")) {
        bool ok = !parse_value((Span){text.data + 1, text.length - 1}, type, '.', value);
        value->words[0] = ok ? 0u - value->words[0] : 0;
        return ok;
    }
    if (type == SWZ_TYPE_INT || type == SWZ_TYPE_UINT)
        return !parse_value(text, type == SWZ_TYPE_INT ? SWZ_TYPE_UINT : SWZ_TYPE_INT, '.', value);
    float number;
    if (type != SWZ_TYPE_FLOAT || !decimal_to_float(text, '.', &number))
        return false;
    *value = (Value){.word_count = 1};
    memcpy(value->words, &number, sizeof number);
    return true;
}

bool expect_value(Cursor *cursor, swz_type type, Value *value)
{
    at_end(cursor);
    Cursor start = *cursor;
    Span token = take_token(cursor);
    if (!token.length)
        return expected(cursor, "a number");
    const char *fault = parse_value(token, type, '.', value);
    return !fault || parse_as_vkd3d(token, type, value) ||
           refuse(start, "bad-value", "'%.*s' %s", QUOTED(token), fault);
}

// The length of "0,25" or "-1,5e3" at the start of a run of values joined by commas, if that is all of it.
static size_t decimal_comma_length(const char *text)
{
    static const char digits[] = "0123456789";
    const char *whole = text + strspn(text, "+-"), *comma = whole + strspn(whole, digits);
    if (comma == whole || *comma != ',' || !is_digit(comma[1]))
        return 0;
    const char *end = comma + 1 + strcspn(comma + 1, " \t,;)%");
    bool is_list = (*end == ',' && end[1] && !isspace((unsigned char)end[1])) ||
                   comma[1 + strspn(comma + 1, digits)] == 'x';
    return is_list ? 0 : (size_t)(end - text);
}

bool warn_of_decimal_comma(Cursor cursor)
{
    const char *line = cursor.place.text.data;
    size_t end = strcspn(line, "%");
    if (memchr(line, '.', end))
        return false;
    for (size_t at = cursor.place.offset; at < end; at++) {
        size_t length = !at || strchr(" \t;(~", line[at - 1]) ? decimal_comma_length(line + at) : 0;
        bool fills_brackets = at && line[at - 1] == '(' && line[at + length] == ')';
        if (!length || fills_brackets)
            continue;
        cursor.place.offset = at;
        report(cursor.job, SWZ_SEVERITY_WARNING, cursor.place, "decimal-comma",
               "'%.*s' is read as two values; for one write a decimal point, and for two a space after the "
               "comma",
               QUOTED(((Span){line + at, length})));
        return true;
    }
    return false;
}

bool expect_words(Cursor *cursor, swz_type type, void *words, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        Cursor start = *cursor;
        Value value;
        if (!expect_value(cursor, type, &value))
            return false;
        if (value.word_count != 1)
            return expected(&start, "a number of 32 bits");
        memcpy((uint32_t *)words + i, value.words, sizeof(uint32_t));
    }
    return true;
}

bool expect_wide(Cursor *cursor, swz_type type, uint64_t *bits)
{
    Cursor start = *cursor;
    if (type == SWZ_TYPE_DOUBLE) {
        Value value;
        if (!expect_value(cursor, type, &value))
            return false;
        *bits = (uint64_t)value.words[1] << 32 | value.words[0];
        return true;
    }
    Span token = take_token(cursor);
    char *text = span_copy(cursor->job->scratch, token), *end;
    bool is_hex = span_skip(&token, "0x");
    errno = 0;
    *bits = text[0] == '-' ? (uint64_t)strtoll(text, &end, 0) : strtoull(text, &end, is_hex ? 16 : 10);
    bool ok = !errno && end != text && !*end;
    return ok || expected(&start, "an integer of 64 bits");
}

bool expect_number(Cursor *cursor, const char *what, uint32_t least, uint32_t most, uint32_t *number)
{
    at_end(cursor);
    Cursor start = *cursor;
    Value value;
    if (parse_value(take_token(cursor), SWZ_TYPE_UINT, '.', &value) || value.word_count != 1)
        return expected(&start, what);
    *number = value.words[0];
    if (*number < least || *number > most)
        return refuse(start, "out-of-range", "%s must be from %u to %u", what, least, most);
    return true;
}

bool expect_stencil(Cursor *cursor, uint8_t *stencil)
{
    uint32_t number = 0;
    bool ok = expect_number(cursor, "the stencil value", 0, UINT8_MAX, &number);
    *stencil = (uint8_t)number;
    return ok;
}
