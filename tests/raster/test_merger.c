// The tests and writes around the pixel shader, through the C API: what scenes cannot show.
#include "isa/formats.h"
#include "support/fixture.h"

#include <math.h>
#include <string.h>

static swz_pipeline *pipeline;

static swz_resource *make_texture(swz_resource_options options)
{
    swz_resource *resource;
    options.size = sizeof options;
    options.dimension = SWZ_DIMENSION_2D;
    options.width = MAX(options.width, 1);
    assert_ok(swz_resource_create(fixture.context, &options, &resource, fixture.diagnostics));
    return resource;
}

static void begin(swz_engine engine, const char *pixel_shader)
{
    swz_run_options options = {.size = sizeof options, .engine = engine};
    fixture_load(pixel_shader);
    assert_ok(swz_pipeline_create(fixture.context, &options, &pipeline, fixture.diagnostics));
    assert_ok(swz_pipeline_shader(pipeline, SWZ_STAGE_PIXEL, fixture.shader, NULL, fixture.diagnostics));
}

static void fill(void)
{
    assert_ok(swz_pipeline_draw(pipeline, &SWZ_INIT(swz_draw_options), fixture.diagnostics));
}

static swz_engine last_engine(void)
{
    return have_jit(fixture.context) ? SWZ_ENGINE_JIT : SWZ_ENGINE_INTERP;
}

static const char zeros[] = "ps_4_0\ndcl_output o0\nmov o0, l(0, 0, 0, 0)\nret";

// ---- Write masks ----

enum { MASKED_TEXELS = 256 };

static bool bit_at(const uint8_t *bytes, size_t bit)
{
    return bytes[bit / 8] >> bit % 8 & 1;
}

// Zeros are drawn to one channel of texels that start with each value of a byte, and so as NaNs and -128 too.
static void check_mask(const swz_format_info *format, uint32_t written)
{
    uint8_t before[MASKED_TEXELS * MAX_TEXEL_BYTES], after[sizeof before];
    size_t bytes = (size_t)MASKED_TEXELS * format->bytes;
    for (size_t i = 0; i < bytes; i++)
        before[i] = (uint8_t)(i / format->bytes);
    swz_resource *target = make_texture((swz_resource_options){
        .format = format->format, .width = MASKED_TEXELS, .data = before, .data_size = bytes});
    swz_blend mask = {.size = sizeof mask, .disabled_channels = 0xf & ~(1u << written)};
    assert_ok(swz_pipeline_target(pipeline, 0, target, NULL, fixture.diagnostics));
    assert_ok(swz_pipeline_blend(pipeline, 0, &mask, fixture.diagnostics));
    fill();
    memcpy(after, swz_resource_get_info(target)->memory, bytes);
    swz_resource_destroy(target);

    FormatLayout layout = format_layout(format->format);
    Channel channel = layout.channels[written];
    if (written && layout.channels[0].encoding && channel.first_bit == layout.channels[0].first_bit)
        channel.bits = 0; // luminance is written as red
    for (size_t bit = 0; bit < bytes * 8; bit++) {
        bool is_written = bit % ((size_t)format->bytes * 8) - channel.first_bit < channel.bits;
        if (bit_at(after, bit) != (!is_written && bit_at(before, bit)))
            fail_msg("%s, channel %u: bit %zu is wrong", format->name, written, bit);
    }
}

static void masked_channels_keep_their_bits_in_every_format(void **state)
{
    begin(SWZ_ENGINE_INTERP, zeros);
    const swz_format_info *format;
    for (size_t i = 0; (format = swz_format_at(i)); i++)
        for (uint32_t c = 0; c < 4 && !format->expands_to && !format->is_depth; c++)
            if (format->format != SWZ_FORMAT_R9G9B9E5_SHAREDEXP || c == 3)
                check_mask(format, c);
    swz_pipeline_destroy(pipeline);
}

// ---- Stencil ----

static void a_target_without_stencil_passes_and_warns_once(void **state)
{
    begin(SWZ_ENGINE_INTERP, zeros);
    swz_resource *depth = make_texture((swz_resource_options){.format = SWZ_FORMAT_D24X8, .width = 3});
    swz_stencil never = {.size = sizeof never, .front.test = SWZ_COMPARE_NEVER};
    uint64_t count = 0;
    assert_ok(swz_pipeline_depth_target(pipeline, depth, NULL, fixture.diagnostics));
    assert_ok(swz_pipeline_stencil(pipeline, &never, fixture.diagnostics));
    assert_ok(swz_pipeline_count_samples(pipeline, &count));
    fill();
    fill();
    assert_int_equal(count, 6);
    assert_int_equal(swz_diagnostics_count(fixture.diagnostics), 1);
    assert_message("no-stencil", "d24x8");
    swz_pipeline_destroy(pipeline);
    swz_resource_destroy(depth);
}

// Building a kernel allocates, so a draw that allocates nothing has used the one before.
static void new_numbers_need_no_new_kernel(void **state)
{
    begin(SWZ_ENGINE_INTERP, "ps_2_0\ndef c0, 1, 1, 1, 1\nmov oC0, c0");
    swz_resource *depth = make_texture((swz_resource_options){.format = SWZ_FORMAT_D24_UNORM_S8_UINT});
    swz_resource *colour = make_texture((swz_resource_options){.format = SWZ_FORMAT_R32_FLOAT});
    assert_ok(swz_pipeline_depth_target(pipeline, depth, NULL, fixture.diagnostics));
    assert_ok(swz_pipeline_target(pipeline, 0, colour, NULL, fixture.diagnostics));
    for (uint32_t i = 1; i < 4; i++) {
        float number = (float)i / 4;
        swz_stencil stencil = {.size = sizeof stencil,
                               .front = {SWZ_COMPARE_ALWAYS, .pass = SWZ_STENCIL_REPLACE},
                               .reference = 0xf00 + i,
                               .disabled_read_bits = i,
                               .disabled_write_bits = i << 4};
        swz_fog fog = {.size = sizeof fog, .mode = SWZ_FOG_LINEAR, .color = {number}, .end = number};
        assert_ok(swz_pipeline_stencil(pipeline, &stencil, NULL));
        assert_ok(swz_pipeline_fog(pipeline, &fog, NULL));
        assert_ok(swz_pipeline_depth_bounds(pipeline,
                                            &(swz_depth_bounds){sizeof(swz_depth_bounds), 0, number}, NULL));
        assert_ok(swz_pipeline_alpha_test(
            pipeline, &(swz_alpha_test){sizeof(swz_alpha_test), SWZ_COMPARE_GREATER, number}, NULL));
        long allocations = fixture.allocations;
        fill();
        assert_int_equal(fixture.allocations == allocations, i > 1);
        assert_int_equal(*(const uint32_t *)swz_resource_get_info(depth)->memory, i << 24);
        assert_true(*(const float *)swz_resource_get_info(colour)->memory == number);
    }
    swz_pipeline_destroy(pipeline);
    swz_resource_destroy(depth);
    swz_resource_destroy(colour);
}

static void a_clear_changes_only_its_channels_within_its_view(void **state)
{
    // Each layer has levels of 3 texels and of 1.
    swz_resource *resource = make_texture(
        (swz_resource_options){.format = SWZ_FORMAT_R32_UINT, .width = 3, .layers = 2, .levels = 2});
    swz_view view = {.size = sizeof view, .format = SWZ_FORMAT_D24_UNORM_S8_UINT};
    assert_ok(swz_resource_clear_depth_stencil(resource, &view, &(float){0}, &(uint8_t){0x12}, NULL));
    view.levels = 1;
    assert_ok(swz_resource_clear_depth_stencil(resource, &view, &(float){1}, NULL, NULL));
    view.levels = 0;
    view.first_layer = 1;
    assert_ok(swz_resource_clear_depth_stencil(resource, &view, NULL, &(uint8_t){0x81}, NULL));
    const uint32_t wanted[] = {0x12ffffff, 0x12ffffff, 0x12ffffff, 0x12000000,
                               0x81ffffff, 0x81ffffff, 0x81ffffff, 0x81000000};
    assert_memory_equal(swz_resource_get_info(resource)->memory, wanted, sizeof wanted);

    assert_int_equal(swz_resource_clear_depth_stencil(resource, NULL, &(float){1}, NULL, fixture.diagnostics),
                     SWZ_ERROR_ARGUMENT);
    assert_message("resource-format", "r32_uint");
    view.format = SWZ_FORMAT_D32_FLOAT;
    assert_int_equal(
        swz_resource_clear_depth_stencil(resource, &view, NULL, &(uint8_t){1}, fixture.diagnostics),
        SWZ_ERROR_ARGUMENT);
    assert_message("no-stencil", "d32_float");
    assert_int_equal(swz_resource_clear_depth_stencil(NULL, NULL, NULL, NULL, NULL), SWZ_ERROR_ARGUMENT);
    swz_resource_destroy(resource);
}

static void a_clear_leaves_what_lies_between_rows(void **state)
{
    uint32_t words[] = {1, 2, 3, 4, 5};
    swz_resource *resource = make_texture((swz_resource_options){.format = SWZ_FORMAT_D32_FLOAT_S8X24_UINT,
                                                                 .width = 1,
                                                                 .height = 2,
                                                                 .row_pitch = 12,
                                                                 .memory = words,
                                                                 .data_size = sizeof words});
    assert_ok(swz_resource_clear_depth_stencil(resource, NULL, NULL, &(uint8_t){9}, NULL));
    assert_memory_equal(words, ((uint32_t[]){1, 9, 3, 4, 9}), sizeof words);
    swz_resource_destroy(resource);
}

// ---- Counting ----

static void counts_are_exact_with_threads_and_no_target(void **state)
{
    enum { WIDTH = 2047, HEIGHT = 1023 };
    const swz_engine engines[] = {SWZ_ENGINE_INTERP, last_engine()};
    for (size_t i = 0; i < COUNT_OF(engines); i++) {
        begin(engines[i], "ps_4_0\ndcl_input_ps_siv linear noperspective v0.xy, position\ndcl_temps 1\n"
                          "lt r0.x, v0.x, v0.y\ndiscard_nz r0.x\nret");
        swz_viewport viewport = {.size = sizeof viewport, .width = WIDTH, .height = HEIGHT};
        uint64_t count = UINT32_MAX;
        assert_ok(swz_pipeline_viewport(pipeline, 0, &viewport, NULL));
        assert_ok(swz_pipeline_count_samples(pipeline, &count));
        fill();
        assert_ok(swz_pipeline_count_samples(pipeline, NULL));
        fill();
        assert_int_equal(count, (uint64_t)UINT32_MAX + (WIDTH * HEIGHT - HEIGHT * (HEIGHT - 1) / 2));
        swz_pipeline_destroy(pipeline);
    }
}

// ---- Wrong values ----

#define REFUSED(setter, type, named, ...)                                                                   \
    do {                                                                                                    \
        assert_int_equal(setter(pipeline, &(type){.size = sizeof(type), __VA_ARGS__}, fixture.diagnostics), \
                         SWZ_ERROR_ARGUMENT);                                                               \
        assert_message("state-value", named);                                                               \
    } while (0)

static void a_wrong_value_is_named(void **state)
{
    begin(SWZ_ENGINE_INTERP, zeros);
    REFUSED(swz_pipeline_stencil, swz_stencil, "back.depth_fail", .back.depth_fail = 8);
    REFUSED(swz_pipeline_stencil, swz_stencil, "front.test", .front.test = 9);
    REFUSED(swz_pipeline_depth_bounds, swz_depth_bounds, "high", .high = NAN);
    REFUSED(swz_pipeline_alpha_test, swz_alpha_test, "reference", .reference = 128);
    REFUSED(swz_pipeline_fog, swz_fog, "mode", .mode = 5);
    REFUSED(swz_pipeline_fog, swz_fog, "density", .density = INFINITY);
    assert_int_equal(swz_pipeline_count_samples(NULL, NULL), SWZ_ERROR_ARGUMENT);
    assert_int_equal(swz_pipeline_srgb_write(NULL, 1), SWZ_ERROR_ARGUMENT);
    swz_pipeline_destroy(pipeline);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(masked_channels_keep_their_bits_in_every_format),
                                       cmocka_unit_test(a_target_without_stencil_passes_and_warns_once),
                                       cmocka_unit_test(new_numbers_need_no_new_kernel),
                                       cmocka_unit_test(a_clear_changes_only_its_channels_within_its_view),
                                       cmocka_unit_test(a_clear_leaves_what_lies_between_rows),
                                       cmocka_unit_test(counts_are_exact_with_threads_and_no_target),
                                       cmocka_unit_test(a_wrong_value_is_named)};
    return cmocka_run_group_tests(tests, fixture_set_up, fixture_tear_down);
}
