#include "jit/late_stride.h"

// Where the first lane's element is, and the i64 distance to the next lane's.
typedef struct Walk {
    LLVMValueRef start, step;
} Walk;

static LLVMValueRef wide_constant(Emitter *e, uint64_t value)
{
    return LLVMConstInt(e->i64, value, false);
}

LateArray late_array(Emitter *e, const Bounds *bounds, LLVMValueRef stride, uint32_t bytes)
{
    LLVMBasicBlockRef block = LLVMGetInsertBlock(e->builder);
    LLVMPositionBuilderBefore(e->builder, e->end_of_setup);
    LateArray array = {.bounds = bounds, .bytes = bytes, .stride = BUILD(e, ZExt, stride, e->i64)};
    LLVMValueRef element = wide_constant(e, bytes), zero = wide_constant(e, 0);
    LLVMValueRef whole_waves =
        BUILD(e, And, BUILD(e, UDiv, bounds->size, element), wide_constant(e, ~(e->plan.lanes - 1)));
    array.end_to_end_lanes =
        BUILD(e, Select, BUILD(e, ICmp, LLVMIntEQ, array.stride, element), whole_waves, zero);

    LLVMValueRef reach = BUILD(e, Mul, array.stride, wide_constant(e, e->plan.lanes - 1));
    LLVMValueRef limit =
        call_intrinsic(e, "llvm.usub.sat", VALUES(BUILD(e, ZExt, bounds->limit.scalar, e->i64), reach));
    // Elements that overlap count as outside, as read_lanes may read on into the next lane's.
    array.wave_limit = BUILD(e, Select, BUILD(e, ICmp, LLVMIntUGE, array.stride, element), limit, zero);
    continue_in(e, block);

    // Unless the lane is frozen, LLVM keeps a counter on the stack for each multiple of it.
    array.first_lane = BUILD(e, Freeze, BUILD(e, ZExt, e->first_lane, e->i64));
    return array;
}

static LLVMValueRef lies_end_to_end(Emitter *e, const LateArray *array)
{
    return BUILD(e, ICmp, LLVMIntULT, array->first_lane, array->end_to_end_lanes);
}

static Layout end_to_end_layout(Emitter *e, const LateArray *array)
{
    Layout layout = {.bytes = array->bytes, .run = e->plan.lanes, .stride = (int32_t)array->bytes};
    layout.base = array->bounds->base;
    layout.offsets.leaders[0] = BUILD(e, Mul, array->first_lane, wide_constant(e, array->bytes));
    return layout;
}

// Returns whether the wave is inside the buffer, and sets the walk that serves if it is.
static LLVMValueRef walk_buffer(Emitter *e, const LateArray *array, Walk *walk)
{
    LLVMValueRef offset = BUILD(e, Mul, array->first_lane, array->stride);
    *walk = (Walk){advance(e, array->bounds->base, offset), array->stride};
    return BUILD(e, ICmp, LLVMIntULT, offset, array->wave_limit);
}

static Walk walk_parcels(Emitter *e)
{
    return (Walk){parcels_of(e), wide_constant(e, PARCEL_BYTES)};
}

// Four lanes share each pointer, so that the processor's addressing does most of the sums.
static Layout spaced_layout(Emitter *e, const LateArray *array, Walk walk, LLVMValueRef *addresses)
{
    LLVMValueRef steps[QUAD + 1] = {0};
    for (uint32_t i = 1; i <= QUAD; i++)
        steps[i] = BUILD(e, Mul, walk.step, wide_constant(e, i));
    addresses[0] = walk.start;
    for (uint32_t lane = 1; lane < e->plan.lanes; lane++) {
        uint32_t from = (lane - 1) / QUAD * QUAD;
        addresses[lane] = advance(e, addresses[from], steps[lane - from]);
    }
    // This stride says only that the lanes do not lie end to end.
    return (Layout){
        .bytes = array->bytes, .run = e->plan.lanes, .stride = 2 * PARCEL_BYTES, .addresses = addresses};
}

static void call_mover(Emitter *e, const LateArray *array, Helper *mover, LLVMValueRef lanes)
{
    LLVMValueRef offset = BUILD(e, Trunc, BUILD(e, Mul, array->first_lane, array->stride), e->i32);
    call_helper(e, mover, NULL,
                VALUES(parcels_of(e), array->bounds->memory, offset, BUILD(e, Trunc, array->stride, e->i32),
                       word_constant(e, array->bytes), lanes));
}

static void load_spaced(Emitter *e, const LateArray *array, Lanes *words)
{
    Walk walk, parcels = walk_parcels(e);
    Detour detour = detour_unless(e, walk_buffer(e, array, &walk));
    detour_turn(e, &detour);
    call_mover(e, array, (Helper *)runtime_gather, word_constant(e, e->plan.lanes));
    detour_end(e, &detour);
    walk.start = detour_choose(e, &detour, walk.start, parcels.start);
    walk.step = detour_choose(e, &detour, walk.step, parcels.step);
    LLVMValueRef addresses[MAX_LANES];
    Layout layout = spaced_layout(e, array, walk, addresses);
    read_lanes(e, &layout, words);
}

void load_late(Emitter *e, const LateArray *array, Lanes *words)
{
    Lanes spaced[IR_MAX_PARTS] = {0};
    Detour fork = fork_unless(e, lies_end_to_end(e, array));
    Layout layout = end_to_end_layout(e, array);
    read_lanes(e, &layout, words);
    detour_turn(e, &fork);
    load_spaced(e, array, spaced);
    detour_end(e, &fork);
    for (uint32_t i = 0; i < words_in(array->bytes); i++)
        words[i] = detour_merge(e, &fork, &words[i], &spaced[i]);
}

static void store_spaced(Emitter *e, const LateArray *array, const Lanes *enable, const Lanes *words)
{
    Walk walk, parcels = walk_parcels(e);
    LLVMValueRef is_direct = BUILD(e, And, walk_buffer(e, array, &walk), every_lane(e, enable));
    walk.start = BUILD(e, Select, is_direct, walk.start, parcels.start);
    walk.step = BUILD(e, Select, is_direct, walk.step, parcels.step);
    LLVMValueRef addresses[MAX_LANES];
    Layout layout = spaced_layout(e, array, walk, addresses);
    write_lanes(e, &layout, words);
    Detour detour = detour_unless(e, is_direct);
    detour_turn(e, &detour);
    call_mover(e, array, (Helper *)runtime_scatter, lane_bits(e, enable));
    detour_end(e, &detour);
}

void store_late(Emitter *e, const LateArray *array, const Lanes *enable, const Lanes *words)
{
    Detour fork = fork_unless(e, BUILD(e, And, lies_end_to_end(e, array), every_lane(e, enable)));
    Layout layout = end_to_end_layout(e, array);
    write_lanes(e, &layout, words);
    detour_turn(e, &fork);
    store_spaced(e, array, enable, words);
    detour_end(e, &fork);
}
