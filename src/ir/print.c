// A function as text, for people. `%7` is a value that varies, `$7` one that does not.
#include "ir/internal.h"
#include "ir/passes.h"

static void print_value(Text *text, const IrFunction *function, Value value)
{
    const IrInstruction *instruction = &function->code.items[value];
    if (instruction->op != IR_CONST)
        text_format(text, "%c%u", instruction->varying ? '%' : '$', value);
    else if (instruction->type == TYPE_BOOL)
        text_add(text, instruction->imm ? "true" : "false");
    else
        text_format(text, "%#x", instruction->imm);
}

static void print_immediate(Text *text, const IrInstruction *instruction, uint32_t at)
{
    switch (instruction->op) {
    case IR_GET:
    case IR_SET: text_format(text, " cell%u", instruction->imm); break;
    case IR_LOAD:
    case IR_STORE:
    case IR_ATOMIC: text_format(text, ".%u buffer%u", instruction->detail, instruction->imm); break;
    case IR_CALL:
    case IR_PART:
    case IR_SWAP:
    case IR_TRAP: text_format(text, ".%u", instruction->imm); break;
    case IR_IF:
    case IR_LOOP: text_format(text, " @%u", at); break;
    case IR_LEAVE: text_format(text, " @%u", instruction->imm); break;
    default: break;
    }
}

void ir_print(Text *text, const IrFunction *function)
{
    int depth = 0;
    for (uint32_t at = 1; at < function->code.count; at++) {
        const IrInstruction *instruction = &function->code.items[at];
        if (at == function->setup_end)
            text_add(text, "-- each wave --\n");
        if (instruction->op == IR_CONST)
            continue;
        depth -= instruction->op == IR_END;
        text_format(text, "%*s", depth * 2, "");
        if (instruction->type != TYPE_VOID) {
            print_value(text, function, at);
            text_add(text, " = ");
        }
        text_add(text, ir_op_infos[instruction->op].name);
        print_immediate(text, instruction, at);
        for (uint32_t i = 0; i < ir_operand_count(instruction); i++) {
            text_add_char(text, ' ');
            print_value(text, function, instruction->operands[i]);
        }
        text_add_char(text, '\n');
        depth += ir_opens_region(instruction);
    }
}
