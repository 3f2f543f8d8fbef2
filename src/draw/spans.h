// Plain draws that are waiting, cut into units for the rasteriser. The thread that takes a unit assembles its
// primitives, shades their vertices and bins them, while all of that is in its cache.
#pragma once

#include "base/pile.h"
#include "draw/draw_plan.h"
#include "draw/vertex_batch.h"

// A plain draw. Nothing here, or that it points to, changes while it waits.
typedef struct DrawRecord {
    const DrawPlan *plan;
    Painter painter;
    const swz_bindings *bindings; // of the vertex shader
    const StageArray *attributes;
    const uint32_t *strides;
    uint32_t attribute_count, instances;
    uint32_t bases[BASE_COUNT];
} DrawRecord;

// Where a draw has come to.
typedef struct DrawCursor {
    InputAssembler start, assembler;
    uint32_t instance;
} DrawCursor;

// Empty when zeroed, but for the pile's allocator.
typedef struct Spans {
    Pile pile;
    struct Span *units[MOST_UNITS], *last;
    uint32_t room; // in the last unit, in primitives
    UnitSource source;
} Spans;

// Adds the draw from the cursor on, until it ends or there are MOST_UNITS. False when memory runs out.
bool add_spans(Spans *spans, const DrawRecord *draw, DrawCursor *cursor);

// Draws them all, with the vertex kernels of `plans`. A failure sets `label`.
swz_status draw_spans(swz_pipeline *pipeline, Spans *spans, const DrawPlans *plans, uint64_t *label,
                      swz_diagnostics *diagnostics);
void empty_spans(Spans *spans);
