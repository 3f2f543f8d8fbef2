// Takes units of primitives through the rasteriser in two jobs. In the first, each thread takes whole units
// and makes their bins. In the second it takes whole tiles, so targets need no locks. The two are repeated
// whenever the memory for shapes is full.
#pragma once

#include "raster/bins.h"

enum { UNIT_PRIMITIVES = 1024, MOST_UNITS = 1024, MOST_PLANS = 512 };

// All of a source's draws have the same targets, and MOST_PLANS between them at most.
typedef struct UnitSource {
    const RasterPlan *targets; // the plan of any of the draws
    uint32_t units;
    Kernel *const *kernels; // that `bin_unit` calls
    uint32_t kernel_count;
    size_t worker_bytes;
    // Bins a unit's primitives, and may be asked to again. False if the binner is full, or after a trap.
    bool (*bin_unit)(void *argument, Worker *worker, uint32_t unit, Binner *binner);
    void *argument;

    // Guesses, which count_primitives adds to.
    size_t shape_bytes;
    float nanoseconds;
    bool may_hide; // so the more shapes are drawn together, the better
} UnitSource;

// For the primitives of one draw.
void count_primitives(UnitSource *source, const PixelPlan *plan, uint32_t count);

// How far drawing came before it failed.
typedef struct UnitFailure {
    const Painter *painter; // whose pixel kernel failed, or NULL
    uint32_t unit;          // otherwise the first that is not finished
} UnitFailure;

// A trap in `bin_unit` gives SWZ_ERROR_STEPS with no message, once all before it has been drawn without one.
swz_status draw_units(swz_pipeline *pipeline, const UnitSource *source, UnitFailure *failure,
                      swz_diagnostics *diagnostics);
