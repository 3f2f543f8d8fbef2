// What a Program reads and writes, gathered from its declarations, signatures and code.
#pragma once

#include "base/hash_index.h"
#include "base/task.h"
#include "isa/sm4.h"

// A register with constant indices. Unused indices are 0.
typedef struct Register {
    RegisterFile file;
    uint32_t index_count;
    uint32_t index[3];
} Register;

typedef struct Port {
    swz_port info;
    Register reg;
    uint32_t system_values[4]; // of each component: the SM4 declaration's name token, or 0
    uint32_t interpolation;    // pixel inputs: the SM4 mode, also for SM1-3
    uint32_t read;             // inputs: the components that the code reads, whether declared or not
} Port;

// The components of an input that the stage before gives. Compiled code reads past a dcl: the lookup in a
// shadow map declares only xy.
static inline uint32_t fed_components(const Port *input)
{
    return input->info.mask | input->read;
}

// Every SM1-3 shader has these three. A register takes 16 bytes in each; b# uses its first word.
enum { SM1_FLOAT_CONSTANTS, SM1_INT_CONSTANTS, SM1_BOOL_CONSTANTS };
enum { REGISTER_BYTES = 16 };

static inline uint32_t sm1_constant_buffer(RegisterFile file)
{
    return file == REG_CONSTANT       ? SM1_FLOAT_CONSTANTS
           : file == REG_INT_CONSTANT ? SM1_INT_CONSTANTS
                                      : SM1_BOOL_CONSTANTS;
}

typedef struct ConstantBuffer {
    RegisterFile file;
    uint32_t id;          // the operand's first index: the slot, or in SM5.1 the range
    uint32_t space, slot; // the first slot
    uint32_t range;       // of several slots, which are bound as resources are: its index; or SWZ_NO_PORT
    uint32_t registers;   // as declared, or as far as the code reads; SM1-3: the size of the register file
    bool is_used;         // SM4/5: by code that names it

    // SM1-3: the first `defined_span` registers, 0 except for those that `def`, `defi` or `defb` gives.
    uint32_t defined_span;
    uint32_t *definitions;
    bool *is_defined;
} ConstantBuffer;

// Slots that are declared together, or one that is used undeclared. In SM1-3 each sampler register or texture
// stage has two: a REG_SAMPLER and a REG_RESOURCE.
typedef struct Range {
    RegisterFile file; // REG_RESOURCE, REG_UAV, REG_SAMPLER, REG_SHARED, REG_INTERFACE or REG_CONSTANT_BUFFER
    uint32_t id;       // the operand's first index
    uint32_t space, first, last;
    Sm4Dimension dimension;         // SM4_DIMENSION_UNKNOWN takes any
    uint32_t stride;                // if structured
    uint32_t offset, bytes;         // within a group's shared memory
    const Instruction *declaration; // or NULL
    bool is_used;                   // by code that names it
} Range;

static inline bool range_has_slot(const Range *range, uint32_t slot)
{
    return slot >= range->first && slot <= range->last;
}

typedef LIST(Port) PortList;

// Each enum is as the shader has it, or 0 if it is not declared.
typedef struct TessellatorSettings {
    Sm4Domain domain;
    Sm4Partitioning partitioning;
    Sm4TessOutput output;
    uint32_t max_factor; // a float's bits
} TessellatorSettings;

typedef struct Interface {
    swz_shader_info info;
    // Each register that is declared, or that the code reads or writes with constant indices, once, in order
    // of file and index. An array of vertices has a port for each vertex. ps_1_x has r0 as an output.
    // A hull shader's control points come in as v[][] and go out as vocp[][], and its constants as vpc.
    PortList inputs, outputs;
    // If a geometry shader declares a stream other than 0: `outputs` again for each stream, with only the
    // components, semantics and system values of that stream.
    bool has_streams;
    PortList stream_outputs[SM4_STREAMS];
    LIST(ConstantBuffer) constant_buffers;
    LIST(Range) ranges;
    HashIndex buffer_index, range_index;  // by id and slot; by file and id
    uint32_t group_size[3], shared_bytes; // of a compute shader
    bool has_barriers;
    const uint32_t *immediate_buffer;
    uint32_t immediate_words;
    uint32_t temps; // r# registers declared or used

    TessellatorSettings tessellator;
    uint32_t output_points; // of a hull shader
    bool has_control_point_phase;
} Interface;

// In task->result. Numbers beyond any limit are errors.
const Interface *interface_build(Task *task, const Program *program);

// Likewise, but empty apart from the profile and dialect.
Interface *interface_start(Task *task, const Program *program);

// The operand's register, ignoring relative parts.
Register operand_register(const Operand *operand);

// The file under which the inputs list this one. A hull shader has several names for its control points.
RegisterFile input_file(const Interface *interface, RegisterFile file);

// Whether it counts the instances of a hull shader's phase.
static inline bool is_instance_id(RegisterFile file)
{
    return file == REG_CONTROL_POINT_ID || file == REG_FORK_INSTANCE_ID || file == REG_JOIN_INSTANCE_ID;
}

bool has_input_in(const Interface *interface, RegisterFile file);

static inline PortList outputs_of_stream(const Interface *interface, uint32_t stream)
{
    return interface->has_streams || stream ? interface->stream_outputs[stream] : interface->outputs;
}

// An index into the list, or SWZ_NO_PORT.
uint32_t find_port(const PortList *ports, Register reg);

// An index into the list, or SWZ_NO_PORT. Before SM5.1 the slot is the id.
uint32_t find_constant_buffer(const Interface *interface, uint32_t id, uint32_t slot);

// An index into Interface.ranges, or SWZ_NO_PORT.
uint32_t find_range(const Interface *interface, RegisterFile file, uint32_t id);

static inline bool waits_for_group(const Program *program, const Instruction *instruction)
{
    return program->version.stage == SWZ_STAGE_COMPUTE && instruction->opcode == SM4_SYNC &&
           instruction->controls & SM4_SYNC_THREADS;
}

// Whether a group's threads must run together, and apart from other groups'.
static inline bool needs_whole_groups(const Interface *interface)
{
    return interface->has_barriers || interface->shared_bytes;
}
