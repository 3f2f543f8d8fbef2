// The option --size WxH.
#pragma once

#include "options.h"

extern const Option size_option;

// Both become 0 when it is absent. Reports a malformed one.
bool parse_size_option(const Arguments *arguments, uint32_t *width, uint32_t *height);
