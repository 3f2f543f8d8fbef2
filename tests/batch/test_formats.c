// A batch's handles, and its arrays in vertex formats. Expected values are from the definitions of
// D3DDECLTYPE and DXGI_FORMAT.
#include "support/fixture.h"

#include <math.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

enum { COUNT = 150, FILLER = 0x5a, WIDEST_STRIDE = 48 };

typedef struct Sample {
    const char *format;
    uint32_t words[4];
    float values[4];
} Sample;

// Each converts both ways exactly.
static const Sample samples[] = {
    {"float1", {0x40200000}, {2.5f, 0, 0, 1}},
    {"float2", {0x40200000, 0xc0400000}, {2.5f, -3, 0, 1}},
    {"float3", {0x40200000, 0xc0400000, 0x3e800000}, {2.5f, -3, 0.25f, 1}},
    {"float4", {0x40200000, 0xc0400000, 0x3e800000, 0x41000000}, {2.5f, -3, 0.25f, 8}},
    {"d3dcolor", {0x80ff3301}, {1, 51 / 255.0f, 1 / 255.0f, 128 / 255.0f}},
    {"ubyte4", {0xff800201}, {1, 2, 128, 255}},
    {"short2", {0x80007fff}, {32767, -32768, 0, 1}},
    {"short4", {0xfffe0001, 0x01000003}, {1, -2, 3, 256}},
    {"ubyte4n", {0x80ff3301}, {1 / 255.0f, 51 / 255.0f, 1, 128 / 255.0f}},
    {"short2n", {0x80014000}, {16384 / 32767.0f, -1, 0, 1}},
    {"short4n", {0xffff7fff, 0x00050000}, {1, -1 / 32767.0f, 0, 5 / 32767.0f}},
    {"ushort2n", {0xffff8000}, {32768 / 65535.0f, 1, 0, 1}},
    {"ushort4n", {0x00020001, 0xfffe0000}, {1 / 65535.0f, 2 / 65535.0f, 0, 65534 / 65535.0f}},
    {"udec3", {1023 | 2 << 10 | 512 << 20}, {1023, 2, 512, 1}},
    {"dec3n", {511 | 0x201 << 10 | 0x3ff << 20}, {1, -1, -1 / 511.0f, 1}},
    {"float16_2", {0xc2003c00}, {1, -3, 0, 1}},
    {"float16_4", {0x7bff0001, 0xb8003400}, {0x1p-24f, 65504, 0.25f, -0.5f}},
    {"r10g10b10a2_unorm", {1023 | 1 << 10 | 2u << 30}, {1, 1 / 1023.0f, 0, 2 / 3.0f}},
    {"r11g11b10_float", {0x3c0 | 0x400 << 11 | 0x1c0u << 22}, {1, 2, 0.5f, 1}},
    {"r8g8b8a8_snorm", {0x0040817f}, {1, -1, 64 / 127.0f, 0}},
    {"r8g8_unorm", {0xff33}, {51 / 255.0f, 1, 0, 1}},
    {"r8_uint", {200}, {200, 0, 0, 1}},
    {"r16g16_sint", {0xfff90005}, {5, -7, 0, 1}},
    {"r32g32b32_uint", {7, 0xc0000000, 0}, {7, 0x3p30f, 0, 1}},
};

static const char copying[] = "vs_3_0\ndcl_texcoord v0\ndcl_texcoord o0\nmov o0, v0";

static swz_engine engine;
static swz_batch *batch;
static uint8_t *area, *area_end; // the page after it cannot be touched

static void start(const char *source)
{
    if (engine == SWZ_ENGINE_JIT && !have_jit(fixture.context))
        skip();
    swz_batch_destroy(batch);
    batch = NULL;
    fixture_load(source);
    swz_run_options options = {.size = sizeof options, .engine = engine};
    assert_ok(swz_batch_create(fixture.shader, &options, &batch, fixture.diagnostics));
}

static const swz_handle *handle_of(const char *name, swz_name_kind kind)
{
    const swz_handle *handle;
    assert_ok(swz_shader_handle(fixture.shader, name, kind, &handle, fixture.diagnostics));
    return handle;
}

// NULL is for words.
static swz_format format_of(const char *name)
{
    return name ? swz_format_find(name)->format : SWZ_FORMAT_NONE;
}

static swz_status input(const char *name, const char *format, const void *data, size_t stride)
{
    return swz_batch_input_by_handle(batch, handle_of(name, SWZ_NAME_INPUT), format_of(format), data, stride,
                                     fixture.diagnostics);
}

static swz_status output(const char *name, const char *format, void *data, size_t stride)
{
    return swz_batch_output_by_handle(batch, handle_of(name, SWZ_NAME_OUTPUT), format_of(format), data,
                                      stride, fixture.diagnostics);
}

static void run(size_t count)
{
    assert_ok(swz_batch_run(batch, fixture.bindings, count, fixture.diagnostics));
}

// Every third element is the sample, and the rest are zeros. Returns the first; the last ends the area.
static uint8_t *lay_out(const Sample *sample, size_t stride, size_t count)
{
    size_t bytes = swz_format_find(sample->format)->bytes;
    uint8_t *first = area_end - bytes - (count - 1) * stride;
    memset(area, FILLER, area_end - area);
    for (size_t i = 0; i < count; i++)
        memcpy(first + i * stride, i % 3 ? (uint32_t[4]){0} : sample->words, bytes);
    return first;
}

static void convert_both_ways(const Sample *sample, size_t stride, size_t count, bool writes)
{
    static uint8_t expected[COUNT * WIDEST_STRIDE];
    float values[COUNT][4] = {0};
    bool has_alpha = swz_format_find(sample->format)->channels == 4;
    uint8_t *first = lay_out(sample, stride, count);
    if (writes) {
        memcpy(expected, area_end - sizeof expected, sizeof expected);
        memset(area, FILLER, area_end - area);
        for (size_t i = 0; i < count; i += 3)
            memcpy(values[i], sample->values, sizeof values[i]);
    }
    assert_ok(writes ? input("v0", NULL, values, sizeof *values)
                     : input("v0", sample->format, first, stride));
    assert_ok(writes ? output("o0", sample->format, first, stride)
                     : output("o0", NULL, values, sizeof *values));
    run(count);
    bool is_right = !writes || memcmp(expected, area_end - sizeof expected, sizeof expected) == 0;
    for (size_t i = 0; i < count && !writes; i++)
        for (size_t c = 0; c < 4; c++)
            is_right &= values[i][c] == (i % 3 ? (float)(c == 3 && !has_alpha) : sample->values[c]);
    if (!is_right)
        fail_msg("%s %zu of %s, with stride %zu", writes ? "writing" : "reading", count, sample->format,
                 stride);
}

static void try_samples(bool writes)
{
    static const size_t gaps[] = {0, 1, 4, 29}, counts[] = {1, 30, 64, COUNT};
    start(copying);
    for (const Sample *sample = samples; sample < samples + COUNT_OF(samples); sample++) {
        size_t bytes = swz_format_find(sample->format)->bytes;
        convert_both_ways(sample, bytes, COUNT, writes);
        long allocations = fixture.allocations;
        for (size_t i = 0; i < COUNT_OF(gaps) * COUNT_OF(counts); i++)
            convert_both_ways(sample, bytes + gaps[i % COUNT_OF(gaps)], counts[i / COUNT_OF(gaps)], writes);
        assert_int_equal(fixture.allocations, allocations); // a new kernel would allocate
    }
}

static void formats_are_read_at_any_stride(void **state)
{
    try_samples(false);
}

static void formats_are_written_and_gaps_kept(void **state)
{
    try_samples(true);
}

// Converting makes a value that the format can hold, which converts again to the same bits.
static void every_format_is_served_or_refused(void **state)
{
    start(copying);
    const swz_format_info *format;
    for (size_t i = 0; (format = swz_format_at(i)); i++) {
        uint8_t once[32], twice[32];
        memset(once, FILLER, sizeof once);
        memset(twice, FILLER, sizeof twice);
        swz_status status = output("o0", format->name, once, format->bytes);
        assert_int_equal(status, format->expands_to || format->is_depth ? SWZ_ERROR_ARGUMENT : SWZ_OK);
        swz_diagnostics_clear(fixture.diagnostics);
        if (status != SWZ_OK)
            continue;
        assert_ok(input("v0", NULL, (float[]){0.3f, 0.9f, 2, 0.6f}, 0));
        run(1);
        assert_ok(input("v0", format->name, once, format->bytes));
        assert_ok(output("o0", format->name, twice, format->bytes));
        run(1);
        if (memcmp(once, twice, sizeof once) != 0 || once[format->bytes] != FILLER || once[0] == FILLER)
            fail_msg("%s", format->name);
    }
}

static void expect_written(const char *name, const char *format, const void *values, uint64_t expected)
{
    uint64_t written = 0;
    assert_ok(input("v0", NULL, values, 0));
    assert_ok(output(name, format, &written, sizeof written));
    run(1);
    assert_ok(output(name, NULL, NULL, 0));
    assert_int_equal(written, expected);
}

static void outputs_round_and_saturate(void **state)
{
    start(copying);
    expect_written("o0", "d3dcolor", (float[]){-1, 2, NAN, 0.25f}, 0x4000ff00);
    expect_written("o0", "ubyte4", (float[]){-1, 300, 2.5f, 3.5f}, 0x0402ff00);
    expect_written("o0", "r8g8b8a8_uint", (float[]){-1, 300, 2.5f, 3.5f}, 0x0402ff00);
    expect_written("o0", "short4", (float[]){-1e9f, INFINITY, NAN, -1.75f}, 0xfffe00007fff8000);
    expect_written("o0", "r16g16b16a16_sint", (float[]){-1e9f, INFINITY, NAN, -1.75f}, 0xfffe00007fff8000);
    expect_written("o0", "short2n", (float[]){-2, 2, 0, 0}, 0x7fff8001);
    expect_written("o0", "float16_2", (float[]){1e9f, 1 + 0x1.fp-11f, 0, 0}, 0x3c007bff);
}

static void channels_pair_with_components_in_turn(void **state)
{
    start(copying);
    expect_written("o0.yw", "ubyte4", (float[]){5, 6, 7, 8}, 0x01000806);

    float result[4];
    assert_ok(input("v0", "float4", (float[]){5, 6, 7, 8}, 0));
    assert_ok(input("v0.yw", "ubyte4", (uint8_t[]){1, 2, 3, 4}, 4));
    assert_ok(output("o0", NULL, result, sizeof result));
    run(1);
    assert_memory_equal(result, ((float[]){5, 1, 7, 2}), sizeof result);
}

static void integers_keep_their_values(void **state)
{
    start("vs_2_0\ndcl_position v0\nmova a0, v0\nmov oPos, v0");
    expect_written("a0.xy", "short2", (float[]){-3, 9, 0, 0}, 0x0009fffd);
    start("ps_2_0\ndcl v0\nmov r0, v0\ntexkill r0\nmov oC0, r0");
    expect_written(SWZ_OUTPUT_DISCARDED, "r8_uint", (float[]){-1, 0, 0, 0}, 1);

    int32_t result[4];
    start("vs_4_0\ndcl_input v0.xyzw\ndcl_output o0.xyzw\nmov o0.xyzw, v0.xyzw\nret");
    expect_written("o0", "r8g8b8a8_sint", (int32_t[]){-2, 1000, -1000, 3}, 0x03807ffe);
    assert_ok(input("v0", "r16g16_sint", (int16_t[]){-5, 6}, 4));
    assert_ok(output("o0", NULL, result, sizeof result));
    run(1);
    assert_memory_equal(result, ((int32_t[]){-5, 6, 0, 1}), sizeof result);
}

static void a_handle_is_made_once(void **state)
{
    float result[4];
    start("vs_1_1\nmov oPos, c3");
    const swz_handle *handle = handle_of("c2", SWZ_NAME_CONSTANT);
    assert_ptr_not_equal(handle_of("c3", SWZ_NAME_CONSTANT), handle);
    assert_ptr_equal(handle_of("c2", SWZ_NAME_CONSTANT), handle);
    assert_ok(swz_bindings_set_by_handle(fixture.bindings, handle, (float[]){1, 2, 3, 4, 5, 6}, 6, NULL));
    assert_ok(output("oPos", NULL, result, sizeof result));
    run(1);
    assert_memory_equal(result, ((float[]){5, 6, 0, 0}), sizeof result);

    fixture.failing_allocation = fixture.allocations + 1;
    assert_int_equal(swz_shader_handle(fixture.shader, "c9", SWZ_NAME_CONSTANT, &handle, NULL),
                     SWZ_ERROR_MEMORY);
    assert_null(handle);
}

static void expect_refusal(swz_status status, const char *rule, const char *part)
{
    assert_int_equal(status, SWZ_ERROR_ARGUMENT);
    assert_message(rule, part);
}

static void wrong_arguments_are_named(void **state)
{
    start(copying);
    swz_diagnostics *log = fixture.diagnostics;
    const swz_handle *handle = handle_of("v0", SWZ_NAME_INPUT);
    expect_refusal(input("v0", "dxt1", area, 8), "array-format", "bc1_unorm");
    expect_refusal(output("o0", "d24s8", area, 4), "array-format", "d24_unorm_s8_uint");
    expect_refusal(swz_batch_input_by_handle(batch, handle, 9999, area, 16, log), "array-format", "9999");
    expect_refusal(input("o0", "float4", area, 16), "not-an-input", "o0");
    expect_refusal(swz_bindings_set_by_handle(fixture.bindings, handle, area, 1, log), "not-a-constant",
                   "v0");
    expect_refusal(output("o0", "float3", area, 8), "stride-too-small", "12 bytes");
    assert_ok(output("o0", "float3", area, 12));
    expect_refusal(output("o0", "float3", area, 8), "stride-too-small", "12 bytes");
    expect_refusal(swz_shader_handle(fixture.shader, "NORMAL", SWZ_NAME_INPUT, &handle, log), "unknown-name",
                   "NORMAL");
    assert_int_equal(swz_batch_input_by_handle(batch, NULL, 0, area, 16, NULL), SWZ_ERROR_ARGUMENT);
    assert_int_equal(swz_batch_output_by_handle(batch, NULL, 0, area, 16, NULL), SWZ_ERROR_ARGUMENT);
    assert_int_equal(swz_bindings_set_by_handle(fixture.bindings, NULL, area, 1, NULL), SWZ_ERROR_ARGUMENT);

    swz_shader *other;
    assert_ok(swz_shader_load(fixture.context, copying, strlen(copying), NULL, &other, log));
    assert_ok(swz_shader_handle(other, "v0", SWZ_NAME_INPUT, &handle, log));
    expect_refusal(swz_batch_input_by_handle(batch, handle, 0, area, 16, log), "foreign-handle", "v0");
    expect_refusal(swz_batch_output_by_handle(batch, handle, 0, area, 16, log), "foreign-handle", "v0");
    expect_refusal(swz_bindings_set_by_handle(fixture.bindings, handle, area, 1, log), "foreign-handle",
                   "v0");
    swz_shader_destroy(other);
}

static int set_up(void **state)
{
    size_t page = sysconf(_SC_PAGESIZE), bytes = round_up((size_t)COUNT * WIDEST_STRIDE, page);
    area = aligned_alloc(page, bytes + page);
    if (!area)
        return -1;
    area_end = area + bytes;
    return mprotect(area_end, page, PROT_NONE) || fixture_set_up(state);
}

static int tear_down(void **state)
{
    mprotect(area_end, sysconf(_SC_PAGESIZE), PROT_READ | PROT_WRITE);
    free(area);
    swz_batch_destroy(batch);
    batch = NULL;
    int failed = fixture_tear_down(state);
    memset(&fixture, 0, sizeof fixture);
    return failed;
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(formats_are_read_at_any_stride),
        cmocka_unit_test(formats_are_written_and_gaps_kept),
        cmocka_unit_test(outputs_round_and_saturate),
        cmocka_unit_test(channels_pair_with_components_in_turn),
        cmocka_unit_test(integers_keep_their_values),
        cmocka_unit_test(a_handle_is_made_once),
        cmocka_unit_test(wrong_arguments_are_named),
    };
    engine = SWZ_ENGINE_INTERP;
    int failures = cmocka_run_group_tests_name("interpreter", tests, set_up, tear_down);
    // Compiling them all would take seconds, and the conversions are the same IR on both engines.
    const struct CMUnitTest all_formats[] = {cmocka_unit_test(every_format_is_served_or_refused)};
    failures += cmocka_run_group_tests_name("all formats", all_formats, set_up, tear_down);
    engine = SWZ_ENGINE_JIT;
    return failures + cmocka_run_group_tests_name("JIT", tests, set_up, tear_down);
}
