#include "text/preprocess/macro.h"

#include "base/text.h"

enum { NO_PARAMETER = -1, TRIE_BITS = 2 };

typedef struct BodyToken {
    Token token;
    int parameter;
    bool quoted; // after #
    bool pasted; // after ##
} BodyToken;

typedef struct Definition {
    bool is_function;
    uint32_t parameter_count;
    LIST(BodyToken) body;
} Definition;

// A node of a trie on the name's hash.
typedef struct Macro {
    Token name;
    const Definition *definition; // NULL after #undef
    bool expanding;
    struct Macro *children[1 << TRIE_BITS];
} Macro;

typedef struct Argument {
    TokenList written, expanded;
    bool is_expanded;
} Argument;

static bool same_spelling(Token a, Token b)
{
    return a.length == b.length && !memcmp(a.text, b.text, a.length);
}

// Where the macro is, or where it belongs.
static Macro **find_macro(Expander *expander, Token name)
{
    uint64_t hash = 0xcbf29ce484222325; // FNV-1a
    for (uint32_t i = 0; i < name.length; i++)
        hash = (hash ^ (uint8_t)name.text[i]) * 0x100000001b3;
    Macro **node = &expander->macros;
    for (; *node && !same_spelling((*node)->name, name); hash >>= TRIE_BITS)
        node = &(*node)->children[hash % (1 << TRIE_BITS)];
    return node;
}

// ---- Definitions ----

// Returns the first token of the body, or NULL.
static const Token *read_parameters(Task *task, const Token *open, uint32_t *count)
{
    const Token *at = open + 1;
    if (token_is_symbol(*at, ')'))
        return at + 1;
    for (; at->kind == TOKEN_WORD && *count < LIMIT_MACRO_DEPTH; at += 2) {
        ++*count;
        if (token_is_symbol(at[1], ')'))
            return at + 2;
        if (!token_is_symbol(at[1], ','))
            break;
    }
    task_error(task, open->where, "bad-macro", "write the parameters as (a, b), with at most %d names",
               LIMIT_MACRO_DEPTH);
    return NULL;
}

// The names are every second token after the opening bracket.
static int find_parameter(const Token *open, uint32_t count, Token token)
{
    for (uint32_t i = 0; i < count; i++)
        if (same_spelling(open[1 + 2 * i], token))
            return (int)i;
    return NO_PARAMETER;
}

static bool read_body(Task *task, const Token *open, const Token *at, Definition *definition)
{
    for (; at->kind != TOKEN_END; at++) {
        BodyToken item = {.pasted = token_is_symbol(at[0], '#') && token_is_symbol(at[1], '#')};
        if (item.pasted && (!definition->body.count || at[2].kind == TOKEN_END)) {
            task_error(task, at->where, "bad-macro", "## needs a token on each side");
            return false;
        }
        at += item.pasted ? 2 : 0;
        item.quoted =
            token_is_symbol(*at, '#') && find_parameter(open, definition->parameter_count, at[1]) >= 0;
        at += item.quoted;
        item.token = *at;
        item.parameter = find_parameter(open, definition->parameter_count, *at);
        LIST_PUSH(&task->scratch, &definition->body, item);
    }
    return true;
}

static bool same_definition(const Definition *a, const Definition *b)
{
    if (a->is_function != b->is_function || a->parameter_count != b->parameter_count ||
        a->body.count != b->body.count)
        return false;
    for (uint32_t i = 0; i < a->body.count; i++)
        if (!same_spelling(a->body.items[i].token, b->body.items[i].token))
            return false;
    return true;
}

void macro_define(Expander *expander, const Token *line)
{
    Task *task = expander->task;
    const Token name = line[0], *open = line + 1, *body = open;
    Definition *definition = NEW(&task->scratch, Definition);
    definition->is_function = token_is_symbol(*open, '(') && !open->after_space;
    if (definition->is_function)
        body = read_parameters(task, open, &definition->parameter_count);
    if (!body || !read_body(task, open, body, definition))
        return;

    Macro **node = find_macro(expander, name);
    if (!*node)
        *node = NEW(&task->scratch, Macro);
    if ((*node)->definition && !same_definition((*node)->definition, definition))
        task_warning(task, name.where, "macro-redefined", "'%.*s' had another definition; #undef it first",
                     TOKEN_TEXT(name));
    (*node)->name = name;
    (*node)->definition = definition;
}

void macro_undefine(Expander *expander, Token name)
{
    Macro *macro = *find_macro(expander, name);
    if (macro)
        macro->definition = NULL;
}

bool macro_is_defined(Expander *expander, Token name)
{
    const Macro *macro = *find_macro(expander, name);
    return macro && macro->definition;
}

// ---- Expansion ----

void expander_spend(Expander *expander, size_t tokens, Location where)
{
    expander->spent += tokens;
    if (expander->spent > LIMIT_MACRO_TOKENS)
        task_fail(expander->task, SWZ_ERROR_LIMIT, where, "expansion-too-large",
                  "macros and included files make more than %d tokens", LIMIT_MACRO_TOKENS);
}

static void append(Expander *expander, TokenList *list, Token token)
{
    enum { BYTES_PER_UNIT = 16 }; // a long token costs as much as several short ones
    expander_spend(expander, 1 + token.length / BYTES_PER_UNIT, token.where);
    LIST_PUSH(&expander->task->scratch, list, token);
}

static void begin_expansion(Expander *expander, TokenList tokens, Macro *macro, Location where)
{
    if (expander->depth == LIMIT_MACRO_DEPTH)
        task_fail(expander->task, SWZ_ERROR_LIMIT, where, "macro-too-deep",
                  "macros are nested more than %d deep", LIMIT_MACRO_DEPTH);
    expander->expansions[expander->depth++] = (Expansion){.tokens = tokens, .macro = macro};
    if (macro)
        macro->expanding = true;
}

static Token next_unexpanded(Expander *expander)
{
    task_step(expander->task);
    if (expander->put_back.kind != TOKEN_END) {
        Token token = expander->put_back;
        expander->put_back.kind = TOKEN_END;
        return token;
    }
    for (; expander->depth; expander->depth--) {
        Expansion *expansion = &expander->expansions[expander->depth - 1];
        if (expansion->next < expansion->tokens.count)
            return expansion->tokens.items[expansion->next++];
        if (!expansion->macro)
            return (Token){.text = ""};
        expansion->macro->expanding = false;
    }
    return expander->read(expander->stream);
}

// After the opening bracket. NULL if they are wrong.
static Argument *read_arguments(Expander *expander, Token name, uint32_t wanted)
{
    expander_spend(expander, wanted, name.where);
    Argument *arguments = NEW_ARRAY(&expander->task->scratch, Argument, wanted + 1);
    uint32_t index = 0, brackets = 0;
    for (Token token; token = next_unexpanded(expander), brackets || !token_is_symbol(token, ')');) {
        if (token.kind == TOKEN_END) {
            task_error(expander->task, name.where, "macro-arguments",
                       "the arguments of '%.*s' have no closing bracket", TOKEN_TEXT(name));
            return NULL;
        }
        brackets += token_is_symbol(token, '(');
        brackets -= token_is_symbol(token, ')');
        if (!brackets && token_is_symbol(token, ','))
            index++;
        else
            append(expander, &arguments[MIN(index, wanted)].written, token);
    }
    uint32_t given = index + (index || wanted || arguments[0].written.count);
    if (given == wanted)
        return arguments;
    task_error(expander->task, name.where, "macro-arguments", "'%.*s' takes %u argument%s, not %u",
               TOKEN_TEXT(name), wanted, wanted == 1 ? "" : "s", given);
    return NULL;
}

static Token quote(Expander *expander, TokenList tokens, Location where)
{
    Text text = {.arena = &expander->task->scratch};
    text_add_char(&text, '"');
    FOR_EACH (Token, token, &tokens) {
        if (token->after_space && token != tokens.items)
            text_add_char(&text, ' ');
        text_append(&text, token->text, token->length);
    }
    text_add_char(&text, '"');
    expander_spend(expander, text.length, where);
    return (Token){.text = text.data, .length = (uint32_t)text.length, .kind = TOKEN_STRING, .where = where};
}

// Joins `right` to the last token. What does not make one token, such as `r0.` and `x`, stays several.
static void paste(Expander *expander, TokenList *list, Token right)
{
    Token left = list->items[--list->count];
    Text text = {.arena = &expander->task->scratch};
    text_append(&text, left.text, left.length);
    text_append(&text, right.text, right.length);
    expander_spend(expander, text.length, left.where);
    Source source = {.text = text.data, .size = text.length};
    if (left.kind == TOKEN_SYMBOL && right.kind == TOKEN_SYMBOL) { // never open a comment
        right.after_space = false;
        append(expander, list, left);
        append(expander, list, right);
        return;
    }
    Lexer lexer = lexer_start(expander->task, &source, NULL);
    for (Token token; token = lexer_next(&lexer), token.kind != TOKEN_END;) {
        token.where = left.where;
        token.starts_line = false;
        append(expander, list, token);
    }
}

// What stands in for one token of the body. `single` is room for a list of one.
static TokenList replacement(Expander *expander, const BodyToken *item, Argument *arguments, bool as_written,
                             Token *single)
{
    if (item->parameter == NO_PARAMETER)
        return (TokenList){single, 1, 1};
    Argument *argument = &arguments[item->parameter];
    if (item->quoted) {
        *single = quote(expander, argument->written, single->where);
        return (TokenList){single, 1, 1};
    }
    if (as_written)
        return argument->written;
    if (!argument->is_expanded)
        argument->expanded = expander_expand(expander, argument->written, single->where);
    argument->is_expanded = true;
    return argument->expanded;
}

static TokenList substitute(Expander *expander, const Definition *definition, Argument *arguments,
                            Location where)
{
    TokenList result = {0};
    uint32_t chain_start = 0; // of the tokens that ## may join to
    expander_spend(expander, 1 + definition->body.count, where);
    FOR_EACH (const BodyToken, item, &definition->body) {
        Token single = item->token;
        single.where = where;
        bool as_written = item->pasted || (item != LIST_LAST(&definition->body) && item[1].pasted);
        TokenList tokens = replacement(expander, item, arguments, as_written, &single);
        if (!item->pasted)
            chain_start = result.count;
        for (uint32_t i = 0; i < tokens.count; i++) {
            Token token = tokens.items[i];
            token.starts_line = false;
            if (i == 0 && item->pasted && result.count > chain_start)
                paste(expander, &result, token);
            else
                append(expander, &result, token);
        }
    }
    return result;
}

// Whether the word was a use of a macro, and so is gone.
static bool expand_word(Expander *expander, Token *word)
{
    Macro *macro = *find_macro(expander, *word);
    if (!macro || !macro->definition)
        return false;
    if (macro->expanding) {
        word->never_expands = true;
        return false;
    }
    const Definition *definition = macro->definition;
    Argument *arguments = NULL;
    if (definition->is_function) {
        Token next = next_unexpanded(expander);
        if (!token_is_symbol(next, '(')) {
            expander->put_back = next;
            return false;
        }
        arguments = read_arguments(expander, *word, definition->parameter_count);
        if (!arguments)
            return true;
    }
    begin_expansion(expander, substitute(expander, definition, arguments, word->where), macro, word->where);
    return true;
}

Token expander_next(Expander *expander)
{
    for (bool starts_line = false;;) {
        Token token = next_unexpanded(expander);
        starts_line |= token.starts_line;
        token.starts_line = starts_line;
        if (token.kind != TOKEN_WORD || !expander->macros || token.never_expands ||
            !expand_word(expander, &token))
            return token;
    }
}

TokenList expander_expand(Expander *expander, TokenList tokens, Location where)
{
    TokenList result = {0};
    begin_expansion(expander, tokens, NULL, where);
    for (Token token; token = expander_next(expander), token.kind != TOKEN_END;)
        append(expander, &result, token);
    expander->depth--;
    return result;
}
