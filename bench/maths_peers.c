#include "maths_peers.h"

#include <math.h>
#include <string.h>

#define ARRAY_FUNCTION(name, Type, function)                               \
    static void name(const float *inputs, float *outputs, size_t count)    \
    {                                                                      \
        for (size_t i = 0; i < count; i += sizeof(Type) / sizeof(float)) { \
            Type value;                                                    \
            memcpy(&value, inputs + i, sizeof value);                      \
            value = function(value);                                       \
            memcpy(outputs + i, &value, sizeof value);                     \
        }                                                                  \
    }

ARRAY_FUNCTION(libc_exp, float, exp2f)
ARRAY_FUNCTION(libc_log, float, log2f)

// The libraries' headers declare only the widths that a whole file is compiled for, so we name the symbols.
#define VECTOR_FUNCTION(name, lanes, features, symbol)                                        \
    typedef float name##_lanes __attribute__((vector_size((lanes) * sizeof(float))));         \
    __attribute__((target(features))) name##_lanes name##_once(name##_lanes) __asm__(symbol); \
    __attribute__((target(features))) ARRAY_FUNCTION(name, name##_lanes, name##_once)

#define VECTOR_PEER(name, lanes, features, prefix, suffix)              \
    VECTOR_FUNCTION(name##_exp, lanes, features, prefix "exp2f" suffix) \
    VECTOR_FUNCTION(name##_log, lanes, features, prefix "log2f" suffix)

#ifdef HAVE_LIBMVEC
VECTOR_PEER(libmvec_4, 4, "sse2", "_ZGVbN4v_", "")
VECTOR_PEER(libmvec_8, 8, "avx2", "_ZGVdN8v_", "")
VECTOR_PEER(libmvec_16, 16, "avx512f", "_ZGVeN16v_", "")
#endif

#ifdef HAVE_SLEEF
VECTOR_PEER(sleef_u10_4, 4, "sse2", "Sleef_", "4_u10sse2")
VECTOR_PEER(sleef_u10_8, 8, "avx2", "Sleef_", "8_u10avx2")
VECTOR_PEER(sleef_u10_16, 16, "avx512f", "Sleef_", "16_u10avx512f")
VECTOR_PEER(sleef_u35_4, 4, "sse2", "Sleef_", "4_u35sse2")
VECTOR_PEER(sleef_u35_8, 8, "avx2", "Sleef_", "8_u35avx2")
VECTOR_PEER(sleef_u35_16, 16, "avx512f", "Sleef_", "16_u35avx512f")
#endif

// clang-format off
#define AT_EACH_WIDTH(title, name)                                \
    {title, SWZ_VECTOR_BASELINE, {name##_4_exp, name##_4_log}},   \
    {title, SWZ_VECTOR_AVX2, {name##_8_exp, name##_8_log}},       \
    {title, SWZ_VECTOR_AVX512, {name##_16_exp, name##_16_log}}
// clang-format on

const Peer peers[] = {
    {"C library, scalar", SWZ_VECTOR_BEST, {libc_exp, libc_log}},
#ifdef HAVE_LIBMVEC
    AT_EACH_WIDTH("libmvec", libmvec),
#endif
#ifdef HAVE_SLEEF
    AT_EACH_WIDTH("SLEEF 1 ULP", sleef_u10),
    AT_EACH_WIDTH(YARDSTICK_PEER, sleef_u35),
#endif
    {0},
};
