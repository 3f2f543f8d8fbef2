#include "isa/constant_table.h"

#include "base/text.h"

// Arrays of structs multiply names, so a small table could otherwise ask for any amount of work.
enum { NAME_BUDGET = 4 << 20, REGISTER_WORDS = 4 };

typedef struct Namer {
    Task *task;
    Program *program;
    const Constant *constant;
    uint32_t used; // of the constant's registers
    size_t spent;
} Namer;

static bool has_room(const Namer *namer)
{
    return namer->used < namer->constant->registers && namer->spent < NAME_BUDGET;
}

static void add_name(Namer *namer, const char *name, uint32_t first, uint32_t elements, uint32_t words)
{
    RegisterFile file = namer->constant->file;
    NamedRegister named = {.name = arena_string(namer->task->result, name, strlen(name)),
                           .file = file,
                           .number = namer->constant->first + first,
                           .registers = namer->used - first,
                           .array_elements = elements,
                           .words_per_register = words};
    named.type = file == REG_INT_CONSTANT    ? SWZ_TYPE_INT
                 : file == REG_BOOL_CONSTANT ? SWZ_TYPE_BOOL
                                             : SWZ_TYPE_FLOAT;
    LIST_PUSH(namer->task->result, &namer->program->names, named);
}

static uint32_t registers_per_element(const ConstantVariable *variable, RegisterFile file)
{
    if (file == REG_BOOL_CONSTANT)
        return (uint32_t)variable->rows * variable->columns;
    if (variable->kind == CONSTANT_MATRIX_COLUMNS)
        return variable->columns;
    return variable->kind == CONSTANT_MATRIX_ROWS ? variable->rows : 1;
}

static uint32_t words_per_register(const ConstantVariable *variable, RegisterFile file)
{
    if (file == REG_SAMPLER || file == REG_BOOL_CONSTANT)
        return file == REG_BOOL_CONSTANT;
    uint32_t words = variable->kind == CONSTANT_MATRIX_COLUMNS ? variable->rows : variable->columns;
    return MAX(MIN(words, REGISTER_WORDS), 1);
}

static void name_values(Namer *namer, const ConstantVariable *variable, const char *name, bool is_member)
{
    RegisterFile file = namer->constant->file;
    uint32_t each = MAX(registers_per_element(variable, file), 1), first = namer->used;
    uint32_t registers = namer->constant->registers - first;
    if (is_member)
        registers = (uint32_t)MIN(registers, (uint64_t)each * MAX(variable->elements, 1));
    namer->used += registers;
    // An array whose last element was cut short no longer divides equally.
    bool is_array = variable->elements > 1 && registers % each == 0;
    add_name(namer, name, first, is_array ? registers / each : 0, words_per_register(variable, file));
}

static void name_variable(Namer *namer, const ConstantVariable *variable, const char *name, bool is_member)
{
    Arena *scratch = &namer->task->scratch;
    namer->spent += sizeof(NamedRegister) + strlen(name);
    if (!variable->members.count) {
        name_values(namer, variable, name, is_member);
        return;
    }
    for (uint32_t i = 0; i < MAX(variable->elements, 1u) && has_room(namer); i++) {
        const char *element = variable->elements > 1 ? arena_format(scratch, "%s[%u]", name, i) : name;
        for (uint32_t m = 0; m < variable->members.count && has_room(namer); m++) {
            const ConstantVariable *member = &variable->members.items[m];
            name_variable(namer, member, arena_format(scratch, "%s.%s", element, member->name), true);
        }
    }
}

void name_constants(Task *task, const ConstantTable *table, Program *program)
{
    Namer namer = {.task = task, .program = program};
    FOR_EACH (const Constant, constant, &table->constants) {
        namer.constant = constant;
        namer.used = 0;
        if (has_room(&namer))
            name_variable(&namer, &constant->variable, constant->variable.name, false);
    }
    if (namer.spent >= NAME_BUDGET)
        task_warning(task, program->where, "constant-table",
                     "the constant table has too many names; use registers for those after the first %u",
                     program->names.count);
}
