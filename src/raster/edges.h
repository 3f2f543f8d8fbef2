// A triangle's edges as exact functions of a pixel, by the top-left rule (D3D11.3 section 3.4.2).
#pragma once

#include "raster/shapes.h"

enum { SUBPIXELS_PER_SAMPLE_STEP = SUBPIXELS / 16 };

// Pixel (x, y) is inside when a * x + b * y + (c >> SUBPIXEL_BITS) is not negative.
typedef struct EdgeFunction {
    int32_t a, b;
    int64_t c;
} EdgeFunction;

// A point exactly on an edge is inside only if that is a top or a left edge.
static inline EdgeFunction make_edge(const Shape *shape, int from, int to)
{
    EdgeFunction edge = {.a = shape->y[from] - shape->y[to], .b = shape->x[to] - shape->x[from]};
    bool is_top_or_left = 2 * edge.a + (edge.b > 0) > 0;
    edge.c = -((int64_t)edge.a * shape->x[from] + (int64_t)edge.b * shape->y[from]) - !is_top_or_left;
    return edge;
}

static inline int64_t edge_at(const EdgeFunction *edge, int32_t x, int32_t y, SampleOffset offset)
{
    int64_t shift = ((int64_t)edge->a * offset.x + (int64_t)edge->b * offset.y) * SUBPIXELS_PER_SAMPLE_STEP;
    return (int64_t)edge->a * x + (int64_t)edge->b * y + ((edge->c + shift) >> SUBPIXEL_BITS);
}

typedef enum Overlap { OVERLAP_NONE, OVERLAP_SOME, OVERLAP_ALL } Overlap;

// Tests the area's corners, moved a pixel outwards so that they enclose every sample.
static inline Overlap overlap_with(const EdgeFunction *edges, Rectangle area)
{
    Overlap overlap = OVERLAP_ALL;
    for (int i = 0; i < 3; i++) {
        const EdgeFunction *edge = &edges[i];
        int32_t xs[] = {area.left - 1, area.right}, ys[] = {area.top - 1, area.bottom};
        if (edge_at(edge, xs[edge->a > 0], ys[edge->b > 0], (SampleOffset){0}) < 0)
            return OVERLAP_NONE;
        if (edge_at(edge, xs[edge->a <= 0], ys[edge->b <= 0], (SampleOffset){0}) < 0)
            overlap = OVERLAP_SOME;
    }
    return overlap;
}

static inline bool has_whole_stamps(Rectangle area)
{
    return (area.left | area.top | area.right | area.bottom) % STAMP_SIDE == 0;
}

// These two give the pixels of a stamp that lie between two edges of the area.
static inline uint32_t columns_within(Rectangle area, int32_t x)
{
    const uint32_t first_column = 0x1111;
    return ((1u << MIN(area.right - x, STAMP_SIDE)) - (1u << MAX(area.left - x, 0))) * first_column;
}

static inline uint32_t rows_within(Rectangle area, int32_t y)
{
    return (1u << MIN(area.bottom - y, STAMP_SIDE) * STAMP_SIDE) - (1u << MAX(area.top - y, 0) * STAMP_SIDE);
}
