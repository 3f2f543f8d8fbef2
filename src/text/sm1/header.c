// The names of constants, from the comments above a listing:
//
//     Parameters:
//       struct
//       {
//           row_major float3x3 turn;
//       } lights[2];
//     Registers:
//       lights       c4       6
//
// These are only comments, so a line that does not fit is passed over.
#include "base/number.h"
#include "base/text.h"
#include "isa/constant_table.h"
#include "text/sm1/parser.h"

enum {
    MOST_FIELDS = 4,
    SEARCH_BUDGET = 4 << 20 // comparisons of names, past which constants have no types
};

typedef struct Fields {
    Token items[MOST_FIELDS];
    uint32_t count; // 0 if there are too many
} Fields;

typedef struct HeaderReader {
    Arena *arena;
    ConstantVariable scopes[CONSTANT_TYPE_MAX_DEPTH]; // the members of the first are the parameters
    uint32_t depth;
    size_t comparisons;
    ConstantTable table;
} HeaderReader;

static Fields split(const Comment *comment)
{
    Fields fields = {0};
    const char *end = comment->text + comment->length;
    for (const char *at = comment->text; at < end; at += at < end) {
        const char *start = at;
        while (at < end && *at != ' ' && *at != '\t')
            at++;
        if (at == start)
            continue;
        if (fields.count == MOST_FIELDS)
            return (Fields){0};
        fields.items[fields.count++] =
            (Token){.text = start, .length = (uint32_t)(at - start), .kind = TOKEN_WORD};
    }
    return fields;
}

static bool is_dimension(char c)
{
    return c >= '1' && c <= '4';
}

// "float", "int3", "float4x3", "sampler2D".
static ConstantVariable read_type(Token type, bool row_major)
{
    const char *end = type.text + type.length;
    ConstantVariable variable = {.kind = CONSTANT_SCALAR, .rows = 1, .columns = 1};
    if (!is_dimension(end[-1]))
        return variable;
    variable.kind = CONSTANT_VECTOR;
    variable.columns = (uint16_t)(end[-1] - '0');
    if (type.length > 3 && end[-2] == 'x' && is_dimension(end[-3])) {
        variable.kind = row_major ? CONSTANT_MATRIX_ROWS : CONSTANT_MATRIX_COLUMNS;
        variable.rows = (uint16_t)(end[-3] - '0');
    }
    return variable;
}

// `declarator` is "name;" or "name[4];".
static void add_variable(HeaderReader *reader, ConstantVariable variable, Token declarator)
{
    const char *end = declarator.text + declarator.length - 1;
    const char *bracket = memchr(declarator.text, '[', declarator.length);
    uint64_t elements = 1;
    if (*end != ';' ||
        (bracket && (end[-1] != ']' || !parse_unsigned(bracket + 1, (size_t)(end - bracket - 2), &elements))))
        return;
    variable.name =
        arena_string(reader->arena, declarator.text, (size_t)((bracket ? bracket : end) - declarator.text));
    variable.elements = (uint16_t)MIN(elements, UINT16_MAX);
    LIST_PUSH(reader->arena, &reader->scopes[reader->depth].members, variable);
}

static void read_parameter(HeaderReader *reader, const Fields *fields)
{
    const Token *first = fields->items, *last = first + fields->count - 1;
    if (token_is_word(*first, "struct")) {
        if (reader->depth + 1 < COUNT_OF(reader->scopes))
            reader->scopes[++reader->depth] = (ConstantVariable){.kind = CONSTANT_STRUCT};
    } else if (token_is_word(*first, "}")) {
        if (!reader->depth)
            return;
        reader->depth--;
        add_variable(reader, reader->scopes[reader->depth + 1], *last);
    } else if (last > first) {
        ConstantVariable variable = read_type(last[-1], token_is_word(*first, "row_major"));
        variable.listed_type = arena_string(reader->arena, last[-1].text, last[-1].length);
        add_variable(reader, variable, *last);
    }
}

static ConstantVariable find_parameter(HeaderReader *reader, Token name)
{
    const char *wanted = arena_string(reader->arena, name.text, name.length);
    FOR_EACH (const ConstantVariable, variable, &reader->scopes[0].members) {
        reader->comparisons += name.length;
        if (reader->comparisons > SEARCH_BUDGET)
            break;
        if (!strcmp(variable->name, wanted))
            return *variable;
    }
    return (ConstantVariable){
        .name = wanted, .kind = CONSTANT_VECTOR, .rows = 1, .columns = 4, .elements = 1};
}

static void read_register_row(HeaderReader *reader, const Fields *fields)
{
    static const RegisterFile files[] = {REG_CONSTANT, REG_INT_CONSTANT, REG_BOOL_CONSTANT, REG_SAMPLER};
    Token name = fields->items[0], first = fields->items[1], size = fields->items[2];
    uint64_t number, registers;
    if (fields->count != 3 || !parse_unsigned(first.text + 1, first.length - 1, &number) ||
        !parse_unsigned(size.text, size.length, &registers) || MAX(number, registers) > UINT16_MAX)
        return;
    for (size_t i = 0; i < COUNT_OF(files); i++)
        if (same_word(first.text, 1, register_infos[files[i]].spelling))
            LIST_PUSH(reader->arena, &reader->table.constants,
                      (Constant){.variable = find_parameter(reader, name),
                                 .file = files[i],
                                 .first = (uint32_t)number,
                                 .registers = (uint32_t)registers});
}

void sm1_read_header(Parser *parser)
{
    HeaderReader reader = {.arena = parser->task->result};
    void (*read_line)(HeaderReader *, const Fields *) = NULL;
    FOR_EACH (const Comment, comment, &parser->comments) {
        Fields fields = split(comment);
        if (!fields.count)
            continue;
        Token last = fields.items[fields.count - 1];
        if (last.text[last.length - 1] == ':')
            read_line = token_is_word(last, "Parameters:")  ? read_parameter
                        : token_is_word(last, "Registers:") ? read_register_row
                                                            : NULL;
        else if (read_line)
            read_line(&reader, &fields);
    }
    parser->program->listed_constants = arena_copy(reader.arena, &reader.table, sizeof reader.table);
    name_constants(parser->task, &reader.table, parser->program);
}
