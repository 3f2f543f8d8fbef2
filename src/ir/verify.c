// Checks a function's types, scopes and regions.
#include "ir/internal.h"
#include "ir/passes.h"

typedef struct Verifier {
    const IrFunction *function;
    const IrInstruction *code;
    uint32_t *scope_end; // of each value
    LIST(Region) open;
} Verifier;

static uint8_t wanted_type(const Verifier *v, const IrInstruction *instruction, char letter)
{
    switch (letter) {
    case 'b': return TYPE_BOOL;
    case 'w': return TYPE_WORD;
    case 't': return TYPE_TUPLE;
    default:
        return instruction->op == IR_SET ? v->function->cells.items[instruction->imm].type
                                         : instruction->type;
    }
}

static const char *check_operands(const Verifier *v, uint32_t at)
{
    const IrInstruction *instruction = &v->code[at];
    const char *letters = ir_op_infos[instruction->op].operands;
    for (uint32_t i = 0; letters[i]; i++) {
        Value operand = instruction->operands[i];
        if (!operand || operand >= at || v->scope_end[operand] < at)
            return "an operand is missing or out of scope";
        if (v->code[operand].type != wanted_type(v, instruction, letters[i]))
            return "an operand has the wrong type";
    }
    return NULL;
}

static const char *check_immediate(const Verifier *v, uint32_t at)
{
    uint32_t imm = v->code[at].imm, length = v->function->code.count;
    switch (v->code[at].op) {
    case IR_GET:
    case IR_SET: return imm && imm < v->function->cells.count ? NULL : "no such cell";
    case IR_LOAD:
    case IR_STORE:
    case IR_ATOMIC: return imm < v->function->buffers.count ? NULL : "no such buffer";
    case IR_CALL: return imm < v->function->routines.count ? NULL : "no such routine";
    case IR_PART: return imm < ir_part_count(&v->code[v->code[at].operands[0]]) ? NULL : "no such part";
    case IR_IF:
    case IR_LOOP: return imm > at && imm < length && v->code[imm].imm == at ? NULL : "the region has no end";
    case IR_END: return v->open.count && *LIST_LAST(&v->open) == imm ? NULL : "it ends no region";
    case IR_LEAVE:
        if (imm >= at || !ir_opens_region(&v->code[imm]) || v->code[imm].imm < at)
            return "it is not inside that region";
        return v->code[at + 1].op == IR_END ? NULL : "code follows it";
    default: return NULL;
    }
}

void ir_verify(Task *task, const IrFunction *function)
{
    uint32_t length = function->code.count;
    Verifier v = {.function = function,
                  .code = function->code.items,
                  .scope_end = NEW_ARRAY(&task->scratch, uint32_t, length)};
    for (uint32_t at = 1; at < length; at++) {
        task_step(task);
        const char *fault = check_immediate(&v, at);
        if (!fault)
            fault = check_operands(&v, at);
        if (fault)
            task_fail(task, SWZ_ERROR_UNSUPPORTED, NOWHERE, "internal-error",
                      "a fault in Swizzle, not in the shader: operation %u (%s): %s", at,
                      ir_op_infos[v.code[at].op].name, fault);
        v.scope_end[at] = v.open.count ? v.code[*LIST_LAST(&v.open)].imm : length;
        if (ir_opens_region(&v.code[at]))
            LIST_PUSH(&task->scratch, &v.open, at);
        else if (v.code[at].op == IR_END)
            v.open.count--;
    }
}
