// The tables and heading above each SM2 program of a level-9 listing, written and read.
#include "binary/level9.h"
#include "text/sm4/header.h"
#include "text/sm4/parser.h"
#include "text/sm4/printer.h"

// In the order of level9_tags.
static const char *const headings[COUNT_OF(level9_tags)] = {
    "Level9 shader bytecode:", "XNA shader bytecode:", "XNA Prepass shader bytecode:"};

static const Sm4Keyword conversions[] = {
    {"FLT", LEVEL9_FLOAT}, {"BOOL", LEVEL9_BOOL}, {"INT", LEVEL9_INT}, {"UINT", LEVEL9_UINT}, {0}};

#define CONSTANT_COLUMNS "Target Reg Buffer  Start Reg # of Regs        Data Conversion"
#define LOOP_COLUMNS "Target Reg Buffer  Source Reg Component"
#define SAMPLER_COLUMNS "Target Sampler Source Sampler  Source Resource"
#define RUNTIME_COLUMNS "Target Reg                               Constant Description"
#define POSITION_OFFSET "Vertex Shader position offset"

// ---- Writing ----

static void print_constants(Text *text, const Level9 *level9)
{
    text_add(text,
             "// " CONSTANT_COLUMNS "\n// ---------- ------- --------- --------- ----------------------\n");
    FOR_EACH (const Level9Constants, row, &level9->constants) {
        text_format(text, "// c%-9u cb%-5u %9u %9u  ", row->target, row->buffer, row->first, row->count);
        for (size_t i = 0; i < COUNT_OF(row->conversions); i++) {
            const char *name = sm4_keyword_text(conversions, row->conversions[i]);
            text_add_char(text, i ? ',' : '(');
            if (name)
                text_format(text, "%4s", name);
            else
                text_format(text, "%4u", row->conversions[i]);
        }
        text_add(text, ")\n");
    }
    text_add(text, "//\n");
}

static void print_loops(Text *text, const Level9 *level9)
{
    text_add(text, "// " LOOP_COLUMNS "\n// ---------- ------- ---------- ---------\n");
    FOR_EACH (const Level9Loop, row, &level9->loops)
        text_format(text, "// i%-9u cb%-5u %10u %9u\n", row->target, row->buffer, row->source,
                    row->component);
    text_add(text, "//\n");
}

static void print_samplers(Text *text, const Level9 *level9)
{
    text_add(text, "//\n// Sampler/Resource to DX9 shader sampler mappings:\n//\n"
                   "// " SAMPLER_COLUMNS "\n// -------------- --------------- ----------------\n");
    FOR_EACH (const Level9Sampler, row, &level9->samplers)
        text_format(text, "// s%-13u s%-14u t%-16u\n", row->target, row->sampler, row->resource);
    text_add(text, "//\n");
}

static void print_runtime(Text *text, const Level9 *level9)
{
    text_add(text,
             "//\n// Runtime generated constant mappings:\n//\n"
             "// " RUNTIME_COLUMNS "\n// ---------- --------------------------------------------------\n");
    FOR_EACH (const Level9Runtime, row, &level9->runtime) {
        if (row->meaning)
            text_format(text, "// c%-9u %50u\n", row->target, row->meaning);
        else
            text_format(text, "// c%-9u %50s\n", row->target, POSITION_OFFSET);
    }
    text_add(text, "//\n");
}

void sm4_print_level9(Sm4Printer *printer, const Level9 *level9)
{
    Text *text = printer->text;
    if (level9->loops.count || level9->constants.count)
        text_add(text, "//\n// Constant buffer to DX9 shader constant mappings:\n//\n");
    if (level9->loops.count)
        print_loops(text, level9);
    if (level9->constants.count)
        print_constants(text, level9);
    if (level9->samplers.count)
        print_samplers(text, level9);
    if (level9->runtime.count)
        print_runtime(text, level9);
    for (size_t i = 0; i < COUNT_OF(headings); i++)
        if (level9_tags[i] == level9->tag)
            text_format(text, "//\n// %s\n//\n", headings[i]);
    Text code = {.arena = &printer->task->scratch};
    print_sm1(printer->task, level9->program, printer->style, &code, NULL);
    text_append(text, code.data, code.length);
}

// ---- Reading ----

typedef struct Row {
    HeaderLine line;
    uint32_t next; // word
    bool is_wrong;
} Row;

static uint16_t read_cell(Row *row, const char *prefix, uint32_t most)
{
    Span cell = row->line.words[row->next++];
    size_t length = strlen(prefix);
    uint32_t number = 0;
    row->is_wrong |= cell.length <= length || !same_word(cell.text, length, prefix) ||
                     !span_number((Span){cell.text + length, cell.length - length}, &number) || number > most;
    return (uint16_t)number;
}

// "( FLT,BOOL, INT, FLT)", whose words are wherever the spaces fall.
static void read_conversions(Row *row, uint8_t values[4])
{
    const Span *last = &row->line.words[row->line.count - 1];
    const char *at = row->line.words[row->next].text, *end = last->text + last->length;
    for (unsigned i = 0; i < 4; i++) {
        while (at < end && strchr("(, \t", *at))
            at++;
        Span name = {at, 0};
        for (; at < end && !strchr("), \t", *at); at++)
            name.length++;
        const Sm4Keyword *keyword = sm4_keyword_find(conversions, name.text, name.length);
        uint32_t value = keyword ? keyword->value : 0;
        row->is_wrong |= !keyword && (!span_number(name, &value) || value > UINT8_MAX);
        values[i] = (uint8_t)value;
    }
}

static void read_constants(Arena *arena, Row *row, Level9 *level9)
{
    Level9Constants constants = {.target = read_cell(row, "c", UINT16_MAX)};
    constants.buffer = read_cell(row, "cb", UINT16_MAX);
    constants.first = read_cell(row, "", UINT16_MAX);
    constants.count = read_cell(row, "", UINT16_MAX);
    read_conversions(row, constants.conversions);
    LIST_PUSH(arena, &level9->constants, constants);
}

static void read_loop(Arena *arena, Row *row, Level9 *level9)
{
    Level9Loop loop = {.target = read_cell(row, "i", UINT16_MAX)};
    loop.buffer = read_cell(row, "cb", UINT16_MAX);
    loop.source = read_cell(row, "", UINT16_MAX);
    loop.component = read_cell(row, "", UINT16_MAX);
    LIST_PUSH(arena, &level9->loops, loop);
}

static void read_sampler(Arena *arena, Row *row, Level9 *level9)
{
    Level9Sampler sampler = {.target = (uint8_t)read_cell(row, "s", UINT8_MAX)};
    sampler.sampler = (uint8_t)read_cell(row, "s", UINT8_MAX);
    sampler.resource = (uint8_t)read_cell(row, "t", UINT8_MAX);
    LIST_PUSH(arena, &level9->samplers, sampler);
}

static void read_runtime(Arena *arena, Row *row, Level9 *level9)
{
    Level9Runtime runtime = {.target = read_cell(row, "c", UINT16_MAX)};
    if (!span_spells(row->line.words[row->next], "Vertex"))
        runtime.meaning = read_cell(row, "", UINT16_MAX);
    LIST_PUSH(arena, &level9->runtime, runtime);
}

typedef struct Level9TableSyntax {
    const char *first_titles, *example;
    void (*read)(Arena *arena, Row *row, Level9 *level9);
} Level9TableSyntax;

static const Level9TableSyntax tables[] = {
    {"Target Reg Buffer Start", "c1 cb0 0 4 (FLT, FLT, INT, BOOL)", read_constants},
    {"Target Reg Buffer Source", "i0 cb0 2 1", read_loop},
    {"Target Sampler Source", "s0 s0 t0", read_sampler},
    {"Target Reg Constant", "c0 " POSITION_OFFSET, read_runtime},
};

static void read_table(Header *header, const Level9TableSyntax *table, Level9 *level9)
{
    for (Row row = {0}; header_next_row(header, &row.line); row = (Row){0}) {
        if (row.line.words[0].text[0] == '-')
            continue;
        table->read(header->task->result, &row, level9);
        if (row.is_wrong)
            task_error(header->task, row.line.where, "bad-mapping-row",
                       "a row of this table is like '%s', and an empty comment ends it", table->example);
    }
}

// 0 if the line is no heading.
static uint32_t tag_of_heading(const HeaderLine *line)
{
    for (size_t i = 0; i < COUNT_OF(headings); i++)
        if (header_line_starts(line, headings[i]))
            return level9_tags[i];
    return 0;
}

bool sm4_read_level9(Parser *parser, uint32_t first_comment, Level9 *level9)
{
    *level9 = (Level9){.program = parser->program};
    if (first_comment == parser->comments.count)
        return false;
    const Comment *comments = parser->comments.items;
    Header header = {
        .task = parser->task, .next = comments + first_comment, .end = comments + parser->comments.count};
    Header tables_start = header;
    HeaderLine line;
    while (!level9->tag && header_next_line(&header, &line))
        level9->tag = tag_of_heading(&line);
    for (header = tables_start; level9->tag && header_next_line(&header, &line);)
        for (size_t i = 0; i < COUNT_OF(tables); i++)
            if (header_line_starts(&line, tables[i].first_titles))
                read_table(&header, &tables[i], level9);
    return level9->tag != 0;
}
