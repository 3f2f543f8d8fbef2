// Step 4 of raster.h: gathers stamps until there are enough for a call of the pixel kernel.
#pragma once

#include "raster/pixel_kernel.h"

enum { QUEUE_STAMPS = TILE_WIDTH * TILE_HEIGHT / STAMP_LANES };

// Each worker has a queue of its own.
typedef struct StampQueue {
    const RasterPlan *plan;
    Worker *worker;
    IrMemory *records; // the kernel's buffer of Interpolants
    uint32_t record;   // of the shape being covered
    uint16_t layer;
    bool one_shape; // the queue is flushed after each shape

    bool counts_samples;

    bool trapped;
    size_t trap_pixel; // y << 16 | x

    uint32_t count;
    Stamp stamps[QUEUE_STAMPS];
    uint16_t lane_samples[QUEUE_STAMPS][STAMP_LANES]; // with several samples: those covered in each pixel
    // The queued pixels of each quad of the tile, and of those that a stamp may overhang.
    uint8_t waiting[TILE_HEIGHT / QUAD_SIDE + 1][TILE_WIDTH / QUAD_SIDE + 2];

    // Only with counts_samples.
    uint64_t passed_samples;
    uint32_t lane_counts[QUEUE_STAMPS * STAMP_LANES];
} StampQueue;

// Binds the kernel's buffers that lie in the queue.
void queue_begin(StampQueue *queue, const RasterPlan *plan, Worker *worker, bool one_shape,
                 bool counts_samples);
// Flushes, unless the kernel has these Interpolants already.
void queue_use_records(StampQueue *queue, const uint8_t *records, uint32_t bytes);
void queue_begin_tile(StampQueue *queue);
// Shades all that is queued, unless the kernel has trapped.
void queue_flush(StampQueue *queue);

// Two rows of a stamp, as a byte for each of their two quads.
static inline uint16_t by_quads(uint32_t rows)
{
    const uint32_t left = 0x33, right = 0xcc;
    return (uint16_t)((rows & left) | (rows & right) << (8 - QUAD_SIDE));
}

// Lanes that run together read the targets before any writes them, so no pixel may be queued twice.
static inline void claim_pixels(StampQueue *queue, int32_t x, int32_t y, uint32_t pixels, uint32_t stamps)
{
    uint32_t row = (uint32_t)y % TILE_HEIGHT / QUAD_SIDE, column = (uint32_t)x % TILE_WIDTH / QUAD_SIDE;
    uint16_t upper, lower, new_upper = by_quads(pixels), new_lower = by_quads(pixels >> 8);
    memcpy(&upper, &queue->waiting[row][column], sizeof upper);
    memcpy(&lower, &queue->waiting[row + 1][column], sizeof lower);
    if (__builtin_expect(((upper & new_upper) | (lower & new_lower)) || queue->count + stamps > QUEUE_STAMPS,
                         false)) {
        queue_flush(queue);
        upper = lower = 0;
    }
    upper |= new_upper;
    lower |= new_lower;
    memcpy(&queue->waiting[row][column], &upper, sizeof upper);
    memcpy(&queue->waiting[row + 1][column], &lower, sizeof lower);
}

// Does nothing without pixels, and does so with no branch, which no CPU could predict.
static inline void add_stamp(StampQueue *queue, int32_t x, int32_t y, uint32_t pixels, uint32_t sample)
{
    queue->stamps[queue->count] =
        (Stamp){(uint16_t)x, (uint16_t)y, pixels, queue->record, queue->layer, (uint16_t)sample};
    queue->count += pixels != 0;
}

// Queues one stamp. `pixels_by_sample` has a mask of the covered pixels for each sample.
void queue_stamp(StampQueue *queue, int32_t x, int32_t y, const uint32_t *pixels_by_sample);
// Queues a row of stamps, from `left` to before `right`, that are covered whole.
void queue_full_stamps(StampQueue *queue, int32_t left, int32_t right, int32_t y);

// Queues the shape's stamps within `area`, which lies in one tile and within its bounds.
void cover_shape(const Shape *shape, Rectangle area, StampQueue *queue);
