// The declarations of SM4/5 text.
#include "base/text.h"
#include "text/sm4/parser.h"

enum { COMPONENTS = 4, MOST_INTERFACE_ENTRIES = (1 << SM4_INTERFACE_COUNT_BITS) - 1 };

typedef struct Declaration {
    Parser *parser;
    Instruction *instruction;
    const Sm4Info *info;
    Sm4Words words;
} Declaration;

static void add_word(Declaration *declaration, uint32_t word)
{
    LIST_PUSH(declaration->parser->task->result, &declaration->words, word);
}

static void set_field(Declaration *declaration, uint32_t value)
{
    declaration->instruction->controls |=
        sm4_place(value, sm4_control_syntax[declaration->info->control].field);
}

static uint32_t parse_bracketed(Parser *parser, const char *what, uint32_t most)
{
    parser_expect(parser, '[');
    uint32_t number = sm4_parse_number(parser, what, most);
    parser_expect(parser, ']');
    return number;
}

// The number of a register that is a word of the declaration, not an operand.
static uint32_t parse_numbered(Parser *parser, RegisterFile file)
{
    Operand operand = {.where = parser->token.where};
    if (sm4_parse_register(parser, &operand) && (operand.file != file || !operand.index_count))
        parser_error(parser, operand.where, "wrong-register", "expected a register such as %s0",
                     register_infos[file].spelling);
    return operand.index[0].offset;
}

// ---- Declarations with a syntax of their own ----

static void parse_global_flags(Declaration *declaration)
{
    Parser *parser = declaration->parser;
    if (!sm4_line_goes_on(parser))
        return;
    do
        declaration->instruction->controls |=
            sm4_parse_keyword(parser, sm4_control_syntax[SM4_CONTROL_GLOBAL_FLAGS].flags, "a flag");
    while (sm4_accept(parser, '|') || sm4_accept(parser, ','));
}

static void parse_indexable_temp(Declaration *declaration)
{
    Parser *parser = declaration->parser;
    add_word(declaration, parse_numbered(parser, REG_INDEXABLE_TEMP));
    add_word(declaration, parse_bracketed(parser, "the number of registers", UINT32_MAX));
    add_word(declaration, sm4_accept(parser, ',')
                              ? sm4_parse_number(parser, "the number of components", UINT32_MAX)
                              : COMPONENTS);
}

// "= {fb0, fb1}". It adds their count to the last word so far.
static void parse_function_list(Declaration *declaration, RegisterFile file, uint32_t most)
{
    Parser *parser = declaration->parser;
    uint32_t first = declaration->words.count;
    parser_expect(parser, '=');
    parser_expect(parser, '{');
    if (parser_accept(parser, '}'))
        return;
    do {
        parser->token.starts_line &=
            parser->failed || parser->token.kind == TOKEN_END; // the list may span lines
        add_word(declaration, parse_numbered(parser, file));
    } while (parser_accept(parser, ','));
    parser_expect(parser, '}');
    uint32_t count = declaration->words.count - first;
    if (count > most)
        parser_error(parser, declaration->instruction->where, "too-many-operands",
                     "the list may have at most %u entries", most);
    declaration->words.items[first - 1] |= count;
}

static void parse_function_table(Declaration *declaration)
{
    add_word(declaration, parse_numbered(declaration->parser, REG_FUNCTION_TABLE));
    add_word(declaration, 0);
    parse_function_list(declaration, REG_FUNCTION_BODY, UINT32_MAX);
}

static void parse_interface(Declaration *declaration)
{
    Parser *parser = declaration->parser;
    add_word(declaration, parse_numbered(parser, REG_INTERFACE));
    uint32_t elements = parse_bracketed(parser, "the array's size", MOST_INTERFACE_ENTRIES);
    add_word(declaration, parse_bracketed(parser, "the number of call sites", UINT32_MAX));
    add_word(declaration, elements << SM4_INTERFACE_COUNT_BITS);
    parse_function_list(declaration, REG_FUNCTION_TABLE, MOST_INTERFACE_ENTRIES);
}

// ---- The rest, by their rows ----

// The mode has up to three words. Returns the longest spelling that the text starts with, or NULL.
static const Sm4Keyword *accept_interpolation(Parser *parser)
{
    const Sm4Keyword *modes = sm4_control_syntax[SM4_CONTROL_INTERPOLATION].values, *mode = NULL;
    while (sm4_line_goes_on(parser)) {
        const char *phrase = arena_format(&parser->task->scratch, "%s%s%.*s", mode ? mode->text : "",
                                          mode ? " " : "", TOKEN_TEXT(parser->token));
        const Sm4Keyword *longer = sm4_keyword_find(modes, phrase, strlen(phrase));
        if (!longer)
            break;
        mode = longer;
        parser_take(parser);
    }
    return mode;
}

static void parse_interpolation(Declaration *declaration)
{
    const Sm4Keyword *mode = accept_interpolation(declaration->parser);
    if (mode)
        set_field(declaration, mode->value);
    else if (declaration->instruction->opcode == SM4_DCL_INPUT_PS_SGV) // older listings leave it out
        set_field(declaration, SM4_INTERPOLATION_CONSTANT);
    else
        sm4_parse_keyword(declaration->parser, sm4_control_syntax[SM4_CONTROL_INTERPOLATION].values,
                          "an interpolation mode");
}

static void parse_sample_count(Declaration *declaration)
{
    Parser *parser = declaration->parser;
    if (parser_peek(parser, 1).kind != TOKEN_NUMBER || !sm4_accept(parser, '('))
        return;
    uint32_t count =
        sm4_parse_number(parser, "the number of samples", sm4_field(UINT32_MAX, SM4_FIELD_SAMPLE_COUNT));
    declaration->instruction->controls |= sm4_place(count, SM4_FIELD_SAMPLE_COUNT);
    parser_expect(parser, ')');
}

// T0[4:7], T0[4:*] or CB0[1:1][16].
static void parse_range(Declaration *declaration, Operand *operand)
{
    Parser *parser = declaration->parser;
    operand->where = parser->token.where;
    sm4_parse_register(parser, operand);
    if (!operand->index_count || !sm4_accept(parser, '['))
        parser_error(parser, operand->where, "missing-range",
                     "Shader Model 5.1 declares a range and its slots, as in %s0[2:5]",
                     register_infos[operand->file].spelling);
    uint32_t first = sm4_parse_number(parser, "the first slot", UINT32_MAX), last = first;
    if (sm4_accept(parser, ':'))
        last =
            sm4_accept(parser, '*') ? SM4_UNBOUNDED : sm4_parse_number(parser, "the last slot", UINT32_MAX);
    parser_expect(parser, ']');
    operand->index[1].offset = first;
    operand->index[2].offset = last;
    operand->index_count = COUNT_OF(operand->index);
    sm4_select(operand, SELECT_SWIZZLE);
    if (declaration->instruction->opcode == SM4_DCL_CONSTANTBUFFER)
        add_word(declaration, parse_bracketed(parser, "the number of registers", UINT32_MAX));
}

static uint32_t parse_space(Parser *parser)
{
    if (!sm4_accept(parser, ','))
        return 0;
    if (!parser_accept_word(parser, "space"))
        parser_expected(parser, "syntax", "a space, as in space=0");
    parser_expect(parser, '=');
    return sm4_parse_number(parser, "the space", UINT32_MAX);
}

static uint32_t parse_word(Parser *parser, Sm4WordKind kind)
{
    if (kind == SM4_WORD_NAME)
        return sm4_parse_keyword(parser, sm4_names, "a system value");
    if (kind == SM4_WORD_NUMBER)
        return sm4_parse_number(parser, "a number", UINT32_MAX);
    bool is_literal =
        parser_accept_word(parser, register_infos[REG_LITERAL].spelling) && parser_expect(parser, '(');
    uint32_t value = sm4_parse_value(parser, SM4_KIND_FLOAT);
    if (is_literal)
        parser_expect(parser, ')');
    return value;
}

// A field that is written last.
static void parse_trailing_field(Declaration *declaration)
{
    Parser *parser = declaration->parser;
    const Sm4ControlSyntax *syntax = &sm4_control_syntax[declaration->info->control];
    if (!syntax->field || syntax->is_suffix || declaration->info->control == SM4_CONTROL_INTERPOLATION)
        return;
    // After an operand it may be left out, for the first of its values.
    if (declaration->info->operand_count &&
        (!sm4_line_goes_on(parser) || token_is_word(parser_peek(parser, 1), "space") ||
         !parser_expect(parser, ',')))
        return;
    set_field(declaration, syntax->values
                               ? sm4_parse_keyword(parser, syntax->values, "a keyword")
                               : sm4_parse_number(parser, "the count", sm4_field(UINT32_MAX, syntax->field)));
}

static void parse_by_row(Declaration *declaration)
{
    Parser *parser = declaration->parser;
    Instruction *instruction = declaration->instruction;
    const Sm4Info *info = declaration->info;
    const char *word = info->words;
    bool has_range = info->flags & SM4_FLAG_RANGE && version_at_least(parser->program->version, 5, 1);

    if (info->control == SM4_CONTROL_INTERPOLATION)
        parse_interpolation(declaration);
    if (info->control == SM4_CONTROL_RESOURCE)
        parse_sample_count(declaration);
    if (*word == SM4_WORD_RETURN_TYPES) {
        add_word(declaration, sm4_parse_return_types(parser));
        word++;
    }
    if (info->operand_count) {
        instruction->operand_count = 1;
        instruction->operands = NEW(parser->task->result, Operand);
        if (has_range)
            parse_range(declaration, instruction->operands);
        else
            sm4_parse_operand(parser, sm4_operand_kind(instruction, 0), false, instruction->operands);
    }
    for (; *word; word++) {
        if (info->operand_count || word > info->words)
            sm4_accept(parser, ','); // fxc writes none in dcl_indexrange
        add_word(declaration, parse_word(parser, (Sm4WordKind)*word));
    }
    parse_trailing_field(declaration);
    if (has_range)
        add_word(declaration, parse_space(parser));
}

void sm4_parse_declaration(Parser *parser, Instruction *instruction)
{
    Declaration declaration = {
        .parser = parser, .instruction = instruction, .info = sm4_info(instruction->opcode)};
    switch (instruction->opcode) {
    case SM4_DCL_GLOBALFLAGS: parse_global_flags(&declaration); break;
    case SM4_DCL_INDEXABLETEMP: parse_indexable_temp(&declaration); break;
    case SM4_DCL_FUNCTION_BODY: add_word(&declaration, parse_numbered(parser, REG_FUNCTION_BODY)); break;
    case SM4_DCL_FUNCTION_TABLE: parse_function_table(&declaration); break;
    case SM4_DCL_INTERFACE: parse_interface(&declaration); break;
    default: parse_by_row(&declaration); break;
    }
    instruction->words = declaration.words.items;
    instruction->word_count = declaration.words.count;
}
