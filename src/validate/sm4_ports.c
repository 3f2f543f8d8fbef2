// The inputs and outputs of SM4-5.1 shaders: their declarations and uses.
#include "validate/sm4_rules.h"

#include "base/limits.h"
#include "isa/register_counts.h"
#include "isa/sm4_keywords.h"

static bool is_depth(RegisterFile file)
{
    return file == REG_DEPTH || file == REG_DEPTH_AT_LEAST || file == REG_DEPTH_AT_MOST;
}

// The last index picks the register; one before it picks the vertex.
static Index register_index(const Operand *operand)
{
    return operand->index_count ? operand->index[operand->index_count - 1] : (Index){0};
}

static const char *port_name(const Sm4Checker *checker, const Operand *operand)
{
    return sm4_register_name(checker, operand->file, register_index(operand).offset);
}

static bool phase_has_file(Opcode phase, RegisterFile file)
{
    if (phase == SM4_NOP || phase == SM4_HS_DECLS)
        return phase == SM4_NOP;
    switch (file) {
    case REG_CONTROL_POINT_ID: return phase == SM4_HS_CONTROL_POINT_PHASE;
    case REG_FORK_INSTANCE_ID: return phase == SM4_HS_FORK_PHASE;
    case REG_JOIN_INSTANCE_ID:
    case REG_PATCH_CONSTANT: return phase == SM4_HS_JOIN_PHASE;
    case REG_OUTPUT_CONTROL_POINT: return phase != SM4_HS_CONTROL_POINT_PHASE;
    default: return true;
    }
}

static bool check_exists(Sm4Checker *checker, const Operand *operand)
{
    uint32_t count = register_count(checker->version, operand->file);
    if (operand->file == REG_CYCLE_COUNTER)
        count = checker->version.major >= 5;
    const char *spelling = register_infos[operand->file].spelling;
    if (!count)
        task_error(checker->task, operand->where, "unavailable-register", "%s has no '%s' register",
                   profile_name(checker->version).text, spelling);
    else if (!phase_has_file(checker->phase.kind, operand->file))
        task_error(checker->task, operand->where, "unavailable-register",
                   "there is no '%s' register under '%s'", spelling, sm4_info(checker->phase.kind)->mnemonic);
    else if (register_index(operand).offset >= count)
        task_error(checker->task, operand->where, "register-range",
                   "the last '%s' register of %s is number %u", spelling, profile_name(checker->version).text,
                   count - 1);
    else
        return true;
    return false;
}

// Of the primitive or patch that the file holds, as far as the declarations so far tell.
static uint32_t vertex_count(const Sm4Checker *checker, RegisterFile file)
{
    const Instruction *primitive = checker->declarations[SM4_DCL_INPUTPRIMITIVE];
    const Instruction *points =
        checker->declarations[file == REG_OUTPUT_CONTROL_POINT ? SM4_DCL_OUTPUT_CONTROL_POINT_COUNT
                                                               : SM4_DCL_INPUT_CONTROL_POINT_COUNT];
    uint32_t count = primitive ? sm4_primitive_vertices(sm4_primitive(primitive))
                     : points  ? sm4_control_points(points)
                               : 0;
    return count ? count : LIMIT_INPUT_VERTICES;
}

static bool check_declared_operand(Sm4Checker *checker, const Operand *operand)
{
    if (!sm4_check_index_count(checker, operand) || !check_exists(checker, operand))
        return false;
    for (uint32_t i = 0; i < operand->index_count; i++) {
        if (operand->index[i].relative) {
            task_error(checker->task, operand->where, "relative-address",
                       "a declaration takes fixed numbers");
            return false;
        }
    }
    return true;
}

static void check_system_value(Sm4Checker *checker, const Instruction *declaration)
{
    if (sm4_info(declaration->opcode)->words[0] == SM4_WORD_NAME &&
        !sm4_keyword_text(sm4_names, sm4_declared_name(declaration)))
        task_warning(checker->task, declaration->where, "unknown-system-value",
                     "Shader Model 5.1 has no system value numbered %u", sm4_declared_name(declaration));
}

static uint32_t earlier_components(const Sm4Phase *phase, RegisterFile file, uint32_t number)
{
    if (is_depth(file))
        return phase->ports[REG_DEPTH][0] | phase->ports[REG_DEPTH_AT_LEAST][0] |
               phase->ports[REG_DEPTH_AT_MOST][0];
    return file == REG_OUTPUT ? phase->stream_outputs[number] : phase->ports[file][number];
}

void sm4_declare_port(Sm4Checker *checker, const Instruction *declaration)
{
    const Operand *operand = &declaration->operands[0];
    Opcode opcode = declaration->opcode;
    bool is_output = opcode == SM4_DCL_OUTPUT || opcode == SM4_DCL_OUTPUT_SGV || opcode == SM4_DCL_OUTPUT_SIV;
    check_system_value(checker, declaration);
    if (register_infos[operand->file].role != (is_output ? ROLE_OUTPUT : ROLE_INPUT)) {
        task_error(checker->task, operand->where, "operand-kind", "'%s' declares an %s register",
                   sm4_name(declaration), is_output ? "output" : "input");
        return;
    }
    if (!check_declared_operand(checker, operand))
        return;
    if (operand->index_count == 2)
        sm4_check_amount(checker, declaration, "the number of vertices", operand->index[0].offset, 0,
                         LIMIT_INPUT_VERTICES);

    Sm4Phase *phase = &checker->phase;
    uint32_t number = register_index(operand).offset;
    uint8_t mask = operand->mask ? operand->mask : MASK_X;
    if (earlier_components(phase, operand->file, number) & mask)
        task_error(checker->task, operand->where, "duplicate-declaration",
                   "%s overlaps an earlier declaration; remove one, or give them different components",
                   port_name(checker, operand));
    phase->ports[operand->file][number] |= mask;
    if (operand->file == REG_OUTPUT)
        phase->stream_outputs[number] |= mask;
}

void sm4_declare_index_range(Sm4Checker *checker, const Instruction *declaration)
{
    const Operand *operand = &declaration->operands[0];
    RegisterRole role = register_infos[operand->file].role;
    if ((role != ROLE_INPUT && role != ROLE_OUTPUT) || !operand->index_count) {
        task_error(checker->task, operand->where, "operand-kind",
                   "dcl_indexrange takes a numbered input or output register");
        return;
    }
    if (!check_declared_operand(checker, operand))
        return;
    checker->phase.has_index_range[operand->file] = true;
    sm4_check_amount(checker, declaration, "the length of this range", declaration->words[0], 1,
                     register_count(checker->version, operand->file) - register_index(operand).offset);
}

// A swizzle may name anything in the places that the instruction ignores, so one declared component will do.
static bool uses_declared_components(const Operand *operand, uint32_t declared)
{
    if (register_infos[operand->file].role == ROLE_OUTPUT)
        return !operand->index_count || !(operand->mask & ~declared);
    for (uint32_t c = 0; c < 4; c++)
        if (declared >> operand->swizzle[c] & 1)
            return true;
    return false;
}

void sm4_check_port_use(Sm4Checker *checker, const Operand *operand)
{
    Index index = register_index(operand);
    uint32_t vertices = vertex_count(checker, operand->file);
    if (operand->index_count == 2 && !operand->index[0].relative && operand->index[0].offset >= vertices)
        task_error(checker->task, operand->where, "register-range",
                   "the last vertex of the input is number %u", vertices - 1);
    if (index.relative) {
        if (!checker->phase.has_index_range[operand->file])
            task_warning(checker->task, operand->where, "missing-index-range",
                         "indexing '%s' registers is undefined without a dcl_indexrange",
                         register_infos[operand->file].spelling);
        return;
    }
    if (!check_exists(checker, operand))
        return;
    uint32_t declared = checker->phase.ports[operand->file][index.offset];
    if (!declared)
        task_error(checker->task, operand->where, "undeclared-register",
                   "%s needs a dcl_%s before it is used", port_name(checker, operand),
                   register_infos[operand->file].role == ROLE_INPUT ? "input" : "output");
    else if (!uses_declared_components(operand, declared))
        task_warning(checker->task, operand->where, "undeclared-component",
                     "the declaration of %s lacks a component that is used here; widen its mask",
                     port_name(checker, operand));
}
