// The loaded shader behind swz_shader.
#pragma once

#include "context/context.h"
#include "isa/interface.h"
#include "shader/listing.h"

struct swz_shader {
    swz_context *context;
    uint64_t serial; // from 1, in its context. Unlike an address, it is never reused
    Arena arena;
    const Program *program;
    const Interface *interface;
    HashIndex name_index; // of program->names
    bool code_only;       // the interface is empty
    // The only parts that change.
    ListingCache listing;
    AttachmentPoint kernels;       // see run/kernel_cache.h
    AttachmentPoint zero_bindings; // see bindings/bindings.h
    AttachmentPoint handles;       // see bindings/handles.h
};

// False for NULL and for a code_only shader, which cannot be run or asked for names.
static inline bool has_interface(const swz_shader *shader)
{
    return shader && !shader->code_only;
}
