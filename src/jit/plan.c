#include "jit/plan.h"

#include "jit/schedule.h"

#include <stdlib.h>

enum {
    MOST_PIECES_IN_REGISTERS = 4,
    OPERATIONS_PER_PERCENT = 80, // a longer wave must gain more, to pay for its compile time and cache
    MAX_WAVE_OPERATIONS = 2400,  // more vector operations than this cost compile time and gain little
    MAX_WIDE_PRIVATE_WORDS = 64, // more would push a wide wave out of the first-level cache
};

static const struct {
    uint32_t width, registers;
} register_files[] = {
    [CPU_SSE2] = {4, 16},
    [CPU_AVX2] = {8, 16},
    [CPU_AVX512] = {16, 32},
    [CPU_NEON] = {4, 32},
};

// `loops` are those around the use, the outermost first. A value used in a loop lives all through it.
static uint32_t end_of_use(const IrFunction *function, const Region *loops, uint32_t depth, Value value,
                           uint32_t use)
{
    for (uint32_t i = 0; i < depth; i++)
        if (loops[i] > value)
            return function->code.items[loops[i]].imm;
    return use;
}

static bool find_live_ranges(Plan *plan, const IrFunction *function)
{
    Region *loops = calloc(function->code.count, sizeof *loops);
    if (!loops)
        return false;
    uint32_t depth = 0;
    for (uint32_t at = 1; at < function->code.count; at++) {
        const IrInstruction *instruction = &function->code.items[at];
        plan->values[at] = (LiveRange){at, at};
        for (uint32_t i = 0; i < ir_operand_count(instruction); i++) {
            Value value = holder_of(function, instruction->operands[i]);
            plan->values[value].last = end_of_use(function, loops, depth, value, at);
        }
        if (instruction->op == IR_LOOP) {
            loops[depth++] = at;
        } else if (instruction->op == IR_END && depth && loops[depth - 1] == instruction->imm) {
            depth--;
        } else if (instruction->op == IR_GET || instruction->op == IR_SET) {
            LiveRange *span = &plan->cells[instruction->imm];
            if (!span->first)
                span->first = depth ? loops[0] : at;
            span->last = end_of_use(function, loops, depth, 0, at);
        }
    }
    free(loops);
    return true;
}

static uint32_t operations_per_piece(const Plan *plan, const IrFunction *function)
{
    uint32_t operations = 1;
    FOR_EACH (const IrInstruction, instruction, &function->code)
        operations += vector_operations(plan, function, instruction);
    return operations;
}

static bool calls_in_each_wave(const IrFunction *function)
{
    FOR_EACH (const IrInstruction, instruction, &function->code)
        if (instruction->op == IR_CALL && instruction->varying)
            return true;
    return false;
}

// More pieces hide more latency, but spill more. Leaves the code scheduled for the number that it chooses.
static bool choose_pieces(Plan *plan, const IrFunction *function)
{
    uint32_t operations = operations_per_piece(plan, function);
    uint32_t fewest = MAX(1, MIN_LANES / plan->width), best = fewest;
    uint32_t most = function->private_words > MAX_WIDE_PRIVATE_WORDS
                        ? fewest
                        : MIN(MOST_PIECES_IN_REGISTERS, MAX_WAVE_OPERATIONS / operations);
    uint64_t time, least_cost = UINT64_MAX;
    for (plan->pieces = fewest; plan->pieces <= most; plan->pieces *= 2) {
        if (!schedule_code(plan, function, plan->function.code.items, &time))
            return false;
        uint64_t cost = time * (100 + plan->pieces * operations / OPERATIONS_PER_PERCENT) / plan->pieces;
        if (cost < least_cost) {
            best = plan->pieces;
            least_cost = cost;
        }
    }
    plan->pieces = plan->pieces_at_once = best;
    return schedule_code(plan, function, plan->function.code.items, &time);
}

// A call costs less for each lane when it has more, and no vector stays in a register across it.
static void widen_for_calls(Plan *plan, const IrFunction *function)
{
    if (!calls_in_each_wave(function) || function->has_barriers ||
        function->private_words > MAX_WIDE_PRIVATE_WORDS)
        return;
    uint32_t most =
        MIN(MAX_LANES / plan->width, 2 * MAX_WAVE_OPERATIONS / operations_per_piece(plan, function));
    while (2 * plan->pieces <= MIN(most, MAX_PIECES))
        plan->pieces *= 2;
}

bool plan_function(Plan *plan, const IrFunction *function, CpuKind cpu)
{
    *plan = (Plan){
        .function = *function,
        .cpu = cpu,
        .width = register_files[cpu].width,
        .registers = register_files[cpu].registers,
        .values = calloc(function->code.count, sizeof(LiveRange)),
        .cells = calloc(function->cells.count + 1, sizeof(LiveRange)),
    };
    plan->function.code.items = calloc(function->code.count, sizeof(IrInstruction));
    if (!plan->function.code.items || !plan->values || !plan->cells || !choose_pieces(plan, function))
        return false;
    widen_for_calls(plan, function);
    plan->lanes = plan->width * plan->pieces;
    return find_live_ranges(plan, &plan->function);
}

void plan_release(Plan *plan)
{
    free(plan->function.code.items);
    free(plan->values);
    free(plan->cells);
}
