// Draws all the bins of one tile, with the result of drawing them in order. Where it can, it tests depth for
// many draws before it shades any, and leaves out the pixels that later opaque ones replace.
#pragma once

#include "raster/bins.h"

typedef struct Tile {
    Bin *first, *last; // NULL when it is empty
    Rectangle area;    // of them all
} Tile;

// What the bins of all the tiles need of a worker's memory.
typedef struct TileNeeds {
    size_t shading_bytes;
    uint64_t shapes;
} TileNeeds;

size_t tile_work_bytes(TileNeeds needs);

// For a unit of a MixedJob. It leaves out the draws from number `end` on. Returns NULL, or the draw that
// trapped, with `trap` set; the invocation is y << 16 | x.
const Painter *draw_tile(Runner *runner, Worker *worker, TileNeeds needs, const Tile *tile, uint32_t end,
                         Trap *trap);
