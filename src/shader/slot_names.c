#include "shader/slot_names.h"

#include "isa/reflection.h"
#include "shader/span.h"

enum { MOST_LISTED = 40 };

typedef struct Wanted {
    RegisterFile file;
    uint32_t slot, space;
} Wanted;

static SlotKind kind_of_file(RegisterFile file)
{
    return file == REG_SAMPLER ? SLOT_SAMPLER : file == REG_INTERFACE ? SLOT_INTERFACE : SLOT_RESOURCE;
}

// The file of the ranges that a register of `file` names. False if it names nothing of that kind.
static bool range_file(const swz_shader *shader, SlotKind kind, RegisterFile file, RegisterFile *named)
{
    if (is_sm4(shader->program->version)) {
        *named = file;
        return kind_of_file(file) == kind && file != REG_CONSTANT_BUFFER;
    }
    *named = kind == SLOT_SAMPLER ? REG_SAMPLER : REG_RESOURCE;
    return kind != SLOT_INTERFACE && (file == REG_SAMPLER || file == REG_RESOURCE);
}

static bool add_element(Wanted *wanted, uint32_t first, uint32_t element)
{
    wanted->slot = first + element;
    return wanted->slot >= first;
}

static bool find_register(const swz_shader *shader, Span span, SlotKind kind, Wanted *wanted)
{
    static const RegisterFile files[] = {REG_RESOURCE, REG_UAV, REG_SAMPLER, REG_INTERFACE};
    uint32_t number, element = 0;
    *wanted = (Wanted){0};
    take_space(&span, &wanted->space);
    if (kind == SLOT_INTERFACE)
        take_subscript(&span, &element);
    if (!take_number(&span, &number) || !add_element(wanted, number, element))
        return false;
    for (size_t i = 0; i < COUNT_OF(files); i++)
        if (same_word(span.text, span.length, register_infos[files[i]].spelling))
            return range_file(shader, kind, files[i], &wanted->file);
    return false;
}

static bool find_binding(const swz_shader *shader, Span span, uint32_t element, SlotKind kind, Wanted *wanted)
{
    const NamedRegister *first = NULL;
    FOR_EACH_CANDIDATE (at, &shader->name_index, hash_reflected_name(span)) {
        const NamedRegister *named = &shader->program->names.items[at];
        RegisterFile file;
        if (is_reflected_name(span, named->name) && element < MAX(named->array_elements, 1) &&
            range_file(shader, kind, named->file, &file)) {
            first = named;
            *wanted = (Wanted){.file = file, .space = named->space};
        }
    }
    return first && add_element(wanted, first->number, element);
}

// Reflection counts an interface variable's offset and size in slots.
static bool find_interface(const Reflection *reflection, Span span, uint32_t element, Wanted *wanted)
{
    *wanted = (Wanted){.file = REG_INTERFACE};
    FOR_EACH (const ReflectedBuffer, buffer, &reflection->buffers)
        FOR_EACH (const ReflectedVariable, variable, &buffer->variables)
            if (buffer->kind == BUFFER_INTERFACES && is_reflected_name(span, variable->name))
                return element < variable->size && add_element(wanted, variable->offset, element);
    return false;
}

static bool find_reflected(const swz_shader *shader, Span span, uint32_t element, SlotKind kind,
                           Wanted *wanted)
{
    const Reflection *reflection = shader->program->reflection;
    return kind == SLOT_INTERFACE ? reflection && find_interface(reflection, span, element, wanted)
                                  : find_binding(shader, span, element, kind, wanted);
}

static uint32_t range_with_slot(const Interface *interface, const Wanted *wanted)
{
    FOR_EACH (const Range, range, &interface->ranges)
        if (range->file == wanted->file && range->space == wanted->space &&
            range_has_slot(range, wanted->slot))
            return (uint32_t)(range - interface->ranges.items);
    return SWZ_NO_PORT;
}

const char *spell_slot(Arena *arena, const swz_shader *shader, const Range *range, uint32_t slot)
{
    RegisterFile file = is_sm4(shader->program->version) ? range->file : REG_SAMPLER;
    Text text = {.arena = arena};
    text_format(&text, "%s%u", register_infos[file].spelling, slot);
    if (range->space)
        text_format(&text, ",space%u", range->space);
    FOR_EACH (const NamedRegister, named, &shader->program->names) {
        if (named->file == file && named->space == range->space && slot >= named->number &&
            slot - named->number < named->registers) {
            text_format(&text, " (%.80s)", named->name);
            break;
        }
    }
    return text_string(&text);
}

typedef struct UnknownSlot {
    const swz_shader *shader;
    const char *text;
    SlotKind kind;
} UnknownSlot;

static void report_unknown(Task *task, void *argument)
{
    static const char *const nouns[] = {"resource", "sampler", "interface"};
    const UnknownSlot *unknown = argument;
    const Interface *interface = unknown->shader->interface;
    Text list = {.arena = &task->scratch};
    uint32_t listed = 0;
    FOR_EACH (const Range, range, &interface->ranges) {
        if (kind_of_file(range->file) != unknown->kind || range->file == REG_SHARED ||
            range->file == REG_CONSTANT_BUFFER || range->id == SWZ_NO_PORT)
            continue;
        if (listed++ == MOST_LISTED) {
            text_add(&list, " and more");
            break;
        }
        text_format(&list, "%s%s", list.length ? ", " : "",
                    spell_slot(&task->scratch, unknown->shader, range, range->first));
    }
    task_fail(task, SWZ_ERROR_ARGUMENT, NOWHERE, "unknown-name",
              "this %s shader has no %s named '%.80s'; it has %s", interface->info.profile,
              nouns[unknown->kind], unknown->text, listed ? text_string(&list) : "none");
}

swz_status resolve_slot(const swz_shader *shader, const char *text, SlotKind kind, SlotName *name,
                        swz_diagnostics *diagnostics)
{
    Span span = {text, strlen(text)};
    Wanted wanted;
    uint32_t element;
    if (find_register(shader, span, kind, &wanted) || find_reflected(shader, span, 0, kind, &wanted) ||
        (take_subscript(&span, &element) && find_reflected(shader, span, element, kind, &wanted))) {
        *name = (SlotName){range_with_slot(shader->interface, &wanted), wanted.slot};
        return SWZ_OK;
    }
    *name = (SlotName){.range = SWZ_NO_PORT};
    return task_run(&shader->context->allocator, NULL, diagnostics, report_unknown,
                    &(UnknownSlot){shader, text, kind});
}
