// The fog of Direct3D 9, which mixes a colour into target 0 by a vertex's fog value or by a pixel's distance.
#include "lower/lowering.h"
#include "lower/numeric/maths.h"
#include "raster/pixel_code.h"

static const float log2_of_e = 1.44269504f;

static Value exp_of_negative(Builder *b, Value x)
{
    return maths_exp2(b, IR(b, FMUL, x, ir_float(b, -log2_of_e)));
}

// The share of the pixel's own colour, not yet clamped.
static Value fog_factor(PixelCode *code)
{
    Builder *b = code->b;
    const PixelLayout *layout = code->layout;
    Offset centre = {ir_float(b, 0), ir_float(b, 0)};
    if (layout->fog == SWZ_FOG_VERTEX)
        return interpolate_varying(code, input_varying_count(layout), INTERPOLATE_PERSPECTIVE, centre).at[0];
    Value distance = layout->fog_distance == SWZ_FOG_FROM_Z ? interpolate_depth(code, centre)
                                                            : interpolate_w(code, centre);
    if (layout->fog == SWZ_FOG_LINEAR) {
        // Where start and end are equal, this is a step: infinite to either side, and NaN at the end.
        Value end = STATE_WORD(code, fog.end), range = IR(b, FSUB, end, STATE_WORD(code, fog.start));
        return IR(b, FDIV, IR(b, FSUB, end, distance), range);
    }
    Value thickness = IR(b, FMUL, distance, STATE_WORD(code, fog.density));
    return exp_of_negative(b, layout->fog == SWZ_FOG_EXP ? thickness : IR(b, FMUL, thickness, thickness));
}

// Two products, so that no fog and full fog each give their colour exactly.
Vector add_fog(PixelCode *code, Vector colour)
{
    Builder *b = code->b;
    Value own = clamp_float(b, fog_factor(code), 0, 1), rest = IR(b, FSUB, ir_float(b, 1), own);
    for (uint32_t c = 0; c < 3; c++) {
        Value fog = state_word(code, offsetof(swz_pipeline, fog.color) + c * sizeof(float));
        colour.at[c] = IR(b, FMAZ, colour.at[c], own, IR(b, FMUL, fog, rest));
    }
    return colour;
}
