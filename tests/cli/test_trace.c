#include "cli/shaders.h"
#include "support/command.h"

#include <string.h>

#define SCALE                                                                                   \
    "vs_3_0\ndcl_position v0\ndcl_position o0\nmova a0.x, v0.w\nmul r0.xy, v0.yxzw, c8[a0.x]\n" \
    "dp3 o0, r0.xyyy, r0.xyyy\n"

#define DOUBLE_THE_ID                                                                        \
    "cs_5_0\ndcl_uav_raw u0\ndcl_input vThreadID.x\ndcl_temps 1\ndcl_thread_group 2, 1, 1\n" \
    "ishl r0.x, vThreadID.x, l(2)\nstore_raw u0.x, r0.x, vThreadID.x\nret\n"

static json_t *parse(const char *text)
{
    json_t *document = json_loads(text, JSON_REJECT_DUPLICATES, NULL);
    if (!document)
        fail_msg("not one JSON document:\n%s", text);
    return document;
}

static void each_instruction_shows_its_reads_and_writes(void **state)
{
    write_text("a.asm", SCALE);
    expect_output(SWIZZLE("run", "a.asm", "--trace", "--set", "v0=1,2,3,1", "--set", "c9=10,0.5"),
                  "   4  mova a0.x, v0.w\n"
                  "         read v0.w (POSITION0) = 1\n"
                  "        wrote a0.x = 1\n"
                  "   5  mul r0.xy, v0.yxzw, c8[a0.x]\n"
                  "         read v0.xy (POSITION0) = (1, 2)\n"
                  "         read a0.x = 1\n"
                  "         read c9.xy = (10, 0.5)\n"
                  "        wrote r0.xy = (20, 0.5)\n"
                  "   6  dp3 o0, r0.xyyy, r0.xyyy\n"
                  "         read r0.xy = (20, 0.5)\n"
                  "        wrote o0 (POSITION0) = (400.5, 400.5, 400.5, 400.5)\n"
                  "\n"
                  "        x      y      z      w\n"
                  "o0  400.5  400.5  400.5  400.5  POSITION0\n");
    expect_text(SWIZZLE("run", "a.asm", "--trace", "--bits").out, "read v0.w (POSITION0) = 0x3f800000\n");
}

static void json_is_the_usual_object_with_a_trace(void **state)
{
    write_text("a.asm", "vs_4_0\ndcl_input v0.xy\ndcl_output o0.x\nadd o0.x, v0.x, v0.y\nret\n");
#define THREE "{'value': [3, null, null, null], 'bits': ['0x40400000', null, null, null]}"
    expect_json(
        SWIZZLE("run", "a.asm", "--trace", "--json", "--set", "v0=1,2"),
        "{'trace': [{'line': 4, 'text': 'add o0.x, v0.x, v0.y', 'writes': {'o0': " THREE "},"
        "'reads': {'v0': {'value': [1, 2, null, null], 'bits': ['0x3f800000', '0x40000000', null, null]}}},"
        "{'line': 5, 'text': 'ret', 'reads': {}, 'writes': {}}],"
        "'outputs': {'o0': " THREE "}, 'discarded': false}");
}

static void a_failed_run_leaves_valid_json(void **state)
{
    write_text("a.asm", LOOP_WHILE_SET);
    EXPECT_FAILURE(
        SWIZZLE("run", "a.asm", "--trace", "--json", "--set", "v0=1", "--max-steps", "50", "-o", "t.json"), 1,
        "a.asm:");
    json_t *document = json_load_file("t.json", JSON_REJECT_DUPLICATES, NULL);
    assert_true(json_array_size(json_object_get(document, "trace")) > 3);
    assert_true(json_is_string(json_object_get(document, "error")));
    assert_null(json_object_get(document, "outputs"));
    json_decref(document);
}

static void geometry_instances_come_in_turn(void **state)
{
    write_text("a.asm", TWO_INSTANCES);
    const char *out = SWIZZLE("run", "a.asm", "--trace", "--set", "v[0][0]=5").out;
    expect_text(out, "instance 0\n  11  utof");
    expect_text(strstr(out, "instance 1\n  11  utof"), "wrote o0.x = 6\n");
    json_t *document = parse(SWIZZLE("run", "a.asm", "--trace", "--json").out);
    const json_t *trace = json_object_get(document, "trace");
    assert_int_equal(json_array_size(trace), 2 * 7);
    assert_int_equal(json_integer_value(json_object_get(json_array_get(trace, 7), "instance")), 1);
    json_decref(document);
}

static void a_hull_shader_shows_each_instance_of_a_phase(void **state)
{
    write_text("a.asm",
               "hs_5_0\nhs_decls\ndcl_input_control_point_count 1\ndcl_output_control_point_count 1\n"
               "dcl_tessellator_domain domain_isoline\ndcl_tessellator_partitioning partitioning_integer\n"
               "dcl_tessellator_output_primitive output_line\nhs_fork_phase\n"
               "dcl_hs_fork_phase_instance_count 2\ndcl_input vForkInstanceID\ndcl_temps 1\n"
               "imul null, r0.x, vForkInstanceID.x, l(7)\nret\n");
    const char *out = SWIZZLE("run", "a.asm", "--trace").out;
    expect_text(out, "wrote r0.x = 0\n");
    expect_text(out, "wrote r0.x = 7\n");
}

static void one_compute_thread_is_traced(void **state)
{
    write_text("a.asm", DOUBLE_THE_ID);
#define TRACE_COMPUTE(...) SWIZZLE("run", "a.asm", "--buffer", "u0=size=4", "--trace", __VA_ARGS__)
    expect_text(TRACE_COMPUTE("--dispatch", "2").out, "wrote r0.x = 0\n");
    const char *out = TRACE_COMPUTE("--dispatch", "2", "--thread", "3").out;
    expect_text(out, "wrote r0.x = 12\n");
    assert_null(strstr(out, "wrote r0.x = 0\n"));
    json_t *document = parse(TRACE_COMPUTE("--json").out);
    assert_int_equal(json_array_size(json_object_get(document, "trace")), 3);
    assert_non_null(json_object_get(document, "buffers"));
    json_decref(document);
    EXPECT_FAILURE(TRACE_COMPUTE("--thread", "2"), 1, "2,0,0", "[no-such-thread]");
    EXPECT_FAILURE(TRACE_COMPUTE("--thread", "x"), 1, "--thread", "[bad-value]");
    EXPECT_FAILURE(SWIZZLE("run", "a.asm", "--thread", "1"), 2, "--trace");
}

static void rows_are_traced_apart_from_the_csv(void **state)
{
    write_text("a.asm", COPY_XY);
    Outcome outcome = SWIZZLE_WITH_INPUT("v0.x,v0.y\n1,2\n3,4\n", "run", "a.asm", "--input", "-", "--trace");
    expect_output(outcome, "o0.x,o0.y\n1,2\n3,4\n");
    expect_text(outcome.err, "row 2\n   4  mov o0.xy, v0\n         read v0.xy (TEXCOORD0) = (1, 2)\n");
    expect_text(outcome.err, "row 3\n   4  mov o0.xy, v0\n         read v0.xy (TEXCOORD0) = (3, 4)\n");
}

static void a_closed_pipe_ends_it_quietly(void **state)
{
    write_text("a.asm", LOOP_WHILE_SET);
    Outcome outcome = SHELL("\"$0\" run a.asm --trace --set v0=1 --max-steps 4000000000 | head -n 1");
    expect_output(outcome, "   5  loop\n");
    assert_string_equal(outcome.err, "");
}

// The trace is about 50 MB. A sanitizer's own memory would not fit under the cap.
static void a_long_trace_needs_little_memory(void **state)
{
    write_text("a.asm", "vs_4_0\ndcl_output o0.x\ndcl_temps 1\nloop\niadd r0.x, r0.x, l(1)\n"
                        "ige r0.y, r0.x, l(75000)\nbreakc_nz r0.y\nendloop\nmov o0.x, r0.x\nret\n");
    if (SHELL("ulimit -d 16000; \"$0\" run a.asm").status != 0)
        skip();
    expect_output(SHELL("(ulimit -d 16000; \"$0\" run a.asm --trace --json) | grep -c '\"text\": \"iadd'"),
                  "75000\n");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        COMMAND_TEST(each_instruction_shows_its_reads_and_writes),
        COMMAND_TEST(json_is_the_usual_object_with_a_trace),
        COMMAND_TEST(a_failed_run_leaves_valid_json),
        COMMAND_TEST(geometry_instances_come_in_turn),
        COMMAND_TEST(a_hull_shader_shows_each_instance_of_a_phase),
        COMMAND_TEST(one_compute_thread_is_traced),
        COMMAND_TEST(rows_are_traced_apart_from_the_csv),
        COMMAND_TEST(a_closed_pipe_ends_it_quietly),
        COMMAND_TEST(a_long_trace_needs_little_memory),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
