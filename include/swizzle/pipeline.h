/* Drawing and dispatching. Include <swizzle/swizzle.h>. */
#ifndef SWIZZLE_PIPELINE_H
#define SWIZZLE_PIPELINE_H

#include <swizzle/bindings.h>

#ifdef __cplusplus
extern "C" {
#endif

/* The state of a draw or dispatch, and the memory that it reuses. For one thread at a time, except for
 * swz_pipeline_cancel. It copies option structs, and only borrows shaders, bindings, resources and arrays:
 * they must outlive the calls that use them. */
typedef struct swz_pipeline swz_pipeline;

/* The caller owns the result. */
SWZ_API swz_status swz_pipeline_create(swz_context *context, const swz_run_options *options,
                                       swz_pipeline **pipeline, swz_diagnostics *diagnostics);
SWZ_API void swz_pipeline_destroy(swz_pipeline *pipeline);

/* A NULL shader empties the stage; NULL bindings are all zeros. swz_pipeline_linking says how stages link.
 * With no pixel shader a draw writes the colour oD0 (COLOR0). With no vertex shader it fills the viewport,
 * whatever its topology and count, with each TEXCOORD going from 0 to 1 and each COLOR white;
 * an attribute with stride 0 then gives the pixel shader's input of that name one value everywhere. */
SWZ_API swz_status swz_pipeline_shader(swz_pipeline *pipeline, swz_stage stage, const swz_shader *shader,
                                       const swz_bindings *bindings, swz_diagnostics *diagnostics);

/* ---- Vertices ---- */

typedef struct swz_attribute {
    size_t size;
    const char *name; /* a semantic ("TEXCOORD1") or register ("v2"); one that the shader lacks is ignored */
    const void *data; /* the first element; NULL removes the attribute */
    size_t data_size; /* from `data` on. An element beyond it reads as zeros */
    uint32_t stride;  /* 0: every vertex has the first element */
    swz_format format;
    uint32_t instance_step; /* 0: an element for each vertex; otherwise one for this many instances */
    uint32_t reserved;      /* 0 */
} swz_attribute;

/* Replaces the attribute of the same name. NULL removes them all. Channels that a format lacks are
 * (0, 0, 0, 1), as is an input with no attribute, of which a draw warns once. SM1-3 reads integers as floats.
 * A shader with no dcl also knows Direct3D 8's usual registers: POSITION is v0, NORMAL v3, COLOR v5,
 * TEXCOORD v7, and so on. */
SWZ_API swz_status swz_pipeline_attribute(swz_pipeline *pipeline, const swz_attribute *attribute,
                                          swz_diagnostics *diagnostics);

/* ---- Rasterising ---- */

typedef enum swz_cull { SWZ_CULL_NONE, SWZ_CULL_BACK, SWZ_CULL_FRONT } swz_cull;

typedef enum swz_pixel_center {
    SWZ_CENTER_AUTO,   /* as the shaders' own Direct3D has it */
    SWZ_CENTER_HALF,   /* Direct3D 10 and later */
    SWZ_CENTER_INTEGER /* Direct3D 8 and 9 */
} swz_pixel_center;

typedef struct swz_raster_state {
    size_t size;
    swz_cull cull;
    uint32_t front_is_counterclockwise;
    swz_pixel_center pixel_center;
    uint32_t no_depth_clip;
    swz_comparison depth_test; /* SWZ_COMPARE_NONE: depth is neither tested nor written */
    uint32_t no_depth_write;
    uint32_t disabled_samples; /* the inverse of Direct3D's sample mask */
    uint32_t alpha_to_coverage;
} swz_raster_state;

SWZ_API swz_status swz_pipeline_raster_state(swz_pipeline *pipeline, const swz_raster_state *state,
                                             swz_diagnostics *diagnostics);

#define SWZ_MAX_VIEWPORTS 16

typedef struct swz_viewport {
    size_t size;
    float x, y, width, height;
    float min_depth, max_depth;
    int32_t scissor[4]; /* left, top, right, bottom; all 0: none */
} swz_viewport;

/* NULL restores the default: the whole target, with depth from 0 to 1. */
SWZ_API swz_status swz_pipeline_viewport(swz_pipeline *pipeline, uint32_t index, const swz_viewport *viewport,
                                         swz_diagnostics *diagnostics);

/* ---- Targets ---- */

#define SWZ_MAX_TARGETS 8

/* All targets have one size and sample count, but with SM1-3 shaders the depth target may be larger. NULL
 * unbinds. */
SWZ_API swz_status swz_pipeline_target(swz_pipeline *pipeline, uint32_t slot, swz_resource *resource,
                                       const swz_view *view, swz_diagnostics *diagnostics);
SWZ_API swz_status swz_pipeline_depth_target(swz_pipeline *pipeline, swz_resource *resource,
                                             const swz_view *view, swz_diagnostics *diagnostics);

typedef enum swz_blend_factor {
    SWZ_BLEND_ZERO,
    SWZ_BLEND_ONE,
    SWZ_BLEND_SOURCE_COLOR,
    SWZ_BLEND_INVERSE_SOURCE_COLOR,
    SWZ_BLEND_SOURCE_ALPHA,
    SWZ_BLEND_INVERSE_SOURCE_ALPHA,
    SWZ_BLEND_TARGET_COLOR,
    SWZ_BLEND_INVERSE_TARGET_COLOR,
    SWZ_BLEND_TARGET_ALPHA,
    SWZ_BLEND_INVERSE_TARGET_ALPHA,
    SWZ_BLEND_CONSTANT,
    SWZ_BLEND_INVERSE_CONSTANT,
    SWZ_BLEND_SECOND_COLOR, /* the pixel shader's second output, for target 0 */
    SWZ_BLEND_INVERSE_SECOND_COLOR,
    SWZ_BLEND_SECOND_ALPHA,
    SWZ_BLEND_INVERSE_SECOND_ALPHA,
    SWZ_BLEND_SOURCE_ALPHA_SATURATED
} swz_blend_factor;

typedef enum swz_blend_operation {
    SWZ_BLEND_OFF,
    SWZ_BLEND_ADD,
    SWZ_BLEND_SUBTRACT, /* source - target */
    SWZ_BLEND_REVERSE_SUBTRACT,
    SWZ_BLEND_MIN,
    SWZ_BLEND_MAX
} swz_blend_operation;

typedef struct swz_blend {
    size_t size;
    swz_blend_operation color_operation, alpha_operation;
    swz_blend_factor source_color, target_color, source_alpha, target_alpha;
    float constant[4];
    uint32_t disabled_channels; /* the inverse of Direct3D's write mask; red is bit 0 */
    uint32_t reserved;          /* 0 */
} swz_blend;

/* NULL turns blending off. */
SWZ_API swz_status swz_pipeline_blend(swz_pipeline *pipeline, uint32_t slot, const swz_blend *blend,
                                      swz_diagnostics *diagnostics);

/* ---- Running ---- */

typedef enum swz_topology {
    SWZ_TOPOLOGY_TRIANGLE_LIST,
    SWZ_TOPOLOGY_TRIANGLE_STRIP,
    SWZ_TOPOLOGY_TRIANGLE_FAN,
    SWZ_TOPOLOGY_POINT_LIST,
    SWZ_TOPOLOGY_LINE_LIST,
    SWZ_TOPOLOGY_LINE_STRIP,
    SWZ_TOPOLOGY_LINE_LIST_ADJACENT,
    SWZ_TOPOLOGY_LINE_STRIP_ADJACENT,
    SWZ_TOPOLOGY_TRIANGLE_LIST_ADJACENT,
    SWZ_TOPOLOGY_TRIANGLE_STRIP_ADJACENT,
    SWZ_TOPOLOGY_PATCH_LIST
} swz_topology;

typedef struct swz_draw_options {
    size_t size;
    swz_topology topology;
    uint32_t patch_size;   /* control points; 0: as the hull shader declares */
    uint32_t count, first; /* of the vertices, or of the indices */
    uint32_t instances;    /* 0 means 1 */
    uint32_t first_instance;
    const void *indices;  /* NULL, or at least first + count of them. All ones is a cut, but not in SM1-3 */
    uint32_t index_bytes; /* 2 or 4 */
    int32_t base_vertex;
} swz_draw_options;

/* Both return when all is done. After an error, targets and UAVs may be partly written. */
SWZ_API swz_status swz_pipeline_draw(swz_pipeline *pipeline, const swz_draw_options *options,
                                     swz_diagnostics *diagnostics);
SWZ_API swz_status swz_pipeline_dispatch(swz_pipeline *pipeline, uint32_t x, uint32_t y, uint32_t z,
                                         swz_diagnostics *diagnostics);

/* As swz_batch_prepare, for all that a draw or a dispatch could need in the present state. Of `draw`, only
 * the topology and the patch size matter. */
SWZ_API swz_status swz_pipeline_prepare_draw(swz_pipeline *pipeline, const swz_draw_options *draw,
                                             const swz_prepare_options *options,
                                             swz_diagnostics *diagnostics);
SWZ_API swz_status swz_pipeline_prepare_dispatch(swz_pipeline *pipeline, const swz_prepare_options *options,
                                                 swz_diagnostics *diagnostics);

/* ---- Recording draws ---- */

/* As swz_pipeline_draw, but the draw may be left pending, to run together with later ones. That is quicker
 * for many small draws, and for opaque ones that hide each other. Once they are flushed, all results have the
 * bits that swz_pipeline_draw gives. A pixel that a later draw hides may not be shaded, and so may not trap.
 *
 * Copied, and free to change or destroy on return: the options, the pipeline's state and the bindings, with
 * their samplers and all constants, also those in constant buffers and files in the caller's memory.
 * Borrowed until the flush: shaders, resources, the data of attributes, indices, and the counter of
 * swz_pipeline_count_samples. Only this pipeline may write those meanwhile, or read what the draws write.
 *
 * This call may run what is pending, which keeps memory bounded and draws in order. So it may return the
 * error of an earlier draw. `label` is any number, for swz_pipeline_failed_draw. Earlier draws are not lost
 * when one is refused. After a trap, cancelling or a lack of memory, none is pending, and the targets may
 * hold any part of those that were. */
SWZ_API swz_status swz_pipeline_record(swz_pipeline *pipeline, const swz_draw_options *options,
                                       uint64_t label, swz_diagnostics *diagnostics);

/* Runs the pending draws, and returns when all is done. swz_pipeline_draw and swz_pipeline_dispatch begin
 * with this. */
SWZ_API swz_status swz_pipeline_flush(swz_pipeline *pipeline, swz_diagnostics *diagnostics);

/* Forgets the pending draws, as destroying the pipeline does. */
SWZ_API void swz_pipeline_discard(swz_pipeline *pipeline);

/* After swz_pipeline_record or swz_pipeline_flush has failed: the label of the draw at fault; of several that
 * trap, the first. After cancelling or a lack of memory, it is that of some draw that was not finished. */
SWZ_API uint64_t swz_pipeline_failed_draw(const swz_pipeline *pipeline);

/* ---- Cancelling, and the engine ---- */

/* As swz_batch_cancel and swz_batch_engine. The engine is that of the last stage that ran. */
SWZ_API void swz_pipeline_cancel(swz_pipeline *pipeline);
SWZ_API swz_engine swz_pipeline_engine(const swz_pipeline *pipeline);

/* ---- Showing a register ---- */

/* The marked colours, as 0xRRGGBB. Where components differ, the first that applies wins. */
#define SWZ_SHOW_NOT_REACHED 0x000060u
#define SWZ_SHOW_NAN 0xff00ffu
#define SWZ_SHOW_INFINITY 0xff8000u
#define SWZ_SHOW_NEGATIVE_INFINITY 0x00ffffu

typedef enum swz_show_type {
    SWZ_SHOW_AS_WRITTEN, /* by the line's instruction; otherwise as the register is declared, or as floats */
    SWZ_SHOW_AS_FLOAT,
    SWZ_SHOW_AS_INT,
    SWZ_SHOW_AS_UINT
} swz_show_type;

typedef struct swz_show_options {
    size_t size;
    const char
        *name;     /* as for swz_shader_find, with any swizzle. One component is grey; more fill r, g, b, a */
    uint32_t line; /* of the shader's text, or of the listing of bytecode */
    uint32_t target; /* the slot, whose format should hold floats or normalised numbers */
    float low, high; /* the values drawn as 0 and 1. Both 0: 0 and 1 */
    swz_show_type type;
    uint32_t reserved; /* 0 */
} swz_show_options;

/* While `shader` is the pixel shader, draws give one target the register's value from just after the line
 * last ran: unblended, and even if the pixel is discarded later. All else is drawn as usual. It lasts until
 * the next call, which must come before the shader is destroyed and another drawn; a NULL shader, or a
 * failure, shows nothing. The options are copied. A line with no instruction breaks the rule
 * "no-instruction". */
SWZ_API swz_status swz_pipeline_show(swz_pipeline *pipeline, const swz_shader *shader,
                                     const swz_show_options *options, swz_diagnostics *diagnostics);

#ifdef __cplusplus
}
#endif

#endif
