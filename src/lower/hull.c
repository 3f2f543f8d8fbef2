#include "lower/hull.h"

#include "base/limits.h"
#include "lower/patch.h"

static uint32_t instance_count(const Lowering *l, const Routine *phase, Opcode kind)
{
    if (kind == SM4_HS_CONTROL_POINT_PHASE)
        return l->interface->output_points;
    for (uint32_t at = phase->first; at < phase->end; at++) {
        const Instruction *instruction = &l->program->instructions.items[at];
        if (instruction->opcode != SM4_DCL_HS_FORK_PHASE_INSTANCE_COUNT &&
            instruction->opcode != SM4_DCL_HS_JOIN_PHASE_INSTANCE_COUNT)
            continue;
        if (instruction->words[0] > LIMIT_PHASE_INSTANCES)
            task_fail(l->b->task, SWZ_ERROR_LIMIT, instruction->where, "instance-limit",
                      "a phase has at most %d instances; declare fewer", LIMIT_PHASE_INSTANCES);
        return instruction->words[0];
    }
    return 1;
}

void lower_phase(Lowering *l, Routine *phase, void (*lower_instance)(Lowering *l, Routine *phase))
{
    Builder *b = l->b;
    Opcode kind = l->program->instructions.items[phase->first - 1].opcode;
    uint32_t count = instance_count(l, phase, kind);
    Cell instance = count == 1 ? 0 : ir_cell(b, TYPE_WORD);
    patch_set_phase(l, kind, instance);
    if (instance) {
        Region loop = ir_loop(b);
        Value number = ir_get(b, instance);
        ir_leave_if(b, IR(b, EQ, number, ir_word(b, count)), loop);
        lower_instance(l, phase);
        ir_set(b, instance, IR(b, ADD, number, ir_word(b, 1)));
        ir_end(b);
    } else {
        lower_instance(l, phase);
    }
    patch_set_phase(l, SM4_HS_DECLS, 0);
}
