#include "text/c_header.h"

#include "base/text.h"
#include "text/c_scanner.h"

static const char *const word_types[] = {"DWORD", "UINT", "UINT32", "uint32_t", "u32", "int", "long", NULL};

static uint32_t digit_value(char c)
{
    c = ascii_lower(c);
    return c >= '0' && c <= '9' ? (uint32_t)(c - '0') : c >= 'a' ? (uint32_t)(c - 'a' + 10) : UINT32_MAX;
}

static bool parse_integer(CToken token, uint32_t *result)
{
    while (token.length && strchr("uUlL", token.text[token.length - 1]))
        token.length--;
    bool is_hex = token.length > 2 && same_word(token.text, 2, "0x");
    uint32_t base = is_hex ? 16 : token.text[0] == '0' ? 8 : 10;
    uint64_t value = 0;
    for (size_t i = is_hex ? 2 : 0; i < token.length; i++) {
        uint32_t digit = digit_value(token.text[i]);
        value = value * base + digit;
        if (digit >= base || value > UINT32_MAX)
            return false;
    }
    *result = (uint32_t)value;
    return token.length > 0;
}

// From after the opening brace. Returns the problem, if there is one, with `token` at it.
static const char *read_elements(Arena *arena, CScanner *scanner, bool holds_words, CArray *array,
                                 CToken *token)
{
    for (;;) {
        *token = c_scanner_next(scanner);
        if (*token->text == '}')
            return NULL;
        bool negative = *token->text == '-';
        if (negative)
            *token = c_scanner_next(scanner);
        uint32_t value;
        if (!parse_integer(*token, &value))
            return "expected an integer of at most 32 bits";
        holds_words |= array->bytes.count == 0 && value > UINT8_MAX; // under a type name of the author's own
        if (!holds_words && value > UINT8_MAX)
            return "this number does not fit in a byte";
        for (unsigned i = 0; i < (holds_words ? sizeof value : 1); i++)
            LIST_PUSH(arena, &array->bytes, (uint8_t)((negative ? 0 - value : value) >> 8 * i));

        *token = c_scanner_next(scanner);
        if (*token->text != ',')
            return *token->text == '}' ? NULL : "expected ',' or '}'";
    }
}

static CArray read_array(Arena *arena, CScanner *scanner, CToken name, bool holds_words)
{
    CArray array = {.where = name.where};
    CToken last;
    array.problem = read_elements(arena, scanner, holds_words, &array, &last);
    array.problem_at = last.where;
    if (last.length == 0)
        array.problem = "the file ends before the closing brace";
    if (array.bytes.count)
        array.name = arena_string(arena, name.text, name.length);
    return array;
}

CArrayList find_c_arrays(Arena *arena, const Source *source)
{
    CArrayList arrays = {0};
    CScanner scanner = c_scanner(source);
    CToken previous = {.text = ""}, name = previous;
    bool holds_words = false;
    for (CToken token; (token = c_scanner_next(&scanner)).length; previous = token) {
        char c = *token.text;
        if (c == '{' && name.length && (*previous.text == '=' || *previous.text == ']')) {
            CArray array = read_array(arena, &scanner, name, holds_words);
            if (array.bytes.count)
                LIST_PUSH(arena, &arrays, array);
        }
        if (c == '{' || c == ';') {
            name.length = 0;
            holds_words = false;
        } else if (name.length == 0 && (c == '[' || c == '=')) {
            name = previous;
        }
        holds_words |= c_token_among(token, word_types);
    }
    return arrays;
}
