// Every limit on input, each well above real shaders. docs/limits.md lists them.
#pragma once

enum {
    LIMIT_ERRORS = 1000,             // reported for one call; likewise warnings
    LIMIT_SHADER_BYTES = 64 << 20,   // a source, an included file or bytecode
    LIMIT_INSTRUCTIONS = 1 << 20,    // in a shader
    LIMIT_NESTING = 256,             // blocks and calls, together
    LIMIT_INCLUDE_DEPTH = 32,        //
    LIMIT_MACRO_DEPTH = 128,         // macros within macros, and brackets in an expression
    LIMIT_MACRO_TOKENS = 8 << 20,    // made by expansion and inclusion
    LIMIT_TEMPS = 4096,              // r# registers; likewise all x# registers together
    LIMIT_CONSTANT_BYTES = 1 << 20,  // in one constant buffer
    LIMIT_INDEX_DEPTH = 4,           // SM4/5 relative indices within relative indices
    LIMIT_MESSAGE_ARGUMENTS = 256,   // of printf and errorf
    LIMIT_TYPE_DEPTH = 64,           // reflected structs within structs
    LIMIT_NAME_BYTES = 16 << 20,     // for the names of reflected constants
    LIMIT_CONSTANT_BUFFERS = 1024,   // in a shader, an SM5.1 range counting as one
    LIMIT_RANGES = 1024,             // declarations of resources, samplers, shared memory and interfaces
    LIMIT_BOUND_SLOTS = 4096,        // resources, samplers, instances and buffers of ranges bound to a shader
    LIMIT_SHARED_BYTES = 1 << 20,    // in a thread group
    LIMIT_GROUPS = 65535,            // along each axis of a dispatch
    LIMIT_GROUP_THREADS = 1024,      //
    LIMIT_OUTPUT_VERTICES = 1024,    // of a geometry shader
    LIMIT_GEOMETRY_INSTANCES = 32,   //
    LIMIT_PORTS = 2048,              // registers in one file of inputs or outputs
    LIMIT_SIGNATURE_ELEMENTS = 4096, //
    LIMIT_SEMANTIC_BYTES = 1024,     //
    LIMIT_INPUT_VERTICES = 32,       // in a primitive or patch
    LIMIT_PHASE_INSTANCES = 128,     // of a hull shader's fork or join phase
    LIMIT_IR_OPERATIONS = 4 << 20,   // after calls are inlined
    LIMIT_IR_WORK = 64 << 20,        // operations tried, merged or not, and entries searched
    LIMIT_JIT_EFFORT = 1 << 16,      // in operations, as jit/effort.c weighs them
    LIMIT_JIT_STACK_BYTES = 128 << 10, // the frame of compiled code
    LIMIT_THREADS = 256,               //
    LIMIT_TEXTURE_SIDE = 16384,
    LIMIT_TEXTURE_LEVELS = 15,
    LIMIT_TEXTURE_LAYERS = 2048, // and the depth of a volume
    LIMIT_TEXTURE_SAMPLES = 16,
    LIMIT_RESOURCE_BYTES = 0x7fffffff,
};
