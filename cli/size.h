// The option --size WxH.
#pragma once

#include "options.h"

typedef struct Size {
    uint32_t width, height;
} Size;

extern const Option size_option;

// Reports a malformed one.
bool check_size_option(const Arguments *arguments);
// All 0 when it is absent.
Size size_from_option(const Arguments *arguments);
