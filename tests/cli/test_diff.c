// swizzle diff, as a user runs it.
#include "support/command.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define WORKLOAD(name) (SOURCE_DIR "/bench/workloads/" name)

static void write_pair(const char *format, const char *a, const char *b)
{
    char text[1024];
    snprintf(text, sizeof text, format, a);
    write_text("a.asm", text);
    snprintf(text, sizeof text, format, b);
    write_text("it's b.asm", text);
}

#define DIFF(...) SWIZZLE("diff", "a.asm", "it's b.asm", __VA_ARGS__)

static void expect_agreement(Outcome outcome)
{
    expect_text(outcome.out, "inputs agreed.");
    assert_int_equal(outcome.status, 0);
}

// Pastes both printed commands into a shell. Each must show its part, which the other must not.
static void expect_reproduced(Outcome outcome, const char *name, const char *in_a, const char *in_b)
{
    assert_int_equal(outcome.status, 1);
    expect_text(outcome.out, name);
    char *report = strdup(outcome.out), *at = report;
    const char *parts[] = {in_a, in_b};
    for (size_t side = 0; side < 2; side++) {
        at = strstr(at, "  swizzle run ");
        assert_non_null(at);
        int length = (int)strcspn(at, "\n");
        char script[4096];
        snprintf(script, sizeof script, "swizzle() { \"$0\" \"$@\"; }; %.*s 2>&1 | tr -s ' '", length, at);
        Outcome pasted = SHELL(script);
        expect_text(pasted.out, parts[side]);
        assert_null(strstr(pasted.out, parts[!side]));
        at += length;
    }
    free(report);
}

static void finds_a_threshold_moved_by_one_ulp(void **state)
{
    write_pair("vs_2_0\ndef c0, %s, 0, 0, 0\ndcl_position v0\nsge oPos, v0.x, c0.x\n", "0.3", "0.30000004");
    expect_reproduced(DIFF("--seed", "0"), "--set v0=0.3\n", "oPos 1 1 1 1", "oPos 0 0 0 0");
    expect_agreement(DIFF("--set", "POSITION=0.7"));
    expect_agreement(DIFF("--range", "0.5,1"));
    char *first = strdup(DIFF("--seed", "7").out);
    assert_string_equal(DIFF("--seed", "7").out, first);
    assert_string_not_equal(DIFF("--seed", "8").out, first);
    free(first);
}

static void matches_across_models(void **state)
{
    write_text("a.asm", "ps_1_1\nmul r0, v0, c1\n");
    write_text("it's b.asm", "ps_3_0\ndcl_color v3\nmul oC0, c1, v3\n");
    expect_agreement(DIFF("--range", "0,1"));
    assert_int_equal(DIFF("--finite").status, 1); // ps_1_x clamps what it reads

    write_text("a.asm", "ps_3_0\nmul oC0, c1, c2\n");
    write_text("it's b.asm", "ps_4_0\ndcl_constantbuffer cb0[3], immediateIndexed\ndcl_output o0.xyzw\n"
                             "mul o0.xyzw, cb0[1].xyzw, cb0[2].xyzw\nret\n");
    expect_agreement(DIFF("--finite"));
    expect_agreement(DIFF("--float", "ieee"));
    expect_agreement(DIFF("--set", "cb0[1]=1,2,3,4"));
    expect_reproduced(DIFF("--seed", "0"), "non-finite", " 0 0 0 0", "nan");
}

static void agrees_on_the_compilers_forms(void **state)
{
    expect_agreement(SWIZZLE("diff", WORKLOAD("blur.ps_3_0.bin"), WORKLOAD("blur.ps_5_0.bin"), "--finite"));
    expect_agreement(SWIZZLE("diff", WORKLOAD("lighting.ps_3_0.bin"), WORKLOAD("lighting.ps_5_0.bin"),
                             "--inputs", "ordinary", "--tolerance", "1e-4"));
    expect_agreement(SWIZZLE("diff", WORKLOAD("skinning.vs_1_1.bin"), WORKLOAD("skinning.vs_4_0.bin"),
                             "--range", "0,1", "--tolerance", "1e-4", "--clamp", "COLOR"));
}

static void allows_what_it_is_told_to(void **state)
{
    write_pair("vs_2_0\ndef c0, %s, 0, 0, 0\nmov oPos, c0.x\n", "1", "1.00000024");
    assert_int_equal(DIFF("--ulps", "1").status, 1);
    expect_agreement(DIFF("--ulps", "2"));
    assert_int_equal(DIFF("--tolerance", "2e-7").status, 1);
    expect_agreement(DIFF("--tolerance", "3e-7"));
    json_t *json = json_loads(DIFF("--json", "--count", "5").out, 0, NULL);
    assert_int_equal(json_integer_value(json_object_get(json, "differed")), 5);
    assert_int_equal(json_array_size(json_object_get(json_object_get(json, "example"), "commands")), 2);
    json_decref(json);
}

static void counts_lost_outputs_and_discards(void **state)
{
    write_pair("vs_2_0\nmov oPos, c0\n%s", "mov oT0, c1\n", "mov oT1, c1\n");
    expect_reproduced(DIFF("--seed", "0"), "TEXCOORD0.x", "oT0", "oT1");
    expect_agreement(DIFF("--ignore", "oT0", "--ignore", "TEXCOORD1"));
    write_pair("ps_2_0\ndcl t0\n%smov oC0, t0\n", "texkill t0\n", "");
    expect_text(DIFF("--seed", "0").out, "discarded");
}

static void compares_vertices_and_uavs(void **state)
{
    write_pair("gs_4_0\ndcl_input v[1][0].x\ndcl_inputprimitive point\ndcl_outputtopology pointlist\n"
               "dcl_output o0.x\ndcl_maxout 2\nmov o0.x, l(5.0)\nemit\nmov o0.x, l(%s)\nemit\nret\n",
               "6.5", "7.5");
    expect_reproduced(DIFF("--seed", "0"), "vertex 1", "6.5", "7.5");
    write_pair(
        "cs_5_0\ndcl_uav_structured u0, 4\ndcl_temps 1\ndcl_thread_group 1, 1, 1\n"
        "ld_structured r0.x, l(3), l(0), u0.xxxx\nieq r0.x, r0.x, l(77)\nmovc r0.x, r0.x, l(%s), l(0)\n"
        "store_structured u0.x, l(1), l(0), r0.x\nret\n",
        "6.5", "7.5");
    expect_reproduced(DIFF("--seed", "0"), "u0 word 1", "6.5", "7.5");
}

static void survives_endless_loops(void **state)
{
    static const char format[] =
        "vs_4_0\ndcl_output o0.x\nloop\nbreakc_nz l(%s)\nendloop\nmov o0.x, l(6.5)\nret\n";
    write_pair(format, "1", "0");
    expect_reproduced(DIFF("--max-steps", "100"), "ended", "6.5", "error");
    write_pair(format, "0", "0");
    EXPECT_FAILURE(DIFF("--max-steps", "100"), 1, "[step-limit]");
}

static void compares_precisions(void **state)
{
    write_text("a.asm", "ps_2_0\ndef c0, 2049, 0, 0, 0\nmov_pp oC0, c0.x\n");
    expect_reproduced(SWIZZLE("diff", "a.asm", "--precision", "low"), "COLOR0.x", "2049", "2048");
    expect_agreement(SWIZZLE("diff", "a.asm", "a.asm"));
}

static void refuses_what_it_cannot_compare(void **state)
{
    write_pair("%s, c0\n", "vs_2_0\nmov oPos", "ps_2_0\nmov oC0");
    EXPECT_FAILURE(DIFF("--seed", "0"), 1, "[cannot-match]", "vertex", "pixel");
    write_pair("vs_2_0\nmov %s, c0\n", "oPos", "oT0");
    EXPECT_FAILURE(DIFF("--seed", "0"), 1, "[cannot-match]");
    EXPECT_FAILURE(DIFF("--range", "1,0"), 2, "--range");
    EXPECT_FAILURE(DIFF("--inputs", "odd"), 2, "ordinary");
    EXPECT_FAILURE(SWIZZLE("diff", "a.asm"), 2, "--precision low");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        COMMAND_TEST(finds_a_threshold_moved_by_one_ulp),
        COMMAND_TEST(matches_across_models),
        COMMAND_TEST(agrees_on_the_compilers_forms),
        COMMAND_TEST(allows_what_it_is_told_to),
        COMMAND_TEST(counts_lost_outputs_and_discards),
        COMMAND_TEST(compares_vertices_and_uavs),
        COMMAND_TEST(survives_endless_loops),
        COMMAND_TEST(compares_precisions),
        COMMAND_TEST(refuses_what_it_cannot_compare),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
