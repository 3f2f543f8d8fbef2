#include "raster/adjust.h"

#include "isa/formats.h"

#include <float.h>
#include <math.h>

// ---- For a whole draw ----

// A sprite has (u, v, 0, 0) in each texture coordinate, as on Windows.
void adjust_varying(const swz_pipeline *pipeline, const RasterPlan *plan, const Port *input, Varying *varying)
{
    if (pipeline->shading.is_flat)
        varying->flat_mask = (uint8_t)components_named(input, "COLOR");
    if (!plan->draws_sprites || varying->interpolation == INTERPOLATE_FLAT)
        return;
    for (uint32_t mask = components_named(input, "TEXCOORD"); mask; mask &= mask - 1) {
        uint32_t c = lowest_bit(mask);
        uint32_t axis = c - first_component(pipeline->stages[SWZ_STAGE_PIXEL].shader, &input->info, c);
        varying->words[c] = NOT_LINKED;
        varying->defaults[c] = 0;
        if (axis < COUNT_OF(varying->sprite_masks))
            varying->sprite_masks[axis] |= (uint8_t)(1u << c);
    }
}

// Each plane becomes a clip distance. A pixel that it keeps then has the same depth and inputs as without it.
static void plan_clip_planes(const swz_clip_planes *given, RasterPlan *plan)
{
    for (uint32_t mask = given->enabled; mask; mask &= mask - 1, plan->plane_count++)
        for (int c = 0; c < 4; c++)
            plan->planes[plan->plane_count / 4][c][plan->plane_count % 4] =
                given->planes[lowest_bit(mask)][c];
    if (plan->plane_count)
        plan->clip_distance_count = (plan->clip_distance_count + 3) / 4 * 4 + plan->plane_count;
    for (uint32_t first = 0; first < plan->plane_count; first += 4)
        plan->varyings[plan->varying_count++] =
            (Varying){.words = {NOT_LINKED, NOT_LINKED, NOT_LINKED, NOT_LINKED}};
}

static DepthBias plan_depth_bias(const swz_depth_bias *given, const Surface *target)
{
    const Channel without_target = {ENCODING_UNORM, .bits = 24};
    Channel depth = target->memory ? format_layout(target->format).channels[0] : without_target;
    DepthBias bias = {.constant = given->constant, .slope_scale = given->slope_scale, .clamp = given->clamp};
    if (given->unit == SWZ_BIAS_IN_DEPTH)
        return bias;
    bias.follows_exponent = depth.encoding == ENCODING_FLOAT;
    bias.constant *= bias.follows_exponent ? FLT_EPSILON : 1 / (float)(UINT32_MAX >> (32 - depth.bits));
    return bias;
}

void plan_adjustments(const swz_pipeline *pipeline, RasterPlan *plan)
{
    plan_clip_planes(&pipeline->clip_planes, plan);
    bool is_biased = pipeline->depth_bias.constant != 0 || pipeline->depth_bias.slope_scale != 0;
    if (is_biased)
        plan->bias = plan_depth_bias(&pipeline->depth_bias, &pipeline->depth);
    plan->has_adjustments =
        is_biased || plan->plane_count || plan->draws_sprites || pipeline->shading.is_flat;
}

// ---- Depth bias ----

// The greater change of depth in a pixel, along x or y. It is infinite for a triangle seen from its edge.
static float depth_slope(const Corner *c, uint32_t count)
{
    double area = 0, along_x = 0, along_y = 0;
    for (uint32_t i = 2; i < count; i++) {
        double x1 = c[i - 1].x - c->x, y1 = c[i - 1].y - c->y, z1 = (double)c[i - 1].z - c->z;
        double x2 = c[i].x - c->x, y2 = c[i].y - c->y, z2 = (double)c[i].z - c->z;
        area += x1 * y2 - x2 * y1;
        along_x += z1 * y2 - z2 * y1;
        along_y += z2 * x1 - z1 * x2;
    }
    double steepest = MAX(fabs(along_x), fabs(along_y));
    return steepest == 0 ? 0 : (float)(steepest * SUBPIXELS / fabs(area));
}

// 2 to the power of the greatest exponent among the depths.
static float depth_magnitude(const Corner *corners, uint32_t count)
{
    uint32_t exponent = 0;
    for (uint32_t i = 0; i < count; i++)
        exponent = MAX(exponent, float_bits(corners[i].z) & float_bits(INFINITY));
    return bits_float(exponent);
}

float depth_bias_of(const RasterPlan *plan, const Corner *corners, uint32_t count)
{
    const DepthBias *state = &plan->bias;
    float bias = state->constant * (state->follows_exponent ? depth_magnitude(corners, count) : 1);
    if (state->slope_scale != 0)
        bias += state->slope_scale * depth_slope(corners, count);
    return state->clamp > 0 ? fminf(bias, state->clamp) : state->clamp < 0 ? fmaxf(bias, state->clamp) : bias;
}

// ---- For each shape ----

static Float4 plane_distances(const Float4 *planes, Float4 position)
{
    return planes[0] * position[0] + planes[1] * position[1] + planes[2] * position[2] +
           planes[3] * position[3];
}

// Half a square spans its whole width and height, so each corner's coordinate is 0 or 1.
static void set_sprite_coordinate(Float4 *stored, uint32_t mask, int32_t first, int32_t second, int32_t third)
{
    for (; mask; mask &= mask - 1) {
        stored[0][lowest_bit(mask)] = first > MIN(second, third) ? 1 : 0;
        stored[1][lowest_bit(mask)] = (float)((second > first) - (second < first));
        stored[2][lowest_bit(mask)] = (float)((third > first) - (third < first));
    }
}

static void flatten(const Varying *varying, const uint32_t *vertex, Float4 *stored)
{
    for (uint32_t mask = varying->flat_mask; mask; mask &= mask - 1) {
        stored[0][lowest_bit(mask)] = varying_of(varying, vertex)[lowest_bit(mask)];
        stored[1][lowest_bit(mask)] = stored[2][lowest_bit(mask)] = 0;
    }
}

void adjust_interpolants(const RasterPlan *plan, const ShapeOrigin *origin, Interpolants *record)
{
    const Corner *c = origin->corners;
    const Float4 *at = origin->positions;
    uint32_t first_of_planes = plan->varying_count - (plan->plane_count + 3) / 4;
    record->z[0] += origin->depth_bias;
    for (uint32_t i = 0; i < first_of_planes; i++) {
        const Varying *varying = &plan->varyings[i];
        flatten(varying, origin->first_vertex, record->varyings[i]);
        set_sprite_coordinate(record->varyings[i], varying->sprite_masks[0], c[0].x, c[1].x, c[2].x);
        set_sprite_coordinate(record->varyings[i], varying->sprite_masks[1], c[0].y, c[1].y, c[2].y);
    }
    for (uint32_t i = first_of_planes; i < plan->varying_count; i++) {
        const Float4 *planes = plan->planes[i - first_of_planes];
        set_varying(record->varyings[i], plane_distances(planes, at[0]), plane_distances(planes, at[1]),
                    plane_distances(planes, at[2]));
    }
}
