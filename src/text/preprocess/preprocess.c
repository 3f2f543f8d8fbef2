#include "text/preprocess/preprocess.h"

#include "base/number.h"
#include "base/text.h"
#include "text/encoding.h"
#include "text/preprocess/condition.h"
#include "text/preprocess/macro.h"

typedef struct File {
    Lexer lexer;
    Token next;
    const char *name;          // whatever #line has said since
    uint32_t outer_conditions; // those open when the file began
} File;

typedef struct Condition {
    Location where;
    bool active;
    bool decided; // no later branch can be taken
    bool has_else;
} Condition;

struct Preprocessor {
    Task *task;
    const swz_load_options *options;
    CommentList *comments;
    Expander expander;
    File files[LIMIT_INCLUDE_DEPTH + 1], *file;
    size_t included_bytes;
    LIST(Condition) conditions;
    TokenList line; // the directive in hand, from its name; TOKEN_END follows the last item
};

static bool is_active(const Preprocessor *pp)
{
    return !pp->conditions.count || LIST_LAST(&pp->conditions)->active;
}

static void open_file(Preprocessor *pp, File *file, const Source *source)
{
    *file = (File){.lexer = lexer_start(pp->task, source, pp->comments),
                   .name = source->name,
                   .outer_conditions = pp->conditions.count};
    file->next = lexer_next(&file->lexer);
    pp->file = file;
}

static Token take(Preprocessor *pp)
{
    Token token = pp->file->next;
    pp->file->next = lexer_next(&pp->file->lexer);
    if (pp->file != pp->files)
        expander_spend(&pp->expander, 1, token.where);
    return token;
}

// Puts TOKEN_END after the items, without counting it.
static void terminate(Preprocessor *pp, TokenList *list, Location where)
{
    LIST_PUSH(&pp->task->scratch, list, (Token){.text = "", .where = where});
    list->count--;
}

static Location line_end(const Preprocessor *pp)
{
    return pp->line.items[pp->line.count].where;
}

// The text from `first` to the end of the directive, as one token.
static Token rest_of_line(const Preprocessor *pp, Token first)
{
    first.length = line_end(pp).offset - first.where.offset;
    return first;
}

static bool check_name(Preprocessor *pp, Token name)
{
    if (name.kind != TOKEN_WORD)
        task_error(pp->task, name.where, "bad-directive", "expected the name of a macro");
    return name.kind == TOKEN_WORD;
}

// The directive's operands, with macros expanded and TOKEN_END after them.
static const Token *expanded_operands(Preprocessor *pp)
{
    TokenList operands = {pp->line.items + 1, pp->line.count - 1, 0};
    operands = expander_expand(&pp->expander, operands, pp->line.items->where);
    terminate(pp, &operands, line_end(pp));
    return operands.items;
}

// ---- Conditions ----

// Replaces each `defined NAME` and `defined(NAME)` of the line by 0 or 1.
static bool resolve_defined(Preprocessor *pp)
{
    Location end = line_end(pp);
    Token *out = pp->line.items + 1;
    for (const Token *at = out; at->kind != TOKEN_END; at++, out++) {
        *out = *at;
        if (!token_is_word(*at, "defined"))
            continue;
        bool bracketed = token_is_symbol(at[1], '(');
        at += 1 + bracketed;
        if (at->kind != TOKEN_WORD || (bracketed && !token_is_symbol(at[1], ')'))) {
            task_error(pp->task, out->where, "bad-condition", "write this as defined(NAME)");
            return false;
        }
        const char *value = macro_is_defined(&pp->expander, *at) ? "1" : "0";
        *out = (Token){.text = value, .length = 1, .kind = TOKEN_NUMBER, .where = out->where};
        at += bracketed;
    }
    pp->line.count = (uint32_t)(out - pp->line.items);
    terminate(pp, &pp->line, end);
    return true;
}

static bool test_condition(Preprocessor *pp)
{
    const Token *line = pp->line.items;
    bool wants_defined = token_is_word(line[0], "ifdef");
    if (wants_defined || token_is_word(line[0], "ifndef"))
        return check_name(pp, line[1]) && macro_is_defined(&pp->expander, line[1]) == wants_defined;
    return resolve_defined(pp) && evaluate_condition(pp->task, expanded_operands(pp));
}

static void run_if(Preprocessor *pp)
{
    Condition condition = {.where = pp->line.items->where, .active = is_active(pp) && test_condition(pp)};
    condition.decided = condition.active || !is_active(pp);
    LIST_PUSH(&pp->task->scratch, &pp->conditions, condition);
}

static Condition *open_condition(Preprocessor *pp)
{
    if (pp->conditions.count > pp->file->outer_conditions)
        return LIST_LAST(&pp->conditions);
    Token name = pp->line.items[0];
    task_error(pp->task, name.where, "unmatched-directive", "this #%.*s has no #if", TOKEN_TEXT(name));
    return NULL;
}

// #elif too.
static void run_else(Preprocessor *pp)
{
    Token name = pp->line.items[0];
    Condition *condition = open_condition(pp);
    if (!condition)
        return;
    if (condition->has_else)
        task_error(pp->task, name.where, "unmatched-directive",
                   "#%.*s cannot follow #else; is an #endif missing?", TOKEN_TEXT(name));
    condition->has_else = token_is_word(name, "else");
    condition->active = !condition->decided && (condition->has_else || test_condition(pp));
    condition->decided |= condition->active;
}

static void run_endif(Preprocessor *pp)
{
    if (open_condition(pp))
        pp->conditions.count--;
}

// ---- Files ----

// `#pragma once` is remembered as a macro with the file's name, in quotes so that no word can spell it.
static Token once_marker(Preprocessor *pp, const char *file_name)
{
    const char *text = arena_format(&pp->task->scratch, "\"%s\"", file_name ? file_name : "");
    expander_spend(&pp->expander, strlen(text), pp->line.items->where);
    return (Token){.text = text, .length = (uint32_t)strlen(text), .kind = TOKEN_STRING};
}

static const char *include_path(Preprocessor *pp, bool *angled)
{
    Token path = pp->line.items[1];
    *angled = token_is_symbol(path, '<') && token_is_symbol(*LIST_LAST(&pp->line), '>');
    path = *angled ? rest_of_line(pp, path) : *expanded_operands(pp);
    if (*angled || path.kind == TOKEN_STRING)
        return arena_string(&pp->task->scratch, path.text + 1, path.length - 2);
    task_error(pp->task, path.where, "bad-directive", "write this as #include \"FILE\" or #include <FILE>");
    return NULL;
}

static void run_include(Preprocessor *pp)
{
    Task *task = pp->task;
    Location where = pp->line.items[1].where;
    bool angled;
    const char *path = include_path(pp, &angled);
    if (!path)
        return;
    // A missing file ends the task, since each use of its macros would be one more error.
    swz_included_file file = {0};
    if (!pp->options->include)
        task_fail(task, SWZ_ERROR_SHADER, where, "include-not-found",
                  "cannot include '%s': the shader was loaded without an include handler", path);
    if (!pp->options->include(pp->options->user, path, pp->file->name, angled, &file))
        task_fail(task, SWZ_ERROR_SHADER, where, "include-not-found",
                  "cannot find '%s'; check its name and the include folders", path);

    const char *name = file.name ? file.name : path;
    if (macro_is_defined(&pp->expander, once_marker(pp, name)))
        return;
    if (pp->file == pp->files + LIMIT_INCLUDE_DEPTH)
        task_fail(task, SWZ_ERROR_LIMIT, where, "include-too-deep",
                  "includes are nested more than %d deep; does '%s' include itself?", LIMIT_INCLUDE_DEPTH,
                  path);
    size_t size = file.data ? file.data_size : 0;
    if (size > LIMIT_SHADER_BYTES - pp->included_bytes)
        task_fail(task, SWZ_ERROR_LIMIT, where, "expansion-too-large",
                  "the included files come to more than %d bytes", LIMIT_SHADER_BYTES);
    pp->included_bytes += size;

    name = arena_string(task->result, name, strlen(name));
    open_file(pp, pp->file + 1, source_from_bytes(task->result, name, size ? file.data : "", size));
}

static void run_line(Preprocessor *pp)
{
    const Token *operands = expanded_operands(pp);
    uint64_t line;
    if (!parse_unsigned(operands->text, operands->length, &line) || !line || line > INT32_MAX) {
        task_error(pp->task, operands->where, "bad-directive",
                   "write this as #line NUMBER or #line NUMBER \"FILE\", counting from 1");
        return;
    }
    File *file = pp->file;
    uint32_t shift = (uint32_t)line - (line_end(pp).line + 1);
    file->lexer.line += shift;
    file->next.where.line += shift;
    if (operands[1].kind == TOKEN_STRING) {
        Source *renamed = arena_copy(pp->task->result, file->lexer.source, sizeof(Source));
        renamed->name = arena_string(pp->task->result, operands[1].text + 1, operands[1].length - 2);
        file->lexer.source = file->next.where.source = renamed;
    }
}

// ---- The other directives ----

static void run_define(Preprocessor *pp)
{
    if (check_name(pp, pp->line.items[1]))
        macro_define(&pp->expander, pp->line.items + 1);
}

static void run_undef(Preprocessor *pp)
{
    if (check_name(pp, pp->line.items[1]))
        macro_undefine(&pp->expander, pp->line.items[1]);
}

static void run_error(Preprocessor *pp)
{
    Token message = rest_of_line(pp, pp->line.items[0]);
    task_error(pp->task, message.where, "error-directive", "#%.*s", (int)message.length, message.text);
}

// Other pragmas are for other tools.
static void run_pragma(Preprocessor *pp)
{
    if (token_is_word(pp->line.items[1], "once"))
        macro_define(&pp->expander, (Token[]){once_marker(pp, pp->file->name), {.kind = TOKEN_END}});
}

static const struct {
    const char *name;
    void (*run)(Preprocessor *pp);
    bool runs_when_skipping;
} directives[] = {
    {"if", run_if, true},          {"ifdef", run_if, true},     {"ifndef", run_if, true},
    {"elif", run_else, true},      {"else", run_else, true},    {"endif", run_endif, true},
    {"define", run_define, false}, {"undef", run_undef, false}, {"include", run_include, false},
    {"line", run_line, false},     {"error", run_error, false}, {"pragma", run_pragma, false},
};

static void run_directive(Preprocessor *pp)
{
    pp->line.count = 0;
    while (!pp->file->next.starts_line)
        LIST_PUSH(&pp->task->scratch, &pp->line, take(pp));
    if (!pp->line.count)
        return;
    Location end = LIST_LAST(&pp->line)->where;
    end.offset += LIST_LAST(&pp->line)->length;
    terminate(pp, &pp->line, end);

    Token name = pp->line.items[0];
    for (size_t i = 0; i < COUNT_OF(directives); i++) {
        if (token_is_word(name, directives[i].name)) {
            if (directives[i].runs_when_skipping || is_active(pp))
                directives[i].run(pp);
            return;
        }
    }
    if (is_active(pp))
        task_error(pp->task, name.where, "unknown-directive",
                   "there is no directive #%.*s; a comment starts with ; or //", TOKEN_TEXT(name));
}

static void close_conditions(Preprocessor *pp)
{
    for (; pp->conditions.count > pp->file->outer_conditions; pp->conditions.count--)
        task_error(pp->task, LIST_LAST(&pp->conditions)->where, "unmatched-directive",
                   "this condition has no #endif in its file");
}

// The next token that is neither skipped nor part of a directive.
static Token read_token(void *stream)
{
    Preprocessor *pp = stream;
    for (;;) {
        Token token = take(pp);
        if (token.kind == TOKEN_END) {
            close_conditions(pp);
            if (pp->file == pp->files)
                return token;
            pp->file--;
        } else if (token.starts_line && token_is_symbol(token, '#')) {
            run_directive(pp);
        } else if (is_active(pp)) {
            return token;
        }
    }
}

// "NAME" or "NAME=VALUE".
static void predefine(Preprocessor *pp, const char *definition)
{
    Task *task = pp->task;
    char *text = arena_format(task->result, strchr(definition, '=') ? "%s" : "%s=1", definition);
    *strchr(text, '=') = ' ';
    Source *source = NEW(task->result, Source);
    *source = (Source){.name = "<defines>", .text = text, .size = strlen(text)};
    Lexer lexer = lexer_start(task, source, NULL);
    pp->line.count = 0;
    do
        LIST_PUSH(&task->scratch, &pp->line, lexer_next(&lexer));
    while (LIST_LAST(&pp->line)->kind != TOKEN_END);
    if (check_name(pp, pp->line.items[0]))
        macro_define(&pp->expander, pp->line.items);
}

Preprocessor *preprocessor_start(Task *task, const Source *source, const swz_load_options *options,
                                 CommentList *comments)
{
    Preprocessor *pp = NEW(&task->scratch, Preprocessor);
    pp->task = pp->expander.task = task;
    pp->options = options;
    pp->comments = comments;
    pp->expander.read = read_token;
    pp->expander.stream = pp;
    for (uint32_t i = 0; i < options->define_count; i++)
        predefine(pp, options->defines[i]);
    open_file(pp, pp->files, source);
    return pp;
}

Token preprocessor_next(Preprocessor *preprocessor)
{
    return expander_next(&preprocessor->expander);
}
