// A shader with many ways out of one block gives each lane its own result, in memory that grows linearly.
#include "support/test.h"

#include <stdio.h>
#include <stdlib.h>
#include <swizzle/swizzle.h>

enum { FEW_EXITS = 200, MANY_EXITS = 10 * FEW_EXITS, MOST_GROWTH = 12, LANES = 100 };

// Step K, from 1, is `step` with K for each #. The lane whose v0.x is K leaves there.
typedef struct Shape {
    const char *opening, *step, *closing;
    bool runs_earlier_steps, sums_temps;
} Shape;

static void *count_bytes(void *user, size_t bytes)
{
    *(size_t *)user += bytes;
    return malloc(bytes);
}

static void release(void *user, void *memory)
{
    free(memory);
}

static void write_steps(FILE *text, const char *step, uint32_t exits)
{
    for (uint32_t k = 1; k <= exits; k++)
        for (const char *at = step; *at; at++)
            *at == '#' ? fprintf(text, "%u", k) : fputc(*at, text);
}

static swz_shader *load_shape(swz_context *context, const Shape *shape, uint32_t exits)
{
    char *source;
    size_t size;
    FILE *text = open_memstream(&source, &size);
    fprintf(text, "vs_5_0\ndcl_input v0.x\ndcl_output o0.x\ndcl_temps %u\n%s", exits + 1, shape->opening);
    write_steps(text, shape->step, exits);
    fputs(shape->closing, text);
    if (shape->sums_temps)
        write_steps(text, "iadd r0.x, r0.x, r#.x\n", exits);
    fputs("mov o0.x, r0.x\nret\n", text);
    fclose(text);
    swz_shader *shader;
    assert_int_equal(swz_shader_load(context, source, size, NULL, &shader, NULL), SWZ_OK);
    free(source);
    return shader;
}

static void check_results(const swz_shader *shader, const Shape *shape, uint32_t exits)
{
    uint32_t last_steps[LANES], sums[LANES];
    for (uint32_t lane = 0; lane < LANES; lane++)
        last_steps[lane] = exits - lane * (exits / LANES);
    swz_run_options options = SWZ_INIT(swz_run_options);
    options.engine = SWZ_ENGINE_INTERP;
    swz_batch *batch;
    assert_int_equal(swz_batch_create(shader, &options, &batch, NULL), SWZ_OK);
    assert_int_equal(swz_batch_input(batch, "v0.x", last_steps, sizeof *last_steps, NULL), SWZ_OK);
    assert_int_equal(swz_batch_output(batch, "o0.x", sums, sizeof *sums, NULL), SWZ_OK);
    assert_int_equal(swz_batch_run(batch, NULL, LANES, NULL), SWZ_OK);
    swz_batch_destroy(batch);
    for (uint32_t lane = 0; lane < LANES; lane++) {
        uint32_t k = last_steps[lane];
        assert_int_equal(sums[lane], shape->runs_earlier_steps ? k * (k + 1) / 2 : k);
    }
}

static size_t bytes_to_run(const Shape *shape, uint32_t exits)
{
    size_t bytes = 0;
    swz_context_options options = SWZ_INIT(swz_context_options);
    options.threads = 1;
    options.allocate = count_bytes;
    options.release = release;
    options.user = &bytes;
    swz_context *context;
    assert_int_equal(swz_context_create(&options, &context), SWZ_OK);
    swz_shader *shader = load_shape(context, shape, exits);
    check_results(shader, shape, exits);
    swz_shader_destroy(shader);
    swz_context_destroy(context);
    return bytes;
}

static void check_shape(Shape shape)
{
    size_t few = bytes_to_run(&shape, FEW_EXITS);
    assert_in_range(bytes_to_run(&shape, MANY_EXITS), few, MOST_GROWTH * few);
}

#define ADD_AND_TEST(sum) "iadd " sum ", " sum ", l(#)\nieq r0.y, v0.x, l(#)\n"

static void breaks_of_one_loop(void **state)
{
    check_shape((Shape){"loop\n", ADD_AND_TEST("r0.x") "breakc_nz r0.y\n", "endloop\n", true, false});
}

static void continues_of_one_loop(void **state)
{
    check_shape((Shape){"loop\nbreakc_nz r0.x\n", ADD_AND_TEST("r0.x") "continuec_nz r0.y\n", "endloop\n",
                        true, false});
}

static void returns_of_one_routine(void **state)
{
    check_shape((Shape){"", ADD_AND_TEST("r0.x") "mov o0.x, r0.x\nretc_nz r0.y\n", "", true, false});
}

static void breaks_that_each_have_a_register(void **state)
{
    check_shape((Shape){"loop\n", ADD_AND_TEST("r#.x") "breakc_nz r0.y\n", "endloop\n", true, true});
}

static void cases_that_each_have_a_register(void **state)
{
    check_shape((Shape){"switch v0.x\n", "case l(#)\nmov r#.x, l(#)\nbreak\n", "endswitch\n", false, true});
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(breaks_of_one_loop),
        cmocka_unit_test(continues_of_one_loop),
        cmocka_unit_test(returns_of_one_routine),
        cmocka_unit_test(breaks_that_each_have_a_register),
        cmocka_unit_test(cases_that_each_have_a_register),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
