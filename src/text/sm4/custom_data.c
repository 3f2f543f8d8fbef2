// The statements of SM4/5 text that become custom data: the immediate constant buffer, printf and errorf.
#include "base/limits.h"
#include "text/sm4/parser.h"

enum { ROW_WORDS = 4, WORD_BYTES = 4 };

static void parse_row(Parser *parser, Sm4Words *words)
{
    Location where = parser->token.where;
    uint32_t first = words->count;
    parser_expect(parser, '{');
    do
        LIST_PUSH(parser->task->result, words, sm4_parse_value(parser, SM4_KIND_UNTYPED));
    while (parser_accept(parser, ','));
    parser_expect(parser, '}');
    if (words->count - first != ROW_WORDS)
        parser_error(parser, where, "literal-size",
                     "a row of the buffer has four values; fill unused places with 0");
}

static void parse_immediate_buffer(Parser *parser, Sm4Words *words)
{
    parser_expect(parser, '{');
    while (!parser->failed && !token_is_symbol(parser->token, '}')) {
        parse_row(parser, words);
        if (!parser_accept(parser, ','))
            break;
    }
    parser_expect(parser, '}');
    // The rows after a bad one are not statements.
    while (parser->failed && parser->token.kind != TOKEN_END &&
           !(parser->token.starts_line && parser->token.kind == TOKEN_WORD))
        parser_take(parser);
}

// Reads one character of a string and moves past it.
static char unescape(const char **at, const char *end)
{
    static const char letters[] = SM4_ESCAPE_LETTERS, meanings[] = SM4_ESCAPED_CHARACTERS;
    char c = *(*at)++;
    const char *letter = c == '\\' && *at < end ? strchr(letters, **at) : NULL;
    if (!letter)
        return c;
    ++*at;
    return meanings[letter - letters];
}

static void parse_message_text(Parser *parser, uint32_t id, Sm4Words *words)
{
    Token string = parser->token;
    if (!sm4_line_goes_on(parser) || string.kind != TOKEN_STRING) {
        parser_expected(parser, "syntax", "the message, in double quotes");
        return;
    }
    parser_take(parser);
    words->items =
        NEW_ARRAY(parser->task->result, uint32_t, SM4_MESSAGE_TEXT + string.length / WORD_BYTES + 1);
    uint32_t length = 0;
    for (const char *at = string.text + 1, *end = string.text + string.length - 1; at < end; length++)
        words->items[SM4_MESSAGE_TEXT + length / WORD_BYTES] |= (uint32_t)(uint8_t)unescape(&at, end)
                                                                << length % WORD_BYTES * 8;
    words->items[SM4_MESSAGE_ID] = id;
    words->items[SM4_MESSAGE_FORMAT] = SM4_MESSAGE_FORMAT_PRINTF;
    words->items[SM4_MESSAGE_LENGTH] = length;
    words->count = SM4_MESSAGE_TEXT + length / WORD_BYTES + 1;
}

static void parse_message_arguments(Parser *parser, Instruction *instruction)
{
    LIST(Operand) operands = {0};
    while (sm4_accept(parser, ',')) {
        Operand operand = {0};
        sm4_parse_operand(parser, SM4_KIND_UNTYPED, false, &operand);
        if (operands.count == LIMIT_MESSAGE_ARGUMENTS)
            parser_error(parser, operand.where, "too-many-operands",
                         "a message may have at most %d arguments", LIMIT_MESSAGE_ARGUMENTS);
        LIST_PUSH(parser->task->result, &operands, operand);
    }
    instruction->operands = operands.items;
    instruction->operand_count = operands.count;
}

bool sm4_parse_custom_data(Parser *parser, Instruction *instruction)
{
    Token word = parser->token;
    const Sm4Keyword *message = sm4_keyword_find(sm4_messages, word.text, word.length);
    const Sm4Keyword *buffer = sm4_keyword_find(sm4_custom_classes, word.text, word.length);
    if (!message && !buffer)
        return false;
    parser_take(parser);
    Sm4Words words = {0};
    if (message) {
        parse_message_text(parser, message->value, &words);
        parse_message_arguments(parser, instruction);
    } else {
        parse_immediate_buffer(parser, &words);
    }
    instruction->opcode = SM4_CUSTOMDATA;
    instruction->controls = (message ? SM4_CUSTOM_MESSAGE : buffer->value) << SM4_CONTROLS_SHIFT;
    instruction->words = words.items;
    instruction->word_count = words.count;
    return true;
}
