// The comments that show a constant table. header.c reads them back.
#include "text/sm1/printer.h"

#include <float.h>
#include <stdlib.h>

enum { PARAMETER_INDENT = 3, MEMBER_INDENT = 4, NARROWEST_NAMES = 12, WIDEST_NAMES = 256 };

// By the CTAB format's number.
static const char *const type_names[] = {
    "void",      "bool",      "int",         "float",       "string",      "texture",
    "texture1D", "texture2D", "texture3D",   "textureCUBE", "sampler",     "sampler1D",
    "sampler2D", "sampler3D", "samplerCUBE", "pixelshader", "vertexshader"};

static void repeat(Text *text, char c, size_t count)
{
    char run[32];
    memset(run, c, sizeof run);
    for (size_t done = 0; done < count; done += sizeof run)
        text_append(text, run, MIN(count - done, sizeof run));
}

static void start_line(Text *text, size_t indent)
{
    text_add(text, "//");
    repeat(text, ' ', indent);
}

static void add_name(Text *text, const char *name)
{
    text_add_printable(text, name, strlen(name));
}

static void pad(Text *text, size_t start, size_t width)
{
    repeat(text, ' ', width - MIN(width, text->length - start));
}

// ---- Parameters ----

static void print_type(Text *text, const ConstantVariable *variable)
{
    if (variable->kind == CONSTANT_MATRIX_ROWS)
        text_add(text, "row_major ");
    text_add(text, variable->base_type < COUNT_OF(type_names) ? type_names[variable->base_type] : "unknown");
    if (variable->kind == CONSTANT_VECTOR)
        text_format(text, "%u", variable->columns);
    else if (variable->kind == CONSTANT_MATRIX_ROWS || variable->kind == CONSTANT_MATRIX_COLUMNS)
        text_format(text, "%ux%u", variable->rows, variable->columns);
}

// `previous` is the variable above it in the same scope, or NULL. A blank line sets a struct apart.
static void print_variable(Text *text, const ConstantVariable *variable, const ConstantVariable *previous,
                           size_t indent)
{
    bool is_struct = variable->kind == CONSTANT_STRUCT;
    if (previous && (is_struct || previous->kind == CONSTANT_STRUCT)) {
        start_line(text, indent);
        text_add_char(text, '\n');
    }
    start_line(text, indent);
    if (is_struct) {
        text_add(text, "struct\n");
        start_line(text, indent);
        text_add(text, "{\n");
        FOR_EACH (const ConstantVariable, member, &variable->members)
            print_variable(text, member, member > variable->members.items ? member - 1 : NULL,
                           indent + MEMBER_INDENT);
        text_add(text, "//\n");
        start_line(text, indent);
        text_add_char(text, '}');
    } else {
        print_type(text, variable);
    }
    text_add_char(text, ' ');
    add_name(text, variable->name);
    if (variable->elements > 1)
        text_format(text, "[%u]", variable->elements);
    text_add(text, ";\n");
}

static void print_parameters(Text *text, const ConstantTable *table)
{
    text_add(text, "//\n// Parameters:\n//\n");
    const ConstantVariable *previous = NULL;
    FOR_EACH (const Constant, constant, &table->constants) {
        if (previous && !strcmp(previous->name, constant->variable.name))
            continue; // the same variable in another register file
        print_variable(text, &constant->variable, previous, PARAMETER_INDENT);
        previous = &constant->variable;
    }
    text_add(text, "//\n");
}

// ---- Registers and their default values ----

// In the order b#, i#, c#, s#, and then by number.
static int compare_registers(const void *left, const void *right)
{
    static const int ranks[REGISTER_FILE_COUNT] = {
        [REG_INT_CONSTANT] = 1, [REG_CONSTANT] = 2, [REG_SAMPLER] = 3};
    const Constant *a = left, *b = right;
    if (a->file != b->file)
        return ranks[a->file] - ranks[b->file];
    return a->first != b->first ? (int)a->first - (int)b->first : strcmp(a->variable.name, b->variable.name);
}

static void print_registers(Text *text, const Constant *constants, uint32_t count)
{
    size_t width = NARROWEST_NAMES;
    for (uint32_t i = 0; i < count; i++)
        width = MAX(width, MIN(strlen(constants[i].variable.name), WIDEST_NAMES));
    text_add(text, "//\n// Registers:\n//\n//   Name");
    repeat(text, ' ', width - strlen("Name"));
    text_add(text, " Reg   Size\n//   ");
    repeat(text, '-', width);
    text_add(text, " ----- ----\n");
    for (const Constant *constant = constants; constant < constants + count; constant++) {
        start_line(text, PARAMETER_INDENT);
        size_t start = text->length;
        add_name(text, constant->variable.name);
        pad(text, start, width);
        text_format(text, " %s%-4u %4u\n", register_infos[constant->file].spelling, constant->first,
                    constant->registers);
    }
    text_add(text, "//\n");
}

static void print_default_register(Text *text, const Constant *constant, uint32_t index)
{
    text_format(text, "//     %s%-3u = ", register_infos[constant->file].spelling, constant->first + index);
    if (constant->file == REG_BOOL_CONSTANT) {
        text_add(text, constant->defaults[index] ? "TRUE;\n" : "FALSE;\n");
        return;
    }
    for (uint32_t i = 0; i < 4; i++) {
        uint32_t word = constant->defaults[4 * index + i];
        text_add(text, i ? ", " : "{ ");
        if (constant->file == REG_INT_CONSTANT)
            text_format(text, "%d", (int32_t)word);
        else
            sm1_print_float(text, word, FLT_DIG);
    }
    text_add(text, " };\n");
}

static void print_defaults(Text *text, const Constant *constants, uint32_t count)
{
    const char *heading = "//\n// Default values:\n//\n";
    for (const Constant *constant = constants; constant < constants + count; constant++) {
        if (!constant->default_count)
            continue;
        text_add(text, heading);
        heading = "";
        start_line(text, PARAMETER_INDENT);
        add_name(text, constant->variable.name);
        text_add_char(text, '\n');
        for (uint32_t i = 0; i < constant->registers; i++)
            print_default_register(text, constant, i);
        text_add(text, "//\n");
    }
}

void sm1_print_header(Arena *scratch, const ConstantTable *table, bool with_defaults, Text *text)
{
    if (table->creator) {
        text_add(text, "//\n// Generated by ");
        add_name(text, table->creator);
        text_add_char(text, '\n');
    }
    uint32_t count = table->constants.count;
    if (!count)
        return;
    Constant *sorted = arena_copy(scratch, table->constants.items, count * sizeof *sorted);
    qsort(sorted, count, sizeof *sorted, compare_registers);
    print_parameters(text, table);
    print_registers(text, sorted, count);
    if (with_defaults)
        print_defaults(text, sorted, count);
    text_add_char(text, '\n');
}
