// Reads and writes the RDEF chunk, of every version: a shader's constant buffers and bindings.
#pragma once

#include "base/text.h"
#include "binary/dxbc.h"
#include "isa/reflection.h"

// In task->result, pointing into the chunk. A shader runs without it, so a damaged one is a warning and NULL.
const Reflection *rdef_decode(const Dxbc *file, const Chunk *chunk);

// The chunk's body, for a Program from a listing. `bytes` is empty.
void rdef_encode(const Program *program, Text *bytes);
