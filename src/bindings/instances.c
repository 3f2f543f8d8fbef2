// swz_bindings_instance: finds the function table and the data of a class instance.
#include "base/text.h"
#include "binary/ifce.h"
#include "bindings/parts.h"

enum { MOST_LISTED = 40 };

typedef struct InstanceSearch {
    const swz_shader *shader;
    const char *slot_name;
    const Instruction *interface; // its dcl_interface
    swz_instance wanted;

    uint32_t table_position; // in Program.instructions
    InstanceDescriptor descriptor;
} InstanceSearch;

// The function tables that an interface takes, and the class of each where the shader tells it.
typedef struct Choices {
    uint32_t count;
    const uint32_t *tables;
    const uint32_t *types; // or NULL
    Linkage linkage;
} Choices;

static uint32_t tables_of(const Instruction *interface)
{
    return MIN(sm4_interface_table_count(interface), interface->word_count - SM4_INTERFACE_TABLES);
}

static Choices choices_of(Task *task, const InstanceSearch *search)
{
    const Program *program = search->shader->program;
    Choices choices = {.count = tables_of(search->interface),
                       .tables = search->interface->words + SM4_INTERFACE_TABLES,
                       .linkage = program->linkage};
    if (!choices.linkage.table_types.count)
        choices.linkage = ifce_decode(&task->scratch, program).linkage;
    uint64_t earlier = 0;
    for (const Instruction *at = program->instructions.items; at < search->interface; at++)
        earlier += at->opcode == SM4_DCL_INTERFACE ? tables_of(at) : 0;
    if (choices.count && earlier + choices.count <= choices.linkage.table_types.count)
        choices.types = choices.linkage.table_types.items + earlier;
    return choices;
}

// NULL if it is not known.
static const char *class_name(const Choices *choices, uint32_t choice)
{
    bool is_known = choices->types && choices->types[choice] < choices->linkage.types.count;
    return is_known ? choices->linkage.types.items[choices->types[choice]].name : NULL;
}

static _Noreturn void fail_choice(Task *task, const InstanceSearch *search, const Choices *choices)
{
    Text list = {.arena = &task->scratch};
    for (uint32_t i = 0; i < MIN(choices->count, MOST_LISTED); i++) {
        text_format(&list, "%sft%u", i ? ", " : "", choices->tables[i]);
        if (class_name(choices, i))
            text_format(&list, " (%.80s)", class_name(choices, i));
    }
    const swz_instance *wanted = &search->wanted;
    task_fail(task, SWZ_ERROR_ARGUMENT, search->interface->where, "unknown-class",
              "'%.80s' cannot take '%.80s'; it takes %s%s", search->slot_name,
              wanted->name ? wanted->name : arena_format(&task->scratch, "ft%u", wanted->function_table),
              choices->count ? text_string(&list) : "nothing",
              choices->count > MOST_LISTED ? " and more" : "");
}

static const ClassInstance *declared_instance(const Linkage *linkage, const char *name)
{
    FOR_EACH (const ClassInstance, instance, &linkage->instances)
        if (name && strcmp(instance->name, name) == 0)
            return instance;
    return NULL;
}

static bool is_wanted(const Choices *choices, uint32_t choice, const swz_instance *wanted,
                      const ClassInstance *declared)
{
    if (!wanted->name)
        return choices->tables[choice] == wanted->function_table;
    if (declared)
        return choices->types && choices->types[choice] == declared->type;
    const char *name = class_name(choices, choice);
    return name && strcmp(name, wanted->name) == 0;
}

static uint32_t table_position(Task *task, const InstanceSearch *search, uint32_t table)
{
    const Program *program = search->shader->program;
    FOR_EACH (const Instruction, instruction, &program->instructions)
        if (instruction->opcode == SM4_DCL_FUNCTION_TABLE && instruction->words[0] == table)
            return (uint32_t)(instruction - program->instructions.items);
    task_fail(task, SWZ_ERROR_SHADER, search->interface->where, "undeclared-register",
              "ft%u is not declared; add its dcl_function_table", table);
}

static void find_instance(Task *task, void *argument)
{
    InstanceSearch *search = argument;
    const swz_instance *wanted = &search->wanted;
    Choices choices = choices_of(task, search);
    const ClassInstance *declared = declared_instance(&choices.linkage, wanted->name);
    uint32_t choice = 0;
    while (choice < choices.count && !is_wanted(&choices, choice, wanted, declared))
        choice++;
    if (choice == choices.count)
        fail_choice(task, search, &choices);
    search->table_position = table_position(task, search, choices.tables[choice]);
    search->descriptor = declared ? (InstanceDescriptor){declared->buffer, declared->offset,
                                                         declared->texture, declared->sampler}
                                  : (InstanceDescriptor){wanted->constant_buffer, wanted->constant_offset,
                                                         wanted->texture, wanted->sampler};
}

swz_status swz_bindings_instance(swz_bindings *bindings, const char *name, const swz_instance *instance,
                                 swz_diagnostics *diagnostics)
{
    InstanceSearch search = {.slot_name = name};
    if (!bindings || !name || !copy_options(&search.wanted, sizeof search.wanted, instance) ||
        search.wanted.reserved)
        return bad_call(diagnostics, __func__);
    search.shader = bindings->shader;
    SlotName found;
    swz_status status = resolve_slot(search.shader, name, SLOT_INTERFACE, &found, diagnostics);
    if (found.range == SWZ_NO_PORT)
        return status;
    search.interface = search.shader->interface->ranges.items[found.range].declaration;
    if (!instance || !search.interface)
        return unbind_slot(bindings, found);

    status = task_run(bindings_allocator(bindings), NULL, diagnostics, find_instance, &search);
    if (status != SWZ_OK)
        return status;
    BoundSlot slot;
    start_slot(&slot, found);
    slot.function_table = search.table_position;
    return bind_slot(bindings, &slot, &(SlotMemory){.descriptor.instance = search.descriptor}, diagnostics);
}
