// The kernel of a batch: loads from the caller's arrays, the shader, and stores to them.
#pragma once

#include "bindings/bindings.h"
#include "bindings/handles.h"
#include "lower/lower.h"
#include "run/runner.h"

typedef enum ArrayKind { ARRAY_INPUT, ARRAY_OUTPUT, ARRAY_REGISTER, ARRAY_SPECIAL } ArrayKind;

// The properties of one array that a kernel is specialised on.
typedef struct ArrayLayout {
    ArrayKind kind;
    Special special;
    uint32_t port; // inputs and outputs; may be SWZ_NO_PORT
    Register reg;
    swz_type type;
    uint32_t mask;       // the components that an element holds
    uint32_t live_mask;  // those that no later array has taken over
    swz_format format;   // SWZ_FORMAT_NONE: a word for each component
    uint32_t is_uniform; // an input with a stride of 0
} ArrayLayout;

// The properties that may change with no new code.
typedef struct CallerArray {
    uint8_t *address;
    uint32_t stride, element_bytes;
    uint32_t elements; // for each invocation
} CallerArray;

enum {
    BUFFER_ARRAY = BUFFER_FIRST_CALLERS, // index: its place in the list
    BUFFER_CALLER_ARRAYS                 // the CallerArray of each
};

// One block of memory, which is also the kernel's key.
typedef struct BatchLayout {
    LowerMode mode;
    uint32_t unoptimized;
    uint32_t count;
    ArrayLayout arrays[];
} BatchLayout;

uint32_t array_element_bytes(const ArrayLayout *array);
uint32_t array_elements_per_invocation(const swz_shader *shader, const ArrayLayout *array);

swz_status batch_kernel(Runner *runner, const swz_bindings *bindings, const BatchLayout *layout,
                        Kernel **kernel, swz_diagnostics *diagnostics);
