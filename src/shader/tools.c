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

typedef struct ToolCall {
    const swz_shader *shader;
    swz_assemble_options assemble;
    swz_listing_options listing;
    swz_blob **result;
} ToolCall;

static swz_status run_tool(ToolCall *call, TaskWork *work, swz_diagnostics *diagnostics)
{
    Arena arena; // for what the work decodes on its way, such as a level-9 program
    swz_status status = task_run(&call->shader->context->allocator, &arena, diagnostics, work, call);
    arena_release(&arena);
    return status;
}

static void deliver(Task *task, const ToolCall *call, const Text *text)
{
    task_stop_on_errors(task);
    const Allocator *allocator = &call->shader->context->allocator;
    swz_blob *blob = memory_allocate(allocator, sizeof *blob + text->length + 1);
    if (!blob)
        task_fail(task, SWZ_ERROR_MEMORY, NOWHERE, "out-of-memory", "there is not enough memory");
    blob->allocator = *allocator;
    blob->size = text->length;
    memcpy(blob->data, text_string(text), text->length);
    *call->result = blob;
}

static void assemble(Task *task, void *argument)
{
    const ToolCall *call = argument;
    const Program *program = call->shader->program;
    const Program *like = call->assemble.like ? call->assemble.like->program : NULL;
    if (like &&
        (is_sm4(like->version) != is_sm4(program->version) || like->version.stage != program->version.stage))
        task_fail(task, SWZ_ERROR_ARGUMENT, (Location){.source = like->where.source}, "unlike-original",
                  "this is %s, so it cannot be the original of a %s shader; give the file that was listed",
                  profile_name(like->version).text, profile_name(program->version).text);
    Text bytes = {.arena = &task->scratch};
    (is_sm4(program->version) ? encode_sm4 : encode_sm1)(task, program, like, &bytes);
    deliver(task, call, &bytes);
}

swz_status swz_shader_assemble(const swz_shader *shader, const swz_assemble_options *options,
                               swz_blob **bytecode, swz_diagnostics *diagnostics)
{
    ToolCall call = {.shader = shader, .result = bytecode};
    if (bytecode)
        *bytecode = NULL;
    if (!shader || !bytecode || !copy_options(&call.assemble, sizeof call.assemble, options))
        return bad_call(diagnostics, __func__);
    return run_tool(&call, assemble, diagnostics);
}

static void disassemble(Task *task, void *argument)
{
    const ToolCall *call = argument;
    Text text = {.arena = &task->scratch};
    print_program(task, call->shader->program, call->listing.style, &text, NULL);
    deliver(task, call, &text);
}

swz_status swz_shader_disassemble(const swz_shader *shader, const swz_listing_options *options,
                                  swz_blob **listing, swz_diagnostics *diagnostics)
{
    ToolCall call = {.shader = shader, .result = listing};
    if (listing)
        *listing = NULL;
    if (!shader || !listing || !copy_options(&call.listing, sizeof call.listing, options) ||
        (unsigned)call.listing.style > SWZ_LISTING_FULL || call.listing.reserved)
        return bad_call(diagnostics, __func__);
    return run_tool(&call, disassemble, diagnostics);
}
