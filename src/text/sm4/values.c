// Numbers, literals and keywords of SM4/5 text.
#include "base/number.h"
#include "base/text.h"
#include "text/sm4/parser.h"

enum { LITERAL_WORDS = 4, WORD_BITS = 32, HEX_WORD_LENGTH = sizeof "0x12345678" - 1, KEYWORDS_LISTED = 12 };

uint32_t sm4_parse_number(Parser *parser, const char *what, uint32_t most)
{
    if (!sm4_line_goes_on(parser))
        return parser_expected(parser, "missing-operand", what);
    Location where = parser->token.where;
    uint32_t value = parser_expect_unsigned(parser, what);
    if (value > most)
        return parser_error(parser, where, "number-out-of-range", "%s may be at most %u", what, most);
    return value;
}

int32_t sm4_parse_signed(Parser *parser, const char *what, int32_t least, int32_t most)
{
    Location where = parser->token.where;
    int64_t sign = sm4_accept(parser, '-') ? -1 : 1;
    int64_t value = sign * sm4_parse_number(parser, what, UINT32_MAX);
    if (value < least || value > most)
        return parser_error(parser, where, "number-out-of-range", "%s must be from %d to %d", what, least,
                            most);
    return (int32_t)value;
}

const char *sm4_list_keywords(Parser *parser, const Sm4Keyword *list)
{
    Text text = {.arena = &parser->task->scratch};
    for (size_t i = 0; list[i].text; i++) {
        if (sm4_keyword_text(list, list[i].value) != list[i].text)
            continue;
        if (i == KEYWORDS_LISTED) {
            text_add(&text, " and so on");
            break;
        }
        text_format(&text, "%s%s", i ? ", " : "", list[i].text);
    }
    return text_string(&text);
}

uint32_t sm4_parse_keyword(Parser *parser, const Sm4Keyword *list, const char *what)
{
    Token token = parser->token;
    const Sm4Keyword *keyword =
        sm4_line_goes_on(parser) ? sm4_keyword_find(list, token.text, token.length) : NULL;
    if (keyword) {
        parser_take(parser);
        return keyword->value;
    }
    const char *choices =
        arena_format(&parser->task->scratch, "%s (%s)", what, sm4_list_keywords(parser, list));
    return parser_expected(parser, token.starts_line ? "missing-operand" : "unknown-keyword", choices);
}

static uint32_t parse_return_type(Parser *parser)
{
    if (!sm4_accept(parser, '<'))
        return sm4_parse_keyword(parser, sm4_return_types, "a return type");
    Token word;
    parser_expect_word(parser, "a return type", &word);
    parser_expect(parser, '>');
    const char *text = arena_format(&parser->task->scratch, "<%.*s>", TOKEN_TEXT(word));
    const Sm4Keyword *keyword = sm4_keyword_find(sm4_return_types, text, strlen(text));
    return keyword ? keyword->value
                   : parser_error(parser, word.where, "unknown-keyword", "%s is not a return type", text);
}

uint32_t sm4_parse_return_types(Parser *parser)
{
    if (!sm4_accept(parser, '('))
        return parser_expected(parser, "syntax", "four return types, such as (float,float,float,float)");
    uint32_t types = 0;
    for (unsigned i = 0; i < LITERAL_WORDS; i++) {
        if (i)
            parser_expect(parser, ',');
        types |= parse_return_type(parser) << i * SM4_RETURN_TYPE_BITS;
    }
    parser_expect(parser, ')');
    return types;
}

typedef struct Number {
    Token token;
    bool negative, is_hex, is_integer;
    uint64_t integer;
} Number;

static Number take_number(Parser *parser)
{
    Number number = {.negative = parser_accept(parser, '-')};
    if (!number.negative)
        parser_accept(parser, '+');
    Token token = number.token = parser->token;
    float special;
    bool is_special = token.kind == TOKEN_WORD && parse_float(token.text, token.length, &special);
    if (parser->failed || (token.kind != TOKEN_NUMBER && !is_special)) {
        parser_expected(parser, "syntax", "a number");
        return number;
    }
    parser_take(parser);
    number.is_integer = parse_unsigned(token.text, token.length, &number.integer);
    number.is_hex = number.is_integer && token.length > 1 && ascii_lower(token.text[1]) == 'x';
    return number;
}

static bool bad_number(Parser *parser, const Number *number)
{
    return parser_error(parser, number->token.where, "bad-number",
                        "'%.*s' is not a number; write one like 7, 0x1f or 1.5e3", TOKEN_TEXT(number->token));
}

static uint32_t integer_word(Parser *parser, const Number *number)
{
    if (number->integer > (number->negative ? (uint64_t)INT32_MAX + 1 : UINT32_MAX))
        return parser_error(parser, number->token.where, "number-out-of-range",
                            "this integer does not fit in 32 bits; for a float, add a decimal point");
    return (uint32_t)(number->negative ? 0 - number->integer : number->integer);
}

uint32_t sm4_parse_value(Parser *parser, Sm4OperandKind kind)
{
    Number number = take_number(parser);
    if (number.is_hex || (number.is_integer && kind != SM4_KIND_FLOAT))
        return integer_word(parser, &number);
    float value;
    if (!parse_float(number.token.text, number.token.length, &value))
        return bad_number(parser, &number);
    return float_bits(value) ^ (number.negative ? FLOAT_SIGN : 0);
}

// A double is a decimal number, 64 bits in hexadecimal, or two such words. Returns how many words it read.
static unsigned parse_double_words(Parser *parser, uint32_t words[2])
{
    Number number = take_number(parser);
    if (number.is_hex && number.token.length <= HEX_WORD_LENGTH) {
        words[0] = integer_word(parser, &number);
        return 1;
    }
    uint64_t bits = number.integer;
    double value = 0;
    if (!number.is_hex && !parse_double(number.token.text, number.token.length, &value))
        bad_number(parser, &number);
    if (!number.is_hex)
        memcpy(&bits, &value, sizeof bits);
    words[0] = (uint32_t)bits;
    words[1] = (uint32_t)(bits >> WORD_BITS) ^ (number.negative ? FLOAT_SIGN : 0);
    return 2;
}

void sm4_parse_literal(Parser *parser, Sm4OperandKind kind, Operand *operand)
{
    bool is_double = operand->file == REG_DOUBLE_LITERAL;
    uint32_t words[LITERAL_WORDS + 2] = {0};
    unsigned count = 0;
    parser_expect(parser, '(');
    do {
        if (is_double)
            count += parse_double_words(parser, words + count);
        else
            words[count++] = sm4_parse_value(parser, kind);
    } while (count <= LITERAL_WORDS && parser_accept(parser, ','));
    if (count <= LITERAL_WORDS)
        parser_expect(parser, ')');
    if (count != LITERAL_WORDS && count != (is_double ? 2u : 1u))
        parser_error(parser, operand->where, "literal-size", "%s",
                     is_double ? "a double literal has one value or two"
                               : "a literal has one value or four; fill unused places with 0");
    memcpy(operand->literal, words, sizeof operand->literal);
    sm4_select(operand, count == LITERAL_WORDS ? SELECT_MASK : SELECT_SCALAR);
}
