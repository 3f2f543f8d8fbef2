// The kernels that are built once for each vector unit. The including file first defines KERNEL_SET, perhaps
// UNIT_KERNELS (more rows for the table), and four functions on a group of lanes: all_at_most, all_set, and
// load_group and store_group, which move 16 bytes for each.
#include "interp/machine.h"
#include "ir/scalar.h"

// A result may share its slot with an operand, but lanes never depend on each other.
#ifdef __clang__
#define INDEPENDENT_LANES _Pragma("clang loop vectorize(assume_safety)")
#else
#define INDEPENDENT_LANES _Pragma("GCC ivdep")
#endif

#define OPERAND(name, index, shape)                                            \
    const uint32_t *name##_lanes = slot_words(machine, step->operands[index]); \
    const uint32_t name##_uniform = (shape) >> (index)&1 ? 0 : *name##_lanes
#define LANE_OF(name, index, shape) ((shape) >> (index)&1 ? name##_lanes[lane] : name##_uniform)

#define LANE_KERNEL(kernel, function, shape)                                                               \
    static const Step *kernel(const Step *step, Machine *machine, size_t lanes)                            \
    {                                                                                                      \
        uint32_t *result = slot_words(machine, step->result);                                              \
        OPERAND(a, 0, shape);                                                                              \
        OPERAND(b, 1, shape);                                                                              \
        OPERAND(c, 2, shape);                                                                              \
        size_t chunk = 0;                                                                                  \
        do {                                                                                               \
            INDEPENDENT_LANES                                                                              \
            for (size_t i = 0; i < LANES_PER_CHUNK; i++) {                                                 \
                size_t lane = chunk + i;                                                                   \
                result[lane] = function(LANE_OF(a, 0, shape), LANE_OF(b, 1, shape), LANE_OF(c, 2, shape)); \
            }                                                                                              \
        } while ((chunk += LANES_PER_CHUNK) < lanes);                                                      \
        return step + 1;                                                                                   \
    }

#define UNIFORM_KERNEL(kernel, function)                                                               \
    static const Step *kernel(const Step *step, Machine *machine, size_t lanes)                        \
    {                                                                                                  \
        (void)lanes;                                                                                   \
        *slot_words(machine, step->result) =                                                           \
            function(*slot_words(machine, step->operands[0]), *slot_words(machine, step->operands[1]), \
                     *slot_words(machine, step->operands[2]));                                         \
        return step + 1;                                                                               \
    }

// clang-format off
#define DEFINE_SHAPE(name, shape) LANE_KERNEL(kernel_##name##_##shape, scalar_##name, shape)
#define DEFINE_KERNELS(name, count, ...) UNIFORM_KERNEL(kernel_##name##_0, scalar_##name) SHAPES_##count(DEFINE_SHAPE, name)
#define SHAPE_ROW(name, shape) [IR_##name][shape] = kernel_##name##_##shape,
#define KERNEL_ROWS(name, count, ...) SHAPE_ROW(name, 0) SHAPES_##count(SHAPE_ROW, name)

#define scalar_SET(a, b, c) ((void)(b), (void)(c), a)

SCALAR_OPERATIONS(DEFINE_KERNELS)
DEFINE_KERNELS(SET, 1, a)
LANE_KERNEL(kernel_broadcast, scalar_SET, 0)
// clang-format on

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
    uint32_t any = 0;
    for (size_t chunk = 0; chunk < lanes && !any; chunk += LANES_PER_CHUNK)
        for (size_t i = 0; i < LANES_PER_CHUNK; i++)
            any |= mask[chunk + i];
    *slot_words(machine, step->result) = any;
    return step + 1;
}

static inline __attribute__((always_inline)) void swap_lanes(uint32_t *result, const uint32_t *values,
                                                             size_t lanes, uint32_t bits)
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

// Whether each lane of the group is enabled and has `bytes` of the buffer at its offset.
static inline bool is_whole_group(const WideStep *wide, Machine *machine, size_t group, uint32_t size,
                                  uint32_t bytes)
{
    const uint32_t *enabled = slot_words(machine, wide->operands[0]) + group;
    const uint32_t *offsets = slot_words(machine, wide->operands[1]) + group;
    if (size < bytes)
        return false;
    return all_at_most(offsets, size - bytes) && (wide->always_enabled || all_set(enabled));
}

static bool is_contiguous(const WideStep *wide)
{
    return wide->offset_stride == sizeof(uint32_t) && 1u << wide->offset_run >= LANES_PER_GROUP;
}

static const Step *kernel_load(const Step *step, Machine *machine, size_t lanes)
{
    const WideStep *wide = step->wide;
    IrMemory memory = machine->call->buffers[wide->instruction.imm];
    uint32_t bytes = wide->instruction.detail > 4 ? 16 : wide->instruction.detail;
    for (size_t group = 0; group < lanes; group += LANES_PER_GROUP) {
        const uint32_t *offsets = slot_words(machine, wide->operands[1]) + group;
        uint32_t *words[IR_MAX_PARTS];
        for (int i = 0; i < IR_MAX_PARTS; i++)
            words[i] = slot_words(machine, wide->results[i]) + group;
        if (bytes < 4 || !is_whole_group(wide, machine, group, memory.size, bytes))
            load_lanes(wide, machine, group, group + LANES_PER_GROUP);
        else if (bytes == 16)
            load_group(memory.base, offsets, words);
        else if (is_contiguous(wide))
            memcpy(words[0], memory.base + offsets[0], LANES_PER_GROUP * sizeof(uint32_t));
        else
            for (size_t i = 0; i < LANES_PER_GROUP; i++)
                memcpy(&words[0][i], memory.base + offsets[i], sizeof(uint32_t));
    }
    return step + 1;
}

static const Step *kernel_store(const Step *step, Machine *machine, size_t lanes)
{
    const WideStep *wide = step->wide;
    IrMemory memory = machine->call->buffers[wide->instruction.imm];
    uint32_t bytes = wide->instruction.detail;
    for (size_t group = 0; group < lanes; group += LANES_PER_GROUP) {
        const uint32_t *offsets = slot_words(machine, wide->operands[1]) + group;
        const uint32_t *words[IR_MAX_PARTS];
        for (int i = 0; i < IR_MAX_PARTS; i++)
            words[i] = slot_words(machine, wide->operands[2 + i]) + group;
        if ((bytes != 4 && bytes != 16) || !is_whole_group(wide, machine, group, memory.size, bytes))
            store_lanes(wide, machine, group, group + LANES_PER_GROUP);
        else if (bytes == 16)
            store_group(memory.base, offsets, words);
        else if (is_contiguous(wide))
            memcpy(memory.base + offsets[0], words[0], LANES_PER_GROUP * sizeof(uint32_t));
        else
            for (size_t i = 0; i < LANES_PER_GROUP; i++)
                memcpy(memory.base + offsets[i], &words[0][i], sizeof(uint32_t));
    }
    return step + 1;
}

#ifndef UNIT_KERNELS
#define UNIT_KERNELS
#endif

// clang-format off
const KernelSet KERNEL_SET = {
    .by_shape = {
        SCALAR_OPERATIONS(KERNEL_ROWS)
        KERNEL_ROWS(SET, 1, a)
        UNIT_KERNELS
        [IR_LANE] = {kernel_lane},
        [IR_COUNT] = {step_count},
        [IR_LIMIT] = {step_limit},
        [IR_ANY] = {kernel_SET_0, kernel_any},
        [IR_SWAP] = {kernel_SET_0, kernel_swap},
    },
    .broadcast = kernel_broadcast,
    .load = kernel_load,
    .store = kernel_store,
};
// clang-format on
