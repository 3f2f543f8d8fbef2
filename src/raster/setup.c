// Step 1 of raster.h: projects, snaps and culls primitives (D3D11.3 sections 15.5, 3.4.1 and 15.11), and
// makes their shapes and interpolants. Points and multisampled lines become two triangles (3.4.6 and 3.4.5),
// and unfilled triangles become lines or points (15.13).
#include "raster/adjust.h"

#include <math.h>

static const float multisampled_line_width = 1.4f, default_largest_point = 256, largest_point = 8192;

typedef struct Setup {
    const RasterPlan *plan;
    const Viewport *viewport;
    const uint32_t *vertices[3];
    uint32_t id;
    // The shapes of a postponed primitive share these.
    bool is_back;
    float depth_bias;
} Setup;

static inline Setup begin_setup(const RasterPlan *plan, const Primitives *primitives, uint32_t index)
{
    Setup s = {.plan = plan, .viewport = plan->viewports, .id = primitives->ids[index]};
    const uint32_t *indices = primitives->indices + (size_t)index * primitives->corners;
    for (uint32_t i = 0; i < 3; i++)
        s.vertices[i] =
            primitives->vertices + (size_t)indices[i < primitives->corners ? i : 0] * plan->vertex_words;
    if (plan->viewport != NOT_LINKED && s.vertices[0][plan->viewport] < SWZ_MAX_VIEWPORTS)
        s.viewport += s.vertices[0][plan->viewport];
    return s;
}

static Float4 position_of(const Setup *s, uint32_t vertex)
{
    return *(const Float4 *)(s->vertices[vertex] + s->plan->position);
}

static inline bool is_culled_by_distance(const Setup *s)
{
    for (uint32_t i = 0; i < s->plan->cull_distance_count; i++) {
        bool any_inside = false;
        for (int v = 0; v < 3; v++)
            any_inside |= bits_float(s->vertices[v][s->plan->cull_distances[i]]) >= 0;
        if (!any_inside)
            return true;
    }
    return false;
}

// Rounds to the nearest subpixel, ties to even.
static int32_t snap(float position)
{
    return (int32_t)lrintf(position * SUBPIXELS);
}

// False if the position lies beyond `reach` pixels or behind the eye, or is not a number.
static inline bool project(const Setup *s, Float4 position, float reach, Corner *corner)
{
    const float *scale = s->viewport->scale, *offset = s->viewport->offset;
    Float4 projected = (Float4){position[0], position[1], position[2], 1} / position[3];
    projected =
        projected * (Float4){scale[0], scale[1], scale[2], 1} + (Float4){offset[0], offset[1], offset[2], 0};
    if (!(position[3] > 0 && position[3] < INFINITY && fabsf(projected[0]) <= reach &&
          fabsf(projected[1]) <= reach))
        return false;
    *corner = (Corner){snap(projected[0]) - s->plan->centre, snap(projected[1]) - s->plan->centre,
                       projected[2], projected[3]};
    return true;
}

// ---- Shapes ----

static int64_t doubled_area(const Corner *c)
{
    return (int64_t)(c[1].x - c[0].x) * (c[2].y - c[0].y) - (int64_t)(c[2].x - c[0].x) * (c[1].y - c[0].y);
}

// A triangle with no area faces the back.
static bool is_front(const Setup *s, int64_t area)
{
    return area && (area < 0) == s->plan->front_is_counterclockwise;
}

static bool is_culled(const Setup *s, int64_t area)
{
    return s->plan->cull == (is_front(s, area) ? SWZ_CULL_FRONT : SWZ_CULL_BACK);
}

// False if the shape can cover no pixel.
static inline bool make_shape(const Setup *s, ShapeKind kind, const Corner *c, Shape *shape)
{
    const RasterPlan *plan = s->plan;
    int32_t margin = kind == SHAPE_LINE || plan->samples > 1 ? SUBPIXELS / 2 : 0;
    Rectangle bounds = {(MIN(c[0].x, MIN(c[1].x, c[2].x)) - margin + SUBPIXELS - 1) >> SUBPIXEL_BITS,
                        (MIN(c[0].y, MIN(c[1].y, c[2].y)) - margin + SUBPIXELS - 1) >> SUBPIXEL_BITS,
                        ((MAX(c[0].x, MAX(c[1].x, c[2].x)) + margin) >> SUBPIXEL_BITS) + 1,
                        ((MAX(c[0].y, MAX(c[1].y, c[2].y)) + margin) >> SUBPIXEL_BITS) + 1};
    bounds = intersect(bounds, s->viewport->bounds);
    if (is_empty(bounds))
        return false;
    uint32_t layer = plan->layer == NOT_LINKED ? 0 : s->vertices[0][plan->layer];
    int second = doubled_area(c) < 0 ? 2 : 1, third = 3 - second;
    *shape = (Shape){.kind = (uint8_t)kind,
                     .layer = (uint16_t)(layer < plan->layers ? layer : 0),
                     .has_perspective = c[0].inverse_w != 1 || c[1].inverse_w != 1 || c[2].inverse_w != 1,
                     .x = {c[0].x, c[second].x, c[third].x},
                     .y = {c[0].y, c[second].y, c[third].y},
                     .bounds = bounds};
    return true;
}

// ---- Interpolants ----

static inline void set_corners(const Setup *s, const Corner *c, bool front, Interpolants *record)
{
    uint32_t id_word = s->plan->primitive_id;
    *record = (Interpolants){.x = (float)c[0].x / SUBPIXELS,
                             .y = (float)c[0].y / SUBPIXELS,
                             .is_front = front ? UINT32_MAX : 0,
                             .primitive_id = id_word == NOT_LINKED ? s->id : s->vertices[0][id_word],
                             .z = {c[0].z, c[1].z - c[0].z, c[2].z - c[0].z},
                             .min_depth = s->viewport->min_depth,
                             .inverse_w = {c[0].inverse_w, c[1].inverse_w, c[2].inverse_w},
                             .max_depth = s->viewport->max_depth};
}

static inline void set_triangle_gradients(const Corner *c, Interpolants *record)
{
    double scale = SUBPIXELS / (double)doubled_area(c);
    record->gradients[0][0] = (float)((c[2].y - c[0].y) * scale);
    record->gradients[0][1] = (float)((c[0].x - c[2].x) * scale);
    record->gradients[1][0] = (float)((c[0].y - c[1].y) * scale);
    record->gradients[1][1] = (float)((c[1].x - c[0].x) * scale);
}

static bool is_within_depth(Float4 position)
{
    return position[2] >= 0 && position[2] <= position[3];
}

static inline void set_varyings(const Setup *s, Interpolants *record)
{
    for (uint32_t i = 0, count = s->plan->varying_count; i < count; i++) {
        const Varying *varying = &s->plan->varyings[i];
        set_varying(record->varyings[i], varying_of(varying, s->vertices[0]),
                    varying_of(varying, s->vertices[1]), varying_of(varying, s->vertices[2]));
    }
}

static inline void adjust_simple(const Setup *s, const Corner *corners, Interpolants *record)
{
    ShapeOrigin origin = {s->vertices[0],
                          {corners[0], corners[1], corners[2]},
                          {position_of(s, 0), position_of(s, 1), position_of(s, 2)},
                          depth_bias_of(s->plan, corners, 3)};
    adjust_interpolants(s->plan, &origin, record);
}

void set_up_simple(const RasterPlan *plan, const Primitives *primitives, uint32_t index, Shape *shape,
                   Interpolants *record)
{
    Setup s = begin_setup(plan, primitives, index);
    Corner corners[3];
    shape->kind = SHAPE_NOTHING;
    if (is_culled_by_distance(&s))
        return;
#pragma GCC unroll 3
    for (uint32_t v = 0; v < 3; v++) {
        Float4 position = position_of(&s, v);
        if (!plan->draws_solid_triangles || !is_within_depth(position) ||
            !project(&s, position, GUARD_BAND, &corners[v])) {
            shape->kind = SHAPE_POSTPONED;
            shape->primitive = index;
            return;
        }
    }
    int64_t area = doubled_area(corners);
    if (!area || is_culled(&s, area) || !make_shape(&s, SHAPE_TRIANGLE, corners, shape))
        return;
    set_corners(&s, corners, is_front(&s, area), record);
    set_triangle_gradients(corners, record);
    set_varyings(&s, record);
    if (plan->has_adjustments)
        adjust_simple(&s, corners, record);
}

void finish_triangle(const RasterPlan *plan, const uint32_t *vertices, const Corner *corners,
                     const uint32_t *indices, Interpolants *record)
{
    Setup s = {.plan = plan};
    UNROLLED
    for (int v = 0; v < 3; v++)
        s.vertices[v] = vertices + (size_t)indices[v] * plan->vertex_words;
    set_varyings(&s, record);
    if (plan->has_adjustments)
        adjust_simple(&s, (Corner[]){corners[indices[0]], corners[indices[1]], corners[indices[2]]}, record);
}

// ---- Clipped and unfilled triangles, lines and points ----

// A corner on the screen, and where in the primitive it came from.
typedef struct ScreenVertex {
    Corner corner;
    const ClipCorner *source;
} ScreenVertex;

static Float4 clip_position(const ClipCorner *corner)
{
    const double *at = corner->position;
    return (Float4){(float)at[0], (float)at[1], (float)at[2], (float)at[3]};
}

static Float4 varying_at(const Setup *s, const Varying *varying, const ClipCorner *corner)
{
    Float4 first = varying_of(varying, s->vertices[0]), value = first;
    for (uint32_t v = 1; v < 3 && varying->interpolation != INTERPOLATE_FLAT; v++) {
        double weight = corner->weights[v];
        if (varying->interpolation == INTERPOLATE_NO_PERSPECTIVE)
            weight *= position_of(s, v)[3] / corner->position[3];
        if (weight != 0)
            value += (varying_of(varying, s->vertices[v]) - first) * (float)weight;
    }
    return value;
}

// Gives the shape's interpolants, or NULL if it covers nothing.
static Interpolants *add_shape(const Setup *s, ShapeKind kind, const ScreenVertex *vertices, ShapeSink *sink)
{
    Corner corners[] = {vertices[0].corner, vertices[1].corner, vertices[2].corner};
    if ((kind == SHAPE_TRIANGLE && !doubled_area(corners)) ||
        !make_shape(s, kind, corners, &sink->shapes[sink->count]))
        return NULL;
    Interpolants *record = record_at(s->plan, *sink, sink->count);
    sink->count++;
    set_corners(s, corners, !s->is_back, record);
    if (kind == SHAPE_TRIANGLE)
        set_triangle_gradients(corners, record);
    for (uint32_t i = 0; i < s->plan->varying_count; i++) {
        const Varying *varying = &s->plan->varyings[i];
        set_varying(record->varyings[i], varying_at(s, varying, vertices[0].source),
                    varying_at(s, varying, vertices[1].source), varying_at(s, varying, vertices[2].source));
    }
    if (s->plan->has_adjustments) {
        ShapeOrigin origin = {
            s->vertices[0], {corners[0], corners[1], corners[2]}, .depth_bias = s->depth_bias};
        for (int i = 0; i < 3; i++)
            origin.positions[i] = clip_position(vertices[i].source);
        adjust_interpolants(s->plan, &origin, record);
    }
    return record;
}

static ScreenVertex moved(ScreenVertex vertex, int32_t dx, int32_t dy)
{
    vertex.corner.x += dx;
    vertex.corner.y += dy;
    return vertex;
}

// The rectangle runs from `start` to `end`, and reaches (dx, dy) to either side.
static void add_rectangle(const Setup *s, ScreenVertex start, ScreenVertex end, int32_t dx, int32_t dy,
                          ShapeSink *sink)
{
    ScreenVertex vertices[] = {moved(start, -dx, -dy), moved(start, dx, dy), moved(end, -dx, -dy),
                               moved(end, dx, dy)};
    add_shape(s, SHAPE_TRIANGLE, vertices, sink);
    add_shape(s, SHAPE_TRIANGLE, vertices + 1, sink);
}

// Where the limits cross, the upper one wins, as on Windows.
static float point_size(const RasterPlan *plan, const uint32_t *vertex)
{
    const swz_points *state = &plan->points;
    float size = plan->point_size != NOT_LINKED ? bits_float(vertex[plan->point_size])
                 : state->point_size > 0        ? state->point_size
                                                : 1;
    float most = state->max_size > 0 ? fminf(state->max_size, largest_point) : default_largest_point;
    return fminf(fmaxf(size, state->size ? state->min_size : 1), most);
}

static void add_point(const Setup *s, ScreenVertex centre, float size, ShapeSink *sink)
{
    int32_t half = snap(size / 2);
    add_rectangle(s, moved(centre, 0, -half), moved(centre, 0, half), half, 0, sink);
}

static void add_line(const Setup *s, ScreenVertex start, ScreenVertex end, ShapeSink *sink)
{
    double dx = end.corner.x - start.corner.x, dy = end.corner.y - start.corner.y,
           squared = dx * dx + dy * dy;
    if (squared == 0)
        return;
    if (s->plan->samples > 1) {
        double reach = multisampled_line_width / 2 / sqrt(squared);
        add_rectangle(s, start, end, snap((float)(-dy * reach)), snap((float)(dx * reach)), sink);
        return;
    }
    Interpolants *record = add_shape(s, SHAPE_LINE, (ScreenVertex[]){start, end, start}, sink);
    if (record) {
        bool x_major = fabs(dx) >= fabs(dy);
        record->gradients[0][!x_major] = (float)(SUBPIXELS / (x_major ? dx : dy));
    }
}

// What clipping leaves of some of a primitive's vertices.
typedef struct Outline {
    ClipCorner clipped[MAX_CLIPPED_CORNERS];
    Corner corners[MAX_CLIPPED_CORNERS];
    uint32_t count;
} Outline;

// Takes `count` vertices from `first` on, going round a triangle. False if nothing is left.
static bool clip_and_project(const Setup *s, uint32_t first, uint32_t count, Outline *outline)
{
    const float rounding_room = 256;
    for (uint32_t i = 0; i < count; i++) {
        ClipCorner *corner = &outline->clipped[i];
        *corner = (ClipCorner){0};
        corner->weights[(first + i) % 3] = 1;
        for (int c = 0; c < 4; c++)
            if (!isfinite(corner->position[c] = position_of(s, (first + i) % 3)[c]))
                return false;
    }
    outline->count = clip_primitive(s->plan, s->viewport, outline->clipped, count);
    for (uint32_t i = 0; i < outline->count; i++)
        if (!project(s, clip_position(&outline->clipped[i]), GUARD_BAND + rounding_room,
                     &outline->corners[i]))
            return false;
    return outline->count;
}

static ScreenVertex vertex_of(const Outline *outline, uint32_t i)
{
    return (ScreenVertex){outline->corners[i], &outline->clipped[i]};
}

static void add_point_or_line(const Setup *s, uint32_t first, uint32_t count, ShapeSink *sink)
{
    Outline outline;
    if (!clip_and_project(s, first, count, &outline))
        return;
    if (count == 1)
        add_point(s, vertex_of(&outline, 0), point_size(s->plan, s->vertices[first]), sink);
    else
        add_line(s, vertex_of(&outline, 0), vertex_of(&outline, 1), sink);
}

// An unfilled triangle's edges or corners are clipped one by one, so clipping adds none.
static void add_triangle(Setup *s, ShapeSink *sink)
{
    Outline outline;
    if (!clip_and_project(s, 0, 3, &outline))
        return;
    int64_t area = 0;
    for (uint32_t i = 2; i < outline.count; i++)
        area += doubled_area((Corner[]){outline.corners[0], outline.corners[i - 1], outline.corners[i]});
    if (is_culled(s, area))
        return;
    s->is_back = !is_front(s, area);
    s->depth_bias = depth_bias_of(s->plan, outline.corners, outline.count);
    if (s->plan->fill != SWZ_FILL_SOLID) {
        for (uint32_t v = 0; v < 3; v++)
            add_point_or_line(s, v, s->plan->fill == SWZ_FILL_POINTS ? 1 : 2, sink);
        return;
    }
    for (uint32_t i = 2; i < outline.count && area; i++)
        add_shape(
            s, SHAPE_TRIANGLE,
            (ScreenVertex[]){vertex_of(&outline, 0), vertex_of(&outline, i - 1), vertex_of(&outline, i)},
            sink);
}

void set_up_postponed(const RasterPlan *plan, const Primitives *primitives, uint32_t index, ShapeSink *sink)
{
    Setup s = begin_setup(plan, primitives, index);
    if (primitives->corners == 3)
        add_triangle(&s, sink);
    else
        add_point_or_line(&s, 0, primitives->corners, sink);
}
