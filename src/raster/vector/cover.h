// Part of unit.h: what cover.c does for triangles with one sample.
//
// Each lane covers one cell of 16x16 pixels, a row at a time, from where the edges cross the row. The lanes
// are different triangles, so small ones take no branches, which no CPU could predict. A larger triangle has
// a lane for each of its cells, and one too large for floats is tested a stamp at a time.
#pragma once

#include "raster/edges.h"

enum { CELL_STAMPS = 4, CELL_SIDE = CELL_STAMPS * STAMP_SIDE, LONGEST_FLOAT_EDGE = (1 << 16) - 1 };

static ALWAYS_INLINE uint32_t stamp_at(int32_t x, int32_t y)
{
    return (uint32_t)y % TILE_HEIGHT / STAMP_SIDE * TILE_COLUMNS + (uint32_t)x % TILE_WIDTH / STAMP_SIDE;
}

// ---- Long edges ----

// An edge changes by less than 2^30 across a patch, so clamping it keeps every sign there.
enum { PATCH_SIDE = 32, FAR_FROM_EDGE = 1 << 30 };

// `area` lies within a patch from the corner of its first stamp.
static Fragment *cover_patch(const EdgeFunction *edges, Rectangle area, uint8_t shape, Fragment *out)
{
    int32_t left = area.left & -STAMP_SIDE, top = area.top & -STAMP_SIDE;
    Ints first[3];
    UNROLLED
    for (int i = 0; i < 3; i++) {
        int64_t corner = edge_at(&edges[i], left, top, (SampleOffset){0});
        first[i] = (int32_t)MIN(MAX(corner, -FAR_FROM_EDGE), FAR_FROM_EDGE) + edges[i].a * lane_columns();
    }
    for (int32_t x = left; x < area.right; x += STAMP_SIDE) {
        uint32_t columns = columns_within(area, x);
        Ints values[3], down[3];
        UNROLLED
        for (int i = 0; i < 3; i++) {
            values[i] = first[i] + edges[i].a * (x - left) + edges[i].b * lane_rows(0);
            down[i] = all_ints(edges[i].b * (STAMP_SIDE / PIECES));
        }
        for (int32_t y = top; y < area.bottom; y += STAMP_SIDE) {
            Ints outside[PIECES] = {0};
            UNROLLED
            for (int i = 0; i < 3; i++)
                for (int piece = 0; piece < PIECES; piece++, values[i] += down[i])
                    outside[piece] |= values[i];
            uint32_t pixels = columns & rows_within(area, y) & ~sign_bits(outside);
            *out = (Fragment){(uint16_t)pixels, (uint8_t)stamp_at(x, y), shape};
            out += pixels != 0;
        }
    }
    return out;
}

static Fragment *cover_whole(Rectangle area, uint8_t shape, Fragment *out)
{
    for (int32_t y = area.top; y < area.bottom; y += STAMP_SIDE)
        for (int32_t x = area.left; x < area.right; x += STAMP_SIDE)
            *out++ = (Fragment){UINT16_MAX, (uint8_t)stamp_at(x, y), shape};
    return out;
}

// Halves the area until the parts are wholly in, wholly out or a cell wide.
static Fragment *cover_by_halves(const EdgeFunction *edges, Rectangle area, uint8_t shape, Fragment *out)
{
    _Static_assert((int)TILE_HEIGHT <= PATCH_SIDE, "a patch is as high as any area");
    Overlap overlap = overlap_with(edges, area);
    if (overlap == OVERLAP_NONE)
        return out;
    if (overlap == OVERLAP_ALL && has_whole_stamps(area))
        return cover_whole(area, shape, out);
    if (area.right - area.left <= CELL_SIDE)
        return cover_patch(edges, area, shape, out);
    int32_t middle = (area.left + area.right) / 2 & -STAMP_SIDE;
    out = cover_by_halves(edges, (Rectangle){area.left, area.top, middle, area.bottom}, shape, out);
    return cover_by_halves(edges, (Rectangle){middle, area.top, area.right, area.bottom}, shape, out);
}

// ---- Cells ----

// In each lane a triangle, and the pixels of it that are wanted. A cell starts at the first stamp of those.
typedef struct Cells {
    Ints x[4], y[4]; // three corners, and a spare word
    Ints left, top, right, bottom;
    Ints shape;
} Cells;

// Row y has a bit for each pixel from column first + y * step on, or with `flip` for each before it.
typedef struct Crossing {
    Floats first, step;
    Ints flip;
} Crossing;

// Pixel x is inside when a * x + n + 1/2 > 0, for the n of its row that an EdgeFunction gives. Near a cell,
// rounding changes that sum by less than 1/3 unless an edge is longer than LONGEST_FLOAT_EDGE, so each pixel
// falls on the right side. A level edge is given a slope that is too slight to matter.
static ALWAYS_INLINE Crossing crossing_of(const Cells *cells, int from, int to)
{
    const float slight = 1.0f / 1024;
    Ints a = cells->y[from] - cells->y[to], b = cells->x[to] - cells->x[from];
    Ints dx = (cells->left & -STAMP_SIDE) * SUBPIXELS - cells->x[from],
         dy = (cells->top & -STAMP_SIDE) * SUBPIXELS - cells->y[from];
    Ints excludes = a + a - (b > 0) <= 0; // -1 unless it is a top or a left edge
    Ints fraction = wrapping_dot(a, dx & (SUBPIXELS - 1), b, dy & (SUBPIXELS - 1), excludes);
    Ints n = wrapping_dot(a, dx >> SUBPIXEL_BITS, b, dy >> SUBPIXEL_BITS, fraction >> SUBPIXEL_BITS);
    Floats slope = (Floats)((Ints)to_floats(a) | ((a == 0) & (int32_t)float_bits(slight))),
           inverse = -1 / slope;
    return (Crossing){fused(to_floats(n) + 0.5f, inverse, all_floats(1)), to_floats(b) * inverse, a >> 31};
}

static ALWAYS_INLINE Ints row_pixels(const Crossing *edges, Ints pixels, Floats y)
{
    UNROLLED
    for (int i = 0; i < 3; i++)
        pixels &= ones_from(truncated(greater(fused(y, edges[i].step, edges[i].first), (Floats){0}))) ^
                  edges[i].flip;
    return pixels;
}

// Turns four rows of a cell into the pixels of four stamps.
static ALWAYS_INLINE void rows_to_stamps(Ints *words)
{
    const uint32_t nibbles = 0x0f0f0f0f, bytes = 0x00ff00ff;
    Words even_rows = (Words)words[0] | (Words)words[2] << 16,
          odd_rows = (Words)words[1] | (Words)words[3] << 16;
    Words pairs[] = {(even_rows & nibbles) | (odd_rows & nibbles) << 4,
                     (even_rows >> 4 & nibbles) | (odd_rows & ~nibbles)};
    UNROLLED
    for (int i = 0; i < CELL_STAMPS; i++) {
        Words halves = pairs[i % 2] >> i / 2 * 8 & bytes;
        words[i] = (Ints)(halves | halves >> 8);
    }
}

// Gives each lane a fragment, perhaps with no pixels, for each of its cell's stamps. It stops after the last
// row of stamps that one of `lanes` has, and returns how many it made.
static ALWAYS_INLINE uint32_t cover_cells(const Cells *cells, uint32_t lanes, Fragment (*found)[STAMP_LANES])
{
    Crossing edges[] = {crossing_of(cells, 0, 1), crossing_of(cells, 1, 2), crossing_of(cells, 2, 0)};
    Ints left = cells->left & -STAMP_SIDE, top = cells->top & -STAMP_SIDE;
    Ints columns =
        ones_from(cells->left - left) & ~ones_from(least(cells->right - left, all_ints(CELL_SIDE)));
    Ints stamp = (top & (TILE_HEIGHT - 1)) * (TILE_COLUMNS / STAMP_SIDE) + ((left & (TILE_WIDTH - 1)) >> 2);
    Words empty = (Words)stamp << 16 | (Words)cells->shape << 24;
    Ints below_top = ones_from((cells->top - top) * STAMP_SIDE), rows_left = cells->bottom - top;
    Floats y = {0};
    uint32_t row = 0;
    for (; row < CELL_STAMPS && true_lanes(rows_left > 0) & lanes; row++, rows_left -= STAMP_SIDE) {
        Ints words[STAMP_SIDE];
        UNROLLED
        for (int i = 0; i < STAMP_SIDE; i++, y += 1)
            words[i] = row_pixels(edges, columns, y);
        rows_to_stamps(words);
        Ints within = below_top & ~ones_from(most(rows_left, (Ints){0}) * STAMP_SIDE) & UINT16_MAX;
        UNROLLED
        for (uint32_t i = 0; i < CELL_STAMPS; i++)
            words[i] = (words[i] & within) | (Ints)(empty + (i << 16));
        store_four(&found[0][row * CELL_STAMPS], sizeof *found, words);
        empty += TILE_COLUMNS << 16;
        below_top = all_ints(-1);
    }
    return row;
}

static __attribute__((noinline)) Fragment *cover_large(const Shape *triangle, Rectangle area, uint8_t shape,
                                                       bool has_long_edge, Fragment *out)
{
    if (has_long_edge) {
        EdgeFunction edges[] = {make_edge(triangle, 0, 1), make_edge(triangle, 1, 2),
                                make_edge(triangle, 2, 0)};
        return cover_by_halves(edges, area, shape, out);
    }
    _Static_assert(TILE_HEIGHT == 2 * CELL_SIDE, "an area has one row of cells or two");
    int32_t left = area.left & -STAMP_SIDE, top = area.top & -STAMP_SIDE,
            is_tall = area.bottom - top > CELL_SIDE;
    int32_t count = (area.right - left + CELL_SIDE - 1) / CELL_SIDE << is_tall;
    Cells cells = {.right = all_ints(area.right), .bottom = all_ints(area.bottom), .shape = all_ints(shape)};
    for (int v = 0; v < 3; v++) {
        cells.x[v] = all_ints(triangle->x[v]);
        cells.y[v] = all_ints(triangle->y[v]);
    }
    for (int32_t first = 0; first < count; first += LANES) {
        Ints numbers = lane_numbers() + first;
        cells.left = most(left + (numbers >> is_tall) * CELL_SIDE, all_ints(area.left));
        cells.top = most(top + (numbers & is_tall) * CELL_SIDE, all_ints(area.top));
        _Alignas(sizeof(Ints)) Fragment found[LANES][STAMP_LANES];
        uint32_t rows = cover_cells(&cells, 1, found); // no cell is higher than the first
        for (int32_t lane = 0; lane < MIN(count - first, LANES); lane++)
            out = append_fragments(out, found[lane], rows);
    }
    return out;
}

static ALWAYS_INLINE Ints extent_of(const Ints *corners)
{
    return most(corners[0], most(corners[1], corners[2])) - least(corners[0], least(corners[1], corners[2]));
}

static ALWAYS_INLINE Cells load_cells(const TileShapes *s, const uint32_t *numbers)
{
    Cells cells;
    Ints bounds[4];
    load_four(s->shapes->x, sizeof(Shape), numbers, 1, cells.x);
    load_four(s->shapes->y, sizeof(Shape), numbers, 1, cells.y);
    load_four(&s->shapes->bounds, sizeof(Shape), numbers, 1, bounds);
    cells.left = most(bounds[0], all_ints(s->area.left));
    cells.top = most(bounds[1], all_ints(s->area.top));
    cells.right = least(bounds[2], all_ints(s->area.right));
    cells.bottom = least(bounds[3], all_ints(s->area.bottom));
    return cells;
}

static uint32_t cover_triangles(const TileShapes *shapes, uint32_t first, Fragments *fragments)
{
    const TileShapes s = *shapes;
    const uint32_t *numbers = fragments->numbers = s.numbers + first;
    const uint32_t count = MIN(s.count - first, UINT8_MAX + 1u);
    // From here on, a triangle that fills the tile and a vector of cells might not fit.
    Fragment *out = fragments->items, *const full = out + COUNT_OF(fragments->items) - TILE_STAMPS -
                                                    (LANES + 1) * STAMP_LANES;
    uint32_t done = 0;
    while (done < count && out < full) {
        uint32_t present = MIN(count - done, (uint32_t)LANES), these[LANES];
        for (uint32_t i = 0; i < LANES && present < LANES; i++)
            these[i] = numbers[done + MIN(i, present - 1)];
        Cells cells = load_cells(&s, present < LANES ? these : numbers + done);
        cells.shape = lane_numbers() + (int32_t)done;
        uint32_t long_edges = true_lanes(most(extent_of(cells.x), extent_of(cells.y)) > LONGEST_FLOAT_EDGE);
        uint32_t large = long_edges | true_lanes(most(cells.right - (cells.left & -STAMP_SIDE),
                                                      cells.bottom - (cells.top & -STAMP_SIDE)) > CELL_SIDE);
        _Alignas(sizeof(Ints)) Fragment found[LANES][STAMP_LANES];
        uint32_t small = ~large & ((1u << LANES) - 1), rows = small ? cover_cells(&cells, small, found) : 0;
        for (uint32_t lane = 0; lane < present; lane++, done++) {
            __builtin_prefetch(s.records + (size_t)numbers[done] * s.record_bytes);
            __builtin_prefetch(&s.shapes[numbers[MIN(done + LANES, count - 1)]]);
            const Shape *triangle = &s.shapes[numbers[done]];
            if (small >> lane & 1)
                out = append_fragments(out, found[lane], rows);
            else if (out < full)
                out = cover_large(triangle, intersect(triangle->bounds, s.area), (uint8_t)done,
                                  long_edges >> lane & 1, out);
            else
                break;
        }
    }
    fragments->count = (uint32_t)(out - fragments->items);
    return first + done;
}
