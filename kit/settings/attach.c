#include "image/image.h"
#include "report.h"
#include "settings/parts.h"

const Option texture_option = {"texture", .value = "REG=FILE", .repeats = true,
                               .help = "bind a PNG or DDS file; add ,srgb or ,mips"};
const Option sampler_option = {"sampler", .value = "REG=STATE", .repeats = true,
                               .help = "set a sampler, as in s0=linear,wrap"};
const Option buffer_option = {"buffer", .value = "REG=CONTENT", .repeats = true,
                              .help = "bind values, a file, or zeros as in u0=size=64"};

typedef struct Attaching {
    const Host *host;
    const Recipient *recipients;
    swz_reflection **reflections;
    size_t count;
} Attaching;

// "t3", or "t3,space2".
static bool names_register(const char *name, const swz_declared_resource *declared)
{
    Span text = span_of(name);
    if (!span_skip(&text, (char[]){declared->location[0], '\0'}) || !is_digit(*text.data))
        return false;
    char *end;
    unsigned long slot = strtoul(text.data, &end, 10);
    text = span_of(end);
    unsigned long space = span_skip(&text, ",space") ? strtoul(text.data, &end, 10) : 0;
    return !*end && space == declared->space && slot >= declared->slot &&
           slot - declared->slot < declared->count;
}

// Its reflected name, or an element of it.
static bool names_variable(const char *name, const swz_declared_resource *declared)
{
    size_t length = declared->name ? strlen(declared->name) : 0;
    return length && strncmp(name, declared->name, length) == 0 && (!name[length] || name[length] == '[');
}

static const swz_declared_resource *find_declared(const swz_reflection *reflection, const char *name)
{
    const swz_declared_resource *declared;
    for (size_t i = 0; (declared = swz_reflection_resource(reflection, i)); i++)
        if (names_register(name, declared) || names_variable(name, declared))
            break;
    return declared;
}

static const swz_declared_resource *find_in_any(const Attaching *a, const char *name)
{
    const swz_declared_resource *declared = NULL;
    for (size_t i = 0; i < a->count && !declared; i++)
        declared = find_declared(a->reflections[i], name);
    return declared;
}

// Binds the sampler if there is no resource.
static bool bind_name(const Attaching *a, const char *name, swz_resource *resource,
                      const swz_sampler *sampler)
{
    swz_diagnostics *diagnostics = a->host->diagnostics;
    bool is_declared = find_in_any(a, name);
    for (size_t i = is_declared ? 0 : a->count - 1; i < a->count; i++) {
        if (is_declared && !find_declared(a->reflections[i], name))
            continue;
        swz_bindings *bindings = a->recipients[i].bindings;
        if (!host_check(a->host, resource ? swz_bindings_resource(bindings, name, resource, NULL, diagnostics)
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

static bool load_texture(const Host *host, const char *text, Attachment *attachment)
{
    Span file = span_of(text);
    ImageOptions options = {0};
    for (bool found = true; found;) {
        if (cut_suffix(&file, ",srgb"))
            options.is_srgb = true;
        else if (cut_suffix(&file, ",mips"))
            options.levels = IMAGE_ALL_LEVELS;
        else
            found = false;
    }
    char *path = span_copy(file);
    attachment->resource = image_load(host, path, options);
    free(path);
    if (attachment->resource)
        attachment->type = swz_format_get_info(swz_resource_get_info(attachment->resource)->format)->type;
    return attachment->resource;
}

static bool attach_resource(const Attaching *a, const Option *option, const char *text,
                            Attachment *attachment)
{
    const swz_declared_resource *declared = find_in_any(a, attachment->name);
    attachment->is_uav = declared && declared->kind == SWZ_RESOURCE_UAV;
    bool made = option == &texture_option ? load_texture(a->host, text, attachment)
                                          : make_buffer(a->host, declared, text, attachment);
    return made && bind_name(a, attachment->name, attachment->resource, NULL);
}

static bool attach_argument(const Attaching *a, const Argument *argument, Attachments *attachments)
{
    const Option *option = argument->option;
    Span rest = span_of(argument->text), name = span_take(&rest, '=');
    if (!name.length || !rest.length)
        return fail("bad-setting", "--%s takes %s, not '%s'", option->name, option->value, argument->text);
    char *copy = span_copy(name);
    if (option == &sampler_option) {
        swz_sampler sampler;
        bool ok = parse_sampler(copy, rest.data, &sampler) && bind_name(a, copy, NULL, &sampler);
        free(copy);
        return ok;
    }
    Attachment *attachment = &attachments->items[attachments->count++];
    attachment->name = copy;
    for (const Attachment *earlier = attachments->items; earlier < attachment; earlier++)
        if (span_is(name, earlier->name))
            return fail("bound-twice", "'%s' is given two resources; leave one out", copy);
    return attach_resource(a, option, rest.data, attachment);
}

static bool is_attaching(const Option *option)
{
    return option == &texture_option || option == &sampler_option || option == &buffer_option;
}

static bool reflect_all(const Attaching *a)
{
    for (size_t i = 0; i < a->count; i++)
        if (!a->reflections[i] &&
            !host_check(a->host, swz_shader_reflect(a->recipients[i].shader, &a->reflections[i],
                                                    a->host->diagnostics)))
            return false;
    return true;
}

bool attach(const Host *host, const Recipient *recipients, size_t count, Attachments *attachments)
{
    const Arguments *arguments = host->arguments;
    *attachments = (Attachments){allocate(arguments->count, sizeof(Attachment)), 0};
    Attaching a = {host, recipients, allocate(count, sizeof(swz_reflection *)), count};
    bool ok = true;
    for (size_t i = 0; ok && i < arguments->count; i++)
        if (is_attaching(arguments->items[i].option))
            ok = reflect_all(&a) && attach_argument(&a, &arguments->items[i], attachments);
    for (size_t i = 0; i < count; i++) {
        swz_reflection_destroy(a.reflections[i]);
        if (ok)
            swz_bindings_warn_unbound(recipients[i].bindings, host->diagnostics);
    }
    free((void *)a.reflections);
    return ok && host_check(host, SWZ_OK);
}

void attachments_release(Attachments *attachments)
{
    for (size_t i = 0; i < attachments->count; i++) {
        swz_resource_destroy(attachments->items[i].resource);
        free(attachments->items[i].name);
    }
    free(attachments->items);
}
