// swz_runner: runs a Runner's one row, and copies its results into the records of the API.
#include "run/request.h"

typedef LIST(swz_result) ResultList;

typedef struct VertexResults {
    swz_emitted_vertex emitted;
    ResultList outputs;
} VertexResults;

typedef struct InstanceResults {
    LIST(VertexResults) vertices; // exactly one, unless it is a geometry shader
    ResultList shown;
} InstanceResults;

typedef struct RunResults {
    LIST(InstanceResults) instances;
    LIST(swz_uav_contents) uavs;
} RunResults;

struct swz_runner {
    Runner runner;
    swz_runner_info info;
    Arena *result_arena; // emptied by each run
    RunResults results;
};

// ---- Creating ----

typedef struct CreateCall {
    RunRequest request;
    swz_runner **created;
} CreateCall;

static swz_status start_watching(const Runner *runner, swz_watch_options watch)
{
    watch.stage = runner->info->stage;
    return runner->batch ? swz_batch_watch(runner->batch, &watch, runner->job->diagnostics)
                         : swz_pipeline_watch(runner->pipeline, &watch, runner->job->diagnostics);
}

static bool create(Job *job, void *argument)
{
    const CreateCall *call = argument;
    const RunRequest *request = &call->request;
    if (request->options.shown_count && swz_shader_get_info(request->shader)->stage == SWZ_STAGE_COMPUTE)
        return fail(job, "conflicting-options",
                    "a compute shader runs whole groups and gives its UAVs, so it takes no `show`");
    swz_runner *self = NEW(&job->arena, swz_runner);
    self->result_arena = arena_child(&job->arena);
    if (!open_requested_runner(&self->runner, job, request) || !runner_prepare(&self->runner, 1) ||
        (request->watch.handler && !check(job, start_watching(&self->runner, request->watch))))
        return false;
    self->info.instances = self->runner.instances;
    *call->created = self;
    return true;
}

swz_status swz_runner_create(const swz_kit *kit, const swz_shader *shader, const swz_runner_options *options,
                             swz_runner **runner, swz_diagnostics *diagnostics)
{
    CreateCall call = {.created = runner};
    if (runner)
        *runner = NULL;
    if (!kit || !runner || !read_run_request(&call.request, shader, options))
        return wrong_call(diagnostics, __func__);
    return job_start(kit, diagnostics, create, &call);
}

void swz_runner_destroy(swz_runner *runner)
{
    if (runner)
        job_destroy(runner->runner.job);
}

// ---- Running ----

static swz_result copy_element(const Result *result, size_t element)
{
    swz_result copy = {.name = result->name, .mask = result->mask};
    for (uint32_t component = 0; component < COMPONENTS; component++)
        if (result_has(result, component)) {
            copy.words[component] = result_word(result, element, component);
            copy.types[component] = result->types[component];
            copy.semantics[component] = result->semantics[component];
        }
    return copy;
}

static VertexResults gather_vertex(Arena *arena, const Runner *runner, size_t vertex)
{
    VertexResults results = {0};
    if (runner->is_geometry)
        results.emitted = (swz_emitted_vertex){runner->streams[vertex], runner->strips[vertex]};
    for (size_t i = 0; i < runner->output_count; i++)
        if (vertex_has(runner, vertex, &runner->results[i]))
            LIST_PUSH(arena, &results.outputs, copy_element(&runner->results[i], vertex));
    return results;
}

static InstanceResults gather_instance(Arena *arena, const Runner *runner, size_t instance)
{
    InstanceResults results = {0};
    for (uint32_t i = 0; i < vertices_of(runner, instance); i++)
        LIST_PUSH(arena, &results.vertices, gather_vertex(arena, runner, instance * runner->vertices + i));
    for (size_t i = runner->output_count; i < runner->result_count; i++)
        LIST_PUSH(arena, &results.shown, copy_element(&runner->results[i], instance));
    return results;
}

// `words` has room for four of each texel, and is left with only the format's channels.
static swz_status unpack_first_level(Job *job, const swz_uav_contents *uav, uint32_t *words)
{
    const swz_resource_options *info = swz_resource_get_info(uav->resource);
    size_t in_layer = uav->elements / info->layers;
    swz_status status = SWZ_OK;
    for (uint32_t layer = 0; layer < info->layers && !status; layer++) {
        swz_subresource level = SWZ_INIT(swz_subresource);
        status = swz_resource_locate(uav->resource, layer, 0, &level);
        if (!status)
            status = swz_format_unpack(job->context, info->format, level.memory, in_layer,
                                       words + layer * in_layer * COMPONENTS);
    }
    for (size_t i = 0; i < uav->elements; i++)
        memmove(words + i * uav->columns, words + i * COMPONENTS, uav->columns * sizeof *words);
    return status;
}

static bool gather_uav(Job *job, Arena *arena, const Attachment *attachment, swz_uav_contents *uav)
{
    const swz_resource_options *info = swz_resource_get_info(attachment->resource);
    const swz_format_info *format = swz_format_get_info(info->format);
    uint32_t struct_words = MAX((info->stride + 3) / 4, 1u);
    *uav = (swz_uav_contents){.name = attachment->name,
                              .resource = attachment->resource,
                              .elements = (size_t)info->width * info->height * info->depth * info->layers,
                              .columns = format ? format->channels : struct_words,
                              .type = attachment->type};
    uint32_t *words = NEW_ARRAY(arena, uint32_t, uav->elements * (format ? COMPONENTS : struct_words));
    uav->words = words;
    if (format)
        return check(job, unpack_first_level(job, uav, words));
    memcpy(words, info->memory, info->data_size);
    return true;
}

static bool run(Job *job, void *argument)
{
    swz_runner *self = argument;
    const Runner *runner = &self->runner;
    Arena *arena = self->result_arena;
    RunResults results = self->results = (RunResults){0};
    self->info.is_discarded = false;
    arena_release(arena);
    if (!check(job, runner_run(runner, 1)))
        return false;
    for (size_t instance = 0; instance < runner->instances; instance++)
        LIST_PUSH(arena, &results.instances, gather_instance(arena, runner, instance));
    FOR_EACH (const Attachment, attachment, &runner->attachments) {
        swz_uav_contents uav;
        if (!attachment->is_uav)
            continue;
        if (!gather_uav(job, arena, attachment, &uav))
            return false;
        LIST_PUSH(arena, &results.uavs, uav);
    }
    self->results = results;
    self->info.is_discarded = runner->discarded && runner->discarded[0];
    return true;
}

swz_status swz_runner_run(swz_runner *runner, swz_diagnostics *diagnostics)
{
    return runner ? job_run(runner->runner.job, diagnostics, run, runner) : wrong_call(diagnostics, __func__);
}

void swz_runner_cancel(swz_runner *runner)
{
    if (runner && runner->runner.batch)
        swz_batch_cancel(runner->runner.batch);
    else if (runner)
        swz_pipeline_cancel(runner->runner.pipeline);
}

// ---- Results ----

#define ITEM_OR_NULL(list, index) ((index) < (list).count ? &(list).items[index] : NULL)

const swz_runner_info *swz_runner_get_info(const swz_runner *runner)
{
    return runner ? &runner->info : NULL;
}

static const InstanceResults *find_instance(const swz_runner *runner, uint32_t instance)
{
    return runner ? ITEM_OR_NULL(runner->results.instances, instance) : NULL;
}

static const VertexResults *find_vertex(const swz_runner *runner, uint32_t instance, uint32_t vertex)
{
    const InstanceResults *found = find_instance(runner, instance);
    return found ? ITEM_OR_NULL(found->vertices, vertex) : NULL;
}

const swz_emitted_vertex *swz_runner_emitted(const swz_runner *runner, uint32_t instance, uint32_t vertex)
{
    const VertexResults *found = find_vertex(runner, instance, vertex);
    return found && runner->runner.is_geometry ? &found->emitted : NULL;
}

const swz_result *swz_runner_output(const swz_runner *runner, uint32_t instance, uint32_t vertex,
                                    size_t index)
{
    const VertexResults *found = find_vertex(runner, instance, vertex);
    return found ? ITEM_OR_NULL(found->outputs, index) : NULL;
}

const swz_result *swz_runner_shown(const swz_runner *runner, uint32_t instance, size_t index)
{
    const InstanceResults *found = find_instance(runner, instance);
    return found ? ITEM_OR_NULL(found->shown, index) : NULL;
}

const swz_uav_contents *swz_runner_uav(const swz_runner *runner, size_t index)
{
    return runner ? ITEM_OR_NULL(runner->results.uavs, index) : NULL;
}
