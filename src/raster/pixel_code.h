// What pixel_kernel.c, interpolate.c and merge.c share while they build the IR of a pixel kernel.
#pragma once

#include "raster/pixel_kernel.h"

typedef struct PixelCode {
    const PixelLayout *layout;
    const StageState *stage;
    Builder *b;
    Lowering *lowering;

    Value x, y; // the pixel, as integers
    Value layer, record;
    Value sample;          // the one being shaded, when the shader runs for each
    Value covered_samples; // a mask: those that the primitive covers
    // Bools, samples_per_lane of them: the samples that may still be written.
    Value live[MAX_SAMPLES];
} PixelCode;

static inline uint32_t samples_per_lane(const PixelLayout *layout)
{
    return layout->per_sample ? 1 : layout->samples;
}

// A distance from the pixel's centre, as two floats.
typedef struct Offset {
    Value x, y;
} Offset;

// ---- interpolate.c ----

void load_stamp(PixelCode *code);
// The number in its pixel, and the position, of the lane's nth sample.
Value sample_number(PixelCode *code, uint32_t nth);
Offset sample_offset(PixelCode *code, uint32_t nth);
// Interpolates all the shader's inputs at `offset`, or with NULL each where its own mode says.
void set_pixel_inputs(PixelCode *code, const Offset *offset);
Offset centroid_offset(PixelCode *code);
Vector interpolate_varying(PixelCode *code, uint32_t varying, Interpolation interpolation, Offset offset);
Value interpolate_depth(PixelCode *code, Offset offset);
Value clamp_depth(PixelCode *code, Value depth);

// ---- merge.c ----

// A bool: whether the sample passes the depth test.
Value passes_depth(PixelCode *code, uint32_t nth_sample, Value depth);
void write_depth(PixelCode *code, uint32_t nth_sample, Value depth);
// `second` is for dual-source blending.
void write_colour(PixelCode *code, uint32_t slot, uint32_t nth_sample, Vector colour, Vector second);
