#include "jit/plan.h"

#include <stdlib.h>

enum {
    OVERBOOKING = 3,             // live vectors for each register, beyond which spills cost more than stalls
    ACCESS_OPERATIONS = 8,       // roughly, to check and shuffle a load or store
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

typedef struct Demand {
    uint32_t operations;     // on vectors, for one piece
    uint32_t registers;      // the most vectors that are live at once
    uint32_t loop_registers; // the same, of those made in a loop; 0 without one
} Demand;

static uint32_t registers_for(const Plan *plan, const IrInstruction *instruction)
{
    bool in_mask_register = instruction->type == TYPE_BOOL && plan->cpu == CPU_AVX512;
    if (!instruction->varying || instruction->type == TYPE_VOID || instruction->op == IR_PART ||
        in_mask_register)
        return 0;
    return words_of(instruction);
}

static uint32_t operations_for(const Plan *plan, const IrFunction *function, const IrInstruction *instruction)
{
    if (!instruction->varying || instruction->op == IR_PART)
        return 0;
    if (instruction->op != IR_LOAD && instruction->op != IR_STORE)
        return 1;
    const IrInstruction *offset = &function->code.items[instruction->operands[1]];
    bool is_whole = !offset->varying || offset->stride == instruction->detail;
    return is_whole ? ACCESS_OPERATIONS : ACCESS_OPERATIONS + plan->width;
}

static bool measure_demand(const Plan *plan, const IrFunction *function, Demand *demand)
{
    struct Live {
        uint32_t anywhere, in_loops;
    } live = {0}, *dying = calloc(function->code.count, sizeof *dying);
    if (!dying)
        return false;
    uint32_t loop_end = 0;
    for (uint32_t at = 1; at < function->code.count; at++) {
        const IrInstruction *instruction = &function->code.items[at];
        if (instruction->op == IR_LOOP)
            loop_end = MAX(loop_end, instruction->imm);
        demand->operations += operations_for(plan, function, instruction);

        uint32_t made = registers_for(plan, instruction), made_in_loop = at < loop_end ? made : 0;
        dying[plan->values[at].last].anywhere += made;
        dying[plan->values[at].last].in_loops += made_in_loop;
        live.anywhere += made - dying[at].anywhere;
        live.in_loops += made_in_loop - dying[at].in_loops;
        demand->registers = MAX(demand->registers, live.anywhere);
        demand->loop_registers = MAX(demand->loop_registers, live.in_loops);
    }
    free(dying);
    return true;
}

// The processor cannot overlap the turns of a loop, nor see past a long chain to the next wave.
static uint32_t choose_pieces(const Plan *plan, const IrFunction *function, Demand demand)
{
    uint32_t fewest = MAX(1, MIN_LANES / plan->width);
    if (function->private_words > MAX_WIDE_PRIVATE_WORDS)
        return fewest;
    uint32_t room = register_files[plan->cpu].registers * OVERBOOKING;
    uint32_t need = demand.loop_registers ? demand.loop_registers : demand.registers;
    uint32_t pieces = MAX_PIECES;
    while (pieces > fewest && (pieces * need > room || pieces * demand.operations > MAX_WAVE_OPERATIONS))
        pieces /= 2;
    return pieces;
}

bool plan_function(Plan *plan, const IrFunction *function, CpuKind cpu)
{
    *plan = (Plan){
        .cpu = cpu,
        .width = register_files[cpu].width,
        .values = calloc(function->code.count, sizeof(LiveRange)),
        .cells = calloc(function->cells.count + 1, sizeof(LiveRange)),
    };
    Demand demand = {0};
    if (!plan->values || !plan->cells || !find_live_ranges(plan, function) ||
        !measure_demand(plan, function, &demand))
        return false;
    plan->pieces = choose_pieces(plan, function, demand);
    plan->lanes = plan->width * plan->pieces;
    return true;
}

void plan_release(Plan *plan)
{
    free(plan->values);
    free(plan->cells);
}
