#include "support/fixture.h"

#include "run/runtime.h"

#include <stdlib.h>

Fixture fixture;

static void *counting_allocate(void *user, size_t bytes)
{
    if (++fixture.allocations == fixture.failing_allocation)
        return NULL;
    fixture.live_blocks++;
    return malloc(bytes);
}

static void counting_release(void *user, void *memory)
{
    fixture.live_blocks--;
    free(memory);
}

int fixture_set_up(void **state)
{
    swz_context_options options = SWZ_INIT(swz_context_options);
    options.threads = 2;
    options.allocate = counting_allocate;
    options.release = counting_release;
    return swz_context_create(&options, &fixture.context) ||
           swz_diagnostics_create(fixture.context, &fixture.diagnostics);
}

int fixture_tear_down(void **state)
{
    swz_bindings_destroy(fixture.bindings);
    swz_shader_destroy(fixture.shader);
    swz_diagnostics_destroy(fixture.diagnostics);
    swz_context_destroy(fixture.context);
    // cmocka's exit status ignores a group's failed teardown.
    if (fixture.live_blocks != 0) {
        print_error("%ld blocks were leaked\n", fixture.live_blocks);
        exit(EXIT_FAILURE);
    }
    return 0;
}

swz_status fixture_try_load(const void *data, size_t size, const swz_load_options *options)
{
    swz_bindings_destroy(fixture.bindings);
    swz_shader_destroy(fixture.shader);
    swz_diagnostics_clear(fixture.diagnostics);
    fixture.bindings = NULL;
    swz_status status =
        swz_shader_load(fixture.context, data, size, options, &fixture.shader, fixture.diagnostics);
    return status == SWZ_OK ? swz_bindings_create(fixture.shader, &fixture.bindings) : status;
}

void fixture_load(const char *text)
{
    assert_ok(fixture_try_load(text, strlen(text), NULL));
    swz_diagnostics_clear(fixture.diagnostics);
}

void fixture_load_file(const char *path)
{
    size_t size;
    char *data = read_whole_file(path, &size);
    swz_status status = fixture_try_load(data, size, NULL);
    free(data);
    assert_ok(status);
}

void assert_ok(swz_status status)
{
    const swz_diagnostic *first = swz_diagnostics_get(fixture.diagnostics, 0);
    if (status != SWZ_OK)
        fail_msg("%s", first ? first->text : swz_status_text(status));
}

void assert_message(const char *rule, const char *part)
{
    const swz_diagnostic *first = swz_diagnostics_get(fixture.diagnostics, 0);
    if (!first || strcmp(first->rule, rule) != 0 || !strstr(first->text, part))
        fail_msg("wanted [%s] with '%s', and got: %s", rule, part, first ? first->text : "no message");
    swz_diagnostics_clear(fixture.diagnostics);
}

bool have_jit(swz_context *context)
{
    return compiler_module(compiler_at(context, &context_runtime(context)->compiler)) != NULL;
}
