#include "shader/name_list.h"

#include "base/text.h"
#include "isa/register_counts.h"

enum { MOST_LISTED = 40 };

typedef struct Listing {
    Text text;
    const char *heading; // written before the first item under it
    uint32_t items;
} Listing;

static void start_group(Listing *listing, const char *heading)
{
    listing->heading = heading;
    listing->items = 0;
}

// False once the group is too long to take more.
static bool start_item(Listing *listing)
{
    if (listing->items++ == 0)
        text_format(&listing->text, "; %s: ", listing->heading);
    else if (listing->items <= MOST_LISTED + 1)
        text_add(&listing->text, listing->items <= MOST_LISTED ? ", " : " and more");
    return listing->items <= MOST_LISTED;
}

static void list_ports(Listing *listing, const char *heading, const PortList *ports)
{
    start_group(listing, heading);
    FOR_EACH (const Port, port, ports) {
        if (!start_item(listing))
            break;
        text_add(&listing->text, port->info.name);
        const char *previous = NULL;
        for (uint32_t c = 0; c < 4; c++) {
            const char *semantic = port->info.semantics[c];
            if (!semantic || semantic == previous)
                continue;
            text_format(&listing->text, "%s%.80s", previous ? " " : " (", semantic);
            if (port->reg.index_count == 2)
                text_format(&listing->text, "[%u]", port->reg.index[0]);
            previous = semantic;
        }
        text_add(&listing->text, previous ? ")" : "");
    }
}

static void list_constants(Listing *listing, const swz_shader *shader)
{
    start_group(listing, "constants");
    FOR_EACH (const ConstantBuffer, buffer, &shader->interface->constant_buffers) {
        const char *spelling = register_infos[buffer->file].spelling;
        if (!buffer->registers || !start_item(listing))
            continue;
        if (buffer->file == REG_CONSTANT_BUFFER)
            text_format(&listing->text, "cb%u[0]-cb%u[%u]", buffer->slot, buffer->slot,
                        buffer->registers - 1);
        else
            text_format(&listing->text, "%s0-%s%u", spelling, spelling, buffer->registers - 1);
    }
    FOR_EACH (const NamedRegister, named, &shader->program->names) {
        if (register_infos[named->file].role != ROLE_CONSTANT || !start_item(listing))
            continue;
        text_format(&listing->text, "%.80s", named->name);
        if (named->array_elements)
            text_format(&listing->text, "[0-%u]", named->array_elements - 1);
    }
}

static void list_temporaries(Listing *listing, const swz_shader *shader)
{
    static const struct {
        RegisterFile file;
        const char *name;
    } others[] = {{REG_ADDRESS, "a0"}, {REG_LOOP, "aL"}, {REG_PREDICATE, "p0"}};
    start_group(listing, "temporaries");
    uint32_t temps = shader->interface->temps;
    if (temps && start_item(listing))
        text_add(&listing->text, temps == 1 ? "r0" : arena_format(listing->text.arena, "r0-r%u", temps - 1));
    for (size_t i = 0; i < COUNT_OF(others); i++)
        if (register_count(shader->program->version, others[i].file) && start_item(listing))
            text_add(&listing->text, others[i].name);
    FOR_EACH (const Instruction, declaration, &shader->program->instructions) {
        const uint32_t *words = declaration->words;
        if (declaration->opcode == SM4_DCL_INDEXABLETEMP && words[1] && start_item(listing))
            text_format(&listing->text, "x%u[0]-x%u[%u]", words[0], words[0], words[1] - 1);
    }
}

typedef struct Unknown {
    const swz_shader *shader;
    const char *text;
} Unknown;

static void report(Task *task, void *argument)
{
    const Unknown *unknown = argument;
    const Interface *interface = unknown->shader->interface;
    Listing listing = {.text = {.arena = &task->scratch}};
    list_ports(&listing, "inputs", &interface->inputs);
    list_constants(&listing, unknown->shader);
    list_ports(&listing, "outputs", &interface->outputs);
    list_temporaries(&listing, unknown->shader);
    task_fail(task, SWZ_ERROR_ARGUMENT, NOWHERE, "unknown-name",
              "this %s shader has no value named '%.80s'%s", interface->info.profile, unknown->text,
              text_string(&listing.text));
}

swz_status report_unknown_name(const swz_shader *shader, const char *text, swz_diagnostics *diagnostics)
{
    Unknown unknown = {shader, text};
    return diagnostics ? task_run(&shader->context->allocator, NULL, diagnostics, report, &unknown)
                       : SWZ_ERROR_ARGUMENT;
}
