// Where each channel of a format lies, from formats.def.
#pragma once

#include "base/bits.h"

#include <swizzle/formats.h>

enum { MAX_TEXEL_BYTES = 16 };

// The depth formats that SM1-3 samples as numbers. The others are shadow maps.
#define IS_READABLE_DEPTH(format) ((format) >= SWZ_FORMAT_INTZ && (format) <= SWZ_FORMAT_RAWZ)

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

// Whether a draw's attribute or a batch's array can have the format.
static inline bool suits_vertices(const swz_format_info *format)
{
    return !format->expands_to && !format->is_depth;
}

// Red, green, blue and alpha, or depth and stencil. Luminance is the same bits in the first three.
typedef struct FormatLayout {
    Channel channels[4];
    bool is_integer; // so a missing alpha is the integer 1
} FormatLayout;

// No channels for a format that expands or is unknown.
FormatLayout format_layout(swz_format format);
// SM1-3 samples other fields in some formats than those that a resource holds. The rest have format_layout.
bool format_differs_in_d3d9(swz_format format);
FormatLayout format_layout_d3d9(swz_format format);

// How the blocks of a format become the texels of the one that it expands to.
typedef enum Codec {
    CODEC_NONE,
    CODEC_BC1,
    CODEC_BC2,
    CODEC_BC3,
    CODEC_BC4U,
    CODEC_BC4S,
    CODEC_BC5U,
    CODEC_BC5S,
    CODEC_BC6HU,
    CODEC_BC6HS,
    CODEC_BC7,
    CODEC_RGBG,
    CODEC_GRGB,
    CODEC_YUY2,
    CODEC_UYVY,
    CODEC_AYUV,
    CODEC_P8,
    CODEC_A8P8,
    CODEC_COPY // padded with zeros
} Codec;

Codec format_codec(swz_format format);

enum { CHANNEL_DEPTH, CHANNEL_STENCIL };

bool format_has_stencil(swz_format format);
// The format with the same bits whose colours are sRGB, or else `format` itself.
swz_format srgb_form(swz_format format);

typedef struct TexelBits {
    uint32_t words[MAX_TEXEL_BYTES / sizeof(uint32_t)];
} TexelBits;

// The bits of a texel that a write must not change if it leaves out the channels in the mask `kept_channels`.
// They include padding, which another view may read, unless nothing is left out.
TexelBits kept_bits(swz_format format, uint32_t kept_channels);
