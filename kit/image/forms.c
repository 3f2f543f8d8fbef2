// The formats that have the same texels as another, found by their names.
#include "image/decode.h"

#include <stdio.h>

// The format that is named by the first `length` letters of this one, and then `suffix`.
static const swz_format_info *renamed(const swz_format_info *format, size_t length, const char *suffix)
{
    char name[64];
    snprintf(name, sizeof name, "%.*s%s", (int)length, format->name, suffix);
    return swz_format_find(name);
}

const swz_format_info *with_type(const swz_format_info *format)
{
    const char *suffix = strrchr(format->name, '_');
    if (!suffix || strcmp(suffix, "_typeless") != 0)
        return format;
    size_t length = (size_t)(suffix - format->name);
    const swz_format_info *typed = renamed(format, length, "_unorm");
    typed = typed ? typed : renamed(format, length, "_float");
    return typed ? typed : format;
}

const swz_format_info *with_srgb(const swz_format_info *format)
{
    return format->is_srgb ? format : renamed(format, strlen(format->name), "_srgb");
}
