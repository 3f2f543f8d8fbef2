#include "base/map.h"
#include "image/image.h"
#include "job/owned.h"
#include "settings/parts.h"

#include <stdlib.h>

// The resources that one shader declares.
typedef struct Declarations {
    const swz_reflection *reflection;
    Map numbers; // by register ("t3,0" in space 0) and by reflected name, from 1
} Declarations;

typedef struct Attaching {
    Job *job;
    Arena *arena;
    const Recipient *recipients;
    Declarations *declarations;
    size_t count;
    Map bound; // the names that have a resource, in lower case
} Attaching;

static Span register_key(Arena *arena, char letter, unsigned long slot, unsigned long space)
{
    return span_of(arena_format(arena, "%c%lu,%lu", ascii_lower(letter), slot, space));
}

static bool index_declarations(Job *job, const swz_shader *shader, Declarations *declarations)
{
    swz_reflection **reflection = own_reflection(job->scratch);
    if (!check(job, swz_shader_reflect(shader, reflection, job->diagnostics)))
        return false;
    *declarations = (Declarations){*reflection, {.arena = job->scratch}};
    for (size_t number = swz_reflection_get_info(*reflection)->resource_count; number > 0; number--) {
        const swz_declared_resource *declared = swz_reflection_resource(*reflection, number - 1);
        Span key = register_key(job->scratch, declared->location[0], declared->slot, declared->space);
        *map_at(&declarations->numbers, key) = number;
        if (declared->name)
            *map_at(&declarations->numbers, span_of(declared->name)) = number;
    }
    return true;
}

// "t3", or "t3,space2".
static const swz_declared_resource *find_register(const Declarations *declarations, const char *name)
{
    if (!is_digit(name[1]))
        return NULL;
    char *end;
    unsigned long slot = strtoul(name + 1, &end, 10);
    Span rest = span_of(end);
    unsigned long space = span_skip(&rest, ",space") ? strtoul(rest.data, &end, 10) : 0;
    if (*end)
        return NULL;
    size_t number =
        map_get(&declarations->numbers, register_key(declarations->numbers.arena, name[0], slot, space));
    // Failing that, it may lie inside a range.
    const swz_declared_resource *declared;
    for (size_t i = number ? number - 1 : 0;
         (declared = swz_reflection_resource(declarations->reflection, i)); i++)
        if (ascii_lower(declared->location[0]) == ascii_lower(name[0]) && space == declared->space &&
            slot >= declared->slot && slot - declared->slot < declared->count)
            break;
    return declared;
}

// By register, by reflected name, or as an element of that.
static const swz_declared_resource *find_declared(const Declarations *declarations, const char *name)
{
    size_t number = map_get(&declarations->numbers, span_of(name));
    number = number ? number : map_get(&declarations->numbers, (Span){name, strcspn(name, "[")});
    return number ? swz_reflection_resource(declarations->reflection, number - 1)
                  : find_register(declarations, name);
}

static const swz_declared_resource *find_in_any(const Attaching *a, const char *name)
{
    const swz_declared_resource *declared = NULL;
    for (size_t i = 0; i < a->count && !declared; i++)
        declared = find_declared(&a->declarations[i], name);
    return declared;
}

// Binds the sampler if there is no resource.
static bool bind_name(const Attaching *a, const char *name, swz_resource *resource,
                      const swz_sampler *sampler)
{
    swz_diagnostics *diagnostics = a->job->diagnostics;
    bool is_declared = find_in_any(a, name);
    for (size_t i = is_declared ? 0 : a->count - 1; i < a->count; i++) {
        if (is_declared && !find_declared(&a->declarations[i], name))
            continue;
        swz_bindings *bindings = a->recipients[i].bindings;
        if (!check(a->job, resource ? swz_bindings_resource(bindings, name, resource, NULL, diagnostics)
                                    : swz_bindings_sampler(bindings, name, sampler, diagnostics)))
            return false;
    }
    return true;
}

static bool cut_suffix(Span *text, const char *suffix)
{
    size_t length = strlen(suffix);
    if (text->length <= length || !span_is((Span){text->data + text->length - length, length}, suffix))
        return false;
    text->length -= length;
    return true;
}

static swz_resource *load_texture(Job *job, Arena *arena, const char *text)
{
    Span file = span_of(text);
    swz_image_options options = SWZ_INIT(swz_image_options);
    for (bool found = true; found;) {
        if (cut_suffix(&file, ",srgb"))
            options.is_srgb = true;
        else if (cut_suffix(&file, ",mips"))
            options.levels = SWZ_ALL_LEVELS;
        else
            found = false;
    }
    FileData data;
    swz_source source = {.name = span_copy(job->scratch, file)};
    return read_given_file(job, source, LARGEST_IMAGE_FILE, &data) ? image_load(job, arena, data, options)
                                                                   : NULL;
}

static bool attach_resource(const Attaching *a, swz_setting_kind kind, const char *text,
                            Attachment *attachment)
{
    const swz_declared_resource *declared = find_in_any(a, attachment->name);
    attachment->is_uav = declared && declared->kind == SWZ_RESOURCE_UAV;
    if (kind == SWZ_SETTING_BUFFER) {
        if (!make_buffer(a->job, a->arena, declared, text, attachment))
            return false;
    } else {
        attachment->resource = load_texture(a->job, a->arena, text);
        if (!attachment->resource)
            return false;
        attachment->type = swz_format_get_info(swz_resource_get_info(attachment->resource)->format)->type;
    }
    return bind_name(a, attachment->name, attachment->resource, NULL);
}

static bool attach_setting(Attaching *a, swz_setting setting, Attachments *attachments)
{
    Span rest = span_of(setting.text), name = span_take(&rest, '=');
    if (!name.length || !rest.length)
        return fail(a->job, "bad-setting", "`%s` takes %s, not '%s'", setting_kind_name(setting.kind),
                    setting_form(setting.kind), setting.text);
    char *copy = span_copy(a->arena, name);
    swz_sampler sampler;
    if (setting.kind == SWZ_SETTING_SAMPLER)
        return parse_sampler(a->job, copy, rest.data, &sampler) && bind_name(a, copy, NULL, &sampler);
    Attachment *attachment = &attachments->items[attachments->count++];
    attachment->name = copy;
    char *key = span_copy(a->job->scratch, name);
    for (char *at = key; *at; at++)
        *at = ascii_lower(*at);
    if ((*map_at(&a->bound, span_of(key)))++)
        return fail(a->job, "bound-twice", "'%s' is given two resources; leave one out", copy);
    return attach_resource(a, setting.kind, rest.data, attachment);
}

bool has_attachments(Settings settings)
{
    for (size_t i = 0; i < settings.count; i++)
        if (settings.items[i].kind != SWZ_SETTING_VALUE)
            return true;
    return false;
}

bool attach(Job *job, Arena *arena, Settings settings, const Recipient *recipients, size_t count,
            Attachments *attachments)
{
    *attachments = (Attachments){NEW_ARRAY(arena, Attachment, settings.count), 0};
    Attaching a = {
        job, arena, recipients, NEW_ARRAY(job->scratch, Declarations, count), count, {.arena = job->scratch}};
    for (size_t i = 0; i < count && has_attachments(settings); i++)
        if (!index_declarations(job, recipients[i].shader, &a.declarations[i]))
            return false;
    for (size_t i = 0; i < settings.count; i++)
        if (settings.items[i].kind != SWZ_SETTING_VALUE &&
            !attach_setting(&a, settings.items[i], attachments))
            return false;
    return check(job, SWZ_OK);
}
