// Turns a Program into lane IR. What instructions mean is in this folder and nowhere else. The program need
// not have been validated: what cannot run fails the builder's task.
//
// The caller surrounds the shader with its own IR, so that fetching, shading and storing are one function:
// lower_begin, lower_set_input for each input, lower_body, then lower_output for each result.
//
// In comments, "value 0" is the Value numbered 0, which stands for none, not the constant zero; "a bool" is a
// Value of TYPE_BOOL; and "D3D11.3" is the Direct3D 11.3 Functional Specification.
#pragma once

#include "ir/builder.h"
#include "isa/interface.h"
#include "lower/mode.h"

// The kinds of IrBuffer that lowering asks for. The caller numbers its own from BUFFER_FIRST_CALLERS.
typedef enum BufferKind {
    BUFFER_CONSTANTS,   // index: into Interface.constant_buffers. Has the `def` values, except in a constant
                        // file
    BUFFER_DEFINITIONS, // with the same index: ConstantBuffer.definitions
    BUFFER_IS_DEFINED,  // likewise ConstantBuffer.is_defined
    BUFFER_IMMEDIATE,   // Interface.immediate_buffer
    BUFFER_RESOURCE,    // these three have an index into BoundState.slots
    BUFFER_DESCRIPTOR,
    BUFFER_COUNTER,
    BUFFER_DEFAULT_SAMPLER, // its descriptor
    BUFFER_SHARED,          // index: into Interface.ranges. The dispatch supplies it
    BUFFER_STOP,            // a StopRecord. The runner supplies it
    BUFFER_FIRST_CALLERS = 64
} BufferKind;

typedef struct Lowering Lowering;

typedef struct LowerOptions {
    LowerMode mode;
    const struct BoundState
        *bound; // the formats and sampler state to specialise on; NULL if nothing is bound

    // Pixel shaders in a draw. Lanes LANE ^ 1 and LANE ^ 4 are then a pixel's neighbours in x and y;
    // otherwise derivatives are 0.
    bool quads;
    uint32_t samples; // of the targets
    // Sets every input again, as it is at an offset from the pixel's centre, or with value 0 at its centroid.
    void (*evaluate)(void *user, Value dx, Value dy);

    // Geometry shaders: called where the shader emits, to take each lower_output of the stream, and cuts.
    void (*emit)(void *user, Lowering *lowering, uint32_t stream);
    void (*cut)(void *user, Lowering *lowering, uint32_t stream);
    void *user;
} LowerOptions;

Lowering *lower_begin(Builder *b, const Program *program, const Interface *interface,
                      const LowerOptions *options);

// Outside any region, before the body. A component that is not set has its port's default.
void lower_set_input(Lowering *lowering, uint32_t port, uint32_t component, Value value);

// `is_helper` is a bool: the lane runs only for its neighbours' derivatives.
void lower_set_helper(Lowering *lowering, Value is_helper);

// Before the body: what a debugger knows the lane's invocation by (swz_step.id). Value 0 counts as 0.
void lower_set_id(Lowering *lowering, Value x, Value y, Value z);

// Fails the task for what cannot run, such as an instruction with no lowering or an unclosed block.
// A loop that passes the call's LIMIT traps, with the index of its instruction as the code.
void lower_body(Lowering *lowering);

// An output as the next stage sees it. For example, oD0 is clamped.
Value lower_output(Lowering *lowering, uint32_t port, uint32_t component);
// What an instruction would read from the register now. a0 and aL hold integers, p0 all ones or 0.
Value lower_register(Lowering *lowering, Register reg, uint32_t component);
// A bool: whether the lane has been discarded so far.
Value lower_discarded(Lowering *lowering);

// Whether a watched invocation that comes to this instruction stops before it.
bool makes_step(Opcode opcode);
