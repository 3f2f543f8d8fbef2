// The vector operations of hand_kernels.h, for AVX-512.
#include "hand.h"

#ifdef __x86_64__
#include <immintrin.h>
#include <math.h>
#include <string.h>

#define TARGET __attribute__((target("avx512f,avx512dq,avx512vl")))
#define INLINE TARGET __attribute__((always_inline)) static inline

enum { LANES = 16, ROWS_IN_FLIGHT = 4 };
typedef __m512 Floats;
typedef uint32_t Words __attribute__((vector_size(sizeof(Floats))));
typedef __mmask16 Mask;

#define splat _mm512_set1_ps
#define mad _mm512_fmadd_ps
#define least _mm512_min_ps
#define most _mm512_max_ps
#define root _mm512_sqrt_ps
#define floor_of _mm512_floor_ps
#define LOW_PAIRS _mm512_unpacklo_ps
#define HIGH_PAIRS _mm512_unpackhi_ps
#define SHUFFLE _mm512_shuffle_ps
#define nearest(x) ((Words)_mm512_cvtps_epi32(x))
#define scale _mm512_scalef_ps
#define at_most(a, b) _mm512_cmp_ps_mask(a, b, _CMP_LE_OQ)
#define choose(mask, yes, no) _mm512_mask_mov_ps(no, mask, yes)
#define count_up(count, mask) _mm512_mask_add_ps(count, mask, count, splat(1))
#define is_empty(mask) ((mask) == 0)

// Into a power of two and a significand from 0.75 to 1.5.
INLINE Floats split(Floats x, Floats *exponent)
{
    *exponent = _mm512_getexp_ps(x * (4.0f / 3));
    return _mm512_scalef_ps(x, -*exponent);
}

INLINE Floats load_parts(const float *from, size_t stride)
{
    Floats v = _mm512_castps128_ps512(_mm_loadu_ps(from));
    v = _mm512_insertf32x4(v, _mm_loadu_ps(from + 1 * stride), 1);
    v = _mm512_insertf32x4(v, _mm_loadu_ps(from + 2 * stride), 2);
    return _mm512_insertf32x4(v, _mm_loadu_ps(from + 3 * stride), 3);
}

INLINE void store_parts(float *to, size_t stride, Floats v)
{
    _mm_storeu_ps(to, _mm512_castps512_ps128(v));
    _mm_storeu_ps(to + 1 * stride, _mm512_extractf32x4_ps(v, 1));
    _mm_storeu_ps(to + 2 * stride, _mm512_extractf32x4_ps(v, 2));
    _mm_storeu_ps(to + 3 * stride, _mm512_extractf32x4_ps(v, 3));
}

// Each element of a matrix, for all the bones, fits in two registers.
typedef struct Palette {
    Floats elements[BONE_ROWS][4][2];
} Palette;

INLINE Palette make_palette(const SkinConstants *constants)
{
    Palette palette = {0};
    for (int bone = 0; bone < BONES; bone++)
        for (int row = 0; row < BONE_ROWS; row++)
            for (int i = 0; i < 4; i++)
                palette.elements[row][i][bone / LANES][bone % LANES] = constants->bones[bone][row][i];
    return palette;
}

// A row of each lane's bone. Returns whether it is already transposed.
INLINE bool look_up(const Palette *palette, const SkinVertex *in, int influence, Floats bones, int row,
                    Floats to[4])
{
    (void)in, (void)influence;
#pragma GCC unroll 4
    for (int i = 0; i < 4; i++)
        to[i] = _mm512_permutex2var_ps(palette->elements[row][i][0], _mm512_cvttps_epi32(bones),
                                       palette->elements[row][i][1]);
    return true;
}

#include "hand_kernels.h"

HandKernel *const hand_avx512[HAND_COUNT] = {tonemap, mandelbrot, skinning};
#endif
