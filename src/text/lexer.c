#include "text/lexer.h"

#include "base/text.h"

static bool is_word_character(char c)
{
    return is_digit(c) || c == '_' || (ascii_lower(c) >= 'a' && ascii_lower(c) <= 'z');
}

Lexer lexer_start(Task *task, const Source *source, CommentList *comments)
{
    static const char byte_order_mark[3] = {'\xef', '\xbb', '\xbf'};
    Lexer lexer = {task, source, comments, source->text, source->text + source->size, 1, true};
    if (source->size >= sizeof byte_order_mark && !memcmp(lexer.at, byte_order_mark, sizeof byte_order_mark))
        lexer.at += sizeof byte_order_mark;
    // Files saved from a C string, or by DOS, end in these.
    while (lexer.end > lexer.at && (lexer.end[-1] == '\0' || lexer.end[-1] == '\x1a'))
        lexer.end--;
    return lexer;
}

static char peek(const Lexer *lexer, size_t ahead)
{
    return (char)(ahead < (size_t)(lexer->end - lexer->at) ? lexer->at[ahead] : '\0');
}

static Location here(const Lexer *lexer)
{
    return (Location){lexer->source, (uint32_t)(lexer->at - lexer->source->text), lexer->line};
}

static void keep_comment(Lexer *lexer, Location start)
{
    const char *text = lexer->source->text + start.offset;
    if (lexer->comments)
        LIST_PUSH(&lexer->task->scratch, lexer->comments,
                  (Comment){text, (uint32_t)(lexer->at - text), start});
}

static void skip_line_comment(Lexer *lexer, size_t marker_length)
{
    lexer->at += marker_length;
    Location start = here(lexer);
    while (lexer->at < lexer->end && *lexer->at != '\n' && *lexer->at != '\r')
        lexer->at++;
    keep_comment(lexer, start);
}

static void skip_block_comment(Lexer *lexer)
{
    Location opening = here(lexer);
    lexer->at += 2;
    Location start = here(lexer);
    for (; lexer->at < lexer->end; lexer->at++) {
        if (*lexer->at == '*' && peek(lexer, 1) == '/') {
            keep_comment(lexer, start);
            lexer->at += 2;
            return;
        }
        lexer->line += *lexer->at == '\n';
    }
    task_error(lexer->task, opening, "unclosed-comment", "this comment never ends; close it with */");
}

static void skip_space(Lexer *lexer)
{
    while (lexer->at < lexer->end) {
        char c = *lexer->at;
        if (c == ' ' || c == '\t' || c == '\f' || c == '\v') {
            lexer->at++;
        } else if (c == '\n' || c == '\r') {
            lexer->line += c == '\n';
            lexer->at_line_start = true;
            lexer->at++;
        } else if (c == '\\' && peek(lexer, 1 + (peek(lexer, 1) == '\r')) == '\n') {
            lexer->at += 2 + (peek(lexer, 1) == '\r');
            lexer->line++;
        } else if (c == ';') {
            skip_line_comment(lexer, 1);
        } else if (c == '/' && peek(lexer, 1) == '/') {
            skip_line_comment(lexer, 2);
        } else if (c == '/' && peek(lexer, 1) == '*') {
            skip_block_comment(lexer);
        } else {
            return;
        }
    }
}

static size_t number_length(const Lexer *lexer)
{
    bool hexadecimal = ascii_lower(peek(lexer, 1)) == 'x';
    for (size_t length = 1;; length++) {
        char c = peek(lexer, length), previous = ascii_lower(lexer->at[length - 1]);
        bool exponent_sign = (c == '+' || c == '-') && previous == 'e' && !hexadecimal;
        if (!is_word_character(c) && c != '.' && !exponent_sign && !(c == '#' && previous == '.'))
            return length;
    }
}

// 0 if the line has no closing quote. There are no escapes, since strings are mostly Windows paths.
static size_t string_length(const Lexer *lexer)
{
    for (size_t length = 1; peek(lexer, length) && peek(lexer, length) != '\n'; length++)
        if (peek(lexer, length) == '"')
            return length + 1;
    return 0;
}

static size_t character_length(const Lexer *lexer)
{
    enum { UTF8_TOP_BITS = 0xc0, UTF8_CONTINUATION = 0x80, UTF8_LONGEST = 4 };
    size_t length = 1;
    while ((*lexer->at & UTF8_TOP_BITS) == UTF8_TOP_BITS && length < UTF8_LONGEST &&
           (peek(lexer, length) & UTF8_TOP_BITS) == UTF8_CONTINUATION)
        length++;
    return length;
}

static size_t measure(const Lexer *lexer, uint8_t *kind)
{
    char c = *lexer->at;
    size_t length = 1;
    if (is_digit(c) || (c == '.' && is_digit(peek(lexer, 1)))) {
        *kind = TOKEN_NUMBER;
        return number_length(lexer);
    }
    if (is_word_character(c)) {
        *kind = TOKEN_WORD;
        while (is_word_character(peek(lexer, length)))
            length++;
        return length;
    }
    length = c == '"' ? string_length(lexer) : 0;
    *kind = length ? TOKEN_STRING : TOKEN_SYMBOL;
    return length ? length : character_length(lexer);
}

Token lexer_next(Lexer *lexer)
{
    task_step(lexer->task);
    const char *before = lexer->at;
    skip_space(lexer);
    Token token = {.text = lexer->at, .after_space = lexer->at != before, .where = here(lexer)};
    token.starts_line = lexer->at_line_start || lexer->at == lexer->end;
    if (lexer->at < lexer->end)
        token.length = (uint32_t)measure(lexer, &token.kind);
    lexer->at += token.length;
    lexer->at_line_start = false;
    return token;
}

bool token_is_word(Token token, const char *word)
{
    return token.kind == TOKEN_WORD && same_word(token.text, token.length, word);
}
