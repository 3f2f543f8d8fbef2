// The comparisons of depth tests and comparison samplers (D3D11.3 sections 17.11 and 7.18.15).
#pragma once

#include "ir/builder.h"

#include <swizzle/resources.h>

// A bool, from two floats.
static inline Value compare_values(Builder *b, swz_comparison comparison, Value left, Value right)
{
    switch (comparison) {
    case SWZ_COMPARE_LESS: return IR(b, FLT, left, right);
    case SWZ_COMPARE_EQUAL: return IR(b, FEQ, left, right);
    case SWZ_COMPARE_LESS_EQUAL: return IR(b, FLE, left, right);
    case SWZ_COMPARE_GREATER: return IR(b, FLT, right, left);
    case SWZ_COMPARE_NOT_EQUAL: return IR(b, FNE, left, right);
    case SWZ_COMPARE_GREATER_EQUAL: return IR(b, FLE, right, left);
    default: return ir_bool(b, comparison == SWZ_COMPARE_ALWAYS);
    }
}
