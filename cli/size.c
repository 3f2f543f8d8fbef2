#include "size.h"

#include "report.h"

enum { LONGEST_SIDE = 16384 };

const Option size_option = {"size", .value = "WxH", .help = "the size of every target"};

// 0 if there is none, or it is too long.
static uint32_t take_side(const char **text)
{
    uint32_t side = 0;
    for (; **text >= '0' && **text <= '9' && side <= LONGEST_SIDE; ++*text)
        side = side * 10 + (uint32_t)(**text - '0');
    return side <= LONGEST_SIDE ? side : 0;
}

bool parse_size_option(const Arguments *arguments, uint32_t *width, uint32_t *height)
{
    const char *given = option_text(arguments, &size_option, 0), *rest = given ? given : "";
    *width = take_side(&rest);
    bool has_cross = *rest == 'x' || *rest == 'X';
    rest += has_cross;
    *height = has_cross ? take_side(&rest) : 0;
    return !given || (*width && *height && !*rest) ||
           fail("bad-option-value", "--size takes a width and height from 1 to %d, such as 640x480, not '%s'",
                LONGEST_SIDE, given);
}
