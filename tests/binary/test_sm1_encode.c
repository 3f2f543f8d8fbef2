#include "support/sm1_write.h"

#include <stdlib.h>

static void expect_tokens(const char *text, const Program *like, const uint32_t *tokens, size_t size)
{
    Sm1Output bytes = sm1_assemble(text, like);
    assert_int_equal(bytes.size, size);
    assert_memory_equal(bytes.data, tokens, size);
    free(bytes.data);
}

#define EXPECT_TOKENS(text, like, ...) \
    expect_tokens(text, like, (uint32_t[]){__VA_ARGS__}, sizeof(uint32_t[]){__VA_ARGS__})

static void expect_in_listing(const char *text, swz_listing_style style, const char *part)
{
    Sm1Load load = sm1_load_text(text, strlen(text), NULL);
    Sm1Output listing = sm1_list(load.program, style);
    if (!strstr(listing.data, part))
        fail_msg("no '%s' in:\n%s", part, listing.data);
    free(listing.data);
    sm1_load_free(&load);
}

static void directives_place_their_words(void **state)
{
    EXPECT_TOKENS("vs_1_1\n.format 1\nmov r0, c0\n.comment {\n0x00000007 0x0201 0x0403 }\n.comment { }\n"
                  ".tokens { 0x20000000 0x00000000 }\n.trailer { 0x00000009 }",
                  NULL, 0xfffe0101, 0x00000001, 0x800f0000, 0xa0e40000, 0x0002fffe, 7, 0x04030201, 0x0000fffe,
                  0x20000000, 0, 0x0000ffff, 9);
}

static void bad_directives_are_located(void **state)
{
    sm1_expect_messages("vs_1_1\n.format 2\nnonsense", NULL, "2:9 listing-format");
    sm1_expect_messages("vs_1_1\n.chunk RDEF { }", NULL, "2:1 unknown-directive");
    sm1_expect_messages("vs_1_1\n.comment { 12\n0x00000000\n}\nnop", NULL, "2:12 hex-block");
    sm1_expect_messages("vs_1_1\n.comment { 0x01 }", NULL, "2:10 hex-block");
    sm1_expect_messages("vs_1_1\n.comment { 0x00000001", NULL, "2:22 hex-block");
    sm1_expect_messages("vs_1_1\n.tokens { 0x00000001 }", NULL, "2:1 truncated");
    sm1_expect_messages("vs_1_1\n.tokens { 0x0000ffff }", NULL, "2:1 unknown-opcode");
    sm1_expect_messages("vs_1_1\n.trailer { 0x01 }\n.trailer { 0x02 }", NULL, "3:1 second-trailer");
    sm1_expect_messages("vs_1_1\ndef c0, nan(0), 0, 0, 0", NULL, "2:13 bad-number");
}

static void like_lends_its_comments_and_trailer(void **state)
{
    static const uint32_t original[] = {0xfffe0101, 0x0001fffe, 7, 0, 0, 0x0001fffe, 8, 0x0000ffff, 9};
    Sm1Load like = sm1_load_bytes(original, sizeof original);
    EXPECT_TOKENS("vs_2_0 nop", like.program, 0xfffe0200, 0x0001fffe, 7, 0, 0x0001fffe, 8, 0x0000ffff, 9);
    EXPECT_TOKENS("vs_2_0\n.comment { }", like.program, 0xfffe0200, 0x0000fffe, 0x0000ffff, 9);
    sm1_load_free(&like);
}

static void literals_keep_their_bits(void **state)
{
    static const char nans[] = "ps_2_0\ndef c0, 1.#QNAN, -1.#IND, nan(1), -nan(0x400001)";
    EXPECT_TOKENS(nans, NULL, 0xffff0200, 0x05000051, 0xa00f0000, 0x7fc00000, 0xffc00000, 0x7f800001,
                  0xffc00001, 0x0000ffff);
    expect_in_listing(nans, SWZ_LISTING_EXACT, "c0, 1.#QNAN, -1.#IND, nan(0x1), -nan(0x400001)\n");
    expect_in_listing(nans, SWZ_LISTING_FXC, "c0, 1.#QNAN, -1.#IND, 1.#QNAN, -1.#QNAN\n");
    // 2^-14 is 6.103515625e-5 exactly, and 2^-149 is 1.401298464e-45.
    expect_in_listing("ps_2_0\ndef c0, 6.103515625e-5, 1e-45, -0, 1e9", SWZ_LISTING_EXACT,
                      "c0, 6.10351563e-005, 1.40129846e-045, -0, 1e+009\n");
}

static void what_text_cannot_say_is_raw(void **state)
{
    static const char sub[] = "vs_1_1\n.tokens { 0x00000003 0x800f0000 0x80e40001 0xa0e40002 }";
    expect_in_listing(sub, SWZ_LISTING_EXACT, "0xa0e40002 } // sub r0, r1, c2\n");
    expect_in_listing(sub, SWZ_LISTING_FXC, "\n    sub r0, r1, c2\n");
    expect_in_listing("ps_3_0\nbreakp !p0.z", SWZ_LISTING_EXACT, "\n    breakp !p0.z\n");
}

// One float2 named "k" in c3, whose default is (0.5, 2).
static void a_constant_table_gives_a_header_and_names(void **state)
{
    static const char text[] =
        "vs_2_0\n.comment { 0x42415443\n"
        "0x0000001c 0x00000000 0xfffe0200 0x00000001 0x0000001c 0x00000000 0x00000000\n"
        "0x00000050 0x00030002 0x00000001 0x00000030 0x00000040\n"
        "0x00030001 0x00020001 0x00000001 0x00000000\n"
        "0x3f000000 0x40000000 0x00000000 0x00000000 0x0000006b }";
    expect_in_listing(text, SWZ_LISTING_EXACT, "//   float2 k;\n");
    expect_in_listing(text, SWZ_LISTING_FULL, "//   k\n//     c3   = { 0.5, 2, 0, 0 };\n");
    Sm1Load load = sm1_load_text(text, strlen(text), NULL);
    assert_int_equal(load.program->names.count, 1);
    assert_string_equal(load.program->names.items->name, "k");
    sm1_load_free(&load);
}

static bool survives_if_it_decodes(const char *data, size_t size)
{
    Sm1Load load = sm1_load_bytes(data, size);
    bool decodes = load.program;
    if (decodes) {
        sm1_expect_round_trip(load.program, SWZ_LISTING_FULL, NULL, data, size);
        sm1_expect_round_trip(load.program, SWZ_LISTING_EXACT, load.program, data, size);
    }
    sm1_load_free(&load);
    return decodes;
}

static void every_flipped_bit_survives_a_listing(void **state)
{
    static const char *const sources[] = {
        "vs_1_1 dcl_normal1 v0 def c0, 1.#INF, 1.#QNAN, 0, 0.1 mov a0.x, v0 expp r0, c1[a0.x].w add oFog, "
        "r0, -r1",
        "vs_2_x defb b0, true defi i0, -1, 2, 3, 4 loop aL, i0 (!p0.x) add r0, c1[aL], c2[a0.y] breakp p0.x "
        "endloop",
        "vs_3_0 dcl_cube s0 dcl_depth o1.x if_le r0.x, -r1_abs.y mov_sat o1[aL], c4000 else callnz l1, !b0 "
        "endif",
        "ps_1_1 tex t0 texbem t1, t0_bx2 sub_x2_sat r0.xyz, 1-t0, v0 +mov_d2 r0.w, -t1_bias\n.trailer { "
        "0x010203 }",
        "ps_1_4 texcrd r0.xy, t0_dw.xyw phase texld r1, r0_dz cnd r0, r1_x2, c0, v0\n.comment { 0x42415443 }",
        "ps_2_0 dcl_pp_centroid t0.xy dcl_2d s0 texldp r0 {min16f}, t0, s0 texkill r0 mov oDepth, r0.x",
        "ps_3_0 dcl vFace dcl vPos.xy dcl_texcoord2 v0 setp_ne p0, v0[aL], vFace texldb r0, v0, s0.wzyx",
    };
    for (size_t i = 0; i < COUNT_OF(sources); i++) {
        Sm1Output bytes = sm1_assemble(sources[i], NULL);
        size_t decoded = 0, bits = 8 * bytes.size;
        for (size_t bit = 0; bit < bits; bit++) {
            ((uint8_t *)bytes.data)[bit / 8] ^= 1 << bit % 8;
            decoded += survives_if_it_decodes(bytes.data, bytes.size);
            ((uint8_t *)bytes.data)[bit / 8] ^= 1 << bit % 8;
        }
        assert_true(decoded > bits / 3);
        free(bytes.data);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(directives_place_their_words),
        cmocka_unit_test(bad_directives_are_located),
        cmocka_unit_test(like_lends_its_comments_and_trailer),
        cmocka_unit_test(literals_keep_their_bits),
        cmocka_unit_test(what_text_cannot_say_is_raw),
        cmocka_unit_test(a_constant_table_gives_a_header_and_names),
        cmocka_unit_test(every_flipped_bit_survives_a_listing),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
