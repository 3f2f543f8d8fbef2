// One instruction or declaration of an SM4/5 listing.
#include "text/sm4/printer.h"

enum { ROW_WORDS = 4, WORD_BYTES = 4 };

typedef struct Line {
    Sm4Printer *printer;
    const Instruction *instruction;
    const Sm4Info *info;
    const Sm4ControlSyntax *syntax;
    uint32_t controls; // that are not yet printed
    uint32_t words;    // that are
} Line;

static uint32_t take_field(Line *line, uint32_t field)
{
    uint32_t value = sm4_field(line->controls, field);
    line->controls &= ~field;
    return value;
}

static uint32_t take_word(Line *line)
{
    return line->instruction->words[line->words++];
}

static void put_after(Line *line, const char *before, uint32_t number)
{
    sm4_put(line->printer, before);
    sm4_put_number(line->printer, number);
}

static void put_bracketed(Line *line, uint32_t number)
{
    put_after(line, "[", number);
    sm4_put_char(line->printer, ']');
}

// ---- Suffixes ----

static void put_flags(Line *line, const char *before, const char *between)
{
    for (const Sm4Keyword *flag = line->syntax->flags; flag && flag->text; flag++) {
        if (!take_field(line, flag->value))
            continue;
        sm4_put(line->printer, before);
        sm4_put(line->printer, flag->text);
        before = between;
    }
}

static void put_field_suffix(Line *line)
{
    if (!line->syntax->is_suffix)
        return;
    uint32_t value = take_field(line, line->syntax->field);
    if (!value && line->syntax->values != sm4_dimensions && !sm4_keyword_text(line->syntax->values, 0))
        return;
    sm4_put_char(line->printer, '_');
    sm4_put_keyword(line->printer, line->syntax->values, value);
}

static void put_return_types(Sm4Printer *printer, const uint8_t types[ROW_WORDS])
{
    for (unsigned i = 0; i < ROW_WORDS; i++) {
        sm4_put_char(printer, i ? ',' : '(');
        sm4_put_keyword(printer, sm4_return_types, types[i]);
    }
    sm4_put_char(printer, ')');
}

static void put_extensions(Line *line)
{
    Sm4Printer *printer = line->printer;
    const Extensions *extensions = &line->instruction->extensions;
    if (!extensions->has_offsets && !extensions->has_dimension && !extensions->has_return_types)
        return;
    printer->is_lossy |=
        !sm4_has_saturate_bit(line->info) || (extensions->has_return_types && !extensions->has_dimension);
    if (extensions->has_offsets)
        sm4_put(printer, "_" SM4_SUFFIX_OFFSETS);
    if (extensions->has_dimension)
        sm4_put(printer, "_" SM4_SUFFIX_INDEXABLE);
    if (extensions->has_offsets) {
        for (size_t i = 0; i < COUNT_OF(extensions->offsets); i++) {
            sm4_put_char(printer, i ? ',' : '(');
            sm4_put_signed(printer, extensions->offsets[i]);
        }
        sm4_put_char(printer, ')');
    }
    if (extensions->has_dimension) {
        sm4_put_char(printer, '(');
        sm4_put_keyword(printer, sm4_dimensions, extensions->dimension);
        if (extensions->stride || extensions->dimension == SM4_DIMENSION_STRUCTURED_BUFFER)
            put_after(line, ", stride=", extensions->stride);
        sm4_put_char(printer, ')');
    }
    if (extensions->has_return_types)
        put_return_types(printer, extensions->return_types);
}

static void put_mnemonic(Line *line)
{
    sm4_put(line->printer, line->info->mnemonic);
    put_extensions(line);
    put_field_suffix(line);
    if (line->info->control != SM4_CONTROL_GLOBAL_FLAGS)
        put_flags(line, "_", "_");
    if (line->instruction->saturate)
        sm4_put(line->printer, "_" SM4_SUFFIX_SATURATE);
}

// ---- Instructions ----

static void put_operation(Line *line)
{
    Sm4Printer *printer = line->printer;
    uint32_t precise = take_field(line, SM4_FIELD_PRECISE);
    if (precise == MASK_ALL) {
        sm4_put(printer, " [" SM4_PRECISE "]");
    } else if (precise) {
        sm4_put(printer, " [" SM4_PRECISE "(");
        sm4_put_mask(printer, precise);
        sm4_put(printer, ")]");
    }
    if (line->info->control != SM4_CONTROL_SYNC)
        sm4_put_char(printer, ' ');
    for (uint32_t i = 0; i < line->instruction->operand_count; i++) {
        if (i)
            sm4_put(printer, ", ");
        sm4_put_operand(printer, line->instruction, i);
    }
    if (line->instruction->opcode == SM4_FCALL) {
        const Operand *callee = line->instruction->operands;
        printer->is_lossy |= callee->file != REG_INTERFACE;
        put_bracketed(line, take_word(line));
    }
}

// ---- Declarations ----

static void put_numbered(Line *line, RegisterFile file)
{
    put_after(line, register_infos[file].spelling, take_word(line));
}

static void put_function_list(Line *line, RegisterFile file, uint32_t count)
{
    sm4_put(line->printer, " = {");
    for (uint32_t i = 0; i < count; i++) {
        sm4_put(line->printer, i ? ", " : "");
        put_numbered(line, file);
    }
    sm4_put_char(line->printer, '}');
}

static void put_interface(Line *line)
{
    put_numbered(line, REG_INTERFACE);
    uint32_t call_sites = take_word(line), counts = take_word(line);
    put_bracketed(line, counts >> SM4_INTERFACE_COUNT_BITS);
    put_bracketed(line, call_sites);
    put_function_list(line, REG_FUNCTION_TABLE, bit_field(counts, 0, SM4_INTERFACE_COUNT_BITS));
}

static void put_sample_count(Line *line)
{
    uint32_t samples = take_field(line, SM4_FIELD_SAMPLE_COUNT);
    Sm4Dimension dimension = sm4_dimension(line->instruction);
    if (!samples && dimension != SM4_DIMENSION_2DMS && dimension != SM4_DIMENSION_2DMS_ARRAY)
        return;
    put_after(line, "(", samples);
    sm4_put_char(line->printer, ')');
}

static void put_interpolation(Line *line)
{
    uint32_t mode = take_field(line, line->syntax->field);
    if (line->instruction->opcode == SM4_DCL_INPUT_PS_SGV && mode == SM4_INTERPOLATION_CONSTANT)
        return;
    sm4_put_keyword(line->printer, line->syntax->values, mode);
    sm4_put_char(line->printer, ' ');
}

static void put_declared_types(Line *line)
{
    uint8_t types[ROW_WORDS];
    uint32_t word = take_word(line);
    sm4_unpack_return_types(word, types);
    line->printer->is_lossy |= word >> ROW_WORDS * SM4_RETURN_TYPE_BITS != 0;
    put_return_types(line->printer, types);
    sm4_put_char(line->printer, ' ');
}

static void put_word(Line *line, Sm4WordKind kind)
{
    uint32_t word = take_word(line);
    if (kind == SM4_WORD_NAME)
        sm4_put_keyword(line->printer, sm4_names, word);
    else if (kind == SM4_WORD_NUMBER)
        sm4_put_number(line->printer, word);
    else
        sm4_put_literal(line->printer, SM4_KIND_FLOAT,
                        &(Operand){.file = REG_LITERAL, .selection = SELECT_SCALAR, .literal = {word}});
}

static void put_trailing_field(Line *line)
{
    const Sm4ControlSyntax *syntax = line->syntax;
    if (!syntax->field || syntax->is_suffix || line->info->control == SM4_CONTROL_INTERPOLATION)
        return;
    sm4_put(line->printer, line->info->operand_count ? ", " : "");
    if (syntax->values)
        sm4_put_keyword(line->printer, syntax->values, take_field(line, syntax->field));
    else
        sm4_put_number(line->printer, take_field(line, syntax->field));
}

static void put_by_row(Line *line)
{
    Sm4Printer *printer = line->printer;
    const Sm4Info *info = line->info;
    Opcode opcode = line->instruction->opcode;
    bool has_range = info->flags & SM4_FLAG_RANGE && version_at_least(printer->program->version, 5, 1);
    if (info->control == SM4_CONTROL_INTERPOLATION)
        put_interpolation(line);
    if (*info->words == SM4_WORD_RETURN_TYPES)
        put_declared_types(line);
    const char *word = info->words + line->words;
    if (has_range)
        sm4_put_range(printer, line->instruction->operands);
    else if (info->operand_count)
        sm4_put_operand(printer, line->instruction, 0);
    if (has_range && opcode == SM4_DCL_CONSTANTBUFFER)
        put_bracketed(line, take_word(line));
    for (; *word; word++) {
        if (info->operand_count || word > info->words)
            sm4_put(printer, opcode == SM4_DCL_INDEXRANGE ? " " : ", ");
        put_word(line, (Sm4WordKind)*word);
    }
    put_trailing_field(line);
    if (has_range)
        put_after(line, ", space=", take_word(line));
}

static void put_declaration(Line *line)
{
    if (line->info->control == SM4_CONTROL_RESOURCE)
        put_sample_count(line);
    sm4_put_char(line->printer, ' ');
    switch (line->instruction->opcode) {
    case SM4_DCL_GLOBALFLAGS: put_flags(line, "", " | "); break;
    case SM4_DCL_INDEXABLETEMP:
        put_numbered(line, REG_INDEXABLE_TEMP);
        put_bracketed(line, take_word(line));
        put_after(line, ", ", take_word(line));
        break;
    case SM4_DCL_FUNCTION_BODY: put_numbered(line, REG_FUNCTION_BODY); break;
    case SM4_DCL_FUNCTION_TABLE:
        put_numbered(line, REG_FUNCTION_TABLE);
        put_function_list(line, REG_FUNCTION_BODY, take_word(line));
        break;
    case SM4_DCL_INTERFACE: put_interface(line); break;
    default: put_by_row(line); break;
    }
}

// ---- Custom data ----

static void put_immediate_buffer(Sm4Printer *printer, const Instruction *instruction)
{
    uint32_t count = instruction->word_count / ROW_WORDS * ROW_WORDS;
    printer->is_lossy |= count != instruction->word_count;
    sm4_put_keyword(printer, sm4_custom_classes, SM4_CUSTOM_IMMEDIATE_BUFFER);
    sm4_put(printer, " {");
    for (uint32_t i = 0; i < count; i++) {
        sm4_put(printer, i % ROW_WORDS ? ", " : i ? "},\n                              { " : " { ");
        sm4_put_value(printer, SM4_KIND_UNTYPED, instruction->words[i]);
    }
    sm4_put(printer, count ? "} }" : " }");
}

static void put_message_character(Sm4Printer *printer, char c)
{
    static const char meanings[] = SM4_ESCAPED_CHARACTERS;
    const char *meaning = c ? strchr(meanings, c) : NULL;
    if (meaning) {
        sm4_put_char(printer, '\\');
        c = SM4_ESCAPE_LETTERS[meaning - meanings];
    } else if (c < ' ' || c > '~' || c == '"') {
        printer->is_lossy = true;
        c = '?';
    }
    sm4_put_char(printer, c);
}

static void put_message(Sm4Printer *printer, const Instruction *instruction)
{
    const uint32_t *words = instruction->words, *text = words + SM4_MESSAGE_TEXT;
    uint32_t length = words[SM4_MESSAGE_LENGTH];
    printer->is_lossy |= words[SM4_MESSAGE_FORMAT] != SM4_MESSAGE_FORMAT_PRINTF ||
                         instruction->word_count != SM4_MESSAGE_TEXT + length / WORD_BYTES + 1 ||
                         text[length / WORD_BYTES] >> length % WORD_BYTES * 8;
    sm4_put_keyword(printer, sm4_messages, words[SM4_MESSAGE_ID]);
    sm4_put(printer, " \"");
    for (uint32_t i = 0; i < length; i++)
        put_message_character(printer, (char)(text[i / WORD_BYTES] >> i % WORD_BYTES * 8));
    sm4_put_char(printer, '"');
    for (uint32_t i = 0; i < instruction->operand_count; i++) {
        sm4_put(printer, ", ");
        sm4_put_operand(printer, instruction, i);
    }
}

static void put_custom_data(Sm4Printer *printer, const Instruction *instruction)
{
    if (sm4_is_immediate_buffer(instruction)) {
        put_immediate_buffer(printer, instruction);
    } else if (sm4_custom_class(instruction) == SM4_CUSTOM_MESSAGE) {
        put_message(printer, instruction);
    } else {
        sm4_put(printer, "undecipherable custom data");
        printer->is_lossy = true;
    }
}

void sm4_put_instruction(Sm4Printer *printer, const Instruction *instruction)
{
    if (instruction->opcode == SM4_CUSTOMDATA) {
        put_custom_data(printer, instruction);
        return;
    }
    const Sm4Info *info = sm4_info(instruction->opcode);
    Line line = {printer, instruction, info, &sm4_control_syntax[info->control], instruction->controls, 0};
    put_mnemonic(&line);
    if (info->flags & SM4_FLAG_DECLARATION)
        put_declaration(&line);
    else
        put_operation(&line);
    printer->is_lossy |= line.controls != 0;

    if (line.words == instruction->word_count || printer->style == SWZ_LISTING_FXC)
        return;
    printer->is_lossy |= instruction->word_count - line.words > SM4_MOST_SPARE_WORDS;
    sm4_put(printer, " // " SM4_SPARE);
    while (line.words < instruction->word_count) {
        sm4_put_char(printer, ' ');
        sm4_put_hex(printer, take_word(&line));
    }
}

void print_sm4_part(Task *task, const Program *program, const Instruction *instruction, int operand,
                    Text *text)
{
    Sm4Printer printer = {.task = task, .program = program, .style = SWZ_LISTING_EXACT, .text = text};
    if (operand == WHOLE_INSTRUCTION)
        sm4_put_instruction(&printer, instruction);
    else
        sm4_put_operand(&printer, instruction, (uint32_t)operand);
}
