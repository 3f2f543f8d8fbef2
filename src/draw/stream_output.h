// The stream output stage (D3D11.3 section 14). Both functions need a pipeline that has a declaration.
#pragma once

#include "raster/raster.h"

// Starts a draw: finds each entry among the outputs of `producer`, and works out the strides.
swz_status stream_output_begin(swz_pipeline *pipeline, const swz_shader *producer,
                               swz_diagnostics *diagnostics);

// Appends as many of the primitives as fit to the stream's buffers. They may have any number of corners.
void stream_output_write(const swz_pipeline *pipeline, uint32_t stream, const Primitives *primitives);
