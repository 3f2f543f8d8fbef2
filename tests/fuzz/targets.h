// The fuzz targets: functions of untrusted bytes, which libFuzzer drives and the tests replay.
#pragma once

#include "base/span.h"

#include <stdlib.h>
#include <swizzle/kit.h>

// Returns NULL, or the property that the input broke. Refusing the input breaks none.
typedef const char *FuzzFunction(swz_context *context, Span input);

FuzzFunction fuzz_text, fuzz_sm1, fuzz_dxbc, fuzz_scene, fuzz_csv, fuzz_dds, fuzz_execute, fuzz_jit,
    fuzz_play;

// Runs the target that has this name, in a context of its own.
const char *fuzz_run(const char *target, Span input);

// A few bits that choose among options. Most mutations keep them, and bytecode of any size varies them.
static inline unsigned variation(Span input)
{
    return (unsigned)(input.length ^ input.length / sizeof(uint32_t));
}

bool is_dxbc(Span input);

// NULL if the input is no shader that assembles. The caller destroys the result.
swz_blob *assemble_input(swz_context *context, Span input);
// NULL unless the bytecode loads and has a listing in this style. The caller destroys the result.
swz_blob *list_input(swz_context *context, Span input, swz_listing_style style);

static inline Span blob_span(const swz_blob *blob)
{
    return (Span){swz_blob_data(blob), swz_blob_size(blob)};
}

static inline bool same_bytes(Span a, Span b)
{
    return a.length == b.length && memcmp(a.data, b.data, a.length) == 0;
}
