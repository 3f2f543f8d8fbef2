// One pass over an SM1-3 program, which shows each instruction to every group of rules, and counts slots.
#include "validate/ps1.h"
#include "validate/sm1_validator.h"
#include "validate/validate.h"

typedef struct SlotCount {
    const char *kind;
    uint32_t limit, used;
    Location first_too_many;
} SlotCount;

static void count_slots(SlotCount *count, const Instruction *instruction, uint32_t slots)
{
    if (count->used <= count->limit)
        count->first_too_many = instruction->where;
    count->used += slots;
}

static void check_slots(Sm1Validator *validator, const SlotCount *count)
{
    if (count->used > count->limit)
        SM1_ERROR(validator, count->first_too_many, "slot-limit",
                  "the shader takes %u %s slots, but %s has %u; they run out here", count->used, count->kind,
                  validator->name.text, count->limit);
}

static bool has_dcl(const Program *program)
{
    FOR_EACH (const Instruction, instruction, &program->instructions)
        if (instruction->opcode == SM1_DCL)
            return true;
    return false;
}

static void choose_leniency(Sm1Validator *validator)
{
    const Program *program = validator->program;
    if (!(validator->profile & VS_1_ALL))
        return;
    bool is_d3d8 = program->dialect == SWZ_DIALECT_D3D8;
    validator->owes_d3d8_warning = !is_d3d8 && !program->dialect_named && !has_dcl(program);
    validator->is_d3d8 = is_d3d8 || validator->owes_d3d8_warning;
}

bool sm1_d3d8_allows(Sm1Validator *validator, Location where)
{
    if (validator->owes_d3d8_warning)
        task_warning(
            validator->task, where, "d3d8-shader",
            "this shader has no dcl, so it is checked by the rules of Direct3D 8, and Direct3D 9 would "
            "refuse it; name a dialect to choose");
    validator->owes_d3d8_warning = false;
    return validator->is_d3d8;
}

static void check_instruction(Sm1Validator *validator, const Instruction *instruction)
{
    sm1_check_operands(validator, instruction);
    sm1_check_signature(validator, instruction);
    sm1_check_declaration(validator, instruction);
    sm1_check_values(validator, instruction);
    sm1_check_flow(validator, instruction);
}

void validate_sm1(Task *task, const Program *program)
{
    const Profile *profile = find_profile(program->version);
    if (profile->bit & PS_1_ALL) {
        validate_ps1(task, program);
        return;
    }
    Sm1Validator validator = {
        .task = task, .program = program, .profile = profile->bit, .name = profile_name(program->version)};
    SlotCount slots = {.kind = profile->texture_slots ? "arithmetic" : "instruction",
                       .limit = profile->slots};
    SlotCount texture_slots = {.kind = "texture", .limit = profile->texture_slots};
    choose_leniency(&validator);
    sm1_begin_values(&validator);
    sm1_begin_flow(&validator);

    FOR_EACH (const Instruction, instruction, &program->instructions) {
        task_step(task);
        if (instruction->opcode == SM1_COMMENT || !sm1_check_opcode(task, program, instruction))
            continue;
        check_instruction(&validator, instruction);
        bool is_apart = profile->texture_slots && sm1_infos[instruction->opcode].form == SM1_FORM_TEXTURE;
        bool is_cube = sm1_sampled_type(&validator, instruction) == SM1_TEXTURE_CUBE;
        count_slots(is_apart ? &texture_slots : &slots, instruction,
                    sm1_slots(instruction, profile->bit, is_cube));
    }

    check_slots(&validator, &slots);
    check_slots(&validator, &texture_slots);
    sm1_end_flow(&validator);
    sm1_end_values(&validator);
}
