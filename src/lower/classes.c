// The bound instances are part of what code is specialised on, so each `fcall` is inlined like any call.
#include "lower/classes.h"

#include "lower/bound.h"
#include "lower/flow.h"

Vector load_instance(Lowering *l, const Place *place)
{
    Builder *b = l->b;
    SlotOperand slot = {REG_INTERFACE, SWZ_NO_PORT, place->reg.index[0], .relative = place->relative[0]};
    Vector result = replicate(ir_word(b, 0));
    for (const BoundSlot *at = NULL; (at = next_candidate(l, slot, at));) {
        Value when = selects_candidate(b, slot, at);
        uint32_t descriptor = descriptor_buffer(b, candidate_index(l, at));
        for (uint32_t c = 0; c < 4; c++) {
            Value word = descriptor_word(b, descriptor, c * (uint32_t)sizeof(uint32_t));
            result.at[c] = IR(b, SELECT, when, word, result.at[c]);
        }
    }
    return result;
}

// A bool: whether the slot has an instance with the table of `first`. Value 0 if an earlier one has it too.
static Value has_table(Lowering *l, SlotOperand slot, const BoundSlot *first)
{
    Value any = ir_bool(l->b, false);
    for (const BoundSlot *at = NULL; (at = next_candidate(l, slot, at));) {
        if (at->function_table != first->function_table)
            continue;
        if (at < first)
            return 0;
        any = IR(l->b, OR, any, selects_candidate(l->b, slot, at));
    }
    return any;
}

static Register body_in_table(const Lowering *l, const BoundSlot *instance)
{
    const Instruction *table = &l->program->instructions.items[instance->function_table];
    uint32_t site = l->instruction->words[0];
    if (site >= table->word_count - SM4_TABLE_BODIES)
        task_fail(l->b->task, SWZ_ERROR_SHADER, l->instruction->where, "missing-function-body",
                  "ft%u has no body for call site %u; add one to its dcl_function_table", table->words[0],
                  site);
    return (Register){REG_FUNCTION_BODY, 1, {table->words[SM4_TABLE_BODIES + site]}};
}

static void lower_fcall(Lowering *l)
{
    const Instruction *fcall = l->instruction;
    SlotOperand slot = operand_slot(l, 0);
    if (slot.file != REG_INTERFACE)
        return;
    // The array index counts from the interface's own number.
    if (fcall->operands[0].index_count > 1)
        slot.number += fcall->operands[0].index[0].offset;
    for (const BoundSlot *at = NULL; (at = next_candidate(l, slot, at));) {
        Value when = has_table(l, slot, at);
        if (!when)
            continue;
        ir_if(l->b, when);
        lower_subroutine(l, body_in_table(l, at));
        ir_end(l->b);
        l->instruction = fcall;
    }
}

static const Rule rules[] = {{SM4_FCALL, .custom = lower_fcall}};

const Family class_family = {rules, COUNT_OF(rules)};
