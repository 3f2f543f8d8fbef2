// The loaded shader behind swz_shader.
#pragma once

#include "context/context.h"
#include "isa/interface.h"
#include "run/kernel.h"
#include "shader/listing.h"

#include <swizzle/bindings.h>

struct swz_shader {
    swz_context *context;
    Arena arena;
    const Program *program;
    const Interface *interface;
    HashIndex name_index; // of program->names
    bool code_only;       // the interface is empty
    // The only parts that change.
    KernelCache *kernels;
    ListingCache listing;
    _Atomic(swz_bindings *) zero_bindings;
};

// What every call that runs a shader, or looks up its names, asks first.
static inline bool has_interface(const swz_shader *shader)
{
    return shader && !shader->code_only;
}

// For runs that are given no bindings. They live as long as the shader. NULL when memory runs out.
const swz_bindings *shader_zero_bindings(const swz_shader *shader);
