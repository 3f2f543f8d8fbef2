// Gathers stamps until there are enough for a call of the pixel kernel.
#pragma once

#include "draw/pixel_kernel.h"

enum { QUEUE_STAMPS = TILE_WIDTH * TILE_HEIGHT / STAMP_LANES };

// One for each worker.
typedef struct StampQueue {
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
} StampQueue;

void queue_begin_tile(StampQueue *queue);
// Shades all that is queued, unless the kernel has trapped.
void queue_flush(StampQueue *queue);

// The queued pixels of the stamp at (x, y), and after it those of the stamps to its right.
static inline uint16_t *waiting_at(StampQueue *queue, int32_t x, int32_t y)
{
    uint32_t row = (uint32_t)y % TILE_HEIGHT / STAMP_SIDE, column = (uint32_t)x % TILE_WIDTH / STAMP_SIDE;
    return &queue->waiting[row * (TILE_WIDTH / STAMP_SIDE) + column];
}

// Lanes that run together read the targets before any writes them, so no pixel may be queued twice.
static inline void claim_pixels(StampQueue *queue, uint16_t *waiting, uint32_t pixels, uint32_t stamps)
{
    if (__builtin_expect((*waiting & pixels) || queue->count + stamps > QUEUE_STAMPS, false))
        queue_flush(queue);
    *waiting |= (uint16_t)pixels;
}

// Does nothing without pixels, and does so with no branch, which no CPU could predict.
static inline void add_stamp(StampQueue *queue, int32_t x, int32_t y, uint32_t pixels, uint32_t sample)
{
    queue->stamps[queue->count] =
        (Stamp){(uint16_t)x, (uint16_t)y, pixels, queue->record, queue->layer, (uint16_t)sample};
    queue->count += pixels != 0;
}

// With the pixels that are covered at each sample.
void queue_stamp(StampQueue *queue, int32_t x, int32_t y, const uint32_t *pixels_by_sample);
// A row of stamps, from `left` to before `right`, that are covered whole.
void queue_full_stamps(StampQueue *queue, int32_t left, int32_t right, int32_t y);

// Queues the shape's stamps within `area`, which lies in one tile and within its bounds.
void cover_shape(const Shape *shape, Rectangle area, StampQueue *queue);
