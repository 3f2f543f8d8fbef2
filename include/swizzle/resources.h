/* Formats, textures, buffers and samplers. Include <swizzle/swizzle.h>. */
#ifndef SWIZZLE_RESOURCES_H
#define SWIZZLE_RESOURCES_H

#include <swizzle/formats.h>

#ifdef __cplusplus
extern "C" {
#endif

/* A texture or buffer. Many runs and calls may read it at once, while none writes it. */
typedef struct swz_resource swz_resource;

typedef enum swz_dimension {
    SWZ_DIMENSION_BUFFER,
    SWZ_DIMENSION_1D,
    SWZ_DIMENSION_2D,
    SWZ_DIMENSION_3D,
    SWZ_DIMENSION_CUBE /* 2D, with six layers for each cube: +x, -x, +y, -y, +z, -z */
} swz_dimension;

/* Texels lie packed, as in a DDS file: each layer's levels in turn, and a texel's samples together.
 * Of height, depth, layers, levels and samples, 0 means 1 (6 layers for a cube). */
typedef struct swz_resource_options {
    size_t size;
    swz_dimension dimension;
    swz_format format; /* SWZ_FORMAT_NONE for a raw or structured buffer */
    uint32_t width;    /* of a buffer: its elements, which in a raw one are 32-bit words */
    uint32_t height, depth, layers, levels, samples;
    uint32_t stride;    /* structured buffers: the bytes of an element */
    uint32_t row_pitch; /* with one level, the bytes from one row to the next; 0: packed */

    /* Give at most one, with data_size; otherwise the resource is all zeros. */
    const void *data; /* copied, and expanded if the format has a swz_format_info.expands_to */
    void *memory;     /* used in place: it stays the caller's, must outlive the resource, and be 4-aligned */
    size_t data_size;
    const void *palette; /* for the data of p8 and a8p8: 256 colours, each the bytes r, g, b and a */
} swz_resource_options;

/* The caller owns the result. */
SWZ_API swz_status swz_resource_create(swz_context *context, const swz_resource_options *options,
                                       swz_resource **resource, swz_diagnostics *diagnostics);
SWZ_API void swz_resource_destroy(swz_resource *resource);

/* As it was made, with defaults filled in; `memory` and `data_size` are its texels. It lives as long as
 * the resource. Its `size` leaves out `palette`, so that a copy suits a program built with any release. */
SWZ_API const swz_resource_options *swz_resource_get_info(const swz_resource *resource);

typedef struct swz_subresource {
    size_t size;
    void *memory; /* the resource's own */
    size_t bytes, row_pitch, slice_pitch;
    uint32_t width, height, depth;
    uint32_t reserved;
} swz_subresource;

/* Fills `subresource`, made with SWZ_INIT. */
SWZ_API swz_status swz_resource_locate(const swz_resource *resource, uint32_t layer, uint32_t level,
                                       swz_subresource *subresource);

/* Sets every texel from four words, as swz_format_pack takes them; a buffer with no format from the first. */
SWZ_API swz_status swz_resource_clear(swz_resource *resource, const void *rgba);

/* Fills each level after the first with the average of the one before. */
SWZ_API swz_status swz_resource_generate_mips(swz_resource *resource, swz_diagnostics *diagnostics);

/* Averages the samples of `source` into a resource of the same size and format with one sample. */
SWZ_API swz_status swz_resource_resolve(swz_resource *destination, const swz_resource *source,
                                        swz_diagnostics *diagnostics);

/* The hidden counter of an append, consume or counter buffer. */
SWZ_API uint32_t swz_resource_counter(const swz_resource *resource);
SWZ_API void swz_resource_set_counter(swz_resource *resource, uint32_t value);

/* The part of a resource that is bound. A count of 0 means all the rest. */
typedef struct swz_view {
    size_t size;
    uint32_t first_level, levels;
    uint32_t first_layer, layers; /* of a 3D target or UAV: slices */
    uint32_t first_element, elements;
    swz_format format; /* another one of the same size; SWZ_FORMAT_NONE: the resource's */
    uint32_t reserved; /* 0 */
} swz_view;

/* Sets the depth, the stencil or both throughout a view of a depth format; a NULL `view` is the whole
 * resource. A NULL `depth` or `stencil` leaves those bits as they are. In a format with no stencil, `stencil`
 * is ignored beside a depth, and an error alone. */
SWZ_API swz_status swz_resource_clear_depth_stencil(swz_resource *resource, const swz_view *view,
                                                    const float *depth, const uint8_t *stencil,
                                                    swz_diagnostics *diagnostics);

typedef enum swz_filter {
    SWZ_FILTER_POINT,
    SWZ_FILTER_LINEAR,
    SWZ_FILTER_NONE /* only as a mip filter: the view's first level is read, whatever the level of detail */
} swz_filter;

typedef enum swz_address {
    SWZ_ADDRESS_CLAMP,
    SWZ_ADDRESS_WRAP,
    SWZ_ADDRESS_MIRROR,
    SWZ_ADDRESS_BORDER,
    SWZ_ADDRESS_MIRROR_ONCE
} swz_address;

/* The new value is on the left. The numbers are Direct3D's. */
typedef enum swz_comparison {
    SWZ_COMPARE_NONE,
    SWZ_COMPARE_NEVER,
    SWZ_COMPARE_LESS,
    SWZ_COMPARE_EQUAL,
    SWZ_COMPARE_LESS_EQUAL,
    SWZ_COMPARE_GREATER,
    SWZ_COMPARE_NOT_EQUAL,
    SWZ_COMPARE_GREATER_EQUAL,
    SWZ_COMPARE_ALWAYS
} swz_comparison;

typedef struct swz_sampler {
    size_t size;
    swz_filter min_filter, mag_filter, mip_filter;
    uint32_t max_anisotropy; /* from 2 to 16 it filters anisotropically, and turns point filters to linear */
    swz_address address[3];
    swz_comparison comparison;
    float border[4];
    float lod_bias, min_lod, max_lod;
    uint32_t has_max_lod; /* 0: max_lod is ignored */

    /* The texture stage of Direct3D 8 and 9, for ps_1_x. */
    float bump_matrix[4]; /* 00, 01, 10, 11 */
    float luminance_scale, luminance_offset;
    uint32_t projected; /* before ps_1_4: the number of coordinates, whose last divides the others; or 0 */
    uint32_t reserved;  /* 0 */

    uint32_t srgb; /* 1: unorm colours of up to 8 bits are sRGB, and become linear before they are filtered */
    /* 1: in SM1-3, a point-magnified 2D texture of one channel gives four texels. A lod_bias with the bits of
     * the code 'GET4' asks for the same. */
    uint32_t fetch4;
} swz_sampler;

#ifdef __cplusplus
}
#endif

#endif
