// The player's recorded draws: that each keeps what it had, and that errors name its line.
#include "kit/fixture.h"
#include "support/test.h"

#include <string.h>

// Two pixels. A draw covers the one that the vertex constant chooses, and adds the texel times the pixel
// constant to it. Its loop ends unless that constant's w is negative.
#define HEAD                                                                                           \
    "[rtv 0]\nformat r32g32b32a32 float\nsize (2d, 2, 1)\n"                                            \
    "[input layout]\n0 r32g32 float v0\n[vb 0]\n-1 -1\n-1 1\n0 -1\n0 1\n"                              \
    "[vertex shader asm]\nvs_4_0\ndcl_constantbuffer cb0[1], immediateIndexed\ndcl_input v0\n"         \
    "dcl_output_siv o0, position\nadd o0, v0, cb0[0]\nret\n"                                           \
    "[pixel shader asm]\nps_4_0\ndcl_constantbuffer cb0[1], immediateIndexed\n"                        \
    "dcl_resource_texture2d (float,float,float,float) t0\ndcl_output o0\ndcl_temps 1\n"                \
    "loop\nge r0.x, cb0[0].w, l(0.0)\nbreakc_nz r0.x\nendloop\nld r0, l(0, 0, 0, 0), t0\nmul o0, r0, " \
    "cb0[0]\n"                                                                                         \
    "ret\n" TEXEL("1") "blend 0 add one one\nset vertex cb0[0]=0,0,0,0\nset pixel cb0[0]=1,0,0,0\n"
#define TEXEL(value) "[srv 0]\nformat r32 float\nsize (2d, 1, 1)\n" value "\n[test]\n"
#define DRAW "draw triangle strip 4\n"

typedef struct Play {
    swz_status status;
    uint64_t verdicts[4];
    float reds[2];
} Play;

static Play play(KitFixture *f, const char *text)
{
    swz_scene *scene;
    swz_player *player;
    assert_int_equal(swz_scene_load(f->kit, &(swz_source){"a", text, strlen(text)}, &scene, NULL), SWZ_OK);
    assert_int_equal(swz_player_create(scene, NULL, &player, NULL), SWZ_OK);
    Play result = {swz_player_play(player, f->diagnostics)};
    const float *pixels = swz_resource_get_info(swz_player_resource(player, SWZ_SLOT_RTV, 0, 0))->memory;
    memcpy(result.verdicts, swz_player_get_info(player)->verdicts, sizeof result.verdicts);
    result.reds[0] = pixels[0];
    result.reds[1] = pixels[4];
    swz_player_destroy(player);
    swz_scene_destroy(scene);
    return result;
}

static void open_kit(KitFixture *f)
{
    swz_run_options run = {.size = sizeof run, .engine = SWZ_ENGINE_INTERP, .max_steps = 1000};
    kit_fixture_open(f, NULL, &(swz_kit_options){.size = sizeof(swz_kit_options), .run = &run});
}

// The number of the line after `text`.
static uint32_t line_after(const char *text)
{
    uint32_t line = 1;
    for (; *text; text++)
        line += *text == '\n';
    return line;
}

static void each_draw_keeps_its_resources_and_constants(void **state)
{
    enum { REPLACED = 600 };
    static const char replacing[] = TEXEL("2") DRAW;
    static char text[4096 + REPLACED * sizeof replacing] = HEAD DRAW TEXEL("10") DRAW
        "set vertex cb0[0]=1,0,0,0\nset pixel cb0[0]=3,0,0,0\n" DRAW
        "[vb 0]\n-2 -1\n-2 1\n-1 -1\n-1 1\n[test]\n" DRAW "probe (0, 0) r (41)\nclear rtv 0 5 0 0 0\n";
    char *end = text + strlen(text);
    for (int i = 0; i < REPLACED; i++, end += sizeof replacing - 1)
        memcpy(end, replacing, sizeof replacing);
    KitFixture f;
    open_kit(&f);
    Play result = play(&f, text);
    assert_int_equal(result.status, SWZ_OK);
    assert_int_equal(result.verdicts[SWZ_VERDICT_PASSED], 1);
    assert_true(result.reds[0] == 5 + REPLACED * 2 * 3 && result.reds[1] == 5);
    kit_fixture_close(&f);
}

#define BEFORE_TRAP HEAD DRAW "set pixel cb0[0]=1,0,0,-1\n"

static void a_trap_is_located_at_its_own_draw(void **state)
{
    static const char *const texts[] = {
        BEFORE_TRAP DRAW,
        BEFORE_TRAP DRAW "set pixel cb0[0]=1,0,0,0\n" DRAW "probe (0, 0) r (1)\n",
        BEFORE_TRAP DRAW "todo " DRAW,
        BEFORE_TRAP DRAW "[rtv 0]\nsize (2d, 2, 1)\n[test]\n" DRAW,
    };
    for (size_t i = 0; i < sizeof texts / sizeof *texts; i++) {
        KitFixture f;
        open_kit(&f);
        Play result = play(&f, texts[i]);
        assert_int_equal(result.status, SWZ_ERROR_STEPS);
        assert_memory_equal(result.verdicts, (uint64_t[4]){0}, sizeof result.verdicts);
        assert_int_equal(expect_rule(&f, "caused-here")->line, line_after(BEFORE_TRAP));
        kit_fixture_close(&f);
    }
}

static void a_step_that_fails_leaves_the_draws_before_it(void **state)
{
    KitFixture f;
    open_kit(&f);
    Play result = play(&f, HEAD DRAW DRAW "set nothing=1\n");
    assert_int_not_equal(result.status, SWZ_OK);
    assert_true(result.reds[0] == 2);
    result = play(&f, BEFORE_TRAP "todo " DRAW);
    assert_int_equal(result.status, SWZ_OK);
    assert_int_equal(result.verdicts[SWZ_VERDICT_TODO], 1);
    assert_true(result.reds[0] >= 1);
    kit_fixture_close(&f);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(each_draw_keeps_its_resources_and_constants),
                                       cmocka_unit_test(a_trap_is_located_at_its_own_draw),
                                       cmocka_unit_test(a_step_that_fails_leaves_the_draws_before_it)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
