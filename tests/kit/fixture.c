#include "kit/fixture.h"

#include "support/test.h"

#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>

// Less than a file, so that readers must ask again.
enum { MOST_IN_ONE_READ = 1000 };

static bool open_file(void *user, const char *path, swz_file_origin origin, swz_file *file)
{
    KitFixture *fixture = user;
    for (const MemoryFile *known = fixture->files; known && known->path; known++) {
        if (strcmp(known->path, path) != 0)
            continue;
        MemoryFile *rest = file->handle = malloc(sizeof *rest);
        *rest = (MemoryFile){path, known->data, known->size ? known->size : strlen(known->data)};
        fixture->open_files++;
        return true;
    }
    file->error = "it is not among the files";
    return false;
}

static ptrdiff_t read_file(void *user, swz_file *file, void *buffer, size_t size)
{
    MemoryFile *rest = file->handle;
    size = size < rest->size ? size : rest->size;
    size = size < MOST_IN_ONE_READ ? size : MOST_IN_ONE_READ;
    memcpy(buffer, rest->data, size);
    rest->data += size;
    rest->size -= size;
    return (ptrdiff_t)size;
}

static void close_file(void *user, swz_file *file)
{
    ((KitFixture *)user)->open_files--;
    free(file->handle);
}

static swz_status try_to_open(KitFixture *fixture, const MemoryFile *files,
                              const swz_context_options *context, swz_kit_options options)
{
    *fixture = (KitFixture){.files = files};
    options.user = fixture;
    options.open_file = open_file;
    options.read_file = read_file;
    options.close_file = close_file;
    swz_status status = swz_context_create(context, &fixture->context);
    if (!status)
        status = swz_diagnostics_create(fixture->context, &fixture->diagnostics);
    return status ? status : swz_kit_create(fixture->context, &options, &fixture->kit);
}

void kit_fixture_open(KitFixture *fixture, const MemoryFile *files, const swz_kit_options *options)
{
    assert_int_equal(try_to_open(fixture, files, NULL, options ? *options : SWZ_INIT(swz_kit_options)),
                     SWZ_OK);
}

void kit_fixture_close(KitFixture *fixture)
{
    swz_kit_destroy(fixture->kit);
    swz_diagnostics_destroy(fixture->diagnostics);
    swz_context_destroy(fixture->context);
    assert_int_equal(fixture->open_files, 0);
}

const swz_diagnostic *expect_rule(const KitFixture *fixture, const char *rule)
{
    const swz_diagnostic *message;
    for (size_t i = 0; (message = swz_diagnostics_get(fixture->diagnostics, i)); i++)
        if (strcmp(message->rule, rule) == 0)
            return message;
    for (size_t i = 0; (message = swz_diagnostics_get(fixture->diagnostics, i)); i++)
        print_error("%s", message->text);
    fail_msg("no message has the rule %s", rule);
    return NULL;
}

typedef struct Heap {
    atomic_size_t asked, live;
    size_t failure; // which allocation fails, from 1; 0 for none
} Heap;

static void *allocate(void *user, size_t bytes)
{
    Heap *heap = user;
    if (++heap->asked == heap->failure)
        return NULL;
    heap->live++;
    return malloc(bytes);
}

static void release(void *user, void *memory)
{
    ((Heap *)user)->live--;
    free(memory);
}

static swz_status run_on_heap(KitScenario *scenario, const MemoryFile *files, Heap *heap)
{
    swz_context_options context = {sizeof context, .threads = 1, .user = heap, .allocate = allocate,
                                   .release = release};
    swz_run_options run = {sizeof run, .engine = SWZ_ENGINE_INTERP};
    KitFixture fixture;
    swz_status status =
        try_to_open(&fixture, files, &context, (swz_kit_options){sizeof(swz_kit_options), .run = &run});
    if (!status)
        status = scenario(&fixture);
    const swz_diagnostic *message;
    for (size_t i = 0;
         status && status != SWZ_ERROR_MEMORY && (message = swz_diagnostics_get(fixture.diagnostics, i)); i++)
        print_error("%s", message->text);
    kit_fixture_close(&fixture);
    if (heap->live || (status && (status != SWZ_ERROR_MEMORY || !heap->failure)))
        fail_msg("failing allocation %zu gives \"%s\" and leaks %zu blocks", heap->failure,
                 swz_status_text(status), (size_t)heap->live);
    return status;
}

void expect_to_survive_each_allocation_failing(KitScenario *scenario, const MemoryFile *files)
{
    Heap plenty = {0};
    run_on_heap(scenario, files, &plenty);
    size_t refusals = 0;
    for (size_t n = 1; n <= plenty.asked; n++)
        refusals += run_on_heap(scenario, files, &(Heap){.failure = n}) == SWZ_ERROR_MEMORY;
    assert_true(refusals > plenty.asked / 2);
}

swz_status load_assembly(KitFixture *fixture, const char *text, swz_shader **shader)
{
    return swz_kit_load_shader(fixture->kit, &(swz_source){"a.asm", text, strlen(text)}, SWZ_LOAD_TO_RUN,
                               shader, fixture->diagnostics);
}
