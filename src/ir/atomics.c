#include "ir/atomics.h"

#define FOR_LANES(lane, lanes)                                                                  \
    for (uint64_t left = (lanes), lane; left && (lane = (uint64_t)__builtin_ctzll(left), true); \
         left &= left - 1)

static ALWAYS_INLINE uint32_t changed_word(IrAtomic kind, uint32_t old, const AtomicRows *rows, uint64_t lane)
{
    uint32_t value = rows->values[lane];
    switch (kind) {
    case ATOMIC_ADD: return old + value;
    case ATOMIC_AND: return old & value;
    case ATOMIC_OR: return old | value;
    case ATOMIC_XOR: return old ^ value;
    case ATOMIC_IMIN: return (int32_t)value < (int32_t)old ? value : old;
    case ATOMIC_IMAX: return (int32_t)value > (int32_t)old ? value : old;
    case ATOMIC_UMIN: return MIN(old, value);
    case ATOMIC_UMAX: return MAX(old, value);
    case ATOMIC_EXCHANGE: return value;
    default: return old == rows->expected[lane] ? value : old;
    }
}

// Returns the word as the lane leaves it.
static ALWAYS_INLINE uint32_t take_turn(IrAtomic kind, uint32_t old, const AtomicRows *rows, uint64_t lane)
{
    uint32_t changed = changed_word(kind, old, rows, lane);
    rows->olds[lane] = old;
    return changed;
}

static ALWAYS_INLINE uint32_t after_lanes(IrAtomic kind, uint32_t word, const AtomicRows *rows,
                                          uint64_t lanes)
{
    FOR_LANES(lane, lanes)
    word = changed_word(kind, word, rows, lane);
    return word;
}

// One locked instruction serves all the lanes, and none is needed if they change nothing. Returns the old
// word.
static ALWAYS_INLINE uint32_t change_together(IrAtomic kind, _Atomic uint32_t *word, const AtomicRows *rows,
                                              uint64_t lanes)
{
    if (kind == ATOMIC_ADD)
        return atomic_fetch_add(word, after_lanes(kind, 0, rows, lanes));
    uint32_t old = atomic_load(word), changed;
    do
        changed = after_lanes(kind, old, rows, lanes);
    while (changed != old && !atomic_compare_exchange_weak(word, &old, changed));
    return old;
}

static ALWAYS_INLINE void run_locked(IrAtomic kind, uint8_t *base, AtomicRows rows, uint64_t lanes)
{
    while (lanes) {
        uint64_t rest = lanes;
        uint32_t offset = rows.offsets[__builtin_ctzll(lanes)];
        do
            rest &= rest - 1;
        while (rest && rows.offsets[__builtin_ctzll(rest)] == offset);
        uint32_t word = change_together(kind, (void *)(base + offset), &rows, lanes ^ rest);
        FOR_LANES(lane, lanes ^ rest)
        word = take_turn(kind, word, &rows, lane);
        lanes = rest;
    }
}

static ALWAYS_INLINE void run_unshared(IrAtomic kind, uint8_t *base, AtomicRows rows, uint64_t lanes)
{
    FOR_LANES(lane, lanes)
    {
        uint32_t *word = (void *)(base + rows.offsets[lane]);
        *word = take_turn(kind, *word, &rows, lane);
    }
}

void ir_run_atomics(uint32_t detail, uint8_t *base, const AtomicRows *rows, uint64_t lanes)
{
    switch (detail) {
#define LOOPS_FOR(kind)                                     \
    case kind: run_locked(kind, base, *rows, lanes); break; \
    case (kind) + ATOMIC_UNSHARED: run_unshared(kind, base, *rows, lanes); break
        LOOPS_FOR(ATOMIC_ADD);
        LOOPS_FOR(ATOMIC_AND);
        LOOPS_FOR(ATOMIC_OR);
        LOOPS_FOR(ATOMIC_XOR);
        LOOPS_FOR(ATOMIC_IMIN);
        LOOPS_FOR(ATOMIC_IMAX);
        LOOPS_FOR(ATOMIC_UMIN);
        LOOPS_FOR(ATOMIC_UMAX);
        LOOPS_FOR(ATOMIC_EXCHANGE);
        LOOPS_FOR(ATOMIC_COMPARE_EXCHANGE);
#undef LOOPS_FOR
    default: break;
    }
}
