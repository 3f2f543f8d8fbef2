// The statements of SM1-3 assembly. As in Direct3D, line ends mean nothing, except to error messages.
#include "base/number.h"
#include "base/text.h"
#include "binary/ctab.h"
#include "binary/sm1_instruction.h"
#include "binary/sm1_tokens.h"
#include "text/hex_block.h"
#include "text/sm1/parser.h"

static bool read_sign(Parser *parser)
{
    return !parser_accept(parser, '+') && parser_accept(parser, '-');
}

// nan(FRACTION), after its word.
static uint32_t read_nan_payload(Parser *parser)
{
    parser_expect(parser, '(');
    Location where = parser->token.where;
    uint32_t fraction = parser_expect_unsigned(parser, "the fraction of a NaN");
    if (!fraction || fraction > FLOAT_FRACTION)
        parser_error(parser, where, "bad-number", "the fraction of a NaN is from 1 to %#x", FLOAT_FRACTION);
    parser_expect(parser, ')');
    return FLOAT_EXPONENT | fraction;
}

static uint32_t read_float(Parser *parser)
{
    uint32_t sign = read_sign(parser) ? FLOAT_SIGN : 0;
    Token token = parser->token;
    uint64_t whole;
    float value;
    if (parse_c_unsigned(token.text, token.length, &whole))
        value = (float)whole;
    else if (!parse_float(token.text, token.length, &value))
        return parser_expected(parser, "bad-number", "a number");
    parser_take(parser);
    if (token_is_word(token, "nan") && token_is_symbol(parser->token, '(') && !parser->token.after_space)
        return read_nan_payload(parser) ^ sign;
    return float_bits(value) ^ sign;
}

static uint32_t read_integer(Parser *parser)
{
    bool negative = read_sign(parser);
    uint64_t value;
    if (!parse_c_unsigned(parser->token.text, parser->token.length, &value) ||
        value > (negative ? (uint64_t)INT32_MAX + 1 : UINT32_MAX))
        return parser_expected(parser, "bad-number", "a 32-bit integer");
    parser_take(parser);
    return (uint32_t)(negative ? -value : value);
}

static uint32_t read_boolean(Parser *parser)
{
    if (parser_accept_word(parser, "true"))
        return true;
    return parser_accept_word(parser, "false") ? false : parser_expect_unsigned(parser, "true or false");
}

static uint32_t read_value(Parser *parser, Sm1Form form)
{
    if (form == SM1_FORM_FLOAT)
        return read_float(parser);
    return form == SM1_FORM_INTEGER ? read_integer(parser) : read_boolean(parser);
}

static const char *describe_operand_count(Sm1Parser *sm1, const Instruction *instruction, uint32_t count)
{
    return arena_format(&sm1->parser->task->scratch, "%s takes %u operand%s in %s",
                        sm1_mnemonic(instruction, sm1->profile), count, count == 1 ? "" : "s",
                        profile_name(sm1->version).text);
}

static void read_arguments(Sm1Parser *sm1, Instruction *instruction)
{
    Parser *parser = sm1->parser;
    const Sm1Info *info = &sm1_infos[instruction->opcode];
    uint32_t operands = info->destinations + sm1_source_count(instruction->opcode, sm1->profile);
    uint32_t count = operands + (info->form == SM1_FORM_DECLARE ? 0 : instruction->word_count);
    instruction->operand_count = operands;
    instruction->operands = NEW_ARRAY(parser->task->result, Operand, operands);
    for (uint32_t i = 0; i < count && !parser->failed; i++) {
        if (i && !parser_accept(parser, ','))
            parser_expected(parser, "missing-operand",
                            arena_format(&parser->task->scratch, "a comma and operand %u (%s)", i + 1,
                                         describe_operand_count(sm1, instruction, count)));
        else if (i < info->destinations)
            sm1_parse_destination(sm1, &instruction->operands[i]);
        else if (i < operands)
            sm1_parse_source(sm1, &instruction->operands[i]);
        else
            instruction->words[i - operands] = read_value(parser, info->form);
    }
    if (instruction->opcode == SM1_BREAK && !parser->token.starts_line &&
        (token_is_word(parser->token, "p0") || token_is_symbol(parser->token, '!')))
        parser_error(parser, parser->token.where, "extra-operand", "to break on a predicate, write breakp");
    if (!parser->failed && token_is_symbol(parser->token, ','))
        parser_error(parser, parser->token.where, "extra-operand", "too many operands: %s",
                     describe_operand_count(sm1, instruction, count));
}

static void read_predicate(Sm1Parser *sm1, Instruction *instruction)
{
    Parser *parser = sm1->parser;
    Operand *predicate = NEW(parser->task->result, Operand);
    sm1_parse_source(sm1, predicate);
    if (predicate->file != REG_PREDICATE)
        parser_error(parser, predicate->where, "bad-predicate", "only p0 can predicate an instruction");
    parser_expect(parser, ')');
    instruction->predicate = predicate;
}

bool sm1_needs_usage(ProfileSet profile, RegisterFile file)
{
    return profile & (VS_ALL | PS_3_UP) && (file == REG_INPUT || file == REG_OUTPUT);
}

// The word of `dcl` cannot tell no usage from position0, so this is checked here and not in validation.
static void check_declaration(Sm1Parser *sm1, const Instruction *dcl, bool has_usage)
{
    RegisterFile file = dcl->operands[0].file;
    if (sm1_dcl_texture_type(dcl) != SM1_TEXTURE_UNKNOWN && file != REG_SAMPLER)
        parser_error(sm1->parser, dcl->where, "bad-declaration", "only a sampler has a texture type");
    else if (sm1_needs_usage(sm1->profile, file) && !has_usage)
        parser_error(sm1->parser, dcl->where, "bad-declaration",
                     "this register needs a usage, as in dcl_position or dcl_texcoord1");
    else if (has_usage && file == REG_SAMPLER)
        parser_error(sm1->parser, dcl->where, "bad-declaration",
                     "a sampler is declared with dcl_2d, dcl_cube or dcl_volume");
}

// Only ps_1_x has the token: elsewhere `sub` is written for an `add` of the negative.
static void subtract_by_adding(Parser *parser, Instruction *instruction)
{
    Operand *subtrahend = &instruction->operands[2];
    instruction->opcode = SM1_ADD;
    switch (subtrahend->modifier) {
    case MODIFIER_NONE: subtrahend->modifier = MODIFIER_NEGATE; break;
    case MODIFIER_NEGATE: subtrahend->modifier = MODIFIER_NONE; break;
    case MODIFIER_ABS: subtrahend->modifier = MODIFIER_ABS_NEGATE; break;
    case MODIFIER_ABS_NEGATE: subtrahend->modifier = MODIFIER_ABS; break;
    case MODIFIER_NOT:
        parser_error(parser, subtrahend->where, "bad-modifier", "sub cannot negate an operand that has '!'");
        break;
    default: break; // not in the profile, and reported as such
    }
}

// In vs_1_x these take .w of a whole register, and Direct3D writes that into the token.
bool sm1_implies_w(const Instruction *instruction, ProfileSet profile)
{
    static const uint8_t whole[4] = {0, 1, 2, 3};
    Opcode opcode = instruction->opcode;
    return profile & VS_1_ALL &&
           (opcode == SM1_EXP || opcode == SM1_EXPP || opcode == SM1_LOG || opcode == SM1_LOGP) &&
           !memcmp(instruction->operands[1].swizzle, whole, sizeof whole);
}

static void read_statement(Sm1Parser *sm1)
{
    Parser *parser = sm1->parser;
    Instruction instruction = {.where = parser->token.where};
    instruction.coissue = parser_accept(parser, '+');
    if (instruction.coissue)
        sm1_require(sm1, PS_1_ALL, "coissue-not-in-profile", parser->previous);
    if (parser_accept(parser, '('))
        read_predicate(sm1, &instruction);
    bool has_usage = false;
    sm1_parse_mnemonic(sm1, &instruction, &has_usage);
    if (!parser->failed)
        read_arguments(sm1, &instruction);
    if (parser->failed)
        return;
    if (instruction.opcode == SM1_DCL)
        check_declaration(sm1, &instruction, has_usage);
    if (instruction.opcode == SM1_SUB && !(sm1->profile & PS_1_ALL))
        subtract_by_adding(parser, &instruction);
    if (sm1_implies_w(&instruction, sm1->profile))
        memcpy(instruction.operands[1].swizzle, (uint8_t[]){3, 3, 3, 3},
               sizeof instruction.operands[1].swizzle);
    parser_add_instruction(parser, &instruction);
}

static void read_comment(Parser *parser, Location where)
{
    Instruction comment = {.opcode = SM1_COMMENT, .where = where};
    comment.words = parse_hex_words(parser, &comment.word_count);
    if (comment.word_count > SM1_LONGEST_COMMENT)
        parser_error(parser, where, "comment-too-long", "a comment holds at most %d words; split this one",
                     SM1_LONGEST_COMMENT);
    parser_add_instruction(parser, &comment);
}

static void read_tokens(Parser *parser, Location where)
{
    Text bytes = parse_hex_block(parser);
    for (size_t at = 0; at < bytes.length && !parser->failed;) {
        Instruction instruction = decode_sm1_instruction(parser->task, parser->program, where,
                                                         (const uint8_t *)bytes.data, bytes.length, &at);
        parser_add_instruction(parser, &instruction);
    }
}

static void read_trailer(Parser *parser, Location where)
{
    Text bytes = parse_hex_block(parser);
    if (parser->program->sm1_trailer.size)
        parser_error(parser, where, "second-trailer", "the shader already has a .trailer; join the two");
    parser->program->sm1_trailer =
        (Chunk){.size = (uint32_t)bytes.length, .data = (const uint8_t *)bytes.data};
}

static void read_directive(Parser *parser)
{
    Location where = parser->token.where;
    if (parser_accept_directive(parser, "comment"))
        read_comment(parser, where);
    else if (parser_accept_directive(parser, "tokens"))
        read_tokens(parser, where);
    else if (parser_accept_directive(parser, "trailer"))
        read_trailer(parser, where);
    else if (!parser_accept_format(parser))
        parser_error(parser, where, "unknown-directive",
                     "the directives of SM1-3 are .format, .comment, .tokens and .trailer");
}

void parse_sm1(Parser *parser)
{
    Sm1Parser sm1 = {parser, parser->program->version, profile_bit(parser->program->version)};
    for (Version next; parser_begin_statement(parser) && !token_version(parser->token, &next);) {
        if (token_is_symbol(parser->token, '.'))
            read_directive(parser);
        else
            read_statement(&sm1);
    }
    if (!parser->program->names.count)
        name_from_constant_table(parser->task, parser->program);
}
