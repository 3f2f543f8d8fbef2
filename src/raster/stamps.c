#include "raster/stamps.h"

void queue_begin(StampQueue *queue, const RasterPlan *plan, Worker *worker, bool one_shape,
                 bool counts_samples)
{
    queue->plan = plan;
    queue->worker = worker;
    queue->records = NULL;
    queue->one_shape = one_shape;
    queue->count = 0;
    queue->trapped = false;
    queue->counts_samples = counts_samples;
    queue->passed_samples = 0;
    const IrFunction *function = worker->kernel->function;
    for (uint32_t i = 0; i < function->buffers.count; i++) {
        IrMemory *memory = &worker->buffers[i];
        switch (function->buffers.items[i].kind) {
        case BUFFER_STAMPS: *memory = (IrMemory){(uint8_t *)queue->stamps, sizeof queue->stamps}; break;
        case BUFFER_LANE_SAMPLES:
            *memory = (IrMemory){(uint8_t *)queue->lane_samples, sizeof queue->lane_samples};
            break;
        case BUFFER_LANE_COUNTS:
            *memory = (IrMemory){(uint8_t *)queue->lane_counts, sizeof queue->lane_counts};
            break;
        case BUFFER_INTERPOLANTS: queue->records = memory; break;
        default: break;
        }
    }
}

void queue_use_records(StampQueue *queue, const uint8_t *records, uint32_t bytes)
{
    if (!queue->records)
        return;
    if (queue->count && queue->records->base != records)
        queue_flush(queue);
    *queue->records = (IrMemory){(uint8_t *)records, bytes};
}

void queue_begin_tile(StampQueue *queue)
{
    memset(queue->waiting, 0, sizeof queue->waiting);
}

// Lanes that only pad the last wave store nothing, but they load: old stamps would point into other tiles.
static void empty_the_padding(StampQueue *queue)
{
    enum { STAMPS_IN_WIDEST_WAVE = 4 };
    _Static_assert(QUEUE_STAMPS % STAMPS_IN_WIDEST_WAVE == 0, "the queue holds whole waves");
    for (uint32_t i = queue->count; i % STAMPS_IN_WIDEST_WAVE; i++)
        queue->stamps[i].coverage = 0;
}

static void collect_counts(StampQueue *queue)
{
    uint32_t sum = 0;
    for (uint32_t lane = 0; lane < queue->count * STAMP_LANES; lane++)
        sum += queue->lane_counts[lane];
    queue->passed_samples += sum;
}

void queue_flush(StampQueue *queue)
{
    empty_the_padding(queue);
    if (queue->counts_samples)
        memset(queue->lane_counts, 0, sizeof(uint32_t) * queue->count * STAMP_LANES);
    if (queue->count && !queue->trapped && !worker_call(queue->worker, queue->count * STAMP_LANES)) {
        uint32_t lane = queue->worker->call.trap_lane;
        const Stamp *stamp = &queue->stamps[lane / STAMP_LANES];
        queue->trapped = true;
        queue->trap_pixel =
            (size_t)(stamp->y + lane % STAMP_LANES / STAMP_SIDE) << 16 | (stamp->x + lane % STAMP_SIDE);
    }
    if (queue->counts_samples)
        collect_counts(queue);
    queue->count = 0;
    queue_begin_tile(queue);
}

static void queue_multisampled(StampQueue *queue, int32_t x, int32_t y, const uint32_t *pixels_by_sample)
{
    const RasterPlan *plan = queue->plan;
    uint16_t samples[STAMP_LANES] = {0};
    uint32_t any = 0;
    for (uint32_t s = 0; s < plan->samples; s++) {
        uint32_t pixels = plan->sample_mask >> s & 1 ? pixels_by_sample[s] : 0;
        any |= pixels;
        for (uint32_t lane = 0; lane < STAMP_LANES; lane++)
            samples[lane] |= (uint16_t)((pixels >> lane & 1) << s);
    }
    uint32_t runs = plan->per_sample ? plan->samples : 1;
    claim_pixels(queue, x, y, any, runs);
    for (uint32_t s = 0; s < runs; s++) {
        uint32_t pixels = !plan->per_sample ? any : plan->sample_mask >> s & 1 ? pixels_by_sample[s] : 0;
        if (pixels) {
            memcpy(queue->lane_samples[queue->count], samples, sizeof samples);
            add_stamp(queue, x, y, pixels, s);
        }
    }
}

void queue_stamp(StampQueue *queue, int32_t x, int32_t y, const uint32_t *pixels_by_sample)
{
    if (queue->plan->samples > 1) {
        queue_multisampled(queue, x, y, pixels_by_sample);
        return;
    }
    claim_pixels(queue, x, y, *pixels_by_sample, 1);
    add_stamp(queue, x, y, *pixels_by_sample, 0);
}

void queue_full_stamps(StampQueue *queue, int32_t left, int32_t right, int32_t y)
{
    if (queue->one_shape && queue->plan->samples == 1) {
        // A shape never covers a pixel twice, and its stamps in one tile fill the queue at most.
        Stamp *stamp = &queue->stamps[queue->count];
        const Stamp full = {0, (uint16_t)y, UINT16_MAX, queue->record, queue->layer, 0};
        for (int32_t x = left; x < right; x += STAMP_SIDE) {
            *stamp = full;
            stamp++->x = (uint16_t)x;
        }
        queue->count = (uint32_t)(stamp - queue->stamps);
        return;
    }
    uint32_t all[MAX_SAMPLES];
    for (uint32_t s = 0; s < MAX_SAMPLES; s++)
        all[s] = UINT16_MAX;
    for (int32_t x = left; x < right; x += STAMP_SIDE)
        queue_stamp(queue, x, y, all);
}
