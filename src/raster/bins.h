// Step 2 of raster.h: one thread has primitives set up, and sorts their shapes by tile.
#pragma once

#include "raster/pixel_plan.h"

// The shapes of one Part that reach one tile.
typedef struct Bin {
    const struct Part *part;
    struct Bin *next; // in its tile
    uint32_t *numbers;
    uint32_t tile, count;
    Rectangle area;
} Bin;

// Consecutive shapes whose draws paint alike.
typedef struct Part {
    struct Part *next; // in its unit
    const Painter *painter;
    Shape *shapes;
    uint8_t *records;
    uint32_t shape_count, bin_count;
    ShapeTotals totals;
    Bin bins[];
} Part;

// The memory for shapes and parts, from which threads take blocks.
typedef struct ShapeMemory {
    uint8_t *base;
    size_t bytes, block_bytes;
    atomic_size_t taken;
} ShapeMemory;

// What is left of a block.
typedef struct Block {
    uint8_t *next, *end;
} Block;

// Each thread's own. They start as zeros.
typedef struct Blocks {
    _Alignas(CACHE_LINE_BYTES) Block shapes;
    Block records, parts;
} Blocks;

typedef struct TileGrid {
    uint32_t columns, tiles;
} TileGrid;

// Makes the parts of one unit of work.
typedef struct Binner {
    ShapeMemory *memory;
    Blocks *blocks;
    TileGrid grid;
    uint32_t skipped; // how many of the next shapes an earlier try has drawn
    uint32_t sealed;  // how many are in parts
    bool is_full;     // the memory ran out
    Part *first_part, **last_part;

    // The part in the making.
    const Painter *painter;
    ShapeSink sink;
    ShapeTotals totals;
    struct BinLink *links;
    Bin *bins;
    uint32_t *bin_of_tile; // valid where that bin names the tile, so it is never cleared
    uint32_t link_count, bin_count;
} Binner;

// The first four fields are set, and the others 0. `scratch` has binner_bytes.
size_t binner_bytes(TileGrid grid);
void begin_binning(Binner *binner, void *scratch);

// With denormals kept. If the plan has sets_up_vectors, `corners` has every vertex, projected. False when the
// memory is full.
bool bin_primitives(Binner *binner, const Painter *painter, const Primitives *primitives,
                    const Corner *corners, uint32_t first, uint32_t end);
void end_binning(Binner *binner);
