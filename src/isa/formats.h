// Where each channel of a format lies, from formats.def.
#pragma once

#include "base/bits.h"

#include <swizzle/formats.h>

enum { MAX_TEXEL_BYTES = 16, BLOCK_SIDE = 4 };

typedef enum Encoding {
    ENCODING_NONE, // the format lacks the channel
    ENCODING_UNORM,
    ENCODING_SNORM,
    ENCODING_SRGB,
    ENCODING_UINT,
    ENCODING_SINT,
    ENCODING_USCALED, // integers that are read as floats
    ENCODING_SSCALED,
    ENCODING_FLOAT, // of 32, 16, 11 or 10 bits
    ENCODING_SHARED // a fraction, whose exponent is in the texel's top five bits
} Encoding;

// It never crosses from one 32-bit word to the next.
typedef struct Channel {
    Encoding encoding;
    uint32_t first_bit, bits;
} Channel;

// Red, green, blue and alpha, or depth and stencil. Luminance is the same bits in the first three.
typedef struct FormatLayout {
    Channel channels[4];
} FormatLayout;

// No channels for a format that is compressed or unknown.
FormatLayout format_layout(swz_format format);
