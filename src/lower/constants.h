// Loads constant registers from memory.
#pragma once

#include "lower/storage.h"

// The register that the place's last index names in a buffer.
Vector load_buffer(Builder *b, BufferKind kind, uint32_t index, const Place *place);

// A c#, i# or b# that the caller may have set: one that has no `def`, or is chosen at run time.
Vector load_set_constant(Lowering *l, uint32_t buffer, const Place *place);
