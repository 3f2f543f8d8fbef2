// What the steps of raster.h pass to each other: the plan of a draw, shapes and stamps.
//
// Screen positions are fixed point (D3D11.3 section 3.4.1), and shifted so that pixel centres lie on whole
// numbers.
#pragma once

#include "lower/numeric/sample_positions.h"
#include "raster/raster.h"

enum {
    SUBPIXEL_BITS = 8,
    SUBPIXELS = 1 << SUBPIXEL_BITS,
    GUARD_BAND = 32000, // in pixels: what lies within needs no clipping at the sides
    STAMP_SIDE = 4,     // a stamp is the square of pixels that 16 lanes shade, row by row
    STAMP_LANES = STAMP_SIDE * STAMP_SIDE,
    TILE_WIDTH = 128,
    TILE_HEIGHT = 32,
    MAX_DISTANCES = 8,
    MAX_PIXEL_INPUTS = 32,
    MAX_VARYINGS = MAX_PIXEL_INPUTS + (MAX_DISTANCES + SWZ_MAX_CLIP_PLANES) / 4,
    MAX_CLIPPED_CORNERS = 10, // each plane can add one
};

#define UNROLLED _Pragma("GCC unroll 4")

typedef float Float4 __attribute__((vector_size(16), aligned(4), may_alias));

// Includes left and top, but not right and bottom.
typedef struct Rectangle {
    int32_t left, top, right, bottom;
} Rectangle;

static inline Rectangle intersect(Rectangle a, Rectangle b)
{
    return (Rectangle){MAX(a.left, b.left), MAX(a.top, b.top), MIN(a.right, b.right),
                       MIN(a.bottom, b.bottom)};
}

static inline Rectangle unite(Rectangle a, Rectangle b)
{
    return (Rectangle){MIN(a.left, b.left), MIN(a.top, b.top), MAX(a.right, b.right),
                       MAX(a.bottom, b.bottom)};
}

static inline bool is_empty(Rectangle r)
{
    return r.left >= r.right || r.top >= r.bottom;
}

// ---- For a whole draw ----

typedef enum Interpolation {
    INTERPOLATE_FLAT,
    INTERPOLATE_PERSPECTIVE,
    INTERPOLATE_NO_PERSPECTIVE
} Interpolation;

// Four words that are interpolated together: a pixel shader's input, or clip distances.
typedef struct Varying {
    Interpolation interpolation;
    bool in_place : 1;       // the vertex has all that is needed in order, from words[0] on
    bool clamps_x : 1;       // to [0, 1] at each vertex; only if it is not in place
    uint8_t needed;          // the components that the pixel stage reads
    uint8_t flat_mask;       // the components that flat shading takes from the first vertex
    uint8_t sprite_masks[2]; // those that go from 0 to 1 across a point, and down it
    uint32_t words[4];       // in the vertex, or NOT_LINKED
    uint32_t defaults[4];
} Varying;

static inline Float4 varying_of(const Varying *varying, const uint32_t *vertex)
{
    if (varying->in_place)
        return *(const Float4 *)(vertex + varying->words[0]);
    uint32_t words[4];
    for (int c = 0; c < 4; c++)
        words[c] = varying->words[c] == NOT_LINKED ? varying->defaults[c] : vertex[varying->words[c]];
    if (varying->clamps_x)
        words[0] = float_bits(bits_float(words[0]) > 0 ? MIN(bits_float(words[0]), 1.0f) : 0);
    return *(const Float4 *)words;
}

typedef struct Viewport {
    float scale[3], offset[3];
    float min_depth, max_depth;
    Rectangle bounds; // the pixels that may be drawn
} Viewport;

typedef struct DepthBias {
    float constant, slope_scale, clamp;
    bool follows_exponent; // of a triangle's greatest depth: `constant` is for depths from 1 to 2
} DepthBias;

typedef struct RasterPlan {
    // Words in a vertex, or NOT_LINKED.
    uint32_t vertex_words;
    uint32_t position, point_size, layer, viewport, primitive_id;
    uint32_t cull_distances[MAX_DISTANCES], cull_distance_count;
    uint32_t unread_outputs; // a bit for each of the producer's first 32

    Varying varyings[MAX_VARYINGS]; // the last are the fog value of SWZ_FOG_VERTEX, then the clip distances
    uint32_t varying_count, clip_distance_count;
    uint32_t record_bytes; // of Interpolants

    Viewport viewports[SWZ_MAX_VIEWPORTS];
    int32_t centre; // of pixel 0, in subpixels before the shift
    swz_cull cull;
    bool front_is_counterclockwise, clips_depth;
    uint32_t width, height, layers, samples, sample_mask;
    bool per_sample;  // the pixel shader runs for each sample
    swz_fog_mode fog; // off where it does not apply

    swz_fill fill;
    swz_points points;
    bool draws_solid_triangles, draws_sprites, draws_lines;

    const struct VectorSteps *vector; // NULL: only the plain steps are used
    bool sets_up_vectors;
    bool generates_inputs; // the pixel stage reads a position, a face or an ID

    bool has_adjustments; // those of adjust.h
    DepthBias bias;
    uint32_t plane_count;                      // the user's clip planes give the last of the clip distances
    Float4 planes[SWZ_MAX_CLIP_PLANES / 4][4]; // by fours: their x, y, z and w
} RasterPlan;

// `producer` is NULL for a fill, whose vertices are FillVertex.
swz_status plan_raster(const swz_pipeline *pipeline, const swz_shader *producer, uint32_t corners,
                       RasterPlan *plan, swz_diagnostics *diagnostics);

typedef struct FillVertex {
    float position[4], texcoord[4], colour[4];
} FillVertex;

// The components of a pixel shader's input that are not interpolated, since the rasteriser makes them.
uint32_t generated_components(const Port *input);
// The input's components that need no producer, and read as 0 without one.
uint32_t optional_components(const swz_shader *producer, const Port *input);
Interpolation interpolation_of(const Port *input);
// The components whose semantic is `name` with any index.
uint32_t components_named(const Port *input, const char *name);

static inline bool has_varying(const Port *input)
{
    return input->info.mask & ~generated_components(input);
}

// ---- For each primitive ----

// A position on the screen.
typedef struct Corner {
    int32_t x, y;
    float z, inverse_w;
} Corner;

typedef enum ShapeKind { SHAPE_NOTHING, SHAPE_TRIANGLE, SHAPE_LINE, SHAPE_POSTPONED } ShapeKind;

// Which pixels a primitive, or a piece of one, covers. A triangle goes clockwise.
typedef struct Shape {
    int32_t x[3];
    uint8_t kind;         // ShapeKind
    bool has_perspective; // some w is not 1
    uint16_t layer;
    int32_t y[3];
    uint32_t primitive; // its number, if it is postponed
    Rectangle bounds;
} Shape;

// What the pixel kernel needs of a shape. A point's weights for corners 1 and 2 are its distance from corner
// 0 times the gradients. A value there is that of corner 0 plus the weights times the two differences.
typedef struct Interpolants {
    float x, y; // of corner 0, in pixels
    uint32_t is_front, primitive_id;
    float gradients[2][2];
    float z[3], min_depth;
    float inverse_w[3], max_depth; // all three as they are, not differences
    Float4 varyings[][3];
} Interpolants;

static inline void set_varying(Float4 *stored, Float4 first, Float4 second, Float4 third)
{
    stored[0] = first;
    stored[1] = second - first;
    stored[2] = third - first;
}

// Room for what one primitive becomes.
typedef struct ShapeSink {
    Shape *shapes;
    uint8_t *records;
    uint32_t count;
} ShapeSink;

static inline Interpolants *record_at(const RasterPlan *plan, ShapeSink sink, size_t shape)
{
    return (Interpolants *)(sink.records + shape * plan->record_bytes);
}

// Makes one shape of the usual case, a solid triangle that needs no clipping. All else is SHAPE_POSTPONED.
void set_up_simple(const RasterPlan *plan, const Primitives *primitives, uint32_t index, Shape *shape,
                   Interpolants *record);
// Adds the varyings and adjustments to such a triangle's record. `indices` are its three, in both arrays.
void finish_triangle(const RasterPlan *plan, const uint32_t *vertices, const Corner *corners,
                     const uint32_t *indices, Interpolants *record);
// Clips a primitive that set_up_simple postponed, and adds up to MAX_CLIPPED_CORNERS shapes.
void set_up_postponed(const RasterPlan *plan, const Primitives *primitives, uint32_t index, ShapeSink *sink);

// A corner in clip space, as a mix of the primitive's own.
typedef struct ClipCorner {
    double position[4];
    double weights[3];
} ClipCorner;

// Clips a point, a line or a triangle in place. Returns how many corners are left.
uint32_t clip_primitive(const RasterPlan *plan, const Viewport *viewport, ClipCorner *corners,
                        uint32_t count);

// ---- For each stamp ----

typedef struct Stamp {
    uint16_t x, y;     // of its first pixel
    uint32_t coverage; // a bit for each pixel
    uint32_t record;   // the byte offset of its Interpolants
    uint16_t layer, sample;
} Stamp;
