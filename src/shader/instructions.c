// A Program's instructions in the public form of swizzle/instructions.h.
#include "isa/matrix.h"
#include "isa/reads.h"
#include "isa/register_counts.h"
#include "isa/semantics.h"
#include "isa/sm1.h"
#include "isa/uses.h"
#include "shader/shader.h"
#include "text/print.h"

#include <swizzle/instructions.h>

typedef struct Described {
    swz_instruction info; // first, so that it leads to the operands
    swz_operand *operands;
} Described;

struct swz_instructions {
    Arena arena;
    Described *items;
    uint32_t count;
};

typedef struct Describer {
    const Program *program;
    Task *task;
    swz_instructions *result;
} Describer;

static const swz_register_file public_files[REGISTER_FILE_COUNT] = {
#define REGISTER(name, ...) SWZ_REGISTER_##name,
#include "isa/registers.def"
#undef REGISTER
};

_Static_assert((int)SWZ_MODIFIER_NOT == (int)MODIFIER_NOT, "both enums are in the order of the SM1-3 token");

// ---- Operands ----

static bool is_literal(RegisterFile file)
{
    return file == REG_LITERAL || file == REG_DOUBLE_LITERAL;
}

static bool holds_values(RegisterFile file)
{
    RegisterRole role = register_infos[file].role;
    return (role != ROLE_RESOURCE && role != ROLE_OTHER) || is_literal(file) ||
           file == REG_IMMEDIATE_BUFFER || file == REG_THIS;
}

// Those of `wanted` that the register has. One with a single component gives it to every swizzle.
static uint32_t existing_components(Version version, const Operand *operand, uint32_t wanted)
{
    if (!wanted || !holds_values(operand->file))
        return 0;
    if (operand->file == REG_DOUBLE_LITERAL && operand->selection == SELECT_SCALAR)
        return MASK_X | MASK_Y;
    uint32_t existing = register_components(version, operand->file);
    return existing == MASK_X ? MASK_X : wanted & existing;
}

static const swz_operand *describe_source(const Describer *describer, const Operand *operand,
                                          uint32_t positions, swz_type type);

static swz_operand describe_operand(const Describer *describer, const Operand *operand, uint32_t components)
{
    Version version = describer->program->version;
    Register reg = operand_register(operand);
    swz_operand info = {.file = public_files[operand->file],
                        .mask = operand->mask,
                        .modifier = (swz_modifier)operand->modifier,
                        .components = existing_components(version, operand, components),
                        .registers = 1,
                        .type = register_meaning(operand->file).type,
                        .is_typeless = !holds_values(operand->file)};
    for (uint32_t c = 0; c < 4; c++)
        info.swizzle[c] = operand->swizzle[c];
    if (is_literal(operand->file)) {
        info.word_count = operand->selection != SELECT_SCALAR ? 4 : operand->file == REG_LITERAL ? 1 : 2;
        memcpy(info.words, operand->literal, info.word_count * sizeof *info.words);
        return info;
    }
    info.name = register_text(describer->task->result, version, reg);
    info.index_count = spelled_index_count(version, reg);
    for (uint32_t i = 0; i < info.index_count; i++) {
        info.indices[i] = reg.index[i];
        info.relative[i] = describe_source(describer, operand->index[i].relative, MASK_X, SWZ_TYPE_INT);
    }
    return info;
}

// A relative index or a predicate. NULL for NULL.
static const swz_operand *describe_source(const Describer *describer, const Operand *operand,
                                          uint32_t positions, swz_type type)
{
    if (!operand)
        return NULL;
    swz_operand *info = NEW(describer->task->result, swz_operand);
    *info = describe_operand(describer, operand, swizzled_components(operand, positions));
    info->type = type;
    return info;
}

// The components that the destinations take, or all for an instruction that writes no register.
static uint32_t wanted_results(const Instruction *instruction)
{
    uint32_t results = 0;
    for (uint32_t i = 0; i < written_operands(instruction->opcode); i++)
        if (holds_values(instruction->operands[i].file))
            results |= instruction->operands[i].mask;
    return (results ? results : MASK_ALL) & result_components(instruction->opcode);
}

static swz_operand_role operand_role(const Instruction *instruction, uint32_t number)
{
    if (only_declares(instruction->opcode) && instruction->opcode != SM4_CUSTOMDATA)
        return SWZ_OPERAND_DECLARED;
    bool is_counter = instruction->opcode == SM1_LOOP && number == 0;
    return is_counter || number < written_operands(instruction->opcode) ? SWZ_OPERAND_DESTINATION
                                                                        : SWZ_OPERAND_SOURCE;
}

static uint32_t components_used(const Instruction *instruction, uint32_t number)
{
    const Operand *operand = &instruction->operands[number];
    if (operand_role(instruction, number) != SWZ_OPERAND_SOURCE)
        return operand->mask & result_components(instruction->opcode);
    uint32_t positions = instruction->opcode == SM1_LOOP // its count, start and step
                             ? MASK_XYZ
                             : positions_read(instruction, number, wanted_results(instruction));
    return swizzled_components(operand, positions & operand->mask);
}

static void set_sm4_type(swz_operand *info, const Instruction *instruction, uint32_t number)
{
    Sm4OperandKind kind = sm4_operand_kind(instruction, number);
    bool is_modified = info->modifier != SWZ_MODIFIER_NONE || instruction->saturate; // so taken as a float
    info->type = sm4_kind_is_value(kind) ? sm4_kind_type(kind) : info->type;
    info->is_typeless =
        !sm4_kind_is_value(kind) || kind == SM4_KIND_BITS || (kind == SM4_KIND_UNTYPED && !is_modified);
}

static swz_operand describe_numbered(const Describer *describer, const Instruction *instruction,
                                     uint32_t number)
{
    swz_operand info =
        describe_operand(describer, &instruction->operands[number], components_used(instruction, number));
    info.role = operand_role(instruction, number);
    if (is_sm4(describer->program->version))
        set_sm4_type(&info, instruction, number);
    if (sm1_matrix(instruction->opcode).rows && number == SM1_MATRIX_OPERAND)
        while (wanted_results(instruction) >> info.registers)
            info.registers++;
    return info;
}

// The values that a definition gives one register, as a literal.
static swz_operand describe_values(const Describer *describer, const Instruction *definition, uint32_t row)
{
    Operand literal = {.file = REG_LITERAL};
    bool is_scalar = definition->opcode == SM1_DEFB;
    sm4_select(&literal, is_scalar ? SELECT_SCALAR : SELECT_SWIZZLE);
    memcpy(literal.literal, &definition->words[row * 4], is_scalar ? sizeof(uint32_t) : REGISTER_BYTES);
    swz_operand info = describe_operand(describer, &literal, literal.mask);
    info.is_typeless = definition->opcode == SM4_CUSTOMDATA;
    if (!info.is_typeless)
        info.type = definition->opcode == SM1_DEF ? SWZ_TYPE_FLOAT : is_scalar ? SWZ_TYPE_BOOL : SWZ_TYPE_INT;
    return info;
}

// ---- Instructions ----

static swz_instruction_kind instruction_kind(const Instruction *instruction)
{
    Opcode opcode = instruction->opcode;
    if (opcode == SM4_CUSTOMDATA && sm4_custom_class(instruction) == SM4_CUSTOM_MESSAGE)
        return SWZ_INSTRUCTION_CODE;
    if (opcode == SM4_CUSTOMDATA)
        return sm4_is_immediate_buffer(instruction) ? SWZ_INSTRUCTION_DEFINITION : SWZ_INSTRUCTION_COMMENT;
    if (!only_declares(opcode))
        return opcode == SM1_COMMENT ? SWZ_INSTRUCTION_COMMENT : SWZ_INSTRUCTION_CODE;
    return opcode == SM1_DCL || opcode > SM1_LAST_OPCODE ? SWZ_INSTRUCTION_DECLARATION
                                                         : SWZ_INSTRUCTION_DEFINITION;
}

static void set_texts(const Describer *describer, const Instruction *instruction, swz_instruction *info)
{
    Task *task = describer->task;
    const Program *program = describer->program;
    if (info->kind == SWZ_INSTRUCTION_COMMENT) {
        info->mnemonic = opcode_mnemonics[SM1_COMMENT];
        info->text = "";
        return;
    }
    const char *text = instruction_text(task, program, instruction, WHOLE_INSTRUCTION);
    info->text = arena_string(task->result, text, strlen(text));
    if (instruction->opcode == SM4_CUSTOMDATA) // one opcode, which its contents name
        info->mnemonic = arena_string(task->result, text, strcspn(text, " "));
    else
        info->mnemonic = is_sm4(program->version) ? opcode_mnemonics[instruction->opcode]
                                                  : sm1_mnemonic(instruction, profile_bit(program->version));
}

static void describe_operands(const Describer *describer, const Instruction *instruction,
                              Described *described)
{
    uint32_t named = instruction->operand_count, rows = 0;
    if (described->info.kind == SWZ_INSTRUCTION_DEFINITION)
        rows = instruction->opcode == SM4_CUSTOMDATA ? instruction->word_count / 4 : 1;
    described->info.operand_count = named + rows;
    described->operands = NEW_ARRAY(describer->task->result, swz_operand, named + rows);
    for (uint32_t i = 0; i < named; i++)
        described->operands[i] = describe_numbered(describer, instruction, i);
    for (uint32_t row = 0; row < rows; row++)
        described->operands[named + row] = describe_values(describer, instruction, row);
}

static void describe_program(Task *task, void *argument)
{
    Describer *describer = argument;
    const Program *program = describer->program;
    swz_instructions *list = describer->result = NEW(task->result, swz_instructions);
    describer->task = task;
    list->items = NEW_ARRAY(task->result, Described, program->instructions.count);
    FOR_EACH (const Instruction, instruction, &program->instructions) {
        Described *described = &list->items[list->count++];
        Location where = instruction_location(program, instruction);
        described->info =
            (swz_instruction){.kind = instruction_kind(instruction),
                              .file = where.source->name,
                              .line = where.line,
                              .is_included = is_included(program, instruction),
                              .is_coissued = instruction->coissue,
                              .is_saturated = instruction->saturate,
                              .predicate = describe_source(describer, instruction->predicate,
                                                           wanted_results(instruction), SWZ_TYPE_BOOL)};
        set_texts(describer, instruction, &described->info);
        describe_operands(describer, instruction, described);
    }
}

swz_status swz_shader_instructions(const swz_shader *shader, swz_instructions **instructions,
                                   swz_diagnostics *diagnostics)
{
    if (instructions)
        *instructions = NULL;
    if (!shader || !instructions)
        return bad_call(diagnostics, __func__);
    if (!swz_shader_text(shader)) // the lines of bytecode are those of its listing
        return SWZ_ERROR_MEMORY;
    Arena arena;
    Describer describer = {.program = shader->program};
    swz_status status =
        task_run(&shader->context->allocator, &arena, diagnostics, describe_program, &describer);
    if (status == SWZ_OK) {
        describer.result->arena = arena;
        *instructions = describer.result;
    }
    return status;
}

void swz_instructions_destroy(swz_instructions *instructions)
{
    if (instructions)
        arena_release(&instructions->arena);
}

size_t swz_instructions_count(const swz_instructions *instructions)
{
    return instructions ? instructions->count : 0;
}

const swz_instruction *swz_instructions_get(const swz_instructions *instructions, size_t index)
{
    return index < swz_instructions_count(instructions) ? &instructions->items[index].info : NULL;
}

const swz_operand *swz_instruction_operand(const swz_instruction *instruction, size_t index)
{
    if (!instruction || index >= instruction->operand_count)
        return NULL;
    return &((const Described *)instruction)->operands[index];
}
