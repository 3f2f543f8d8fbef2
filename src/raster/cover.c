// Step 3 of raster.h: finds the pixels that a shape covers, exactly, in integers. Triangles follow the
// top-left rule (D3D11.3 section 3.4.2), and lines the diamond rule (3.4.3).
#include "raster/edges.h"
#include "raster/stamps.h"

#include <stdlib.h>

#ifdef __SSE2__
#include <emmintrin.h>
#endif

typedef int32_t Int4 __attribute__((vector_size(16)));

enum { ALL_PIXELS = (1 << STAMP_LANES) - 1 };

// ---- Triangles ----

// A bit for each negative element of four rows.
static inline uint32_t sign_bits(const Int4 *rows)
{
#ifdef __SSE2__
    __m128i top = _mm_packs_epi32((__m128i)rows[0], (__m128i)rows[1]);
    __m128i bottom = _mm_packs_epi32((__m128i)rows[2], (__m128i)rows[3]);
    return (uint32_t)_mm_movemask_epi8(_mm_packs_epi16(top, bottom));
#else
    uint32_t bits = 0;
    for (int i = 0; i < STAMP_LANES; i++)
        bits |= (uint32_t)(rows[i / STAMP_SIDE][i % STAMP_SIDE] < 0) << i;
    return bits;
#endif
}

// The three edges at the pixels of one stamp.
typedef struct StampEdges {
    Int4 rows[3][STAMP_SIDE];
} StampEdges;

// An edge changes by less than 2^30 across an area that is not wide, so clamping it keeps every sign there.
static inline StampEdges edges_at_stamp(const EdgeFunction *edges, int32_t x, int32_t y, SampleOffset offset)
{
    const int64_t far = 1 << 30;
    StampEdges stamp;
#pragma GCC unroll 3
    for (int i = 0; i < 3; i++) {
        int64_t corner = edge_at(&edges[i], x, y, offset);
        int32_t a = edges[i].a;
        Int4 row = (int32_t)MIN(MAX(corner, -far), far) + (Int4){0, a, 2 * a, 3 * a};
#pragma GCC unroll 4
        for (int j = 0; j < STAMP_SIDE; j++, row += edges[i].b)
            stamp.rows[i][j] = row;
    }
    return stamp;
}

// The covered pixels of the stamp that is (dx, dy) pixels from `first`.
static inline uint32_t pixels_inside(const EdgeFunction *edges, const StampEdges *first, int32_t dx,
                                     int32_t dy)
{
    Int4 outside[STAMP_SIDE] = {{0}};
#pragma GCC unroll 3
    for (int i = 0; i < 3; i++) {
        int32_t change = edges[i].a * dx + edges[i].b * dy;
#pragma GCC unroll 4
        for (int j = 0; j < STAMP_SIDE; j++)
            outside[j] |= first->rows[i][j] + change;
    }
    return ~sign_bits(outside) & ALL_PIXELS;
}

static void test_pixels(const EdgeFunction *edges, Rectangle area, StampQueue *queue)
{
    // A small shape needs fewer stamps if they start at its own first quad.
    int32_t grid = queue->one_shape ? STAMP_SIDE : QUAD_SIDE, left = area.left & -grid,
            top = area.top & -grid;
    StampEdges first = edges_at_stamp(edges, left, top, (SampleOffset){0});
    for (int32_t y = top; y < area.bottom; y += STAMP_SIDE) {
        uint32_t rows = rows_within(area, y);
        for (int32_t x = left; x < area.right; x += STAMP_SIDE) {
            uint32_t pixels =
                rows & columns_within(area, x) & pixels_inside(edges, &first, x - left, y - top);
            claim_pixels(queue, x, y, pixels, 1);
            add_stamp(queue, x, y, pixels, 0);
        }
    }
}

static void test_samples(const EdgeFunction *edges, Rectangle area, StampQueue *queue)
{
    int32_t left = area.left & -STAMP_SIDE, top = area.top & -STAMP_SIDE;
    uint32_t samples = queue->plan->samples;
    StampEdges first[MAX_SAMPLES];
    for (uint32_t s = 0; s < samples; s++)
        first[s] = edges_at_stamp(edges, left, top, sample_pattern(samples)[s]);
    for (int32_t y = top; y < area.bottom; y += STAMP_SIDE) {
        for (int32_t x = left; x < area.right; x += STAMP_SIDE) {
            uint32_t pixels[MAX_SAMPLES], within = rows_within(area, y) & columns_within(area, x), any = 0;
            for (uint32_t s = 0; s < samples; s++)
                any |= pixels[s] = within & pixels_inside(edges, &first[s], x - left, y - top);
            if (any)
                queue_stamp(queue, x, y, pixels);
        }
    }
}

// Halves a wide area until the parts are wholly in, wholly out or narrow.
static void cover_triangle(const EdgeFunction *edges, Rectangle area, StampQueue *queue)
{
    const int32_t narrow = 6 * STAMP_SIDE;
    bool is_wide = area.right - area.left > narrow;
    Overlap overlap = is_wide ? overlap_with(edges, area) : OVERLAP_SOME;
    if (overlap == OVERLAP_NONE)
        return;
    if (overlap == OVERLAP_ALL && has_whole_stamps(area)) {
        for (int32_t y = area.top; y < area.bottom; y += STAMP_SIDE)
            queue_full_stamps(queue, area.left, area.right, y);
    } else if (is_wide) {
        int32_t middle = (area.left + area.right) / 2 & -STAMP_SIDE;
        cover_triangle(edges, (Rectangle){area.left, area.top, middle, area.bottom}, queue);
        cover_triangle(edges, (Rectangle){middle, area.top, area.right, area.bottom}, queue);
    } else if (queue->plan->samples == 1) {
        test_pixels(edges, area, queue);
    } else {
        test_samples(edges, area, queue);
    }
}

// ---- Lines: a pixel is covered when the line leaves the diamond within it ----

// The diamond has its two lower edges and its bottom corner, and for a steep line its right corner too.
static bool is_in_diamond(int32_t dx, int32_t dy, bool x_major)
{
    int32_t distance = abs(dx) + abs(dy);
    return distance < SUBPIXELS / 2 ||
           (distance == SUBPIXELS / 2 && (dy > 0 || (!x_major && dy == 0 && dx > 0)));
}

static int64_t divide_up(int64_t dividend, int64_t divisor)
{
    return dividend / divisor + (dividend % divisor != 0 && (dividend < 0) == (divisor < 0));
}

// At each step along its major axis, the line drawn without end meets exactly one diamond.
static void cover_line(const Shape *line, Rectangle area, StampQueue *queue)
{
    bool x_major = abs(line->x[1] - line->x[0]) >= abs(line->y[1] - line->y[0]);
    const int32_t *major = x_major ? line->x : line->y, *minor = x_major ? line->y : line->x;
    int64_t run = major[1] - major[0], rise = minor[1] - minor[0];
    for (int32_t step = x_major ? area.left : area.top; step < (x_major ? area.right : area.bottom); step++) {
        int32_t along = step * SUBPIXELS;
        int32_t across =
            (int32_t)divide_up((minor[0] - SUBPIXELS / 2) * run + (along - major[0]) * rise, run * SUBPIXELS);
        int32_t x = x_major ? step : across, y = x_major ? across : step;
        if (x < area.left || x >= area.right || y < area.top || y >= area.bottom)
            continue;
        bool passes = along >= MIN(major[0], major[1]) && along <= MAX(major[0], major[1]);
        bool starts_in = is_in_diamond(line->x[0] - x * SUBPIXELS, line->y[0] - y * SUBPIXELS, x_major);
        bool ends_in = is_in_diamond(line->x[1] - x * SUBPIXELS, line->y[1] - y * SUBPIXELS, x_major);
        uint32_t pixel = 1u << (y % STAMP_SIDE * STAMP_SIDE + x % STAMP_SIDE);
        if ((passes || starts_in) && !ends_in)
            queue_stamp(queue, x & -STAMP_SIDE, y & -STAMP_SIDE, &pixel);
    }
}

void cover_shape(const Shape *shape, Rectangle area, StampQueue *queue)
{
    if (shape->kind == SHAPE_LINE) {
        cover_line(shape, area, queue);
        return;
    }
    EdgeFunction edges[] = {make_edge(shape, 0, 1), make_edge(shape, 1, 2), make_edge(shape, 2, 0)};
    cover_triangle(edges, area, queue);
}
