// The texture instructions of ps_1_0 to ps_1_3. Each takes the stage of its t# register.
#include "validate/ps1_rules.h"

typedef struct TextureRule {
    ProfileSet signed_source; // the profiles that allow _bx2
    uint8_t rows;             // of the matrix that it is a row of
    bool is_pad;
    bool has_no_result;
} TextureRule;

static TextureRule rule_of(Opcode opcode)
{
    switch (opcode) {
    case SM1_TEXKILL: return (TextureRule){.has_no_result = true};
    case SM1_TEXM3X2PAD: return (TextureRule){PS_TO_1_3, 2, .is_pad = true, .has_no_result = true};
    case SM1_TEXM3X3PAD: return (TextureRule){PS_TO_1_3, 3, .is_pad = true, .has_no_result = true};
    case SM1_TEXM3X2DEPTH: return (TextureRule){PS_TO_1_3, 2, .has_no_result = true};
    case SM1_TEXM3X2TEX: return (TextureRule){PS_TO_1_3, .rows = 2};
    case SM1_TEXM3X3:
    case SM1_TEXM3X3TEX:
    case SM1_TEXM3X3SPEC:
    case SM1_TEXM3X3VSPEC: return (TextureRule){PS_TO_1_3, .rows = 3};
    case SM1_TEXREG2RGB:
    case SM1_TEXDP3:
    case SM1_TEXDP3TEX: return (TextureRule){.signed_source = PS_1_2_UP};
    default: return (TextureRule){0};
    }
}

static void check_source(Ps1Checker *checker, const Instruction *instruction, uint32_t index)
{
    const Operand *source = &instruction->operands[index];
    const char *name = ps1_name(checker, instruction);
    RegisterFile file = index == 1 ? REG_TEXTURE : REG_CONSTANT; // texm3x3spec's eye vector
    bool may_be_signed = file == REG_TEXTURE && rule_of(instruction->opcode).signed_source & checker->profile;
    if (source->file == file)
        ps1_read(checker, instruction, source, MASK_XYZ);
    else
        task_error(checker->task, source->where, "source-register", "'%s' reads a %s# register here", name,
                   register_infos[file].spelling);
    if (source->modifier != MODIFIER_NONE && (source->modifier != MODIFIER_SIGN || !may_be_signed))
        task_error(checker->task, source->where, "source-modifier", "this source of '%s' takes no modifier%s",
                   name, may_be_signed ? " but _bx2" : "");
    if (!sm1_swizzle_is(source, "xyzw"))
        task_error(checker->task, source->where, "source-swizzle", "'%s' takes no swizzle", name);
}

static void take_stage(Ps1Checker *checker, const Instruction *instruction)
{
    const Operand *destination = &instruction->operands[0];
    uint32_t stage = sm1_number(destination);
    if (destination->mask != MASK_ALL)
        task_error(checker->task, destination->where, "write-mask", "'%s' takes no mask",
                   ps1_name(checker, instruction));
    Ps1Register *reg = ps1_register(checker, destination);
    if (destination->file != REG_TEXTURE)
        task_error(checker->task, destination->where, "destination-register",
                   "'%s' takes the t# register of its stage", ps1_name(checker, instruction));
    if (destination->file != REG_TEXTURE || !reg)
        return;
    if (reg->is_stage_used)
        task_error(checker->task, destination->where, "stage-reused",
                   "t%u has a texture instruction already; use another stage", stage);
    else if (stage < checker->highest_stage)
        task_error(checker->task, destination->where, "stage-order",
                   "texture instructions go in the order of their stages; move this above that of t%u",
                   checker->highest_stage);
    checker->highest_stage = MAX(checker->highest_stage, stage);
    *reg = rule_of(instruction->opcode).has_no_result ? (Ps1Register){.loss = PS1_NO_RESULT}
                                                      : (Ps1Register){.written = MASK_ALL};
    reg->is_stage_used = true;
}

void ps1_end_matrix(Ps1Checker *checker)
{
    if (checker->pad)
        task_error(checker->task, checker->pad->where, "matrix-sequence",
                   "the rest of the matrix must follow this '%s' directly", ps1_name(checker, checker->pad));
    checker->pad = NULL;
    checker->pads = 0;
}

// A matrix is a pad for each row but the last, on consecutive stages.
static void check_matrix(Ps1Checker *checker, const Instruction *instruction)
{
    TextureRule rule = rule_of(instruction->opcode);
    const Operand *destination = &instruction->operands[0];
    if (checker->pad &&
        (rule_of(checker->pad->opcode).rows != rule.rows || (rule.is_pad && checker->pads + 1 == rule.rows)))
        ps1_end_matrix(checker);
    if (!rule.rows)
        return;
    if (!rule.is_pad && checker->pads + 1 != rule.rows)
        task_error(checker->task, instruction->where, "matrix-sequence", "'%s' must directly follow %s",
                   ps1_name(checker, instruction), rule.rows == 2 ? "a texm3x2pad" : "two texm3x3pad");
    else if (checker->pad && sm1_number(destination) != sm1_number(&checker->pad->operands[0]) + 1)
        task_error(checker->task, destination->where, "matrix-sequence",
                   "the rows of a matrix take consecutive stages, so this must be t%u",
                   sm1_number(&checker->pad->operands[0]) + 1);
    checker->pad = rule.is_pad ? instruction : NULL;
    checker->pads = rule.is_pad ? checker->pads + 1 : 0;
}

void ps1_check_texture(Ps1Checker *checker, const Instruction *instruction)
{
    check_matrix(checker, instruction);
    for (uint32_t i = 1; i < instruction->operand_count; i++)
        check_source(checker, instruction, i);
    take_stage(checker, instruction);
}
