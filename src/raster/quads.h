// Step 4 of raster.h with VARIANT_QUADS: queues the quads that pass the depth test, from any shapes, and
// calls the pixel kernel on full vectors of them. The kernel sees rows of inputs and of texels, which are
// moved from and to the targets here.
#pragma once

#include "raster/tile.h"

typedef struct QuadTarget {
    const Surface *surface;
    uint32_t texel_bytes;
    uint8_t *texels; // one for each lane
} QuadTarget;

typedef struct QuadQueue {
    const TilePlan *plan;
    Worker *worker;
    const uint8_t *records;
    uint32_t (*rows)[ROW_WORDS];
    QuadTarget targets[SWZ_MAX_TARGETS]; // those that the kernel writes
    uint32_t target_count;

    bool trapped;
    size_t trap_pixel; // y << 16 | x

    // Whole stamps, as four quads each, come first in a call. The other quads wait apart until then.
    uint32_t whole_count, other_count;
    Quad quads[QUEUE_QUADS], others[QUEUE_QUADS];
    Fragments fragments;
    uint16_t waiting[TILE_STAMPS]; // the pixels of the tile that must not be queued again yet
    int32_t tile_x, tile_y;
} QuadQueue;

size_t quad_rows_bytes(const TilePlan *plan);
// Binds the kernel's rows, which it places in `memory`.
void begin_quads(QuadQueue *queue, const TilePlan *plan, Worker *worker, void *memory);
// As shade_tile and shade_fragments.
void shade_quads(QuadQueue *queue, const TileShapes *shapes, DepthTile *depth);
void shade_passing_quads(QuadQueue *queue, const TileShapes *shapes, const uint32_t *numbers,
                         const Fragment *fragments, uint32_t count);
// Shades all that is queued, unless the kernel has trapped.
void flush_quads(QuadQueue *queue);
