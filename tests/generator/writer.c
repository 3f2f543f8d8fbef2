#include "generator/writer.h"

#include <stdarg.h>

void put(Writer *w, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    vfprintf(w->out, format, arguments);
    va_end(arguments);
}

void put_indent(Writer *w)
{
    put(w, "%*s", (int)w->depth * 2, "");
}

void put_choice(Writer *w, const char *alternatives)
{
    uint32_t count = 1;
    for (const char *c = alternatives; *c; c++)
        count += *c == '/';
    for (uint32_t skip = below(w, count); skip > 0; skip--)
        alternatives += strcspn(alternatives, "/") + 1;
    put(w, "%.*s", (int)strcspn(alternatives, "/"), alternatives);
}

void put_component(Writer *w)
{
    put_choice(w, ".x/.y/.z/.w");
}

void put_mask(Writer *w)
{
    uint32_t mask = one_in(w, 4) ? MASK_ALL : 1 + below(w, MASK_ALL);
    put(w, ".");
    for (; mask; mask &= mask - 1)
        put(w, "%c", "xyzw"[lowest_bit(mask)]);
}

void put_swizzle(Writer *w)
{
    put(w, ".");
    for (int i = 0; i < 4; i++)
        put_choice(w, "x/y/z/w");
}

void put_lines(Writer *w, const char *pattern, void (*expand)(void *user, char letter), void *user)
{
    put_indent(w);
    for (const char *c = pattern; *c; c++) {
        if (*c == '%')
            expand(user, *++c);
        else
            put(w, "%c", *c);
        if (*c == '\n')
            put_indent(w);
    }
    put(w, "\n");
}
