// What a run takes from swz_bindings: the memory of a kernel's buffers, and the state that it is specialised
// on.
#pragma once

#include "run/kernel.h"
#include "shader/names.h"

#include <swizzle/bindings.h>

// For runs that are given no bindings. They live as long as the shader. NULL when memory runs out.
const swz_bindings *shader_zero_bindings(const swz_shader *shader);

const swz_shader *bindings_shader(const swz_bindings *bindings);

// The buffer that holds a constant, which has a Name.constant_buffer.
IrBuffer bindings_constants(const swz_bindings *bindings, const Name *name);

// For a buffer of one of lower.h's kinds.
IrMemory bindings_memory(const swz_bindings *bindings, IrBuffer buffer);
// One register of a buffer of constants, as the shader sees it. Words beyond the result are 0.
IrMemory bindings_register(const swz_bindings *bindings, IrBuffer buffer, uint32_t number);

// The formats and sampler state that code is specialised on: for LowerOptions.bound, and for KernelKey.bound.
const struct BoundState *bindings_state(const swz_bindings *bindings);
Bytes bindings_key(const swz_bindings *bindings);
