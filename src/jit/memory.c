// Loads, stores and atomics: their bounds checks, and which way each takes.
//
// A load may read, and then drop, what a disabled lane points at, provided that lies inside the buffer.
// A store never touches a disabled lane's bytes.
#include "jit/late_stride.h"
#include "jit/rows.h"
#include "jit/window.h"

typedef struct MemoryAccess {
    const IrInstruction *instruction;
    Lanes enable;
    const Bounds *bounds;
    Layout layout;
    LateArray late; // all 0 unless the offset has a late stride
} MemoryAccess;

static Bounds measure_buffer(Emitter *e, uint32_t buffer, uint32_t bytes)
{
    Bounds bounds = {.memory = advance_by(e, e->buffers, buffer * (int64_t)sizeof(IrMemory))};
    LLVMValueRef base = load_from(e, e->pointer, advance_by(e, bounds.memory, offsetof(IrMemory, base)));
    LLVMValueRef size = load_from(e, e->i32, advance_by(e, bounds.memory, offsetof(IrMemory, size)));
    LLVMValueRef limit = call_intrinsic(e, "llvm.usub.sat", VALUES(size, word_constant(e, bytes - 1)));
    bounds.base =
        BUILD(e, Select, BUILD(e, IsNull, limit), address_constant(e, (uintptr_t)runtime_zeros), base);
    bounds.size = BUILD(e, ZExt, size, e->i64);
    bounds.limit = uniform_lanes(e, limit);
    return bounds;
}

static const Bounds *bounds_of(Emitter *e, uint32_t buffer, uint32_t bytes)
{
    Bounds *bounds = &e->bounds[buffer][bytes < WORD_BYTES ? bytes - 1 : bytes / WORD_BYTES + 1];
    if (!bounds->memory) {
        Emitter in_prologue = *e;
        in_prologue.builder = e->prologue;
        *bounds = measure_buffer(&in_prologue, buffer, bytes);
    }
    return bounds;
}

static MemoryAccess begin_access(Emitter *e, const IrInstruction *instruction)
{
    MemoryAccess access = {.instruction = instruction};
    access.enable = read_operand(e, instruction, OPERAND_ENABLE);
    access.layout.offsets = read_operand(e, instruction, OPERAND_OFFSET);
    access.layout.bytes = instruction->op == IR_ATOMIC ? WORD_BYTES : instruction->detail;
    access.bounds = bounds_of(e, instruction->imm, access.layout.bytes);

    const IrInstruction *offset = instruction_at(e, instruction->operands[OPERAND_OFFSET]);
    access.layout.base = access.bounds->base;
    access.layout.run = access.layout.offsets.scalar ? e->plan.lanes : run_lanes(e, offset);
    access.layout.stride = access.layout.offsets.scalar || !offset->run ? 0 : (int32_t)offset->stride;
    Value stride = ir_late_stride(e->function, instruction->operands[OPERAND_OFFSET]);
    if (stride)
        access.late = late_array(e, access.bounds, read_value(e, stride).scalar, access.layout.bytes);
    return access;
}

// ---- Bounds ----

static Lanes lanes_inside(Emitter *e, const MemoryAccess *access)
{
    LLVMValueRef limit = access->bounds->limit.pieces[0];
    Lanes inside = {0};
    FOR_PIECES (e, piece)
        inside.pieces[piece] =
            to_bool(e, BUILD(e, ICmp, LLVMIntULT, access->layout.offsets.pieces[piece], limit));
    return inside;
}

// As buffers are under 2 GiB, offsets that are all inside one have not wrapped round.
static LLVMValueRef wave_inside(Emitter *e, const MemoryAccess *access)
{
    const Layout *layout = &access->layout;
    bool is_scalar = layout->run == e->plan.lanes || leader_at(&layout->offsets, 0);
    if (!is_scalar || layout->stride < 0) {
        Lanes inside = lanes_inside(e, access);
        return every_lane(e, &inside);
    }
    LLVMValueRef highest = offset_of(e, layout, 0);
    for (uint32_t lane = layout->run; lane < e->plan.lanes; lane += layout->run)
        highest = call_intrinsic(e, "llvm.umax", VALUES(highest, offset_of(e, layout, lane)));
    uint64_t reach = (uint64_t)layout->stride * (layout->run - 1) + layout->bytes;
    LLVMValueRef end = BUILD(e, NUWAdd, BUILD(e, ZExt, highest, e->i64), LLVMConstInt(e->i64, reach, false));
    return BUILD(e, ICmp, LLVMIntULE, end, access->bounds->size);
}

// The address of a run with no stride, or `elsewhere` if the access is not to happen.
static LLVMValueRef address_or(Emitter *e, const MemoryAccess *access, uint32_t lane, LLVMValueRef elsewhere)
{
    LLVMValueRef offset = leader_at(&access->layout.offsets, lane);
    LLVMValueRef happens = BUILD(e, ICmp, LLVMIntULT, offset, access->bounds->limit.scalar);
    if (access->enable.scalar)
        happens = BUILD(e, And, happens, access->enable.scalar);
    return BUILD(e, Select, happens, advance(e, access->bounds->base, offset), elsewhere);
}

// ---- The slow way, a lane at a time ----

static LLVMValueRef staged_words(Emitter *e, uint32_t index)
{
    return advance_by(e, e->staging,
                      (int64_t)(offsetof(Staging, words) + index * sizeof(uint32_t[MAX_LANES])));
}

static void call_runtime(Emitter *e, const MemoryAccess *access, LaneAccess *helper, const Lanes *words,
                         uint32_t count)
{
    store_row(e, advance_by(e, e->staging, offsetof(Staging, offsets)), &access->layout.offsets);
    for (uint32_t i = 0; i < count; i++)
        store_row(e, staged_words(e, i), &words[i]);
    LLVMValueRef lanes = lane_bits(e, &access->enable),
                 detail = word_constant(e, access->instruction->detail);
    call_helper(e, (Helper *)helper, NULL, VALUES(e->staging, access->bounds->memory, lanes, detail));
}

// ---- Loads ----

static void drop_lanes(Emitter *e, const MemoryAccess *access, const Lanes *kept, Lanes *words)
{
    for (uint32_t i = 0; i < words_in(access->layout.bytes); i++)
        words[i] = keep_lanes(e, kept, words[i]);
}

// Whether each piece reads one place, which scalar code knows.
static bool can_broadcast(const Emitter *e, const Layout *layout)
{
    return layout->stride == 0 && layout->run >= e->plan.width && leader_at(&layout->offsets, 0);
}

static void load_broadcasting(Emitter *e, const MemoryAccess *access, Lanes *words)
{
    const Layout *layout = &access->layout;
    LLVMTypeRef type = stored_word_type(e, layout->bytes);
    for (uint32_t first = 0; first < e->plan.lanes; first += layout->run) {
        LLVMValueRef address = address_or(e, access, first, address_constant(e, (uintptr_t)runtime_zeros));
        for (uint32_t i = 0; i < words_in(layout->bytes); i++) {
            LLVMValueRef stored = load_from(e, type, advance_by(e, address, i * WORD_BYTES));
            LLVMValueRef word = BUILD(e, ZExtOrBitCast, stored, e->i32),
                         vector = splat(e, word, e->plan.width);
            words[i].scalar = layout->offsets.scalar ? word : NULL;
            for (uint32_t lane = first; lane < first + layout->run; lane += LEADER_SPACING) {
                words[i].leaders[lane / LEADER_SPACING] = word;
                words[i].pieces[lane / e->plan.width] = vector;
            }
        }
    }
    if (!access->enable.scalar)
        drop_lanes(e, access, &access->enable, words);
}

// With no branch: a lane that is outside reads the buffer's start, and is then dropped.
static void load_scattered(Emitter *e, const MemoryAccess *access, Lanes *words)
{
    Lanes inside = lanes_inside(e, access), happens = {0};
    FOR_PIECES (e, piece)
        happens.pieces[piece] = BUILD(e, And, inside.pieces[piece], access->enable.pieces[piece]);
    Layout layout = access->layout;
    if (can_gather(e, &layout)) {
        words[0] = gather_enabled_lanes(e, &layout, &happens);
        return;
    }
    layout.offsets = keep_lanes(e, &inside, layout.offsets);
    read_lanes(e, &layout, words);
    drop_lanes(e, access, &happens, words);
}

static void load_through_windows(Emitter *e, const MemoryAccess *access, Lanes *words)
{
    Windows windows = find_windows(e, &access->layout, access->bounds->limit.pieces[0]);
    Detour detour = detour_unless(e, windows.all_fit);
    read_windows(e, &access->layout, &windows, words);
    drop_lanes(e, access, &access->enable, words);
    detour_turn(e, &detour);
    Lanes scattered[IR_MAX_PARTS] = {0};
    load_scattered(e, access, scattered);
    detour_end(e, &detour);
    for (uint32_t i = 0; i < words_in(access->layout.bytes); i++)
        words[i] = detour_merge(e, &detour, &words[i], &scattered[i]);
}

static void load_rows(Emitter *e, MemoryAccess access, const Rows *rows)
{
    Bounds of_all = *access.bounds;
    LLVMValueRef others = word_constant(e, (rows->count - 1) * QUAD_BYTES);
    of_all.limit = uniform_lanes(e, call_intrinsic(e, "llvm.usub.sat", VALUES(of_all.limit.scalar, others)));
    access.bounds = &of_all;

    // If any row is outside, all are copied to parcels and read from there.
    Detour detour = detour_unless(e, wave_inside(e, &access));
    detour_turn(e, &detour);
    for (uint32_t row = 0; row < rows->count; row++) {
        Lanes offsets = row_offsets(e, rows, row);
        store_row(e, staged_words(e, row), &offsets);
    }
    call_helper(e, (Helper *)runtime_gather_rows, NULL,
                VALUES(parcels_of(e), of_all.memory, e->staging, word_constant(e, rows->count),
                       word_constant(e, e->plan.lanes)));
    Lanes in_parcels = {0}, words[MAX_ROWS][QUAD] = {0};
    uint32_t step = rows->count * PARCEL_BYTES;
    FOR_PIECES (e, piece)
        in_parcels.pieces[piece] = sequence(e, e->plan.width, piece * e->plan.width * step, step);
    detour_end(e, &detour);
    access.layout.base = detour_choose(e, &detour, access.layout.base, parcels_of(e));
    access.layout.offsets = detour_merge(e, &detour, &access.layout.offsets, &in_parcels);

    read_rows(e, &access.layout, rows->count, words);
    for (uint32_t row = 0; row < rows->count; row++)
        for (uint32_t i = 0; i < QUAD; i++)
            define_value(e, rows->loads[row], i, keep_lanes(e, &access.enable, words[row][i]));
}

static void load_strided(Emitter *e, const MemoryAccess *access, Lanes *words)
{
    uint32_t count = words_in(access->layout.bytes);
    Detour detour = detour_unless(e, wave_inside(e, access));
    read_lanes(e, &access->layout, words);
    detour_turn(e, &detour);
    Lanes staged[IR_MAX_PARTS];
    call_runtime(e, access, runtime_load, NULL, 0);
    for (uint32_t i = 0; i < count; i++)
        staged[i] = load_row(e, staged_words(e, i));
    detour_end(e, &detour);
    for (uint32_t i = 0; i < count; i++)
        words[i] = detour_merge(e, &detour, &words[i], &staged[i]);
    drop_lanes(e, access, &access->enable, words);
}

static void load_with_late_stride(Emitter *e, const MemoryAccess *access, Lanes *words)
{
    load_late(e, &access->late, words);
    drop_lanes(e, access, &access->enable, words);
}

void emit_load(Emitter *e, Value value)
{
    if (is_emitted(e, value)) // with an earlier row
        return;
    MemoryAccess access = begin_access(e, instruction_at(e, value));
    Rows rows = find_rows(e, value);
    if (rows.count > 1) {
        load_rows(e, access, &rows);
        return;
    }
    Lanes words[IR_MAX_PARTS] = {0};
    if (access.late.stride)
        load_with_late_stride(e, &access, words);
    else if (can_broadcast(e, &access.layout))
        load_broadcasting(e, &access, words);
    else if (can_use_windows(e, &access.layout))
        load_through_windows(e, &access, words);
    else if (access.layout.stride == 0)
        load_scattered(e, &access, words);
    else
        load_strided(e, &access, words);
    for (uint32_t i = 0; i < words_in(access.layout.bytes); i++)
        define_value(e, value, i, words[i]);
}

// ---- Stores and atomics ----

static void store_uniform(Emitter *e, const MemoryAccess *access, const Lanes *words)
{
    LLVMValueRef address = address_or(e, access, 0, e->staging);
    LLVMTypeRef type = stored_word_type(e, access->layout.bytes);
    for (uint32_t i = 0; i < words_in(access->layout.bytes); i++)
        store_to(e, advance_by(e, address, i * WORD_BYTES), BUILD(e, TruncOrBitCast, words[i].scalar, type));
}

static bool lacks_only_the_tail(const Emitter *e, const MemoryAccess *access)
{
    const IrInstruction *enable = instruction_at(e, access->instruction->operands[OPERAND_ENABLE]);
    return enable->op == IR_ULT && instruction_at(e, enable->operands[1])->op == IR_COUNT;
}

static void store_some_lanes(Emitter *e, const MemoryAccess *access, const Lanes *words, LLVMValueRef inside)
{
    Detour detour = detour_unless(e, inside);
    write_enabled_lanes(e, &access->layout, words, &access->enable);
    detour_turn(e, &detour);
    call_runtime(e, access, runtime_store, words, words_in(access->layout.bytes));
    detour_end(e, &detour);
}

static void store_varying(Emitter *e, const MemoryAccess *access, const Lanes *words)
{
    bool masks = can_mask_writes(e, &access->layout) && !lacks_only_the_tail(e, access);
    LLVMValueRef inside = wave_inside(e, access);
    if (masks && e->plan.cpu == CPU_AVX512 && access->layout.bytes == WORD_BYTES) {
        store_some_lanes(e, access, words, inside); // here a mask costs nothing
        return;
    }
    Detour detour = detour_unless(e, BUILD(e, And, inside, every_lane(e, &access->enable)));
    write_lanes(e, &access->layout, words);
    detour_turn(e, &detour);
    if (masks)
        store_some_lanes(e, access, words, inside);
    else
        call_runtime(e, access, runtime_store, words, words_in(access->layout.bytes));
    detour_end(e, &detour);
}

void emit_store(Emitter *e, const IrInstruction *store)
{
    MemoryAccess access = begin_access(e, store);
    Lanes words[IR_MAX_PARTS] = {0};
    bool is_uniform = access.layout.offsets.scalar && access.enable.scalar;
    for (uint32_t i = 0; i < words_in(store->detail); i++) {
        words[i] = read_operand(e, store, OPERAND_WORDS + i);
        is_uniform &= words[i].scalar != NULL;
    }
    if (is_uniform)
        store_uniform(e, &access, words);
    else if (access.late.stride)
        store_late(e, &access.late, &access.enable, words);
    else
        store_varying(e, &access, words);
}

void emit_atomic(Emitter *e, Value value)
{
    const IrInstruction *atomic = instruction_at(e, value);
    MemoryAccess access = begin_access(e, atomic);
    Lanes happens = lanes_inside(e, &access);
    FOR_PIECES (e, piece) {
        LLVMValueRef offsets = access.layout.offsets.pieces[piece];
        LLVMValueRef is_aligned =
            BUILD(e, IsNull, BUILD(e, And, offsets, constant_like(offsets, WORD_BYTES - 1)));
        LLVMValueRef is_enabled = BUILD(e, And, access.enable.pieces[piece], to_bool(e, is_aligned));
        happens.pieces[piece] = BUILD(e, And, happens.pieces[piece], is_enabled);
    }
    access.enable = happens;
    Lanes words[] = {read_operand(e, atomic, OPERAND_WORDS), read_operand(e, atomic, OPERAND_WORDS + 1)};
    bool compares = (atomic->detail & ~ATOMIC_UNSHARED) == ATOMIC_COMPARE_EXCHANGE;
    call_runtime(e, &access, runtime_atomic, words, compares ? 2 : 1);
    define_value(e, value, 0, keep_lanes(e, &access.enable, load_row(e, staged_words(e, 0))));
}
