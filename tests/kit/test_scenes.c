// Scenes, images and loading shaders, through the kit's public API.
#include "kit/fixture.h"
#include "support/test.h"

#include <string.h>

static const MemoryFile files[] = {
    {"game/a.shader_test", "[rtv 0]\nformat r8g8b8a8 unorm\nsize (2d, 2, 2)\n"
                           "[srv 0]\nformat r8g8b8a8 unorm\nsize (2d, 1, 1)\nfile texel.raw\n"
                           "[pixel shader fail]\nps_2_0\nmov oC0, r9\n"
                           "[pixel shader file]\nshaders/tint.asm\n"
                           "[test]\nset c0=1,0,1,1\ndraw quad\n"
                           "probe (0, 0) rgba (0.2, 0, 0.6, 1) within 0.001\n"
                           "probe (1, 1) r (0.5)\n"
                           "todo probe (1, 1) r (0.5)\n"},
    {"game/texel.raw", "\x33\x66\x99\xff"},
    {"game/shaders/tint.asm", "#include \"head.h\"\ntexld r0, t0, s0\nmul r0, r0, c0\nmov oC0, r0\n"},
    {"game/shaders/head.h", "ps_2_0\ndcl t0.xy\ndcl_2d s0\n"},
    {"common/constant.h", "mov oC0, WHICH\n"},
    {0}};
static const swz_source scene_file = {.name = "game/a.shader_test"};

typedef struct Bytes {
    char data[256];
    size_t size;
} Bytes;

static bool gather(void *user, const void *data, size_t size)
{
    Bytes *bytes = user;
    if (size > sizeof bytes->data - bytes->size)
        return false;
    memcpy(bytes->data + bytes->size, data, size);
    bytes->size += size;
    return true;
}

static void note_line(void *user, swz_verdict verdict, const swz_diagnostic *message)
{
    ((uint32_t *)user)[verdict] = message->line;
}

static swz_source text_source(const char *text)
{
    return (swz_source){"text", text, strlen(text)};
}

static void a_scene_reports_as_data(void **state)
{
    KitFixture f;
    kit_fixture_open(&f, files, NULL);
    uint32_t last_lines[4] = {0};
    swz_play_options options = {sizeof options, .judge = note_line, .user = last_lines};
    swz_scene *scene;
    swz_player *player;
    assert_int_equal(swz_scene_load(f.kit, &scene_file, &scene, f.diagnostics), SWZ_OK);
    assert_int_equal(swz_player_create(scene, &options, &player, f.diagnostics), SWZ_OK);
    for (int play = 0; play < 2; play++) {
        assert_int_equal(swz_player_play(player, f.diagnostics), SWZ_OK);
        assert_memory_equal(swz_player_get_info(player)->verdicts, ((uint64_t[]){2, 1, 1, 0}),
                            4 * sizeof(uint64_t));
        assert_memory_equal(last_lines, ((uint32_t[]){16, 17, 18, 0}), sizeof last_lines);
        assert_int_equal(swz_player_get_info(player)->runs, 1);
    }
    assert_string_equal(swz_shader_get_info(swz_player_shader(player, SWZ_STAGE_PIXEL))->profile, "ps_2_0");
    assert_memory_equal(swz_resource_get_info(swz_player_resource(player, SWZ_SLOT_RTV, 0, 0))->memory,
                        "\x33\0\x99\xff", 4);
    assert_null(swz_player_resource(player, SWZ_SLOT_DSV, 0, 0));
    swz_player_cancel(player);
    assert_int_equal(swz_player_play(player, f.diagnostics), SWZ_ERROR_CANCELLED);
    assert_int_equal(swz_player_play(player, f.diagnostics), SWZ_OK);
    assert_int_equal(swz_diagnostics_count(f.diagnostics), 0);
    swz_player_destroy(player);
    swz_scene_destroy(scene);
    kit_fixture_close(&f);
}

static void faults_are_located_records(void **state)
{
    KitFixture f;
    kit_fixture_open(&f, files, NULL);
    swz_scene *scene;
    swz_source bad = text_source("[test]\n  darw quad\n");
    assert_int_equal(swz_scene_load(f.kit, &bad, &scene, f.diagnostics), SWZ_ERROR_INPUT);
    assert_null(scene);
    const swz_diagnostic *message = expect_rule(&f, "unknown-directive");
    assert_true(message->line == 2 && message->column == 3);
    assert_string_equal(message->source_line, "  darw quad");
    assert_non_null(strstr(message->text, "text:2:3: error: "));
    assert_int_equal(swz_scene_load(f.kit, &(swz_source){.name = "absent"}, &scene, f.diagnostics),
                     SWZ_ERROR_INPUT);
    assert_non_null(strstr(expect_rule(&f, "cannot-read")->message, "not among the files"));
    assert_int_equal(swz_scene_load(f.kit, NULL, &scene, f.diagnostics), SWZ_ERROR_ARGUMENT);
    assert_int_equal(swz_player_play(NULL, NULL), SWZ_ERROR_ARGUMENT);
    assert_true(swz_is_scene(bad.data, bad.data_size) && !swz_is_scene("ps_2_0", 6));
    kit_fixture_close(&f);
}

static void shaders_take_the_kits_macros_and_folders(void **state)
{
    KitFixture f;
    swz_kit_options options = {sizeof options, .defines = (const char *[]){"WHICH=c3"}, .define_count = 1,
                               .include_folders = (const char *[]){"common"}, .include_folder_count = 1};
    kit_fixture_open(&f, files, &options);
    swz_shader *shader;
    swz_blob *listing;
    swz_source source = text_source("ps_2_0\n#include <constant.h>\n");
    assert_int_equal(swz_kit_load_shader(f.kit, &source, SWZ_LOAD_CODE, &shader, f.diagnostics), SWZ_OK);
    assert_int_equal(swz_shader_disassemble(shader, NULL, &listing, NULL), SWZ_OK);
    assert_non_null(strstr(swz_blob_data(listing), "mov oC0, c3"));
    swz_blob_destroy(listing);
    swz_shader_destroy(shader);
    source = text_source("ps_2_0\nmov oC0, r9\n");
    assert_int_equal(swz_kit_load_shader(f.kit, &source, SWZ_LOAD_VALID_CODE, &shader, NULL),
                     SWZ_ERROR_SHADER);
    kit_fixture_close(&f);
}

// Draws a lone shader with settings, saves the picture, and loads it again.
static swz_status draw_save_and_load(KitFixture *f)
{
    const swz_setting settings[] = {{SWZ_SETTING_VALUE, "c0=1,1,0,1"},
                                    {SWZ_SETTING_BUFFER, "s0=0.2,0.4,0.6,1"},
                                    {SWZ_SETTING_SAMPLER, "s0=point"}};
    swz_play_options options = {sizeof options, settings, 3, .width = 4, .height = 2};
    swz_image_options with_levels = {sizeof with_levels, .levels = SWZ_ALL_LEVELS};
    swz_scene *scene;
    swz_player *player = NULL;
    swz_resource *texture = NULL;
    Bytes png = {0};
    swz_status status =
        swz_scene_gather(f->kit, &(swz_source){.name = "game/shaders/tint.asm"}, 1, &scene, f->diagnostics);
    status = status ? status : swz_player_create(scene, &options, &player, f->diagnostics);
    status = status ? status : swz_player_play(player, f->diagnostics);
    status = status ? status
                    : swz_image_write_png(f->kit, swz_player_resource(player, SWZ_SLOT_RTV, 0, 0), NULL,
                                          gather, &png, f->diagnostics);
    status = status ? status
                    : swz_image_load(f->kit, &(swz_source){"a.png", png.data, png.size}, &with_levels,
                                     &texture, f->diagnostics);
    if (!status) {
        const swz_resource_options *info = swz_resource_get_info(texture);
        assert_true(info->width == 4 && info->height == 2 && info->levels == 3);
        assert_memory_equal((const char *)info->memory + info->data_size - 4, "\x33\x66\0\xff", 4);
        png.size = sizeof png.data;
        swz_status refused = swz_image_write_png(f->kit, texture, NULL, gather, &png, NULL);
        status = refused == SWZ_ERROR_CANCELLED ? SWZ_OK : refused ? refused : SWZ_ERROR_INPUT;
    }
    swz_resource_destroy(texture);
    swz_player_destroy(player);
    swz_scene_destroy(scene);
    return status;
}

static swz_status play_scene(KitFixture *f)
{
    swz_scene *scene;
    swz_player *player = NULL;
    swz_status status = swz_scene_load(f->kit, &scene_file, &scene, f->diagnostics);
    status = status ? status : swz_player_create(scene, NULL, &player, f->diagnostics);
    status = status ? status : swz_player_play(player, f->diagnostics);
    if (!status)
        assert_int_equal(swz_player_get_info(player)->verdicts[SWZ_VERDICT_PASSED], 2);
    swz_player_destroy(player);
    swz_scene_destroy(scene);
    return status;
}

static void memory_may_run_out_anywhere(void **state)
{
    expect_to_survive_each_allocation_failing(draw_save_and_load, files);
    expect_to_survive_each_allocation_failing(play_scene, files);
}

static void values_are_read_and_written(void **state)
{
    uint32_t words[2], count;
    char text[SWZ_VALUE_TEXT_SIZE];
    assert_null(swz_value_parse(" 1.5l", 5, SWZ_TYPE_FLOAT, words, &count));
    assert_true(count == 2 && words[0] == 0 && words[1] == 0x3ff80000);
    assert_non_null(swz_value_parse("0.5", 3, SWZ_TYPE_INT, words, &count));
    assert_int_equal(swz_value_format(0x3dcccccd, SWZ_TYPE_FLOAT, text), 3);
    assert_string_equal(text, "0.1");
    assert_true(swz_printable_length("\xc3\xa9", 2) == 2 && swz_printable_length("\033", 1) == 0);
    assert_string_equal(swz_closest_word("darw", 4, (const char *[]){"dispatch", "draw"}, 2), "draw");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_scene_reports_as_data), cmocka_unit_test(faults_are_located_records),
        cmocka_unit_test(shaders_take_the_kits_macros_and_folders),
        cmocka_unit_test(memory_may_run_out_anywhere), cmocka_unit_test(values_are_read_and_written)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
