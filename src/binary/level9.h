// The chunks that hold an SM2 program for Direct3D 9 hardware: Aon9, XNAS and XNAP.
#pragma once

#include "base/text.h"
#include "binary/dxbc.h"

static const uint32_t level9_tags[] = {TAG_AON9, FOURCC('X', 'N', 'A', 'S'), FOURCC('X', 'N', 'A', 'P')};

// In task->result. The SM4 program runs without it, so a damaged chunk gives false.
bool level9_decode(Task *task, const Source *source, const Chunk *chunk, Level9 *level9);
// The chunk's body. `bytes` is empty.
void level9_encode(Task *task, const Level9 *level9, Text *bytes);
