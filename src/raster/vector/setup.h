// Part of unit.h: what set_up_simple does, for a vector of vertices or triangles. It leaves large triangles,
// and those that need clipping, to that function.
#pragma once

#include "raster/vector/set_bits.h"

#include <math.h>

// The x of a vertex that needs clipping. Its y then says whether it lies before or beyond the depth range.
enum { NEEDS_CLIPPING = -(1 << 30), TOO_NEAR = 1, TOO_FAR = 2 };
// A triangle of less than 2^15 subpixels each way has an area that fits a word.
enum { SMALL_EXTENT_BITS = 15 };

// ---- Vertices ----

static uint32_t rebase_ids(uint32_t *ids, uint32_t count, uint32_t longest, uint32_t *least_id)
{
    uint32_t low = UINT32_MAX, high = 0;
    for (size_t i = 0; i < count; i++) {
        low = MIN(low, ids[i]);
        high = MAX(high, ids[i]);
    }
    if (high - low >= longest)
        return 0;
    for (size_t i = 0; i < count && low; i++)
        ids[i] -= low;
    *least_id = low;
    return high - low + 1;
}

// It may overflow for a vertex that needs clipping.
static ALWAYS_INLINE Ints snap(const RasterPlan *plan, Floats position)
{
    return (Ints)((Words)nearest(position * (float)SUBPIXELS) - (uint32_t)plan->centre);
}

static void project_vertices(const RasterPlan *plan, const uint32_t *vertices, uint32_t count,
                             Corner *corners)
{
    const float *scale = plan->viewports->scale, *offset = plan->viewports->offset;
    const Floats zero = {0}, reach = all_floats(GUARD_BAND);
    const Ints near = all_ints(plan->clips_depth ? TOO_NEAR : 0), far = near * TOO_FAR;
    for (uint32_t first = 0; first < count; first += LANES) {
        Ints numbers = least(lane_numbers() + (int32_t)first, all_ints((int32_t)count - 1)), words[4];
        load_four(vertices + plan->position, plan->vertex_words * sizeof *vertices,
                  (const uint32_t *)&numbers, 1, words);
        Floats z = (Floats)words[2], w = (Floats)words[3];
        Floats x = (Floats)words[0] / w * scale[0] + offset[0],
               y = (Floats)words[1] / w * scale[1] + offset[1];
        Mask fits = COMPARE(z, GE_OQ, zero) & COMPARE(z, LE_OQ, w) & COMPARE(w, GT_OQ, zero) &
                    COMPARE(w, LT_OQ, all_floats(INFINITY)) &
                    COMPARE((Floats)((Ints)x & INT32_MAX), LE_OQ, reach) &
                    COMPARE((Floats)((Ints)y & INT32_MAX), LE_OQ, reach);
        Ints side = choose(COMPARE(z, LT_OQ, zero), near, choose(COMPARE(z, GT_OQ, w), far, (Ints){0}));
        store_four(corners + first, sizeof *corners,
                   (Ints[]){choose(fits, snap(plan, x), all_ints(NEEDS_CLIPPING)),
                            choose(fits, snap(plan, y), side), (Ints)(z / w * scale[2] + offset[2]),
                            (Ints)(1 / w)});
    }
}

// ---- Triangles ----

typedef double Doubles __attribute__((vector_size(2 * sizeof(Ints))));

typedef struct Triangles {
    Ints x[3], y[3];
    Floats z[3], inverse_w[3];
    Ints left, top, right, bottom; // the bounds of their shapes
    Ints area;                     // doubled; only for those that are small and need no clipping
    Ints is_large, needs_clipping; // all ones where true
} Triangles;

static ALWAYS_INLINE Triangles load_triangles(const RasterPlan *plan, const Corner *corners,
                                              const uint32_t *indices)
{
    Triangles t;
    UNROLLED
    for (size_t v = 0; v < 3; v++) {
        Ints words[4];
        load_four(corners, sizeof *corners, indices + v, 3, words);
        t.x[v] = words[0];
        t.y[v] = words[1];
        t.z[v] = (Floats)words[2];
        t.inverse_w[v] = (Floats)words[3];
    }
    Ints left = least(t.x[0], least(t.x[1], t.x[2])), right = most(t.x[0], most(t.x[1], t.x[2]));
    Ints top = least(t.y[0], least(t.y[1], t.y[2])), bottom = most(t.y[0], most(t.y[1], t.y[2]));
    const Rectangle *bounds = &plan->viewports->bounds;
    t.left = most((left + (SUBPIXELS - 1)) >> SUBPIXEL_BITS, all_ints(bounds->left));
    t.top = most((top + (SUBPIXELS - 1)) >> SUBPIXEL_BITS, all_ints(bounds->top));
    t.right = least((right >> SUBPIXEL_BITS) + 1, all_ints(bounds->right));
    t.bottom = least((bottom >> SUBPIXEL_BITS) + 1, all_ints(bounds->bottom));
    t.area = wrapping_dot(t.x[1] - t.x[0], t.y[2] - t.y[0], t.x[0] - t.x[2], t.y[1] - t.y[0], (Ints){0});
    t.is_large = ((right - left) | (bottom - top)) >= 1 << SMALL_EXTENT_BITS;
    t.needs_clipping = left == NEEDS_CLIPPING;
    return t;
}

// A bit for each triangle that may cover a pixel.
static ALWAYS_INLINE uint32_t surviving(const RasterPlan *plan, const Corner *corners,
                                        const uint32_t *indices)
{
    Triangles t = load_triangles(plan, corners, indices);
    swz_cull clockwise = plan->front_is_counterclockwise ? SWZ_CULL_BACK : SWZ_CULL_FRONT;
    int32_t keeps_clockwise = -(plan->cull != clockwise),
            keeps_others = -(plan->cull != SWZ_CULL_BACK + SWZ_CULL_FRONT - clockwise);
    Ints faces = ((t.area > 0) & keeps_clockwise) | ((t.area < 0) & keeps_others) | t.is_large;
    Ints shows = faces & (t.left < t.right) & (t.top < t.bottom);
    Ints is_out_of_range =
        (most(t.x[0], most(t.x[1], t.x[2])) == NEEDS_CLIPPING) & ((t.y[0] & t.y[1] & t.y[2]) != 0);
    return true_lanes((shows | t.needs_clipping) & ~is_out_of_range);
}

// Those that survive culling. A whole vector of triangles may be read beyond them.
typedef struct Survivors {
    uint32_t count;
    uint32_t numbers[MAX_SET_UP_AT_ONCE + LANES];
    uint32_t ids[MAX_SET_UP_AT_ONCE + LANES];
    uint32_t indices[MAX_SET_UP_AT_ONCE + LANES][3];
} Survivors;

// With no branch, which no CPU could predict.
static ALWAYS_INLINE uint32_t append_lanes(uint32_t *numbers, uint32_t count, uint32_t lanes, uint32_t first)
{
    typedef uint32_t Four __attribute__((vector_size(16), aligned(4), may_alias));
    UNROLLED
    for (uint32_t lane = 0; lane < LANES; lane += 4) {
        *(Four *)(numbers + count) = *(const Four *)set_bits[lanes >> lane & 0xf] + (first + lane);
        count += bit_count(lanes >> lane & 0xf);
    }
    return count;
}

static void cull_triangles(const RasterPlan *plan, const Primitives *primitives, const Corner *corners,
                           uint32_t first, uint32_t end, Survivors *kept)
{
    const uint32_t(*indices)[3] = (const uint32_t(*)[3])primitives->indices;
    uint32_t count = 0, last[LANES][3];
    for (; first < end; first += LANES) {
        const uint32_t *these = indices[first];
        uint32_t present = MIN(end - first, (uint32_t)LANES);
        if (present < LANES) {
            for (uint32_t i = 0; i < LANES; i++)
                memcpy(last[i], indices[first + MIN(i, present - 1)], sizeof *last);
            these = *last;
        }
        count = append_lanes(kept->numbers, count, surviving(plan, corners, these) & ((1u << present) - 1),
                             first);
    }
    kept->count = count;
    for (uint32_t i = count; i % LANES; i++)
        kept->numbers[i] = kept->numbers[0];
    for (size_t i = 0; i < round_up(count, LANES); i++) {
        kept->ids[i] = primitives->ids[kept->numbers[i]];
        memcpy(kept->indices[i], indices[kept->numbers[i]], sizeof *indices);
    }
}

static ALWAYS_INLINE void store_shapes(const Triangles *t, Shape *shapes)
{
    Ints swap_x = (t->area < 0) & (t->x[1] ^ t->x[2]), swap_y = (t->area < 0) & (t->y[1] ^ t->y[2]);
    Ints has_perspective = (t->inverse_w[0] != 1) | (t->inverse_w[1] != 1) | (t->inverse_w[2] != 1);
    const int32_t flag = 1 << 8 * (offsetof(Shape, has_perspective) - offsetof(Shape, kind));
    store_four(
        shapes->x, sizeof *shapes,
        (Ints[]){t->x[0], t->x[1] ^ swap_x, t->x[2] ^ swap_x, SHAPE_TRIANGLE | (has_perspective & flag)});
    store_four(shapes->y, sizeof *shapes, (Ints[]){t->y[0], t->y[1] ^ swap_y, t->y[2] ^ swap_y, {0}});
    store_four(&shapes->bounds, sizeof *shapes, (Ints[]){t->left, t->top, t->right, t->bottom});
}

static ALWAYS_INLINE Ints scaled(Ints difference, const Doubles *scale)
{
    return (Ints) __builtin_convertvector(__builtin_convertvector(difference, Doubles) * *scale, Floats);
}

static ALWAYS_INLINE void store_interpolants(const RasterPlan *plan, const Triangles *t, Ints ids,
                                             Interpolants *record)
{
    size_t stride = plan->record_bytes;
    Ints is_front = (t->area > 0) ^ -(int32_t)plan->front_is_counterclockwise;
    store_four(&record->x, stride,
               (Ints[]){(Ints)(to_floats(t->x[0]) / SUBPIXELS), (Ints)(to_floats(t->y[0]) / SUBPIXELS),
                        is_front, ids});
    Doubles scale = SUBPIXELS / __builtin_convertvector(t->area, Doubles);
    store_four(record->gradients, stride,
               (Ints[]){scaled(t->y[2] - t->y[0], &scale), scaled(t->x[0] - t->x[2], &scale),
                        scaled(t->y[0] - t->y[1], &scale), scaled(t->x[1] - t->x[0], &scale)});
    store_four(record->z, stride,
               (Ints[]){(Ints)t->z[0], (Ints)(t->z[1] - t->z[0]), (Ints)(t->z[2] - t->z[0]),
                        (Ints)all_floats(plan->viewports->min_depth)});
    store_four(record->inverse_w, stride,
               (Ints[]){(Ints)t->inverse_w[0], (Ints)t->inverse_w[1], (Ints)t->inverse_w[2],
                        (Ints)all_floats(plan->viewports->max_depth)});
}

static uint32_t set_up_triangles(const RasterPlan *plan, const Primitives *primitives, const Corner *corners,
                                 uint32_t first, uint32_t count, ShapeSink sink)
{
    Survivors kept;
    cull_triangles(plan, primitives, corners, first, first + count, &kept);
    for (uint32_t at = 0; at < kept.count; at += LANES) {
        Triangles t = load_triangles(plan, corners, kept.indices[at]);
        store_shapes(&t, sink.shapes + at);
        store_interpolants(plan, &t, *(const Ints *)&kept.ids[at], record_at(plan, sink, at));
        uint32_t present = (1u << MIN(kept.count - at, (uint32_t)LANES)) - 1;
        uint32_t others = true_lanes(t.is_large | t.needs_clipping) & present;
        uint32_t unfinished = plan->varying_count || plan->has_adjustments ? present & ~others : 0;
        for (; others; others &= others - 1) {
            uint32_t i = at + lowest_bit(others);
            set_up_simple(plan, primitives, kept.numbers[i], &sink.shapes[i], record_at(plan, sink, i));
        }
        for (; unfinished; unfinished &= unfinished - 1) {
            uint32_t i = at + lowest_bit(unfinished);
            finish_triangle(plan, primitives->vertices, corners, kept.indices[i], record_at(plan, sink, i));
        }
    }
    return kept.count;
}
