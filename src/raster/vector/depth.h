// Part of unit.h: the depth test of depth_stencil.c, on fragments.
#pragma once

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
    return largest_code > FLOAT_FRACTION ? nearest(depth * scale)
                                         : truncated(fused(depth, scale, all_floats(0.5f)));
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

// The fragments, and where their tile's stamps lie on the screen.
typedef struct DepthRun {
    const uint8_t *records;
    size_t record_bytes;
    const uint32_t *numbers;
    Fragment *first, *end;
    DepthTile *tile;
    float lefts[TILE_COLUMNS], tops[TILE_HEIGHT / STAMP_SIDE];
} DepthRun;

static ALWAYS_INLINE Floats depth_at(const Interpolants *r, Floats x, Floats y)
{
    Floats dx = x - r->x, dy = y - r->y;
    Floats second = fused(dx, all_floats(r->gradients[0][0]), dy * r->gradients[0][1]),
           third = fused(dx, all_floats(r->gradients[1][0]), dy * r->gradients[1][1]);
    Floats z = fused(third, all_floats(r->z[2]), fused(second, all_floats(r->z[1]), all_floats(r->z[0])));
    return lesser(greater(z, all_floats(r->min_depth)), all_floats(r->max_depth));
}

static ALWAYS_INLINE void test_fragments(DepthTest test, const DepthRun *run)
{
    const uint8_t *records = run->records;
    const uint32_t *numbers = run->numbers;
    size_t record_bytes = run->record_bytes;
    DepthTile *tile = run->tile;
    for (Fragment *f = run->first, *end = run->end; f < end; f++) {
        uint32_t shape = numbers[f->shape], stamp = f->stamp, covered = f->pixels;
        const Interpolants *record = (const Interpolants *)(records + shape * record_bytes);
        Floats x = run->lefts[stamp % TILE_COLUMNS] + to_floats(lane_columns()), depths[PIECES];
        UNROLLED
        for (uint32_t piece = 0; piece < PIECES; piece++)
            depths[piece] =
                depth_at(record, x, run->tops[stamp / TILE_COLUMNS] + to_floats(lane_rows(piece)));
        uint32_t pixels = 0;
        UNROLLED
        for (uint32_t piece = 0; piece < PIECES; piece++) {
            Mask passed = merge_depth(test, depths[piece], mask_of(covered, piece * LANES),
                                      (Ints *)tile->words[stamp] + piece);
            pixels |= bits_of(passed) << piece * LANES;
        }
        f->pixels = (uint16_t)pixels;
    }
}

static ALWAYS_INLINE void test_with(swz_comparison comparison, DepthTest test, const DepthRun *run)
{
    test.comparison = comparison;
    if (!test.largest_code && test.writes)
        test_fragments((DepthTest){.comparison = comparison, .writes = true}, run);
    else
        test_fragments(test, run);
}

// The usual tests get loops of their own.
static void test_depth(const DepthTest *test, const TileShapes *shapes, Fragments *fragments, uint32_t first,
                       uint32_t end, DepthTile *tile)
{
    DepthRun run = {.records = shapes->records,
                    .record_bytes = shapes->record_bytes,
                    .numbers = fragments->numbers,
                    .first = fragments->items + first,
                    .end = fragments->items + end,
                    .tile = tile};
    for (int32_t i = 0; i < TILE_COLUMNS; i++)
        run.lefts[i] = (float)((shapes->area.left & -TILE_WIDTH) + i * STAMP_SIDE);
    for (int32_t i = 0; i < TILE_HEIGHT / STAMP_SIDE; i++)
        run.tops[i] = (float)((shapes->area.top & -TILE_HEIGHT) + i * STAMP_SIDE);
    switch (test->comparison) {
    case SWZ_COMPARE_LESS: test_with(SWZ_COMPARE_LESS, *test, &run); break;
    case SWZ_COMPARE_LESS_EQUAL: test_with(SWZ_COMPARE_LESS_EQUAL, *test, &run); break;
    default: test_fragments(*test, &run);
    }
}

static uint32_t keep_covering(const Fragments *fragments, Fragment *kept)
{
    Fragment *out = kept;
    const Fragment *next = fragments->items, *end = next + fragments->count;
    for (; end - next >= STAMP_LANES; next += STAMP_LANES)
        out = append_fragments(out, next, STAMP_LANES / 4);
    for (; next < end; next++) {
        *out = *next;
        out += next->pixels != 0;
    }
    return (uint32_t)(out - kept);
}
