#include "jit/window.h"

#include "jit/runtime.h"

enum { WINDOW_LANES = 4, WINDOW_WORDS = 8, LANE_WORDS = 2, LAST_PLACE = WINDOW_WORDS - LANE_WORDS };

// AVX2 has no permutation of two vectors, and gains nothing.
bool can_use_windows(const Emitter *e, const Layout *layout)
{
    return e->plan.cpu == CPU_AVX512 && layout->bytes == LANE_WORDS * WORD_BYTES && layout->run == 1;
}

// For each lane, the number of its window times `step`.
static LLVMValueRef window_numbers(Emitter *e, uint32_t step)
{
    LLVMValueRef numbers[MAX_WIDTH];
    for (uint32_t lane = 0; lane < MAX_WIDTH; lane++)
        numbers[lane] = word_constant(e, lane / WINDOW_LANES * step);
    return LLVMConstVector(numbers, MAX_WIDTH);
}

Windows find_windows(Emitter *e, const Layout *layout, LLVMValueRef limit)
{
    Emitter once = *e;
    once.builder = e->prologue;
    limit = call_intrinsic(&once, "llvm.usub.sat",
                           VALUES(limit, constant_like(limit, (uint64_t)LAST_PLACE * WORD_BYTES)));

    Windows windows = {0};
    Lanes fit = {0};
    FOR_PIECES (e, piece) {
        LLVMValueRef offsets = layout->offsets.pieces[piece];
        LLVMValueRef start = BUILD(e, ShuffleVector, offsets, offsets, window_numbers(e, WINDOW_LANES));
        // Rotating makes a distance that is not of whole words too large.
        LLVMValueRef distance = BUILD(e, Sub, offsets, start),
                     turn = constant_like(start, lowest_bit(WORD_BYTES));
        LLVMValueRef place = call_intrinsic(e, "llvm.fshr", VALUES(distance, distance, turn));
        LLVMValueRef is_near = BUILD(e, ICmp, LLVMIntULE, place, constant_like(place, LAST_PLACE));
        fit.pieces[piece] = to_bool(e, BUILD(e, And, is_near, BUILD(e, ICmp, LLVMIntULT, start, limit)));
        windows.places.pieces[piece] = place;
    }
    windows.all_fit = every_lane(e, &fit);
    return windows;
}

// This lane's window and the next, side by side. The offsets come through memory, which LLVM must not undo,
// as the vector units are the busy ones.
static LLVMValueRef load_two_windows(Emitter *e, const Layout *layout, uint32_t lane)
{
    LLVMValueRef loaded[2];
    for (size_t i = 0; i < COUNT_OF(loaded); i++) {
        size_t staged = offsetof(Staging, offsets) + (lane + i * WINDOW_LANES) * WORD_BYTES;
        LLVMValueRef start = load_from(e, e->i32, advance_by(e, e->staging, (int64_t)staged));
        LLVMSetVolatile(start, true);
        loaded[i] = load_from(e, LLVMVectorType(e->i32, WINDOW_WORDS), advance(e, layout->base, start));
    }
    return BUILD(e, ShuffleVector, loaded[0], loaded[1], sequence(e, MAX_WIDTH, 0, 1));
}

void read_windows(Emitter *e, const Layout *layout, const Windows *windows, Lanes *words)
{
    store_row(e, advance_by(e, e->staging, offsetof(Staging, offsets)), &layout->offsets);
    FOR_PIECES (e, piece) {
        LLVMValueRef low = load_two_windows(e, layout, piece * MAX_WIDTH);
        LLVMValueRef high = load_two_windows(e, layout, piece * MAX_WIDTH + MAX_WIDTH / 2);
        LLVMValueRef first = BUILD(e, Add, windows->places.pieces[piece], window_numbers(e, WINDOW_WORDS));
        for (uint32_t word = 0; word < LANE_WORDS; word++) {
            LLVMValueRef wanted = BUILD(e, Add, first, constant_like(first, word));
            words[word].pieces[piece] =
                call_intrinsic(e, "llvm.x86.avx512.vpermi2var.d.512", VALUES(low, wanted, high));
        }
    }
}
