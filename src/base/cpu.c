#include "base/cpu.h"

#if defined(__x86_64__)

#include <xmmintrin.h>

enum { MXCSR_DEFAULT = 0x1f80, MXCSR_FLUSH = 0x8040, MXCSR_FLAGS = 0x3f };

swz_vector_unit cpu_best_vector_unit(void)
{
    __builtin_cpu_init();
    if (!__builtin_cpu_supports("avx2") || !__builtin_cpu_supports("fma"))
        return SWZ_VECTOR_BASELINE;
    bool avx512 = __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq") &&
                  __builtin_cpu_supports("avx512bw") && __builtin_cpu_supports("avx512vl") &&
                  __builtin_cpu_supports("avx512cd");
    return avx512 ? SWZ_VECTOR_AVX512 : SWZ_VECTOR_AVX2;
}

FloatMode float_mode_enter(Denormals denormals)
{
    unsigned old = _mm_getcsr();
    _mm_setcsr((old & MXCSR_FLAGS) | MXCSR_DEFAULT | (denormals == DENORMALS_FLUSHED ? MXCSR_FLUSH : 0u));
    return (FloatMode){.control = old};
}

void float_mode_restore(FloatMode mode)
{
    _mm_setcsr((unsigned)mode.control);
}

#else

swz_vector_unit cpu_best_vector_unit(void)
{
    return SWZ_VECTOR_BASELINE;
}

#if defined(__aarch64__)

FloatMode float_mode_enter(Denormals denormals)
{
    (void)denormals;
    FloatMode old;
    __asm__ volatile("mrs %0, fpcr\n\tmrs %1, fpsr" : "=r"(old.control), "=r"(old.status));
    __asm__ volatile("msr fpcr, xzr" : : : "memory");
    return old;
}

void float_mode_restore(FloatMode mode)
{
    __asm__ volatile("msr fpcr, %0\n\tmsr fpsr, %1" : : "r"(mode.control), "r"(mode.status) : "memory");
}

#else

#include <fenv.h>

FloatMode float_mode_enter(Denormals denormals)
{
    (void)denormals;
    FloatMode old = {.control = (uint64_t)fegetround()};
    fesetround(FE_TONEAREST);
    return old;
}

void float_mode_restore(FloatMode mode)
{
    fesetround((int)mode.control);
}

#endif
#endif
