#include "size.h"

#include "report.h"

enum { LONGEST_SIDE = 16384 };

const Option size_option = {"size", .value = "WxH", .help = "the size of every target"};

// 0 if there is none, or it is too long.
static uint32_t take_side(Span *text)
{
    uint32_t side = 0;
    for (; text->length && is_digit(text->data[0]) && side <= LONGEST_SIDE; text->data++, text->length--)
        side = side * 10 + (uint32_t)(text->data[0] - '0');
    return side <= LONGEST_SIDE ? side : 0;
}

Size size_from_option(const Arguments *arguments)
{
    const char *given = option_text(arguments, &size_option, 0);
    Span text = span_of(given ? given : "");
    Size size = {.width = take_side(&text)};
    size.height = span_skip(&text, "x") ? take_side(&text) : 0;
    return size.width && size.height && !text.length ? size : (Size){0};
}

bool check_size_option(const Arguments *arguments)
{
    const char *given = option_text(arguments, &size_option, 0);
    return !given || size_from_option(arguments).width ||
           fail("bad-option-value", "--size takes a width and height from 1 to %d, such as 640x480, not '%s'",
                LONGEST_SIDE, given);
}
