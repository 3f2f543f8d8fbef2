// The tests that read the depth target, in their order: depth bounds, stencil (D3D11.3 section 17.12) and
// depth (17.11), and what they write there.
#include "lower/numeric/compare.h"
#include "lower/numeric/formats.h"
#include "raster/pixel_code.h"

static bool writes_stencil_on_failure(const DepthLayout *layout)
{
    return layout->front.fail || layout->front.depth_fail || layout->back.fail || layout->back.depth_fail;
}

static bool writes_stencil(const DepthLayout *layout)
{
    return layout->front.pass || layout->back.pass || writes_stencil_on_failure(layout);
}

bool writes_depth_target(const DepthLayout *layout)
{
    return layout->writes || writes_stencil(layout);
}

static swz_stencil_face face_layout(swz_stencil_face face)
{
    return face.test ? face : (swz_stencil_face){.test = SWZ_COMPARE_ALWAYS};
}

DepthLayout depth_layout(const swz_pipeline *pipeline)
{
    DepthLayout layout = {0};
    if (!pipeline->depth.memory)
        return layout;
    layout.test = pipeline->raster.depth_test;
    layout.writes = layout.test && !pipeline->raster.no_depth_write;
    layout.has_bounds = pipeline->depth_bounds.size != 0;
    if (is_stencil_on(pipeline) && format_has_stencil(pipeline->depth.format)) {
        layout.front = face_layout(pipeline->stencil.front);
        layout.back = face_layout(pipeline->stencil.back);
    }
    if (layout.test || layout.has_bounds || layout.front.test)
        layout.format = pipeline->depth.format;
    return layout;
}

DepthTiming depth_timing(const DepthLayout *layout, bool may_drop_samples)
{
    if (!writes_stencil_on_failure(layout))
        return DEPTH_TESTED_EARLY;
    return may_drop_samples ? DEPTH_LATE : DEPTH_EARLY;
}

// ---- Stencil ----

// For one sample. The last two are bools.
typedef struct Stencil {
    Value stored, reference;
    Value passes, passes_depth;
} Stencil;

static Value passes_stencil(PixelCode *code, const Stencil *stencil)
{
    Builder *b = code->b;
    const DepthLayout *layout = &code->layout->depth;
    Value mask = ir_not(b, STATE_WORD(code, stencil.disabled_read_bits));
    Value left = IR(b, ITOF, IR(b, AND, stencil->reference, mask)),
          right = IR(b, ITOF, IR(b, AND, stencil->stored, mask));
    return IR(b, SELECT, faces_front(code), compare_values(b, layout->front.test, left, right),
              compare_values(b, layout->back.test, left, right));
}

// Only the low 8 bits of the result count.
static Value operate(Builder *b, swz_stencil_operation operation, const Stencil *stencil)
{
    Value stored = stencil->stored, one = ir_word(b, 1);
    switch (operation) {
    case SWZ_STENCIL_ZERO: return ir_word(b, 0);
    case SWZ_STENCIL_REPLACE: return stencil->reference;
    case SWZ_STENCIL_INCREMENT_SATURATED: return IR(b, UMIN, IR(b, ADD, stored, one), ir_word(b, UINT8_MAX));
    case SWZ_STENCIL_DECREMENT_SATURATED: return IR(b, SUB, IR(b, UMAX, stored, one), one);
    case SWZ_STENCIL_INVERT: return ir_not(b, stored);
    case SWZ_STENCIL_INCREMENT: return IR(b, ADD, stored, one);
    case SWZ_STENCIL_DECREMENT: return IR(b, SUB, stored, one);
    default: return stored;
    }
}

static Value operate_on_face(Builder *b, const swz_stencil_face *face, const Stencil *stencil)
{
    Value after_pass = IR(b, SELECT, stencil->passes_depth, operate(b, face->pass, stencil),
                          operate(b, face->depth_fail, stencil));
    return IR(b, SELECT, stencil->passes, after_pass, operate(b, face->fail, stencil));
}

static Value updated_stencil(PixelCode *code, const Stencil *stencil)
{
    Builder *b = code->b;
    const DepthLayout *layout = &code->layout->depth;
    Value value = IR(b, SELECT, faces_front(code), operate_on_face(b, &layout->front, stencil),
                     operate_on_face(b, &layout->back, stencil));
    Value mask = IR(b, AND, ir_not(b, STATE_WORD(code, stencil.disabled_write_bits)), ir_word(b, UINT8_MAX));
    return IR(b, XOR, stencil->stored, IR(b, AND, IR(b, XOR, stencil->stored, value), mask));
}

// ---- All three tests ----

static Value at_target_precision(PixelCode *code, Value depth)
{
    Vector words;
    pack_texel(code->b, code->layout->depth.format, replicate(depth), words.at);
    return unpack_texel(code->b, code->layout->depth.format, words.at).at[0];
}

static Value is_within_bounds(PixelCode *code, Value stored)
{
    Builder *b = code->b;
    Value low = at_target_precision(code, STATE_WORD(code, depth_bounds.low)),
          high = at_target_precision(code, STATE_WORD(code, depth_bounds.high));
    return IR(b, AND, IR(b, FLE, low, stored), IR(b, FLE, stored, high));
}

static void merge_sample(PixelCode *code, uint32_t nth, ShadedDepth shaded, bool test, bool write)
{
    Builder *b = code->b;
    const DepthLayout *layout = &code->layout->depth;
    Value depth =
        clamp_depth(code, shaded.depth ? shaded.depth : interpolate_depth(code, sample_offset(code, nth)));
    Texel texel = load_texel(code, DEPTH_SLOT, nth);
    Vector stored = unpack_texel(b, layout->format, texel.words.at);
    Stencil stencil = {.stored = stored.at[1], .passes = ir_bool(b, true), .passes_depth = ir_bool(b, true)};
    if (layout->front.test)
        stencil.reference =
            IR(b, AND, shaded.reference ? shaded.reference : STATE_WORD(code, stencil.reference),
               ir_word(b, UINT8_MAX));

    if (test && layout->has_bounds)
        keep_if(code, nth, is_within_bounds(code, stored.at[0]));
    if (test && layout->front.test)
        stencil.passes = passes_stencil(code, &stencil);
    if (test && layout->test)
        stencil.passes_depth =
            compare_values(b, layout->test, at_target_precision(code, depth), stored.at[0]);
    Value tested = code->live[nth];
    keep_if(code, nth, IR(b, AND, stencil.passes, stencil.passes_depth));
    if (!write || !writes_depth_target(layout))
        return;

    Value is_written = writes_stencil_on_failure(layout) ? tested : code->live[nth];
    Value old_depth_word = texel.words.at[0];
    if (layout->writes)
        set_channels(b, &texel, replicate(depth), 1u << CHANNEL_STENCIL);
    if (is_written != code->live[nth])
        texel.words.at[0] = IR(b, SELECT, code->live[nth], texel.words.at[0], old_depth_word);
    if (writes_stencil(layout))
        set_channels(b, &texel, replicate(updated_stencil(code, &stencil)), 1u << CHANNEL_DEPTH);
    store_texel(b, &texel, is_written);
}

void merge_depth_stencil(PixelCode *code, ShadedDepth shaded, bool test, bool write)
{
    for (uint32_t nth = 0; code->layout->depth.format && nth < samples_per_lane(code->layout); nth++)
        merge_sample(code, nth, shaded, test, write);
}
