// A shader finishes one chain of dependent operations, such as a light, before it starts the next. The
// processor looks too few instructions ahead to overlap them, and LLVM does not try. So this list scheduler
// simulates a processor, and takes the earliest instruction whose operands will soon be ready. It reaches
// ahead only to fill a stall, which keeps few values live.
#include "jit/schedule.h"

#include <stdlib.h>

// Time is counted in the issuing of one machine instruction.
enum {
    CYCLE = 3,
    FORESIGHT = 56,        // how long the processor can let an instruction wait, and go on with later ones
    REACH = 256,           // how many instructions ahead to look
    WAVE_OVERHEAD = 12,    // to count and branch
    MISPREDICTION = 100,   // of a loop's end
    LOOP_TURNS = 16,       // assumed of every loop
    ACCESS_OPERATIONS = 8, // roughly, to check and shuffle a load or store
    SPARE_REGISTERS = 2,   // for constants and temporaries
    MAX_REGISTERS = 32,
};

typedef struct ValueState {
    Value moved_to; // 0 until placed
    uint32_t uses_left;
    uint64_t ready_at;
    bool is_spilled;
} ValueState;

typedef struct Schedule {
    const Plan *plan;
    const IrFunction *function;
    const IrInstruction *code;
    ValueState *values;
    IrInstruction *result;
    uint32_t placed;
    uint64_t now, divider_free_at, all_ready_at;
    Value held[MAX_REGISTERS]; // the values in registers, the most recently used last
    uint32_t held_count;
    uint64_t spills; // their time, which hides no latency and so is kept off the clock
} Schedule;

// ---- The processor ----

// In cycles, as is the next.
static uint32_t latency_of(const IrInstruction *instruction)
{
    switch (instruction->op) {
    case IR_CONST:
    case IR_PART:
    case IR_GET:
    case IR_SET: return 0;
    case IR_LOAD:
    case IR_FSQRT: return 15;
    case IR_FDIV: return 11;
    case IR_FMIN:
    case IR_FMAX: return 2;
    case IR_MUL:
    case IR_FTOI:
    case IR_ITOF: return 4;
    default: return ir_flags(instruction) & IR_FLOAT ? 4 : 2;
    }
}

static uint32_t divider_cycles(const IrInstruction *instruction)
{
    return instruction->op == IR_FSQRT ? 5 : instruction->op == IR_FDIV ? 3 : 0;
}

uint32_t vector_operations(const Plan *plan, const IrFunction *function, const IrInstruction *instruction)
{
    if (!instruction->varying || !latency_of(instruction))
        return 0;
    if (instruction->op != IR_LOAD && instruction->op != IR_STORE)
        return 1;
    const IrInstruction *offset = &function->code.items[instruction->operands[1]];
    bool is_whole = !offset->varying || offset->stride == instruction->detail;
    return is_whole ? ACCESS_OPERATIONS : ACCESS_OPERATIONS + plan->width;
}

// ---- Its registers ----

static bool takes_register(const Schedule *s, Value value)
{
    const IrInstruction *instruction = &s->code[value];
    return instruction->varying &&
           (instruction->type == TYPE_WORD || (instruction->type == TYPE_BOOL && s->plan->cpu != CPU_AVX512));
}

// Returns whether the value was held.
static bool let_go(Schedule *s, Value value)
{
    for (uint32_t i = s->held_count; i--;) {
        if (s->held[i] == value) {
            memmove(&s->held[i], &s->held[i + 1], (--s->held_count - i) * sizeof(Value));
            return true;
        }
    }
    return false;
}

static void hold(Schedule *s, Value value)
{
    if (!s->values[value].uses_left)
        return;
    if (s->held_count == (s->plan->registers - SPARE_REGISTERS) / s->plan->pieces) {
        ValueState *oldest = &s->values[s->held[0]];
        s->spills += oldest->is_spilled ? 0 : s->plan->pieces;
        oldest->is_spilled = true;
        let_go(s, s->held[0]);
    }
    s->held[s->held_count++] = value;
}

static void use(Schedule *s, Value value)
{
    s->values[value].uses_left--;
    if (!takes_register(s, value))
        return;
    s->spills += let_go(s, value) ? 0 : s->plan->pieces / 2; // many reloads fold into their users
    hold(s, value);
}

// ---- Scheduling ----

// UINT64_MAX while an operand is not placed.
static uint64_t earliest_start(const Schedule *s, Value value)
{
    const IrInstruction *instruction = &s->code[value];
    uint64_t start = divider_cycles(instruction) ? s->divider_free_at : 0;
    for (uint32_t i = 0; i < ir_operand_count(instruction); i++) {
        const ValueState *operand = &s->values[instruction->operands[i]];
        if (!operand->moved_to)
            return UINT64_MAX;
        start = MAX(start, operand->ready_at);
    }
    return start;
}

static void wait_for(Schedule *s, uint64_t time)
{
    s->now = MAX(s->now + FORESIGHT, time) - FORESIGHT;
}

static void place(Schedule *s, Value value)
{
    IrInstruction instruction = s->code[value];
    ValueState *state = &s->values[value];
    uint32_t pieces = instruction.varying ? s->plan->pieces : 1;
    uint64_t start = MAX(s->now, earliest_start(s, value));
    wait_for(s, start);
    s->now += instruction.varying ? pieces * vector_operations(s->plan, s->function, &instruction) : 1;
    state->ready_at = start + (uint64_t)latency_of(&instruction) * CYCLE;
    s->all_ready_at = MAX(s->all_ready_at, state->ready_at);
    if (divider_cycles(&instruction))
        s->divider_free_at = start + (uint64_t)divider_cycles(&instruction) * pieces * CYCLE;

    for (uint32_t i = 0; i < ir_operand_count(&instruction); i++) {
        use(s, instruction.operands[i]);
        instruction.operands[i] = s->values[instruction.operands[i]].moved_to;
    }
    if (takes_register(s, value))
        hold(s, value);
    state->moved_to = s->placed;
    s->result[s->placed++] = instruction;
}

// `first` is the earliest instruction that is not placed.
static Value choose_next(const Schedule *s, Value first, Value end)
{
    Value best = first;
    uint64_t soonest = UINT64_MAX;
    for (Value at = first; at < MIN(end, first + REACH) && soonest > s->now + FORESIGHT; at++) {
        uint64_t start = s->values[at].moved_to ? UINT64_MAX : earliest_start(s, at);
        if (start < soonest) {
            soonest = start;
            best = at;
        }
    }
    return best;
}

// Takes the stretch that starts at `first`, or else that one instruction. Returns the next.
static Value place_from(Schedule *s, Value first)
{
    Value end = first + 1;
    while (is_arithmetic(&s->code[first]) && end < s->function->code.count && is_arithmetic(&s->code[end]))
        end++;
    while (first < end) {
        place(s, choose_next(s, first, end));
        while (first < end && s->values[first].moved_to)
            first++;
    }
    return end;
}

// Whether the IF ends by leaving, and so runs on few turns of its loop.
static bool is_exit(const IrInstruction *code, Region region)
{
    Value last = code[region].imm;
    while (code[last].op == IR_END)
        last--;
    return code[last].op == IR_LEAVE;
}

// Each turn of a loop waits for the one before. Only outermost loops count as turning.
static uint64_t place_wave(Schedule *s)
{
    uint64_t total = WAVE_OVERHEAD;
    s->now = s->all_ready_at;
    for (Value at = s->function->setup_end, loop_end = 0, exit_end = 0; at < s->function->code.count;) {
        const IrInstruction *instruction = &s->code[at];
        if (instruction->op == IR_LOOP) {
            loop_end = MAX(loop_end, instruction->imm);
            total += MISPREDICTION;
        }
        if (instruction->op == IR_IF && at < loop_end && is_exit(s->code, at))
            exit_end = MAX(exit_end, instruction->imm);
        uint64_t before = s->now + s->spills, turns = at <= loop_end && at > exit_end ? LOOP_TURNS : 1;
        if (at == loop_end)
            s->now = MAX(s->now, s->all_ready_at);
        at = place_from(s, at);
        total += (s->now + s->spills - before) * turns;
    }
    return total;
}

bool schedule_code(const Plan *plan, const IrFunction *function, IrInstruction *scheduled, uint64_t *time)
{
    Schedule s = {.plan = plan,
                  .function = function,
                  .code = function->code.items,
                  .values = calloc(function->code.count, sizeof(ValueState)),
                  .result = scheduled};
    if (!s.values)
        return false;
    FOR_EACH (const IrInstruction, instruction, &function->code)
        for (uint32_t i = 0; i < ir_operand_count(instruction); i++)
            s.values[instruction->operands[i]].uses_left++;
    for (Value at = 0; at < function->setup_end; at++)
        place(&s, at);
    *time = place_wave(&s);
    free(s.values);
    return true;
}
