#include "opcodes/cases.h"

#include "support/test.h"

#include <glob.h>
#include <stdio.h>
#include <stdlib.h>

typedef struct Reader {
    Arena *arena;
    OpcodeCases cases;
    const char *file;
    uint32_t line;
    char *rest; // of the line
    OpcodeCase current;
    bool has_variants;
} Reader;

static _Noreturn void reject(const Reader *reader, const char *problem, const char *word)
{
    fprintf(stderr, "%s:%u: %s: '%s'\n", reader->file, reader->line, problem, word);
    exit(EXIT_FAILURE);
}

// Cuts the text up to the next `separator` off the front. NULL when none is left.
static char *split_off(char **text, char separator)
{
    char *piece = *text;
    if (!*piece)
        return NULL;
    char *end = strchr(piece, separator);
    *text = end ? end + 1 : piece + strlen(piece);
    if (end)
        *end = '\0';
    return piece;
}

static char *next_word(Reader *reader)
{
    char *word = split_off(&reader->rest, ' ');
    reader->rest += strspn(reader->rest, " ");
    return word;
}

static char *required_word(Reader *reader)
{
    if (!*reader->rest)
        reject(reader, "the line ends too soon", "");
    return next_word(reader);
}

static bool is(const char *word, const char *spelling)
{
    return strcmp(word, spelling) == 0;
}

// ---- Values ----

static double read_real(const Reader *reader, const char *text)
{
    char *end;
    double value = strtod(text, &end);
    if (end == text || *end)
        reject(reader, "not a number", text);
    return value;
}

static uint64_t read_bits(const Reader *reader, const char *text, swz_type type)
{
    bool raw = strncmp(text, "0x", 2) == 0 && !strchr(text, 'p');
    if (raw || type == SWZ_TYPE_INT) {
        char *end;
        uint64_t bits = strtoull(text, &end, 0);
        if (end == text || *end)
            reject(reader, "not an integer", text);
        return bits;
    }
    double value = read_real(reader, text);
    if (type == SWZ_TYPE_FLOAT)
        return float_bits((float)value);
    uint64_t bits;
    memcpy(&bits, &value, sizeof bits);
    return bits;
}

static CaseWord read_word(const Reader *reader, const char *text, swz_type type)
{
    if (is(text, "_"))
        return (CaseWord){.match = MATCH_ANY};
    if (is(text, "zero"))
        return (CaseWord){.match = MATCH_ZERO};
    if (text[0] == '~')
        return (CaseWord){.match = MATCH_NEAR, .near = read_real(reader, text + 1)};
    return (CaseWord){is(text, "nan") ? MATCH_NAN : MATCH_BITS, (uint32_t)read_bits(reader, text, type), 0};
}

static CaseCell read_cell(const Reader *reader, char *text, swz_type type)
{
    CaseCell cell = {0};
    if (is(text, "_"))
        return cell;
    for (const char *value; (value = split_off(&text, ','));) {
        if (type != SWZ_TYPE_DOUBLE) {
            LIST_PUSH(reader->arena, &cell, read_word(reader, value, type));
            continue;
        }
        uint64_t bits = read_bits(reader, value, type);
        bool nan = is(value, "nan");
        LIST_PUSH(reader->arena, &cell, (CaseWord){nan ? MATCH_ANY : MATCH_BITS, (uint32_t)bits, 0});
        LIST_PUSH(reader->arena, &cell, (CaseWord){nan ? MATCH_DOUBLE_NAN : MATCH_BITS, bits >> 32, 0});
    }
    return cell;
}

// NAME, NAME.MASK or NAME.*, then perhaps :int or :double.
static CaseColumn read_column(const Reader *reader, char *text)
{
    char *name = split_off(&text, ':');
    CaseColumn column = {.name = name, .type = SWZ_TYPE_FLOAT};
    if (is(text, "int"))
        column.type = SWZ_TYPE_INT;
    else if (is(text, "double"))
        column.type = SWZ_TYPE_DOUBLE;
    else if (*text)
        reject(reader, "unknown type", text);
    char *star = strstr(name, ".*");
    column.spread = star != NULL;
    if (star)
        *star = '\0';
    return column;
}

// ---- Lines ----

static void finish_case(Reader *reader)
{
    const OpcodeCase *test = &reader->current;
    if (test->title && !reader->has_variants) {
        bool has_rows = test->groups.count && LIST_LAST(&test->groups)->rows.count;
        if (!has_rows && !test->refusal && !test->only_loads)
            reject(reader, "the case before this line expects nothing", test->title);
        LIST_PUSH(reader->arena, &reader->cases, *test);
    }
    reader->current = (OpcodeCase){.file = reader->file, .line = reader->line, .source.arena = reader->arena};
    reader->has_variants = false;
}

static void read_covers(Reader *reader)
{
    for (const char *mnemonic; (mnemonic = next_word(reader));)
        LIST_PUSH(reader->arena, &reader->current.covers, mnemonic);
}

static void read_dialect(Reader *reader)
{
    const char *word = required_word(reader);
    if (!is(word, "d3d8") && !is(word, "d3d9"))
        reject(reader, "unknown dialect", word);
    reader->current.dialect = is(word, "d3d8") ? SWZ_DIALECT_D3D8 : SWZ_DIALECT_D3D9;
}

static void read_ieee(Reader *reader)
{
    reader->current.float_rules = SWZ_FLOAT_IEEE;
}

static void read_relative(Reader *reader)
{
    reader->current.relative_error = read_real(reader, required_word(reader));
}

static void read_absolute(Reader *reader)
{
    reader->current.absolute_error = read_real(reader, required_word(reader));
}

static void read_refused(Reader *reader)
{
    reader->current.refusal = required_word(reader);
}

static void read_loads(Reader *reader)
{
    reader->current.only_loads = true;
}

static void read_variant(Reader *reader)
{
    OpcodeCase variant = reader->current;
    if (!variant.refusal || variant.covers.count)
        reject(reader, "'with' belongs in a refused case with no 'covers'", reader->rest);
    const char *mnemonic = arena_string(reader->arena, reader->rest, strcspn(reader->rest, " "));
    LIST_PUSH(reader->arena, &variant.covers, mnemonic);
    variant.line = reader->line;
    variant.title = arena_format(reader->arena, "%s: %s", variant.title, mnemonic);
    variant.source = (Text){.arena = reader->arena};
    text_format(&variant.source, "%s%s\n", text_string(&reader->current.source), reader->rest);
    LIST_PUSH(reader->arena, &reader->cases, variant);
    reader->has_variants = true;
}

static void read_constant(Reader *reader, bool whole_buffer)
{
    OpcodeCase *test = &reader->current;
    CaseColumn column = read_column(reader, required_word(reader));
    LIST(uint32_t) words = {0};
    for (char *text; (text = next_word(reader));) {
        CaseCell cell = read_cell(reader, text, column.type);
        FOR_EACH (CaseWord, word, &cell)
            LIST_PUSH(reader->arena, &words, word->bits);
    }
    if (!test->groups.count || LIST_LAST(&test->groups)->rows.count)
        LIST_PUSH(reader->arena, &test->groups, (CaseGroup){0});
    CaseGroup *group = LIST_LAST(&test->groups);
    LIST_PUSH(reader->arena, &group->constants,
              (CaseConstant){column.name, whole_buffer, words.items, words.count});
}

static void read_set(Reader *reader)
{
    read_constant(reader, false);
}

static void read_bind(Reader *reader)
{
    read_constant(reader, true);
}

static void read_table(Reader *reader)
{
    if (reader->current.columns.count)
        reject(reader, "a case has one table", reader->rest);
    bool expected = false;
    for (char *word; (word = next_word(reader));) {
        if (is(word, "->")) {
            expected = true;
            continue;
        }
        CaseColumn column = read_column(reader, word);
        column.expected = expected;
        LIST_PUSH(reader->arena, &reader->current.columns, column);
    }
    if (!expected || !LIST_LAST(&reader->current.columns)->expected)
        reject(reader, "the table has no result after", "->");
}

static void read_row(Reader *reader)
{
    OpcodeCase *test = &reader->current;
    CaseRow row = {reader->line, NEW_ARRAY(reader->arena, CaseCell, test->columns.count)};
    bool expected = false;
    for (uint32_t i = 0; i < test->columns.count; i++) {
        const CaseColumn *column = &test->columns.items[i];
        if (column->expected != expected && !is(required_word(reader), "->"))
            reject(reader, "'->' must come before the cell for", column->name);
        expected = column->expected;
        row.cells[i] = read_cell(reader, required_word(reader), column->type);
    }
    if (*reader->rest)
        reject(reader, "more cells than columns", reader->rest);
    if (!test->groups.count)
        LIST_PUSH(reader->arena, &test->groups, (CaseGroup){0});
    CaseGroup *group = LIST_LAST(&test->groups);
    LIST_PUSH(reader->arena, &group->rows, row);
}

static const struct {
    const char *keyword;
    void (*read)(Reader *reader);
} directives[] = {
    {"covers", read_covers},     {"dialect", read_dialect},   {"ieee", read_ieee},
    {"relative", read_relative}, {"absolute", read_absolute}, {"refused", read_refused},
    {"loads", read_loads},       {"with", read_variant},      {"set", read_set},
    {"bind", read_bind},         {"table", read_table},
};

static void read_directive(Reader *reader)
{
    const char *keyword = next_word(reader);
    if (is(keyword, "case")) {
        finish_case(reader);
        reader->current.title = reader->rest;
        return;
    }
    for (size_t i = 0; reader->current.title && i < COUNT_OF(directives); i++) {
        if (is(keyword, directives[i].keyword)) {
            directives[i].read(reader);
            return;
        }
    }
    reject(reader, "unknown directive, or one outside a case", keyword);
}

static void read_line(Reader *reader, char *line)
{
    line[strcspn(line, "#")] = '\0';
    reader->rest = line + strspn(line, " ");
    if (!*reader->rest)
        return;
    if (reader->rest == line)
        read_directive(reader);
    else if (reader->current.columns.count)
        read_row(reader);
    else if (reader->current.title)
        text_format(&reader->current.source, "%s\n", reader->rest);
    else
        reject(reader, "outside a case", reader->rest);
}

OpcodeCases read_opcode_cases(Arena *arena)
{
    Reader reader = {.arena = arena, .file = SOURCE_DIR "/tests/opcodes/*.cases"};
    glob_t paths;
    if (glob(reader.file, 0, NULL, &paths) != 0)
        reject(&reader, "no files", "*.cases");
    for (size_t i = 0; i < paths.gl_pathc; i++) {
        size_t size;
        char *contents = read_whole_file(paths.gl_pathv[i], &size);
        char *text = arena_string(arena, contents, size);
        free(contents);
        reader.file = arena_format(arena, "%s", paths.gl_pathv[i] + sizeof SOURCE_DIR);
        reader.line = 1;
        for (char *line; (line = split_off(&text, '\n')); reader.line++)
            read_line(&reader, line);
        finish_case(&reader);
    }
    globfree(&paths);
    return reader.cases;
}

swz_shader *load_opcode_case(swz_context *context, const OpcodeCase *test, const char *source)
{
    swz_diagnostics *diagnostics;
    assert_int_equal(swz_diagnostics_create(context, &diagnostics), SWZ_OK);
    swz_load_options options = SWZ_INIT(swz_load_options);
    options.name = "assembly";
    options.dialect = test->dialect;
    swz_shader *shader = NULL;
    swz_status status = swz_shader_load(context, source, strlen(source), &options, &shader, diagnostics);
    for (size_t i = 0; status != SWZ_OK && i < swz_diagnostics_count(diagnostics); i++)
        print_error("%s:%u: %s", test->file, test->line, swz_diagnostics_get(diagnostics, i)->text);
    swz_diagnostics_destroy(diagnostics);
    assert_int_equal(status, SWZ_OK);
    return shader;
}
