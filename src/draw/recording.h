// A pipeline's pending draws: it keeps a record of each, and runs them when a later one needs that.
#pragma once

#include "draw/topology.h"
#include "state/pipeline.h"

// The first two are called with denormals kept. A failure in running sets the pipeline's failed_draw.

// For a draw that passes is_plain_draw, and whose label is in failed_draw. Unless it may wait, it is done
// when this returns.
swz_status add_plain_draw(swz_pipeline *pipeline, const swz_draw_options *options, bool may_wait,
                          swz_diagnostics *diagnostics);

swz_status flush_draws(swz_pipeline *pipeline, swz_diagnostics *diagnostics);
void discard_draws(swz_pipeline *pipeline);
