// Decodes bytecode of either instruction set into a Program.
#pragma once

#include "base/task.h"
#include "isa/program.h"

bool looks_like_sm1(const uint8_t *data, size_t size);
// A DXBC container, or the bare tokens of its shader chunk.
bool looks_like_sm4(const uint8_t *data, size_t size);

// False if the token is not the version of such a shader.
bool decode_sm1_version(uint32_t token, Version *version);
bool decode_sm4_version(uint32_t token, Version *version);

// `source` and `data` live in task->result, as the Program will. Malformed bytecode fails the task.
Program *decode_sm1(Task *task, const Source *source, const uint8_t *data, size_t size);
Program *decode_sm4(Task *task, const Source *source, const uint8_t *data, size_t size);
