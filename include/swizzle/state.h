/* The fixed-function state around a draw's shaders. Include <swizzle/swizzle.h>.
 *
 * Each setter copies its struct. NULL turns the state off, as it is at first; a state that is off costs
 * nothing. A wrong value is SWZ_ERROR_ARGUMENT, with a message that names its field, and changes nothing.
 * docs/semantics.md says in which order the states act. */
#ifndef SWIZZLE_STATE_H
#define SWIZZLE_STATE_H

#include <swizzle/pipeline.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef enum swz_linking {
    SWZ_LINK_BY_SEMANTIC,
    SWZ_LINK_BY_REGISTER /* as Direct3D 10 and later do. SM1-3 shaders link by semantic all the same */
} swz_linking;

SWZ_API swz_status swz_pipeline_linking(swz_pipeline *pipeline, swz_linking linking,
                                        swz_diagnostics *diagnostics);

/* ---- Primitives ---- */

#define SWZ_MAX_CLIP_PLANES 8

typedef struct swz_clip_planes {
    size_t size;
    float planes[SWZ_MAX_CLIP_PLANES]
                [4];   /* in clip space: what has a negative dot product with one is cut off */
    uint32_t enabled;  /* a bit for each */
    uint32_t reserved; /* 0 */
} swz_clip_planes;

SWZ_API swz_status swz_pipeline_clip_planes(swz_pipeline *pipeline, const swz_clip_planes *planes,
                                            swz_diagnostics *diagnostics);

typedef enum swz_fill { SWZ_FILL_SOLID, SWZ_FILL_WIREFRAME, SWZ_FILL_POINTS } swz_fill;

typedef struct swz_shading {
    size_t size;
    swz_fill fill;    /* of triangles: their insides, edges or corners */
    uint32_t is_flat; /* not 0: COLOR inputs take the values of a primitive's first vertex */
} swz_shading;

SWZ_API swz_status swz_pipeline_shading(swz_pipeline *pipeline, const swz_shading *shading,
                                        swz_diagnostics *diagnostics);

/* Sizes are in pixels. The vertex shader's PSIZE, if it writes one, replaces `point_size`. With this state
 * off, points are from 1 to 256 pixels wide. */
typedef struct swz_points {
    size_t size;
    float point_size;   /* 0 means 1 */
    float min_size;     /* 0: no limit */
    float max_size;     /* 0 means 256, and more than 8,192 means that. It wins over `min_size` */
    uint32_t is_sprite; /* not 0: texture coordinates go from 0 to 1 across each point */
} swz_points;

SWZ_API swz_status swz_pipeline_points(swz_pipeline *pipeline, const swz_points *points,
                                       swz_diagnostics *diagnostics);

/* ---- Depth and stencil ---- */

typedef enum swz_bias_unit {
    SWZ_BIAS_IN_STEPS, /* of the depth format, as in Direct3D 10 and later */
    SWZ_BIAS_IN_DEPTH  /* as in Direct3D 9, where 1 is the whole range */
} swz_bias_unit;

typedef struct swz_depth_bias {
    size_t size;
    float constant;     /* lines and points have no bias, unless they are drawn for a triangle */
    swz_bias_unit unit; /* of `constant` */
    float slope_scale;  /* times the primitive's steepest change of depth from one pixel to the next */
    float clamp;        /* the largest bias, or if negative the least; 0: none */
} swz_depth_bias;

SWZ_API swz_status swz_pipeline_depth_bias(swz_pipeline *pipeline, const swz_depth_bias *bias,
                                           swz_diagnostics *diagnostics);

/* A sample is drawn only if the depth target holds a value from `low` to `high` there. */
typedef struct swz_depth_bounds {
    size_t size;
    float low, high;
} swz_depth_bounds;

SWZ_API swz_status swz_pipeline_depth_bounds(swz_pipeline *pipeline, const swz_depth_bounds *bounds,
                                             swz_diagnostics *diagnostics);

/* In Direct3D's order, from 0. */
typedef enum swz_stencil_operation {
    SWZ_STENCIL_KEEP,
    SWZ_STENCIL_ZERO,
    SWZ_STENCIL_REPLACE,
    SWZ_STENCIL_INCREMENT_SATURATED,
    SWZ_STENCIL_DECREMENT_SATURATED,
    SWZ_STENCIL_INVERT,
    SWZ_STENCIL_INCREMENT,
    SWZ_STENCIL_DECREMENT
} swz_stencil_operation;

typedef struct swz_stencil_face {
    swz_comparison test; /* with the reference on the left. SWZ_COMPARE_NONE: neither tested nor written */
    swz_stencil_operation fail, depth_fail, pass;
} swz_stencil_face;

typedef struct swz_stencil {
    size_t size;
    swz_stencil_face front, back; /* points and lines face the front */
    uint32_t reference;           /* its low 8 bits. A pixel shader's SV_StencilRef replaces it */
    uint32_t disabled_read_bits,
        disabled_write_bits; /* the inverses of Direct3D's masks, in the low 8 bits */
    uint32_t reserved;       /* 0 */
} swz_stencil;

/* With a depth target that has no stencil, or none, every sample passes. */
SWZ_API swz_status swz_pipeline_stencil(swz_pipeline *pipeline, const swz_stencil *stencil,
                                        swz_diagnostics *diagnostics);

/* Each later draw adds to `*counter` the samples that pass all its tests, as an occlusion query counts them.
 * The counter stays the caller's, must outlive those draws, and is complete when one returns or is flushed.
 * NULL stops counting. */
SWZ_API swz_status swz_pipeline_count_samples(swz_pipeline *pipeline, uint64_t *counter);

/* ---- After the pixel shader ---- */

typedef struct swz_alpha_test {
    size_t size;
    swz_comparison test; /* with the alpha of target 0 on the left */
    float reference;     /* from 0 to 1 */
} swz_alpha_test;

SWZ_API swz_status swz_pipeline_alpha_test(swz_pipeline *pipeline, const swz_alpha_test *test,
                                           swz_diagnostics *diagnostics);

typedef enum swz_fog_mode {
    SWZ_FOG_OFF,
    SWZ_FOG_VERTEX, /* the vertex shader's oFog is the share of the pixel's own colour */
    SWZ_FOG_LINEAR, /* this and the next two are table fog, from each pixel's distance */
    SWZ_FOG_EXP,
    SWZ_FOG_EXP2
} swz_fog_mode;

typedef enum swz_fog_distance {
    SWZ_FOG_FROM_W, /* as Direct3D 9 does with a perspective projection */
    SWZ_FOG_FROM_Z  /* and with any other */
} swz_fog_distance;

/* As in Direct3D 9, it does nothing to pixel shaders from 3_0 on. */
typedef struct swz_fog {
    size_t size;
    swz_fog_mode mode;
    swz_fog_distance distance;
    float color[4];
    float start, end;  /* SWZ_FOG_LINEAR */
    float density;     /* SWZ_FOG_EXP and SWZ_FOG_EXP2 */
    uint32_t reserved; /* 0 */
} swz_fog;

SWZ_API swz_status swz_pipeline_fog(swz_pipeline *pipeline, const swz_fog *fog, swz_diagnostics *diagnostics);

/* Not 0: colour targets with an sRGB form of their format are blended and written as that form, as
 * D3DRS_SRGBWRITEENABLE does. */
SWZ_API swz_status swz_pipeline_srgb_write(swz_pipeline *pipeline, uint32_t is_on);

#ifdef __cplusplus
}
#endif

#endif
