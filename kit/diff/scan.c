// Reads a shader's instructions for what makes good trials: its literals, the constants that it reads, and
// which of those it takes as integers.
#include "diff/banks.h"
#include "diff/parts.h"
#include "job/owned.h"

#include <math.h>

static void add_literal(DiffPlan *plan, uint32_t word, bool is_float)
{
    LiteralWords *literals = is_float ? &plan->floats : &plan->integers;
    LIST_PUSH(plan->arena, literals, word);
}

// Of the words that are just copied, 0 and those that would be denormal or not finite count as integers.
static void scan_literal(DiffPlan *plan, const swz_operand *literal)
{
    for (uint32_t i = 0; i < literal->word_count; i++) {
        uint32_t word = literal->words[i];
        bool looks_like_float = isnormal(bits_float(word)) || word == FLOAT_SIGN;
        add_literal(plan, word,
                    literal->type == SWZ_TYPE_FLOAT && (!literal->is_typeless || looks_like_float));
    }
}

static bool is_integer(const swz_operand *operand)
{
    return !operand->is_typeless && (operand->type == SWZ_TYPE_INT || operand->type == SWZ_TYPE_UINT);
}

static bool is_constant(swz_register_file file)
{
    return file == SWZ_REGISTER_CONSTANT || file == SWZ_REGISTER_INT_CONSTANT ||
           file == SWZ_REGISTER_BOOL_CONSTANT || file == SWZ_REGISTER_CONSTANT_BUFFER;
}

static void scan_constant(const DiffSide *side, const swz_operand *operand)
{
    swz_name_info info;
    ConstantBank *bank = diff_find_constant(side, operand->name, &info) ? diff_bank_of(side, &info) : NULL;
    if (!bank)
        return;
    if (operand->index_count && operand->relative[operand->index_count - 1]) {
        bank->is_all_read = true;
        return;
    }
    uint32_t end = MIN(info.first_register + operand->registers, bank->registers);
    for (uint32_t number = info.first_register; number < end; number++) {
        bank->is_read[number] = true;
        for (uint32_t c = 0; side->is_sm4 && is_integer(operand) && c < COMPONENTS; c++)
            if (operand->components >> c & 1)
                bank->words[(size_t)number * COMPONENTS + c] = (BankWord){NO_VARIABLE, SWZ_TYPE_INT, true};
    }
}

// A condition is an integer too, but mostly the result of comparing floats.
static void scan_operand(DiffPlan *plan, DiffSide *side, const swz_operand *operand, bool is_condition)
{
    if (operand->file == SWZ_REGISTER_LITERAL)
        scan_literal(plan, operand);
    else if (is_constant(operand->file))
        scan_constant(side, operand);
    side->has_integer_code |= side->is_sm4 && operand->role == SWZ_OPERAND_SOURCE && !operand->word_count &&
                              is_integer(operand) && !is_condition;
    for (uint32_t i = 0; i < operand->index_count; i++)
        if (operand->relative[i])
            scan_operand(plan, side, operand->relative[i], false);
}

static void scan_instruction(DiffPlan *plan, DiffSide *side, const swz_instruction *instruction)
{
    const swz_operand *operand = swz_instruction_operand(instruction, 0);
    bool branches =
        operand && operand->role == SWZ_OPERAND_SOURCE && strcmp(instruction->mnemonic, "switch") != 0;
    for (size_t i = 0; (operand = swz_instruction_operand(instruction, i)); i++)
        scan_operand(plan, side, operand, branches);
}

static void scan_definition(DiffPlan *plan, const DiffSide *side, const swz_definition *definition)
{
    for (uint32_t i = 0; i < definition->values.count; i++)
        add_literal(plan, definition->values.words[i], definition->values.type == SWZ_TYPE_FLOAT);
    swz_name_info info;
    ConstantBank *bank =
        diff_find_constant(side, definition->location, &info) ? diff_bank_of(side, &info) : NULL;
    if (bank && info.first_register < bank->registers)
        bank->is_defined[info.first_register] = true;
}

bool diff_scan_code(DiffPlan *plan, DiffSide *side)
{
    Arena *arena = arena_child(plan->arena);
    swz_instructions **code = own_instructions(arena);
    if (!check(plan->job, swz_shader_instructions(side->shader, code, plan->job->diagnostics)))
        return false;
    const swz_instruction *instruction;
    for (size_t i = 0; (instruction = swz_instructions_get(*code, i)); i++)
        if (instruction->kind == SWZ_INSTRUCTION_CODE)
            scan_instruction(plan, side, instruction);
    arena_release(arena);
    const swz_definition *definition;
    for (size_t i = 0; (definition = swz_reflection_definition(side->reflection, i)); i++)
        scan_definition(plan, side, definition);
    return true;
}
