#include "isa/reflection.h"

#include "base/limits.h"
#include "base/text.h"

const BindingKindInfo binding_kinds[BINDING_KIND_COUNT] = {
    [BINDING_CBUFFER] = {"cbuffer", "NA", "NA", REG_CONSTANT_BUFFER},
    [BINDING_TBUFFER] = {"tbuffer", "NA", "NA", REG_RESOURCE},
    [BINDING_TEXTURE] = {"texture", NULL, NULL, REG_RESOURCE},
    [BINDING_SAMPLER] = {"sampler", "NA", "NA", REG_SAMPLER},
    [BINDING_UAV_TYPED] = {"UAV", NULL, NULL, REG_UAV},
    [BINDING_STRUCTURED] = {"texture", "struct", "r/o", REG_RESOURCE},
    [BINDING_UAV_STRUCTURED] = {"UAV", "struct", "r/w", REG_UAV},
    [BINDING_RAW] = {"texture", "byte", "r/o", REG_RESOURCE},
    [BINDING_UAV_RAW] = {"UAV", "byte", "r/w", REG_UAV},
    [BINDING_UAV_APPEND] = {"UAV", "struct", "append", REG_UAV},
    [BINDING_UAV_CONSUME] = {"UAV", "struct", "consume", REG_UAV},
    [BINDING_UAV_COUNTER] = {"UAV", "struct", "r/w+cnt", REG_UAV},
};

const Sm4Keyword binding_dimensions[] = {
    {"buf", 1}, {"1d", 2},   {"1darray", 3},    {"2d", 4}, {"2darray", 5}, {"2dMS", 6}, {"2darrayMS", 7},
    {"3d", 8},  {"cube", 9}, {"cubearray", 10}, {0},
};

const Sm4Keyword base_types[] = {
    {"void", BASE_VOID},
    {"bool", BASE_BOOL},
    {"int", BASE_INT},
    {"float", BASE_FLOAT},
    {"uint", BASE_UINT},
    {"double", BASE_DOUBLE},
    {"min8float", BASE_MIN8_FLOAT},
    {"min10float", BASE_MIN10_FLOAT},
    {"min16float", BASE_MIN16_FLOAT},
    {"min12int", BASE_MIN12_INT},
    {"min16int", BASE_MIN16_INT},
    {"min16uint", BASE_MIN16_UINT},
    {"dword", BASE_UINT},
    {"half", BASE_FLOAT},
    {0},
};

const Sm4Keyword buffer_kinds[] = {
    {"cbuffer", BUFFER_CONSTANT},
    {"tbuffer", BUFFER_TEXTURE},
    {"interfaces", BUFFER_INTERFACES},
    {"Resource bind info for", BUFFER_ELEMENT},
    {0},
};

enum { WORD_BYTES = 4, REGISTER_WORDS = 4, REGISTER_BYTES = 16 };

typedef struct Namer {
    Task *task;
    Program *program;
    const ReflectedBinding *binding;
    Text path;
    size_t budget; // arrays of structs multiply names, which a small chunk could do without end
} Namer;

static bool spend(Namer *namer, size_t bytes)
{
    namer->budget -= MIN(namer->budget, bytes + sizeof(NamedRegister));
    return namer->budget > 0;
}

swz_type base_value_type(uint32_t base)
{
    switch (base) {
    case BASE_BOOL: return SWZ_TYPE_BOOL;
    case BASE_INT:
    case BASE_MIN12_INT:
    case BASE_MIN16_INT: return SWZ_TYPE_INT;
    case BASE_UINT:
    case BASE_MIN16_UINT: return SWZ_TYPE_UINT;
    case BASE_DOUBLE: return SWZ_TYPE_DOUBLE;
    default: return SWZ_TYPE_FLOAT;
    }
}

// Names the number, vector or matrix at namer->path, and returns the offset of its end.
static uint64_t name_value(Namer *namer, const ReflectedType *type, uint64_t offset)
{
    bool by_column = type->type_class == CLASS_COLUMN_MAJOR;
    uint64_t vectors = (uint64_t)(by_column ? type->columns : type->rows) * MAX(type->elements, 1);
    uint64_t words = (uint64_t)(by_column ? type->rows : type->columns) * (type->base == BASE_DOUBLE ? 2 : 1);
    uint64_t registers_each = (words + REGISTER_WORDS - 1) / REGISTER_WORDS;
    uint64_t registers = vectors * registers_each;
    if (!registers || offset + registers * REGISTER_BYTES > LIMIT_CONSTANT_BYTES)
        return offset;
    Arena *arena = namer->task->result;
    LIST_PUSH(arena, &namer->program->names,
              (NamedRegister){.name = arena_string(arena, text_string(&namer->path), namer->path.length),
                              .file = REG_CONSTANT_BUFFER,
                              .space = namer->binding->space,
                              .number = namer->binding->slot,
                              .registers = (uint32_t)registers,
                              .array_elements = type->elements,
                              .first_word = (uint32_t)(offset / WORD_BYTES),
                              .words_per_register = (uint32_t)MIN(words, REGISTER_WORDS),
                              .type = base_value_type(type->base)});
    return offset + (registers - registers_each) * REGISTER_BYTES + words * WORD_BYTES;
}

// Likewise for a variable or member of any type, whose name it adds to the path.
static uint64_t name_variable(Namer *namer, const char *name, const ReflectedType *type, uint64_t offset,
                              unsigned depth)
{
    if (depth > LIMIT_TYPE_DEPTH || !namer->budget || !spend(namer, namer->path.length + strlen(name)))
        return offset;
    text_add(&namer->path, name);
    if (type->type_class <= CLASS_COLUMN_MAJOR)
        return name_value(namer, type, offset);

    size_t stem = namer->path.length;
    uint64_t end = offset;
    for (uint32_t element = 0; element < MAX(type->elements, 1) && spend(namer, 0); element++) {
        // Each element of an array starts a register.
        uint64_t start = element ? (end + REGISTER_BYTES - 1) / REGISTER_BYTES * REGISTER_BYTES : offset;
        for (uint32_t i = 0; i < type->members.count && namer->budget; i++) {
            const ReflectedMember *member = &type->members.items[i];
            namer->path.length = stem;
            if (type->elements)
                text_format(&namer->path, "[%u]", element);
            text_add_char(&namer->path, '.');
            uint64_t member_end =
                name_variable(namer, member->name, member->type, start + member->offset, depth + 1);
            end = MAX(end, member_end);
        }
    }
    return end;
}

static void name_binding(Namer *namer, const ReflectedBinding *binding)
{
    bool is_buffer = binding->kind == BINDING_CBUFFER;
    uint32_t count = binding->count ? binding->count : SM4_UNBOUNDED - binding->slot;
    LIST_PUSH(namer->task->result, &namer->program->names,
              (NamedRegister){.name = binding->name,
                              .file = binding_kinds[binding->kind].file,
                              .space = binding->space,
                              .number = binding->slot,
                              .registers = is_buffer ? 0 : count,
                              .array_elements = is_buffer || count == 1 ? 0 : count});
}

// A buffer and its binding share only their name.
static const ReflectedBinding *find_binding(Namer *namer, const Reflection *reflection, const char *name)
{
    size_t length = strlen(name);
    FOR_EACH (const ReflectedBinding, binding, &reflection->bindings) {
        if (binding->kind == BINDING_CBUFFER && !strcmp(binding->name, name))
            return binding;
        namer->budget -= MIN(namer->budget, length + 1);
        if (!namer->budget)
            break;
    }
    spend(namer, length);
    return NULL;
}

void reflection_attach(Task *task, Program *program, const Reflection *reflection)
{
    Namer namer = {
        .task = task, .program = program, .path = {.arena = &task->scratch}, .budget = LIMIT_NAME_BYTES};
    program->reflection = reflection;
    FOR_EACH (const ReflectedBinding, binding, &reflection->bindings)
        name_binding(&namer, binding);
    FOR_EACH (const ReflectedBuffer, buffer, &reflection->buffers) {
        if (buffer->kind != BUFFER_CONSTANT || !namer.budget)
            continue;
        namer.binding = find_binding(&namer, reflection, buffer->name);
        for (uint32_t i = 0; namer.binding && i < buffer->variables.count; i++) {
            const ReflectedVariable *variable = &buffer->variables.items[i];
            namer.path.length = 0;
            name_variable(&namer, variable->name, variable->type, variable->offset, 0);
        }
    }
    if (!namer.budget)
        task_warning(task, program->where, "too-many-names",
                     "the constant buffers have too many members to name them all; set the rest by register");
}
