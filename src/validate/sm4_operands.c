// The operands of SM4-5.1 code: kinds, indices, masks, swizzles and modifiers.
#include "validate/sm4_rules.h"

#include "isa/sm4_keywords.h"

enum { MASK_XY = MASK_X | MASK_Y, MASK_ZW = MASK_Z | MASK_W };

static void check_register(Sm4Checker *checker, const Instruction *instruction, const Operand *operand);

static bool is_readable(RegisterFile file)
{
    RegisterRole role = register_infos[file].role;
    return role == ROLE_TEMPORARY || role == ROLE_INPUT || role == ROLE_CONSTANT || file == REG_LITERAL ||
           file == REG_DOUBLE_LITERAL || file == REG_IMMEDIATE_BUFFER || file == REG_THIS;
}

static bool is_writable(RegisterFile file)
{
    RegisterRole role = register_infos[file].role;
    return role == ROLE_TEMPORARY || role == ROLE_OUTPUT || file == REG_NULL;
}

// What should stand here, or NULL if the file will do.
static const char *wanted_instead(Opcode opcode, Sm4OperandKind kind, bool is_destination, RegisterFile file)
{
    bool t = file == REG_RESOURCE, u = file == REG_UAV, g = file == REG_SHARED;
    switch (kind) {
    case SM4_KIND_RESOURCE: return t ? NULL : "a t# register";
    case SM4_KIND_UAV: return u ? NULL : "a u# register";
    case SM4_KIND_VIEW: return t || u ? NULL : "a t# or u# register";
    case SM4_KIND_MULTISAMPLE: return t || file == REG_RASTERIZER ? NULL : "a t# register or rasterizer";
    case SM4_KIND_BUFFER: return t || u || g ? NULL : "a t#, u# or g# register";
    case SM4_KIND_WRITABLE:
    case SM4_KIND_ATOMIC: return u || g ? NULL : "a u# or g# register";
    case SM4_KIND_SAMPLER:
    case SM4_KIND_GATHER_SAMPLER: return file == REG_SAMPLER ? NULL : "an s# register";
    case SM4_KIND_LABEL:
        return file == REG_LABEL || (file == REG_FUNCTION_BODY && opcode == SM4_LABEL) ? NULL : "a label";
    case SM4_KIND_STREAM: return file == REG_STREAM ? NULL : "a stream, m0 to m3";
    case SM4_KIND_INTERFACE: return file == REG_INTERFACE ? NULL : "an fp# interface";
    default: break;
    }
    if (is_destination)
        return is_writable(file) ? NULL : "a temporary, an output or null";
    if (opcode == SM4_CASE)
        return file == REG_LITERAL ? NULL : "a literal";
    if (kind == SM4_KIND_FLOAT &&
        (opcode == SM4_EVAL_CENTROID || opcode == SM4_EVAL_SAMPLE_INDEX || opcode == SM4_EVAL_SNAPPED))
        return file == REG_INPUT ? NULL : "a v# register";
    return is_readable(file) ? NULL : "a temporary, an input, a constant or a literal";
}

bool sm4_check_index_count(Sm4Checker *checker, const Operand *operand)
{
    Sm4RegisterSyntax syntax = sm4_register_syntax(operand->file);
    uint32_t count = syntax.least_indices + (uint32_t)(syntax.has_ranges && sm4_has_ranges(checker));
    swz_stage stage = checker->version.stage;
    if (operand->file == REG_INPUT && (stage == SWZ_STAGE_GEOMETRY || stage == SWZ_STAGE_HULL))
        count = syntax.most_indices;
    if (operand->index_count != count)
        task_error(checker->task, operand->where, "index-count", "in %s a '%s' register takes %u %s, not %u",
                   profile_name(checker->version).text, syntax.spelling, count,
                   count == 1 ? "index" : "indices", operand->index_count);
    return operand->index_count == count;
}

static void check_relative_indices(Sm4Checker *checker, const Instruction *instruction,
                                   const Operand *operand)
{
    for (uint32_t i = 0; i < operand->index_count; i++) {
        const Operand *relative = operand->index[i].relative;
        if (relative && is_readable(relative->file))
            check_register(checker, instruction, relative);
        else if (relative)
            task_error(checker->task, relative->where, "relative-address",
                       "an index must be a value that the shader can read, such as r0.x");
    }
}

static void check_element(Sm4Checker *checker, const Operand *operand, uint32_t length)
{
    Index index = operand->index[operand->index_count - 1];
    if (!index.relative && index.offset >= length)
        task_error(checker->task, operand->where, "register-range",
                   "this array is declared with %u elements, so it has no number %u", length, index.offset);
}

static void check_indexable_temp(Sm4Checker *checker, const Operand *operand)
{
    Sm4Key key = {REG_INDEXABLE_TEMP, checker->phase.scope, operand->index[0].offset};
    const Instruction *declaration = sm4_require_symbol(checker, key, operand->where);
    if (declaration)
        check_element(checker, operand, declaration->words[1]);
}

static void check_interface(Sm4Checker *checker, const Instruction *fcall, const Operand *operand)
{
    const Instruction *declaration =
        sm4_require_symbol(checker, (Sm4Key){REG_INTERFACE, 0, operand->index[0].offset}, operand->where);
    if (!declaration)
        return;
    check_element(checker, operand, declaration->words[2] >> SM4_INTERFACE_COUNT_BITS);
    if (fcall->words[0] >= declaration->words[1])
        task_error(checker->task, operand->where, "register-range",
                   "this interface is declared with %u call sites, so it has no number %u",
                   declaration->words[1], fcall->words[0]);
}

// Those whose first index is a name, which no register can supply.
static bool check_named_register(Sm4Checker *checker, const Instruction *instruction, const Operand *operand)
{
    uint32_t number = operand->index[0].offset;
    switch (operand->file) {
    case REG_TEMP:
        if (number >= checker->phase.temps)
            task_error(checker->task, operand->where, "undeclared-register",
                       "r%u is not among the %u declared temporaries; raise dcl_temps above %u", number,
                       checker->phase.temps, number);
        return true;
    case REG_INDEXABLE_TEMP: check_indexable_temp(checker, operand); return true;
    case REG_INTERFACE: check_interface(checker, instruction, operand); return true;
    case REG_STREAM:
    case REG_FUNCTION_BODY:
        sm4_require_symbol(checker, (Sm4Key){operand->file, 0, number}, operand->where);
        return true;
    default: return operand->file == REG_LABEL;
    }
}

static void check_register(Sm4Checker *checker, const Instruction *instruction, const Operand *operand)
{
    if (!sm4_check_index_count(checker, operand))
        return;
    check_relative_indices(checker, instruction, operand);
    RegisterRole role = register_infos[operand->file].role;
    if (role == ROLE_INPUT || role == ROLE_OUTPUT) {
        sm4_check_port_use(checker, operand);
    } else if (role == ROLE_CONSTANT || role == ROLE_RESOURCE) {
        const Instruction *declaration = sm4_check_binding_use(checker, operand);
        if (declaration && role == ROLE_RESOURCE)
            sm4_check_resource_use(checker, instruction, operand, declaration);
    } else if (operand->file == REG_IMMEDIATE_BUFFER && checker->immediate_buffer) {
        check_element(checker, operand, checker->immediate_buffer->word_count / 4);
    } else if (operand->file == REG_IMMEDIATE_BUFFER) {
        task_error(checker->task, operand->where, "undeclared-register",
                   "icb needs a dcl_immediateConstantBuffer before it is used");
    } else if (operand->file == REG_RASTERIZER && checker->version.stage != SWZ_STAGE_PIXEL) {
        task_error(checker->task, operand->where, "unavailable-register",
                   "only a pixel shader has 'rasterizer'");
    } else if (check_named_register(checker, instruction, operand) && operand->index[0].relative) {
        task_error(checker->task, operand->where, "relative-address",
                   "a '%s' register takes a fixed number; for an array, index x# registers, as in x0[r0.x]",
                   sm4_register_syntax(operand->file).spelling);
    }
}

static void check_modifier(Sm4Checker *checker, const Operand *operand, Sm4OperandKind kind,
                           bool is_destination)
{
    if (operand->modifier == MODIFIER_NONE)
        return;
    bool is_float = kind == SM4_KIND_FLOAT || kind == SM4_KIND_DOUBLE || kind == SM4_KIND_UNTYPED;
    if (is_destination || !sm4_kind_is_value(kind))
        task_error(checker->task, operand->where, "bad-modifier",
                   "only a number that is read can have a minus sign or bars");
    else if (!is_float && operand->modifier != MODIFIER_NEGATE)
        task_error(checker->task, operand->where, "bad-modifier",
                   "bars are for floating-point operands; use imax with the negated value");
    else if (kind == SM4_KIND_BITS)
        task_warning(checker->task, operand->where, "undefined-modifier",
                     "Direct3D does not define a minus sign on this operand; use ineg first");
}

// What the mask should be, or NULL if it will do.
static const char *wanted_mask(const Instruction *instruction, const Operand *operand, Sm4OperandKind kind)
{
    uint32_t mask = operand->mask;
    if (operand->file == REG_NULL || kind == SM4_KIND_ATOMIC)
        return NULL;
    if (!mask || operand->selection == SELECT_SWIZZLE || operand->selection == SELECT_ONE)
        return "a mask of at least one component";
    switch (kind) {
    case SM4_KIND_DOUBLE:
        return mask == MASK_XY || mask == MASK_ZW || mask == MASK_ALL ? NULL
                                                                      : "whole doubles: .xy, .zw or .xyzw";
    case SM4_KIND_UAV: return mask == MASK_ALL ? NULL : "all of .xyzw";
    case SM4_KIND_WRITABLE: return is_power_of_two(mask + 1) ? NULL : ".x, .xy, .xyz or .xyzw";
    default: break;
    }
    const char *kinds = sm4_info(instruction->opcode)->operands;
    if (strchr(kinds, SM4_KIND_DOUBLE) && bit_count(mask) > 2)
        return "one or two components";
    return strchr(kinds, SM4_KIND_ATOMIC) && bit_count(mask) > 1 ? "one component" : NULL;
}

static void check_mask(Sm4Checker *checker, const Instruction *instruction, const Operand *operand,
                       Sm4OperandKind kind)
{
    const char *wanted = wanted_mask(instruction, operand, kind);
    if (wanted)
        task_error(checker->task, operand->where, "bad-write-mask", "'%s' writes %s", sm4_name(instruction),
                   wanted);
}

// Only the halves that make a result count.
static bool selects_whole_doubles(const Instruction *instruction, const Operand *operand)
{
    uint32_t mask = instruction->operands[0].mask;
    if (sm4_operand_kind(instruction, 0) != SM4_KIND_DOUBLE)
        mask = bit_count(mask) > 1 ? MASK_ALL : MASK_XY;
    for (uint32_t c = 0; c < 4; c += 2)
        if (mask >> c & 1 && (operand->swizzle[c] % 2 || operand->swizzle[c + 1] != operand->swizzle[c] + 1))
            return false;
    return true;
}

static void check_swizzle(Sm4Checker *checker, const Instruction *instruction, const Operand *operand,
                          Sm4OperandKind kind)
{
    const uint8_t *swizzle = operand->swizzle;
    if (operand->file == REG_LITERAL || operand->file == REG_DOUBLE_LITERAL)
        return;
    if (kind == SM4_KIND_DOUBLE && !selects_whole_doubles(instruction, operand))
        task_error(checker->task, operand->where, "bad-swizzle",
                   "a double is a pair of components; use .xyzw, .xyxy, .zwxy or .zwzw");
    if (kind == SM4_KIND_SCALAR && operand->index_count &&
        (swizzle[1] != swizzle[0] || swizzle[2] != swizzle[0] || swizzle[3] != swizzle[0]))
        task_error(checker->task, operand->where, "bad-swizzle", "'%s' reads one component here, such as .x",
                   sm4_name(instruction));
}

void sm4_check_operands(Sm4Checker *checker, const Instruction *instruction)
{
    for (uint32_t i = 0; i < instruction->operand_count; i++) {
        const Operand *operand = &instruction->operands[i];
        Sm4OperandKind kind = sm4_operand_kind(instruction, i);
        bool is_destination = i < sm4_info(instruction->opcode)->destination_count;
        const char *wanted = wanted_instead(instruction->opcode, kind, is_destination, operand->file);
        if (wanted) {
            task_error(checker->task, operand->where, "operand-kind", "operand %u of '%s' must be %s", i + 1,
                       sm4_name(instruction), wanted);
            continue;
        }
        check_register(checker, instruction, operand);
        check_modifier(checker, operand, kind, is_destination);
        if (!is_destination)
            check_swizzle(checker, instruction, operand, kind);
        else
            check_mask(checker, instruction, operand, kind);
    }
}
