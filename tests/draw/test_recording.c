// Recorded draws: that they give what the same draws give one by one, and how they fail.
#include "base/cpu.h"
#include "draw/mix.h"
#include "embed/host.h"

#include <string.h>

// Sanitizers make the interpreter tens of times slower.
#if defined(__SANITIZE_THREAD__) || defined(__SANITIZE_ADDRESS__)
enum { THINNING = 11 };
#else
enum { THINNING = 1 };
#endif

// ---- Seeded mixes ----

// Unoptimized, the draws keep to the plain steps, which hide nothing.
static void compare_mixes(swz_context *context, MixOptions options)
{
    MixResult wanted = play_mix(
        fixture.context, (MixOptions){options.seed, SWZ_ENGINE_INTERP, options.draws, options.samples,
                                      .is_unoptimized = options.seed % 5 < 2, .is_plain = options.is_plain});
    options.records = true;
    MixResult got = play_mix(context, options);
    assert_int_equal(wanted.status, SWZ_OK);
    assert_int_equal(got.status, SWZ_OK);
    if (got.hash != wanted.hash || got.samples != wanted.samples)
        fail_msg("the mix of seed %d differs when it is recorded", (int)options.seed);
}

static void mixes_keep_their_bits(void **state)
{
    for (uint32_t seed = 1; seed <= 90; seed += THINNING) {
        Host host;
        host_open(&host, (swz_context_options){.threads = 1 + seed % 4});
        compare_mixes(host.context, (MixOptions){seed, SWZ_ENGINE_INTERP, .draws = 10 + seed,
                                                 .samples = seed % 7 ? 1 : 4, .is_plain = seed % 3});
        host_close(&host);
    }
}

static void compiled_mixes_keep_their_bits(void **state)
{
    require_jit();
    for (uint32_t seed = 101; seed <= 104; seed++)
        compare_mixes(fixture.context,
                      (MixOptions){seed, SWZ_ENGINE_JIT, .draws = 25, .is_plain = seed > 101});
    compare_mixes(fixture.context,
                  (MixOptions){105, SWZ_ENGINE_AUTO, .draws = 1500 / THINNING, .is_plain = true});
}

// Loading shaders and building kernels make most of the allocations, so each seed fails a different seventh.
static void any_allocation_may_fail(void **state)
{
    enum { STEP = 7 };
    for (uint32_t seed = 1; seed <= STEP; seed++) {
        MixOptions options = {seed, SWZ_ENGINE_INTERP, .draws = 8, .records = true, .is_plain = seed % 2};
        long before = fixture.allocations;
        MixResult wanted = play_mix(fixture.context, options);
        long count = fixture.allocations - before, live = fixture.live_blocks, failures = 0;
        for (long nth = seed; nth <= count; nth += (long)STEP * THINNING * THINNING) {
            fixture.failing_allocation = fixture.allocations + nth;
            MixResult got = play_mix(fixture.context, options);
            assert_true(got.status == SWZ_ERROR_MEMORY || (got.status == SWZ_OK && got.hash == wanted.hash));
            assert_int_equal(fixture.live_blocks, live);
            failures += got.status != SWZ_OK;
        }
        fixture.failing_allocation = 0;
        assert_true(failures > 0);
    }
}

// ---- One square, over and over ----

enum { SIDE = 160 };

// Each loop ends unless its constant's w is negative.
#define LOOP "dcl_temps 1\nloop\nge r0.x, cb0[0].w, l(0.0)\nbreakc_nz r0.x\nendloop\n"

static const char *const sources[] = {
    "vs_4_0\ndcl_constantbuffer cb0[1], immediateIndexed\ndcl_input v0\ndcl_output_siv o0, position\n" LOOP
    "mul o0.xyz, v0, cb0[0]\nmov o0.w, l(1.0)\nret",
    "ps_4_0\ndcl_constantbuffer cb0[1], immediateIndexed\ndcl_output o0\n" LOOP "mov o0, cb0[0]\nret"};

typedef struct Squares {
    swz_shader *shaders[2];
    swz_bindings *bindings[2];
    swz_resource *target;
    swz_pipeline *pipeline;
    float scale[4], colour[4];
} Squares;

// The squares add their red to the target.
static void open_squares(Squares *s, swz_context *context, uint32_t stop_on)
{
    static const float corners[][2] = {{-1, -1}, {-1, 1}, {1, -1}, {1, 1}};
    *s = (Squares){.scale = {1, 1}, .colour = {1}};
    swz_run_options run = {
        .size = sizeof run, .engine = SWZ_ENGINE_INTERP, .max_steps = 1000, .stop_on = stop_on};
    assert_ok(swz_pipeline_create(context, &run, &s->pipeline, NULL));
    for (int i = 0; i < 2; i++) {
        assert_ok(swz_shader_load(context, sources[i], strlen(sources[i]), NULL, &s->shaders[i], NULL));
        assert_ok(swz_bindings_create(s->shaders[i], &s->bindings[i]));
        assert_ok(swz_bindings_constant_buffer(s->bindings[i], "cb0", i ? s->colour : s->scale, 16, NULL));
        assert_ok(swz_pipeline_shader(s->pipeline, i ? SWZ_STAGE_PIXEL : SWZ_STAGE_VERTEX, s->shaders[i],
                                      s->bindings[i], NULL));
    }
    swz_resource_options shape = {sizeof shape, SWZ_DIMENSION_2D, SWZ_FORMAT_R32_FLOAT, .width = SIDE,
                                  .height = SIDE};
    swz_attribute position = {
        sizeof position, "v0", corners, sizeof corners, sizeof *corners, .format = SWZ_FORMAT_R32G32_FLOAT};
    swz_blend adding = {sizeof adding, SWZ_BLEND_ADD, .source_color = SWZ_BLEND_ONE,
                        .target_color = SWZ_BLEND_ONE};
    assert_ok(swz_resource_create(context, &shape, &s->target, NULL));
    assert_ok(swz_pipeline_target(s->pipeline, 0, s->target, NULL, NULL));
    assert_ok(swz_pipeline_attribute(s->pipeline, &position, NULL));
    assert_ok(swz_pipeline_blend(s->pipeline, 0, &adding, NULL));
}

static void close_squares(Squares *s)
{
    swz_pipeline_destroy(s->pipeline);
    swz_resource_destroy(s->target);
    for (int i = 0; i < 2; i++) {
        swz_bindings_destroy(s->bindings[i]);
        swz_shader_destroy(s->shaders[i]);
    }
}

static const swz_draw_options square = {sizeof square, SWZ_TOPOLOGY_TRIANGLE_STRIP, .count = 4};

static swz_status record(Squares *s, uint64_t label)
{
    return swz_pipeline_record(s->pipeline, &square, label, fixture.diagnostics);
}

static swz_status flush(Squares *s)
{
    return swz_pipeline_flush(s->pipeline, fixture.diagnostics);
}

static float centre(const Squares *s)
{
    return ((float *)swz_resource_get_info(s->target)->memory)[SIDE * SIDE / 2 + SIDE / 2];
}

static void draws_are_pending_until_a_flush_or_a_draw(void **state)
{
    Squares s;
    open_squares(&s, fixture.context, 0);
    assert_ok(record(&s, 0));
    assert_true(centre(&s) == 0);
    assert_ok(flush(&s));
    assert_true(centre(&s) == 1);
    assert_ok(record(&s, 0));
    assert_ok(swz_pipeline_draw(s.pipeline, &square, NULL));
    assert_true(centre(&s) == 3);
    assert_ok(record(&s, 0));
    swz_pipeline_discard(s.pipeline);
    assert_ok(flush(&s));
    assert_true(centre(&s) == 3);
    assert_ok(record(&s, 0));
    close_squares(&s);
}

static void a_refused_draw_leaves_the_others_pending(void **state)
{
    Squares s;
    open_squares(&s, fixture.context, 0);
    assert_ok(record(&s, 7));
    swz_draw_options patches = {sizeof patches, SWZ_TOPOLOGY_PATCH_LIST, .count = 3};
    assert_int_equal(swz_pipeline_record(s.pipeline, &patches, 8, fixture.diagnostics), SWZ_ERROR_ARGUMENT);
    assert_message("topology-mismatch", "patches");
    assert_int_equal(swz_pipeline_failed_draw(s.pipeline), 8);
    assert_ok(flush(&s));
    assert_true(centre(&s) == 1);
    assert_int_equal(swz_pipeline_record(NULL, &square, 0, NULL), SWZ_ERROR_ARGUMENT);
    assert_int_equal(swz_pipeline_flush(NULL, NULL), SWZ_ERROR_ARGUMENT);
    assert_int_equal(swz_pipeline_failed_draw(NULL), 0);
    swz_pipeline_discard(NULL);
    close_squares(&s);
}

static void the_first_draw_that_traps_is_named(void **state)
{
    static const struct {
        uint32_t in_vertices, in_pixels;
        const char *invocation;
    } cases[] = {
        {300, 200, "pixel 0,0"}, {200, 300, "vertex 0"}, {400, 0, "pixel 0,0"}, {399, 400, "vertex 0"}};
    Squares s;
    open_squares(&s, fixture.context, 0);
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        for (uint32_t draw = 0; draw < 400; draw++) {
            s.scale[3] = draw >= cases[i].in_vertices ? -1 : 0;
            s.colour[3] = draw >= cases[i].in_pixels ? -1 : 0;
            assert_ok(record(&s, 1000 + draw));
        }
        assert_int_equal(flush(&s), SWZ_ERROR_STEPS);
        assert_message("max-steps", cases[i].invocation);
        assert_int_equal(swz_pipeline_failed_draw(s.pipeline),
                         1000 + MIN(cases[i].in_vertices, cases[i].in_pixels));
        assert_ok(flush(&s));
    }
    close_squares(&s);
}

static void cancelling_drops_what_is_pending(void **state)
{
    Squares s;
    open_squares(&s, fixture.context, 0);
    assert_ok(record(&s, 5));
    assert_ok(record(&s, 6));
    swz_pipeline_cancel(s.pipeline);
    assert_int_equal(flush(&s), SWZ_ERROR_CANCELLED);
    assert_message("cancelled", "cancelled");
    assert_int_equal(swz_pipeline_failed_draw(s.pipeline), 5);
    assert_ok(record(&s, 7));
    assert_ok(flush(&s));
    assert_true(centre(&s) == 1);
    close_squares(&s);
}

static void stopping_at_a_nan_draws_at_once(void **state)
{
    Squares s;
    open_squares(&s, fixture.context, SWZ_STOP_ON_NAN);
    assert_ok(record(&s, 0));
    assert_true(centre(&s) == 1);
    close_squares(&s);
}

static void record_small_squares(Squares *s, uint32_t count)
{
    for (uint32_t i = 0; i < count; i++) {
        s->scale[0] = s->scale[1] = 0.02f + (float)(i % 100) / 1e4f;
        assert_ok(record(s, i));
    }
    assert_ok(flush(s));
}

static void memory_is_bounded_and_reused(void **state)
{
    enum { MANY = 60000 };
    if (THINNING > 1)
        skip(); // fewer draws would not reach the bound
    Host host;
    Squares s;
    host_open(&host, (swz_context_options){.threads = 1});
    open_squares(&s, host.context, 0);
    record_small_squares(&s, MANY);
    size_t bytes = host.bytes, calls = host.calls;
    assert_true(bytes < 32 << 20);
    record_small_squares(&s, 4 * MANY);
    assert_int_equal(host.calls, calls);
    assert_true(centre(&s) == 5 * MANY);
    close_squares(&s);
    host_close(&host);
}

static void each_draw_may_have_its_own_state(void **state)
{
    enum { DRAWS = 1300 };
    static uint64_t counts[DRAWS];
    Squares s;
    open_squares(&s, fixture.context, 0);
    s.scale[0] = s.scale[1] = 0.1f;
    for (uint32_t i = 0; i < DRAWS; i++) {
        assert_ok(swz_pipeline_count_samples(s.pipeline, &counts[i]));
        assert_ok(record(&s, i));
    }
    assert_ok(flush(&s));
    for (uint32_t i = 0; i < DRAWS; i++)
        assert_int_equal(counts[i], SIDE / 10 * SIDE / 10);
    close_squares(&s);
}

// Over a million triangles are more than can be pending.
static void a_long_draw_is_run_in_pieces(void **state)
{
    swz_draw_options many = square;
    many.instances = 600000 / THINNING;
    Squares s;
    open_squares(&s, fixture.context, 0);
    s.scale[0] = s.scale[1] = 2.0f / SIDE;
    assert_ok(record(&s, 0));
    assert_ok(swz_pipeline_record(s.pipeline, &many, 1, NULL));
    assert_ok(record(&s, 2));
    assert_ok(flush(&s));
    assert_true(centre(&s) == (float)many.instances + 2);
    close_squares(&s);
}

// Each diagonal is binned in every tile, so the memory for shapes fills many times within one unit.
static void a_unit_goes_on_where_memory_ran_out(void **state)
{
    enum { LARGE_SIDE = 1024, LINES = 1100 };
    static const float ends[][2] = {{-1, 1}, {1, -1}};
    swz_resource_options shape = {sizeof shape, SWZ_DIMENSION_2D, SWZ_FORMAT_R32_FLOAT, .width = LARGE_SIDE,
                                  .height = LARGE_SIDE};
    swz_attribute position = {sizeof position, "v0",         ends,
                              sizeof ends,     sizeof *ends, .format = SWZ_FORMAT_R32G32_FLOAT};
    swz_draw_options lines = {sizeof lines, SWZ_TOPOLOGY_LINE_LIST, .count = 2, .instances = LINES};
    Squares s;
    open_squares(&s, fixture.context, 0);
    swz_resource_destroy(s.target);
    assert_ok(swz_resource_create(fixture.context, &shape, &s.target, NULL));
    assert_ok(swz_pipeline_target(s.pipeline, 0, s.target, NULL, NULL));
    assert_ok(swz_pipeline_attribute(s.pipeline, &position, NULL));
    assert_ok(swz_pipeline_record(s.pipeline, &lines, 0, NULL));
    assert_ok(flush(&s));
    const float *pixels = swz_resource_get_info(s.target)->memory;
    for (size_t i = 0; i < LARGE_SIDE; i++)
        assert_true(pixels[i * LARGE_SIDE + i] == LINES);
    close_squares(&s);
}

// That the endless loop is not met shows that its pixels were not shaded.
static void hidden_pixels_are_not_shaded(void **state)
{
    if (cpu_best_vector_unit() == SWZ_VECTOR_BASELINE)
        skip();
    Squares s;
    open_squares(&s, fixture.context, 0);
    assert_ok(swz_pipeline_blend(s.pipeline, 0, NULL, NULL));
    s.colour[3] = -1;
    assert_ok(record(&s, 0));
    memcpy(s.colour, (float[4]){7}, sizeof s.colour);
    assert_ok(record(&s, 1));
    assert_ok(flush(&s));
    assert_true(centre(&s) == 7);
    close_squares(&s);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(mixes_keep_their_bits),
        cmocka_unit_test(compiled_mixes_keep_their_bits),
        cmocka_unit_test(any_allocation_may_fail),
        cmocka_unit_test(draws_are_pending_until_a_flush_or_a_draw),
        cmocka_unit_test(a_refused_draw_leaves_the_others_pending),
        cmocka_unit_test(the_first_draw_that_traps_is_named),
        cmocka_unit_test(cancelling_drops_what_is_pending),
        cmocka_unit_test(stopping_at_a_nan_draws_at_once),
        cmocka_unit_test(memory_is_bounded_and_reused),
        cmocka_unit_test(each_draw_may_have_its_own_state),
        cmocka_unit_test(a_long_draw_is_run_in_pieces),
        cmocka_unit_test(a_unit_goes_on_where_memory_ran_out),
        cmocka_unit_test(hidden_pixels_are_not_shaded),
    };
    return cmocka_run_group_tests(tests, fixture_set_up, fixture_tear_down);
}
