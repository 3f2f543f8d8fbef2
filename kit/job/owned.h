// Places for handles that an arena destroys when it is released, the newest first. Each starts as NULL:
//
//     swz_shader **shader = own_shader(job->scratch);
//
// To hand the object on, copy the handle and set the place to NULL.
#pragma once

#include "base/arena.h"

#include <swizzle/swizzle.h>

#define DEFINE_OWNER(name)                                                                     \
    static inline void destroy_owned_##name(void *place)                                       \
    {                                                                                          \
        swz_##name##_destroy(*(swz_##name **)place);                                           \
    }                                                                                          \
    static inline swz_##name **own_##name(Arena *arena)                                        \
    {                                                                                          \
        return arena_allocate_with_cleanup(arena, sizeof(swz_##name *), destroy_owned_##name); \
    }

DEFINE_OWNER(batch)
DEFINE_OWNER(bindings)
DEFINE_OWNER(instructions)
DEFINE_OWNER(pipeline)
DEFINE_OWNER(reflection)
DEFINE_OWNER(resource)
DEFINE_OWNER(shader)
