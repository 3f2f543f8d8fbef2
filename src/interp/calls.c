// CALL: each chunk of lanes goes through rows on the stack, as a result may share its slot with an operand.
#include "interp/machine.h"

_Static_assert((int)LANES_PER_CHUNK == (int)IR_ROUTINE_LANES, "a routine takes a chunk");

static void fill_operands(const WideStep *wide, Machine *machine, size_t first, IrRows *rows)
{
    for (uint32_t left = wide->instruction.detail; left; left &= left - 1) {
        uint32_t i = lowest_bit(left), *words = slot_words(machine, wide->operands[i]);
        if (wide->varying_operands >> i & 1)
            memcpy(rows->operands[i], words + first, sizeof rows->operands[i]);
        else if (!first)
            for (uint32_t lane = 0, word = *words; lane < IR_ROUTINE_LANES; lane++)
                rows->operands[i][lane] = word;
    }
}

const Step *step_call(const Step *step, Machine *machine, size_t lanes)
{
    const WideStep *wide = step->wide;
    bool varies = wide->instruction.varying;
    size_t called = varies ? MIN(lanes, machine->call->count - machine->first_lane) : 1;
    IrRows rows;
    for (size_t first = 0; first < called; first += LANES_PER_CHUNK) {
        size_t count = round_up(MIN(called - first, LANES_PER_CHUNK), LANES_PER_GROUP);
        fill_operands(wide, machine, first, &rows);
        wide->routine.code(&wide->routine, machine->call->buffers, &rows, (uint32_t)count,
                           wide->used_results);
        for (uint32_t left = wide->used_results; left; left &= left - 1) {
            uint32_t i = lowest_bit(left), *result = slot_words(machine, wide->results[i]);
            if (varies)
                memcpy(result + first, rows.results[i], sizeof rows.results[i]);
            else
                *result = rows.results[i][0];
        }
    }
    return step + 1;
}
