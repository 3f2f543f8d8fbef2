#include "shader/shader.h"

#include "shader/content.h"
#include "shader/names.h"
#include "shader/rules.h"

typedef struct Loading {
    const void *data;
    size_t size;
    swz_load_options options;
    swz_shader *shader;
} Loading;

static bool is_bytecode(const Program *program)
{
    return !program->where.source->text;
}

static Cancellation cancellation_of(const Loading *loading)
{
    return (Cancellation){loading->options.is_cancelled, loading->options.user};
}

static void load(Task *task, void *argument)
{
    Loading *loading = argument;
    task->cancellation = cancellation_of(loading);
    task_stop_if_cancelled(task);
    swz_shader *shader = loading->shader = NEW(task->result, swz_shader);
    listing_cache_init(&shader->listing, &task->result->allocator);
    shader->program =
        read_program(task, loading->data, loading->size, &loading->options, &shader->listing.lister);
    if (loading->options.validate && !is_bytecode(shader->program))
        check_rules(task, shader->program);
    task_stop_on_errors(task);
    shader->code_only = loading->options.code_only;
    shader->interface =
        shader->code_only ? interface_start(task, shader->program) : interface_build(task, shader->program);
    if (!shader->code_only)
        shader->name_index = index_names(task->result, shader->program);
}

static bool options_are_sound(const swz_load_options *options)
{
    for (uint32_t i = 0; i < options->define_count; i++)
        if (!options->defines || !options->defines[i])
            return false;
    return (unsigned)options->dialect <= SWZ_DIALECT_D3D9;
}

swz_status swz_shader_load(swz_context *context, const void *data, size_t size,
                           const swz_load_options *options, swz_shader **shader, swz_diagnostics *diagnostics)
{
    Loading loading = {.data = data, .size = size};
    if (shader)
        *shader = NULL;
    if (!context || !shader || (!data && size) ||
        !copy_options(&loading.options, sizeof loading.options, options) ||
        !options_are_sound(&loading.options))
        return bad_call(diagnostics, __func__);

    Arena arena;
    swz_status status = task_run(&context->allocator, &arena, diagnostics, load, &loading);
    if (status != SWZ_OK)
        return status;
    loading.shader->context = context;
    loading.shader->serial = atomic_fetch_add(&context->shaders_loaded, 1) + 1;
    loading.shader->arena = arena;
    loading.shader->listing.program = loading.shader->program;

    // Bytecode is checked only now that its messages can have lines of the listing.
    if (loading.options.validate && is_bytecode(loading.shader->program))
        status = check_shader(loading.shader, false, cancellation_of(&loading), diagnostics);
    if (status == SWZ_OK)
        *shader = loading.shader;
    else
        swz_shader_destroy(loading.shader);
    return status;
}

void swz_shader_destroy(swz_shader *shader)
{
    if (!shader)
        return;
    destroy_attachment(&shader->handles);
    destroy_attachment(&shader->zero_bindings);
    destroy_attachment(&shader->kernels);
    listing_cache_release(&shader->listing);
    arena_release(&shader->arena);
}

const swz_shader_info *swz_shader_get_info(const swz_shader *shader)
{
    return shader ? &shader->interface->info : NULL;
}

const char *swz_shader_text(const swz_shader *shader)
{
    if (!shader)
        return NULL;
    const char *source = shader->program->where.source->text;
    return source ? source : listing_cache_text((ListingCache *)&shader->listing);
}

static const swz_port *port_at(const PortList *ports, size_t index)
{
    return index < ports->count ? &ports->items[index].info : NULL;
}

const swz_port *swz_shader_input(const swz_shader *shader, size_t index)
{
    return shader ? port_at(&shader->interface->inputs, index) : NULL;
}

const swz_port *swz_shader_output(const swz_shader *shader, size_t index)
{
    return shader ? port_at(&shader->interface->outputs, index) : NULL;
}
