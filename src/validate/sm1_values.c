// Where values come from and go: what is read was declared or written, outputs are written, and ps_2_0's
// chains of texture reads are short.
#include "base/text.h"
#include "isa/reads.h"
#include "validate/sm1_validator.h"

enum {
    STRAIGHT = VS_1_ALL | PS_2_0, // with no branches, what has been written is known
    DEEPEST_READ = 3,             // in ps_2_0
};

typedef struct Sm1Values {
    uint8_t written[REGISTER_FILE_COUNT][SM1_TRACKED_REGISTERS]; // masks
    // For each component of each r#, the longest chain of dependent reads that led to it.
    uint32_t depths[SM1_TRACKED_REGISTERS][4];
    bool in_subroutine;
} Sm1Values;

typedef void Reporter(Task *task, Location where, const char *rule, const char *format, ...)
    PRINTF_LIKE(4, 5);

// Some components of one register.
typedef struct RegisterAccess {
    Location where;
    RegisterFile file;
    uint32_t number, mask;
    bool samples, is_later_row;
} RegisterAccess;

static RegisterAccess access_of(const Operand *operand, uint32_t mask)
{
    return (RegisterAccess){
        .where = operand->where, .file = operand->file, .number = sm1_number(operand), .mask = mask};
}

// A register that is not tracked is a constant, or has been reported as an error.
static bool is_tracked(const Sm1Validator *validator, RegisterAccess access)
{
    bool is_named = register_infos[access.file].sm1_number != REGISTER_ANY_NUMBER;
    uint32_t count = profile_register_count(validator->program->version, access.file);
    return count && count <= SM1_TRACKED_REGISTERS && (is_named || access.number < count);
}

static void check_declared(Sm1Validator *validator, RegisterAccess access)
{
    uint32_t declared = validator->declared[access.file][access.number], missing = access.mask & ~declared;
    Sm1Name name = sm1_register_name(access.file, access.number);
    // Direct3D looks only at a matrix's first row.
    Reporter *report = access.is_later_row ? task_warning : task_error;
    if (!declared && !sm1_d3d8_allows(validator, access.where))
        report(validator->task, access.where, "undeclared-register",
               "%s needs a dcl at the top of the shader", name.text);
    else if (declared && missing && access.file != REG_SAMPLER && access.file != REG_FACE)
        report(validator->task, access.where, "undeclared-register",
               "this uses %s.%s, but only %s.%s is declared", name.text, sm1_mask_name(missing).text,
               name.text, sm1_mask_name(declared).text);
}

// ---- Reads ----

static bool must_be_written(const Sm1Validator *validator, RegisterFile file)
{
    if (file == REG_PREDICATE)
        return validator->profile & VS_2_ALL && !validator->values->in_subroutine;
    return validator->profile & STRAIGHT && (file == REG_TEMP || file == REG_ADDRESS);
}

// Returns the depth of what is read.
static uint32_t check_read(Sm1Validator *validator, RegisterAccess access)
{
    if (!is_tracked(validator, access))
        return 0;
    if (register_infos[access.file].role == ROLE_INPUT || (access.file == REG_SAMPLER && access.samples))
        check_declared(validator, access);
    uint32_t missing = access.mask & ~(uint32_t)validator->values->written[access.file][access.number];
    if (missing && must_be_written(validator, access.file))
        SM1_ERROR(validator, access.where, "unwritten-read",
                  "this reads %s.%s, which nothing has written yet",
                  sm1_register_name(access.file, access.number).text, sm1_mask_name(missing).text);
    uint32_t depth = 0;
    for (uint32_t c = 0; c < 4 && access.file == REG_TEMP; c++)
        if (access.mask >> c & 1)
            depth = MAX(depth, validator->values->depths[access.number][c]);
    return depth;
}

static uint32_t components_read(const Sm1Validator *validator, const Instruction *instruction, uint32_t index)
{
    if (sm1_infos[instruction->opcode].form != SM1_FORM_TEXTURE)
        return sm1_components_read(instruction, index);
    Sm1TextureType type = sm1_sampled_type(validator, instruction);
    uint32_t positions = type == SM1_TEXTURE_CUBE || type == SM1_TEXTURE_VOLUME ? MASK_XYZ : MASK_X | MASK_Y;
    if (instruction->opcode == SM1_TEXLDL || sm1_texld_projects(instruction) || sm1_texld_biases(instruction))
        positions |= MASK_W;
    return swizzled_components(&instruction->operands[index], positions);
}

static uint32_t check_source(Sm1Validator *validator, const Instruction *instruction, uint32_t index)
{
    const Operand *source = &instruction->operands[index], *relative = source->index[0].relative;
    if (relative) {
        check_read(validator, access_of(relative, swizzled_components(relative, MASK_X)));
        return 0;
    }
    RegisterAccess access = access_of(source, components_read(validator, instruction, index));
    access.samples = sm1_infos[instruction->opcode].form == SM1_FORM_TEXTURE;
    uint32_t rows = sm1_registers_read(instruction, index), depth = 0;
    for (; rows; rows--, access.number++) {
        uint32_t row_depth = check_read(validator, access);
        depth = MAX(depth, row_depth);
        access.is_later_row = true;
    }
    return depth;
}

// A read depends on its coordinates if they were computed, and on what its destination held before.
static uint32_t check_texture_depth(Sm1Validator *validator, const Instruction *instruction, uint32_t depth)
{
    const Sm1Values *values = validator->values;
    bool kills = instruction->opcode == SM1_TEXKILL;
    const Operand *result = instruction->operands, *coordinates = &instruction->operands[!kills];
    depth += coordinates->file == REG_TEMP;
    if (!kills && result->file == REG_TEMP && is_tracked(validator, access_of(result, 0)))
        for (uint32_t c = 0; c < 4; c++)
            if (values->written[REG_TEMP][sm1_number(result)] >> c & 1)
                depth = MAX(depth, values->depths[sm1_number(result)][c] + 1);
    if (depth > DEEPEST_READ)
        SM1_ERROR(validator, instruction->where, "dependent-read",
                  "this is dependent read %u of a chain, and ps_2_0 allows %d; reusing a register as the "
                  "destination also adds to a chain",
                  depth, DEEPEST_READ);
    return depth;
}

// ---- Writes ----

static void check_write(Sm1Validator *validator, const Operand *result, uint32_t depth)
{
    RegisterAccess access = access_of(result, result->mask);
    if (!is_tracked(validator, access))
        return;
    if (access.file == REG_OUTPUT && !result->index[0].relative)
        check_declared(validator, access);
    uint8_t *written = &validator->values->written[access.file][access.number];
    if (*written && validator->profile == PS_2_0 && register_infos[access.file].role == ROLE_OUTPUT)
        SM1_ERROR(validator, access.where, "output-rewritten", "ps_2_0 can write %s only once",
                  sm1_operand_name(result).text);
    *written |= result->mask;
    for (uint32_t c = 0; c < 4 && access.file == REG_TEMP; c++)
        if (access.mask >> c & 1)
            validator->values->depths[access.number][c] = depth;
}

void sm1_check_values(Sm1Validator *validator, const Instruction *instruction)
{
    const Sm1Info *info = &sm1_infos[instruction->opcode];
    const Operand *first = instruction->operands;
    if (sm1_declares(instruction))
        return;
    validator->values->in_subroutine |= instruction->opcode == SM1_LABEL;
    if (instruction->predicate && info->destinations)
        check_read(validator, access_of(instruction->predicate,
                                        swizzled_components(instruction->predicate, first->mask)));

    bool kills = instruction->opcode == SM1_TEXKILL;
    uint32_t depth = kills ? check_read(validator, access_of(first, first->mask & MASK_XYZ)) : 0;
    for (uint32_t i = info->destinations; i < instruction->operand_count; i++) {
        uint32_t source_depth = check_source(validator, instruction, i);
        depth = MAX(depth, source_depth);
    }
    if (validator->profile == PS_2_0 && info->form == SM1_FORM_TEXTURE)
        depth = check_texture_depth(validator, instruction, depth);
    if (info->destinations && !kills)
        check_write(validator, first, depth);
}

// ---- Outputs ----

// Direct3D insists only in the profiles that have no branches.
static void report_missing_output(Sm1Validator *validator, const char *what)
{
    Reporter *report = validator->profile & STRAIGHT ? task_error : task_warning;
    report(validator->task, validator->program->end, "missing-output", "the shader never writes %s", what);
}

static void check_position(Sm1Validator *validator)
{
    uint32_t missing = MASK_ALL & ~(uint32_t)validator->values->written[REG_POSITION][0];
    if (missing == MASK_ALL)
        report_missing_output(validator, "oPos");
    else if (missing && !sm1_d3d8_allows(validator, validator->program->end))
        report_missing_output(
            validator, arena_format(&validator->task->scratch, "oPos.%s", sm1_mask_name(missing).text));
}

static void check_colors(Sm1Validator *validator)
{
    const uint8_t *written = validator->values->written[REG_COLOR];
    uint32_t needed = 1;
    for (uint32_t i = 1; i < SM1_TRACKED_REGISTERS && validator->profile == PS_2_0; i++)
        if (written[i])
            needed = i; // there may be no gaps
    for (uint32_t i = 0; i < needed; i++)
        if (!written[i])
            report_missing_output(validator, sm1_register_name(REG_COLOR, i).text);
}

void sm1_begin_values(Sm1Validator *validator)
{
    validator->values = NEW(&validator->task->scratch, Sm1Values);
}

void sm1_end_values(Sm1Validator *validator)
{
    if (validator->profile & PS_ALL)
        check_colors(validator);
    else if (validator->profile & VS_TO_2)
        check_position(validator);
    else if (!(validator->output_usages[SM1_USAGE_POSITION] & 1))
        report_missing_output(validator, "an output declared with dcl_position");
}
