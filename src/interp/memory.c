// Memory operations, a lane at a time.
#include "interp/machine.h"
#include "ir/atomics.h"

// With each size spelled out, no copy becomes a call.
static void copy_bytes(void *to, const void *from, uint32_t bytes)
{
    switch (bytes) {
    case 1: memcpy(to, from, 1); break;
    case 2: memcpy(to, from, 2); break;
    case 4: memcpy(to, from, 4); break;
    case 8: memcpy(to, from, 8); break;
    case 12: memcpy(to, from, 12); break;
    default: memcpy(to, from, 16);
    }
}

void read_bytes(IrMemory memory, uint32_t offset, uint32_t bytes, uint32_t *words)
{
    if ((uint64_t)offset + bytes <= memory.size)
        copy_bytes(words, memory.base + offset, bytes);
}

const Step *step_uniform_load(const Step *step, Machine *machine, size_t lanes)
{
    (void)lanes;
    const WideStep *wide = step->wide;
    uint32_t words[IR_MAX_PARTS] = {0};
    if (*slot_words(machine, wide->operands[0]))
        read_bytes(machine->call->buffers[wide->instruction.imm], *slot_words(machine, wide->operands[1]),
                   wide->instruction.detail, words);
    for (size_t i = 0; i < IR_MAX_PARTS; i++)
        *slot_words(machine, wide->results[i]) = words[i];
    return step + 1;
}

const Step *step_atomic(const Step *step, Machine *machine, size_t lanes)
{
    const WideStep *wide = step->wide;
    IrMemory memory = machine->call->buffers[wide->instruction.imm];
    for (size_t first = 0; first < lanes; first += LANES_PER_CHUNK) {
        const uint32_t *enabled = slot_words(machine, wide->operands[0]) + first;
        uint32_t olds[LANES_PER_CHUNK] = {0};
        AtomicRows rows = {slot_words(machine, wide->operands[1]) + first,
                           slot_words(machine, wide->operands[2]) + first,
                           slot_words(machine, wide->operands[3]) + first, olds};
        uint64_t happens = 0;
        for (size_t lane = 0; lane < LANES_PER_CHUNK; lane++) {
            uint32_t offset = rows.offsets[lane];
            bool is_inside = (offset % sizeof(uint32_t) == 0) &
                             (offset / sizeof(uint32_t) < memory.size / sizeof(uint32_t));
            happens |= (uint64_t)(enabled[lane] & is_inside) << lane;
        }
        ir_run_atomics(wide->instruction.detail, memory.base, &rows, happens);
        memcpy(slot_words(machine, wide->results[0]) + first, olds, sizeof olds);
    }
    return step + 1;
}

static uint32_t *private_word(const WideStep *wide, Machine *machine, uint32_t index, size_t lane)
{
    if (index >= wide->private_words)
        return NULL;
    return slot_words(machine, wide->private_slot) + (size_t)index * wide->block_lanes + lane;
}

const Step *step_private_load(const Step *step, Machine *machine, size_t lanes)
{
    const WideStep *wide = step->wide;
    for (size_t lane = 0; lane < lanes; lane++) {
        const uint32_t *word =
            private_word(wide, machine, slot_words(machine, wide->operands[0])[lane], lane);
        slot_words(machine, wide->results[0])[lane] = word ? *word : 0;
    }
    return step + 1;
}

const Step *step_private_store(const Step *step, Machine *machine, size_t lanes)
{
    const WideStep *wide = step->wide;
    for (size_t lane = 0; lane < lanes; lane++) {
        uint32_t *word = private_word(wide, machine, slot_words(machine, wide->operands[1])[lane], lane);
        if (word && slot_words(machine, wide->operands[0])[lane])
            *word = slot_words(machine, wide->operands[2])[lane];
    }
    return step + 1;
}

const Step *step_private_load_row(const Step *step, Machine *machine, size_t lanes)
{
    const WideStep *wide = step->wide;
    const uint32_t *row = private_word(wide, machine, *slot_words(machine, wide->operands[0]), 0);
    if (row)
        memcpy(slot_words(machine, wide->results[0]), row, lanes * sizeof *row);
    else
        memset(slot_words(machine, wide->results[0]), 0, lanes * sizeof *row);
    return step + 1;
}

const Step *step_private_store_row(const Step *step, Machine *machine, size_t lanes)
{
    const WideStep *wide = step->wide;
    uint32_t *row = private_word(wide, machine, *slot_words(machine, wide->operands[1]), 0);
    const uint32_t *enabled = slot_words(machine, wide->operands[0]),
                   *values = slot_words(machine, wide->operands[2]);
    for (size_t lane = 0; row && lane < lanes; lane += sizeof(Row) / sizeof *row) {
        Row mask = *(const Row *)(enabled + lane), *words = (Row *)(row + lane);
        *words = (*(const Row *)(values + lane) & mask) | (*words & ~mask);
    }
    return step + 1;
}
