#include "shader/name_list.h"

#include "base/text.h"
#include "isa/register_counts.h"

enum { MOST_LISTED = 40 };

typedef struct NameList {
    Text text;
    const char *heading; // written before the first item under it
    uint32_t items;
} NameList;

static void start_group(NameList *list, const char *heading)
{
    list->heading = heading;
    list->items = 0;
}

// False once the group is too long to take more.
static bool start_item(NameList *list)
{
    if (list->items++ == 0)
        text_format(&list->text, "; %s: ", list->heading);
    else if (list->items <= MOST_LISTED + 1)
        text_add(&list->text, list->items <= MOST_LISTED ? ", " : " and more");
    return list->items <= MOST_LISTED;
}

static void list_ports(NameList *list, const char *heading, const PortList *ports)
{
    start_group(list, heading);
    FOR_EACH (const Port, port, ports) {
        if (!start_item(list))
            break;
        text_add(&list->text, port->info.name);
        const char *previous = NULL;
        for (uint32_t c = 0; c < 4; c++) {
            const char *semantic = port->info.semantics[c];
            if (!semantic || semantic == previous)
                continue;
            text_format(&list->text, "%s%.80s", previous ? " " : " (", semantic);
            if (port->reg.index_count == 2)
                text_format(&list->text, "[%u]", port->reg.index[0]);
            previous = semantic;
        }
        text_add(&list->text, previous ? ")" : "");
    }
}

static void list_constants(NameList *list, const swz_shader *shader)
{
    start_group(list, "constants");
    FOR_EACH (const ConstantBuffer, buffer, &shader->interface->constant_buffers) {
        const char *spelling = register_infos[buffer->file].spelling;
        if (!buffer->registers || !start_item(list))
            continue;
        if (buffer->file == REG_CONSTANT_BUFFER)
            text_format(&list->text, "cb%u[0]-cb%u[%u]", buffer->slot, buffer->slot, buffer->registers - 1);
        else
            text_format(&list->text, "%s0-%s%u", spelling, spelling, buffer->registers - 1);
        if (buffer->range != SWZ_NO_PORT)
            text_format(&list->text, " and likewise up to cb%u",
                        shader->interface->ranges.items[buffer->range].last);
    }
    FOR_EACH (const NamedRegister, named, &shader->program->names) {
        if (register_infos[named->file].role != ROLE_CONSTANT || !start_item(list))
            continue;
        text_format(&list->text, "%.80s", named->name);
        if (named->array_elements)
            text_format(&list->text, "[0-%u]", named->array_elements - 1);
    }
}

static void list_temporaries(NameList *list, const swz_shader *shader)
{
    static const struct {
        RegisterFile file;
        const char *name;
    } others[] = {{REG_ADDRESS, "a0"}, {REG_LOOP, "aL"}, {REG_PREDICATE, "p0"}};
    start_group(list, "temporaries");
    uint32_t temps = shader->interface->temps;
    if (temps && start_item(list))
        text_add(&list->text, temps == 1 ? "r0" : arena_format(list->text.arena, "r0-r%u", temps - 1));
    for (size_t i = 0; i < COUNT_OF(others); i++)
        if (register_count(shader->program->version, others[i].file) && start_item(list))
            text_add(&list->text, others[i].name);
    FOR_EACH (const Instruction, declaration, &shader->program->instructions) {
        const uint32_t *words = declaration->words;
        if (declaration->opcode == SM4_DCL_INDEXABLETEMP && words[1] && start_item(list))
            text_format(&list->text, "x%u[0]-x%u[%u]", words[0], words[0], words[1] - 1);
    }
}

typedef struct UnknownName {
    const swz_shader *shader;
    const char *text;
} UnknownName;

static void report(Task *task, void *argument)
{
    const UnknownName *unknown = argument;
    const Interface *interface = unknown->shader->interface;
    NameList list = {.text = {.arena = &task->scratch}};
    list_ports(&list, "inputs", &interface->inputs);
    list_constants(&list, unknown->shader);
    list_ports(&list, "outputs", &interface->outputs);
    list_temporaries(&list, unknown->shader);
    task_fail(task, SWZ_ERROR_ARGUMENT, NOWHERE, "unknown-name",
              "this %s shader has no value named '%.80s'%s", interface->info.profile, unknown->text,
              text_string(&list.text));
}

swz_status report_unknown_name(const swz_shader *shader, const char *text, swz_diagnostics *diagnostics)
{
    UnknownName unknown = {shader, text};
    return diagnostics ? task_run(&shader->context->allocator, NULL, diagnostics, report, &unknown)
                       : SWZ_ERROR_ARGUMENT;
}
