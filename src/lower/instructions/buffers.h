// Addresses in raw and structured memory, which loads, stores and atomics share.
#pragma once

#include "lower/bound.h"

// The words from `offset` on, as far as the end of the structure or raw buffer.
typedef struct Window {
    uint32_t memory;
    Value inside; // a bool: whether the first word exists. The rest means nothing without it
    Value offset;
    Value room; // in bytes
} Window;

// `element` is value 0 for a raw address. The low two bits of `byte` are ignored.
Window open_window(Builder *b, const BoundResource *resource, Value element, Value byte);

// As operand_slot, for memory of any layout. Fails the task unless it is a UAV or shared.
SlotOperand writable_slot(Lowering *l, uint32_t operand);
