#include "validate/sm1_rules.h"

#include "isa/matrix.h"
#include "isa/reads.h"

#include <stdio.h>

static const char component_letters[] = "xyzw";

bool sm1_swizzle_is(const Operand *operand, const char *letters)
{
    for (uint32_t c = 0; c < 4; c++)
        if (component_letters[operand->swizzle[c]] != letters[c])
            return false;
    return true;
}

bool sm1_replicates(const Operand *operand)
{
    const uint8_t *swizzle = operand->swizzle;
    return swizzle[0] == swizzle[1] && swizzle[0] == swizzle[2] && swizzle[0] == swizzle[3];
}

bool sm1_is_componentwise(Opcode opcode)
{
    return sm1_infos[opcode].form != SM1_FORM_TEXTURE && sm1_positions_read(opcode, 1, MASK_X) == MASK_X &&
           sm1_positions_read(opcode, 1, MASK_Y) == MASK_Y;
}

uint32_t sm1_components_read(const Instruction *instruction, uint32_t operand)
{
    const Operand *result = instruction->operands;
    uint32_t written = sm1_is_scalar_output(result) ? MASK_X : result->mask;
    return swizzled_components(&instruction->operands[operand],
                               sm1_positions_read(instruction->opcode, operand, written));
}

Sm1Name sm1_register_name(RegisterFile file, uint32_t number)
{
    const RegisterInfo *info = &register_infos[file];
    Sm1Name name;
    if (info->sm1_number == REGISTER_ANY_NUMBER)
        (void)snprintf(name.text, sizeof name.text, "%s%u", info->spelling, number);
    else
        (void)snprintf(name.text, sizeof name.text, "%s", info->spelling);
    return name;
}

Sm1Name sm1_operand_name(const Operand *operand)
{
    return sm1_register_name(operand->file, sm1_number(operand));
}

Sm1Name sm1_mask_name(uint32_t mask)
{
    Sm1Name name = {{0}};
    for (uint32_t c = 0, length = 0; c < 4; c++)
        if (mask >> c & 1)
            name.text[length++] = component_letters[c];
    return name;
}

bool sm1_check_opcode(Task *task, const Program *program, const Instruction *instruction)
{
    ProfileSet profile = profile_bit(program->version), profiles = sm1_infos[instruction->opcode].profiles;
    if (profiles & profile)
        return true;
    task_error(task, instruction->where, "instruction-not-in-profile", "%s has no %s; it needs %s",
               profile_name(program->version).text, sm1_mnemonic(instruction, profile),
               describe_profiles(&task->scratch, profiles));
    return false;
}

bool sm1_check_register(Task *task, const Program *program, const Operand *operand)
{
    Version version = program->version;
    const RegisterInfo *info = &register_infos[operand->file];
    uint32_t count = profile_register_count(version, operand->file);
    if (!count) {
        task_error(task, operand->where, "register-not-in-profile", "%s has no %s; it needs %s",
                   profile_name(version).text, sm1_operand_name(operand).text,
                   describe_profiles(&task->scratch, profiles_with_register(operand->file)));
        return false;
    }
    if (info->sm1_number != REGISTER_ANY_NUMBER || sm1_number(operand) < count)
        return true;
    task_error(task, operand->where, "register-range", "%s is out of range: %s stops at %s",
               sm1_operand_name(operand).text, profile_name(version).text,
               sm1_register_name(operand->file, count - 1).text);
    return false;
}

// c3 and c3[a0.x] take a port each.
static bool share_port(const Operand *a, const Operand *b)
{
    const Operand *index_a = a->index[0].relative, *index_b = b->index[0].relative;
    if (!sm1_same_register(a, b) || !index_a != !index_b)
        return false;
    return !index_a || (sm1_same_register(index_a, index_b) && index_a->swizzle[0] == index_b->swizzle[0]);
}

bool sm1_check_read_ports(Task *task, const Program *program, const Instruction *instruction,
                          RegisterFile file, uint32_t ports)
{
    const Operand *operands = instruction->operands;
    uint32_t first = sm1_infos[instruction->opcode].destinations, used = 0;
    for (uint32_t i = first; i < instruction->operand_count; i++) {
        bool is_new = operands[i].file == file;
        for (uint32_t earlier = first; is_new && earlier < i; earlier++)
            is_new = !share_port(&operands[earlier], &operands[i]);
        if (is_new && ++used > ports) {
            task_error(task, operands[i].where, "read-ports",
                       "in %s, an instruction can read only %u %s# register%s; copy this one with mov first",
                       profile_name(program->version).text, ports, register_infos[file].spelling,
                       ports == 1 ? "" : "s");
            return false;
        }
    }
    return true;
}
