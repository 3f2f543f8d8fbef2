// What differs between processors: vector units and the floating-point mode.
#pragma once

#include "base/bits.h"

#include <fenv.h>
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

#if defined(__x86_64__) || defined(__aarch64__)
typedef struct FloatMode {
    uint64_t control, status; // MXCSR and the x87 unit's words, or FPCR and FPSR
} FloatMode;
#else
typedef fenv_t FloatMode;
#endif

// For the library's own arithmetic: rounds to nearest with exceptions masked. Returns the mode that it
// replaced, flags included. To be quick, it leaves the x87 unit alone.
FloatMode float_mode_enter(Denormals denormals);
void float_mode_restore(FloatMode mode);

// For code that is not ours: the host's callbacks, LLVM and the C library, whose strtod and printf round as
// the x87 unit does. The same with denormals kept, and the x87 unit included.
FloatMode float_environment_enter(void);
void float_environment_restore(FloatMode mode);

enum { CACHE_LINE_BYTES = 64 };

static inline void prefetch_to_write(const void *address)
{
#if defined(__x86_64__)
    __asm__("prefetchw (%0)" : : "r"(address)); // compilers hold it back, though every x86-64 CPU accepts it
#else
    __builtin_prefetch(address, 1);
#endif
}
