// The choices that change what a shader lowers to. They are part of each kernel's key, so there is no
// padding.
#pragma once

#include <swizzle/core.h>

typedef struct LowerMode {
    swz_float_rules float_rules;
    swz_precision precision;
    uint32_t stop_on; // SWZ_STOP_ON_ bits
    uint32_t watched; // not 0: with the hooks of watch_events.h
} LowerMode;
