// Warnings of what Direct3D draws, but what is probably a slip. A pipeline gives each once. Both functions
// need a list of messages, and fail only when memory runs out.
#pragma once

#include "state/pipeline.h"

// Warns of each input that a stage reads, and that the stage before it has no output for.
swz_status warn_of_unlinked_inputs(swz_pipeline *pipeline, const swz_shader *rasterised,
                                   swz_diagnostics *diagnostics);

// For an input of the vertex shader. `empty` is its attribute, which has no data, or NULL if it has none.
swz_status warn_of_unfed_input(swz_pipeline *pipeline, const Port *input, const Attribute *empty,
                               swz_diagnostics *diagnostics);
