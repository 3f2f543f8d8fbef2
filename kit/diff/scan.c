// Reads a shader's listing for what makes good trials: its literals, and the constants that it reads.
#include "diff/parts.h"

#include <ctype.h>

static bool starts_with(const char *text, const char *prefix)
{
    return strncmp(text, prefix, strlen(prefix)) == 0;
}

static void add_literal(Plan *plan, uint32_t word, swz_type type)
{
    Literals *literals = type == SWZ_TYPE_FLOAT ? &plan->floats : &plan->integers;
    *APPEND(literals->words, literals->count) = word;
}

// What follows "l(".
static void scan_literals(Plan *plan, const char *text)
{
    Span list = {text, strcspn(text, ")")};
    while (list.length) {
        Span item = span_take(&list, ',');
        swz_type type = memchr(item.data, '.', item.length) ? SWZ_TYPE_FLOAT : SWZ_TYPE_INT;
        Value value;
        if (!parse_value(item, type, '.', &value))
            add_literal(plan, value.words[0], type);
    }
}

static bool reads_integers(const char *line)
{
    static const char *const prefixes[] = {"i", "u", "switch", "ld", "bf", "countbits", "firstbit", "atomic"};
    for (size_t i = 0; i < COUNT_OF(prefixes); i++)
        if (starts_with(line, prefixes[i]))
            return !starts_with(line, "if");
    return false;
}

static void mark_all_read(const Bank *bank)
{
    for (size_t i = 0; i < (size_t)bank->registers * COMPONENTS; i++)
        bank->words[i].is_read = true;
}

static void scan_operand(const Side *side, const char *text, bool is_integer)
{
    uint32_t number;
    const Bank *bank = take_register(side, &text, &number);
    if (!bank)
        return;
    if (*text == '[' && !is_sm4(side))
        mark_all_read(bank);
    if (number >= bank->registers)
        return;
    BankWord *words = &bank->words[(size_t)number * COMPONENTS];
    for (uint32_t c = 0; c < COMPONENTS; c++) {
        words[c].is_read = true;
        if (is_integer && *text == '.' &&
            memchr(text + 1, COMPONENT_LETTERS[c], strspn(text + 1, COMPONENT_LETTERS)))
            words[c] = (BankWord){NO_CELL, SWZ_TYPE_INT, true, true};
    }
}

// The matrix instructions read a row from each of the next registers too.
static void scan_matrix(const Side *side, const char *line)
{
    const char *operand = strrchr(line, ' ');
    if (line[0] != 'm' || !is_digit(line[1]) || line[2] != 'x' || !is_digit(line[3]) || !operand)
        return;
    operand += strspn(operand, " -");
    uint32_t number;
    const Bank *bank = take_register(side, &operand, &number);
    for (uint32_t row = 0; bank && row < (uint32_t)(line[3] - '0') && number + row < bank->registers; row++)
        bank->words[(size_t)(number + row) * COMPONENTS].is_read = true;
}

static void scan_line(Plan *plan, Side *side, const char *line)
{
    if (starts_with(line, "//") || starts_with(line, "dcl") || (starts_with(line, "def") && !is_sm4(side)))
        return;
    bool is_integer = is_sm4(side) && reads_integers(line);
    side->has_integer_code |= is_integer;
    scan_matrix(side, line);
    for (const char *at = line + strcspn(line, " "); *at; at++) {
        if (!isalpha((unsigned char)*at) || isalnum((unsigned char)at[-1]))
            continue;
        if (starts_with(at, "l("))
            scan_literals(plan, at + strlen("l("));
        else
            scan_operand(side, at, is_integer);
    }
}

// A register that the shader defines cannot be set.
static void scan_definitions(Plan *plan, const Side *side)
{
    const swz_definition *definition;
    for (size_t i = 0; (definition = swz_reflection_definition(side->reflection, i)); i++) {
        const char *location = definition->location;
        uint32_t number;
        const Bank *bank = take_register(side, &location, &number);
        for (uint32_t c = 0; c < definition->values.count; c++)
            add_literal(plan, definition->values.words[c], definition->values.type);
        for (uint32_t c = 0; bank && number < bank->registers && c < COMPONENTS; c++)
            bank->words[number * COMPONENTS + c].is_read = false;
    }
}

bool scan_code(Plan *plan, Side *side)
{
    swz_blob *listing;
    swz_listing_options options = SWZ_INIT(swz_listing_options);
    if (!host_check(plan->host,
                    swz_shader_disassemble(side->shader, &options, &listing, plan->host->diagnostics)))
        return false;
    // A constant buffer is declared only as far as it is read.
    for (size_t i = 0; is_sm4(side) && i < side->bank_count; i++)
        mark_all_read(&side->banks[i]);
    for (Span rest = {swz_blob_data(listing), swz_blob_size(listing)}; rest.length;) {
        char *line = span_copy(span_take(&rest, '\n'));
        scan_line(plan, side, line);
        free(line);
    }
    swz_blob_destroy(listing);
    scan_definitions(plan, side);
    return true;
}
