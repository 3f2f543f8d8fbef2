#include "util.h"

#include "report.h"

#include <stdarg.h>
#include <stdio.h>
#include <strings.h>

static void *checked(void *memory)
{
    if (!memory) {
        (void)fail("out-of-memory", "there is not enough memory");
        exit(EXIT_FAILURE);
    }
    return memory;
}

void *allocate(size_t count, size_t size)
{
    return checked(calloc(count ? count : 1, size));
}

void *reallocate(void *memory, size_t count, size_t size)
{
    return checked(count > SIZE_MAX / size ? NULL : realloc(memory, count ? count * size : 1));
}

char *format_string(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    size_t size = (size_t)vsnprintf(NULL, 0, format, arguments) + 1;
    va_end(arguments);
    char *string = allocate(size, 1);
    va_start(arguments, format);
    vsnprintf(string, size, format, arguments);
    va_end(arguments);
    return string;
}

char *span_copy(Span span)
{
    return memcpy(allocate(span.length + 1, 1), span.data, span.length);
}

static bool is_padding(char c)
{
    return c == ' ' || c == '\t' || c == '\0' || c == '\x1a';
}

static bool is_no_break_space(const char *two_bytes)
{
    return two_bytes[0] == '\xc2' && two_bytes[1] == '\xa0';
}

Span span_trim(Span span)
{
    const char *start = span.data, *end = start + span.length;
    while (start < end) {
        if (is_padding(*start))
            start++;
        else if (is_padding(end[-1]))
            end--;
        else if (end - start >= 2 && is_no_break_space(start))
            start += 2;
        else if (end - start >= 2 && is_no_break_space(end - 2))
            end -= 2;
        else
            break;
    }
    return (Span){start, (size_t)(end - start)};
}

Span span_take(Span *list, char separator)
{
    const char *end = memchr(list->data, separator, list->length);
    Span item = {list->data, end ? (size_t)(end - list->data) : list->length};
    size_t taken = item.length + (end != NULL);
    *list = (Span){list->data + taken, list->length - taken};
    return span_trim(item);
}

bool span_skip(Span *span, const char *prefix)
{
    size_t length = strlen(prefix);
    if (span->length < length || strncasecmp(span->data, prefix, length) != 0)
        return false;
    *span = (Span){span->data + length, span->length - length};
    return true;
}

bool span_is(Span span, const char *word)
{
    return span_skip(&span, word) && span.length == 0;
}

uint64_t span_hash(Span span)
{
    uint64_t hash = 0xcbf29ce484222325u;
    for (size_t i = 0; i < span.length; i++)
        hash = (hash ^ (uint8_t)span.data[i]) * 0x100000001b3u;
    return hash;
}

size_t printable_character(Span text)
{
    // For each length of sequence: the marker bits of its first byte, and its least printable character.
    static const struct {
        uint8_t mask, marker;
        uint32_t least;
    } forms[] = {{0x80, 0x00, ' '}, {0xe0, 0xc0, 0xa0}, {0xf0, 0xe0, 0x800}, {0xf8, 0xf0, 0x10000}};
    const uint8_t *bytes = (const uint8_t *)text.data;
    for (size_t extra = 0; extra < COUNT_OF(forms) && extra < text.length; extra++) {
        if ((bytes[0] & forms[extra].mask) != forms[extra].marker)
            continue;
        uint32_t code = bytes[0] ^ forms[extra].marker;
        for (size_t i = 1; i <= extra; i++) {
            if (bytes[i] >> 6 != 2)
                return 0;
            code = code << 6 | (bytes[i] & 0x3fu);
        }
        bool is_surrogate = code >= 0xd800 && code <= 0xdfff;
        bool is_character = code >= forms[extra].least && code != 0x7f && code <= 0x10ffff && !is_surrogate;
        bool reorders_the_line = (code >= 0x202a && code <= 0x202e) || (code >= 0x2066 && code <= 0x2069);
        return is_character && !reorders_the_line ? extra + 1 : 0;
    }
    return 0;
}

enum { LONGEST_HINT = 32 };

static size_t least(size_t a, size_t b)
{
    return a < b ? a : b;
}

// Insertions, deletions, changes and swaps of neighbours.
static size_t edit_distance(Span a, Span b)
{
    size_t cost[LONGEST_HINT + 1][LONGEST_HINT + 1];
    for (size_t i = 0; i <= a.length; i++)
        for (size_t j = 0; j <= b.length; j++) {
            if (i == 0 || j == 0) {
                cost[i][j] = i + j;
                continue;
            }
            size_t change = cost[i - 1][j - 1] + (strncasecmp(a.data + i - 1, b.data + j - 1, 1) != 0);
            cost[i][j] = least(change, least(cost[i - 1][j], cost[i][j - 1]) + 1);
            if (i > 1 && j > 1 && a.data[i - 1] == b.data[j - 2] && a.data[i - 2] == b.data[j - 1])
                cost[i][j] = least(cost[i][j], cost[i - 2][j - 2] + 1);
        }
    return cost[a.length][b.length];
}

void hint_consider(Hint *hint, const char *candidate)
{
    Span typed = hint->typed, word = span_of(candidate);
    if (typed.length == 0 || typed.length > LONGEST_HINT || word.length > LONGEST_HINT)
        return;
    size_t distance = edit_distance(typed, word);
    bool is_prefix =
        typed.length > 1 && strncasecmp(typed.data, candidate, least(typed.length, word.length)) == 0;
    if ((is_prefix || distance <= (word.length + 1) / 3) && (!hint->best || distance < hint->distance)) {
        hint->best = candidate;
        hint->distance = distance;
    }
}

char *path_beside(const char *file, const char *relative)
{
    const char *slash = relative[0] == '/' ? NULL : strrchr(file, '/');
    return format_string("%.*s%s", slash ? (int)(slash + 1 - file) : 0, file, relative);
}
