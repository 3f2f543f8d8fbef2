// The IR by which a stage reads the records of the one before it, and writes its own.
#pragma once

#include "base/limits.h"
#include "lower/lower.h"
#include "state/link.h"

enum { MAX_STAGE_REGISTERS = 32 };

static inline uint32_t vertex_record_bytes(const swz_shader *producer)
{
    return vertex_record_words(producer) * (uint32_t)sizeof(uint32_t);
}

// What feeds one file of a stage's inputs. It has no padding, so it can be part of a kernel's key.
typedef struct RecordLinks {
    uint32_t file; // RegisterFile
    uint32_t record_bytes;
    uint32_t words[MAX_STAGE_REGISTERS][4]; // by register number, as link_port gives them
} RecordLinks;

// An error if the input's register is beyond those that Direct3D has.
swz_status check_register_number(const swz_shader *shader, const Port *input, swz_diagnostics *diagnostics);

swz_status link_records(Link link, RegisterFile file, RecordLinks *links, swz_diagnostics *diagnostics);

// The byte offset of each corner's record, for the primitive whose number is `primitive`. The buffer holds
// Primitives.indices.
void load_corner_offsets(Builder *b, uint32_t indices, Value primitive, uint32_t corners,
                         uint32_t record_bytes, Value *offsets);

// Sets the consumer's linked inputs: v[n][...] from the record at offsets[n], and a register that is no array
// of vertices from that at offsets[0].
void load_records(Builder *b, Lowering *lowering, const swz_shader *consumer, const RecordLinks *links,
                  uint32_t buffer, const Value *offsets, uint32_t corners);

// Sets each input of a file that has one register, such as vPrim, to `value`.
void set_scalar_input(Lowering *lowering, const swz_shader *shader, RegisterFile file, Value value);

// Writes the shader's outputs as they are now, but for those of the first 32 that have a bit in `skipped`.
void store_record(Builder *b, Lowering *lowering, const swz_shader *shader, uint32_t buffer, Value enable,
                  Value offset, uint32_t skipped);
