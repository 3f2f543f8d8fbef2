#include "jit/runtime.h"

#include "ir/atomics.h"
#include "ir/doubles.h"

#if defined(__x86_64__)
#include <emmintrin.h>
#endif

const uint32_t runtime_zeros[IR_MAX_PARTS] = {0};

static uint32_t take_lane(uint64_t *lanes)
{
    uint32_t lane = (uint32_t)__builtin_ctzll(*lanes);
    *lanes &= *lanes - 1;
    return lane;
}

static uint8_t *locate(const IrMemory *memory, uint32_t offset, uint32_t bytes)
{
    return (uint64_t)offset + bytes <= memory->size ? memory->base + offset : NULL;
}

// Copies of a constant size are single moves.
static void copy_word(void *to, const void *from, uint32_t bytes)
{
    if (bytes >= sizeof(uint32_t))
        memcpy(to, from, sizeof(uint32_t));
    else if (bytes == sizeof(uint16_t))
        memcpy(to, from, sizeof(uint16_t));
    else
        memcpy(to, from, 1);
}

void runtime_load(Staging *staging, const IrMemory *memory, uint64_t lanes, uint32_t detail)
{
    while (lanes) {
        uint32_t lane = take_lane(&lanes);
        const uint8_t *source = locate(memory, staging->offsets[lane], detail);
        for (uint32_t at = 0; at < detail; at += sizeof(uint32_t)) {
            uint32_t word = 0;
            if (source)
                copy_word(&word, source + at, detail);
            staging->words[at / sizeof word][lane] = word;
        }
    }
}

void runtime_store(Staging *staging, const IrMemory *memory, uint64_t lanes, uint32_t detail)
{
    while (lanes) {
        uint32_t lane = take_lane(&lanes);
        uint8_t *target = locate(memory, staging->offsets[lane], detail);
        for (uint32_t at = 0; target && at < detail; at += sizeof(uint32_t))
            copy_word(target + at, &staging->words[at / sizeof(uint32_t)][lane], detail);
    }
}

void runtime_atomic(Staging *staging, const IrMemory *memory, uint64_t lanes, uint32_t detail)
{
    AtomicRows rows = {staging->offsets, staging->words[0], staging->words[1], .olds = staging->words[0]};
    ir_run_atomics(detail, memory->base, &rows, lanes);
}

// With the size a constant, each copy is one or two moves.
#define FOR_EACH_SIZE(bytes, function, ...)       \
    switch (bytes) {                              \
    case 1: function(1, __VA_ARGS__); break;      \
    case 2: function(2, __VA_ARGS__); break;      \
    case 4: function(4, __VA_ARGS__); break;      \
    case 8: function(8, __VA_ARGS__); break;      \
    case 12: function(12, __VA_ARGS__); break;    \
    default: function(PARCEL_BYTES, __VA_ARGS__); \
    }

// Each parcel is written at once, so that a load of it need not wait for the cache.
static inline void fill_parcel(uint8_t *parcel, IrMemory memory, uint32_t offset, uint32_t bytes)
{
    typedef uint32_t Parcel __attribute__((vector_size(PARCEL_BYTES)));
    uint32_t words[IR_MAX_PARTS] = {0};
    memcpy(words,
           (uint64_t)offset + bytes <= memory.size ? memory.base + offset : (const void *)runtime_zeros,
           bytes);
    Parcel whole = {words[0], words[1], words[2], words[3]};
    memcpy(parcel, &whole, sizeof whole);
}

static inline void gather(uint32_t bytes, uint8_t *parcels, IrMemory memory, uint32_t offset, uint32_t stride,
                          size_t count)
{
    for (size_t lane = 0; lane < count; lane++, offset += stride)
        fill_parcel(parcels + lane * PARCEL_BYTES, memory, offset, bytes);
}

void runtime_gather(uint8_t *parcels, const IrMemory *memory, uint32_t offset, uint32_t stride,
                    uint32_t bytes, uint32_t count)
{
    FOR_EACH_SIZE(bytes, gather, parcels, *memory, offset, stride, count)
}

static inline void scatter(uint32_t bytes, const uint8_t *parcels, IrMemory memory, uint32_t offset,
                           uint32_t stride, uint64_t lanes)
{
    for (; lanes; lanes >>= 1, parcels += PARCEL_BYTES, offset += stride)
        if ((lanes & 1) && (uint64_t)offset + bytes <= memory.size)
            memcpy(memory.base + offset, parcels, bytes);
}

void runtime_scatter(const uint8_t *parcels, const IrMemory *memory, uint32_t offset, uint32_t stride,
                     uint32_t bytes, uint64_t lanes)
{
    FOR_EACH_SIZE(bytes, scatter, parcels, *memory, offset, stride, lanes)
}

// Indices that are out of range come in no order, so the choice of address is made with no branch.
void runtime_gather_rows(uint8_t *parcels, const IrMemory *memory, const Staging *staging, uint32_t rows,
                         uint32_t count)
{
    const uint8_t *bases[] = {(const uint8_t *)runtime_zeros, memory->base};
    uint32_t limit = memory->size < PARCEL_BYTES ? 0 : memory->size - PARCEL_BYTES + 1;
    for (size_t row = 0; row < rows; row++) {
        for (size_t lane = 0; lane < count; lane++) {
            uint32_t offset = staging->words[row][lane], is_inside = offset < limit;
            memcpy(parcels + (lane * rows + row) * PARCEL_BYTES, bases[is_inside] + (offset & -is_inside),
                   PARCEL_BYTES);
        }
    }
}

void runtime_doubles(uint32_t *rows, uint32_t op, uint32_t lanes)
{
    const uint32_t *operands[IR_MAX_OPERANDS];
    for (size_t i = 0; i < IR_MAX_OPERANDS; i++)
        operands[i] = rows + i * lanes;
    ir_run_doubles(op, operands, (uint32_t *[]){rows, rows + lanes}, lanes);
}

#if defined(__x86_64__)

enum {
    DOUBLE_SIGN_BIT = 63,
    HALF_FLOAT_STEP = 1 << 28, // in a double's low word
    FLT_MIN_HIGH_WORD = 0x38100000,
};

typedef int32_t FourWords __attribute__((vector_size(16)));

// Rounding to odd keeps enough of an inexact sum for a second, narrower rounding to come out right.
static inline __m128d add_rounding_to_odd(__m128d a, __m128d b)
{
    __m128d sum = a + b, b_share = sum - a, zero = _mm_setzero_pd();
    __m128d error = (a - (sum - b_share)) + (b - b_share); // NaN when the sum is not finite
    __m128i inexact = _mm_srli_epi64((__m128i)_mm_cmplt_pd(zero, error * error), DOUBLE_SIGN_BIT);
    __m128i overshot = _mm_srli_epi64((__m128i)_mm_xor_pd(error, sum), DOUBLE_SIGN_BIT) & inexact;
    return (__m128d)(((__m128i)sum - overshot) | inexact);
}

// Whether any of four doubles might lie halfway between two floats. Elsewhere, rounding twice does no harm.
static inline bool may_tie(__m128d a, __m128d b)
{
    FourWords lows = (FourWords)_mm_shuffle_ps((__m128)a, (__m128)b, _MM_SHUFFLE(2, 0, 2, 0));
    FourWords highs = (FourWords)_mm_shuffle_ps((__m128)a, (__m128)b, _MM_SHUFFLE(3, 1, 3, 1)) & INT32_MAX;
    FourWords halfway = (lows & (2 * HALF_FLOAT_STEP - 1)) == HALF_FLOAT_STEP;
    FourWords denormal = (highs > 0) & (highs < FLT_MIN_HIGH_WORD);
    return _mm_movemask_ps((__m128)(halfway | denormal)) != 0;
}

static inline __m128d upper_pair(__m128 floats)
{
    return _mm_cvtps_pd(_mm_movehl_ps(floats, floats));
}

// The product of two floats is exact as a double.
FourFloats runtime_fma(FourFloats a, FourFloats b, FourFloats c)
{
    __m128d lower_product = _mm_cvtps_pd(a) * _mm_cvtps_pd(b), upper_product = upper_pair(a) * upper_pair(b);
    __m128d lower = lower_product + _mm_cvtps_pd(c), upper = upper_product + upper_pair(c);
    if (__builtin_expect(may_tie(lower, upper), false)) {
        lower = add_rounding_to_odd(lower_product, _mm_cvtps_pd(c));
        upper = add_rounding_to_odd(upper_product, upper_pair(c));
    }
    return _mm_movelh_ps(_mm_cvtpd_ps(lower), _mm_cvtpd_ps(upper));
}

#else

FourFloats runtime_fma(FourFloats a, FourFloats b, FourFloats c)
{
    for (size_t lane = 0; lane < sizeof a / sizeof a[0]; lane++)
        a[lane] = __builtin_fmaf(a[lane], b[lane], c[lane]);
    return a;
}

#endif
