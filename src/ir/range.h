// What a word can be when it is read as a float. The builder works this out for each value, to drop clamps
// and tests that can never matter.
#pragma once

#include "ir/builder.h"

// Here -0 counts as below +0. A denormal lies within the range, and so does the zero that it flushes to.
typedef struct FloatRange {
    float low, high; // of all but NaN
    bool may_be_nan, may_be_denormal;
} FloatRange;

// The range of an instruction whose operands are in the builder.
FloatRange ir_find_range(const Builder *b, const IrInstruction *instruction);

static inline FloatRange ir_range(const Builder *b, Value value)
{
    return b->ranges.items[value];
}

// A simpler value that the ranges of its operands prove equal to the instruction's, or 0.
Value ir_simplify_by_range(Builder *b, const IrInstruction *instruction);
