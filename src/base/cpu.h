// What differs between processors: vector units and the floating-point mode.
#pragma once

#include "base/bits.h"

#include <swizzle/core.h>

// Each unit implies those before it in the enum.
swz_vector_unit cpu_best_vector_unit(void);

// Whether the hardware can flush denormals as the lane IR defines it. Arm's flush mode tests a result
// before rounding it, x86's after, so on Arm the IR flushes by itself.
#if defined(__x86_64__)
#define CPU_FLUSHES_DENORMALS true
#else
#define CPU_FLUSHES_DENORMALS false
#endif

typedef enum Denormals { DENORMALS_KEPT, DENORMALS_FLUSHED } Denormals;

typedef struct FloatMode {
    uint64_t control, status;
} FloatMode;

// Rounds to nearest with exceptions masked. Returns the mode that it replaced, flags included.
FloatMode float_mode_enter(Denormals denormals);
void float_mode_restore(FloatMode mode);

enum { CACHE_LINE_BYTES = 64 };

static inline void prefetch_to_write(const void *address)
{
#if defined(__x86_64__)
    __asm__("prefetchw (%0)" : : "r"(address)); // compilers hold it back, though every x86-64 CPU accepts it
#else
    __builtin_prefetch(address, 1);
#endif
}
