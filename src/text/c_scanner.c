#include "text/c_scanner.h"

#include "base/text.h"

static const char *rest(const CScanner *scanner)
{
    return scanner->at.source->text + scanner->at.offset;
}

static bool starts_with(const char *text, const char *prefix)
{
    return strncmp(text, prefix, strlen(prefix)) == 0;
}

static void advance(CScanner *scanner)
{
    if (*rest(scanner) == '\n') {
        scanner->at.line++;
        scanner->line_has_token = false;
    }
    scanner->at.offset++;
}

static void skip_past(CScanner *scanner, const char *end)
{
    while (*rest(scanner) && !starts_with(rest(scanner), end))
        advance(scanner);
    for (size_t i = 0; end[i] && *rest(scanner); i++)
        advance(scanner);
}

static bool is_word_character(char c)
{
    return (ascii_lower(c) >= 'a' && ascii_lower(c) <= 'z') || (c >= '0' && c <= '9') || c == '_' || c == '.';
}

static const char *after_blanks(const char *text)
{
    return text + strspn(text, " \t");
}

// What follows the '#' of a directive, or "" on any other line.
static const char *directive(const char *line)
{
    line = after_blanks(line);
    return *line == '#' ? after_blanks(line + 1) : "";
}

static bool opens_dead_block(const char *name)
{
    if (!starts_with(name, "if"))
        return false;
    const char *condition = after_blanks(name + strlen("if"));
    return condition[0] == '0' && !is_word_character(condition[1]);
}

static void skip_directive(CScanner *scanner)
{
    uint32_t depth = opens_dead_block(directive(rest(scanner)));
    skip_past(scanner, "\n");
    while (depth && *rest(scanner)) {
        const char *name = directive(rest(scanner));
        if (starts_with(name, "if"))
            depth++;
        else if (starts_with(name, "endif") || (depth == 1 && starts_with(name, "el")))
            depth--;
        skip_past(scanner, "\n");
    }
}

static void skip_to_token(CScanner *scanner)
{
    for (const char *at; *(at = rest(scanner));) {
        if (*at == '#' && !scanner->line_has_token)
            skip_directive(scanner);
        else if (starts_with(at, "//") || (*at == ';' && !scanner->line_has_token))
            skip_past(scanner, "\n");
        else if (starts_with(at, "/*"))
            skip_past(scanner, "*/");
        else if (*at > 0 && *at <= ' ')
            advance(scanner);
        else
            return;
    }
}

CToken c_scanner_next(CScanner *scanner)
{
    skip_to_token(scanner);
    CToken token = {.text = rest(scanner), .where = scanner->at};
    while (is_word_character(token.text[token.length]))
        token.length++;
    if (token.length == 0 && token.text[0])
        token.length = 1;
    scanner->at.offset += (uint32_t)token.length;
    scanner->line_has_token = true;
    return token;
}

bool c_token_among(CToken token, const char *const *words)
{
    for (; *words; words++)
        if (strlen(*words) == token.length && starts_with(token.text, *words))
            return true;
    return false;
}
