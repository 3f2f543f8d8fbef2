#include "interp/order.h"

// How far a value may be delayed, since its operands keep their slots meanwhile. This also bounds the
// recursion.
enum { LONGEST_WAIT = 48 };

typedef struct Ordering {
    const IrInstruction *code;
    uint32_t *waits_for; // the instruction that stays put and brings this one with it, or 0
    Value *moved_to;
    IrFunction *result;
} Ordering;

uint32_t *count_uses(Arena *scratch, const IrFunction *function)
{
    uint32_t *uses = NEW_ARRAY(scratch, uint32_t, function->code.count);
    FOR_EACH (const IrInstruction, instruction, &function->code)
        for (uint32_t i = 0; i < ir_operand_count(instruction); i++)
            uses[instruction->operands[i]]++;
    return uses;
}

static bool is_varying_arithmetic(const IrInstruction *instruction)
{
    return instruction->varying && instruction->op != IR_PART && instruction->type != TYPE_TUPLE &&
           !(ir_flags(instruction) & (IR_PINNED | IR_EFFECT | IR_CONTROL | IR_DOUBLE));
}

static bool is_branch(const IrInstruction *instruction)
{
    return (ir_flags(instruction) & IR_CONTROL) && instruction->op != IR_SET;
}

static void choose_waiting(Ordering *o, const uint32_t *uses, uint32_t length)
{
    uint32_t next_branch = length;
    for (uint32_t at = length; --at;) {
        const IrInstruction *instruction = &o->code[at];
        if (o->waits_for[at] > next_branch || !is_varying_arithmetic(instruction))
            o->waits_for[at] = 0;
        next_branch = is_branch(instruction) ? at : next_branch;
        uint32_t root = o->waits_for[at] ? o->waits_for[at] : at;
        for (uint32_t i = 0; i < ir_operand_count(instruction); i++) {
            Value operand = instruction->operands[i];
            if (uses[operand] == 1 && root - operand <= LONGEST_WAIT)
                o->waits_for[operand] = root;
        }
    }
}

static void place(Ordering *o, Value value)
{
    IrInstruction instruction = o->code[value];
    for (uint32_t i = 0; i < ir_operand_count(&instruction); i++) {
        if (o->waits_for[instruction.operands[i]] && instruction.operands[i])
            place(o, instruction.operands[i]);
        instruction.operands[i] = o->moved_to[instruction.operands[i]];
    }
    o->moved_to[value] = o->result->code.count;
    o->result->code.items[o->result->code.count++] = instruction;
}

const IrFunction *order_for_chains(Arena *scratch, const IrFunction *function)
{
    uint32_t length = function->code.count;
    Ordering o = {.code = function->code.items,
                  .waits_for = NEW_ARRAY(scratch, uint32_t, length),
                  .moved_to = NEW_ARRAY(scratch, Value, length),
                  .result = arena_copy(scratch, function, sizeof *function)};
    o.result->code.items = arena_allocate_uncleared(scratch, length, sizeof(IrInstruction));
    o.result->code.count = 0;
    choose_waiting(&o, count_uses(scratch, function), length);
    // Nothing passes a branch, so regions keep their numbers.
    for (Value value = 0; value < length; value++)
        if (!value || !o.waits_for[value])
            place(&o, value);
    return o.result;
}
