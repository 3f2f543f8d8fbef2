// The parts of swz_shader_reflect.
#pragma once

#include "base/task.h"
#include "isa/program.h"

#include <swizzle/reflection.h>

struct swz_reflection {
    Arena arena;
    swz_reflection_info info;
    LIST(swz_constant) constants;
    LIST(swz_definition) definitions;
    LIST(swz_declared_resource) resources;
    LIST(swz_chunk) chunks;
};

typedef struct Reflector {
    Task *task;
    const Program *program;
    swz_reflection *result; // in task->result
    size_t budget;          // records share types and names, so a small file could ask for any amount of work
} Reflector;

// Counts work against a budget, since records that share parts can multiply it. False once that is spent.
static inline bool reflector_spend(Reflector *reflector, size_t work)
{
    reflector->budget -= MIN(reflector->budget, work);
    return reflector->budget > 0;
}

// Sets the creator too.
void reflect_constants(Reflector *reflector);
void reflect_resources(Reflector *reflector);
