// Finds the format that the Direct3D 9 header of a DDS file describes, by masks or by a code.
#pragma once

#include "image/decode.h"

enum { FOUR_CC_BYTES = 4 };
enum {
    PIXELS_HAVE_ALPHA = 0x1,
    PIXELS_ALPHA = 0x2,
    PIXELS_FOUR_CC = 0x4,
    PIXELS_PALETTE = 0x20,
    PIXELS_RGB = 0x40,
    PIXELS_DEPTH = 0x400,
    PIXELS_LUMINANCE = 0x20000,
    PIXELS_BUMP_LUMINANCE = 0x40000,
    PIXELS_BUMP = 0x80000
};

typedef struct PixelFormat {
    uint32_t size, flags;
    char four_cc[FOUR_CC_BYTES];
    uint32_t bits, masks[4];
} PixelFormat;

// If there is none, sets the image's fault and gives NULL.
const swz_format_info *find_dds_format(Image *image, PixelFormat pixels);
