// The choices that change what a shader lowers to. They are part of each kernel's key, so there is no
// padding.
#pragma once

#include "isa/interface.h"

#include <swizzle/core.h>

// A register to keep at one instruction, and how to make a colour of it.
typedef struct ShownValue {
    uint32_t count; // of components; 0: nothing is shown
    uint32_t components[4];
    uint32_t position; // in Program.instructions
    Register reg;
    swz_type type;
    float low, high;
} ShownValue;

typedef struct LowerMode {
    swz_float_rules float_rules;
    swz_precision precision;
    uint32_t stop_on; // SWZ_STOP_ON_ bits
    ShownValue shown;
    uint32_t watched; // not 0: with the hooks of watch_events.h
} LowerMode;
