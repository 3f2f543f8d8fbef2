// Converts runs of texels with the code that shaders use, so that the two cannot disagree.
#pragma once

#include "run/runner.h"

#include <swizzle/formats.h>

// What swz_format_pack takes. Its words pass unchanged, so it carries integers too.
#define FORMAT_OF_WORDS SWZ_FORMAT_R32G32B32A32_FLOAT

// For one thread at a time.
typedef struct Converter {
    Runner runner;
    Kernel *kernel;
    uint32_t from_bytes, to_bytes;
} Converter;

// Neither format is compressed. Close the converter either way.
swz_status converter_open(Converter *converter, swz_context *context, swz_format from, swz_format to);
swz_status converter_run(Converter *converter, const void *from, size_t count, void *to);
void converter_close(Converter *converter);
