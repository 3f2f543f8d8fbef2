// The end of the pixel kernel: reading and writing the texels of targets, with write masks (D3D11.3 section
// 17.15) and blending (17.1 to 17.6).
#include "lower/numeric/formats.h"
#include "raster/pixel_code.h"

Value state_word(PixelCode *code, size_t offset)
{
    Builder *b = code->b;
    Value word;
    ir_load(b, ir_buffer(b, (IrBuffer){.kind = BUFFER_STATE, .constant = true}), ir_bool(b, true),
            ir_word(b, (uint32_t)offset), sizeof(uint32_t), &word);
    return word;
}

static Vector surface_constants(Builder *b, uint32_t slot, size_t field, uint32_t bytes)
{
    Vector words = {0};
    uint32_t buffer = ir_buffer(b, (IrBuffer){.kind = BUFFER_SURFACE_CONSTANTS, .constant = true});
    ir_load(b, buffer, ir_bool(b, true), ir_word(b, (uint32_t)(slot * sizeof(SurfaceConstants) + field)),
            bytes, words.at);
    return words;
}

// ---- Texels ----

Texel load_texel(PixelCode *code, uint32_t slot, uint32_t nth_sample)
{
    Builder *b = code->b;
    const PixelLayout *layout = code->layout;
    PixelBuffer kind = layout->variant == VARIANT_QUADS ? BUFFER_LANE_TEXELS : BUFFER_SURFACE;
    Texel texel = {.format = slot == DEPTH_SLOT ? layout->depth.format : layout->targets[slot].format,
                   .buffer = ir_buffer(b, (IrBuffer){.kind = kind, .index = slot})};
    texel.bytes = swz_format_get_info(texel.format)->bytes;
    if (kind == BUFFER_LANE_TEXELS) {
        texel.offset = IR(b, MUL, IR(b, LANE, 0), ir_word(b, texel.bytes));
        ir_load(b, texel.buffer, ir_bool(b, true), texel.offset, texel.bytes, texel.words.at);
        return texel;
    }
    Vector pitches = surface_constants(b, slot, offsetof(SurfaceConstants, row_pitch), 2 * sizeof(uint32_t));
    Value row = IR(b, ADD, IR(b, MUL, code->y, pitches.at[0]), IR(b, MUL, code->layer, pitches.at[1]));
    Value in_row =
        IR(b, ADD, IR(b, MUL, code->x, ir_word(b, layout->samples)), sample_number(code, nth_sample));
    texel.offset = IR(b, ADD, row, IR(b, MUL, in_row, ir_word(b, texel.bytes)));
    ir_load(b, texel.buffer, code->live[nth_sample], texel.offset, texel.bytes, texel.words.at);
    return texel;
}

void set_channels(Builder *b, Texel *texel, Vector value, uint32_t kept_channels)
{
    TexelBits kept = kept_bits(texel->format, kept_channels);
    // A new shared exponent changes every fraction, so there a kept channel can keep only its value.
    bool shares_exponent = format_layout(texel->format).channels[0].encoding == ENCODING_SHARED;
    Vector words,
        filler = shares_exponent ? unpack_texel(b, texel->format, texel->words.at) : replicate(ir_word(b, 0));
    for (uint32_t c = 0; c < 4; c++)
        if (kept_channels >> c & 1)
            value.at[c] = filler.at[c];
    pack_texel(b, texel->format, value, words.at);
    for (uint32_t i = 0; i * sizeof(uint32_t) < texel->bytes; i++)
        texel->words.at[i] =
            kept.words[i] == UINT32_MAX
                ? texel->words.at[i]
                : IR(b, OR, words.at[i], IR(b, AND, texel->words.at[i], ir_word(b, kept.words[i])));
}

void store_texel(Builder *b, const Texel *texel, Value enable)
{
    ir_store(b, texel->buffer, enable, texel->offset, texel->bytes, texel->words.at);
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
    Texel texel = load_texel(code, slot, nth_sample);
    Vector constant = surface_constants(b, slot, offsetof(SurfaceConstants, blend_constant), sizeof(Float4));
    BlendInputs in = {clamped(b, texel.format, colour), clamped(b, texel.format, second),
                      unpack_texel(b, texel.format, texel.words.at), clamped(b, texel.format, constant)};
    for (uint32_t c = 0; c < 4; c++) {
        BlendEquation equation = c == 3 ? target->alpha : target->colour;
        if (equation.operation != SWZ_BLEND_OFF)
            colour.at[c] = blend_channel(b, &in, equation, c);
    }
    set_channels(b, &texel, colour, target->disabled_channels);
    store_texel(b, &texel,
                code->layout->variant == VARIANT_QUADS ? ir_bool(b, true) : code->live[nth_sample]);
}
