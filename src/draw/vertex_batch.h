// A batch of primitives in the vertex stage: their distinct vertices, and room for the records.
#pragma once

#include "draw/topology.h"
#include "draw/vertex_kernel.h"
#include "raster/vector/steps.h"

// A batch shades a vertex once if its indices lie within this many of one another, and otherwise nearly
// always once.
enum { VERTEX_CACHE_ENTRIES = 1 << 15 };

typedef struct VertexBatch {
    uint32_t corners;
    uint32_t *records, *vertex_ids, *instance_ids; // for each vertex
    uint32_t *indices, *primitive_ids;
    uint32_t vertex_count, primitive_count; // of one instance
} VertexBatch;

size_t vertex_batch_bytes(uint32_t primitives, uint32_t corners, uint32_t record_bytes);
// Also sets the arrays that the batch holds.
VertexBatch lay_out_vertex_batch(void *memory, uint32_t primitives, uint32_t corners, uint32_t record_bytes,
                                 StageArray *arrays);

// The content of the kernel's other arrays.
void find_vertex_bases(const swz_draw_options *options, uint32_t bases[BASE_COUNT]);
void list_attributes(const swz_pipeline *pipeline, StageArray *attributes, uint32_t *strides);

// The steps with which assemble_batch may list vertices that no primitive uses, or NULL if it must not.
const VectorSteps *range_steps_for(const swz_pipeline *pipeline, const Kernel *kernel);
// Takes up to `most` primitives. `cache` has VERTEX_CACHE_ENTRIES, with any content.
void assemble_batch(VertexBatch *batch, InputAssembler *assembler, uint32_t most, uint16_t *cache,
                    const VectorSteps *range_steps);
// Appends copies of the assembled instance, so that several instances share one batch.
void repeat_batch(VertexBatch *batch, uint32_t copies);
// Gives the primitives of that many of the copies.
Primitives number_instances(VertexBatch *batch, uint32_t first_instance, uint32_t copies);

// `instance` is NULL in a draw that has only one.
swz_status report_vertex_trap(const swz_shader *shader, const Runner *runner, uint32_t vertex,
                              const uint32_t *instance, swz_diagnostics *diagnostics);
