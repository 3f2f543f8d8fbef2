#include "jit/runtime.h"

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

static uint32_t chosen_word(IrAtomic kind, uint32_t old, uint32_t value)
{
    switch (kind) {
    case ATOMIC_IMIN: return (int32_t)value < (int32_t)old ? value : old;
    case ATOMIC_IMAX: return (int32_t)value > (int32_t)old ? value : old;
    case ATOMIC_UMIN: return MIN(value, old);
    default: return MAX(value, old);
    }
}

static uint32_t update_word(_Atomic uint32_t *word, IrAtomic kind, uint32_t value, uint32_t expected)
{
    switch (kind) {
    case ATOMIC_ADD: return atomic_fetch_add(word, value);
    case ATOMIC_AND: return atomic_fetch_and(word, value);
    case ATOMIC_OR: return atomic_fetch_or(word, value);
    case ATOMIC_XOR: return atomic_fetch_xor(word, value);
    case ATOMIC_EXCHANGE: return atomic_exchange(word, value);
    case ATOMIC_COMPARE_EXCHANGE: atomic_compare_exchange_strong(word, &expected, value); return expected;
    default: break;
    }
    uint32_t old = atomic_load(word);
    while (!atomic_compare_exchange_weak(word, &old, chosen_word(kind, old, value)))
        continue;
    return old;
}

void runtime_atomic(Staging *staging, const IrMemory *memory, uint64_t lanes, uint32_t detail)
{
    while (lanes) {
        uint32_t lane = take_lane(&lanes), offset = staging->offsets[lane];
        void *word = offset % sizeof(uint32_t) ? NULL : locate(memory, offset, sizeof(uint32_t));
        uint32_t *value = &staging->words[0][lane];
        *value = word ? update_word(word, (IrAtomic)detail, *value, staging->words[1][lane]) : 0;
    }
}

typedef double FourDoubles __attribute__((vector_size(32)));
typedef double TwoDoubles __attribute__((vector_size(16)));
typedef uint64_t TwoLongs __attribute__((vector_size(16)));

// Rounding to odd keeps enough of an inexact sum for a second, narrower rounding to come out right.
static TwoDoubles add_rounding_to_odd(TwoDoubles a, TwoDoubles b)
{
    TwoDoubles sum = a + b, b_share = sum - a;
    TwoDoubles error = (a - (sum - b_share)) + (b - b_share); // NaN when the sum is not finite
    TwoLongs inexact = ((TwoLongs)(error < 0) | (TwoLongs)(error > 0)) & 1;
    TwoLongs overshot = ((TwoLongs)error ^ (TwoLongs)sum) >> 63 & inexact;
    return (TwoDoubles)(((TwoLongs)sum - overshot) | inexact);
}

FourFloats runtime_fma(FourFloats a, FourFloats b, FourFloats c)
{
    union {
        FourDoubles whole;
        TwoDoubles halves[2];
    } sum, addend;
    sum.whole = __builtin_convertvector(a, FourDoubles) * __builtin_convertvector(b, FourDoubles); // exact
    addend.whole = __builtin_convertvector(c, FourDoubles);
    sum.halves[0] = add_rounding_to_odd(sum.halves[0], addend.halves[0]);
    sum.halves[1] = add_rounding_to_odd(sum.halves[1], addend.halves[1]);
    return __builtin_convertvector(sum.whole, FourFloats);
}
