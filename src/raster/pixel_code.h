// What the files that build the IR of a pixel kernel share.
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

// Those that come before the fog value and the clip distances.
static inline uint32_t input_varying_count(const PixelLayout *layout)
{
    return layout->varying_count - (layout->fog == SWZ_FOG_VERTEX) - (layout->clip_distance_count + 3) / 4;
}

static inline void keep_if(PixelCode *code, uint32_t nth, Value condition)
{
    code->live[nth] = IR(code->b, AND, code->live[nth], condition);
}

// A distance from the pixel's centre, as two floats.
typedef struct Offset {
    Value x, y;
} Offset;

// ---- interpolate.c ----

// Of the lane's word in one of the rows of VARIANT_QUADS.
Value row_offset(Builder *b, uint32_t row);
void load_stamp(PixelCode *code);
// The number in its pixel, and the position, of the lane's nth sample.
Value sample_number(PixelCode *code, uint32_t nth);
Offset sample_offset(PixelCode *code, uint32_t nth);
// Interpolates all the shader's inputs at `offset`, or with NULL each where its own mode says.
void set_pixel_inputs(PixelCode *code, const Offset *offset);
Offset centroid_offset(PixelCode *code);
Vector interpolate_varying(PixelCode *code, uint32_t varying, Interpolation interpolation, Offset offset);
Value interpolate_depth(PixelCode *code, Offset offset);
Value interpolate_w(PixelCode *code, Offset offset);
Value clamp_depth(PixelCode *code, Value depth);
// A bool.
Value faces_front(PixelCode *code);

// ---- merge.c ----

// A word of the swz_pipeline. It is loaded when the kernel runs, so a new number needs no new code.
#define STATE_WORD(code, field) state_word(code, offsetof(swz_pipeline, field))
Value state_word(PixelCode *code, size_t offset);

// One sample of one surface, in each lane.
typedef struct Texel {
    swz_format format;
    uint32_t buffer, bytes;
    Value offset;
    Vector words; // as they are stored
} Texel;

Texel load_texel(PixelCode *code, uint32_t slot, uint32_t nth_sample);
// Changes `words`, but for the channels in the mask `kept_channels`.
void set_channels(Builder *b, Texel *texel, Vector value, uint32_t kept_channels);
void store_texel(Builder *b, const Texel *texel, Value enable);
// `second` is for dual-source blending.
void write_colour(PixelCode *code, uint32_t slot, uint32_t nth_sample, Vector colour, Vector second);

// ---- depth_stencil.c ----

DepthLayout depth_layout(const swz_pipeline *pipeline);

// When the depth target is tested and written: before the shader, or after it.
typedef enum DepthTiming { DEPTH_EARLY, DEPTH_TESTED_EARLY, DEPTH_LATE } DepthTiming;

// A timing that gives what DEPTH_LATE does, for a shader that has no UAVs and gives the tests no value.
DepthTiming depth_timing(const DepthLayout *layout, bool may_drop_samples);

// The shader's own depth and stencil reference, or value 0.
typedef struct ShadedDepth {
    Value depth, reference;
} ShadedDepth;

// Writing without testing is for samples that have passed already.
void merge_depth_stencil(PixelCode *code, ShadedDepth shaded, bool test, bool write);

// ---- fog.c ----

Vector add_fog(PixelCode *code, Vector colour);
