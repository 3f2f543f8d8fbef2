// What a profile allows of any instruction: registers, indices, modifiers, swizzles, predicates and read
// ports.
#include "validate/sm1_validator.h"

// ---- Registers ----

// A device may offer a vertex shader as many constants as software does.
static bool is_device_constant(const Sm1Validator *validator, const Operand *operand)
{
    return operand->file == REG_CONSTANT && validator->profile & VS_ALL &&
           sm1_number(operand) >= profile_register_count(validator->program->version, REG_CONSTANT) &&
           sm1_number(operand) < sm1_most_registers(REG_CONSTANT);
}

static bool check_register(Sm1Validator *validator, const Operand *operand)
{
    if (!is_device_constant(validator, operand))
        return sm1_check_register(validator->task, validator->program, operand);
    if (!validator->has_many_constants)
        task_warning(validator->task, operand->where, "many-constants",
                     "%s is beyond the %u constants that most devices have", sm1_operand_name(operand).text,
                     profile_register_count(validator->program->version, REG_CONSTANT));
    validator->has_many_constants = true;
    return true;
}

static void check_index(Sm1Validator *validator, const Operand *operand)
{
    const Operand *index = operand->index[0].relative;
    if (!index || !check_register(validator, index))
        return;
    if (!(sm1_relative_profiles(operand->file) & validator->profile))
        SM1_ERROR(validator, index->where, "bad-index", "%s cannot index %s by a register",
                  validator->name.text, sm1_operand_name(operand).text);
    else if (operand->file == REG_OUTPUT && index->file != REG_LOOP)
        SM1_ERROR(validator, index->where, "bad-index", "only aL can index an output");
    else if (index->modifier != MODIFIER_NONE)
        SM1_ERROR(validator, index->where, "bad-index", "an index takes no modifier");
    else if (index->file == REG_ADDRESS && !sm1_replicates(index))
        SM1_ERROR(validator, index->where, "bad-index", "an index is one component of a0, as in a0.x");
}

static void check_last_matrix_row(Sm1Validator *validator, const Instruction *instruction)
{
    Operand row = instruction->operands[SM1_MATRIX_OPERAND];
    uint32_t count = profile_register_count(validator->program->version, row.file);
    bool starts_in_range = sm1_number(&row) < count;
    row.index[0].offset += sm1_matrix(instruction->opcode).rows - 1;
    if (starts_in_range && count > 1 && sm1_number(&row) >= count && !is_device_constant(validator, &row))
        SM1_ERROR(validator, row.where, "register-range",
                  "the last row of this matrix is %s, but %s stops at %s", sm1_operand_name(&row).text,
                  validator->name.text, sm1_register_name(row.file, count - 1).text);
}

// ---- Modifiers and swizzles ----

static void check_source_modifier(Sm1Validator *validator, const Operand *source)
{
    SourceModifier modifier = source->modifier;
    bool is_boolean = source->file == REG_BOOL_CONSTANT || source->file == REG_PREDICATE;
    bool is_absolute = modifier == MODIFIER_ABS || modifier == MODIFIER_ABS_NEGATE;
    if (modifier == MODIFIER_NONE)
        return;
    if (is_boolean != (modifier == MODIFIER_NOT))
        SM1_ERROR(validator, source->where, "bad-modifier",
                  is_boolean ? "%s takes no modifier but '!'" : "'!' is for b# and p0, not for %s",
                  sm1_operand_name(source).text);
    else if (is_absolute ? !(validator->profile & (VS_3_UP | PS_3_UP))
                         : !is_boolean && modifier != MODIFIER_NEGATE)
        SM1_ERROR(validator, source->where, "modifier-not-in-profile", "%s does not have the modifier on %s",
                  validator->name.text, sm1_operand_name(source).text);
}

static void check_swizzle(Sm1Validator *validator, const Operand *source)
{
    if (validator->profile == PS_2_0 && !sm1_replicates(source) && !sm1_swizzle_is(source, "xyzw") &&
        !sm1_swizzle_is(source, "yzxw") && !sm1_swizzle_is(source, "zxyw") && !sm1_swizzle_is(source, "wzyx"))
        SM1_ERROR(validator, source->where, "swizzle-not-in-profile",
                  "ps_2_0 has only the swizzles .x, .y, .z, .w, .yzxw, .zxyw and .wzyx; ps_2_x has all");
}

static void require(Sm1Validator *validator, const Instruction *instruction, bool is_used,
                    ProfileSet profiles, const char *what)
{
    if (is_used && !(profiles & validator->profile))
        SM1_ERROR(validator, instruction->where, "modifier-not-in-profile", "%s has no %s; that needs %s",
                  validator->name.text, what, describe_profiles(&validator->task->scratch, profiles));
}

static void check_instruction_modifiers(Sm1Validator *validator, const Instruction *instruction)
{
    Sm1Form form = sm1_infos[instruction->opcode].form;
    require(validator, instruction, instruction->saturate, PS_ALL | VS_3_UP, "_sat");
    require(validator, instruction, instruction->partial_precision, PS_2_UP, "_pp");
    require(validator, instruction, instruction->centroid, PS_2_UP, "_centroid");
    require(validator, instruction, instruction->shift, PS_1_ALL, "scaling of results");
    require(validator, instruction, instruction->coissue, PS_1_ALL, "co-issue");
    if (instruction->saturate && (form != SM1_FORM_PLAIN || instruction->opcode == SM1_FRC))
        SM1_ERROR(validator, instruction->where, "bad-modifier", "%s cannot have _sat",
                  sm1_name(validator, instruction));
    if (instruction->centroid && form != SM1_FORM_DECLARE && form != SM1_FORM_TEXTURE)
        SM1_ERROR(validator, instruction->where, "bad-modifier", "%s cannot have _centroid",
                  sm1_name(validator, instruction));
    if (form == SM1_FORM_COMPARE && !sm1_comparison_names[sm1_comparison(instruction)])
        SM1_ERROR(validator, instruction->where, "missing-comparison", "there is no comparison %u",
                  sm1_comparison(instruction));
}

static void check_predicate(Sm1Validator *validator, const Instruction *instruction)
{
    const Operand *predicate = instruction->predicate;
    if (!check_register(validator, predicate))
        return;
    check_source_modifier(validator, predicate);
    bool needs_scalar = instruction->opcode == SM1_SINCOS && validator->profile & (VS_2_ALL | PS_2_ALL);
    if (predicate->file != REG_PREDICATE || predicate->index[0].relative)
        SM1_ERROR(validator, predicate->where, "bad-predicate", "only p0 can predicate an instruction");
    else if (!sm1_infos[instruction->opcode].destinations || sm1_declares(instruction))
        SM1_ERROR(validator, predicate->where, "bad-predicate",
                  "%s cannot be predicated; only arithmetic and texture instructions can",
                  sm1_name(validator, instruction));
    else if (!sm1_replicates(predicate) && (needs_scalar || !sm1_swizzle_is(predicate, "xyzw")))
        SM1_ERROR(validator, predicate->where, "bad-predicate",
                  "this predicate must be one component of p0%s",
                  needs_scalar ? "" : ", or all four in order");
}

// ---- Read ports ----

static void check_matrix_ports(Sm1Validator *validator, const Instruction *instruction)
{
    const Operand *vector = &instruction->operands[1], *matrix = &instruction->operands[SM1_MATRIX_OPERAND];
    RegisterRole role = register_infos[matrix->file].role;
    if (vector->file == matrix->file && (role == ROLE_CONSTANT || role == ROLE_INPUT))
        SM1_ERROR(validator, vector->where, "read-ports",
                  "the matrix takes the only %s# read port of %s; copy %s with mov first",
                  register_infos[matrix->file].spelling, validator->name.text, sm1_operand_name(vector).text);
}

static void check_constant_reads(Sm1Validator *validator, const Instruction *instruction)
{
    enum { MOST_READS = 2 };
    uint32_t reads = 0;
    for (uint32_t i = 1; i < instruction->operand_count; i++)
        if (instruction->operands[i].file == REG_CONSTANT && ++reads > MOST_READS)
            SM1_ERROR(
                validator, instruction->operands[i].where, "read-ports",
                "in %s, at most %d operands of an instruction can be constants; copy one with mov first",
                validator->name.text, MOST_READS);
}

static void check_ports(Sm1Validator *validator, const Instruction *instruction)
{
    Task *task = validator->task;
    const Program *program = validator->program;
    if (validator->profile & SOFTWARE)
        return;
    if (sm1_matrix(instruction->opcode).rows) {
        check_matrix_ports(validator, instruction);
        return;
    }
    sm1_check_read_ports(task, program, instruction, REG_INPUT, 1);
    sm1_check_read_ports(task, program, instruction, REG_TEXTURE, 1);
    if (instruction->opcode != SM1_SINCOS &&
        sm1_check_read_ports(task, program, instruction, REG_CONSTANT, 1) &&
        validator->profile & (VS_2_ALL | PS_2_ALL))
        check_constant_reads(validator, instruction);
}

void sm1_check_operands(Sm1Validator *validator, const Instruction *instruction)
{
    if (instruction->predicate)
        check_predicate(validator, instruction);
    check_instruction_modifiers(validator, instruction);
    for (uint32_t i = 0; i < instruction->operand_count; i++) {
        const Operand *operand = &instruction->operands[i];
        check_register(validator, operand);
        check_index(validator, operand);
        if (i >= sm1_infos[instruction->opcode].destinations) {
            check_source_modifier(validator, operand);
            check_swizzle(validator, operand);
        }
    }
    if (sm1_matrix(instruction->opcode).rows)
        check_last_matrix_row(validator, instruction);
    check_ports(validator, instruction);
}
