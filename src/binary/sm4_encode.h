// The parts of encode_sm4.
#pragma once

#include "binary/dxbc.h"
#include "binary/dxbc_words.h"

// The body of the SHDR or SHEX chunk. `bytes` is empty.
void sm4_encode_tokens(Task *task, const Program *program, Text *bytes);

// The optional features of a device: the flags of the SFI0 chunk.
enum {
    FEATURE_DOUBLES = 1 << 0,
    FEATURE_RAW_AND_STRUCTURED = 1 << 1,
    FEATURE_UAVS_AT_EVERY_STAGE = 1 << 2,
    FEATURE_64_UAVS = 1 << 3,
    FEATURE_MINIMUM_PRECISION = 1 << 4,
    FEATURE_DOUBLE_EXTENSIONS = 1 << 5,
    FEATURE_SHADER_EXTENSIONS = 1 << 6,
    FEATURE_LEVEL_9_COMPARISON = 1 << 7,
    FEATURE_TILED_RESOURCES = 1 << 8,
    FEATURE_STENCIL_REFERENCE = 1 << 9,
    FEATURE_INNER_COVERAGE = 1 << 10,
    FEATURE_ORDERED_VIEWS = 1 << 12,
    FEATURE_ARRAY_INDEX_AT_EVERY_STAGE = 1 << 13
};

uint32_t sm4_required_features(const Program *program);

// How many slots the program's interfaces take, each element of an array counted.
uint32_t sm4_interface_slots(const Program *program);
// The body of the IFCE chunk. False if program->linkage does not describe the declared interfaces.
bool ifce_encode(const Program *program, Text *bytes);
