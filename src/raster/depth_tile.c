#include "raster/depth_tile.h"

#include "base/cpu.h"

typedef uint16_t NarrowRow __attribute__((vector_size(STAMP_SIDE * sizeof(uint16_t)), aligned(1), may_alias));
typedef uint32_t Row __attribute__((vector_size(STAMP_SIDE * sizeof(uint32_t)), may_alias));

// A word holds a texel of two bytes, or the first four bytes of a larger one.
static ALWAYS_INLINE void move_pixels(uint32_t *words, uint8_t *texels, uint32_t count, size_t bytes,
                                      bool stores)
{
    if (bytes == sizeof *words) {
        memcpy(stores ? (void *)texels : words, stores ? (void *)words : texels, count * bytes);
        return;
    }
    if (bytes == sizeof(uint16_t) && count == STAMP_SIDE) {
        if (stores)
            *(NarrowRow *)texels = __builtin_convertvector(*(const Row *)words, NarrowRow);
        else
            *(Row *)words = __builtin_convertvector(*(const NarrowRow *)texels, Row);
        return;
    }
    for (uint32_t i = 0; i < count; i++) {
        if (stores) {
            memcpy(texels + i * bytes, &words[i], MIN(bytes, sizeof *words));
        } else {
            uint32_t word = 0;
            memcpy(&word, texels + i * bytes, MIN(bytes, sizeof word));
            words[i] = word;
        }
    }
}

static ALWAYS_INLINE void move_area(DepthTile *tile, const Surface *surface, size_t bytes, bool stores)
{
    const size_t rows_ahead = 6;
    Rectangle area = tile->area;
    uint32_t width = (uint32_t)(area.right - area.left),
             column = (uint32_t)area.left % TILE_WIDTH / STAMP_SIDE;
    uint8_t *row = surface->memory + (size_t)area.top * surface->row_pitch + (size_t)area.left * bytes;
    for (uint32_t y = (uint32_t)area.top; y < (uint32_t)area.bottom; y++, row += surface->row_pitch) {
        uint32_t(*stamp)[STAMP_LANES] = &tile->words[y % TILE_HEIGHT / STAMP_SIDE * TILE_COLUMNS + column];
        uint32_t x = 0, first = y % STAMP_SIDE * STAMP_SIDE;
        for (size_t at = 0; !stores && y + rows_ahead < (uint32_t)area.bottom && at < width * bytes;
             at += CACHE_LINE_BYTES)
            __builtin_prefetch(row + rows_ahead * surface->row_pitch + at);
        UNROLLED
        for (; x + STAMP_SIDE <= width; x += STAMP_SIDE)
            move_pixels(*stamp++ + first, row + x * bytes, STAMP_SIDE, bytes, stores);
        if (x < width)
            move_pixels(*stamp + first, row + x * bytes, width - x, bytes, stores);
    }
}

static ALWAYS_INLINE void move_tile(DepthTile *tile, const Surface *surface, bool stores)
{
    switch (swz_format_get_info(surface->format)->bytes) {
    case 2: move_area(tile, surface, 2, stores); break;
    case 4: move_area(tile, surface, 4, stores); break;
    default: move_area(tile, surface, 8, stores);
    }
}

void load_depth_tile(DepthTile *tile, const Surface *surface, Rectangle area)
{
    tile->area = area;
    tile->area.left &= -STAMP_SIDE;
    tile->area.right = MIN((area.right + STAMP_SIDE - 1) & -STAMP_SIDE, (int32_t)surface->width);
    move_tile(tile, surface, false);
}

void store_depth_tile(DepthTile *tile, const Surface *surface)
{
    move_tile(tile, surface, true);
}
