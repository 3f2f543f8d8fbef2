// The kernels that are built once for each vector unit. The including file first defines:
// - KERNEL_SET, and the type Vector;
// - unit_operation, which does those operations that have a better instruction than a compiler finds;
// - perhaps COMPOUNDS, with a vector_NAME for each;
// - on a group of lanes: lanes_at_most and lanes_set, which give a bit for each, and load_group and
//   store_group, which move up to four words for each.
#include "interp/links.h"

#include <limits.h>

static const Step *kernel_lane(const Step *step, Machine *machine, size_t lanes)
{
    uint32_t *result = slot_words(machine, step->result), first = machine->first_lane;
    for (size_t chunk = 0; chunk < lanes; chunk += LANES_PER_CHUNK, first += LANES_PER_CHUNK)
        for (uint32_t i = 0; i < LANES_PER_CHUNK; i++)
            result[chunk + i] = first + i;
    return step + 1;
}

static const Step *kernel_any(const Step *step, Machine *machine, size_t lanes)
{
    const uint32_t *mask = slot_words(machine, step->operands[0]);
    size_t group = 0;
    while (group < lanes && !lanes_set(mask + group))
        group += LANES_PER_GROUP;
    *slot_words(machine, step->result) = scalar_mask(group < lanes);
    return step + 1;
}

static ALWAYS_INLINE void swap_lanes(uint32_t *result, const uint32_t *values, size_t lanes, uint32_t bits)
{
    for (size_t group = 0; group < lanes; group += LANES_PER_GROUP) {
        uint32_t swapped[LANES_PER_GROUP];
        for (uint32_t i = 0; i < LANES_PER_GROUP; i++)
            swapped[i] = values[group + (i ^ bits)];
        memcpy(result + group, swapped, sizeof swapped);
    }
}

static const Step *kernel_swap(const Step *step, Machine *machine, size_t lanes)
{
    uint32_t *result = slot_words(machine, step->result);
    const uint32_t *values = slot_words(machine, step->operands[0]);
    switch (step->imm) { // so that the usual ones become shuffles
    case 1: swap_lanes(result, values, lanes, 1); break;
    case 2: swap_lanes(result, values, lanes, 2); break;
    case 4: swap_lanes(result, values, lanes, 4); break;
    default: swap_lanes(result, values, lanes, step->imm);
    }
    return step + 1;
}

enum {
    WHOLE_GROUP = (1 << LANES_PER_GROUP) - 1,
    WORD = sizeof(uint32_t),
    ROW_LANES = 4,
    ROW = ROW_LANES * WORD
};

static ALWAYS_INLINE uint32_t lanes_inside(const uint32_t *offsets, IrMemory memory, uint32_t bytes)
{
    return memory.size < bytes ? 0 : lanes_at_most(offsets, memory.size - bytes);
}

static bool has_runs(const WideStep *wide, const uint32_t *offsets, uint32_t lanes, uint32_t stride)
{
    if (wide->has_late_stride)
        return offsets[1] - offsets[0] == stride;
    return wide->offset_stride == stride && 1u << wide->offset_run >= lanes;
}

// Every lane is inside the buffer. `bytes` is WORD or ROW.
static ALWAYS_INLINE void load_whole(const uint8_t *base, const uint32_t *offsets, uint32_t *const *words,
                                     uint32_t bytes)
{
    if (bytes == ROW)
        load_group(base, offsets, words);
    else
        for (size_t i = 0; i < LANES_PER_GROUP; i++)
            memcpy(&words[0][i], base + offsets[i], WORD);
}

// Loads the lanes of `whole` together. Others read zeros, but for those too near the end for a wide read.
static void load_ragged(const WideStep *wide, Machine *machine, size_t group, uint32_t enabled,
                        uint32_t whole)
{
    IrMemory memory = machine->call->buffers[wide->instruction.imm];
    const uint32_t *given = slot_words(machine, wide->operands[1]) + group; // a result may overwrite them
    uint32_t near_end = enabled & ~whole & lanes_inside(given, memory, wide->instruction.detail);
    uint32_t offsets[LANES_PER_GROUP], kept[LANES_PER_GROUP], safe[LANES_PER_GROUP], *words[IR_MAX_PARTS];
    // Lanes that are left out repeat another's read: anywhere else, a second thread might be writing.
    uint32_t stand_in = whole ? given[__builtin_ctz(whole)] : 0;
    NOT_UNROLLED
    for (uint32_t lane = 0; lane < LANES_PER_GROUP; lane++) {
        offsets[lane] = given[lane];
        kept[lane] = scalar_mask(whole >> lane & 1);
        safe[lane] = (given[lane] & kept[lane]) | (stand_in & ~kept[lane]);
    }
    for (size_t i = 0; i < IR_MAX_PARTS; i++)
        words[i] = slot_words(machine, wide->results[i]) + group;
    if (whole)
        load_whole(memory.base, safe, words, wide->instruction.detail > WORD ? ROW : WORD);
    for (size_t i = 0; i < IR_MAX_PARTS; i++) {
        NOT_UNROLLED
        for (size_t lane = 0; lane < LANES_PER_GROUP; lane++)
            words[i][lane] &= kept[lane];
    }
    for (; near_end; near_end &= near_end - 1) {
        int lane = __builtin_ctz(near_end);
        uint32_t row[IR_MAX_PARTS] = {0};
        read_bytes(memory, offsets[lane], wide->instruction.detail, row);
        for (size_t i = 0; i < IR_MAX_PARTS; i++)
            words[i][lane] = row[i];
    }
}

static ALWAYS_INLINE void load_repeated(const uint8_t *address, uint32_t *const *words, uint32_t bytes)
{
    uint32_t row[IR_MAX_PARTS];
    memcpy(row, address, bytes);
    for (size_t i = 0; i < bytes / WORD; i++)
        for (size_t lane = 0; lane < LANES_PER_GROUP; lane += VECTOR_LANES)
            *(Vector *)(words[i] + lane) = (Vector){0} + row[i];
}

// An access of 8 or 12 bytes reads 16 where the buffer has them, and one of 1 or 2 reads 4.
static ALWAYS_INLINE void load_groups(const WideStep *wide, Machine *machine, size_t lanes, uint32_t bytes)
{
    IrMemory memory = machine->call->buffers[wide->instruction.imm];
    const uint32_t *masks = wide->always_enabled ? NULL : slot_words(machine, wide->operands[0]);
    const uint32_t *offsets = slot_words(machine, wide->operands[1]);
    uint32_t *results[IR_MAX_PARTS];
    for (size_t i = 0; i < IR_MAX_PARTS; i++)
        results[i] = slot_words(machine, wide->results[i]);
    bool repeats = has_runs(wide, offsets, LANES_PER_GROUP, 0);
    bool is_contiguous = bytes == WORD && has_runs(wide, offsets, LANES_PER_GROUP, WORD);
    if (bytes == WORD && !masks && has_runs(wide, offsets, IR_MAX_INVOCATIONS, WORD) &&
        offsets[0] + (uint64_t)lanes * WORD <= memory.size) {
        memcpy(results[0], memory.base + offsets[0], lanes * WORD);
        return;
    }
    // Groups that only pad the block have stale offsets, where another thread may be writing.
    size_t called = machine->call->count - machine->first_lane;
    for (size_t group = 0; group < lanes; group += LANES_PER_GROUP) {
        uint32_t *words[] = {results[0] + group, results[1] + group, results[2] + group, results[3] + group};
        uint32_t enabled = !masks ? WHOLE_GROUP : group < called ? lanes_set(masks + group) : 0;
        uint32_t whole = enabled & lanes_inside(offsets + group, memory, bytes);
        if (whole != WHOLE_GROUP)
            load_ragged(wide, machine, group, enabled, whole);
        else if (repeats)
            load_repeated(memory.base + offsets[group], words, bytes);
        else if (is_contiguous)
            memcpy(words[0], memory.base + offsets[group], LANES_PER_GROUP * sizeof(uint32_t));
        else
            load_whole(memory.base, offsets + group, words, bytes);
    }
}

static const Step *kernel_load(const Step *step, Machine *machine, size_t lanes)
{
    const WideStep *wide = step->wide;
    uint32_t bytes = wide->instruction.detail;
    if (bytes > WORD)
        load_groups(wide, machine, lanes, ROW);
    else
        load_groups(wide, machine, lanes, WORD);
    if (bytes < WORD) {
        uint32_t *result = slot_words(machine, wide->results[0]), kept = (1u << bytes * CHAR_BIT) - 1;
        for (size_t lane = 0; lane < lanes; lane++)
            result[lane] &= kept;
    }
    return step + 1;
}

static ALWAYS_INLINE void store_groups(const WideStep *wide, Machine *machine, size_t lanes, uint32_t bytes)
{
    IrMemory memory = machine->call->buffers[wide->instruction.imm];
    const uint32_t *masks = slot_words(machine, wide->operands[0]);
    const uint32_t *offsets = slot_words(machine, wide->operands[1]), *values[IR_MAX_PARTS];
    for (size_t i = 0; i < IR_MAX_PARTS; i++)
        values[i] = slot_words(machine, wide->operands[2 + (i * WORD < bytes ? i : 0)]);
    bool is_contiguous = bytes == WORD && has_runs(wide, offsets, LANES_PER_GROUP, WORD);
    bool has_rows = bytes == WORD && has_runs(wide, offsets, ROW_LANES, WORD);
    for (size_t group = 0; group < lanes; group += LANES_PER_GROUP) {
        const uint32_t *words[] = {values[0] + group, values[1] + group, values[2] + group,
                                   values[3] + group};
        uint32_t stored = lanes_set(masks + group) & lanes_inside(offsets + group, memory, bytes);
        if (stored == WHOLE_GROUP && bytes > WORD) {
            store_group(memory.base, offsets + group, words, bytes);
        } else if (stored == WHOLE_GROUP && is_contiguous) {
            memcpy(memory.base + offsets[group], words[0], LANES_PER_GROUP * sizeof(uint32_t));
        } else if (stored == WHOLE_GROUP && has_rows) {
            for (size_t lane = 0; lane < LANES_PER_GROUP; lane += ROW_LANES)
                memcpy(memory.base + offsets[group + lane], words[0] + lane, ROW);
        } else {
            for (; stored; stored &= stored - 1) {
                size_t lane = (size_t)__builtin_ctz(stored);
                uint8_t *address = memory.base + offsets[group + lane];
                for (size_t i = 0; i * WORD < bytes; i++)
                    memcpy(address + i * WORD, words[i] + lane, MIN(bytes, WORD));
            }
        }
    }
}

static const Step *kernel_store(const Step *step, Machine *machine, size_t lanes)
{
    switch (step->wide->instruction.detail) {
    case 1: store_groups(step->wide, machine, lanes, 1); break;
    case 2: store_groups(step->wide, machine, lanes, 2); break;
    case 4: store_groups(step->wide, machine, lanes, 4); break;
    case 8: store_groups(step->wide, machine, lanes, 8); break;
    case 12: store_groups(step->wide, machine, lanes, 12); break;
    default: store_groups(step->wide, machine, lanes, 16);
    }
    return step + 1;
}

const KernelSet KERNEL_SET = {
    .strip_lanes = STRIP_LANES,
    .links = ALL_LINKS,
    .chain = kernel_chain,
    .chain_end = (AnyLink *)chain_end,
    .lane = kernel_lane,
    .any = kernel_any,
    .swap = kernel_swap,
    .load = kernel_load,
    .store = kernel_store,
};
