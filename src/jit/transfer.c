#include "jit/transfer.h"

#include <limits.h>

enum { PAIR_BYTES = 2 * WORD_BYTES };

LLVMTypeRef stored_word_type(Emitter *e, uint32_t bytes)
{
    return LLVMIntTypeInContext(e->context, MIN(bytes, WORD_BYTES) * CHAR_BIT);
}

// Offsets leave their vector two at a time, which is quicker than singly or through the stack.
LLVMValueRef offset_of(Emitter *e, const Layout *layout, uint32_t lane)
{
    if (leader_at(&layout->offsets, lane))
        return leader_at(&layout->offsets, lane);
    uint32_t width = e->plan.width;
    LLVMValueRef offsets = layout->offsets.pieces[lane / width];
    if (layout->run > 1)
        return BUILD(e, ExtractElement, offsets, word_constant(e, lane % width));
    LLVMValueRef pairs = BUILD(e, BitCast, offsets, LLVMVectorType(e->i64, width / 2));
    LLVMValueRef pair = BUILD(e, ExtractElement, pairs, word_constant(e, lane % width / 2));
    return lane % 2 ? BUILD(e, LShr, pair, constant_like(pair, WORD_BITS))
                    : BUILD(e, And, pair, constant_like(pair, UINT32_MAX));
}

static LLVMValueRef lane_address(Emitter *e, const Layout *layout, uint32_t lane)
{
    if (layout->addresses)
        return layout->addresses[lane];
    uint32_t within_run = lane % layout->run;
    LLVMValueRef start = advance(e, layout->base, offset_of(e, layout, lane - within_run));
    return advance_by(e, start, (int64_t)within_run * layout->stride);
}

// How many lanes of a piece lie end to end.
static uint32_t adjacent_lanes(const Emitter *e, const Layout *layout)
{
    return layout->stride == (int32_t)layout->bytes ? MIN(layout->run, e->plan.width) : 1;
}

// ---- Shuffles ----

static uint32_t length_of(LLVMValueRef vector)
{
    return LLVMGetVectorSize(LLVMTypeOf(vector));
}

// Every `step`th element of a then b.
static LLVMValueRef pick(Emitter *e, LLVMValueRef a, LLVMValueRef b, uint32_t count, uint32_t first,
                         uint32_t step)
{
    return BUILD(e, ShuffleVector, a, b, sequence(e, count, first, step));
}

static LLVMValueRef slice(Emitter *e, LLVMValueRef vector, uint32_t first, uint32_t count)
{
    return count == length_of(vector) ? vector : pick(e, vector, vector, count, first, 1);
}

// `count` is a power of two.
static LLVMValueRef concatenate(Emitter *e, const LLVMValueRef *vectors, uint32_t count)
{
    if (count == 1)
        return vectors[0];
    LLVMValueRef low = concatenate(e, vectors, count / 2),
                 high = concatenate(e, vectors + count / 2, count / 2);
    return pick(e, low, high, 2 * length_of(low), 0, 1);
}

// Takes `grain` elements from a and b in turn, from the low or high half of each four.
static LLVMValueRef unpack(Emitter *e, LLVMValueRef a, LLVMValueRef b, uint32_t grain, bool high)
{
    uint32_t indices[MAX_WIDTH], width = e->plan.width;
    for (uint32_t i = 0; i < width; i++) {
        uint32_t within = grain == 1 ? i % QUAD / 2 : i % 2;
        indices[i] = i / grain % 2 * width + i / QUAD * QUAD + (high ? 2 : 0) + within;
    }
    return shuffle(e, a, b, indices, width);
}

// Transposes each 4x4 block of four vectors.
static void transpose_quads(Emitter *e, LLVMValueRef *rows)
{
    LLVMValueRef mixed[QUAD];
    for (uint32_t i = 0; i < QUAD; i++)
        mixed[i] = unpack(e, rows[i / 2 * 2], rows[i / 2 * 2 + 1], 1, i % 2);
    for (uint32_t i = 0; i < QUAD; i++)
        rows[i] = unpack(e, mixed[i / 2], mixed[i / 2 + 2], 2, i % 2);
}

// One step between memory order and lane order, for two or four vectors. Two vectors need one, four two.
static void deinterleave(Emitter *e, LLVMValueRef *vectors, uint32_t count)
{
    LLVMValueRef dealt[QUAD];
    for (uint32_t i = 0; i < count; i++) {
        const LLVMValueRef *pair = &vectors[2 * i % count];
        dealt[i] = pick(e, pair[0], pair[1], e->plan.width, 2 * i / count, 2);
    }
    memcpy(vectors, dealt, count * sizeof *dealt);
}

// The inverse of deinterleave.
static void interleave(Emitter *e, LLVMValueRef *vectors, uint32_t count)
{
    LLVMValueRef riffled[QUAD];
    uint32_t indices[MAX_WIDTH], width = e->plan.width;
    for (uint32_t i = 0; i < count; i++) {
        for (uint32_t k = 0; k < width; k++)
            indices[k] = k % 2 * width + i % 2 * width / 2 + k / 2;
        riffled[i] = shuffle(e, vectors[i / 2], vectors[i / 2 + count / 2], indices, width);
    }
    memcpy(vectors, riffled, count * sizeof *riffled);
}

// Whether to go a lane at a time, and transpose. Only AVX-512 shuffles well across a whole vector.
static bool goes_by_quads(const Emitter *e, const Layout *layout)
{
    if (layout->bytes <= PAIR_BYTES)
        return false;
    if (layout->bytes < QUAD_BYTES)
        return adjacent_lanes(e, layout) < e->plan.width;
    return adjacent_lanes(e, layout) == 1 || e->plan.cpu != CPU_AVX512;
}

// ---- Reading a piece, from lane `first` ----

// The lanes of a run with no stride share one load.
static bool repeats_previous(const Layout *layout, uint32_t lane, uint32_t first)
{
    return lane != first && layout->stride == 0 && lane % layout->run != 0;
}

static LLVMValueRef read_quad(Emitter *e, const Layout *layout, uint32_t lane)
{
    // A fourth word is there to be read if the next lane's bytes end beyond it.
    bool followed = layout->stride >= WORD_BYTES && (lane + 1) % layout->run != 0;
    uint32_t words = followed ? QUAD : words_in(layout->bytes);
    LLVMValueRef quad = load_from(e, LLVMVectorType(e->i32, words), lane_address(e, layout, lane));
    return words == QUAD ? quad : pick(e, quad, LLVMGetPoison(LLVMTypeOf(quad)), QUAD, 0, 1);
}

static void read_by_quads(Emitter *e, const Layout *layout, uint32_t first, LLVMValueRef *words)
{
    LLVMValueRef quads[QUAD][MAX_WIDTH / QUAD], quad = NULL;
    for (uint32_t i = 0; i < e->plan.width; i++) {
        if (!repeats_previous(layout, first + i, first))
            quad = read_quad(e, layout, first + i);
        quads[i % QUAD][i / QUAD] = quad;
    }
    for (uint32_t row = 0; row < QUAD; row++)
        words[row] = concatenate(e, quads[row], e->plan.width / QUAD);
    transpose_quads(e, words);
}

// These two give the piece's bytes in memory order.
static LLVMValueRef read_singly(Emitter *e, const Layout *layout, uint32_t first)
{
    bool is_pair = layout->bytes == PAIR_BYTES;
    LLVMTypeRef stored = is_pair ? e->i64 : stored_word_type(e, layout->bytes),
                held = is_pair ? e->i64 : e->i32;
    LLVMValueRef all = LLVMGetPoison(LLVMVectorType(held, e->plan.width)), one = NULL;
    for (uint32_t i = 0; i < e->plan.width; i++) {
        if (!repeats_previous(layout, first + i, first))
            one = BUILD(e, ZExtOrBitCast, load_from(e, stored, lane_address(e, layout, first + i)), held);
        all = BUILD(e, InsertElement, all, one, word_constant(e, i));
    }
    return BUILD(e, BitCast, all, LLVMVectorType(e->i32, e->plan.width * words_in(layout->bytes)));
}

static LLVMValueRef read_adjacent(Emitter *e, const Layout *layout, uint32_t first)
{
    uint32_t lanes = adjacent_lanes(e, layout), count = e->plan.width / lanes;
    LLVMTypeRef type = LLVMVectorType(stored_word_type(e, layout->bytes), lanes * words_in(layout->bytes));
    LLVMValueRef chunks[MAX_WIDTH] = {0};
    for (uint32_t i = 0; i < count; i++)
        chunks[i] = load_from(e, type, lane_address(e, layout, first + i * lanes));
    LLVMValueRef all = concatenate(e, chunks, count);
    return BUILD(e, ZExtOrBitCast, all, shaped_like(all, e->i32));
}

static void read_in_order(Emitter *e, const Layout *layout, uint32_t first, LLVMValueRef *words)
{
    uint32_t count = words_in(layout->bytes), width = e->plan.width;
    LLVMValueRef all =
        adjacent_lanes(e, layout) > 1 ? read_adjacent(e, layout, first) : read_singly(e, layout, first);
    for (uint32_t i = 0; i < count; i++)
        words[i] =
            is_power_of_two(count) ? slice(e, all, i * width, width) : pick(e, all, all, width, i, count);
    for (uint32_t done = 1; done < count && is_power_of_two(count); done *= 2)
        deinterleave(e, words, count);
}

void read_lanes(Emitter *e, const Layout *layout, Lanes *words)
{
    FOR_PIECES (e, piece) {
        LLVMValueRef vectors[QUAD] = {0};
        (goes_by_quads(e, layout) ? read_by_quads : read_in_order)(e, layout, piece * e->plan.width, vectors);
        for (uint32_t i = 0; i < words_in(layout->bytes); i++)
            words[i].pieces[piece] = vectors[i];
    }
}

// For each row, a vector of the quads of every fourth lane from `first`.
static void read_fourth_lanes(Emitter *e, const Layout *layout, uint32_t first, uint32_t count,
                              LLVMValueRef *rows)
{
    uint32_t width = e->plan.width, lanes = width / QUAD, indices[MAX_WIDTH];
    LLVMValueRef addresses[MAX_WIDTH / QUAD], chunks[MAX_WIDTH / QUAD];
    for (uint32_t i = 0; i < lanes; i++)
        addresses[i] = lane_address(e, layout, first + i * QUAD);
    for (uint32_t row = 0, together; row < count; row += together) {
        together = row + 1 < count ? 2 : 1;
        for (uint32_t i = 0; i < lanes; i++)
            chunks[i] = load_from(e, LLVMVectorType(e->i32, together * QUAD),
                                  advance_by(e, addresses[i], row * QUAD_BYTES));
        LLVMValueRef all = concatenate(e, chunks, lanes);
        for (uint32_t nth = 0; nth < together; nth++) {
            for (uint32_t i = 0; i < width; i++)
                indices[i] = (i / QUAD * together + nth) * QUAD + i % QUAD;
            rows[row + nth] = shuffle(e, all, all, indices, width);
        }
    }
}

void read_rows(Emitter *e, const Layout *layout, uint32_t count, Lanes (*words)[QUAD])
{
    FOR_PIECES (e, piece) {
        LLVMValueRef loaded[QUAD][MAX_ROWS] = {0};
        for (uint32_t i = 0; i < QUAD; i++)
            read_fourth_lanes(e, layout, piece * e->plan.width + i, count, loaded[i]);
        for (uint32_t row = 0; row < count; row++) {
            LLVMValueRef vectors[QUAD] = {loaded[0][row], loaded[1][row], loaded[2][row], loaded[3][row]};
            transpose_quads(e, vectors);
            for (uint32_t i = 0; i < QUAD; i++)
                words[row][i].pieces[piece] = vectors[i];
        }
    }
}

// Sixteen lanes wide, a gather is about as quick as separate loads, and compiles in half the time.
bool can_gather(const Emitter *e, const Layout *layout)
{
    return e->plan.cpu == CPU_AVX512 && layout->bytes == WORD_BYTES && layout->run == 1;
}

Lanes gather_enabled_lanes(Emitter *e, const Layout *layout, const Lanes *enable)
{
    Lanes words = {0};
    LLVMValueRef zeros = LLVMConstNull(e->words), scale = word_constant(e, 1);
    FOR_PIECES (e, piece)
        words.pieces[piece] = call_intrinsic(
            e, "llvm.x86.avx512.mask.gather.dpi.512",
            VALUES(zeros, layout->base, layout->offsets.pieces[piece], enable->pieces[piece], scale));
    return words;
}

// ---- Writing a piece. There are always four `words`, the spare ones poison ----

static void write_by_quads(Emitter *e, const Layout *layout, uint32_t first, LLVMValueRef *words)
{
    transpose_quads(e, words);
    for (uint32_t i = 0; i < e->plan.width; i++)
        store_to(e, lane_address(e, layout, first + i),
                 slice(e, words[i % QUAD], i / QUAD * QUAD, words_in(layout->bytes)));
}

static LLVMValueRef to_memory_order(Emitter *e, LLVMValueRef *words, uint32_t count)
{
    if (is_power_of_two(count)) {
        for (uint32_t done = 1; done < count; done *= 2)
            interleave(e, words, count);
        return concatenate(e, words, count);
    }
    uint32_t indices[QUAD * MAX_WIDTH], width = e->plan.width;
    for (uint32_t i = 0; i < count * width; i++)
        indices[i] = i % count * width + i / count;
    return shuffle(e, concatenate(e, words, 2), concatenate(e, words + 2, 2), indices, count * width);
}

static void write_in_order(Emitter *e, const Layout *layout, uint32_t first, LLVMValueRef *words)
{
    uint32_t count = words_in(layout->bytes), lanes = adjacent_lanes(e, layout);
    LLVMValueRef all = to_memory_order(e, words, count);
    all = BUILD(e, TruncOrBitCast, all, shaped_like(all, stored_word_type(e, layout->bytes)));
    for (uint32_t i = 0; i < e->plan.width; i += lanes)
        store_to(e, lane_address(e, layout, first + i), slice(e, all, i * count, lanes * count));
}

void write_lanes(Emitter *e, const Layout *layout, const Lanes *words)
{
    FOR_PIECES (e, piece) {
        LLVMValueRef vectors[QUAD];
        for (uint32_t i = 0; i < QUAD; i++)
            vectors[i] = i < words_in(layout->bytes) ? words[i].pieces[piece] : LLVMGetPoison(e->words);
        (goes_by_quads(e, layout) ? write_by_quads : write_in_order)(e, layout, piece * e->plan.width,
                                                                     vectors);
    }
}

bool can_mask_writes(const Emitter *e, const Layout *layout)
{
    return (e->plan.cpu == CPU_AVX512 || e->plan.cpu == CPU_AVX2) && layout->bytes >= WORD_BYTES &&
           is_power_of_two(layout->bytes) && adjacent_lanes(e, layout) >= QUAD;
}

void write_enabled_lanes(Emitter *e, const Layout *layout, const Lanes *words, const Lanes *enable)
{
    uint32_t count = words_in(layout->bytes), width = e->plan.width;
    uint32_t length = MIN(adjacent_lanes(e, layout) * count, width); // of a store, in words
    LLVMTypeRef types[] = {LLVMVectorType(e->i32, length), e->pointer};
    FOR_PIECES (e, piece) {
        LLVMValueRef vectors[QUAD] = {0}, bools = enable->pieces[piece];
        for (uint32_t i = 0; i < count; i++)
            vectors[i] = words[i].pieces[piece];
        LLVMValueRef all = to_memory_order(e, vectors, count);
        for (uint32_t at = 0; at < width * count; at += length) {
            uint32_t lanes[MAX_WIDTH];
            for (uint32_t i = 0; i < length; i++)
                lanes[i] = (at + i) / count;
            LLVMValueRef mask = shuffle(e, bools, bools, lanes, length);
            if (e->mask == e->words)
                mask = BUILD(e, ICmp, LLVMIntSLT, mask, constant_like(mask, 0));
            LLVMValueRef address = lane_address(e, layout, piece * width + at / count);
            call_overloaded(e, "llvm.masked.store", types, COUNT_OF(types),
                            VALUES(slice(e, all, at, length), address, word_constant(e, 1), mask));
        }
    }
}
