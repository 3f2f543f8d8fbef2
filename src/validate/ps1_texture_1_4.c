// The texture instructions of ps_1_4. Each takes the stage of its r# register, once in a phase.
#include "validate/ps1_rules.h"

enum { MOST_Z_DIVISIONS = 2 };

// As coordinates, which must come from the phase before.
static void read_temp(Ps1Checker *checker, const Instruction *instruction, const Operand *operand,
                      uint32_t mask)
{
    const Ps1Register *reg = ps1_register(checker, operand);
    if (reg && reg->is_fresh_texture)
        task_error(checker->task, operand->where, "dependent-read",
                   "%s comes from a texture instruction of the same phase; put 'phase' between the two",
                   sm1_operand_name(operand).text);
    else if (!checker->has_arithmetic) // otherwise the order is the fault
        ps1_read(checker, instruction, operand, mask);
}

static bool selects_xyz(const Operand *source)
{
    return sm1_swizzle_is(source, "xyzw") || sm1_swizzle_is(source, "xyzz");
}

static void check_coordinate_set(Ps1Checker *checker, const Operand *source)
{
    bool selects_xyw = sm1_swizzle_is(source, "xyww");
    if (source->modifier != MODIFIER_NONE && (source->modifier != MODIFIER_DIVIDE_W || !selects_xyw))
        task_error(checker->task, source->where, "source-modifier",
                   "the only modifier for a t# register is _dw, as in t0_dw.xyw");
    if (!selects_xyw && !selects_xyz(source)) {
        task_error(checker->task, source->where, "source-swizzle", "a t# register is read as .xyz or .xyw");
        return;
    }
    if (sm1_number(source) >= PS1_REGISTERS)
        return;
    uint8_t third = selects_xyw ? MASK_W : MASK_Z, *earlier = &checker->third_coordinate[sm1_number(source)];
    if (!*earlier)
        *earlier = third;
    else if (*earlier != third)
        task_error(checker->task, source->where, "coordinate-swizzle",
                   "%s was read as .xy%s before, and all its reads must agree", sm1_operand_name(source).text,
                   sm1_mask_name(*earlier).text);
}

static void check_computed_coordinates(Ps1Checker *checker, const Instruction *texld, const Operand *source)
{
    if (source->modifier != MODIFIER_NONE && source->modifier != MODIFIER_DIVIDE_Z)
        task_error(checker->task, source->where, "source-modifier",
                   "the only modifier for an r# register in texld is _dz");
    if (source->modifier == MODIFIER_DIVIDE_Z && ++checker->z_divisions > MOST_Z_DIVISIONS)
        task_error(checker->task, source->where, "instruction-count", "a shader may use _dz %d times",
                   MOST_Z_DIVISIONS);
    if (!selects_xyz(source))
        task_error(checker->task, source->where, "source-swizzle", "texld reads an r# register as .xyz");
    read_temp(checker, texld, source, MASK_XYZ);
}

static void check_source(Ps1Checker *checker, const Instruction *instruction)
{
    const Operand *source = &instruction->operands[1];
    bool samples = instruction->opcode == SM1_TEX;
    if (source->file == REG_TEXTURE)
        check_coordinate_set(checker, source);
    else if (source->file == REG_TEMP && samples)
        check_computed_coordinates(checker, instruction, source);
    else
        task_error(checker->task, source->where, "source-register", "'%s' reads a t# register%s",
                   ps1_name(checker, instruction), samples ? ", or after 'phase' an r#" : "");
}

static void check_first_operand(Ps1Checker *checker, const Instruction *instruction)
{
    const Operand *operand = &instruction->operands[0];
    bool kills = instruction->opcode == SM1_TEXKILL;
    if (operand->file != REG_TEMP && !(kills && operand->file == REG_TEXTURE))
        task_error(checker->task, operand->where, "destination-register", "'%s' takes an r#%s register here",
                   ps1_name(checker, instruction), kills ? " or t#" : "");
    else if (instruction->opcode == SM1_TEXDEPTH && sm1_number(operand) != PS1_DEPTH_TEMP)
        task_error(checker->task, operand->where, "texdepth-register", "texdepth works only on r%d",
                   PS1_DEPTH_TEMP);

    uint32_t mask = MASK_ALL;
    if (instruction->opcode == SM1_TEXCOORD)
        mask = instruction->operands[1].modifier == MODIFIER_DIVIDE_W ? MASK_RG : MASK_XYZ;
    if (operand->mask != mask)
        task_error(checker->task, operand->where, "write-mask", "the mask of this '%s' must be .%s",
                   ps1_name(checker, instruction), sm1_mask_name(mask).text);
}

static void take_stage(Ps1Checker *checker, const Instruction *instruction)
{
    const Operand *operand = &instruction->operands[0];
    Ps1Register *reg = ps1_register(checker, operand);
    if (!reg)
        return;
    if (reg->is_stage_used)
        task_error(checker->task, operand->where, "stage-reused",
                   "%s has a texture instruction in this phase already; use another register",
                   sm1_operand_name(operand).text);
    if (instruction->opcode == SM1_TEXDEPTH)
        *reg = (Ps1Register){.loss = PS1_SPENT_ON_DEPTH};
    else if (instruction->opcode != SM1_TEXKILL)
        *reg = (Ps1Register){.written = operand->mask, .loss = PS1_NO_RESULT, .is_fresh_texture = true};
    reg->is_stage_used = true;
}

void ps1_check_texture_1_4(Ps1Checker *checker, const Instruction *instruction)
{
    check_first_operand(checker, instruction);
    if (instruction->operand_count > 1)
        check_source(checker, instruction);
    else
        read_temp(checker, instruction, &instruction->operands[0],
                  instruction->opcode == SM1_TEXDEPTH ? MASK_RG : MASK_XYZ);
    take_stage(checker, instruction);
}
