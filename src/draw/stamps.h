// Gathers stamps until there are enough for a call of the pixel kernel.
#pragma once

#include "draw/pixel_kernel.h"

enum { QUEUE_STAMPS = TILE_WIDTH * TILE_HEIGHT / STAMP_LANES };

// One for each worker.
struct StampQueue {
    const RasterPlan *plan;
    Worker *worker;
    IrMemory *records; // the kernel's buffer of Interpolants
    uint32_t record;   // of the shape being covered
    uint16_t layer;
    bool one_primitive; // the queue is flushed after each shape

    bool trapped;
    size_t trap_pixel; // y << 16 | x

    uint32_t count;
    Stamp stamps[QUEUE_STAMPS];
    uint16_t lane_samples[QUEUE_STAMPS][STAMP_LANES]; // with several samples: those covered in each pixel
    uint16_t waiting[QUEUE_STAMPS];                   // the queued pixels of each stamp of the tile
};

void queue_begin_tile(StampQueue *queue);
// Shades all that is queued, unless the kernel has trapped.
void queue_flush(StampQueue *queue);
