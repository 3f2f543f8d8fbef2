// Walks a ps_1_x shader: the order of its instructions, its phases, pairs and slots.
#include "validate/ps1.h"

#include "validate/ps1_rules.h"

typedef struct Walk {
    Ps1Checker checker;
    const Instruction *unpaired; // arithmetic whose write waits to see whether a '+' follows
} Walk;

static void add_slots(Ps1Checker *checker, const Instruction *instruction, bool is_texture, uint32_t slots)
{
    const Profile *profile = find_profile(checker->program->version);
    uint32_t *used = is_texture ? &checker->texture_slots : &checker->arithmetic_slots;
    uint32_t limit = is_texture ? profile->texture_slots : profile->slots;
    if (*used <= limit && *used + slots > limit)
        task_error(checker->task, instruction->where, "slot-limit", "this is past the %u %s slots of %s%s",
                   limit, is_texture ? "texture" : "arithmetic",
                   checker->profile == PS_1_4 ? "a phase of " : "", checker->name.text);
    *used += slots;
}

static uint32_t slots_of(const Ps1Checker *checker, const Instruction *instruction)
{
    return sm1_slots(instruction, checker->profile, false);
}

static void add_texture_slots(Ps1Checker *checker, const Instruction *instruction)
{
    Opcode opcode = instruction->opcode;
    bool is_double = checker->profile == PS_1_0 && (opcode == SM1_TEXBEM || opcode == SM1_TEXBEML);
    add_slots(checker, instruction, true, is_double ? 2 : slots_of(checker, instruction));
    if (opcode == SM1_TEXBEML) // for the luminance
        add_slots(checker, instruction, false, 1);
}

// What only later profiles have, though bytecode can hold it.
static void check_encoding(Ps1Checker *checker, const Instruction *instruction)
{
    if (instruction->partial_precision || instruction->centroid || instruction->predicate)
        task_error(checker->task, instruction->where, "bad-modifier",
                   "%s has no _pp, _centroid or predicates", checker->name.text);
    for (uint32_t i = 0; i < instruction->operand_count; i++) {
        const Operand *operand = &instruction->operands[i];
        sm1_check_register(checker->task, checker->program, operand);
        if (operand->index[0].relative)
            task_error(checker->task, operand->where, "bad-index", "%s cannot index registers",
                       checker->name.text);
    }
}

static void check_plain_result(Ps1Checker *checker, const Instruction *instruction)
{
    if (instruction->saturate || instruction->shift)
        task_error(checker->task, instruction->where, "bad-modifier", "'%s' cannot scale or saturate",
                   ps1_name(checker, instruction));
}

static void check_definition(Ps1Checker *checker, const Instruction *def)
{
    const Operand *constant = &def->operands[0];
    check_plain_result(checker, def);
    if (constant->file != REG_CONSTANT)
        task_error(checker->task, constant->where, "destination-register", "def sets a c# register");
    if (constant->mask != MASK_ALL)
        task_error(checker->task, constant->where, "write-mask", "def takes no mask");
    if (checker->has_code)
        task_error(checker->task, def->where, "instruction-order",
                   "move this def above the other instructions");
}

static void check_phase(Ps1Checker *checker, const Instruction *phase)
{
    if (checker->after_phase)
        task_error(checker->task, phase->where, "instruction-count", "a shader may have one 'phase'");
    checker->after_phase = true;
    checker->in_first_phase = checker->has_arithmetic = false;
    checker->arithmetic_slots = checker->texture_slots = 0;
    ps1_begin_second_phase(checker);
}

static void check_texture(Ps1Checker *checker, const Instruction *instruction)
{
    bool is_1_4 = checker->profile == PS_1_4;
    check_plain_result(checker, instruction);
    if (checker->has_arithmetic)
        task_error(checker->task, instruction->where, "instruction-order",
                   "texture instructions come before arithmetic; move this up%s",
                   is_1_4 && !checker->after_phase ? ", or put 'phase' before it" : "");
    if (is_1_4)
        ps1_check_texture_1_4(checker, instruction);
    else
        ps1_check_texture(checker, instruction);
    add_texture_slots(checker, instruction);
}

static bool is_arithmetic(const Instruction *instruction)
{
    const Sm1Info *info = &sm1_infos[instruction->opcode];
    return info->form == SM1_FORM_PLAIN && info->destinations;
}

static void finish_arithmetic(Walk *walk)
{
    if (walk->unpaired)
        ps1_write_arithmetic(&walk->checker, walk->unpaired);
    walk->unpaired = NULL;
}

// Both halves of a pair read before either writes.
static void check_arithmetic(Walk *walk, const Instruction *instruction)
{
    Ps1Checker *checker = &walk->checker;
    const Instruction *first = walk->unpaired;
    uint32_t slots = slots_of(checker, instruction),
             shared = first ? MIN(slots, slots_of(checker, first)) : 0;
    ps1_end_matrix(checker);
    checker->has_arithmetic = true;
    ps1_check_arithmetic(checker, instruction);
    add_slots(checker, instruction, false, slots - shared);
    if (!first) {
        walk->unpaired = instruction;
        return;
    }
    ps1_check_pair(checker, first, instruction);
    finish_arithmetic(walk);
    ps1_write_arithmetic(checker, instruction);
}

static void check_instruction(Walk *walk, const Instruction *instruction)
{
    Ps1Checker *checker = &walk->checker;
    if (!instruction->coissue || !is_arithmetic(instruction))
        finish_arithmetic(walk);
    if (instruction->coissue && !walk->unpaired)
        task_error(checker->task, instruction->where, "co-issue",
                   "'+' joins exactly two arithmetic instructions; remove this one");
    check_encoding(checker, instruction);
    checker->uses[instruction->opcode]++;
    if (instruction->opcode == SM1_DEF)
        check_definition(checker, instruction);
    else if (instruction->opcode == SM1_PHASE)
        check_phase(checker, instruction);
    else if (sm1_infos[instruction->opcode].form == SM1_FORM_TEXTURE)
        check_texture(checker, instruction);
    else if (is_arithmetic(instruction))
        check_arithmetic(walk, instruction);
    checker->has_code |= instruction->opcode != SM1_DEF && instruction->opcode != SM1_NOP;
}

void validate_ps1(Task *task, const Program *program)
{
    Walk walk = {.checker = {.task = task,
                             .program = program,
                             .profile = profile_bit(program->version),
                             .name = profile_name(program->version)}};
    FOR_EACH (const Instruction, instruction, &program->instructions)
        if (instruction->opcode == SM1_PHASE && walk.checker.profile == PS_1_4)
            walk.checker.in_first_phase = true;
    FOR_EACH (const Instruction, instruction, &program->instructions)
        if (instruction->opcode != SM1_COMMENT && sm1_check_opcode(task, program, instruction))
            check_instruction(&walk, instruction);
    finish_arithmetic(&walk);
    ps1_end_matrix(&walk.checker);
    ps1_check_result(&walk.checker);
}
