// Step 4 of sampling.h: the level of detail and the line of anisotropy, from the ellipse that a pixel covers
// in the texture (D3D11.3 section 7.18.11).
#include "lower/numeric/maths.h"
#include "lower/texture/texture.h"

void take_gradients(Lowering *l, Lookup *lookup, uint32_t operand)
{
    if (l->options.quads)
        lookup->quad_lanes = is_known_everywhere(l, operand) ? ir_bool(l->b, true) : IR(l->b, ACTIVE, 0);
    for (uint32_t c = 0; c < MAX_AXES; c++) {
        lookup->gradients[0].at[c] = coarse_derivative(l, lookup->coordinates.at[c], AXIS_X, operand);
        lookup->gradients[1].at[c] = coarse_derivative(l, lookup->coordinates.at[c], AXIS_Y, operand);
    }
}

// The pixel's ellipse, in texels of the first level.
typedef struct Ellipse {
    Value xx, yy, xy; // the dot products of the two gradients
    Value area_squared, major_squared;
    Value is_skewed; // a bool: the major axis is not simply the longer gradient
} Ellipse;

static Vector gradient_in_texels(const Texture *t, Vector gradient)
{
    Builder *b = t->b;
    if (t->shape.is_cube)
        gradient = project_gradient(b, t->lookup->coordinates, gradient);
    Level first = load_level(b, t->resource, 0);
    for (uint32_t axis = 0; axis < t->shape.axes; axis++)
        gradient.at[axis] = IR(b, FMUL, gradient.at[axis], IR(b, ITOF, first.sides[axis]));
    return gradient;
}

static Value dot(const Texture *t, Vector x, Vector y)
{
    Value sum = IR(t->b, FMUL, x.at[0], y.at[0]);
    for (uint32_t axis = 1; axis < t->shape.axes; axis++)
        sum = IR(t->b, FMA, x.at[axis], y.at[axis], sum);
    return sum;
}

// The square of the cross product. It is not fused, so that it is exactly 0 for equal gradients.
static Value cross_squared(const Texture *t, Vector x, Vector y)
{
    Builder *b = t->b;
    Value sum = ir_float(b, 0);
    for (uint32_t i = 1; i < t->shape.axes; i++)
        for (uint32_t j = 0; j < i; j++) {
            Value product = IR(b, FMUL, x.at[i], y.at[j]);
            Value minor = IR(b, FSUB, product, IR(b, FMUL, x.at[j], y.at[i]));
            sum = IR(b, FMA, minor, minor, sum);
        }
    return sum;
}

// The axes' squares are the eigenvalues of the matrix of dot products. Gradients that are parallel,
// perpendicular or not finite are taken as they are.
static Ellipse measure_ellipse(const Texture *t)
{
    Builder *b = t->b;
    Vector x = gradient_in_texels(t, t->lookup->gradients[0]);
    Vector y = gradient_in_texels(t, t->lookup->gradients[1]);
    Ellipse e = {.xx = dot(t, x, x)};
    e.yy = dot(t, y, y);
    e.xy = dot(t, x, y);
    e.area_squared = cross_squared(t, x, y);

    Value zero = ir_float(b, 0), half = ir_float(b, 0.5f);
    Value excess = IR(b, FMUL, IR(b, FSUB, e.xx, e.yy), half), skew = IR(b, FMUL, e.xy, e.xy);
    Value spread = IR(b, FSQRT, IR(b, FMA, excess, excess, skew));
    Value largest = IR(b, FMA, IR(b, FADD, e.xx, e.yy), half, spread);
    Value is_finite = IR(b, FLT, largest, ir_word(b, FLOAT_EXPONENT));
    e.is_skewed = IR(b, AND, is_finite, IR(b, FLT, zero, IR(b, FMIN, skew, e.area_squared)));

    Value y_is_nan = IR(b, FNE, e.yy, e.yy);
    Value longer = IR(b, SELECT, y_is_nan, e.xx, IR(b, FMAX, e.xx, e.yy));
    e.major_squared = IR(b, SELECT, e.is_skewed, largest, longer);
    return e;
}

// The major axis is a weighted sum of the two gradients, by the unit eigenvector.
static void find_major_axis(const Texture *t, const Ellipse *e, Value *axis)
{
    Builder *b = t->b;
    Value x_is_longer = IR(b, FLT, e->yy, e->xx);
    Value gap = IR(b, FSUB, e->major_squared, IR(b, FMIN, e->xx, e->yy));
    Value slope = IR(b, FDIV, e->xy, gap), one = ir_float(b, 1);
    slope = IR(b, SELECT, e->is_skewed, slope, ir_float(b, 0));
    Value scale = maths_rsq(b, IR(b, FMA, slope, slope, one));
    for (uint32_t c = 0; c < 2; c++) {
        Value x = t->lookup->gradients[0].at[c], y = t->lookup->gradients[1].at[c];
        Value longer = IR(b, SELECT, x_is_longer, x, y), shorter = IR(b, SELECT, x_is_longer, y, x);
        axis[c] = IR(b, FMUL, IR(b, FMA, shorter, slope, longer), scale);
    }
}

// Gives the square of the length that decides the level.
static Value measure_anisotropy(const Texture *t, const Ellipse *e, Lod *lod)
{
    Builder *b = t->b;
    Value ratio = IR(b, FDIV, e->major_squared, IR(b, FSQRT, e->area_squared));
    ratio = IR(b, FMIN, ratio, ir_float(b, (float)t->sampler->state.max_anisotropy));
    // Probes are never closer than a texel.
    Value useful = IR(b, FMIN, ratio, IR(b, FSQRT, e->major_squared));
    Value is_finite = IR(b, FLT, IR(b, FADD, e->xx, e->yy), ir_word(b, FLOAT_EXPONENT));
    Value one = ir_float(b, 1);
    lod->ratio = IR(b, SELECT, is_finite, IR(b, FMAX, useful, one), one);
    find_major_axis(t, e, lod->major_axis);
    return IR(b, FDIV, e->major_squared, IR(b, FMUL, ratio, ratio));
}

static Value level_from_gradients(const Texture *t, Lod *lod)
{
    Ellipse ellipse = measure_ellipse(t);
    bool anisotropic = t->sampler->state.max_anisotropy > 1 && t->shape.axes == 2 && !t->shape.is_cube;
    Value squared = anisotropic ? measure_anisotropy(t, &ellipse, lod) : ellipse.major_squared;
    Value doubled = maths_log2(t->b, squared);
    return IR(t->b, FMUL, doubled, ir_float(t->b, 0.5f));
}

Lod compute_lod(const Texture *t)
{
    Builder *b = t->b;
    const Lookup *lookup = t->lookup;
    Lod lod = {0};
    Value level = lookup->level ? lookup->level : level_from_gradients(t, &lod);
    level = IR(b, FADD, level, DESCRIPTOR(b, t->sampler, SamplerDescriptor, lod_bias));
    lod.unclamped = lookup->bias ? IR(b, FADD, level, lookup->bias) : level;

    level = IR(b, FMIN, lod.unclamped, DESCRIPTOR(b, t->sampler, SamplerDescriptor, max_lod));
    level = IR(b, FMAX, level, DESCRIPTOR(b, t->sampler, SamplerDescriptor, min_lod));
    lod.clamped = lookup->lod_clamp ? IR(b, FMAX, lookup->lod_clamp, level) : level;
    return lod;
}

Value lod_within_levels(const Texture *t, const Lod *lod)
{
    Builder *b = t->b;
    Value count = DESCRIPTOR(b, t->resource, ResourceDescriptor, level_count);
    Value last = IR(b, ITOF, IR(b, SUB, count, ir_word(b, 1)));
    return IR(b, FMIN, IR(b, FMAX, lod->clamped, ir_float(b, 0)), last);
}
