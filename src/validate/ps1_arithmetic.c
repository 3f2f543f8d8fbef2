// The arithmetic instructions of ps_1_x, alone and co-issued.
#include "validate/ps1_rules.h"

enum { LEAST_SHIFT_TO_1_3 = -1, MOST_SHIFT_TO_1_3 = 2, PORTS_OF_A_PAIR = 3, MOST_CMPS_TO_1_3 = 3 };

static const RegisterFile source_files[] = {REG_TEMP, REG_TEXTURE, REG_INPUT, REG_CONSTANT};

static uint32_t read_ports(ProfileSet profile, RegisterFile file)
{
    bool has_three = file == REG_TEMP ? profile & PS_1_4 : file == REG_TEXTURE && profile & PS_1_2_UP;
    return has_three ? 3 : 2;
}

static bool is_dot_product(const Instruction *instruction)
{
    return instruction->opcode == SM1_DP3 || instruction->opcode == SM1_DP4;
}

// What the mask should be, or NULL if it will do.
static const char *wanted_mask(const Ps1Checker *checker, const Instruction *instruction)
{
    uint32_t mask = instruction->operands[0].mask;
    if (instruction->opcode == SM1_BEM)
        return mask == MASK_RG ? NULL : ".rg";
    if (checker->profile == PS_1_4)
        return mask ? NULL : "at least one component";
    if (mask == MASK_XYZ || mask == MASK_ALL)
        return NULL;
    return instruction->opcode == SM1_DP3 ? ".rgb or .rgba" : mask == MASK_W ? NULL : ".rgb, .a or .rgba";
}

static void check_destination(Ps1Checker *checker, const Instruction *instruction)
{
    const Operand *destination = &instruction->operands[0];
    bool is_1_4 = checker->profile == PS_1_4;
    if (destination->file != REG_TEMP && (destination->file != REG_TEXTURE || is_1_4))
        task_error(checker->task, destination->where, "destination-register",
                   "arithmetic in %s writes only %s", checker->name.text,
                   is_1_4 ? "r# registers" : "r# and t# registers");
    const char *mask = wanted_mask(checker, instruction);
    if (mask)
        task_error(checker->task, destination->where, "write-mask", "'%s' in %s writes %s",
                   ps1_name(checker, instruction), checker->name.text, mask);
    int least = is_1_4 ? -SM1_LARGEST_SHIFT : LEAST_SHIFT_TO_1_3,
        most = is_1_4 ? SM1_LARGEST_SHIFT : MOST_SHIFT_TO_1_3;
    if (instruction->shift < least || instruction->shift > most)
        task_error(checker->task, instruction->where, "bad-modifier",
                   "%s scales a result only from _%s to _%s", checker->name.text,
                   sm1_shift_names[least + SM1_LARGEST_SHIFT], sm1_shift_names[most + SM1_LARGEST_SHIFT]);
}

static void check_modifier(Ps1Checker *checker, const Operand *source)
{
    bool is_1_4 = checker->profile == PS_1_4;
    if (source->file == REG_CONSTANT && source->modifier != MODIFIER_NONE)
        task_error(checker->task, source->where, "constant-modifier",
                   "a constant takes no modifier in %s; put the changed value in the constant",
                   checker->name.text);
    else if (source->modifier > (is_1_4 ? MODIFIER_X2_NEGATE : MODIFIER_COMPLEMENT))
        task_error(checker->task, source->where, "source-modifier",
                   "arithmetic in %s has only the modifiers -, 1-, _bias%s", checker->name.text,
                   is_1_4 ? ", _bx2 and _x2" : " and _bx2");
}

static void check_swizzle(Ps1Checker *checker, const Instruction *instruction, const Operand *source)
{
    if (sm1_swizzle_is(source, "xyzw") || sm1_swizzle_is(source, "wwww"))
        return;
    if (checker->profile == PS_1_4) {
        if (!sm1_replicates(source))
            task_error(checker->task, source->where, "source-swizzle",
                       "a source in ps_1_4 is the whole register, or one of .r, .g, .b and .a");
    } else if (!sm1_swizzle_is(source, "zzzz")) {
        task_error(checker->task, source->where, "source-swizzle",
                   "a source in %s is the whole register, .a or .b", checker->name.text);
    } else if (instruction->operands[0].mask != MASK_W || is_dot_product(instruction)) {
        task_error(checker->task, source->where, "source-swizzle",
                   "in %s .b is only for an instruction that writes .a alone and is no dot product",
                   checker->name.text);
    }
}

static void check_source_file(Ps1Checker *checker, const Instruction *instruction, uint32_t index)
{
    const Operand *source = &instruction->operands[index];
    if (source->file == REG_TEXTURE && checker->profile == PS_1_4)
        task_error(checker->task, source->where, "source-register",
                   "arithmetic in ps_1_4 cannot read t#; copy it to an r# register with texcrd");
    else if (instruction->opcode == SM1_BEM && source->file != REG_TEMP &&
             (index != 1 || source->file != REG_CONSTANT))
        task_error(checker->task, source->where, "source-register",
                   "bem reads an r# or c# register, then an r#");
    else if (source->file == REG_INPUT && checker->in_first_phase)
        task_error(checker->task, source->where, "wrong-phase",
                   "v# registers can be read only after 'phase'");
}

// Some hardware clamps these inputs to [0, 1] and some does not.
static void check_clamped(Ps1Checker *checker, const Instruction *instruction, uint32_t index, uint32_t mask)
{
    const Operand *source = &instruction->operands[index];
    const Ps1Register *reg = ps1_register(checker, source);
    bool is_biased = source->modifier == MODIFIER_BIAS || source->modifier == MODIFIER_BIAS_NEGATE;
    bool expects_unit_range = source->modifier == MODIFIER_COMPLEMENT ||
                              (is_biased && checker->profile != PS_1_4) ||
                              (instruction->opcode == SM1_LRP && index == 1);
    if (reg && expects_unit_range && reg->unclamped & mask)
        task_warning(checker->task, source->where, "unclamped-source",
                     "devices differ here if %s is outside 0 to 1; write it with _sat",
                     sm1_operand_name(source).text);
}

static void check_source(Ps1Checker *checker, const Instruction *instruction, uint32_t index)
{
    const Operand *source = &instruction->operands[index];
    uint32_t mask = sm1_components_read(instruction, index);
    check_source_file(checker, instruction, index);
    check_modifier(checker, source);
    check_swizzle(checker, instruction, source);
    ps1_read(checker, instruction, source, mask);
    check_clamped(checker, instruction, index, mask);
}

static void check_condition(Ps1Checker *checker, const Operand *condition)
{
    if (condition->file != REG_TEMP || sm1_number(condition) != 0 || !sm1_swizzle_is(condition, "wwww") ||
        condition->modifier != MODIFIER_NONE)
        task_error(checker->task, condition->where, "cnd-condition", "cnd in %s can test only r0.a",
                   checker->name.text);
}

// Some instructions take two steps, and the first overwrites the destination.
static void check_two_steps(Ps1Checker *checker, const Instruction *instruction)
{
    for (uint32_t i = 1; i < instruction->operand_count; i++)
        if (sm1_same_register(&instruction->operands[0], &instruction->operands[i]))
            task_error(checker->task, instruction->operands[i].where, "source-is-destination",
                       "'%s' in %s cannot read the register that it writes", ps1_name(checker, instruction),
                       checker->name.text);
    if (instruction->opcode == SM1_CMP && checker->uses[SM1_CMP] == MOST_CMPS_TO_1_3 + 1)
        task_error(checker->task, instruction->where, "instruction-count", "%s allows %d cmp instructions",
                   checker->name.text, MOST_CMPS_TO_1_3);
}

static void check_bem(Ps1Checker *checker, const Instruction *bem)
{
    if (checker->after_phase)
        task_error(checker->task, bem->where, "wrong-phase", "bem must come before 'phase'");
    if (checker->uses[SM1_BEM] > 1)
        task_error(checker->task, bem->where, "instruction-count", "a shader may have one bem");
}

void ps1_check_arithmetic(Ps1Checker *checker, const Instruction *instruction)
{
    Opcode opcode = instruction->opcode;
    check_destination(checker, instruction);
    for (uint32_t i = 1; i < instruction->operand_count; i++)
        check_source(checker, instruction, i);
    for (size_t i = 0; i < COUNT_OF(source_files); i++)
        sm1_check_read_ports(checker->task, checker->program, instruction, source_files[i],
                             read_ports(checker->profile, source_files[i]));
    if (opcode == SM1_BEM)
        check_bem(checker, instruction);
    if (checker->profile == PS_1_4)
        return;
    if (opcode == SM1_CND)
        check_condition(checker, &instruction->operands[1]);
    if (opcode == SM1_CMP || opcode == SM1_DP4)
        check_two_steps(checker, instruction);
}

// ---- Co-issue ----

static uint32_t registers_read(const Instruction *instruction, RegisterFile file)
{
    enum { SET_SIZE = 32 }; // more than any file has
    uint32_t set = 0;
    for (uint32_t i = 1; i < instruction->operand_count; i++)
        if (instruction->operands[i].file == file)
            set |= 1u << sm1_number(&instruction->operands[i]) % SET_SIZE;
    return set;
}

// The halves of the hardware that it occupies: MASK_XYZ for colour, MASK_W for alpha.
static uint32_t pipes(const Instruction *instruction)
{
    uint32_t mask = instruction->operands[0].mask;
    return (mask & MASK_XYZ || is_dot_product(instruction) ? MASK_XYZ : 0) | (mask & MASK_W);
}

static bool needs_both_pipes(const Instruction *instruction)
{
    return instruction->opcode == SM1_DP4 || instruction->opcode == SM1_BEM;
}

void ps1_check_pair(Ps1Checker *checker, const Instruction *first, const Instruction *second)
{
    if (needs_both_pipes(first) || needs_both_pipes(second))
        task_error(checker->task, second->where, "co-issue", "'%s' cannot be half of a pair; remove the '+'",
                   ps1_name(checker, needs_both_pipes(first) ? first : second));
    else if (pipes(first) & pipes(second))
        task_error(checker->task, second->operands[0].where, "co-issue",
                   "one half of a pair must write only colour, and the other only .a%s",
                   is_dot_product(first) || is_dot_product(second) ? "; dp3 can be only the colour half"
                                                                   : "");
    for (size_t i = 0; i < COUNT_OF(source_files); i++) {
        RegisterFile file = source_files[i];
        if (bit_count(registers_read(first, file) | registers_read(second, file)) > PORTS_OF_A_PAIR)
            task_error(checker->task, second->where, "read-ports",
                       "a pair can read %d different %s# registers between its halves", PORTS_OF_A_PAIR,
                       register_infos[file].spelling);
    }
}
