#include "base/cpu.h"

#if defined(__x86_64__)

#include <xmmintrin.h>

enum { MXCSR_DEFAULT = 0x1f80, MXCSR_FLUSH = 0x8040, MXCSR_FLAGS = 0x3f, X87_DEFAULT = 0x37f };

swz_vector_unit cpu_best_vector_unit(void)
{
    __builtin_cpu_init();
    if (!__builtin_cpu_supports("avx2") || !__builtin_cpu_supports("fma")) // every such CPU has F16C
        return SWZ_VECTOR_BASELINE;
    bool avx512 = __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq") &&
                  __builtin_cpu_supports("avx512bw") && __builtin_cpu_supports("avx512vl") &&
                  __builtin_cpu_supports("avx512cd");
    return avx512 ? SWZ_VECTOR_AVX512 : SWZ_VECTOR_AVX2;
}

FloatMode float_mode_enter(Denormals denormals)
{
    unsigned old = _mm_getcsr();
    unsigned wanted =
        (old & MXCSR_FLAGS) | MXCSR_DEFAULT | (denormals == DENORMALS_FLUSHED ? MXCSR_FLUSH : 0u);
    if (wanted != old)
        _mm_setcsr(wanted);
    return (FloatMode){.control = old};
}

void float_mode_restore(FloatMode mode)
{
    _mm_setcsr((unsigned)mode.control);
}

// The status word above the control word.
static uint32_t x87_words(void)
{
    uint16_t control, status;
    __asm__ volatile("fnstcw %0\n\tfnstsw %1" : "=m"(control), "=a"(status) : : "memory");
    return (uint32_t)status << 16 | control;
}

// Slow, but fldcw cannot set the flags, and would deliver an exception that the host has pending.
static void set_x87_words(uint32_t words)
{
    uint32_t environment[7];
    __asm__ volatile("fnstenv %0" : "=m"(environment) : : "memory");
    environment[0] = words & UINT16_MAX;
    environment[1] = words >> 16;
    __asm__ volatile("fldenv %0" : : "m"(environment) : "memory");
}

FloatMode float_environment_enter(void)
{
    FloatMode old = float_mode_enter(DENORMALS_KEPT);
    old.status = x87_words();
    if ((old.status & UINT16_MAX) != X87_DEFAULT)
        set_x87_words(X87_DEFAULT);
    return old;
}

void float_environment_restore(FloatMode mode)
{
    if (x87_words() != mode.status)
        set_x87_words((uint32_t)mode.status);
    float_mode_restore(mode);
}

#else

swz_vector_unit cpu_best_vector_unit(void)
{
    return SWZ_VECTOR_BASELINE;
}

FloatMode float_environment_enter(void)
{
    return float_mode_enter(DENORMALS_KEPT);
}

void float_environment_restore(FloatMode mode)
{
    float_mode_restore(mode);
}

#if defined(__aarch64__)

FloatMode float_mode_enter(Denormals denormals)
{
    (void)denormals;
    FloatMode old;
    __asm__ volatile("mrs %0, fpcr\n\tmrs %1, fpsr" : "=r"(old.control), "=r"(old.status));
    if (old.control)
        __asm__ volatile("msr fpcr, xzr" : : : "memory");
    return old;
}

void float_mode_restore(FloatMode mode)
{
    __asm__ volatile("msr fpcr, %0\n\tmsr fpsr, %1" : : "r"(mode.control), "r"(mode.status) : "memory");
}

#else

FloatMode float_mode_enter(Denormals denormals)
{
    (void)denormals;
    fenv_t old;
    fegetenv(&old);
    fesetenv(FE_DFL_ENV);
    return old;
}

void float_mode_restore(FloatMode mode)
{
    fesetenv(&mode);
}

#endif
#endif
