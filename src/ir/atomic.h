// What an ATOMIC does to its word.
#pragma once

#include "ir/ir.h"

static inline uint32_t ir_atomic_result(IrAtomic kind, uint32_t old, uint32_t value, uint32_t expected)
{
    switch (kind) {
    case ATOMIC_ADD: return old + value;
    case ATOMIC_AND: return old & value;
    case ATOMIC_OR: return old | value;
    case ATOMIC_XOR: return old ^ value;
    case ATOMIC_IMIN: return (int32_t)value < (int32_t)old ? value : old;
    case ATOMIC_IMAX: return (int32_t)value > (int32_t)old ? value : old;
    case ATOMIC_UMIN: return MIN(old, value);
    case ATOMIC_UMAX: return MAX(old, value);
    case ATOMIC_EXCHANGE: return value;
    default: return old == expected ? value : old;
    }
}

// Returns the old word.
static inline uint32_t ir_apply_atomic(void *address, uint32_t detail, uint32_t value, uint32_t expected)
{
    _Atomic uint32_t *word = address;
    IrAtomic kind = detail & ~(uint32_t)ATOMIC_UNSHARED;
    if (detail == ATOMIC_ADD)
        return atomic_fetch_add(word, value);
    uint32_t old = atomic_load_explicit(word, memory_order_relaxed);
    if (detail & ATOMIC_UNSHARED)
        atomic_store_explicit(word, ir_atomic_result(kind, old, value, expected), memory_order_relaxed);
    else
        while (!atomic_compare_exchange_weak(word, &old, ir_atomic_result(kind, old, value, expected)))
            continue;
    return old;
}
