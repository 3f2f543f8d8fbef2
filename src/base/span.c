#include "base/span.h"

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
    if (span->length < length || !same_word(span->data, length, prefix))
        return false;
    *span = (Span){span->data + length, span->length - length};
    return true;
}
