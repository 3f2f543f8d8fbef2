// The loaded shader behind swz_shader.
#pragma once

#include "isa/interface.h"
#include "pipeline/context.h"
#include "pipeline/kernel.h"
#include "pipeline/listing.h"

struct swz_shader {
    swz_context *context;
    Arena arena;
    const Program *program;
    const Interface *interface;
    // The only parts that change.
    KernelCache *kernels;
    ListingCache listing;
};
