// What a plain draw derives from the pipeline's state: it is worked out once, and used again while that state
// is the same. A plain draw goes from a vertex shader with no side effects straight to the rasteriser.
#pragma once

#include "raster/units.h"

typedef struct DrawPlan {
    PixelPlan pixels;
    Kernel *vertex_kernel; // held
    const VectorSteps *range_steps;
    uint32_t written_slots; // a bit for each surface that the draw may write
    bool can_wait;          // it writes no UAV

    uint8_t *key; // all that the plan depends on
    size_t key_bytes, key_capacity;
} DrawPlan;

// All zeros at first.
typedef struct DrawPlans {
    DrawPlan *items[MOST_PLANS];        // those from `count` on are spare, or NULL
    Kernel *vertex_kernels[MOST_PLANS]; // of each
    uint32_t count, last_used;
} DrawPlans;

bool is_plain_draw(const swz_pipeline *pipeline, swz_topology topology);

// Finds the present state's plan among the latest, or checks that state and adds one. `plans` is not full.
swz_status find_draw_plan(swz_pipeline *pipeline, DrawPlans *plans, uint32_t corners, DrawPlan **plan,
                          swz_diagnostics *diagnostics);

// Finds each kernel that a plain draw could need in the present state.
swz_status find_plain_kernels(swz_pipeline *pipeline, uint32_t corners, swz_diagnostics *diagnostics);

// Keeps only the plan that was found last.
void trim_draw_plans(DrawPlans *plans);
void release_draw_plans(const Allocator *allocator, DrawPlans *plans);
