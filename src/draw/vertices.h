// The front of a draw that is not plain (draw_plan.h): assembles primitives a batch at a time, shades their
// vertices, and passes them on.
#pragma once

#include "draw/stages.h"
#include "draw/topology.h"

typedef swz_status NextStage(swz_pipeline *pipeline, const Primitives *batch, swz_diagnostics *diagnostics);

// `start` is the assembler for these options, which are checked and have at least one instance.
swz_status vertices_draw(swz_pipeline *pipeline, const swz_draw_options *options, const InputAssembler *start,
                         NextStage *next, swz_diagnostics *diagnostics);
