// Assembling and listing a loaded shader.
#include "binary/encode.h"
#include "shader/shader.h"

#include <swizzle/tools.h>

struct swz_blob {
    Allocator allocator;
    size_t size;
    _Alignas(max_align_t) char data[];
};

const void *swz_blob_data(const swz_blob *blob)
{
    return blob ? blob->data : NULL;
}

size_t swz_blob_size(const swz_blob *blob)
{
    return blob ? blob->size : 0;
}

void swz_blob_destroy(swz_blob *blob)
{
    if (!blob)
        return;
    Allocator allocator = blob->allocator;
    memory_release(&allocator, blob);
}

typedef struct Job {
    const swz_shader *shader;
    swz_assemble_options assemble;
    swz_listing_options listing;
    swz_blob **result;
} Job;

static swz_status run_job(Job *job, TaskWork *work, swz_diagnostics *diagnostics)
{
    Arena arena; // for what the work decodes on its way, such as a level-9 program
    swz_status status = task_run(&job->shader->context->allocator, &arena, diagnostics, work, job);
    arena_release(&arena);
    return status;
}

static void deliver(Task *task, const Job *job, const Text *text)
{
    task_stop_on_errors(task);
    const Allocator *allocator = &job->shader->context->allocator;
    swz_blob *blob = memory_allocate(allocator, sizeof *blob + text->length + 1);
    if (!blob)
        task_fail(task, SWZ_ERROR_MEMORY, NOWHERE, "out-of-memory", "there is not enough memory");
    blob->allocator = *allocator;
    blob->size = text->length;
    memcpy(blob->data, text_string(text), text->length);
    *job->result = blob;
}

static void assemble(Task *task, void *argument)
{
    const Job *job = argument;
    const Program *program = job->shader->program;
    const Program *like = job->assemble.like ? job->assemble.like->program : NULL;
    if (like &&
        (is_sm4(like->version) != is_sm4(program->version) || like->version.stage != program->version.stage))
        task_fail(task, SWZ_ERROR_ARGUMENT, (Location){.source = like->where.source}, "unlike-original",
                  "this is %s, so it cannot be the original of a %s shader; give the file that was listed",
                  profile_name(like->version).text, profile_name(program->version).text);
    Text bytes = {.arena = &task->scratch};
    (is_sm4(program->version) ? encode_sm4 : encode_sm1)(task, program, like, &bytes);
    deliver(task, job, &bytes);
}

swz_status swz_shader_assemble(const swz_shader *shader, const swz_assemble_options *options,
                               swz_blob **bytecode, swz_diagnostics *diagnostics)
{
    Job job = {.shader = shader, .result = bytecode};
    if (bytecode)
        *bytecode = NULL;
    if (!shader || !bytecode || !copy_options(&job.assemble, sizeof job.assemble, options))
        return bad_call(diagnostics, __func__);
    return run_job(&job, assemble, diagnostics);
}

static void disassemble(Task *task, void *argument)
{
    const Job *job = argument;
    Text text = {.arena = &task->scratch};
    print_program(task, job->shader->program, job->listing.style, &text, NULL);
    deliver(task, job, &text);
}

swz_status swz_shader_disassemble(const swz_shader *shader, const swz_listing_options *options,
                                  swz_blob **listing, swz_diagnostics *diagnostics)
{
    Job job = {.shader = shader, .result = listing};
    if (listing)
        *listing = NULL;
    if (!shader || !listing || !copy_options(&job.listing, sizeof job.listing, options) ||
        (unsigned)job.listing.style > SWZ_LISTING_FULL || job.listing.reserved)
        return bad_call(diagnostics, __func__);
    return run_job(&job, disassemble, diagnostics);
}
