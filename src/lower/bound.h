// The contract between bindings and lowering: what is bound, and how an instruction reaches it.
//
// Code is specialised on a BoundState. What may change without new code is in descriptors, which are
// `constant` buffers, so that work on them is done once a call.
#pragma once

#include "lower/lowering.h"

#include <swizzle/resources.h>

// ---- What code is specialised on ----

typedef struct ResourceState {
    swz_format format;      // of the view; SWZ_FORMAT_NONE if raw or structured
    swz_format d3d9_format; // what SM1-3 samples it as: `format`, or one such as ATI2 that expands to it
    Sm4Dimension dimension; // as declared, or the resource's own in SM1-3 and where nothing declares one
    uint32_t element_bytes; // of a texel's sample, or of a structure; 4 if raw
    uint32_t samples;
    uint32_t one_level;
    uint32_t power_of_two; // every side
} ResourceState;

// With anisotropy no filter is point.
typedef struct SamplerState {
    swz_filter min_filter, mag_filter, mip_filter;
    swz_address address[3];
    swz_comparison comparison;
    uint32_t max_anisotropy; // 1 for none
    uint32_t projected;      // as in swz_sampler, like the next two
    uint16_t srgb, fetch4;
} SamplerState;

typedef struct BoundSlot {
    uint32_t range; // an index into Interface.ranges
    uint32_t slot;
    union {
        SamplerState sampler;
        ResourceState resource;
        uint32_t function_table; // of an interface: where its declaration is in Program.instructions
    };
} BoundSlot;

// One block of memory, which is also the key. It has only what is bound, in order of range and slot.
typedef struct BoundState {
    uint32_t in_constant_file; // a bit for each SM1-3 buffer that is an array of a swz_constant_file
    uint32_t count;
    BoundSlot slots[];
} BoundState;

// `state` may be NULL.
static inline bool is_in_constant_file(const BoundState *state, uint32_t buffer)
{
    return state && buffer <= SM1_BOOL_CONSTANTS && (state->in_constant_file >> buffer & 1);
}

static inline uint32_t file_register_bytes(uint32_t buffer)
{
    return buffer == SM1_BOOL_CONSTANTS ? (uint32_t)sizeof(uint32_t) : REGISTER_BYTES;
}

// Where that slot is, or belongs. `state` may be NULL.
uint32_t bound_position(const BoundState *state, uint32_t range, uint32_t slot);

// Point and wrap in SM1-3, linear and clamp from SM4 on.
SamplerState default_sampler_state(Version version);

// ---- Descriptors ----

enum { MAX_LEVELS = 16 };

// The layout of a view, whose first level and layer are number 0. Sample s of a texel is at
//     layer * layer_pitch + level_offsets[level] + z * slice_pitch + y * row_pitch
//     + (x * samples + s) * element_bytes,
// which is below 2^31. A level's side is max(side >> level, 1). level_offsets[0] is 0.
typedef struct ResourceDescriptor {
    uint32_t width, height, depth; // at least 1. A buffer's width is its elements, or its words if raw
    uint32_t layers;               // six for each cube
    uint32_t level_count, layer_pitch;
    uint32_t row_pitch, slice_pitch; // of the first level. Where there are more, no row is padded
    uint32_t level_offsets[MAX_LEVELS];
} ResourceDescriptor;

typedef struct SamplerDescriptor {
    float border[4];
    float lod_bias, min_lod, max_lod, unused; // max_lod is FLT_MAX where there is none
    float bump_matrix[4];
    float luminance_scale, luminance_offset;
} SamplerDescriptor;

// What `this` reads.
typedef struct InstanceDescriptor {
    uint32_t buffer, offset, texture, sampler;
} InstanceDescriptor;

// DESCRIPTOR(b, resource, ResourceDescriptor, width), for a BoundResource or BoundSampler.
#define DESCRIPTOR(b, bound, type, member) \
    descriptor_word(b, (bound)->descriptor, (uint32_t)offsetof(type, member))

// The buffer that holds the descriptor of BoundState.slots[index].
uint32_t descriptor_buffer(Builder *b, uint32_t index);
Value descriptor_word(Builder *b, uint32_t descriptor, uint32_t offset);

// ---- From operands to what is bound ----

// `memory` and `descriptor` are for ir_load. The memory begins and ends with the view.
typedef struct BoundResource {
    const Range *declared;
    ResourceState state;
    uint32_t memory, descriptor; // shared memory has no descriptor
    uint32_t index;              // into BoundState.slots
} BoundResource;

typedef struct BoundSampler {
    SamplerState state;
    uint32_t descriptor;
} BoundSampler;

// A t#, u#, g# or s#, perhaps chosen at run time.
typedef struct SlotOperand {
    RegisterFile file;
    uint32_t range;       // an index into Interface.ranges, or SWZ_NO_PORT for any of the file
    uint32_t number;      // of the slot
    Value relative;       // added to the number, or 0
    bool may_lack_format; // otherwise raw, structured and shared memory count as not bound
} SlotOperand;

// The slot that an SM4/5 operand of the current instruction names.
SlotOperand operand_slot(Lowering *l, uint32_t operand);
// SM1-3: the texture (REG_RESOURCE) or sampler (REG_SAMPLER) of a sampler register or ps_1_x stage.
SlotOperand stage_slot(const Lowering *l, RegisterFile file, uint32_t stage);

// Iterates over the bound slots that `slot` can name. Start with NULL; NULL follows the last.
const BoundSlot *next_candidate(const Lowering *l, SlotOperand slot, const BoundSlot *previous);
// A bool: whether `slot` names this candidate in the lane.
Value selects_candidate(Builder *b, SlotOperand slot, const BoundSlot *candidate);
// The candidate's index in BoundState.slots.
uint32_t candidate_index(const Lowering *l, const BoundSlot *candidate);

// Lowers an access to one bound resource. It may return value 0 for any component.
// `sampler` is NULL under with_resource.
typedef Vector ResourceAction(Lowering *l, const BoundResource *resource, const BoundSampler *sampler,
                              void *user);

// Lowers `action` for each thing that the slot can name, inside an IF when there is a choice, and gives each
// lane the result of its own. Where no resource is bound that is `unbound`. So read operands and take
// derivatives before, and write results after.
Vector with_resource(Lowering *l, SlotOperand resource, Vector unbound, ResourceAction *action, void *user);
Vector with_sampled_resource(Lowering *l, SlotOperand resource, SlotOperand sampler, Vector unbound,
                             ResourceAction *action, void *user);

// The bound sampler, or else the default one. The slot must not be relative.
BoundSampler sampler_at(Lowering *l, SlotOperand sampler);
