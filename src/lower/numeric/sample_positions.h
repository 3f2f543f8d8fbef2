// Where the samples of a multisampled pixel lie: Direct3D's standard patterns (D3D11.3 section 19.2.4).
#pragma once

#include "base/limits.h"
#include "lower/numeric/vector.h"

enum { MAX_SAMPLES = LIMIT_TEXTURE_SAMPLES };

// From the pixel's centre, in sixteenths of a pixel.
typedef struct SampleOffset {
    int8_t x, y;
} SampleOffset;

// `count` is a power of two up to MAX_SAMPLES.
const SampleOffset *sample_pattern(uint32_t count);

// A sample's offset: x and y in pixels, then zeros. An index beyond `count`, which may be 0, gives the
// centre.
Vector sample_position(Builder *b, uint32_t count, Value index);

// The low four bits, signed, as a float in pixels.
Value sixteenths_of_pixel(Builder *b, Value word);
