// SM1-3 operands: -c4_abs[a0.x + 1].zw, 1-t0.a, r0.xy {min16f}.
#include "base/number.h"
#include "base/text.h"
#include "isa/sm4_keywords.h"
#include "text/hex_block.h"
#include "text/sm1/parser.h"

// ---- Registers ----

static bool is_sm1_file(RegisterFile file, Token name, bool numbered)
{
    const RegisterInfo *info = &register_infos[file];
    return info->sm1_type != REGISTER_NO_TYPE && numbered == (info->sm1_number == REGISTER_ANY_NUMBER) &&
           token_is_word(name, info->spelling);
}

// "r12", "oFog"; or, if an index follows, "c".
static bool find_register(Token name, bool indexed, Operand *operand)
{
    Token letters = name;
    while (letters.length && name.text[letters.length - 1] >= '0' && name.text[letters.length - 1] <= '9')
        letters.length--;
    uint32_t digits = name.length - letters.length;
    uint64_t number = 0;
    if (digits && !parse_unsigned(name.text + letters.length, digits, &number))
        number = UINT32_MAX;
    for (RegisterFile file = 0; file < REGISTER_FILE_COUNT; file++) {
        if (is_sm1_file(file, letters, digits || indexed)) {
            int fixed = register_infos[file].sm1_number;
            number = fixed == REGISTER_ANY_NUMBER ? MIN(number, UINT32_MAX) : (uint64_t)fixed;
            *operand = sm1_operand(file, (uint32_t)number, name.where);
            return true;
        }
    }
    return false;
}

uint32_t sm1_nameable_count(Version version, RegisterFile file)
{
    if (file == REG_CONSTANT && version.stage == SWZ_STAGE_VERTEX) // a device may have any number
        version = (Version){SWZ_STAGE_VERTEX, 3, MINOR_SOFTWARE};
    if (file == REG_BOOL_CONSTANT && profile_bit(version) == PS_2_0)
        version.minor = MINOR_EXTENDED;
    return profile_register_count(version, file);
}

static void check_register(Sm1Parser *sm1, Token name, const Operand *operand)
{
    const RegisterInfo *info = &register_infos[operand->file];
    uint32_t count = sm1_nameable_count(sm1->version, operand->file);
    if (!count)
        sm1_require(sm1, profiles_with_register(operand->file), "register-not-in-profile", name);
    else if (info->sm1_number == REGISTER_ANY_NUMBER && operand->index[0].offset >= count)
        task_error(sm1->parser->task, name.where, "register-range", "%s%u is out of range: %s stops at %s%u",
                   info->spelling, operand->index[0].offset, profile_name(sm1->version).text, info->spelling,
                   count - 1);
}

// Returns the word's suffixes.
static Token read_register(Sm1Parser *sm1, Token *name, Operand *operand)
{
    Parser *parser = sm1->parser;
    Token word = parser->token;
    if (parser->failed || word.kind != TOKEN_WORD) {
        parser_expected(parser, "missing-operand", "a register");
        return word;
    }
    *name = sm1_take_part(&word);
    if (find_register(*name, false, operand) ||
        (token_is_symbol(parser_peek(parser, 1), '[') && find_register(*name, true, operand)))
        parser_take(parser);
    else if (name->starts_line) // more likely the next instruction
        parser_expected(parser, "missing-operand", "a register");
    else
        parser_error(parser, name->where, "unknown-register", "'%.*s' is neither a register nor a macro",
                     TOKEN_TEXT(parser->token));
    return word;
}

// ---- Components ----

bool sm1_is_scalar(RegisterFile file)
{
    return file == REG_FOG || file == REG_POINT_SIZE || file == REG_DEPTH || file == REG_FACE ||
           file == REG_BOOL_CONSTANT || file == REG_LOOP || file == REG_LABEL;
}

// What follows a dot: returns how many components there are, or 0.
static uint32_t read_components(Parser *parser, RegisterFile file, const char *rule, uint8_t components[4])
{
    static const char letters[] = "xyzwrgba";
    Token word;
    if (parser_at_directive(parser) || !parser_accept(parser, '.') ||
        !parser_expect_word(parser, "components, such as xyz", &word))
        return 0;
    for (uint32_t i = 0; i < word.length; i++) {
        const char *letter = strchr(letters, ascii_lower(word.text[i]));
        if (!letter || i == 4)
            return parser_error(parser, word.where, rule, "'%.*s' is not one to four of xyzw or rgba",
                                TOKEN_TEXT(word));
        components[i] = (uint8_t)((letter - letters) % 4);
        if (components[i] && sm1_is_scalar(file))
            return parser_error(parser, word.where, rule, "%s has only one component; remove '.%.*s'",
                                register_infos[file].spelling, TOKEN_TEXT(word));
    }
    return word.length;
}

static void read_swizzle(Parser *parser, Operand *operand)
{
    uint32_t count = read_components(parser, operand->file, "bad-swizzle", operand->swizzle);
    for (uint32_t i = count; count && i < 4; i++)
        operand->swizzle[i] = operand->swizzle[count - 1];
}

static void read_mask(Parser *parser, Operand *operand)
{
    uint8_t components[4];
    uint32_t count = read_components(parser, operand->file, "bad-mask", components);
    operand->selection = SELECT_MASK;
    operand->mask = count ? 0 : MASK_ALL;
    for (uint32_t i = 0; i < count; i++) {
        if (i && components[i] <= components[i - 1])
            parser_error(parser, parser->previous.where, "bad-mask",
                         "a write mask names each component once, in the order xyzw");
        operand->mask |= (uint8_t)(1 << components[i]);
    }
}

// Level-9 programs have the two float precisions of SM4.
static void read_precision(Parser *parser, Operand *operand)
{
    if (!parser_accept(parser, '{'))
        return;
    const Sm4Keyword *precision = sm4_keyword_find(sm4_precisions, parser->token.text, parser->token.length);
    if (!precision || precision->value > SM4_PRECISION_FLOAT_2_8) {
        parser_expected(parser, "syntax", "min16f or min2_8f");
        return;
    }
    operand->min_precision = (uint8_t)precision->value;
    parser_take(parser);
    parser_expect(parser, '}');
}

// ---- Indices ----

static void read_relative(Sm1Parser *sm1, Operand *operand)
{
    Parser *parser = sm1->parser;
    Operand *relative = NEW(parser->task->result, Operand);
    Token name = parser->token, suffixes = read_register(sm1, &name, relative);
    read_swizzle(parser, relative);
    if (parser->failed)
        return;
    if (operand->index[0].relative || suffixes.kind != TOKEN_END ||
        (relative->file != REG_ADDRESS && relative->file != REG_LOOP))
        parser_error(parser, name.where, "bad-index", "an index adds numbers and at most one of a0 and aL");
    else if (!(sm1_relative_profiles(operand->file) & sm1->profile))
        parser_error(parser, name.where, "bad-index", "%s cannot index %s# by a register",
                     profile_name(sm1->version).text, register_infos[operand->file].spelling);
    else if (sm1->version.major == 1 &&
             memcmp(relative->swizzle, (uint8_t[4]){0}, sizeof relative->swizzle) != 0)
        parser_error(parser, name.where, "bad-index", "before vs_2_0, only a0.x can be an index");
    else
        check_register(sm1, name, relative);
    operand->index[0].relative = relative;
}

static void read_index(Sm1Parser *sm1, Operand *operand)
{
    Parser *parser = sm1->parser;
    if (!parser_accept(parser, '['))
        return;
    if (!sm1_relative_profiles(operand->file))
        parser_error(parser, parser->previous.where, "bad-index", "only c#, v# and o# can have an index");
    uint64_t offset = operand->index[0].offset;
    do {
        if (parser->token.kind == TOKEN_WORD)
            read_relative(sm1, operand);
        else
            offset += parser_expect_unsigned(parser, "an index");
    } while (parser_accept(parser, '+'));
    operand->index[0].offset = (uint32_t)MIN(offset, UINT32_MAX);
    if (token_is_symbol(parser->token, '-'))
        parser_error(parser, parser->token.where, "bad-index",
                     "an index can only add; move the base register down");
    parser_expect(parser, ']');
}

// A register and its index. Returns the modifier after the name or after the index, or TOKEN_END.
static Token read_indexed_register(Sm1Parser *sm1, Operand *operand)
{
    Parser *parser = sm1->parser;
    Token name = parser->token, suffix = read_register(sm1, &name, operand);
    read_index(sm1, operand);
    if (parser->failed)
        return (Token){.kind = TOKEN_END};
    check_register(sm1, name, operand);
    if (suffix.kind == TOKEN_END && parser->token.kind == TOKEN_WORD && parser->token.text[0] == '_' &&
        !parser->token.starts_line) {
        suffix = parser_take(parser);
        sm1_take_part(&suffix);
    }
    return suffix;
}

// ---- Modifiers ----

static SourceModifier read_prefix(Sm1Parser *sm1)
{
    Parser *parser = sm1->parser;
    Token one = parser->token;
    if (parser_accept(parser, '-'))
        return MODIFIER_NEGATE;
    if (parser_accept(parser, '!'))
        return MODIFIER_NOT;
    if (parser->failed || one.length != 1 || one.text[0] != '1' ||
        !token_is_symbol(parser_peek(parser, 1), '-'))
        return MODIFIER_NONE;
    parser_take(parser);
    parser_take(parser);
    sm1_require(sm1, PS_1_ALL, "modifier-not-in-profile",
                (Token){.text = "1-", .length = 2, .where = one.where});
    return MODIFIER_COMPLEMENT;
}

static SourceModifier combine_modifiers(Sm1Parser *sm1, SourceModifier prefix, Token suffix)
{
    if (suffix.kind == TOKEN_END)
        return prefix;
    for (const Sm1SourceSuffix *row = sm1_source_suffixes; row->name; row++) {
        if (!token_is_word(suffix, row->name))
            continue;
        sm1_require(sm1, row->profiles, "modifier-not-in-profile", suffix);
        if (prefix == MODIFIER_NONE)
            return row->modifier;
        if (prefix == MODIFIER_NEGATE && row->negated != MODIFIER_NONE)
            return row->negated;
        parser_error(sm1->parser, suffix.where, "bad-modifier",
                     "'_%s' cannot be combined with the modifier before the register", row->name);
        return prefix;
    }
    parser_error(sm1->parser, suffix.where, "bad-modifier", "there is no source modifier '_%.*s'",
                 TOKEN_TEXT(suffix));
    return prefix;
}

void sm1_parse_source(Sm1Parser *sm1, Operand *operand)
{
    SourceModifier prefix = read_prefix(sm1);
    Token suffix = read_indexed_register(sm1, operand);
    operand->modifier = combine_modifiers(sm1, prefix, suffix);
    read_swizzle(sm1->parser, operand);
    read_precision(sm1->parser, operand);
}

void sm1_parse_destination(Sm1Parser *sm1, Operand *operand)
{
    Token suffix = read_indexed_register(sm1, operand);
    if (suffix.kind != TOKEN_END)
        parser_error(sm1->parser, suffix.where, "bad-modifier",
                     "a destination takes no modifier; those of the result go on the mnemonic");
    read_mask(sm1->parser, operand);
    read_precision(sm1->parser, operand);
}
