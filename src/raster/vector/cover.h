// Part of unit.h: what cover.c does for triangles with one sample, and the depth test of depth_stencil.c.
// Small triangles have no branch that depends on their pixels, as no CPU could predict one.
#pragma once

#include "raster/edges.h"

// A block is four stamps, two by two. Its pixels are the bits of the four, one after another.
enum { BLOCK_SIDE = 2 * STAMP_SIDE, BLOCK_STAMPS = 4 };
// An edge changes by less than 2^30 across a patch, so clamping it keeps every sign there.
enum { PATCH_SIDE = 32, FAR_FROM_EDGE = 1 << 30 };

static ALWAYS_INLINE Ints lane_columns(void)
{
    return lane_numbers() % STAMP_SIDE;
}

static ALWAYS_INLINE Ints lane_rows(uint32_t piece)
{
    return (lane_numbers() + (int32_t)(piece * LANES)) / STAMP_SIDE;
}

// ---- Coverage ----

// The pixels of a block that lie in its first N columns, and in its first N rows.
#define FIRST_COLUMNS(n)                                \
    ((n) <= 4 ? 0x0000111100001111u * ((1u << (n)) - 1) \
              : 0x0000ffff0000ffffu | 0x1111000011110000u * ((1u << (n) >> 4) - 1))
#define FIRST_ROWS(n)                                     \
    ((n) <= 4 ? 0x10001u * ((UINT64_C(1) << 4 * (n)) - 1) \
              : 0xffffffffu | 0x1000100000000u * ((UINT64_C(1) << 4 * (n) >> 16) - 1))
#define UP_TO_BLOCK_SIDE(f) f(0), f(1), f(2), f(3), f(4), f(5), f(6), f(7), f(8)
static const uint64_t first_columns[] = {UP_TO_BLOCK_SIDE(FIRST_COLUMNS)};
static const uint64_t first_rows[] = {UP_TO_BLOCK_SIDE(FIRST_ROWS)};

static ALWAYS_INLINE uint32_t stamp_at(int32_t x, int32_t y)
{
    return (uint32_t)y % TILE_HEIGHT / STAMP_SIDE * TILE_COLUMNS + (uint32_t)x % TILE_WIDTH / STAMP_SIDE;
}

static ALWAYS_INLINE Fragment *add_block(Fragment *out, uint32_t shape, uint32_t stamp, uint64_t pixels)
{
    uint64_t empty = (uint64_t)shape << 32 | stamp << 16;
    UNROLLED
    for (uint32_t i = 0; i < BLOCK_STAMPS; i++) {
        uint64_t own = pixels >> i * STAMP_LANES & UINT16_MAX;
        uint64_t fragment = empty + ((i / 2 * TILE_COLUMNS + i % 2) << 16) + own;
        memcpy(out, &fragment, sizeof fragment);
        out += own != 0;
    }
    return out;
}

// The three edges over the first vector of a block, and how they change from one stamp or vector to the next.
typedef struct BlockEdges {
    Ints values[3], across[3], down[3];
} BlockEdges;

static ALWAYS_INLINE uint64_t pixels_outside(const BlockEdges *e)
{
    Ints left[2 * PIECES] = {0}, right[2 * PIECES] = {0};
    UNROLLED
    for (int i = 0; i < 3; i++) {
        Ints values = e->values[i];
        UNROLLED
        for (int piece = 0; piece < 2 * PIECES; piece++, values += e->down[i]) {
            left[piece] |= values;
            right[piece] |= values + e->across[i];
        }
    }
    return sign_bits(left) | sign_bits(right) << STAMP_LANES |
           (uint64_t)(sign_bits(left + PIECES) | sign_bits(right + PIECES) << STAMP_LANES) << 2 * STAMP_LANES;
}

// `area` lies within a patch from the corner of its first stamp.
static ALWAYS_INLINE Fragment *cover_patch(const EdgeFunction *edges, Rectangle area, uint32_t shape,
                                           Fragment *out)
{
    int32_t left = area.left & -STAMP_SIDE, top = area.top & -STAMP_SIDE;
    BlockEdges row;
    UNROLLED
    for (int i = 0; i < 3; i++) {
        int64_t corner = edge_at(&edges[i], left, top, (SampleOffset){0});
        Ints a = all_ints(edges[i].a), b = all_ints(edges[i].b);
        row.values[i] =
            (int32_t)MIN(MAX(corner, -FAR_FROM_EDGE), FAR_FROM_EDGE) + a * lane_columns() + b * lane_rows(0);
        row.across[i] = a * STAMP_SIDE;
        row.down[i] = b * (STAMP_SIDE / PIECES);
    }
    uint64_t above = first_rows[area.top - top], before = first_columns[area.left - left];
    for (int32_t y = top; y < area.bottom; y += BLOCK_SIDE, above = 0) {
        uint64_t rows = first_rows[MIN(area.bottom - y, BLOCK_SIDE)] & ~above, within = rows & ~before;
        BlockEdges block = row;
        for (int32_t x = left; x < area.right; x += BLOCK_SIDE, within = rows) {
            within &= first_columns[MIN(area.right - x, BLOCK_SIDE)];
            out = add_block(out, shape, stamp_at(x, y), within & ~pixels_outside(&block));
            UNROLLED
            for (int i = 0; i < 3; i++)
                block.values[i] += block.across[i] * 2;
        }
        UNROLLED
        for (int i = 0; i < 3; i++)
            row.values[i] += row.down[i] * (2 * PIECES);
    }
    return out;
}

static Fragment *cover_whole(Rectangle area, uint32_t shape, Fragment *out)
{
    for (int32_t y = area.top; y < area.bottom; y += STAMP_SIDE)
        for (int32_t x = area.left; x < area.right; x += STAMP_SIDE)
            *out++ = (Fragment){UINT16_MAX, (uint16_t)stamp_at(x, y), shape};
    return out;
}

static __attribute__((noinline)) Fragment *cover_wide(const Shape *triangle, Rectangle area, uint32_t shape,
                                                      Fragment *out)
{
    EdgeFunction edges[] = {make_edge(triangle, 0, 1), make_edge(triangle, 1, 2), make_edge(triangle, 2, 0)};
    for (Rectangle patch = area; patch.left < area.right; patch.left = patch.right) {
        patch.right = MIN((patch.left & -STAMP_SIDE) + PATCH_SIDE, area.right);
        Overlap overlap = overlap_with(edges, patch);
        if (overlap == OVERLAP_ALL && has_whole_stamps(patch))
            out = cover_whole(patch, shape, out);
        else if (overlap != OVERLAP_NONE)
            out = cover_patch(edges, patch, shape, out);
    }
    return out;
}

static uint32_t cover_triangles(const TileShapes *shapes, uint32_t first, Fragments *fragments)
{
    _Static_assert((int)TILE_HEIGHT <= PATCH_SIDE, "a patch is as high as any area");
    const uint32_t look_ahead = 8;
    const TileShapes s = *shapes;
    Fragment *out = fragments->items;
    for (; first < s.count && out < fragments->items + COUNT_OF(fragments->items) - TILE_STAMPS - 1;
         first++) {
        __builtin_prefetch(&s.shapes[s.numbers[MIN(first + look_ahead, s.count - 1)]]);
        uint32_t shape = s.numbers[first];
        __builtin_prefetch(s.records + (size_t)shape * s.record_bytes);
        const Shape *triangle = &s.shapes[shape];
        Rectangle area = intersect(triangle->bounds, s.area);
        if (area.right - area.left > PATCH_SIDE - STAMP_SIDE) {
            out = cover_wide(triangle, area, shape, out);
            continue;
        }
        EdgeFunction edges[] = {make_edge(triangle, 0, 1), make_edge(triangle, 1, 2),
                                make_edge(triangle, 2, 0)};
        out = cover_patch(edges, area, shape, out);
    }
    fragments->count = (uint32_t)(out - fragments->items);
    return first;
}

// ---- Depth ----

static ALWAYS_INLINE Mask passes(swz_comparison comparison, Floats depth, Floats stored)
{
    switch (comparison) {
    case SWZ_COMPARE_LESS: return COMPARE(depth, LT_OQ, stored);
    case SWZ_COMPARE_EQUAL: return COMPARE(depth, EQ_OQ, stored);
    case SWZ_COMPARE_LESS_EQUAL: return COMPARE(depth, LE_OQ, stored);
    case SWZ_COMPARE_GREATER: return COMPARE(depth, GT_OQ, stored);
    case SWZ_COMPARE_NOT_EQUAL: return COMPARE(depth, NEQ_UQ, stored);
    case SWZ_COMPARE_GREATER_EQUAL: return COMPARE(depth, GE_OQ, stored);
    default: return mask_of(comparison == SWZ_COMPARE_ALWAYS ? UINT16_MAX : 0, 0);
    }
}

// As pack_texel rounds.
static ALWAYS_INLINE Ints depth_code(Floats depth, uint32_t largest_code)
{
    Floats scale = all_floats((float)largest_code);
    depth = lesser(greater(depth, (Floats){0}), all_floats(1));
    return largest_code > FLOAT_FRACTION
               ? nearest(depth * scale)
               : __builtin_convertvector(fused(depth, scale, all_floats(0.5f)), Ints);
}

// Gives the lanes that pass. Codes are in the order of the depths that they stand for.
static ALWAYS_INLINE Mask merge_depth(DepthTest test, Floats depth, Mask covered, Ints *stored)
{
    Ints word = (Ints)depth;
    Floats old = (Floats)*stored;
    if (test.largest_code) {
        word = depth_code(depth, test.largest_code);
        depth = to_floats(word);
        old = to_floats(*stored & (int32_t)test.largest_code);
        word |= *stored & (int32_t)test.kept_bits;
    }
    Mask passed = covered & passes(test.comparison, depth, old);
    if (test.writes)
        *stored = choose(passed, word, *stored);
    return passed;
}

static ALWAYS_INLINE void test_fragments(DepthTest test, const TileShapes *shapes, Fragment *fragments,
                                         uint32_t count, DepthTile *tile, uint32_t first_owner)
{
    const uint8_t *records = shapes->records;
    size_t record_bytes = shapes->record_bytes;
    float lefts[TILE_COLUMNS], tops[TILE_HEIGHT / STAMP_SIDE];
    for (int32_t i = 0; i < TILE_COLUMNS; i++)
        lefts[i] = (float)((shapes->area.left & -TILE_WIDTH) + i * STAMP_SIDE);
    for (int32_t i = 0; i < TILE_HEIGHT / STAMP_SIDE; i++)
        tops[i] = (float)((shapes->area.top & -TILE_HEIGHT) + i * STAMP_SIDE);
    for (Fragment *f = fragments; f < fragments + count; f++) {
        const Interpolants r = *(const Interpolants *)(records + f->shape * record_bytes);
        uint32_t stamp = f->stamp, covered = f->pixels, passed = 0;
        Floats dx = lefts[stamp % TILE_COLUMNS] + to_floats(lane_columns()) - r.x;
        UNROLLED
        for (uint32_t piece = 0; piece < PIECES; piece++) {
            Floats dy = tops[stamp / TILE_COLUMNS] + to_floats(lane_rows(piece)) - r.y;
            Floats second = fused(dx, all_floats(r.gradients[0][0]), dy * r.gradients[0][1]),
                   third = fused(dx, all_floats(r.gradients[1][0]), dy * r.gradients[1][1]);
            Floats z =
                fused(third, all_floats(r.z[2]), fused(second, all_floats(r.z[1]), all_floats(r.z[0])));
            z = lesser(greater(z, all_floats(r.min_depth)), all_floats(r.max_depth));
            Mask lanes =
                merge_depth(test, z, mask_of(covered, piece * LANES), (Ints *)tile->words[stamp] + piece);
            Ints *owners = (Ints *)tile->owners[stamp] + piece;
            if (first_owner)
                *owners = choose(lanes, all_ints((int32_t)(first_owner + f->shape)), *owners);
            passed |= bits_of(lanes) << piece * LANES;
        }
        f->pixels = (uint16_t)passed;
    }
}

// The usual tests get loops of their own.
static void test_depth(const DepthTest *test, const TileShapes *shapes, Fragment *fragments, uint32_t count,
                       DepthTile *tile, uint32_t first_owner)
{
    DepthTest known = *test;
    switch (test->comparison) {
    case SWZ_COMPARE_LESS:
        known.comparison = SWZ_COMPARE_LESS;
        test_fragments(known, shapes, fragments, count, tile, first_owner);
        break;
    case SWZ_COMPARE_LESS_EQUAL:
        known.comparison = SWZ_COMPARE_LESS_EQUAL;
        test_fragments(known, shapes, fragments, count, tile, first_owner);
        break;
    default: test_fragments(known, shapes, fragments, count, tile, first_owner);
    }
}

static void keep_owned(Fragment *fragments, uint32_t count, const DepthTile *tile, uint32_t first_owner)
{
    for (Fragment *f = fragments; f < fragments + count; f++) {
        Ints is_owned[PIECES];
        UNROLLED
        for (uint32_t piece = 0; piece < PIECES; piece++)
            is_owned[piece] =
                ((const Ints *)tile->owners[f->stamp])[piece] == (int32_t)(first_owner + f->shape);
        f->pixels &= (uint16_t)sign_bits(is_owned);
    }
}
