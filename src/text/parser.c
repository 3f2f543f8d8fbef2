#include "text/parser.h"

#include "base/limits.h"
#include "base/number.h"
#include "base/text.h"

void parser_start(Parser *parser, Task *task, const Source *source, const swz_load_options *options)
{
    *parser = (Parser){.task = task};
    parser->preprocessor = preprocessor_start(task, source, options, &parser->comments);
    parser->token = preprocessor_next(parser->preprocessor);
}

Token parser_take(Parser *parser)
{
    parser->previous = parser->token;
    parser->taken++;
    if (parser->ahead_count) {
        parser->token = parser->ahead[0];
        memmove(parser->ahead, parser->ahead + 1, --parser->ahead_count * sizeof(Token));
    } else {
        parser->token = preprocessor_next(parser->preprocessor);
    }
    return parser->previous;
}

Token parser_peek(Parser *parser, uint32_t distance)
{
    while (parser->ahead_count < distance)
        parser->ahead[parser->ahead_count++] = preprocessor_next(parser->preprocessor);
    return parser->ahead[distance - 1];
}

bool parser_begin_statement(Parser *parser)
{
    while (parser->failed && (!parser->taken || !parser->token.starts_line))
        parser_take(parser);
    parser->failed = false;
    parser->taken = 0;
    return parser->token.kind != TOKEN_END;
}

void parser_skip_numbering(Parser *parser)
{
    if (parser->token.kind != TOKEN_NUMBER)
        return;
    uint32_t numbers = parser_peek(parser, 1).kind == TOKEN_NUMBER ? 2 : 1;
    if (!token_is_symbol(parser_peek(parser, numbers), ':'))
        return;
    for (uint32_t i = 0; i <= numbers; i++)
        parser_take(parser);
}

void parser_add_instruction(Parser *parser, const Instruction *instruction)
{
    if (parser->program->instructions.count == LIMIT_INSTRUCTIONS)
        task_fail(parser->task, SWZ_ERROR_LIMIT, instruction->where, "too-many-instructions",
                  "a shader may have at most %d instructions", LIMIT_INSTRUCTIONS);
    LIST_PUSH(parser->task->result, &parser->program->instructions, *instruction);
}

bool parser_error(Parser *parser, Location where, const char *rule, const char *format, ...)
{
    if (parser->failed)
        return false;
    parser->failed = true;
    Text message = {.arena = &parser->task->scratch};
    va_list arguments;
    va_start(arguments, format);
    text_format_list(&message, format, arguments);
    va_end(arguments);
    task_error(parser->task, where, rule, "%s", text_string(&message));
    return false;
}

// Just past the token, unless it came from a macro's body and so is not in the text there.
static Location end_of(Token token)
{
    Location where = token.where;
    if (where.source && token.text == where.source->text + where.offset)
        where.offset += token.length;
    return where;
}

bool parser_expected(Parser *parser, const char *rule, const char *what)
{
    Token found = parser->token;
    if (found.starts_line && parser->taken)
        return parser_error(parser, end_of(parser->previous), rule, "expected %s before the end of the %s",
                            what, found.kind == TOKEN_END ? "file" : "line");
    if (found.kind == TOKEN_END)
        return parser_error(parser, found.where, rule, "expected %s before the end of the file", what);
    return parser_error(parser, found.where, rule, "expected %s, but found '%.*s'", what, TOKEN_TEXT(found));
}

static bool take_if(Parser *parser, bool matches)
{
    if (!matches || parser->failed)
        return false;
    parser_take(parser);
    return true;
}

bool parser_accept(Parser *parser, char symbol)
{
    return take_if(parser, token_is_symbol(parser->token, symbol));
}

bool parser_accept_word(Parser *parser, const char *word)
{
    return take_if(parser, token_is_word(parser->token, word));
}

bool parser_expect(Parser *parser, char symbol)
{
    const char quoted[] = {'\'', symbol, '\'', '\0'};
    return parser_accept(parser, symbol) || parser_expected(parser, "syntax", quoted);
}

bool parser_expect_word(Parser *parser, const char *what, Token *word)
{
    *word = parser->token;
    return take_if(parser, word->kind == TOKEN_WORD) || parser_expected(parser, "syntax", what);
}

uint32_t parser_expect_unsigned(Parser *parser, const char *what)
{
    Token token = parser->token;
    uint64_t value;
    if (!take_if(parser, token.kind == TOKEN_NUMBER))
        parser_expected(parser, "syntax", what);
    else if (!parse_unsigned(token.text, token.length, &value) || value > UINT32_MAX)
        parser_error(parser, token.where, "bad-number", "%s must be a whole number below 2^32, not '%.*s'",
                     what, TOKEN_TEXT(token));
    else
        return (uint32_t)value;
    return 0;
}

bool token_version(Token token, Version *version)
{
    static const char stages[] = "vhdgpc";
    enum { MAJOR_AT = 3, MINOR_AT = 5 };
    const char *text = token.text;
    if (token.kind != TOKEN_WORD || token.length <= MINOR_AT || !same_word(text + 1, 2, "s_") ||
        text[MAJOR_AT + 1] != '_')
        return false;
    const char *stage = strchr(stages, ascii_lower(text[0]));
    uint64_t major, minor;
    if (!stage || !parse_unsigned(text + MAJOR_AT, 1, &major))
        return false;
    size_t rest = token.length - MINOR_AT;
    if (major == 2 && same_word(text + MINOR_AT, rest, "x"))
        minor = MINOR_EXTENDED;
    else if (same_word(text + MINOR_AT, rest, "sw"))
        minor = MINOR_SOFTWARE;
    else if (rest != 1 || !parse_unsigned(text + MINOR_AT, 1, &minor))
        return false;
    *version = (Version){(swz_stage)(stage - stages), (uint8_t)major, (uint8_t)minor};
    return true;
}
