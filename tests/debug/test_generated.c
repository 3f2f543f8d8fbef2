// Watching changes no result, and what a handler is shown is what the shader computes with.
#include "debug/recorder.h"
#include "generator/generator.h"

#include <stdlib.h>

enum { SEEDS = 20 * GENERATED_PROFILES, ROWS = 6, MOST_INPUTS = 8, MOST_VERTICES = 32 };

typedef uint32_t Results[GENERATED_OUTPUTS][ROWS * MOST_VERTICES][4];

static Generated program;
static uint32_t inputs[MOST_INPUTS][ROWS][4];
static Results plain, watched, last_written;
static size_t ends;

// Only a colour is changed on its way out.
static bool is_clamped(const swz_port *port)
{
    return strncmp(port->name, "oD", 2) == 0 || strcmp(port->name, "r0") == 0;
}

static void check_read(swz_invocation *invocation, const swz_access *read)
{
    uint32_t words[4];
    size_t count;
    bool exists = swz_invocation_read(invocation, read->name, words, 4, &count, NULL) == SWZ_OK;
    for (size_t c = 0; exists && c < count; c++)
        if (read->mask >> c & 1 && read->words[c] != words[c])
            fail_msg("seed %lu: %s is read as %08x but holds %08x", (unsigned long)program.seed, read->name,
                     read->words[c], words[c]);
}

// Before ps_1_4 a t# is read both as a coordinate and as a result.
static bool may_differ(const swz_invocation *invocation, const swz_access *read)
{
    for (size_t i = 0; swz_invocation_writes(invocation, i); i++)
        if (strcmp(swz_invocation_writes(invocation, i)->name, read->name) == 0)
            return true;
    return read->name[0] == 't';
}

static void note_write(const swz_step *step, const swz_access *write)
{
    for (size_t i = 0; swz_shader_output(step->shader, i); i++)
        for (uint32_t c = 0; c < 4; c++)
            if (write->mask >> c & 1 && strcmp(write->name, swz_shader_output(step->shader, i)->name) == 0)
                last_written[i][step->id[0]][c] = write->words[c];
}

static void visit(swz_invocation *invocation, const swz_step *step)
{
    ends += step->kind == SWZ_STEP_END;
    bool is_paired = step->text[0] == '+';
    for (size_t i = 0; i < step->read_count && !is_paired; i++)
        if (!may_differ(invocation, swz_invocation_reads(invocation, i)))
            check_read(invocation, swz_invocation_reads(invocation, i));
    for (size_t i = 0; i < step->write_count; i++)
        note_write(step, swz_invocation_writes(invocation, i));
}

static void run(const swz_watch_options *watch, Results results)
{
    swz_run_options options = SWZ_INIT(swz_run_options);
    options.engine = SWZ_ENGINE_INTERP;
    options.unoptimized = program.seed % 3 == 0;
    swz_batch *batch;
    memset(results, 0, sizeof(Results));
    assert_ok(swz_batch_create(fixture.shader, &options, &batch, fixture.diagnostics));
    for (size_t i = 0; swz_shader_input(fixture.shader, i); i++)
        assert_ok(swz_batch_input(batch, swz_shader_input(fixture.shader, i)->name, inputs[i],
                                  sizeof inputs[0][0], fixture.diagnostics));
    for (size_t i = 0; swz_shader_output(fixture.shader, i); i++)
        assert_ok(swz_batch_output(batch, swz_shader_output(fixture.shader, i)->name, results[i],
                                   sizeof results[0][0], fixture.diagnostics));
    assert_ok(swz_batch_watch(batch, watch, fixture.diagnostics));
    assert_ok(swz_batch_run(batch, fixture.bindings, ROWS, fixture.diagnostics));
    swz_batch_destroy(batch);
}

static void compare(Results results, size_t output, size_t elements)
{
    for (size_t e = 0; e < elements; e++)
        if (!same_result(program.output_types[output], plain[output][e], results[output][e]))
            fail_msg("seed %lu: output %zu of element %zu differs", (unsigned long)program.seed, output, e);
}

static void check_program(void)
{
    const swz_shader_info *info = swz_shader_get_info(fixture.shader);
    assert_true(info->input_count <= MOST_INPUTS && info->max_output_vertices <= MOST_VERTICES);
    run(NULL, plain);
    for (uint32_t every = 0; every < 2; every++) {
        swz_watch_options watch = recording(info->stage, 1, 0);
        watch.every = every;
        recorder.visit = visit;
        ends = 0;
        memset(last_written, 0, sizeof last_written);
        run(&watch, watched);
        assert_int_equal(ends, every ? ROWS : 1);
        for (size_t i = 0; i < info->output_count; i++)
            compare(watched, i, COUNT_OF(plain[i]));
    }
    for (size_t i = 0; i < info->output_count && info->stage != SWZ_STAGE_GEOMETRY; i++)
        if (!is_clamped(swz_shader_output(fixture.shader, i)))
            compare(last_written, i, ROWS);
}

static void generated_programs(void **state)
{
    for (uint64_t seed = 0; seed < SEEDS; seed++) {
        program = generate_program(seed);
        fixture_load(program.text);
        assert_ok(generate_constants(&program, fixture.bindings));
        uint64_t random = seed;
        for (size_t i = 0; i < MOST_INPUTS; i++)
            for (size_t row = 0; row < ROWS; row++)
                generate_register(&random, inputs[i][row]);
        check_program();
        free(program.text);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(generated_programs)};
    return cmocka_run_group_tests(tests, fixture_set_up, fixture_tear_down);
}
