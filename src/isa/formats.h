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

enum { CHANNEL_DEPTH, CHANNEL_STENCIL };

bool format_has_stencil(swz_format format);
// The format with the same bits whose colours are sRGB, or else `format` itself.
swz_format srgb_form(swz_format format);

typedef struct TexelBits {
    uint32_t words[MAX_TEXEL_BYTES / sizeof(uint32_t)];
} TexelBits;

// The bits of a texel that a write must not change if it leaves out the channels in the mask `kept_channels`.
// They include padding, which another view may read, if the mask has a channel of the format or alpha.
TexelBits kept_bits(swz_format format, uint32_t kept_channels);
