// Telling content apart, encodings, C headers and dialects.
#include "support/fixture.h"
#include "text/encoding.h"

#include "base/task.h"

#include <stdio.h>
#include <stdlib.h>

#define BYTES(literal) literal, sizeof(literal) - 1

// vs_1_1; mov oPos, v0
#define TOKENS "0xfffe0101, 0x00000001, 0xc00f0000, 0x90e40000, 0x0000ffff"
#define TOKEN_BYTES "1, 1, 254, 255, 1, 0, 0, 0, 0, 0, 15, 192, 0, 0, 228, 144, 255, 255, 0, 0"

static void assert_copies_v0(const void *data, size_t size)
{
    assert_ok(fixture_try_load(data, size, NULL));
    assert_string_equal(swz_shader_get_info(fixture.shader)->profile, "vs_1_1");
    assert_string_equal(swz_shader_input(fixture.shader, 0)->name, "v0");
    assert_string_equal(swz_shader_output(fixture.shader, 0)->name, "oPos");
}

static void assert_refused(const void *data, size_t size, const char *rule, const char *part)
{
    assert_int_equal(fixture_try_load(data, size, NULL), SWZ_ERROR_SHADER);
    assert_null(fixture.shader);
    assert_message(rule, part);
}

static void check_conversions(Task *task, void *unused)
{
    static const struct {
        const char *data;
        size_t size;
        const char *text;
    } cases[] = {
        {BYTES("a\r\nb\rc\n\r\r\nd"), "a\nb\nc\n\n\nd"},
        {BYTES("\xef\xbb\xbfvs"), "vs"},
        {BYTES("caf\xc3\xa9 \xf0\x9f\x98\x80"), "caf\xc3\xa9 \xf0\x9f\x98\x80"},
        {BYTES("caf\xe9 \xa9"), "caf\xc3\xa9 \xc2\xa9"},
        {BYTES("\xc0\xaf"), "\xc3\x80\xc2\xaf"}, // an overlong '/' is no '/'
        {BYTES("\xff\xfe\xe9\0\x3d\xd8\x00\xde\r\0\n\0"), "\xc3\xa9\xf0\x9f\x98\x80\n"},
        {BYTES("\xfe\xff\0v\xd8\x3d\0s"), "v\xef\xbf\xbds"}, // half of a surrogate pair
        {BYTES("v\0s\0_\0\0\0"), "vs_"},
        {BYTES("\0v\0s\0_"), "vs_"},
        {BYTES("nop\0"), "nop"},
        {BYTES("nop\n\x1a\r\n"), "nop\n"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        const Source *source = source_from_bytes(&task->scratch, "", cases[i].data, cases[i].size);
        assert_string_equal(source->text, cases[i].text);
        assert_int_equal(source->size, strlen(cases[i].text));
    }
}

static void text_becomes_utf8(void **state)
{
    assert_ok(task_run(&(Allocator){0}, NULL, NULL, check_conversions, NULL));
}

static void assembly_loads_in_any_encoding(void **state)
{
    static const char text[] = "; \xa9 someone\r\nvs_1_1\r\nmov oPos, v0\r\n";
    assert_copies_v0(text, sizeof text);
    for (int big = 0; big < 2; big++) {
        uint8_t wide[2 + 2 * sizeof text] = {0xff - big, 0xfe + big};
        for (size_t i = 0; i < sizeof text; i++)
            wide[2 + 2 * i + big] = (uint8_t)text[i];
        assert_copies_v0(wide, sizeof wide);
        assert_copies_v0(wide + 2, sizeof wide - 2);
    }
    assert_int_equal(fixture_try_load(BYTES("vs_1_1\r\r\nnonsense r0\r"), NULL), SWZ_ERROR_SHADER);
    assert_int_equal(swz_diagnostics_get(fixture.diagnostics, 0)->line, 3);
}

static void c_headers_load(void **state)
{
    assert_copies_v0(BYTES("#if 0\n// it's {1, 2}\n  ps_2_0\n#if X\n#endif\nfloat4 a[] = {1};\n#endif\n\n"
                           "const BYTE g_main[] =\n{\n" TOKEN_BYTES "\n};\n"));
    assert_copies_v0(BYTES("#pragma once\nstatic const DWORD code[5] = { /* vs */ " TOKENS "UL, };"));
    assert_copies_v0(BYTES("int sizes[] = {1, 2};\nnamespace a { Token code[]{" TOKENS "}; }"));
    assert_int_equal(swz_diagnostics_count(fixture.diagnostics), 0);

    assert_copies_v0(BYTES("DWORD a[] = {" TOKENS "};\nDWORD b[] = {0xffff0200, 0xffff};"));
    assert_message("several-shaders", "'b'");
    assert_refused(BYTES("DWORD a[] = {\n" TOKENS), "bad-c-array", "closing brace");
    assert_refused(BYTES("BYTE a[] = {" TOKEN_BYTES ",\n 256};"), "bad-c-array", ":2:2:");
}

static void a_header_holds_a_container(void **state)
{
    size_t size, length;
    char *data = read_whole_file("bench/workloads/skinning.vs_4_0.bin", &size), *header;
    FILE *out = open_memstream(&header, &length);
    fputs("const BYTE g_main[] =\r\n{", out);
    for (size_t i = 0; i < size; i++)
        fprintf(out, "%4u,%s", (uint8_t)data[i], i % 6 == 5 ? "\r\n" : "");
    fputs("};\r\n", out);
    fclose(out);
    assert_ok(fixture_try_load(header, length, NULL));
    assert_string_equal(swz_shader_input(fixture.shader, 1)->semantics[0], "NORMAL0");
    free(header);
    free(data);
}

static void other_content_is_named(void **state)
{
    assert_refused(NULL, 0, "empty-input", "empty");
    assert_refused(BYTES("\xef\xbb\xbf \r\n"), "empty-input", "empty");
    assert_refused(BYTES("static const uint k[] = {1, 2};\nfloat4 main() : SV_Target { return 0; }"),
                   "hlsl-source", "fxc");
    assert_refused(BYTES("#version 330\nout vec4 c;\nvoid main() { c = vec4(1); }"), "not-a-shader", "GLSL");
    assert_refused(BYTES("\x03\x02\x23\x07\0\0\1\0"), "not-a-shader", "SPIR-V");
    assert_refused(BYTES("\x89PNG\r\n\x1a\n\0\0\0\rIHDR"), "not-a-shader", "PNG");
    assert_refused(BYTES("\1\2\3\4\0\0\0\0\5\6\7\10"), "not-a-shader", "binary");
    assert_copies_v0(BYTES("; float4 main() { return p; }\nvs_1_1\nmov oPos, v0"));
}

static swz_dialect dialect_of(uint32_t version, swz_dialect asked)
{
    uint32_t tokens[] = {version, 0x0000ffff};
    swz_load_options options = SWZ_INIT(swz_load_options);
    options.dialect = asked;
    assert_ok(fixture_try_load(tokens, sizeof tokens, &options));
    return swz_shader_get_info(fixture.shader)->dialect;
}

static void bytecode_gets_a_dialect(void **state)
{
    assert_int_equal(dialect_of(0xfffe0100, SWZ_DIALECT_AUTO), SWZ_DIALECT_D3D8);
    assert_int_equal(dialect_of(0xfffe0101, SWZ_DIALECT_AUTO), SWZ_DIALECT_D3D9);
    assert_int_equal(dialect_of(0xffff0200, SWZ_DIALECT_AUTO), SWZ_DIALECT_D3D9);
    assert_int_equal(dialect_of(0xfffe0101, SWZ_DIALECT_D3D8), SWZ_DIALECT_D3D8);
}

static void wrong_calls_are_refused(void **state)
{
    swz_load_options options = {0};
    assert_int_equal(fixture_try_load(BYTES("vs_1_1"), &options), SWZ_ERROR_ARGUMENT);
    options = SWZ_INIT(swz_load_options);
    options.define_count = 1;
    assert_int_equal(fixture_try_load(BYTES("vs_1_1"), &options), SWZ_ERROR_ARGUMENT);
    assert_int_equal(fixture_try_load(NULL, 4, NULL), SWZ_ERROR_ARGUMENT);
    assert_int_equal(fixture_try_load(BYTES("vs_4_0\ndcl_input v100000.x"), NULL), SWZ_ERROR_LIMIT);
    assert_message("register-number-too-large", ":2:");
}

// Tearing down checks that no failure leaked.
static void any_allocation_may_fail(void **state)
{
    size_t size;
    char *data = read_whole_file("bench/workloads/skinning.vs_4_0.asm", &size);
    long failures = 0;
    for (;; failures++) {
        fixture.failing_allocation = fixture.allocations + failures + 1;
        swz_status status = fixture_try_load(data, size, NULL);
        if (status == SWZ_OK)
            break;
        assert_int_equal(status, SWZ_ERROR_MEMORY);
    }
    fixture.failing_allocation = 0;
    assert_true(failures > 2);
    free(data);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(text_becomes_utf8),       cmocka_unit_test(assembly_loads_in_any_encoding),
        cmocka_unit_test(c_headers_load),          cmocka_unit_test(a_header_holds_a_container),
        cmocka_unit_test(other_content_is_named),  cmocka_unit_test(bytecode_gets_a_dialect),
        cmocka_unit_test(wrong_calls_are_refused), cmocka_unit_test(any_allocation_may_fail),
    };
    return cmocka_run_group_tests(tests, fixture_set_up, fixture_tear_down);
}
