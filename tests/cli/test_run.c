// swizzle run, one invocation at a time.
#include "cli/shaders.h"
#include "support/command.h"

#include <sys/stat.h>

#define RUN(shader, ...) SWIZZLE_WITH_INPUT(shader, "run", "-", __VA_ARGS__)

static void json_has_values_bits_and_nulls(void **state)
{
    expect_json(RUN("vs.1.0\nmov oT0.xyz, v0\n", "--set", "v0=0.5,-2,inf", "--json"),
                "{'outputs': {'oT0': {'value': [0.5, -2, 'inf', null],"
                " 'bits': ['0x3f000000', '0xc0000000', '0x7f800000', null]}}, 'discarded': false}");
    expect_json(
        RUN("ps_1_1\nmov r1, c0\nmov r0, 1-r1\n", "--set", "c0=0.25,1", "--show", "r1.y", "--json"),
        "{'outputs': {'r0': {'value': [0.75, 0, 1, 1],"
        " 'bits': ['0x3f400000', '0x00000000', '0x3f800000', '0x3f800000']}},"
        " 'registers': {'r1.y': {'value': [null, 1, null, null], 'bits': [null, '0x3f800000', null, null]}},"
        " 'discarded': false}");
    expect_text(RUN(DISCARD_NEGATIVE, "--set", "t0=-1", "--json").out, "\"discarded\": true");
    expect_text(RUN(DISCARD_NEGATIVE, "--set", "t0=-1").out, "discarded");
}

static void the_table_lines_up(void **state)
{
    expect_output(RUN(COPY_XY, "--set", "TEXCOORD=0.1,-20"), "      x    y  z  w\n"
                                                             "o0  0.1  -20  -  -  TEXCOORD0\n");
}

static void values_take_every_form(void **state)
{
    expect_text(RUN(COPY_XYZW, "--set", "v0=-3i,7u,0x3F800000,-inf", "--json").out,
                "[\"0xfffffffd\", \"0x00000007\", \"0x3f800000\", \"0xff800000\"]");
    expect_text(RUN(COPY_XYZW, "--set", "v0=nan, -0, 1e-45", "--json").out, "[\"nan\", -0.0, 1e-45, 1]");
    expect_text(RUN(COPY_XYZW, "--set", "v0=1.5l,2f", "--json").out,
                "[\"0x00000000\", \"0x3ff80000\", \"0x40000000\", \"0x3f800000\"]");
    const char *counting = "vs_2_0\ndef c1, 0, 1, 0, 0\nmov r0, c1.x\nif b2\nrep i0\nadd r0, r0, "
                           "c1.y\nendrep\nendif\nmov oPos, r0\n";
    expect_text(RUN(counting, "--set", "i0=3", "--set", "b2=true", "--set", "c9=1", "--json").out,
                "[3, 3, 3, 3]");
    expect_text(RUN(counting, "--set", "i0=3", "--set", "b2=false", "--json").out, "[0, 0, 0, 0]");
    EXPECT_FAILURE(RUN(counting, "--set", "i0=0.5"), 1, "'0.5' is not an integer");
    EXPECT_FAILURE(RUN(counting, "--set", "b2=maybe"), 1, "true or false");
}

static void integers_stay_integers(void **state)
{
    const char *shader = "vs_4_0\ndcl_input_sgv v0.x, vertex_id\ndcl_output o0.x\nmov o0.x, v0.x\nret\n";
    expect_text(RUN(shader, "--set", "v0=7", "--json").out, "\"0x00000007\"");
    expect_text(RUN("ps_5_0\ndcl_output oMask\nmov oMask, l(-1)\nret\n", "--json").out, "[4294967295, null");
}

static void bad_settings_are_refused(void **state)
{
    EXPECT_FAILURE(RUN(COPY_XY, "--set", "v0=1,two"), 1, "'two' is not a number", "[bad-value]");
    EXPECT_FAILURE(RUN(COPY_XY, "--set", "v0=1,,2"), 1, "missing");
    EXPECT_FAILURE(RUN(COPY_XY, "--set", "v0=1e39"), 1, "too large");
    EXPECT_FAILURE(RUN(COPY_XY, "--set", "v0=0x123456789"), 1, "8 hexadecimal digits");
    EXPECT_FAILURE(RUN(COPY_XY, "--set", "v0=2147483648i"), 1, "range");
    EXPECT_FAILURE(RUN(COPY_XY, "--set", "v0=1,2,3,4,5"), 1, "[too-many-values]");
    EXPECT_FAILURE(RUN(COPY_XY, "--set", "v0"), 1, "REG=VALUES");
    EXPECT_FAILURE(RUN(COPY_XY, "--set", "o0=1"), 1, "an output");
    EXPECT_FAILURE(RUN(COPY_XY, "--set", "colour=1"), 1, "colour", "TEXCOORD0");
    EXPECT_FAILURE(RUN(COPY_XY, "--show", "colour"), 1, "colour");
}

static void compiled_shaders_take_reflected_names(void **state)
{
    // The bone moves x by 10, and the fog is 2^-(1 * 2).
    Outcome outcome =
        SWIZZLE("run", (SOURCE_DIR "/bench/workloads/skinning.vs_1_1.bin"), "--json", "--set",
                "view_projection=1,0,0,0,0,1,0,0,0,0,1,0,0,0,0,1", "--set", "bones=1,0,0,10,0,1,0,0,0,0,1,0",
                "--set", "light=0,0,1,2", "--set", "POSITION=1,2,3", "--set", "BLENDWEIGHT=1,0,0,0");
    expect_text(outcome.out, "[11, 2, 3, 1]");
    expect_text(outcome.out, "[0.25, null, null, null]");
}

static void geometry_shaders_run_every_instance(void **state)
{
#define VERTEX(place, value, bits)                                                           \
    "{" place ", 'outputs': {'o0': {'value': [" value ", null, null, null], 'bits': ['" bits \
    "', null, null, null]}}}"
    expect_json(RUN(TWO_INSTANCES, "--set", "v[0][0]=1", "--json"),
                "{'discarded': false, 'emitted': ["                                     //
                VERTEX("'instance': 0, 'stream': 0, 'strip': 0", "1", "0x3f800000") "," //
                VERTEX("'instance': 0, 'stream': 0, 'strip': 1", "1", "0x3f800000") "," //
                VERTEX("'instance': 1, 'stream': 0, 'strip': 0", "2", "0x40000000") "," //
                VERTEX("'instance': 1, 'stream': 0, 'strip': 1", "1", "0x3f800000") "]}");
    expect_output(RUN(TWO_INSTANCES, "--set", "vGSInstanceID=1"),
                  "    x  y  z  w\n"
                  "vertex 0 (stream 0, strip 0)\no0  1  -  -  -\n"
                  "vertex 1 (stream 0, strip 1)\no0  0  -  -  -\n");
}

static void options_reach_the_library(void **state)
{
    const char *product = "vs_1_1\nmul oT0.x, c0.x, c0.y\n", *logp = "vs_1_1\nlogp oT0, c0.x\n";
    expect_text(RUN(product, "--set", "c0=0,inf", "--json").out, "[0, null");
    expect_text(RUN(product, "--set", "c0=0,inf", "--json", "--float", "ieee").out, "[\"nan\", null");
    expect_text(RUN(logp, "--set", "c0=8", "--json", "--dialect", "d3d8").out, "[3, 1, 3, 1]");
    expect_text(RUN(logp, "--set", "c0=8", "--json", "--dialect", "d3d9").out, "[3, 3, 3, 3]");
}

static void includes_are_found_beside_the_file_and_in_folders(void **state)
{
    assert_int_equal(mkdir("main", S_IRWXU) | mkdir("main/near", S_IRWXU) | mkdir("far", S_IRWXU), 0);
    write_text("main/a.asm", "#include \"near\\x.h\"\nvs_1_1\ndef c0, X, Y, Z, W\nmov oPos, c0\n");
    write_text("main/near/x.h", "#define X 5\n#include \"y.h\"\n#include <z.h>\n");
    write_text("main/near/y.h", "#define Y 6\n");
    write_text("far/z.h", "#define Z 7\n");
    expect_text(SWIZZLE("run", "main/a.asm", "-I", "far", "-DW=8", "--json").out, "[5, 6, 7, 8]");
    EXPECT_FAILURE(SWIZZLE("run", "main/a.asm", "-DW=8"), 1, "main/near/x.h:3:", "z.h");
}

static void bad_shaders_get_located_messages(void **state)
{
    EXPECT_FAILURE(RUN("vs_1_1\n  mvo oPos, v0\n", "--json"), 1,
                   "<stdin>:2:3: error:", "mvo oPos, v0\n      ^");
    EXPECT_FAILURE(RUN("vs_1_1\nadd oPos, v0\n", "--json"), 1, "<stdin>:2:", "operand");
    EXPECT_FAILURE(RUN("", "--json"), 1, "<stdin>", "error:");
    EXPECT_FAILURE(SWIZZLE("run", "absent.asm"), 1, "absent.asm: error:", "No such file");
    EXPECT_FAILURE(SWIZZLE("run", "."), 1, "directory");
    EXPECT_FAILURE(SWIZZLE("run", "/dev/zero"), 1, "[file-too-large]");
    EXPECT_FAILURE(
        SHELL("head -c 300 " SOURCE_DIR "/bench/workloads/skinning.vs_4_0.bin >cut.bin; \"$0\" run cut.bin"),
        1, "cut.bin", "error:");
}

static void an_endless_loop_is_stopped_and_named(void **state)
{
    EXPECT_FAILURE(RUN(LOOP_WHILE_SET, "--set", "v0=1", "--engine", "interp"), 1, "<stdin>:5:", "loop");
    EXPECT_FAILURE(RUN(LOOP_WHILE_SET, "--set", "v0=1", "--max-steps", "100"), 1, "<stdin>:5:", "100");
}

static void the_demo_shows_grey_red_and_a_rate(void **state)
{
    Outcome outcome = run_program("", ARGUMENTS(SOURCE_DIR "/scripts/demo.sh", BUILD_DIR));
    assert_int_equal(outcome.status, 0);
    expect_text(outcome.out, "oD0   0.5  0.5  0.5  0.5");
    expect_text(outcome.out, "0.697");                  // 0.5 * 2^0.48
    expect_text(outcome.out, "(1, 0, 0) to (2, 0, 0)"); // by 0.4 * 0 + 0.3 * 1 + 0.2 * 2 + 0.1 * 3
    expect_text(outcome.out, "million a second");
    expect_text(outcome.out, "expp.png");
    expect_text(outcome.out, "torus.png");
    expect_text(SWIZZLE("test", SOURCE_DIR "/examples/expp.shader_test").out, "2 passed, 0 failed");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        COMMAND_TEST(json_has_values_bits_and_nulls),
        COMMAND_TEST(the_table_lines_up),
        COMMAND_TEST(values_take_every_form),
        COMMAND_TEST(integers_stay_integers),
        COMMAND_TEST(bad_settings_are_refused),
        COMMAND_TEST(compiled_shaders_take_reflected_names),
        COMMAND_TEST(geometry_shaders_run_every_instance),
        COMMAND_TEST(options_reach_the_library),
        COMMAND_TEST(includes_are_found_beside_the_file_and_in_folders),
        COMMAND_TEST(bad_shaders_get_located_messages),
        COMMAND_TEST(an_endless_loop_is_stopped_and_named),
        COMMAND_TEST(the_demo_shows_grey_red_and_a_rate),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
