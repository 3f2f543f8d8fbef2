// An SM1-3 listing, laid out as fxc's.
#include "text/print.h"
#include "base/number.h"
#include "binary/ctab.h"
#include "binary/sm1_instruction.h"
#include "isa/slots.h"
#include "isa/sm4_keywords.h"
#include "text/hex_block.h"
#include "text/sm1/parser.h"
#include "text/sm1/printer.h"

#include <float.h>
#include <math.h>

enum {
    MARGIN = 4,
    INDENT = 2,
    DEEPEST_INDENT = 64, // blocks; a cap keeps the listing linear in the shader
    LINE_BYTES = 512     // more than that indent, a mnemonic and six operands can take
};

// A line is built here and appended whole, which is several times faster than appending each part.
typedef struct Printer {
    Text *text;
    bool as_fxc;
    Sm1Vocabulary vocabulary;
    uint32_t depth;
    size_t length;
    char line[LINE_BYTES];
} Printer;

static void put_char(Printer *printer, char c)
{
    printer->line[printer->length++] = c;
}

static void put(Printer *printer, const char *string)
{
    char *end = printer->line + printer->length;
    while (*string)
        *end++ = *string++;
    printer->length = (size_t)(end - printer->line);
}

static void put_unsigned(Printer *printer, uint32_t value)
{
    if (value >= 10)
        put_unsigned(printer, value / 10);
    put_char(printer, (char)('0' + value % 10));
}

static void put_suffix(Printer *printer, const char *name)
{
    if (!name)
        return;
    put_char(printer, '_');
    put(printer, name);
}

static void flush(Printer *printer)
{
    text_append(printer->text, printer->line, printer->length);
    printer->length = 0;
}

// ---- Operands ----

static void put_register(Printer *printer, const Operand *operand)
{
    const RegisterInfo *info = &register_infos[operand->file];
    put(printer, info->spelling);
    if (info->sm1_number == REGISTER_ANY_NUMBER)
        put_unsigned(printer, operand->index[0].offset);
}

static void put_components(Printer *printer, const Operand *operand)
{
    static const uint8_t whole[4] = {0, 1, 2, 3};
    const uint8_t *swizzle = operand->swizzle;
    if (operand->mask == MASK_ALL && !memcmp(swizzle, whole, sizeof whole))
        return;
    bool repeats = swizzle[0] == swizzle[1] && swizzle[0] == swizzle[2] && swizzle[0] == swizzle[3];
    put_char(printer, '.');
    for (unsigned i = 0; i < (repeats ? 1 : 4); i++)
        if (operand->mask >> i & 1)
            put_char(printer, "xyzw"[swizzle[i]]);
}

// All but the components and the precision.
static void put_modified_register(Printer *printer, const Operand *operand)
{
    SourceModifier modifier = operand->modifier;
    const Sm1SourceSuffix *suffix = sm1_suffix_of(modifier);
    if (modifier == MODIFIER_NEGATE || (suffix && modifier == suffix->negated))
        put_char(printer, '-');
    else if (modifier == MODIFIER_COMPLEMENT)
        put(printer, "1-");
    else if (modifier == MODIFIER_NOT)
        put_char(printer, '!');
    put_register(printer, operand);
    put_suffix(printer, suffix ? suffix->name : NULL);
    const Operand *relative = operand->index[0].relative;
    if (relative) {
        put_char(printer, '[');
        put_register(printer, relative);
        put_components(printer, relative);
        put_char(printer, ']');
    }
}

static void put_operand(Printer *printer, const Operand *operand)
{
    put_modified_register(printer, operand);
    put_components(printer, operand);
    if (operand->min_precision && operand->min_precision <= SM4_PRECISION_FLOAT_2_8) {
        put(printer, " {");
        put(printer, sm4_keyword_text(sm4_precisions, operand->min_precision));
        put_char(printer, '}');
    }
}

// ---- Values ----

void sm1_print_float(Text *text, uint32_t bits, int digits)
{
    float value = bits_float(bits);
    if (!isfinite(value)) {
        text_add(text, bits & FLOAT_SIGN ? "-1.#" : "1.#");
        text_add(text, isinf(value) ? "INF" : bits == (FLOAT_SIGN | FLOAT_NAN) ? "IND" : "QNAN");
        return;
    }
    // Microsoft's C library rounds a tie away from zero, and gives an exponent three digits.
    NumberText number = format_general((double)value * (1 + DBL_EPSILON), digits);
    const char *exponent = strchr(number.text, 'e');
    size_t length = exponent ? (size_t)(exponent - number.text) + strlen("e+") : strlen(number.text);
    text_append(text, number.text, length);
    if (exponent) {
        text_add_char(text, '0');
        text_add(text, number.text + length);
    }
}

static void put_float(Printer *printer, uint32_t bits)
{
    float size = fabsf(bits_float(bits));
    const char *sign = bits & FLOAT_SIGN ? "-" : "";
    if (size < 1e9f && size == (float)(uint32_t)size) {
        put(printer, sign);
        put_unsigned(printer, (uint32_t)size);
        return;
    }
    flush(printer);
    if (isnan(size) && (bits & ~FLOAT_SIGN) != FLOAT_NAN && !printer->as_fxc)
        text_format(printer->text, "%snan(%#x)", sign, bits & FLOAT_FRACTION);
    else
        sm1_print_float(printer->text, bits, FLT_DECIMAL_DIG);
}

static void put_value(Printer *printer, Sm1Form form, uint32_t word)
{
    if (form == SM1_FORM_FLOAT) {
        put_float(printer, word);
    } else if (form == SM1_FORM_BOOLEAN && (word <= 1 || printer->as_fxc)) {
        put(printer, word ? "true" : "false");
    } else if (form == SM1_FORM_INTEGER && word > INT32_MAX) {
        put_char(printer, '-');
        put_unsigned(printer, -word);
    } else {
        put_unsigned(printer, word);
    }
}

// ---- Instructions ----

static void put_declaration(Printer *printer, const Instruction *dcl)
{
    RegisterFile file = dcl->operands[0].file;
    if (file == REG_SAMPLER) {
        put_suffix(printer, sm1_texture_type_names[sm1_dcl_texture_type(dcl)]);
    } else if (sm1_needs_usage(printer->vocabulary.profile, file)) {
        put_suffix(printer, sm1_usage_names[sm1_dcl_usage(dcl)]);
        if (sm1_dcl_usage_index(dcl))
            put_unsigned(printer, sm1_dcl_usage_index(dcl));
    }
}

static void put_mnemonic(Printer *printer, const Instruction *instruction)
{
    put(printer, sm1_mnemonic(instruction, printer->vocabulary.profile));
    if (sm1_infos[instruction->opcode].form == SM1_FORM_COMPARE)
        put_suffix(printer, sm1_comparison_names[sm1_comparison(instruction)]);
    if (instruction->opcode == SM1_DCL)
        put_declaration(printer, instruction);
    int shift = instruction->shift + SM1_LARGEST_SHIFT;
    if (shift >= 0 && shift < SM1_SHIFT_COUNT)
        put_suffix(printer, sm1_shift_names[shift]);
    put_suffix(printer, instruction->saturate ? "sat" : NULL);
    put_suffix(printer, instruction->partial_precision ? "pp" : NULL);
    put_suffix(printer, instruction->centroid ? "centroid" : NULL);
}

static void put_statement(Printer *printer, const Instruction *instruction)
{
    if (instruction->coissue)
        put(printer, "+ ");
    if (instruction->predicate) {
        put_char(printer, '(');
        put_operand(printer, instruction->predicate);
        put(printer, ") ");
    }
    if (instruction->opcode == SM1_BREAKP && printer->as_fxc) { // fxc loses the component
        put(printer, "break ");
        put_modified_register(printer, instruction->operands);
        put_char(printer, '.');
        return;
    }
    put_mnemonic(printer, instruction);
    for (uint32_t i = 0; i < instruction->operand_count; i++) {
        put(printer, i ? ", " : " ");
        put_operand(printer, &instruction->operands[i]);
    }
    for (uint32_t i = 0; i < instruction->word_count && instruction->opcode != SM1_DCL; i++) {
        put(printer, ", ");
        put_value(printer, sm1_infos[instruction->opcode].form, instruction->words[i]);
    }
}

static void put_indent(Printer *printer, const Instruction *instruction)
{
    Opcode opcode = instruction->opcode;
    if (printer->depth &&
        (opcode == SM1_ELSE || opcode == SM1_ENDIF || opcode == SM1_ENDLOOP || opcode == SM1_ENDREP))
        printer->depth--;
    printer->length =
        MARGIN + INDENT * MIN(printer->depth, DEEPEST_INDENT) - (instruction->coissue ? strlen("+ ") : 0);
    memset(printer->line, ' ', printer->length);
    if (opcode == SM1_IF || opcode == SM1_IFC || opcode == SM1_ELSE || opcode == SM1_LOOP ||
        opcode == SM1_REP)
        printer->depth++;
}

// Leaves the line open, at a comment that will say what the tokens come nearest to.
static void put_raw_tokens(Task *task, Printer *printer, const Instruction *instruction)
{
    Text bytes = {.arena = &task->scratch};
    encode_sm1_instruction(printer->vocabulary.version, instruction, &bytes);
    put(printer, ".tokens");
    flush(printer);
    print_hex_block(printer->text, bytes.data, bytes.length);
    printer->text->length--;
    put(printer, " // ");
}

static void print_instruction(Task *task, Printer *printer, const Instruction *instruction)
{
    if (instruction->opcode == SM1_COMMENT) {
        text_add(printer->text, ".comment");
        print_hex_words(printer->text, instruction->words, instruction->word_count);
        return;
    }
    put_indent(printer, instruction);
    if (!printer->as_fxc && !sm1_reads_back(&printer->vocabulary, instruction))
        put_raw_tokens(task, printer, instruction);
    put_statement(printer, instruction);
    put_char(printer, '\n');
    flush(printer);
}

void print_sm1_part(const Program *program, const Instruction *instruction, int operand, Text *text)
{
    Printer printer = {.text = text,
                       .vocabulary = {.version = program->version, .profile = profile_bit(program->version)}};
    if (operand == WHOLE_INSTRUCTION)
        put_statement(&printer, instruction);
    else
        put_operand(&printer, &instruction->operands[operand]);
    flush(&printer);
}

static void print_slots(Printer *printer, const Program *program)
{
    SlotCounts slots = sm1_listing_slots(program);
    put(printer, "\n// approximately ");
    put_unsigned(printer, slots.total);
    put(printer, slots.total == 1 ? " instruction slot used" : " instruction slots used");
    if (slots.texture) {
        put(printer, " (");
        put_unsigned(printer, slots.texture);
        put(printer, " texture, ");
        put_unsigned(printer, slots.arithmetic);
        put(printer, " arithmetic)");
    }
    put_char(printer, '\n');
    flush(printer);
}

typedef struct LineCounter {
    size_t counted;
    uint32_t ends;
} LineCounter;

static uint32_t current_line(LineCounter *counter, const Text *text)
{
    for (; counter->counted < text->length; counter->counted++)
        counter->ends += text->data[counter->counted] == '\n';
    return counter->ends + 1;
}

void print_sm1(Task *task, const Program *program, swz_listing_style style, Text *text, uint32_t *lines)
{
    bool full = style == SWZ_LISTING_FULL;
    Printer printer = {.text = text,
                       .as_fxc = style == SWZ_LISTING_FXC,
                       .vocabulary = {program->version, profile_bit(program->version), {0}}};
    const ConstantTable *table = find_constant_table(task, program);
    if (table)
        sm1_print_header(&task->scratch, table, full, text);
    text_format(text, "%*s%s\n", MARGIN, "", profile_name(program->version).text);
    if (full)
        print_format_directive(text);

    LineCounter counter = {0};
    for (uint32_t i = 0; i < program->instructions.count; i++) {
        const Instruction *instruction = &program->instructions.items[i];
        bool shown = full || instruction->opcode != SM1_COMMENT;
        if (lines)
            lines[i] = shown ? current_line(&counter, text) : 0;
        if (shown)
            print_instruction(task, &printer, instruction);
    }
    if (full && program->sm1_trailer.size) {
        text_add(text, ".trailer");
        print_hex_block(text, program->sm1_trailer.data, program->sm1_trailer.size);
    }
    print_slots(&printer, program);
}
