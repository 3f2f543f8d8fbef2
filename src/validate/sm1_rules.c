#include "validate/sm1_rules.h"

#include "isa/matrix.h"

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

// `needs` is, for each component of the result, what it takes from the source.
static uint32_t needed_for(uint32_t written, const uint8_t needs[4])
{
    uint32_t needed = 0;
    for (uint32_t c = 0; c < 4; c++)
        needed |= written >> c & 1 ? needs[c] : 0u;
    return needed;
}

// Before the swizzle, for the components `written` of the result.
static uint32_t positions_read(Opcode opcode, uint32_t operand, uint32_t written)
{
    static const uint8_t cross[4] = {MASK_Y | MASK_Z, MASK_X | MASK_Z, MASK_X | MASK_Y, 0},
                         lit[4] = {0, MASK_X, MASK_X | MASK_Y | MASK_W, 0},
                         distance[2][4] = {{0, MASK_Y, MASK_Z, 0}, {0, MASK_Y, 0, MASK_W}};
    if (!sm1_infos[opcode].destinations)
        return MASK_X;
    if (sm1_matrix(opcode).rows)
        return (1u << sm1_matrix(opcode).columns) - 1;
    switch (opcode) {
    case SM1_DP3: return MASK_XYZ;
    case SM1_DP4: return MASK_ALL;
    case SM1_DP2ADD: return operand < 3 ? MASK_X | MASK_Y : MASK_W;
    case SM1_BEM: return MASK_X | MASK_Y;
    case SM1_NRM: return MASK_XYZ | written;
    case SM1_CRS: return needed_for(written, cross);
    case SM1_LIT: return needed_for(written, lit);
    case SM1_DST: return needed_for(written, distance[operand == 2]);
    case SM1_SGN: return operand == 1 ? written : 0; // the others are scratch space
    case SM1_SINCOS: return operand == 1 ? MASK_W : MASK_ALL;
    case SM1_RCP:
    case SM1_RSQ:
    case SM1_EXP:
    case SM1_EXPP:
    case SM1_LOG:
    case SM1_LOGP:
    case SM1_POW: return MASK_W;
    default: return written;
    }
}

bool sm1_is_componentwise(Opcode opcode)
{
    return sm1_infos[opcode].form != SM1_FORM_TEXTURE && positions_read(opcode, 1, MASK_X) == MASK_X &&
           positions_read(opcode, 1, MASK_Y) == MASK_Y;
}

uint32_t sm1_swizzled(const Operand *operand, uint32_t positions)
{
    uint32_t components = 0;
    for (uint32_t c = 0; c < 4; c++)
        components |= (positions >> c & 1) << operand->swizzle[c];
    return components;
}

uint32_t sm1_components_read(const Instruction *instruction, uint32_t operand)
{
    const Operand *result = instruction->operands;
    uint32_t written = sm1_is_scalar_output(result) ? MASK_X : result->mask;
    return sm1_swizzled(&instruction->operands[operand],
                        positions_read(instruction->opcode, operand, written));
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
