// Decoders of one 4x4 block of a compressed format.
#pragma once

#include "isa/formats.h"

enum { BLOCK_TEXELS = 16 };

// Row by row, each in the low bytes, in the format that the block's expands to.
typedef uint64_t Texels[BLOCK_TEXELS];

void decode_bc1_to_5(Codec codec, const uint8_t *block, Texels texels);
void decode_bc6h(const uint8_t *block, bool is_signed, Texels texels);
void decode_bc7(const uint8_t *block, Texels texels);
