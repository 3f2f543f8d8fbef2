// The kernel of a batch: loads from the caller's arrays, the shader, and stores to them.
#pragma once

#include "bindings/bindings.h"
#include "lower/lower.h"

typedef enum ArrayKind {
    ARRAY_INPUT,
    ARRAY_OUTPUT,
    ARRAY_REGISTER,
    ARRAY_DISCARDED,
    ARRAY_EMITTED,
    ARRAY_STREAM,
    ARRAY_STRIP
} ArrayKind;

// The properties of one array that a kernel is specialised on.
typedef struct ArrayLayout {
    ArrayKind kind;
    uint32_t port; // inputs and outputs; may be SWZ_NO_PORT
    Register reg;
    uint32_t mask;      // the components that an element holds
    uint32_t live_mask; // those that no later array has taken over
    uint32_t stride;
} ArrayLayout;

// The IrBuffer of an array has its place in the list as its index.
enum { BUFFER_ARRAY = BUFFER_FIRST_CALLERS };

// One block of memory, which is also the kernel's key.
typedef struct BatchLayout {
    LowerMode mode;
    uint32_t unoptimized;
    uint32_t count;
    ArrayLayout arrays[];
} BatchLayout;

static inline uint32_t array_element_bytes(const ArrayLayout *array)
{
    return bit_count(array->mask) * (uint32_t)sizeof(uint32_t);
}

uint32_t array_elements_per_invocation(const swz_shader *shader, ArrayKind kind);

swz_status batch_kernel(const swz_bindings *bindings, const BatchLayout *layout, Kernel **kernel,
                        swz_diagnostics *diagnostics);
