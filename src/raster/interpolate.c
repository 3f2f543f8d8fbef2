// The start of the pixel kernel: which pixel each lane is, and its inputs (D3D11.3 sections 16.3 and 16.4,
// and 3.5.5 for centroids).
#include "isa/sm4.h"
#include "raster/pixel_code.h"

static Value low_half(Builder *b, Value word)
{
    return IR(b, AND, word, ir_word(b, UINT16_MAX));
}

static Value high_half(Builder *b, Value word)
{
    return IR(b, SHR, word, ir_word(b, 16));
}

static Value has_bit(Builder *b, Value word, Value bit)
{
    return IR(b, NE, IR(b, AND, word, IR(b, SHL, ir_word(b, 1), bit)), ir_word(b, 0));
}

static Vector load_constant_data(Builder *b, PixelBuffer kind, Value offset, uint32_t bytes)
{
    Vector words = {0};
    ir_load(b, ir_buffer(b, (IrBuffer){.kind = kind, .constant = true}), ir_bool(b, true), offset, bytes,
            words.at);
    return words;
}

Value row_offset(Builder *b, uint32_t row)
{
    return IR(b, ADD, IR(b, MUL, IR(b, LANE, 0), ir_word(b, sizeof(uint32_t))),
              ir_word(b, row * (uint32_t)sizeof(uint32_t[ROW_WORDS])));
}

static bool has_rows(const PixelCode *code)
{
    return code->layout->variant == VARIANT_QUADS;
}

static Value load_row(PixelCode *code, uint32_t row)
{
    return load_constant_data(code->b, BUFFER_INPUT_ROWS, row_offset(code->b, row), sizeof(uint32_t)).at[0];
}

static Offset offset_of_sample(PixelCode *code, Value sample)
{
    Vector position = sample_position(code->b, code->layout->samples, sample);
    return (Offset){position.at[0], position.at[1]};
}

// A bool: whether no clip distance is negative at the sample (D3D11.3 section 15.4.1).
static Value is_unclipped(PixelCode *code, uint32_t sample)
{
    Builder *b = code->b;
    uint32_t count = code->layout->clip_distance_count, first = code->layout->varying_count - (count + 3) / 4;
    Value inside = ir_bool(b, true);
    for (uint32_t i = 0; i < count; i++) {
        Vector distances = interpolate_varying(code, first + i / 4, INTERPOLATE_PERSPECTIVE,
                                               offset_of_sample(code, ir_word(b, sample)));
        inside = IR(b, AND, inside, IR(b, FLE, ir_float(b, 0), distances.at[i % 4]));
    }
    return inside;
}

static Value without_clipped_samples(PixelCode *code, Value samples)
{
    Builder *b = code->b;
    for (uint32_t s = 0; code->layout->clip_distance_count && s < code->layout->samples; s++)
        samples = IR(b, SELECT, is_unclipped(code, s), samples, IR(b, AND, samples, ir_word(b, ~(1u << s))));
    return samples;
}

static void load_quad(PixelCode *code)
{
    Builder *b = code->b;
    code->x = load_row(code, ROW_X);
    code->y = load_row(code, ROW_Y);
    code->record = code->layer = code->sample = ir_word(b, 0);
    code->live[0] = IR(b, NE, load_row(code, ROW_LIVE), ir_word(b, 0));
    code->covered_samples = IR(b, SELECT, code->live[0], ir_word(b, 1), ir_word(b, 0));
}

void load_stamp(PixelCode *code)
{
    if (has_rows(code)) {
        load_quad(code);
        return;
    }
    Builder *b = code->b;
    const PixelLayout *layout = code->layout;
    Value lane = IR(b, LANE, 0), index = IR(b, UDIV, lane, ir_word(b, STAMP_LANES));
    Value row = IR(b, UREM, IR(b, UDIV, lane, ir_word(b, STAMP_SIDE)), ir_word(b, STAMP_SIDE));
    Vector stamp =
        load_constant_data(b, BUFFER_STAMPS, IR(b, MUL, index, ir_word(b, sizeof(Stamp))), sizeof(Stamp));
    code->x = IR(b, ADD, low_half(b, stamp.at[0]), IR(b, UREM, lane, ir_word(b, STAMP_SIDE)));
    code->y = IR(b, ADD, high_half(b, stamp.at[0]), row);
    code->record = layout->variant == VARIANT_MANY_SHAPES ? stamp.at[2] : ir_word(b, 0);
    code->layer = layout->has_layers ? low_half(b, stamp.at[3]) : ir_word(b, 0);
    code->sample = layout->per_sample ? high_half(b, stamp.at[3]) : ir_word(b, 0);

    if (layout->samples == 1) {
        Value covered = has_bit(b, stamp.at[1], IR(b, UREM, lane, ir_word(b, STAMP_LANES)));
        code->live[0] = IR(b, AND, covered, is_unclipped(code, 0));
        code->covered_samples = IR(b, SELECT, code->live[0], ir_word(b, 1), ir_word(b, 0));
        return;
    }
    Value offset = IR(b, MUL, lane, ir_word(b, sizeof(uint16_t)));
    code->covered_samples = without_clipped_samples(
        code, load_constant_data(b, BUFFER_LANE_SAMPLES, offset, sizeof(uint16_t)).at[0]);
    for (uint32_t nth = 0; nth < samples_per_lane(layout); nth++)
        code->live[nth] = has_bit(b, code->covered_samples, sample_number(code, nth));
}

Value sample_number(PixelCode *code, uint32_t nth)
{
    return code->layout->per_sample ? code->sample : ir_word(code->b, nth);
}

Offset sample_offset(PixelCode *code, uint32_t nth)
{
    return offset_of_sample(code, sample_number(code, nth));
}

// The centre if every sample is covered, otherwise the first covered sample. In a helper, which covers none,
// the sample mask stands for the coverage.
Offset centroid_offset(PixelCode *code)
{
    Builder *b = code->b;
    uint32_t samples = code->layout->samples;
    if (samples == 1)
        return sample_offset(code, 0);
    Value is_helper = IR(b, EQ, code->covered_samples, ir_word(b, 0));
    Value covered = IR(b, SELECT, is_helper, ir_word(b, code->layout->sample_mask), code->covered_samples);
    Value first = IR(b, POPCOUNT, IR(b, AND, ir_not(b, covered), IR(b, SUB, covered, ir_word(b, 1))));
    Value is_whole = IR(b, EQ, covered, ir_word(b, (1u << samples) - 1));
    return offset_of_sample(code, IR(b, SELECT, is_whole, ir_word(b, samples), first));
}

// ---- Interpolation ----

static Vector interpolants_at(PixelCode *code, size_t offset)
{
    Builder *b = code->b;
    return load_constant_data(b, BUFFER_INTERPOLANTS, IR(b, ADD, code->record, ir_word(b, (uint32_t)offset)),
                              sizeof(Float4));
}

#define INTERPOLANTS(code, field) interpolants_at(code, offsetof(Interpolants, field))

// The barycentric weights of corners 1 and 2.
typedef struct Weights {
    Value of[2];
} Weights;

static Value displaced(Builder *b, Value pixel, Value offset)
{
    uint32_t bits;
    Value centre = IR(b, ITOF, pixel);
    return ir_is_constant(b, offset, &bits) && !bits ? centre : IR(b, FADD, centre, offset);
}

static Weights screen_weights(PixelCode *code, Offset offset)
{
    Builder *b = code->b;
    Vector origin = INTERPOLANTS(code, x), gradients = INTERPOLANTS(code, gradients);
    Value dx = IR(b, FSUB, displaced(b, code->x, offset.x), origin.at[0]);
    Value dy = IR(b, FSUB, displaced(b, code->y, offset.y), origin.at[1]);
    Weights weights;
    for (int i = 0; i < 2; i++)
        weights.of[i] = IR(b, FMA, dx, gradients.at[2 * i], IR(b, FMUL, dy, gradients.at[2 * i + 1]));
    return weights;
}

static Value mix(Builder *b, Weights weights, Value first, Value to_second, Value to_third)
{
    return IR(b, FMA, weights.of[1], to_third, IR(b, FMA, weights.of[0], to_second, first));
}

static Vector inverse_ws(PixelCode *code)
{
    return code->layout->variant == VARIANT_ONE_AFFINE_SHAPE ? replicate(ir_float(code->b, 1))
                                                             : INTERPOLANTS(code, inverse_w);
}

static Value w_at(PixelCode *code, Weights screen)
{
    Builder *b = code->b;
    if (code->layout->variant == VARIANT_ONE_AFFINE_SHAPE)
        return ir_float(b, 1);
    Vector inverse = inverse_ws(code);
    Value to_second = IR(b, FSUB, inverse.at[1], inverse.at[0]),
          to_third = IR(b, FSUB, inverse.at[2], inverse.at[0]);
    Value here = mix(b, screen, inverse.at[0], to_second, to_third);
    return IR(b, FDIV, ir_float(b, 1), here);
}

static Weights perspective_weights(PixelCode *code, Offset offset)
{
    Builder *b = code->b;
    Weights weights = screen_weights(code, offset);
    Value w = w_at(code, weights);
    for (int i = 0; i < 2; i++)
        weights.of[i] = IR(b, FMUL, IR(b, FMUL, weights.of[i], inverse_ws(code).at[i + 1]), w);
    return weights;
}

Vector interpolate_varying(PixelCode *code, uint32_t varying, Interpolation interpolation, Offset offset)
{
    Vector values;
    if (has_rows(code)) {
        for (uint32_t c = 0; c < 4; c++)
            values.at[c] = load_row(code, ROW_FIRST_VARYING + 4 * varying + c);
        return values;
    }
    size_t at = offsetof(Interpolants, varyings) + varying * sizeof(Float4[3]);
    values = interpolants_at(code, at);
    if (interpolation == INTERPOLATE_FLAT)
        return values;
    Weights weights = interpolation == INTERPOLATE_NO_PERSPECTIVE ? screen_weights(code, offset)
                                                                  : perspective_weights(code, offset);
    Vector to_second = interpolants_at(code, at + sizeof(Float4)),
           to_third = interpolants_at(code, at + 2 * sizeof(Float4));
    for (int c = 0; c < 4; c++)
        values.at[c] = mix(code->b, weights, values.at[c], to_second.at[c], to_third.at[c]);
    return values;
}

Value interpolate_depth(PixelCode *code, Offset offset)
{
    if (has_rows(code))
        return load_row(code, ROW_Z);
    Vector z = INTERPOLANTS(code, z);
    return mix(code->b, screen_weights(code, offset), z.at[0], z.at[1], z.at[2]);
}

Value interpolate_w(PixelCode *code, Offset offset)
{
    return has_rows(code) ? load_row(code, ROW_W) : w_at(code, screen_weights(code, offset));
}

Value clamp_depth(PixelCode *code, Value depth)
{
    Value at_least = IR(code->b, FMAX, depth, INTERPOLANTS(code, z).at[3]);
    return IR(code->b, FMIN, at_least, INTERPOLANTS(code, inverse_w).at[3]);
}

static Value front_word(PixelCode *code)
{
    return has_rows(code) ? load_row(code, ROW_IS_FRONT) : INTERPOLANTS(code, x).at[2];
}

Value faces_front(PixelCode *code)
{
    return IR(code->b, NE, front_word(code), ir_word(code->b, 0));
}

// ---- Inputs ----

static Offset offset_for(PixelCode *code, const Port *input)
{
    Value zero = ir_float(code->b, 0);
    switch (input->interpolation) {
    case SM4_INTERPOLATION_LINEAR_CENTROID:
    case SM4_INTERPOLATION_NOPERSPECTIVE_CENTROID: return centroid_offset(code);
    case SM4_INTERPOLATION_LINEAR_SAMPLE:
    case SM4_INTERPOLATION_NOPERSPECTIVE_SAMPLE: return sample_offset(code, 0);
    default: return (Offset){zero, zero};
    }
}

// Before Shader Model 4, a colour is sampled at the centroid without asking.
static void move_colours_to_centroid(PixelCode *code, const Port *input, uint32_t varying, Vector *values)
{
    if (code->layout->samples == 1 || is_sm4(code->stage->shader->program->version))
        return;
    for (uint32_t mask = components_named(input, "COLOR"); mask; mask &= mask - 1)
        values->at[lowest_bit(mask)] =
            interpolate_varying(code, varying, interpolation_of(input), centroid_offset(code))
                .at[lowest_bit(mask)];
}

static Value position_component(PixelCode *code, uint32_t component, Offset offset)
{
    Builder *b = code->b;
    switch (component) {
    case 0: return IR(b, FADD, displaced(b, code->x, offset.x), ir_float(b, 0.5f));
    case 1: return IR(b, FADD, displaced(b, code->y, offset.y), ir_float(b, 0.5f));
    case 2: return interpolate_depth(code, offset);
    default: return interpolate_w(code, offset);
    }
}

static Value generated_input(PixelCode *code, const Port *input, uint32_t component, Offset offset)
{
    Builder *b = code->b;
    Value id = has_rows(code) ? load_row(code, ROW_PRIMITIVE_ID) : INTERPOLANTS(code, x).at[3],
          zero = ir_word(b, 0);
    switch (input->reg.file) {
    case REG_PIXEL_POSITION: return component < 2 ? IR(b, ITOF, component ? code->y : code->x) : zero;
    case REG_FACE: return IR(b, SELECT, faces_front(code), ir_float(b, 1), ir_float(b, -1));
    case REG_COVERAGE_IN: return code->covered_samples;
    case REG_PRIMITIVE_ID: return id;
    default: break;
    }
    switch (input->system_values[component]) {
    case SM4_NAME_POSITION: return position_component(code, component, offset);
    case SM4_NAME_PRIMITIVE_ID: return id;
    case SM4_NAME_IS_FRONT_FACE: return front_word(code);
    case SM4_NAME_SAMPLE_INDEX: return code->sample;
    default: return zero;
    }
}

void set_pixel_inputs(PixelCode *code, const Offset *offset)
{
    const PortList *inputs = &code->stage->shader->interface->inputs;
    for (uint32_t port = 0, varying = 0; port < inputs->count; port++) {
        const Port *input = &inputs->items[port];
        Offset at = offset ? *offset : offset_for(code, input);
        Vector values = {0};
        if (has_varying(input)) {
            values = interpolate_varying(code, varying, interpolation_of(input), at);
            move_colours_to_centroid(code, input, varying++, &values);
        }
        for (uint32_t c = 0; c < 4; c++)
            if (fed_components(input) >> c & 1)
                lower_set_input(code->lowering, port, c,
                                generated_components(input) >> c & 1 ? generated_input(code, input, c, at)
                                                                     : values.at[c]);
    }
}
