// The operands of SM4/5 text.
#include "base/limits.h"
#include "base/number.h"
#include "base/text.h"
#include "text/sm4/parser.h"

enum { COMPONENTS = 4 };

static RegisterFile find_file(const char *text, size_t length)
{
    for (RegisterFile file = 0; file < REGISTER_FILE_COUNT; file++) {
        const RegisterInfo *info = &register_infos[file];
        if (info->sm4_type == REGISTER_NO_TYPE || ascii_lower(*text) != info->spelling[0])
            continue;
        if (same_word(text, length, info->spelling) ||
            same_word(text, length, sm4_register_syntax(file).spelling))
            return file;
    }
    return REGISTER_FILE_COUNT;
}

bool sm4_parse_register(Parser *parser, Operand *operand)
{
    Token word = parser->token;
    if (!sm4_line_goes_on(parser) || word.kind != TOKEN_WORD)
        return parser_expected(parser, word.starts_line ? "missing-operand" : "syntax",
                               word.kind == TOKEN_NUMBER ? "a register, or a literal such as l(1.0)"
                                                         : "a register");
    parser_take(parser);
    size_t letters = word.length;
    while (word.text[letters - 1] >= '0' && word.text[letters - 1] <= '9')
        letters--;
    RegisterFile file = find_file(word.text, letters);
    if (file == REGISTER_FILE_COUNT || file == REG_DOUBLE_LITERAL)
        return parser_error(parser, word.where, "unknown-register",
                            "Shader Models 4 and 5 have no register '%.*s'", TOKEN_TEXT(word));
    operand->file = file;
    if (letters == word.length)
        return true;
    uint64_t number;
    if (!parse_unsigned(word.text + letters, word.length - letters, &number) || number > UINT32_MAX)
        return parser_error(parser, word.where, "number-out-of-range",
                            "a register's number must be below 2^32");
    operand->index[operand->index_count++].offset = (uint32_t)number;
    return true;
}

static void parse_operand(Parser *parser, Sm4OperandKind kind, bool is_destination, Operand *operand,
                          unsigned depth);

static const Operand *parse_relative(Parser *parser, unsigned depth)
{
    Operand *relative = NEW(parser->task->result, Operand);
    if (depth == LIMIT_INDEX_DEPTH)
        parser_error(parser, parser->token.where, "index-too-deep",
                     "indices may nest %d deep; move this one to a temporary", LIMIT_INDEX_DEPTH);
    else
        parse_operand(parser, SM4_KIND_SCALAR, false, relative, depth + 1);
    if (relative->selection != SELECT_ONE && relative->selection != SELECT_SCALAR)
        parser_error(parser, relative->where, "bad-index", "an index takes one component, as in r0.x");
    return relative;
}

// What follows the bracket: a sum of numbers and at most one register.
static Index parse_index(Parser *parser, unsigned depth)
{
    Index index = {0};
    do {
        if (sm4_accept(parser, '-'))
            index.offset -= sm4_parse_number(parser, "an offset", UINT32_MAX);
        else if (parser->token.kind != TOKEN_WORD || index.relative)
            index.offset += sm4_parse_number(parser, "an index", UINT32_MAX);
        else
            index.relative = parse_relative(parser, depth);
    } while (sm4_accept(parser, '+') || (sm4_line_goes_on(parser) && token_is_symbol(parser->token, '-')));
    parser_expect(parser, ']');
    index.representation = (uint8_t)sm4_index_form(&index);
    return index;
}

static void parse_indices(Parser *parser, Operand *operand, unsigned depth)
{
    Sm4RegisterSyntax syntax = sm4_register_syntax(operand->file);
    unsigned extra = syntax.has_ranges && version_at_least(parser->program->version, 5, 1);
    unsigned least = syntax.least_indices + extra, most = syntax.most_indices + extra;
    while (operand->index_count < most && sm4_accept(parser, '['))
        operand->index[operand->index_count++] = parse_index(parser, depth);

    bool more_follow =
        operand->file != REG_INTERFACE && sm4_line_goes_on(parser) && token_is_symbol(parser->token, '[');
    if (operand->index_count >= least && operand->index_count <= most && !more_follow)
        return;
    Text example = {.arena = &parser->task->scratch};
    text_add(&example, syntax.spelling);
    for (unsigned i = 0; i < least; i++)
        text_add(&example, i || syntax.bracketed ? "[0]" : "0");
    parser_error(parser, operand->where, "index-count",
                 "this register has too %s indices for %s; write it like %s",
                 operand->index_count < least ? "few" : "many", profile_name(parser->program->version).text,
                 text_string(&example));
}

// Returns how many there are, or 0.
static unsigned parse_components(Parser *parser, uint8_t components[COMPONENTS])
{
    static const char letters[] = "xyzwrgba";
    Token word = parser->token;
    if (!sm4_line_goes_on(parser) || word.kind != TOKEN_WORD)
        return parser_expected(parser, "bad-swizzle", "components, such as xyzw");
    parser_take(parser);
    for (unsigned i = 0; i < word.length; i++) {
        const char *letter = strchr(letters, ascii_lower(word.text[i]));
        if (!letter || i == COMPONENTS)
            return parser_error(parser, word.where, "bad-swizzle",
                                "'%.*s' is not one to four of the components x, y, z and w",
                                TOKEN_TEXT(word));
        components[i] = (uint8_t)((letter - letters) % COMPONENTS);
    }
    return word.length;
}

uint8_t sm4_parse_mask(Parser *parser)
{
    uint8_t components[COMPONENTS], mask = 0;
    unsigned count = parse_components(parser, components);
    for (unsigned i = 0; i < count; i++) {
        if (mask >> components[i])
            parser_error(parser, parser->previous.where, "bad-write-mask",
                         "a mask names each component once, in the order x, y, z, w");
        mask |= (uint8_t)(1 << components[i]);
    }
    return mask;
}

static void parse_swizzle(Parser *parser, Operand *operand)
{
    uint8_t components[COMPONENTS];
    unsigned count = parse_components(parser, components);
    sm4_select(operand, count == 1 ? SELECT_ONE : SELECT_SWIZZLE);
    for (unsigned i = 0; count && i < COMPONENTS; i++)
        operand->swizzle[i] = components[MIN(i, count - 1)];
}

static void parse_selection(Parser *parser, Sm4OperandKind kind, bool is_destination, Operand *operand)
{
    bool is_masked = sm4_takes_mask(operand->file, kind, is_destination);
    if (!sm4_accept(parser, '.')) {
        sm4_select(operand, sm4_bare_selection(operand->file, kind, is_masked));
    } else if (is_masked) {
        sm4_select(operand, SELECT_MASK);
        operand->mask = sm4_parse_mask(parser);
    } else {
        parse_swizzle(parser, operand);
    }
}

// {min16f}, {def32 as min16f} and {nonuniform}. What follows `as` only repeats the destination's precision.
static void parse_attributes(Parser *parser, Operand *operand)
{
    while (sm4_accept(parser, '{')) {
        do {
            if (parser_accept_word(parser, SM4_NON_UNIFORM)) {
                operand->non_uniform = true;
                continue;
            }
            operand->min_precision =
                (uint8_t)sm4_parse_keyword(parser, sm4_precisions, SM4_NON_UNIFORM " or a precision");
            if (parser_accept_word(parser, "as"))
                sm4_parse_keyword(parser, sm4_precisions, "a precision");
        } while (sm4_accept(parser, ',') || (sm4_line_goes_on(parser) && parser->token.kind == TOKEN_WORD));
        parser_expect(parser, '}');
    }
}

static bool accept_literal(Parser *parser, RegisterFile file, Operand *operand)
{
    if (!sm4_line_goes_on(parser) || !parser_accept_word(parser, register_infos[file].spelling))
        return false;
    operand->file = file;
    return true;
}

static void parse_operand(Parser *parser, Sm4OperandKind kind, bool is_destination, Operand *operand,
                          unsigned depth)
{
    operand->where = parser->token.where;
    bool negate = sm4_accept(parser, '-');
    bool absolute = sm4_accept(parser, '|');
    if (accept_literal(parser, REG_LITERAL, operand) || accept_literal(parser, REG_DOUBLE_LITERAL, operand)) {
        sm4_parse_literal(parser, kind, operand);
    } else if (sm4_parse_register(parser, operand)) {
        parse_indices(parser, operand, depth);
        parse_selection(parser, kind, is_destination, operand);
    }
    parse_attributes(parser, operand);
    if (absolute) {
        parser_expect(parser, '|');
        parse_attributes(parser, operand);
        operand->modifier = negate ? MODIFIER_ABS_NEGATE : MODIFIER_ABS;
    } else if (negate) {
        operand->modifier = MODIFIER_NEGATE;
    }
    if (operand->modifier && (is_destination || kind == SM4_KIND_DECLARED))
        parser_error(parser, operand->where, "destination-modifier",
                     "only a source may have a minus sign or bars");
    operand->has_extended_token = operand->modifier || operand->min_precision || operand->non_uniform;
}

void sm4_parse_operand(Parser *parser, Sm4OperandKind kind, bool is_destination, Operand *operand)
{
    parse_operand(parser, kind, is_destination, operand, 0);
}
