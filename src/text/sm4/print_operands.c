// The operands of an SM4/5 listing.
#include "text/sm4/printer.h"

static const char component_letters[] = "xyzw";

// How an instruction uses an operand.
typedef struct OperandContext {
    Sm4OperandKind kind;
    bool is_destination;
    uint8_t precision; // that the instruction converts it to
} OperandContext;

void sm4_put_mask(Sm4Printer *printer, uint32_t mask)
{
    for (unsigned i = 0; component_letters[i]; i++)
        if (mask >> i & 1)
            sm4_put_char(printer, component_letters[i]);
}

static void put_capitals(Sm4Printer *printer, const char *letters)
{
    for (; *letters; letters++)
        sm4_put_char(printer, (char)(*letters - 'a' + 'A'));
}

static void put_operand(Sm4Printer *printer, const Operand *operand, OperandContext use);

static void put_index(Sm4Printer *printer, const Index *index)
{
    const Operand *relative = index->relative;
    sm4_put_char(printer, '[');
    if (relative) {
        // Only a register's name can start a term of the sum.
        printer->is_lossy |= relative->modifier || relative->file == REG_LITERAL ||
                             relative->file == REG_DOUBLE_LITERAL ||
                             (relative->selection != SELECT_ONE && relative->selection != SELECT_SCALAR);
        put_operand(printer, relative,
                    (OperandContext){SM4_KIND_SCALAR, .precision = relative->min_precision});
        sm4_put(printer, " + ");
        sm4_put_signed(printer, (int32_t)index->offset);
    } else {
        sm4_put_number(printer, index->offset);
    }
    sm4_put_char(printer, ']');
}

static void put_register(Sm4Printer *printer, const Operand *operand, OperandContext use)
{
    Sm4RegisterSyntax syntax = sm4_register_syntax(operand->file);
    bool in_range = syntax.has_ranges && version_at_least(printer->program->version, 5, 1);
    if (in_range || (use.kind == SM4_KIND_DECLARED && operand->file == REG_CONSTANT_BUFFER))
        put_capitals(printer, syntax.spelling);
    else
        sm4_put(printer, syntax.spelling);
    printer->is_lossy |= operand->index_count < syntax.least_indices + in_range ||
                         operand->index_count > syntax.most_indices + in_range;

    bool bracketed = syntax.bracketed || (operand->file == REG_INPUT && operand->index_count > 1);
    for (unsigned i = 0; i < operand->index_count; i++) {
        const Index *index = &operand->index[i];
        printer->is_lossy |= index->representation != sm4_index_form(index);
        if (i || bracketed || index->relative)
            put_index(printer, index);
        else
            sm4_put_number(printer, index->offset);
    }
}

static bool is_identity(const Operand *operand)
{
    static const uint8_t identity[] = {0, 1, 2, 3};
    return operand->selection == SELECT_SWIZZLE && !memcmp(operand->swizzle, identity, sizeof identity);
}

static void put_selection(Sm4Printer *printer, const Operand *operand, OperandContext use)
{
    bool is_masked = sm4_takes_mask(operand->file, use.kind, use.is_destination);
    if (operand->selection == SELECT_NOTHING || operand->selection == SELECT_SCALAR) {
        printer->is_lossy |= operand->selection != sm4_bare_selection(operand->file, use.kind, is_masked);
    } else if (operand->selection == SELECT_MASK) {
        printer->is_lossy |= !is_masked || !operand->mask;
        if (operand->mask)
            sm4_put_char(printer, '.');
        sm4_put_mask(printer, operand->mask);
    } else if (use.kind != SM4_KIND_DECLARED || is_masked || !is_identity(operand)) {
        printer->is_lossy |= is_masked;
        sm4_put_char(printer, '.');
        for (size_t i = 0; i < (operand->selection == SELECT_ONE ? 1 : COUNT_OF(operand->swizzle)); i++)
            sm4_put_char(printer, component_letters[operand->swizzle[i]]);
    }
}

static void put_attributes(Sm4Printer *printer, const Operand *operand, OperandContext use)
{
    if (operand->min_precision || use.precision) {
        sm4_put(printer, " {");
        sm4_put_keyword(printer, sm4_precisions, operand->min_precision);
        if (operand->min_precision != use.precision) {
            sm4_put(printer, " as ");
            sm4_put_keyword(printer, sm4_precisions, use.precision);
        }
        sm4_put_char(printer, '}');
    }
    if (operand->non_uniform)
        sm4_put(printer, " {" SM4_NON_UNIFORM "}");
    printer->is_lossy |=
        operand->has_extended_token && !operand->modifier && !operand->min_precision && !operand->non_uniform;
}

static void put_operand(Sm4Printer *printer, const Operand *operand, OperandContext use)
{
    bool absolute = operand->modifier == MODIFIER_ABS || operand->modifier == MODIFIER_ABS_NEGATE;
    printer->is_lossy |= operand->modifier && (use.is_destination || use.kind == SM4_KIND_DECLARED);
    if (operand->modifier == MODIFIER_NEGATE || operand->modifier == MODIFIER_ABS_NEGATE)
        sm4_put_char(printer, '-');
    if (absolute)
        sm4_put_char(printer, '|');
    if (operand->file == REG_LITERAL || operand->file == REG_DOUBLE_LITERAL) {
        sm4_put_literal(printer, use.kind, operand);
    } else {
        put_register(printer, operand, use);
        put_selection(printer, operand, use);
    }
    if (absolute)
        sm4_put_char(printer, '|');
    put_attributes(printer, operand, use);
}

// Arithmetic is done at the precision of its result.
static bool follows_destination(const Sm4Info *info, uint32_t number)
{
    if (!info->destination_count || number < info->destination_count)
        return false;
    for (const char *kind = info->operands; *kind; kind++)
        if (!sm4_kind_is_value((Sm4OperandKind)*kind))
            return false;
    return info->operands[number] == info->operands[0];
}

void sm4_put_operand(Sm4Printer *printer, const Instruction *instruction, uint32_t number)
{
    const Sm4Info *info = sm4_info(instruction->opcode);
    const Operand *operand = &instruction->operands[number], *result = instruction->operands;
    if (result->file == REG_NULL && info->destination_count > 1)
        result++;
    OperandContext use = {sm4_operand_kind(instruction, number), number < info->destination_count,
                          operand->min_precision};
    if (result->min_precision != use.precision && follows_destination(info, number))
        use.precision = result->min_precision;
    put_operand(printer, operand, use);
}

void sm4_put_range(Sm4Printer *printer, const Operand *operand)
{
    Sm4RegisterSyntax syntax = sm4_register_syntax(operand->file);
    if (!syntax.has_ranges || operand->index_count != COUNT_OF(operand->index)) {
        printer->is_lossy = true;
        put_operand(printer, operand,
                    (OperandContext){SM4_KIND_DECLARED, .precision = operand->min_precision});
        return;
    }
    printer->is_lossy |= !is_identity(operand) || operand->has_extended_token;
    for (unsigned i = 0; i < operand->index_count; i++)
        printer->is_lossy |= operand->index[i].representation != SM4_INDEX_32;
    put_capitals(printer, syntax.spelling);
    sm4_put_number(printer, operand->index[0].offset);
    sm4_put_char(printer, '[');
    sm4_put_number(printer, operand->index[1].offset);
    sm4_put_char(printer, ':');
    if (operand->index[2].offset == SM4_UNBOUNDED)
        sm4_put_char(printer, '*');
    else
        sm4_put_number(printer, operand->index[2].offset);
    sm4_put_char(printer, ']');
}
