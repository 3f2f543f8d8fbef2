// Where values and cells are kept.
#include "jit/emitter.h"

Variable new_variable(Emitter *e, IrType type, bool varying)
{
    Variable variable = {.count = varying ? e->plan.pieces : 1, .varying = varying};
    LLVMTypeRef of_bool = varying ? e->mask : e->i1, of_word = varying ? e->words : e->i32;
    for (uint32_t i = 0; i < variable.count; i++)
        variable.slots[i] = LLVMBuildAlloca(e->prologue, type == TYPE_BOOL ? of_bool : of_word, "");
    return variable;
}

Lanes read_variable(Emitter *e, const Variable *variable)
{
    Lanes lanes = {0};
    for (uint32_t i = 0; i < variable->count; i++)
        lanes.pieces[i] = BUILD(e, Load2, LLVMGetAllocatedType(variable->slots[i]), variable->slots[i]);
    return variable->varying ? lanes : uniform_lanes(e, lanes.pieces[0]);
}

void write_variable(Emitter *e, const Variable *variable, const Lanes *lanes)
{
    for (uint32_t i = 0; i < variable->count; i++)
        LLVMBuildStore(e->builder, variable->varying ? lanes->pieces[i] : lanes->scalar, variable->slots[i]);
}

Lanes read_value(Emitter *e, Value value)
{
    Value holder = holder_of(e->function, value);
    uint32_t part = holder == value ? 0 : instruction_at(e, value)->imm;
    const Emitted *emitted = &e->emitted[holder];
    return emitted->homes[part].count ? read_variable(e, &emitted->homes[part]) : emitted->words[part];
}

Lanes read_operand(Emitter *e, const IrInstruction *instruction, uint32_t index)
{
    return read_value(e, instruction->operands[index]);
}

void define_value(Emitter *e, Value value, uint32_t part, Lanes lanes)
{
    e->emitted[value].words[part] = lanes;
    write_variable(e, &e->emitted[value].homes[part], &lanes);
}
