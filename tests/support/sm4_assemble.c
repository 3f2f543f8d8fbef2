#include "support/sm4_assemble.h"

#include "base/diagnostics.h"
#include "binary/encode.h"

#include <stdlib.h>

typedef struct Job {
    const Program *program, *like;
    Sm4Assembly *assembly;
} Job;

static void encode(Task *task, void *argument)
{
    const Job *job = argument;
    Text bytes = {.arena = task->result};
    encode_sm4(task, job->program, job->like, &bytes);
    job->assembly->data = (const uint8_t *)bytes.data;
    job->assembly->size = bytes.length;
}

Sm4Assembly *sm4_assemble(const Program *program, const Program *like)
{
    assert_non_null(program);
    Sm4Assembly *assembly = calloc(1, sizeof *assembly);
    assembly->diagnostics = diagnostics_create(&(Allocator){0});
    Job job = {program, like, assembly};
    assert_int_equal(task_run(&(Allocator){0}, &assembly->arena, assembly->diagnostics, encode, &job),
                     SWZ_OK);
    assembly->reloaded = sm4_load_bytes(assembly->data, assembly->size);
    assert_int_equal(assembly->reloaded->status, SWZ_OK);
    return assembly;
}

Sm4Assembly *sm4_assemble_text(const char *text, const Program *like)
{
    Sm4Load *load = sm4_load_text(text);
    Sm4Assembly *assembly = sm4_assemble(sm4_clean_program(load), like);
    sm4_load_free(load);
    return assembly;
}

void sm4_assembly_free(Sm4Assembly *assembly)
{
    sm4_load_free(assembly->reloaded);
    swz_diagnostics_destroy(assembly->diagnostics);
    arena_release(&assembly->arena);
    free(assembly);
}
