// Which components of the registers of ps_1_x hold a value.
#include "validate/ps1_rules.h"

static const char *const loss_reasons[] = {
    [PS1_NEVER_WRITTEN] = "write it first",
    [PS1_LOST_AT_PHASE] = "alpha does not last across 'phase', so write it in the second",
    [PS1_NO_RESULT] = "its texture instruction leaves nothing there",
    [PS1_SPENT_ON_DEPTH] = "texdepth has used it up",
};

Ps1Register *ps1_register(Ps1Checker *checker, const Operand *operand)
{
    uint32_t number = sm1_number(operand);
    if (number >= profile_register_count(checker->program->version, operand->file))
        return NULL;
    if (operand->file == REG_TEMP)
        return &checker->temps[number];
    return operand->file == REG_TEXTURE && checker->profile != PS_1_4 ? &checker->textures[number] : NULL;
}

void ps1_read(Ps1Checker *checker, const Instruction *instruction, const Operand *operand, uint32_t mask)
{
    Ps1Register *reg = ps1_register(checker, operand);
    if (!reg)
        return;
    uint32_t missing = mask & ~(uint32_t)reg->written;
    if (missing)
        task_error(checker->task, operand->where, "unwritten-read", "%s.%s has no value here; %s",
                   sm1_operand_name(operand).text, sm1_mask_name(missing).text, loss_reasons[reg->loss]);
    if (instruction->opcode == SM1_TEXBEM || instruction->opcode == SM1_TEXBEML)
        reg->feeds_bump = true;
    else if (reg->feeds_bump)
        task_error(
            checker->task, operand->where, "bump-source",
            "once texbem or texbeml has read %s, only they can; sample the texture again in another stage",
            sm1_operand_name(operand).text);
}

void ps1_write_arithmetic(Ps1Checker *checker, const Instruction *instruction)
{
    const Operand *destination = &instruction->operands[0];
    Ps1Register *reg = ps1_register(checker, destination);
    if (!reg)
        return;
    if (reg->loss == PS1_SPENT_ON_DEPTH)
        task_error(checker->task, destination->where, "texdepth-register",
                   "r%d cannot be used after texdepth; choose another register", PS1_DEPTH_TEMP);
    if (reg->feeds_bump) // what texbem read stays out of reach
        reg->written = 0;
    reg->feeds_bump = false;
    reg->written |= destination->mask;
    reg->unclamped = (uint8_t)(instruction->saturate ? reg->unclamped & ~destination->mask
                                                     : reg->unclamped | destination->mask);
}

void ps1_begin_second_phase(Ps1Checker *checker)
{
    for (Ps1Register *reg = checker->temps; reg < checker->temps + PS1_REGISTERS; reg++)
        *reg = (Ps1Register){.written = reg->written & MASK_XYZ,
                             .unclamped = reg->unclamped & MASK_XYZ,
                             .loss = reg->written & MASK_W ? PS1_LOST_AT_PHASE : reg->loss};
}

void ps1_check_result(Ps1Checker *checker)
{
    const Ps1Register *colour = &checker->temps[0];
    if (colour->written != MASK_ALL)
        task_error(checker->task, checker->program->end, "missing-output",
                   "r0 is the pixel's colour, but r0.%s has no value at the end; %s",
                   sm1_mask_name(MASK_ALL & ~(uint32_t)colour->written).text, loss_reasons[colour->loss]);
}
