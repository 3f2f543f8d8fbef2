// The statements of SM4/5 text: mnemonics, their suffixes, and instructions.
#include "base/text.h"
#include "text/sm4/parser.h"

// ---- Mnemonics ----

enum { MNEMONIC_SLOTS = 1024, LONGEST_MNEMONIC = 48 };

// A hash table, at most a quarter full.
typedef struct Mnemonics {
    Sm4Keyword slots[MNEMONIC_SLOTS];
} Mnemonics;

static Sm4Keyword *find_slot(Mnemonics *mnemonics, const char *text, size_t length)
{
    uint32_t hash = 0;
    for (size_t i = 0; i < length; i++)
        hash = hash * 31 + (uint8_t)ascii_lower(text[i]);
    for (;; hash++) {
        Sm4Keyword *slot = &mnemonics->slots[hash % MNEMONIC_SLOTS];
        if (!slot->text || same_word(text, length, slot->text))
            return slot;
    }
}

static void add_mnemonic(Mnemonics *mnemonics, Sm4Keyword mnemonic)
{
    *find_slot(mnemonics, mnemonic.text, strlen(mnemonic.text)) = mnemonic;
}

static Mnemonics *index_mnemonics(Arena *arena)
{
    Mnemonics *mnemonics = NEW(arena, Mnemonics);
    for (Opcode opcode = SM1_OPCODE_COUNT; opcode < OPCODE_COUNT; opcode++)
        if (opcode != SM4_CUSTOMDATA)
            add_mnemonic(mnemonics, (Sm4Keyword){opcode_mnemonics[opcode], opcode});
    for (const Sm4Keyword *alias = sm4_mnemonic_aliases; alias->text; alias++)
        add_mnemonic(mnemonics, *alias);
    return mnemonics;
}

// The longest that the word starts with, up to an underscore. NULL if there is none.
static const Sm4Keyword *find_mnemonic(Mnemonics *mnemonics, Token word)
{
    for (size_t length = MIN(word.length, LONGEST_MNEMONIC); length; length--) {
        if (length < word.length && word.text[length] != '_')
            continue;
        const Sm4Keyword *slot = find_slot(mnemonics, word.text, length);
        if (slot->text)
            return slot;
    }
    return NULL;
}

// ---- Suffixes ----

typedef struct Statement {
    Parser *parser;
    Instruction instruction;
    const Sm4Info *info;
    bool has_field;                       // a suffix gave the value of the row's control field
    bool awaits_offsets, awaits_resource; // a suffix announced these, in brackets
} Statement;

static bool apply_suffix(Statement *statement, const char *text, size_t length)
{
    Instruction *instruction = &statement->instruction;
    const Sm4ControlSyntax *syntax = &sm4_control_syntax[statement->info->control];
    const Sm4Keyword *value = syntax->is_suffix ? sm4_keyword_find(syntax->values, text, length) : NULL;
    const Sm4Keyword *flag = syntax->flags ? sm4_keyword_find(syntax->flags, text, length) : NULL;
    if (value && !statement->has_field) {
        statement->has_field = true;
        instruction->controls |= sm4_place(value->value, syntax->field);
    } else if (flag) {
        instruction->controls |= flag->value;
    } else if (!sm4_has_saturate_bit(statement->info)) {
        return false;
    } else if (same_word(text, length, SM4_SUFFIX_SATURATE)) {
        instruction->saturate = true;
    } else if (same_word(text, length, SM4_SUFFIX_OFFSETS)) {
        statement->awaits_offsets = true;
    } else if (same_word(text, length, SM4_SUFFIX_INDEXABLE)) {
        statement->awaits_resource = true;
    } else {
        return false;
    }
    return true;
}

// Those of `word` from the underscore at `at`.
static void apply_suffixes(Statement *statement, Token word, size_t at)
{
    while (at < word.length && !statement->parser->failed) {
        const char *text = word.text + at + 1;
        const char *next = memchr(text, '_', word.length - at - 1);
        size_t length = next ? (size_t)(next - text) : word.length - at - 1;
        if (!apply_suffix(statement, text, length))
            parser_error(statement->parser, word.where, "unknown-suffix",
                         "'%s' cannot take the suffix '_%.*s' here", statement->info->mnemonic,
                         (int)MIN(length, TOKEN_SHOWN_BYTES), text);
        at += length + 1;
    }
}

static void parse_offsets(Parser *parser, Extensions *extensions)
{
    extensions->has_offsets = true;
    for (size_t i = 0; i < COUNT_OF(extensions->offsets); i++) {
        parser_expect(parser, i ? ',' : '(');
        extensions->offsets[i] =
            (int8_t)sm4_parse_signed(parser, "a texel offset", SM4_LEAST_OFFSET, SM4_MOST_OFFSET);
    }
    parser_expect(parser, ')');
}

// (structured_buffer, stride=16)(mixed,mixed,mixed,mixed)
static void parse_resource(Parser *parser, Extensions *extensions)
{
    parser_expect(parser, '(');
    extensions->has_dimension = true;
    extensions->dimension = (uint8_t)sm4_parse_keyword(parser, sm4_dimensions, "a dimension");
    if (sm4_accept(parser, ',')) {
        if (!parser_accept_word(parser, "stride"))
            parser_expected(parser, "syntax", "a stride, as in stride=16");
        parser_expect(parser, '=');
        extensions->stride = (uint16_t)sm4_parse_number(parser, "the stride", SM4_MOST_STRIDE);
    }
    parser_expect(parser, ')');
    extensions->has_return_types = sm4_line_goes_on(parser) && token_is_symbol(parser->token, '(');
    if (extensions->has_return_types)
        sm4_unpack_return_types(sm4_parse_return_types(parser), extensions->return_types);
}

// More suffixes may follow the brackets, as in resinfo_indexable(...)(...)_uint.
static void parse_suffixes(Statement *statement, Token word, size_t at)
{
    Parser *parser = statement->parser;
    for (;; word = parser_take(parser), at = 0) {
        statement->awaits_offsets = statement->awaits_resource = false;
        apply_suffixes(statement, word, at);
        if (statement->awaits_offsets)
            parse_offsets(parser, &statement->instruction.extensions);
        if (statement->awaits_resource)
            parse_resource(parser, &statement->instruction.extensions);
        if (!sm4_line_goes_on(parser) || parser->token.after_space || parser->token.text[0] != '_')
            break;
    }
    // A field is optional if 0 has no spelling, except a dimension.
    const Sm4ControlSyntax *syntax = &sm4_control_syntax[statement->info->control];
    if (syntax->is_suffix && !statement->has_field &&
        (syntax->values == sm4_dimensions || sm4_keyword_text(syntax->values, 0)))
        parser_error(parser, statement->instruction.where, "missing-suffix",
                     "'%s' needs an underscore and one of: %s", statement->info->mnemonic,
                     sm4_list_keywords(parser, syntax->values));
}

// [precise] or [precise(xy)]
static uint32_t parse_precise(Parser *parser)
{
    if (!sm4_accept(parser, '['))
        return 0;
    if (!parser_accept_word(parser, SM4_PRECISE))
        parser_expected(parser, "syntax", "'" SM4_PRECISE "'");
    uint32_t mask = MASK_ALL;
    if (sm4_accept(parser, '(')) {
        mask = sm4_parse_mask(parser);
        parser_expect(parser, ')');
    }
    parser_expect(parser, ']');
    return mask;
}

// ---- Statements ----

static void parse_call_site(Parser *parser, Instruction *instruction)
{
    instruction->word_count = 1;
    instruction->words = NEW(parser->task->result, uint32_t);
    parser_expect(parser, '[');
    instruction->words[0] = sm4_parse_number(parser, "the call site", UINT32_MAX);
    parser_expect(parser, ']');
}

static void parse_operands(Parser *parser, const Sm4Info *info, Instruction *instruction)
{
    const char *plural = info->operand_count == 1 ? "" : "s";
    instruction->operand_count = info->operand_count;
    instruction->operands = NEW_ARRAY(parser->task->result, Operand, info->operand_count);
    for (uint32_t i = 0; i < info->operand_count && !parser->failed; i++) {
        if (i && sm4_line_goes_on(parser))
            parser_expect(parser, ',');
        if (parser->token.starts_line)
            parser_expected(parser, "missing-operand",
                            arena_format(&parser->task->scratch, "operand %u of the %u that '%s' takes",
                                         i + 1, info->operand_count, info->mnemonic));
        sm4_parse_operand(parser, sm4_operand_kind(instruction, i), i < info->destination_count,
                          &instruction->operands[i]);
    }
    if (instruction->opcode == SM4_FCALL)
        parse_call_site(parser, instruction);
    if (sm4_line_goes_on(parser) && (!info->operand_count || token_is_symbol(parser->token, ',')))
        parser_error(parser, parser->token.where, "too-many-operands",
                     "'%s' takes %u operand%s; remove the rest", info->mnemonic, info->operand_count, plural);
}

static void parse_instruction(Statement *statement, const Sm4Keyword *mnemonic)
{
    Parser *parser = statement->parser;
    Instruction *instruction = &statement->instruction;
    instruction->opcode = (Opcode)mnemonic->value;
    statement->info = sm4_info(instruction->opcode);
    parse_suffixes(statement, parser_take(parser), strlen(mnemonic->text));
    if (sm4_is_declaration(instruction->opcode)) {
        sm4_parse_declaration(parser, instruction);
    } else {
        instruction->controls |= sm4_place(parse_precise(parser), SM4_FIELD_PRECISE);
        parse_operands(parser, statement->info, instruction);
    }
}

static void report_unknown(Parser *parser)
{
    Token word = parser->token;
    Version version;
    if (token_version(word, &version))
        parser_error(parser, word.where, "second-version",
                     "a shader has one version line; put this one in a file of its own");
    else if (word.kind == TOKEN_WORD)
        parser_error(parser, word.where, "unknown-mnemonic",
                     "Shader Models 4 and 5 have no instruction '%.*s'", TOKEN_TEXT(word));
    else
        parser_expected(parser, "syntax", "an instruction");
}

static void parse_statement(Parser *parser, Mnemonics *mnemonics)
{
    parser_skip_numbering(parser);
    if (sm4_accept_undecipherable(parser))
        return;
    Statement statement = {.parser = parser, .instruction = {.where = parser->token.where}};
    const Sm4Keyword *mnemonic = find_mnemonic(mnemonics, parser->token);
    if (mnemonic)
        parse_instruction(&statement, mnemonic);
    else if (!sm4_parse_custom_data(parser, &statement.instruction))
        report_unknown(parser);
    if (parser->failed)
        return;
    sm4_read_spare_words(parser, &statement.instruction);
    parser_add_instruction(parser, &statement.instruction);
}

void parse_sm4(Parser *parser)
{
    sm4_read_header(parser);
    Mnemonics *mnemonics = index_mnemonics(&parser->task->scratch);
    bool has_code_chunk = false;
    while (parser_begin_statement(parser)) {
        if (token_is_symbol(parser->token, '.'))
            sm4_parse_directive(parser, &has_code_chunk);
        else
            parse_statement(parser, mnemonics);
        if (sm4_line_goes_on(parser))
            parser_expected(parser, "syntax", "the end of the line");
    }
    if (parser->program->chunks.count && !has_code_chunk && !parser->task->errors)
        task_error(parser->task, parser->program->where, "bad-chunk",
                   "no chunk is the code's; add the line '.chunk SHEX' among the others");
}
