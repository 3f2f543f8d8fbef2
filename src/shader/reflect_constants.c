// The variables of a constant table (SM1-3) or of constant buffers (SM4/5), with their types and defaults.
#include "base/limits.h"
#include "base/text.h"
#include "binary/ctab.h"
#include "binary/dxbc.h"
#include "isa/interface.h"
#include "isa/reflection.h"
#include "shader/reflect.h"

#include <stdlib.h>

enum { WORD_BYTES = 4, REGISTER_WORDS = 4 };

// Spells a type. The two formats number their classes, and their first base types, alike.
typedef struct Speller {
    Reflector *reflector;
    Text text;
    uint32_t value_types; // a bit for each swz_type met
} Speller;

static bool spell(Speller *speller, const char *words)
{
    if (!speller->reflector->budget || !reflector_spend(speller->reflector, strlen(words) + 1))
        return false;
    text_add(&speller->text, words);
    return true;
}

static void spell_number(Speller *speller, TypeClass type_class, uint32_t base, uint32_t rows,
                         uint32_t columns)
{
    const char *name = sm4_keyword_text(base_types, base);
    speller->value_types |= 1u << base_value_type(base);
    spell(speller, type_class > CLASS_COLUMN_MAJOR || !name ? "object" : name);
    if (type_class == CLASS_VECTOR)
        text_format(&speller->text, "%u", columns);
    else if (type_class == CLASS_ROW_MAJOR || type_class == CLASS_COLUMN_MAJOR)
        text_format(&speller->text, "%ux%u", rows, columns);
}

// What follows a type: " name[4];" for a member, and "[4]" for a variable, whose name is NULL.
static void spell_declarator(Speller *speller, const char *name, uint32_t elements)
{
    if (name && spell(speller, " "))
        spell(speller, name);
    if (elements)
        text_format(&speller->text, "[%u]", elements);
    if (name)
        spell(speller, "; ");
}

// Leaves out the padding after each vector of `width` words.
static swz_values pack_values(Reflector *reflector, const uint32_t *words, uint32_t count, uint32_t width,
                              swz_type type)
{
    uint32_t *packed = NEW_ARRAY(reflector->task->result, uint32_t, count), kept = 0;
    size_t stride = round_up(MAX(width, 1), REGISTER_WORDS);
    for (uint32_t i = 0; i < count; i++)
        if (i % stride < width)
            packed[kept++] = words[i];
    return (swz_values){kept ? packed : NULL, kept, type};
}

static uint32_t vector_width(TypeClass type_class, uint32_t rows, uint32_t columns)
{
    return type_class > CLASS_COLUMN_MAJOR    ? REGISTER_WORDS
           : type_class == CLASS_COLUMN_MAJOR ? rows
                                              : columns;
}

// ---- SM1-3 ----

static void spell_variable(Speller *speller, const ConstantVariable *variable, const char *name)
{
    if (variable->kind == CONSTANT_MATRIX_ROWS)
        spell(speller, "row_major ");
    if (variable->kind == CONSTANT_STRUCT) {
        spell(speller, "struct { ");
        FOR_EACH (const ConstantVariable, member, &variable->members)
            if (speller->reflector->budget)
                spell_variable(speller, member, member->name);
        spell(speller, "}");
    } else if (variable->base_type) {
        spell_number(speller, (TypeClass)variable->kind, variable->base_type, variable->rows,
                     variable->columns);
    } else {
        spell(speller, variable->listed_type ? variable->listed_type : "unknown");
    }
    spell_declarator(speller, name, variable->elements > 1 ? variable->elements : 0);
}

static void add_table_constant(Reflector *reflector, const Constant *constant)
{
    Arena *arena = reflector->task->result;
    const ConstantVariable *variable = &constant->variable;
    Speller speller = {reflector, .text = {.arena = arena}};
    spell_variable(&speller, variable, NULL);

    // Whatever the variable's type, its values are in the form of the registers that hold them.
    bool is_boolean = constant->file == REG_BOOL_CONSTANT;
    swz_type type = is_boolean                           ? SWZ_TYPE_BOOL
                    : constant->file == REG_INT_CONSTANT ? SWZ_TYPE_INT
                                                         : SWZ_TYPE_FLOAT;
    uint32_t width = is_boolean ? REGISTER_WORDS
                                : vector_width((TypeClass)variable->kind, variable->rows, variable->columns);
    swz_constant result = {
        .name = arena_string(arena, variable->name, strlen(variable->name)),
        .type = text_string(&speller.text),
        .location = arena_format(arena, "%s%u", register_infos[constant->file].spelling, constant->first),
        .offset = constant->first * REGISTER_BYTES,
        .size = constant->registers * REGISTER_BYTES,
        .used = true,
        .defaults = pack_values(reflector, constant->defaults, constant->default_count, width, type)};
    LIST_PUSH(arena, &reflector->result->constants, result);
}

static const ConstantTable *find_table(const Reflector *reflector)
{
    FOR_EACH (const Instruction, instruction, &reflector->program->instructions) {
        if (!is_constant_table(instruction))
            continue;
        // Loading has warned of any damage.
        swz_diagnostics *diagnostics = reflector->task->diagnostics;
        reflector->task->diagnostics = NULL;
        const ConstantTable *table = decode_constant_table(reflector->task, instruction);
        reflector->task->diagnostics = diagnostics;
        return table;
    }
    return reflector->program->listed_constants;
}

static int compare_by_register(const void *left, const void *right)
{
    const swz_constant *a = left, *b = right;
    if (a->location[0] != b->location[0])
        return a->location[0] - b->location[0];
    return a->offset == b->offset ? strcmp(a->name, b->name) : a->offset < b->offset ? -1 : 1;
}

static void reflect_table(Reflector *reflector, const ConstantTable *table)
{
    if (table->creator)
        reflector->result->info.creator =
            arena_string(reflector->task->result, table->creator, strlen(table->creator));
    FOR_EACH (const Constant, constant, &table->constants)
        if (constant->file != REG_SAMPLER && reflector->budget)
            add_table_constant(reflector, constant);
    swz_reflection *result = reflector->result;
    if (result->constants.count)
        qsort(result->constants.items, result->constants.count, sizeof(swz_constant), compare_by_register);
}

// ---- SM4/5 ----

static void spell_type(Speller *speller, const ReflectedType *type, const char *name, unsigned depth)
{
    if (type->type_class == CLASS_ROW_MAJOR)
        spell(speller, "row_major ");
    if (type->type_class == CLASS_STRUCT) {
        spell(speller, "struct { ");
        FOR_EACH (const ReflectedMember, member, &type->members) {
            if (!speller->reflector->budget || depth == LIMIT_TYPE_DEPTH)
                break;
            spell_type(speller, member->type, member->name, depth + 1);
        }
        spell(speller, "}");
    } else if (type->type_class > CLASS_COLUMN_MAJOR && type->name) {
        spell(speller, type->name);
    } else {
        spell_number(speller, type->type_class, type->base, type->rows, type->columns);
    }
    spell_declarator(speller, name, type->elements);
}

static swz_values read_defaults(Reflector *reflector, const ReflectedVariable *variable, uint32_t value_types)
{
    const ReflectedType *type = variable->type;
    swz_type value_type = is_power_of_two(value_types) ? (swz_type)lowest_bit(value_types) : SWZ_TYPE_UINT;
    if (!variable->default_value || !reflector_spend(reflector, variable->size))
        return (swz_values){.type = value_type};
    uint32_t count = variable->size / WORD_BYTES;
    uint32_t *words = NEW_ARRAY(&reflector->task->scratch, uint32_t, count);
    for (uint32_t i = 0; i < count; i++)
        words[i] = dxbc_word(variable->default_value + (size_t)i * WORD_BYTES);
    uint32_t width = vector_width(type->type_class, type->rows, type->columns);
    return pack_values(reflector, words, count, value_type == SWZ_TYPE_DOUBLE ? 2 * width : width,
                       value_type);
}

static const ReflectedBinding *find_buffer_binding(Reflector *reflector, const ReflectedBuffer *buffer)
{
    BindingKind kind = buffer->kind == BUFFER_CONSTANT ? BINDING_CBUFFER : BINDING_TBUFFER;
    size_t length = strlen(buffer->name);
    FOR_EACH (const ReflectedBinding, binding, &reflector->program->reflection->bindings) {
        if (!reflector_spend(reflector, length + 1))
            break;
        if (binding->kind == kind && !strcmp(binding->name, buffer->name))
            return binding;
    }
    return NULL;
}

static const char *spell_location(Arena *arena, const ReflectedBinding *binding, uint32_t offset)
{
    static const char *const components[REGISTER_WORDS] = {"", ".y", ".z", ".w"};
    return arena_format(arena, "%s%u[%u]%s", register_infos[binding_kinds[binding->kind].file].spelling,
                        binding->slot, offset / REGISTER_BYTES,
                        components[offset % REGISTER_BYTES / WORD_BYTES]);
}

static void reflect_buffer(Reflector *reflector, const ReflectedBuffer *buffer)
{
    Arena *arena = reflector->task->result;
    const ReflectedBinding *binding = find_buffer_binding(reflector, buffer);
    FOR_EACH (const ReflectedVariable, variable, &buffer->variables) {
        if (!reflector_spend(reflector, strlen(variable->name) + strlen(buffer->name)))
            break;
        Speller speller = {reflector, .text = {.arena = arena}};
        spell_type(&speller, variable->type, NULL, 0);
        swz_constant constant = {.name = variable->name,
                                 .type = text_string(&speller.text),
                                 .location =
                                     binding ? spell_location(arena, binding, variable->offset) : NULL,
                                 .buffer = buffer->name,
                                 .offset = variable->offset,
                                 .size = variable->size,
                                 .used = (variable->flags & VARIABLE_USED) != 0,
                                 .defaults = read_defaults(reflector, variable, speller.value_types)};
        LIST_PUSH(arena, &reflector->result->constants, constant);
    }
}

void reflect_constants(Reflector *reflector)
{
    const Reflection *reflection = reflector->program->reflection;
    const ConstantTable *table = is_sm4(reflector->program->version) ? NULL : find_table(reflector);
    if (table)
        reflect_table(reflector, table);
    if (!reflection)
        return;
    reflector->result->info.creator = reflection->creator;
    FOR_EACH (const ReflectedBuffer, buffer, &reflection->buffers)
        if (buffer->kind <= BUFFER_TEXTURE && reflector->budget)
            reflect_buffer(reflector, buffer);
}
