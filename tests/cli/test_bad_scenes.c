// Each fault of a scene gets a message with its place and rule.
#include "support/command.h"

#include <stdio.h>
#include <string.h>

// Of three and of two lines.
#define SHADER "[pixel shader]\nps_2_0\nmov oC0, c0\n"
#define TARGET "[rtv 0]\nsize (2d, 2, 2)\n"
#define PICTURE "\"" SOURCE_DIR "/tests/scenes/format/two_rows.png\""

static const struct {
    const char *scene, *place, *text;
} faults[] = {
    {"", "s: ", "[not-a-scene]"},
    {"ps_2_0\n", "s:1:1:", "[not-a-scene]"},
    {"[tset]\n", "s:1:2:", "did you mean 'test'?"},
    {"[test\n", "s:1:6:", "expected ']'"},
    {"[effect]\n", "s:1:2:", "[hlsl-source]"},
    {"[preproc fail]\n#if\n[test]\ndarw\n", "s:4:1:", "did you mean 'draw'?"},
    {"[rtv 8]\n", "s:1:6:", "from 0 to 7"},
    {"[require]\nscene format 2\n", "s:2:", "[scene-too-new]"},
    {"[require]\nflaot64\n", "s:2:1:", "did you mean 'float64'?"},
    {"[pixel shader]\n\n[test]\n", "s:1:1:", "[empty-section]"},
    {"% one\n[pixel shader]\nps_2_0\n% four\nmov oC0, q7\n", "s:5:10:", "mov oC0, q7"},
    {"\n[pixel shader]\n [earlydepthstencil]\nfloat4 main() : sv_target { return 1; }\n",
     "s:4:1:", "[hlsl-source]"},
    {"[pixel shader d3dbc-hex]\nffff0200 0g\n", "s:2:10:", "hexadecimal word"},
    {"\n[pixel shader d3dbc-hex]\nffff0200 02000001\n", "s:2:1:", "[in-section]"},
    {"[pixel shader file]\nabsent.bin\n", "s:1:1:", "'absent.bin'"},
    {"[pixel shader file]\n.\n", "s:1:1:", "not a regular file"},
    {"[vertex shader]\nps_2_0\nmov oC0, c0\n", "s:1:1:", "[wrong-stage]"},
    {"[srv 0]\n1 2 3 4\n", "s:1:1:", "[missing-size]"},
    {"[srv 0]\nformat r8g8b8a8 unrom\n", "s:2:8:", "[unknown-format]"},
    {"[srv 0]\nsize (2d, 0, 1)\n", "s:2:11:", "the width"},
    {"[srv 0]\nsize (4d, 1)\n", "s:2:7:", "cubearray"},
    {"[srv 0]\nsize (2d, 4000000000, 4000000000)\n", "s:1:1:", "error"},
    {"[srv 0]\nformat r32 uint\nsize (1d, 2)\n1 2 3\n", "s:1:1:", "holds 2 texels, but 3"},
    {"[srv 0]\nformat r32 uint\nsize (1d, 2)\n1 0.5\n", "s:4:3:", "not an integer"},
    {"[srv 0]\n1\nformat r32 uint\n", "s:3:", "before the values"},
    {"[srv 0]\n1\nbytes 00\n", "s:3:", "just one of"},
    {"[srv 0]\nfile absent.png\n", "s:1:1:", "[missing-file]"},
    {"[srv 0]\nfile s\n", "s:1:1:", "neither PNG nor DDS"},
    {"[srv 0]\nformat r32 float\nfile " SOURCE_DIR "/bench/workloads/texture.png\n",
     "s:1:1:", "[format-mismatch]"},
    {"[ib]\nformat r32 float\n", "s:1:1:", "[index-format]"},
    {"[sampler 0]\nfilter linear linear\n", "s:2:21:", "point, linear or none"},
    {"[input layout]\n0 r32 float\n", "s:2:", "a semantic"},
    {"[test]\ndarw quad\n", "s:2:1:", "did you mean 'draw'?"},
    {"[test]\nclear stencil 256\n", "s:2:15:", "from 0 to 255"},
    {"[dsv]\nformat d24s8\nsize (2d, 1, 1)\n[test]\nclear dsv 1 0.5\n", "s:5:13:", "the stencil value"},
    {"[dsv]\nsize (2d, 1, 1)\n[test]\nclear stencil 1\n", "s:4:", "[no-stencil]"},
    {"[dsv]\nsize (2d, 1, 1)\n[test]\nprobe stencil all (0)\n", "s:4:", "[no-stencil]"},
    {"[test]\nprobe samples (0)\n", "s:2:", "[not-counting]"},
    {"[test]\ndraw quad now\n", "s:2:11:", "the end of the line"},
    {"[test]\nif(sm=4) draw quad\n", "s:2:4:", "a condition"},
    {"[test]\nuniform 0 float4 1 2 3\n", "s:2:23:", "expected a number"},
    {"[test]\nprobe (2, 2, 1, 1) r (0)\n", "s:2:7:", "[empty-probe]"},
    {"[test]\nprobe (0) rgba (0, 0, 0)\n", "s:2:24:", "expected a number"},
    {"[test]\nprobe (0) gb (0, 0)\n", "s:2:", "the probe's type"},
    {"[test]\nprobe (0) f32 ()\n", "s:2:16:", "expected a number"},
    {"[test]\nprobe (0) u32 (1, 2, 3, 4, 5)\n", "s:2:28:", "expected ')'"},
    {"[test]\nif(!sm<4) draw quad\n", "s:2:5:", "a back end"},
    {"[test]\nviewport 0 (0, 0, 1, 1\n", "s:2:23:", "expected ')'"},
    {"[test]\nprobe all file\n", "s:2:15:", "expected a path"},
    {"[test]\ncopy cb 0 vb 0\n", "s:2:6:", "vb or ib"},
    {TARGET "[test]\nprobe (0, 0) f32 (0, 1)\n", "s:4:1:", "wanted (0, 1), got (0, 0)"},
    {TARGET "[test]\nbug(mvk) probe (0, 0) u32 (1)\n", "s:4:1:", "[probe-failed]"},
    {TARGET "[test]\nif(!glsl) probe (0, 0) u32 (1)\n", "s:4:1:", "[probe-failed]"},
    {TARGET "[test]\nprobe (0, 0) f64 (0, 0, 0)\n", "s:4:1:", "at most two"},
    {"[srv 0]\nsize (2darray, 1, 1, 2)\n[test]\nprobe srv 0 (0, 0, 2) r (0)\n", "s:4:1:", "no layer 2"},
    {TARGET "1 0 0 1\n[test]\nprobe all file " PICTURE "\n",
     "s:5:1:", "(1, 0): wanted (0, 1, 0, 0.2), got (0, 0, 0, 0); 3 of 4 differ"},
    {"[rtv 0]\nsize (2d, 2, 3)\n[test]\nprobe all file " PICTURE "\n", "s:4:1:", "[size-mismatch]"},
    {TARGET "format r32 uint\n[test]\nprobe all file " PICTURE "\n", "s:5:1:", "[format-mismatch]"},
    {TARGET "[test]\nprobe all file s\n", "s:4:1:", "but rtv 0 has 64"},
    {TARGET "[vb 0]\n1.0\n[test]\ncopy rtv 0 vb 0\n", "s:6:1:", "[size-mismatch]"},
    {"[test]\ndraw quad\n", "s:2:1:", "[missing-shader]"},
    {SHADER "[test]\ndispatch 1 1 1\n", "s:5:1:", "[missing-shader]"},
    {SHADER "[test]\nset tint=1\n", "s:5:5:", "'tint'"},
    {SHADER "[test]\nset c0=one\ndraw quad\n", "s:5:5:", "[bad-value]"},
    {SHADER "[ib]\n0 1\n[test]\ndraw indexed triangle list 3\n", "s:7:1:", "[too-few-indices]"},
    {TARGET "[test]\nprobe (2, 0) r (0)\n", "s:4:1:", "which is 2x2"},
    {TARGET "[test]\nprobe level 1 (0, 0) r (0)\n", "s:4:1:", "has no level 1"},
    {TARGET "[test]\nprobe dsv (0, 0) r (0)\n", "s:4:1:", "[missing-resource]"},
    {TARGET "[srv 0]\nsize (2d, 1, 1)\n[test]\ncopy rtv 0 srv 0\n", "s:6:1:", "[size-mismatch]"},
};

static void faults_are_located(void **state)
{
    unsigned missed = 0;
    for (size_t i = 0; i < sizeof faults / sizeof *faults; i++) {
        write_text("s", faults[i].scene);
        Outcome outcome = SWIZZLE("test", "s");
        if (outcome.status != 1 || !strstr(outcome.err, faults[i].place) ||
            !strstr(outcome.err, faults[i].text)) {
            print_error("%sgave status %d and\n%sin place of %s %s\n", faults[i].scene, outcome.status,
                        outcome.err, faults[i].place, faults[i].text);
            missed++;
        }
    }
    assert_int_equal(missed, 0);
}

static void decimal_commas_get_a_warning(void **state)
{
    static const struct {
        const char *lines, *place; // NULL: no warning
    } cases[] = {
        {"0,5 0,25 0 1\n", "s:3:1:"},
        {"1; -0,5; 0; 1\n", "s:3:4:"},
        {"1, 2, 3, 1,5e-3\n", "s:3:10:"},
        {"[test]\nclear rtv 0 0,5\n", "s:4:13:"},
        {"[test]\nuniform 0 float2 0,5 1\n", "s:4:18:"},
        {"[test]\nprobe (0,0) rgba (0,5 0,25)\n", "s:4:19:"},
        {"1,0,0,1 0,1,0,1\n", NULL},
        {"0.5,0 1,0\n", NULL},
        {"0, 5, 0, 25 % not 0,5\n", NULL},
        {"format r32g32 uint\n0,5 0,25\n", NULL},
        {"[test]\nprobe (0,1) rg (0,0)\nprobe (0,0,2,2) rgba (0,0,0,0)\n", NULL},
        {SHADER "[test]\nset c0=0,5\n", NULL},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        char scene[256];
        snprintf(scene, sizeof scene, TARGET "%s", cases[i].lines);
        write_text("s", scene);
        const char *messages = SWIZZLE("test", "s").err;
        assert_int_equal(strstr(messages, "[decimal-comma]") != NULL, cases[i].place != NULL);
        if (cases[i].place)
            expect_text(messages, cases[i].place);
    }
}

static void doubtful_scenes_pass_with_a_note(void **state)
{
    static const struct {
        const char *scene, *text;
    } cases[] = {
        {"[uav 0]\nstride 4\nsize (buffer, 1)\n2\n[test]\nprobe uav 0 (0) r (2) % not f32 (2)\n",
         "[untyped-values]"},
        {"[vertex shader]\nvs_1_1\ndcl_position v0\nmov oPos, v0\n[input layout]\n3 r32 float POSITION\n"
         "[test]\ndraw point list 1\n",
         "[missing-attribute]"},
        {"[test]\nuniform 0 int2 1 2 3\n", "[extra-values]"},
        {TARGET "[test]\nbug(!warp) probe (0, 0) f32 (1)\n", "[todo]"},
        {"[require]\nwave-ops\n[effect]\n", "[skipped]"},
        {"[require]\nnative-16-bit\n[effect]\n", "[skipped]"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        write_text("s", cases[i].scene);
        Outcome outcome = SWIZZLE("test", "s");
        expect_text(outcome.err, cases[i].text);
        assert_int_equal(outcome.status, 0);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {COMMAND_TEST(faults_are_located),
                                       COMMAND_TEST(decimal_commas_get_a_warning),
                                       COMMAND_TEST(doubtful_scenes_pass_with_a_note)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
