#include "util.h"

#include <stdarg.h>
#include <stdio.h>

void *checked(void *memory)
{
    if (!memory) {
        fputs("swizzle: error: there is not enough memory [out-of-memory]\n", stderr);
        exit(EXIT_FAILURE);
    }
    return memory;
}

void *allocate(size_t count, size_t size)
{
    return checked(calloc(count ? count : 1, size));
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

bool parse_word(const char *text, size_t length, swz_type type, void *word)
{
    uint32_t words[2], count;
    bool ok = !swz_value_parse(text, length, type, words, &count) && count == 1;
    memcpy(word, words, sizeof *words);
    return ok;
}
