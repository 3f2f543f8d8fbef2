// The end of the pixel kernel, which is the output merger: the depth test (D3D11.3 section 17.11), blending
// (17.1 to 17.6) and writing the targets.
#include "lower/numeric/compare.h"
#include "lower/numeric/formats.h"
#include "raster/pixel_code.h"

// One sample of one surface, in each lane.
typedef struct Texel {
    swz_format format;
    uint32_t buffer, bytes;
    Value offset;
} Texel;

static Vector surface_constants(Builder *b, uint32_t slot, size_t field, uint32_t bytes)
{
    Vector words = {0};
    uint32_t buffer = ir_buffer(b, (IrBuffer){.kind = BUFFER_SURFACE_CONSTANTS, .constant = true});
    ir_load(b, buffer, ir_bool(b, true), ir_word(b, (uint32_t)(slot * sizeof(SurfaceConstants) + field)),
            bytes, words.at);
    return words;
}

static Texel locate(PixelCode *code, uint32_t slot, uint32_t nth_sample)
{
    Builder *b = code->b;
    const PixelLayout *layout = code->layout;
    Texel texel = {.format = slot == DEPTH_SLOT ? layout->depth_format : layout->targets[slot].format,
                   .buffer = ir_buffer(b, (IrBuffer){.kind = BUFFER_SURFACE, .index = slot})};
    texel.bytes = swz_format_get_info(texel.format)->bytes;
    Vector pitches = surface_constants(b, slot, offsetof(SurfaceConstants, row_pitch), 2 * sizeof(uint32_t));
    Value row = IR(b, ADD, IR(b, MUL, code->y, pitches.at[0]), IR(b, MUL, code->layer, pitches.at[1]));
    Value in_row =
        IR(b, ADD, IR(b, MUL, code->x, ir_word(b, layout->samples)), sample_number(code, nth_sample));
    texel.offset = IR(b, ADD, row, IR(b, MUL, in_row, ir_word(b, texel.bytes)));
    return texel;
}

static Vector read_texel(PixelCode *code, const Texel *texel, uint32_t nth_sample)
{
    Value words[IR_MAX_PARTS] = {0};
    ir_load(code->b, texel->buffer, code->live[nth_sample], texel->offset, texel->bytes, words);
    return unpack_texel(code->b, texel->format, words);
}

static void write_texel(PixelCode *code, const Texel *texel, uint32_t nth_sample, Vector value)
{
    Value words[IR_MAX_PARTS] = {0};
    pack_texel(code->b, texel->format, value, words);
    ir_store(code->b, texel->buffer, code->live[nth_sample], texel->offset, texel->bytes, words);
}

// ---- Depth ----

// Both sides are at the precision of the target.
Value passes_depth(PixelCode *code, uint32_t nth_sample, Value depth)
{
    Texel texel = locate(code, DEPTH_SLOT, nth_sample);
    Value words[IR_MAX_PARTS] = {0};
    pack_texel(code->b, texel.format, replicate(depth), words);
    Value rounded = unpack_texel(code->b, texel.format, words).at[0];
    return compare_values(code->b, code->layout->depth_test, rounded,
                          read_texel(code, &texel, nth_sample).at[0]);
}

void write_depth(PixelCode *code, uint32_t nth_sample, Value depth)
{
    Texel texel = locate(code, DEPTH_SLOT, nth_sample);
    Vector value = read_texel(code, &texel, nth_sample); // for its stencil, if it has one
    value.at[0] = depth;
    write_texel(code, &texel, nth_sample, value);
}

// ---- Blending ----

typedef struct BlendInputs {
    Vector source, second, target, constant;
} BlendInputs;

static Value factor_value(Builder *b, const BlendInputs *in, swz_blend_factor factor, uint32_t channel)
{
    Value one = ir_float(b, 1);
    switch (factor) {
    case SWZ_BLEND_SOURCE_COLOR: return in->source.at[channel];
    case SWZ_BLEND_SOURCE_ALPHA: return in->source.at[3];
    case SWZ_BLEND_TARGET_COLOR: return in->target.at[channel];
    case SWZ_BLEND_TARGET_ALPHA: return in->target.at[3];
    case SWZ_BLEND_CONSTANT: return in->constant.at[channel];
    case SWZ_BLEND_SECOND_COLOR: return in->second.at[channel];
    case SWZ_BLEND_SECOND_ALPHA: return in->second.at[3];
    case SWZ_BLEND_SOURCE_ALPHA_SATURATED:
        return channel == 3 ? one : IR(b, FMIN, in->source.at[3], IR(b, FSUB, one, in->target.at[3]));
    case SWZ_BLEND_ZERO: return ir_float(b, 0);
    default:
        return IR(b, FSUB, one,
                  factor_value(b, in, factor - 1, channel)); // an inverse is the next in the enum
    }
}

static Value weighted(Builder *b, const BlendInputs *in, Value value, swz_blend_factor factor,
                      uint32_t channel)
{
    return factor == SWZ_BLEND_ZERO ? ir_float(b, 0)
                                    : IR(b, FMUL, value, factor_value(b, in, factor, channel));
}

static Value blend_channel(Builder *b, const BlendInputs *in, BlendEquation equation, uint32_t channel)
{
    Value source = in->source.at[channel], target = in->target.at[channel];
    Value from_source = weighted(b, in, source, equation.source, channel);
    Value from_target = weighted(b, in, target, equation.target, channel);
    Value target_is_nan = IR(b, FNE, target, target);
    switch (equation.operation) {
    case SWZ_BLEND_ADD: return IR(b, FADD, from_source, from_target);
    case SWZ_BLEND_SUBTRACT: return IR(b, FSUB, from_source, from_target);
    case SWZ_BLEND_REVERSE_SUBTRACT: return IR(b, FSUB, from_target, from_source);
    case SWZ_BLEND_MIN: return IR(b, SELECT, target_is_nan, source, IR(b, FMIN, source, target));
    case SWZ_BLEND_MAX: return IR(b, SELECT, target_is_nan, source, IR(b, FMAX, source, target));
    default: return source;
    }
}

static Vector clamped(Builder *b, swz_format format, Vector colour)
{
    for (uint32_t c = 0; c < 4; c++)
        colour.at[c] = clamp_to_format(b, format, colour.at[c]);
    return colour;
}

void write_colour(PixelCode *code, uint32_t slot, uint32_t nth_sample, Vector colour, Vector second)
{
    Builder *b = code->b;
    const TargetLayout *target = &code->layout->targets[slot];
    Texel texel = locate(code, slot, nth_sample);
    Vector constant = surface_constants(b, slot, offsetof(SurfaceConstants, blend_constant), sizeof(Float4));
    BlendInputs in = {clamped(b, texel.format, colour), clamped(b, texel.format, second),
                      read_texel(code, &texel, nth_sample), clamped(b, texel.format, constant)};
    for (uint32_t c = 0; c < 4; c++) {
        BlendEquation equation = c == 3 ? target->alpha : target->colour;
        if (target->disabled_channels >> c & 1)
            colour.at[c] = in.target.at[c];
        else if (equation.operation != SWZ_BLEND_OFF)
            colour.at[c] = blend_channel(b, &in, equation, c);
    }
    write_texel(code, &texel, nth_sample, colour);
}
