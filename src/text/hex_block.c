#include "text/hex_block.h"

#include "base/number.h"

enum { WORD_BYTES = 4, WORDS_PER_LINE = 8, PREFIX_LENGTH = 2 };

void print_format_directive(Text *text)
{
    text_format(text, ".format %d\n", LISTING_FORMAT);
}

static void print_number(Text *text, uint32_t value, size_t bytes, size_t index, size_t count)
{
    char number[] = " 0x00000000";
    size_t length = 1 + PREFIX_LENGTH + 2 * bytes;
    for (size_t i = 1; i <= 2 * bytes; i++, value >>= 4)
        number[length - i] = "0123456789abcdef"[value & 0xf];
    if (count > WORDS_PER_LINE && index % WORDS_PER_LINE == 0)
        text_add(text, "\n ");
    text_append(text, number, length);
}

static void close_block(Text *text, size_t count)
{
    text_add(text, count > WORDS_PER_LINE ? "\n}\n" : " }\n");
}

static uint32_t little_endian(const uint8_t *data, size_t bytes)
{
    uint32_t value = 0;
    for (size_t i = 0; i < bytes; i++)
        value |= (uint32_t)data[i] << 8 * i;
    return value;
}

void print_hex_block(Text *text, const void *data, size_t size)
{
    size_t count = round_up(size, WORD_BYTES) / WORD_BYTES;
    text_add(text, " {");
    for (size_t i = 0; i < count; i++) {
        size_t bytes = MIN(size - i * WORD_BYTES, WORD_BYTES);
        print_number(text, little_endian((const uint8_t *)data + i * WORD_BYTES, bytes), bytes, i, count);
    }
    close_block(text, count);
}

void print_hex_words(Text *text, const uint32_t *words, size_t count)
{
    text_add(text, " {");
    for (size_t i = 0; i < count; i++)
        print_number(text, words[i], WORD_BYTES, i, count);
    close_block(text, count);
}

bool parser_at_directive(Parser *parser)
{
    enum { MOST_COMPONENTS = 4 };
    if (!parser->token.starts_line || !token_is_symbol(parser->token, '.'))
        return false;
    Token name = parser_peek(parser, 1);
    return name.kind == TOKEN_WORD && name.length > MOST_COMPONENTS;
}

bool parser_accept_directive(Parser *parser, const char *name)
{
    return token_is_symbol(parser->token, '.') && token_is_word(parser_peek(parser, 1), name) &&
           parser_accept(parser, '.') && parser_accept_word(parser, name);
}

bool parser_accept_format(Parser *parser)
{
    if (!parser_accept_directive(parser, "format"))
        return false;
    Location where = parser->token.where;
    uint32_t format = parser_expect_unsigned(parser, "the format's number");
    if (format > LISTING_FORMAT)
        task_fail(parser->task, SWZ_ERROR_SHADER, where, "listing-format",
                  "this listing has format %u, but this Swizzle reads only up to %d; use a newer one", format,
                  LISTING_FORMAT);
    if (!format)
        parser_error(parser, where, "listing-format", "formats are numbered from 1");
    return true;
}

static void read_number(Parser *parser, Text *bytes)
{
    Token token = parser_take(parser);
    uint64_t value;
    if (token.length % 2 || token.length > PREFIX_LENGTH + 2 * WORD_BYTES ||
        !same_word(token.text, PREFIX_LENGTH, "0x") || !parse_unsigned(token.text, token.length, &value)) {
        parser_error(parser, token.where, "hex-block",
                     "'%.*s' is not 0x and two, four, six or eight hexadecimal digits", TOKEN_TEXT(token));
        return;
    }
    for (uint32_t i = PREFIX_LENGTH; i < token.length; i += 2, value >>= 8)
        text_add_char(bytes, (char)(value & UINT8_MAX));
}

Text parse_hex_block(Parser *parser)
{
    Text bytes = {.arena = parser->task->result};
    if (!parser_expect(parser, '{'))
        return bytes;
    // A bad number does not stop this, or each later line of the block would be an error too.
    while (parser->token.kind == TOKEN_NUMBER ||
           (!parser->token.starts_line && !token_is_symbol(parser->token, '}')))
        read_number(parser, &bytes);
    if (token_is_symbol(parser->token, '}'))
        parser_take(parser);
    else
        parser_expected(parser, "hex-block", "a hexadecimal number or '}'");
    return bytes;
}

uint32_t *parse_hex_words(Parser *parser, uint32_t *count)
{
    Location where = parser->token.where;
    Text bytes = parse_hex_block(parser);
    if (bytes.length % WORD_BYTES)
        parser_error(parser, where, "hex-block", "this block must hold whole words, of eight digits each");
    *count = (uint32_t)(bytes.length / WORD_BYTES);
    uint32_t *words = *count ? NEW_ARRAY(parser->task->result, uint32_t, *count) : NULL;
    for (size_t i = 0; i < *count; i++)
        words[i] = little_endian((const uint8_t *)bytes.data + i * WORD_BYTES, WORD_BYTES);
    return words;
}
