// The vector operations of hand_kernels.h, for AVX2.
#include "hand.h"

#ifdef __x86_64__
#include <immintrin.h>
#include <math.h>
#include <string.h>

#define TARGET __attribute__((target("avx2,fma")))
#define INLINE TARGET __attribute__((always_inline)) static inline

enum { LANES = 8, ROWS_IN_FLIGHT = 3 };
typedef __m256 Floats;
typedef uint32_t Words __attribute__((vector_size(sizeof(Floats))));
typedef Words Mask;

#define splat _mm256_set1_ps
#define mad _mm256_fmadd_ps
#define least _mm256_min_ps
#define most _mm256_max_ps
#define root _mm256_sqrt_ps
#define floor_of _mm256_floor_ps
#define LOW_PAIRS _mm256_unpacklo_ps
#define HIGH_PAIRS _mm256_unpackhi_ps
#define SHUFFLE _mm256_shuffle_ps
#define nearest(x) ((Words)_mm256_cvtps_epi32(x))
#define at_most(a, b) ((Mask)_mm256_cmp_ps(a, b, _CMP_LE_OQ))
#define choose(mask, yes, no) _mm256_blendv_ps(no, yes, (Floats)(mask))
#define count_up(count, mask) ((count) + _mm256_and_ps((Floats)(mask), splat(1)))
#define is_empty(mask) (_mm256_movemask_ps((Floats)(mask)) == 0)

enum { FRACTION_BITS = 23, LEAST_EXPONENT = -126 };

INLINE Floats scale(Floats x, Floats power)
{
    return (Floats)((Words)x + (nearest(most(power, splat(LEAST_EXPONENT))) << FRACTION_BITS));
}

INLINE Floats split(Floats x, Floats *exponent)
{
    __m256i power = _mm256_srai_epi32((__m256i)((Words)x - (Words)splat(0.75f)), FRACTION_BITS);
    *exponent = _mm256_cvtepi32_ps(power);
    return (Floats)((Words)x - ((Words)power << FRACTION_BITS));
}

#define load_parts(from, stride) _mm256_loadu2_m128((from) + (stride), from)
#define store_parts(to, stride, v) _mm256_storeu2_m128((to) + (stride), to, v)

typedef const SkinConstants *Palette;
#define make_palette(constants) (constants)

// Whole rows, to be transposed, are faster than gathers.
INLINE bool look_up(const Palette *palette, const SkinVertex *in, int influence, Floats bones, int row,
                    Floats to[4])
{
    (void)bones;
#pragma GCC unroll 4
    for (int i = 0; i < 4; i++)
        to[i] = _mm256_loadu2_m128((*palette)->bones[(int)in[i + 4].bones[influence]][row],
                                   (*palette)->bones[(int)in[i].bones[influence]][row]);
    return false;
}

#include "hand_kernels.h"

HandKernel *const hand_avx2[HAND_COUNT] = {tonemap, mandelbrot, skinning};
#endif
