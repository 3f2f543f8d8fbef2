// Resources: their layout, views, clearing, averaging and compressed blocks.
#include "support/test.h"

#include "resource/resource.h"
#include "resource/surface.h"

#include <stdlib.h>

#define OPTIONS(kind, ...)   \
    ((swz_resource_options){ \
        .size = sizeof(swz_resource_options), .dimension = SWZ_DIMENSION_##kind, __VA_ARGS__})
#define DATA(array) .data = (array), .data_size = sizeof(array)
#define VIEW(...) (&(swz_view){.size = sizeof(swz_view), __VA_ARGS__})

static swz_context *context;

static swz_resource *make(swz_resource_options options)
{
    swz_resource *resource;
    assert_int_equal(swz_resource_create(context, &options, &resource, NULL), SWZ_OK);
    return resource;
}

// And destroys the resource.
static void expect_texels(swz_resource *resource, const void *texels, size_t bytes)
{
    assert_int_equal(resource->info.data_size, bytes);
    assert_memory_equal(resource->info.memory, texels, bytes);
    swz_resource_destroy(resource);
}

static void levels_lie_within_layers(void **state)
{
    swz_resource *resource =
        make(OPTIONS(2D, .format = SWZ_FORMAT_R16_UNORM, .width = 5, .height = 2, .levels = 3, .layers = 2));
    const uint8_t *memory = resource->info.memory;
    swz_subresource level = SWZ_INIT(swz_subresource);
    assert_int_equal(swz_resource_locate(resource, 1, 1, &level), SWZ_OK);
    assert_ptr_equal(level.memory, memory + (20 + 4 + 2) + 20);
    assert_int_equal(level.bytes, 4);
    assert_int_equal(swz_resource_locate(resource, 2, 0, &level), SWZ_ERROR_ARGUMENT);

    ResourceView view;
    assert_int_equal(resource_view(resource, VIEW(.first_level = 1), &view, NULL), SWZ_OK);
    assert_ptr_equal(view.memory, memory + 20);
    assert_int_equal(view.bytes, 32);
    assert_int_equal(view.levels[1].offset, 4);
    const swz_view *wrong[] = {VIEW(.first_level = 3), VIEW(.first_layer = 1, .layers = UINT32_MAX),
                               VIEW(.elements = 1), VIEW(.format = SWZ_FORMAT_R32_FLOAT)};
    for (size_t i = 0; i < COUNT_OF(wrong); i++)
        assert_int_equal(resource_view(resource, wrong[i], &view, NULL), SWZ_ERROR_ARGUMENT);
    swz_resource_destroy(resource);
}

static void a_view_cannot_decode_blocks_another_way(void **state)
{
    swz_resource *resource = make(OPTIONS(2D, .format = SWZ_FORMAT_BC6H_TYPELESS, .width = 4));
    ResourceView view;
    assert_int_equal(resource_view(resource, VIEW(.format = SWZ_FORMAT_BC6H_UF16), &view, NULL), SWZ_OK);
    assert_int_equal(resource_view(resource, VIEW(.format = SWZ_FORMAT_BC6H_SF16), &view, NULL),
                     SWZ_ERROR_ARGUMENT);
    swz_resource_destroy(resource);
}

static void slices_are_a_targets_layers(void **state)
{
    swz_resource *volume =
        make(OPTIONS(3D, .format = SWZ_FORMAT_R8_UNORM, .width = 3, .height = 2, .depth = 4));
    Surface surface;
    assert_int_equal(resource_surface(volume, VIEW(.first_layer = 1, .layers = 2), &surface, NULL), SWZ_OK);
    assert_ptr_equal(surface.memory, (uint8_t *)volume->info.memory + 6);
    assert_int_equal(surface.layers, 2);
    assert_int_equal(surface.layer_pitch, 6);
    assert_int_equal(surface.bytes, 12);
    swz_resource_destroy(volume);
}

static void wrong_options_are_refused(void **state)
{
    const swz_format red = SWZ_FORMAT_R32_FLOAT;
    uint32_t words[3] = {0};
    const struct {
        swz_resource_options options;
        const char *rule;
    } cases[] = {
        {OPTIONS(2D, .format = red), "resource-shape"},
        {OPTIONS(2D, .width = 1), "resource-format"},
        {OPTIONS(CUBE, .format = red, .width = 2, .height = 1), "resource-shape"},
        {OPTIONS(2D, .format = red, .width = 4, .levels = 4), "resource-shape"},
        {OPTIONS(2D, .format = red, .width = 4, .samples = 3), "resource-shape"},
        {OPTIONS(2D, .format = red, .width = 4, .row_pitch = 15), "resource-shape"},
        {OPTIONS(2D, .format = red, .width = 16385), "resource-size"},
        {OPTIONS(3D, .format = red, .width = 16384, .height = 16384, .depth = 2048), "resource-size"},
        {OPTIONS(BUFFER, .width = UINT32_MAX, .stride = UINT32_MAX), "resource-size"},
        {OPTIONS(BUFFER, .width = 4, DATA(words)), "resource-data"},
        {OPTIONS(2D, .format = SWZ_FORMAT_P8, .width = 1, DATA(words)), "resource-palette"},
        {OPTIONS(2D, .format = SWZ_FORMAT_L8, .width = 1, .palette = words), "resource-palette"},
        {OPTIONS(2D, .format = SWZ_FORMAT_BC1_UNORM, .width = 5, DATA(words)), "resource-data"},
    };
    swz_diagnostics *diagnostics;
    assert_int_equal(swz_diagnostics_create(context, &diagnostics), SWZ_OK);
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        swz_resource *resource;
        assert_int_not_equal(swz_resource_create(context, &cases[i].options, &resource, diagnostics), SWZ_OK);
        assert_string_equal(swz_diagnostics_get(diagnostics, i)->rule, cases[i].rule);
    }
    swz_diagnostics_destroy(diagnostics);
}

static void clearing_spares_the_padding(void **state)
{
    _Alignas(4) uint8_t memory[] = {1, 2, 3, 4, 5}, cleared[] = {51, 51, 3, 51, 51};
    swz_resource *resource = make(OPTIONS(2D, .format = SWZ_FORMAT_R8_UNORM, .width = 2, .height = 2,
                                          .row_pitch = 3, .memory = memory, .data_size = sizeof memory));
    assert_int_equal(swz_resource_clear(resource, (float[4]){0.2f}), SWZ_OK);
    swz_resource_destroy(resource);
    assert_memory_equal(memory, cleared, sizeof memory);
}

static void expect_mips(swz_resource_options options, const void *texels)
{
    swz_resource *resource = make(options);
    assert_int_equal(swz_resource_generate_mips(resource, NULL), SWZ_OK);
    expect_texels(resource, texels, options.data_size);
}

static void mips_average_by_area_and_in_linear_light(void **state)
{
    uint8_t odd[8] = {0, 50, 100, 150, 250}, volume[9] = {0, 8, 16, 24, 32, 40, 48, 56};
    expect_mips(OPTIONS(1D, .format = SWZ_FORMAT_R8_UNORM, .width = 5, .levels = 3, DATA(odd)),
                (uint8_t[]){0, 50, 100, 150, 250, 40, 180, 110});
    expect_mips(OPTIONS(3D, .format = SWZ_FORMAT_R8_UNORM, .width = 2, .height = 2, .depth = 2, .levels = 2,
                        DATA(volume)),
                (uint8_t[]){0, 8, 16, 24, 32, 40, 48, 56, 28});
    uint32_t srgb[3] = {0, UINT32_MAX};
    expect_mips(OPTIONS(2D, .format = SWZ_FORMAT_R8G8B8A8_UNORM_SRGB, .width = 2, .levels = 2, DATA(srgb)),
                (uint32_t[]){0, UINT32_MAX, 0x80bcbcbc});

    swz_resource *integers = make(OPTIONS(1D, .format = SWZ_FORMAT_R8_UINT, .width = 2, .levels = 2));
    assert_int_equal(swz_resource_generate_mips(integers, NULL), SWZ_ERROR_ARGUMENT);
    swz_resource_destroy(integers);
}

static void samples_resolve_to_their_mean(void **state)
{
    float samples[] = {1, 2, 3, 4, 8, 8, 0, 0}, means[] = {2.5f, 4};
    swz_resource *source =
        make(OPTIONS(2D, .format = SWZ_FORMAT_R32_FLOAT, .width = 2, .samples = 4, DATA(samples)));
    swz_resource *resolved = make(OPTIONS(2D, .format = SWZ_FORMAT_R32_FLOAT, .width = 2));
    assert_int_equal(swz_resource_resolve(source, resolved, NULL), SWZ_ERROR_ARGUMENT);
    assert_int_equal(swz_resource_resolve(resolved, source, NULL), SWZ_OK);
    expect_texels(resolved, means, sizeof means);
    swz_resource_destroy(source);
}

// The first rows of one block, whose indices count up from 0.
#define EXPECT_BLOCK(FORMAT, rows, block, type, ...)                                                 \
    expect_texels(                                                                                   \
        make(OPTIONS(2D, .format = SWZ_FORMAT_##FORMAT, .width = 4, .height = (rows), DATA(block))), \
        (type[]){__VA_ARGS__}, sizeof((type[]){__VA_ARGS__}))
#define RED_TO_BLUE 0x00, 0xf8, 0x1f, 0x00, 0xe4, 0, 0, 0
#define BLUE_TO_RED 0x1f, 0x00, 0x00, 0xf8, 0xe4, 0, 0, 0
#define RAMP(from, to) from, to, 0x88, 0xc6, 0xfa, 0, 0, 0

static void blocks_expand_as_worked_out(void **state)
{
    uint8_t opaque[] = {RED_TO_BLUE}, transparent[] = {BLUE_TO_RED};
    EXPECT_BLOCK(BC1_UNORM, 1, opaque, uint32_t, 0xff0000ff, 0xffff0000, 0xff5500aa, 0xffaa0055);
    EXPECT_BLOCK(BC1_UNORM, 1, transparent, uint32_t, 0xffff0000, 0xff0000ff, 0xff800080, 0);
    uint8_t bc2[] = {0x10, 0xf8, 0, 0, 0, 0, 0, 0, BLUE_TO_RED}, bc3[] = {RAMP(70, 0), BLUE_TO_RED};
    EXPECT_BLOCK(BC2_UNORM, 1, bc2, uint32_t, 0x00ff0000, 0x110000ff, 0x88aa0055, 0xff5500aa);
    EXPECT_BLOCK(BC3_UNORM, 1, bc3, uint32_t, 0x46ff0000, 0x000000ff, 0x3caa0055, 0x325500aa);

    uint8_t bc4[] = {RAMP(0, 5)}, bc4_signed[] = {RAMP(0x80, 0x7f)}, bc5[] = {RAMP(7, 0), RAMP(0, 255)};
    EXPECT_BLOCK(BC4_UNORM, 2, bc4, uint16_t, 0, 5 * 257, 257, 2 * 257, 3 * 257, 4 * 257, 0, 65535);
    EXPECT_BLOCK(BC4_SNORM, 2, bc4_signed, int16_t, -32767, 32767, -19660, -6553, 6553, 19660, -32767, 32767);
    EXPECT_BLOCK(BC5_UNORM, 1, bc5, uint16_t, 7 * 257, 0, 0, 65535, 6 * 257, 13107, 5 * 257, 26214);
}

static void small_levels_take_whole_blocks(void **state)
{
    uint8_t blocks[4][8] = {{1}, {2}, {3}, {4}};
    uint16_t texels[] = {257, 257, 257, 257, 2 * 257, 3 * 257, 3 * 257, 4 * 257};
    expect_texels(make(OPTIONS(2D, .format = SWZ_FORMAT_BC4_UNORM, .width = 5, .levels = 3, DATA(blocks))),
                  texels, sizeof texels);
}

// A program built with release 1.0 has a shorter struct, which anything may follow.
static void a_released_program_may_copy_the_info(void **state)
{
    swz_context *own;
    swz_resource *first, *second;
    swz_resource_options options = {sizeof options, .dimension = SWZ_DIMENSION_1D,
                                    .format = SWZ_FORMAT_R8_UNORM, .width = 4};
    assert_int_equal(swz_context_create(NULL, &own), SWZ_OK);
    assert_int_equal(swz_resource_create(own, &options, &first, NULL), SWZ_OK);
    memset(&options, 0xff, sizeof options);
    memcpy(&options, swz_resource_get_info(first),
           offsetof(swz_resource_options, data_size) + sizeof options.data_size);
    assert_int_equal(swz_resource_create(own, &options, &second, NULL), SWZ_OK);
    swz_resource_destroy(second);
    swz_resource_destroy(first);
    swz_context_destroy(own);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(a_released_program_may_copy_the_info),
                                       cmocka_unit_test(levels_lie_within_layers),
                                       cmocka_unit_test(a_view_cannot_decode_blocks_another_way),
                                       cmocka_unit_test(slices_are_a_targets_layers),
                                       cmocka_unit_test(wrong_options_are_refused),
                                       cmocka_unit_test(clearing_spares_the_padding),
                                       cmocka_unit_test(mips_average_by_area_and_in_linear_light),
                                       cmocka_unit_test(samples_resolve_to_their_mean),
                                       cmocka_unit_test(blocks_expand_as_worked_out),
                                       cmocka_unit_test(small_levels_take_whole_blocks)};
    if (swz_context_create(NULL, &context))
        return EXIT_FAILURE;
    int failures = cmocka_run_group_tests(tests, NULL, NULL);
    swz_context_destroy(context);
    return failures;
}
