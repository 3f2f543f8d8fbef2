// Each rule of vertex shaders and of ps_2_0 and later, broken, and kept by a near neighbour.
#include "support/sm1_load.h"

// Each takes one line, so a case's own code starts on line 2.
#define VS1 "vs_1_1 dcl_position v0 mov oPos, v0 mov r0, v0\n"
#define VS2 "vs_2_0 dcl_position v0 mov oPos, v0\n"
#define VS2X "vs_2_x dcl_position v0 mov oPos, v0\n"
#define VS3 "vs_3_0 dcl_position o0\n"
#define PS2 "ps_2_0 dcl t0.xy dcl t1 dcl_2d s0 dcl_cube s1 mov r0, c0 mov oC0, r0\n"
#define PS2X "ps_2_x dcl_2d s0 mov oC0, r0\n"
#define PS3 "ps_3_0 dcl_texcoord v0 dcl_2d s0 mov oC0, r0\n"
#define FOUR(text) text text text text

typedef struct Case {
    const char *text, *messages;
} Case;

static void expect(const Case *cases, size_t count, swz_dialect dialect)
{
    swz_load_options options = {.size = sizeof options, .dialect = dialect};
    unsigned wrong = 0;
    for (const Case *row = cases; row < cases + count; row++) {
        Sm1Load load = sm1_load_text(row->text, strlen(row->text), &options);
        if (!load.program)
            fail_msg("%s in:\n%s", sm1_messages(&load), row->text);
        sm1_load_validate(&load);
        if (strcmp(sm1_messages(&load), row->messages) != 0) {
            print_message("'%s', not '%s', for:\n%s\n", sm1_messages(&load), row->messages, row->text);
            wrong++;
        }
        sm1_load_free(&load);
    }
    assert_int_equal(wrong, 0);
}

static void operands(void **state)
{
    static const Case cases[] = {
        {VS2 "break", "2:1 instruction-not-in-profile"},
        {PS2 "mov r1, b0", "2:9 register-not-in-profile"},
        {PS2 "m3x3 r1.xyz, r0, c30\nm3x3 r1.xyz, r0, c29", "2:18 register-range"},
        {VS2 "mov r0, c255\nmov r0, c256\nmov r0, c257", "3:9 many-constants"},
        {PS2 "mov r1, r0.yxzw\nmov r1, r0.wzyx", "2:9 swizzle-not-in-profile"},
        {VS2 "mov c0, r0\nmov a0.x, r0\nlrp oT0, r0, r1, r2",
         "2:5 destination-register, 3:5 destination-register, 4:5 destination-register"},
        {PS2X "add oC1, r0, r0", "2:5 destination-register"},
        {PS3 "add oC1.x, r0, r0", ""},
        {VS2 "add r0, r0, oPos\nrep c0 endrep", "2:13 source-register, 3:5 source-register"},
        {VS1 "frc r1.x, r0\nfrc r1.y, r0\nm4x3 r1, r0, c0", "2:5 write-mask, 4:6 write-mask"},
        {VS2 "rcp r0, r1\nmul oFog, r1.x, c0\ndp4 oFog, r1, c0", "2:9 scalar-source, 3:17 scalar-source"},
        {VS2 "m4x4 r0, r1, c0.x\nm4x4 r0, r1, -c0", "2:14 source-swizzle, 3:15 source-modifier"},
        {PS3 "frc_sat r0, r0\nmov r0, !r0\nif -b0 endif",
         "2:1 bad-modifier, 3:10 bad-modifier, 4:5 bad-modifier"},
        {VS3 "mov r0, c0[a0]\nmov o0[a0.x], r0", "2:12 bad-index, 3:8 bad-index"},
        {PS3 "(p0.xy) mov r0, r1\n(p0) nop\n(!p0.y) mov r0, r1", "2:2 bad-predicate, 3:2 bad-predicate"},
        {VS2 "add r0, c0, c1\nadd r0, c0, c0[a0.x]\nadd r0, c0, c0", "2:13 read-ports, 3:13 read-ports"},
        {VS2 "mad r0, c0, c0, c0\nm4x4 r0, c0, c0", "2:17 read-ports, 3:10 read-ports"},
        {"vs_2_sw add oPos, c0, c1", ""},
        {VS2
         "m4x4 r4, r0, r1\nm4x3 r4.xyz, r0, r1\npow r0, r0.x, r1.x\npow r1, r0.x, r1.x\nsgn r0, r1, r2, r2",
         "2:14 macro-overlap, 5:15 macro-overlap, 6:17 macro-overlap"},
    };
    expect(cases, COUNT_OF(cases), SWZ_DIALECT_D3D9);
}

static void declarations_and_values(void **state)
{
    static const Case cases[] = {
        {VS3 "dcl_psize o1.x", "2:11 bad-declaration"},
        {VS2 "dcl_normal v1", "2:1 late-declaration"},
        {VS3 "dcl_color o1.xy\ndcl_fog o1.z\ndcl_normal o1.y", "4:12 duplicate-declaration"},
        {VS3 "dcl_position v0\ndcl_position1 v1\ndcl_position o1", "4:1 duplicate-usage"},
        {VS2 "def c0, 0, 0, 0, 0\ndef c0, 1, 1, 1, 1", "3:5 duplicate-definition"},
        {VS2 "defi i0, 255, 255, -128, 0\ndefi i1, 256, 0, 0, 0", "3:6 loop-control"},
        {PS2X "defi i0, 4, 0, 1, 0", "2:6 loop-control"},
        {PS2 "texld r1, t0, s0\ntexld r2, t0, s1\ntexldp r3, t0, s0\ntexld r4, t1, s2",
         "3:11 undeclared-register, 4:12 undeclared-register, 5:15 undeclared-register"},
        {VS3 "dcl_color o1.xy\nmov o1.xy, r0\nmov o1, r0", "4:5 undeclared-register"},
        {VS1 "mov r1.xyz, v0\ndp3 r2, r1, r1\ndp4 r2, r1, v0\nmov r2, c[a0.x]",
         "4:9 unwritten-read, 5:11 unwritten-read"},
        {VS2 "mov r0, r1", ""},
        {VS2X "setp_lt p0.x, r0, r1\n(p0) mov r0.x, r1\n(p0) mov r0.y, r1", "4:2 unwritten-read"},
        {"vs_1_1 mov oPos.xy, c0\n", "2:1 missing-output"},
        {PS2 "mov oC2, r0\n", "3:1 missing-output"},
        {PS2 "mov oC0, r0", "2:5 output-rewritten"},
        {VS1 FOUR("exp r0, r0.x log r0, r0.x exp r0, r0.x ") FOUR("nop ") "nop nop\nnop", "3:1 slot-limit"},
        {PS2 FOUR(FOUR("texkill t1 texkill t1 ")) "\ntexkill t1", "3:1 slot-limit"},
        {PS2 "texld r1, t0, s0\ntexld r2, r1, s0\ntexld r3, r2, s0\ntexld r4, r3, s0\ntexld r5, r4, s0",
         "6:1 dependent-read"},
        {PS2 FOUR("texld r1, t0, s0\n") "texld r1, t0, s0", "6:1 dependent-read"},
    };
    expect(cases, COUNT_OF(cases), SWZ_DIALECT_D3D9);
}

static void flow(void **state)
{
    static const Case cases[] = {
        {VS3 "if b0 else\nelse\nendrep\nendif", "3:1 unmatched-block, 4:1 unmatched-block"},
        {VS3 "rep i0", "2:1 unclosed-block"},
        {VS3 "rep i0 call l0 endrep ret label l0\nbreak ret", "3:1 break-outside-loop"},
        {VS2 "rep i0 call l0 endrep ret label l0\nrep i0 endrep ret", "3:1 nesting-depth"},
        {VS3 FOUR("rep i0 ") "\nrep i0 endrep " FOUR("endrep "), "3:1 nesting-depth"},
        {VS2 FOUR("if b0 else endif if b1 else endif ") "\nif b0 endif", "3:1 static-flow-count"},
        {VS3 "call l1", "2:6 undefined-label"},
        {VS3 "ret label l0 ret\nlabel l0 ret", "3:7 duplicate-label"},
        {VS3 "ret label l0\ncall l0 ret", "3:6 backward-call"},
        {VS3 "label l0 ret\nlabel l1", "2:1 missing-ret, 3:1 missing-ret"},
        {VS3 "if b0\nret endif ret\nnop", "3:1 misplaced-ret, 4:1 misplaced-ret"},
        {VS3 "loop aL, i0 call l0 endloop ret label l0\nmov r0, c0[aL] ret", ""},
        {VS3 "loop aL, i0 call l0 endloop call l0 ret label l0\nmov r0, c0[aL] ret",
         "3:12 counter-outside-loop"},
        {PS3 "if_lt r0.x, r0.y\ndsx r1, r0\ndsx r1, v0\ntexldl r1, r0, s0 endif dsx r1, r0",
         "3:9 gradient-in-flow"},
        {PS3 "rep i0\ntexld r1, r0, s0 breakp p0.x endrep rep i0 texld r1, r0, s0 endrep",
         "3:11 gradient-in-flow"},
        {PS3 "callnz l0, p0.x ret label l0\ndsy r1, r0 ret", "3:9 gradient-in-flow"},
        {PS2X "if p0.x\nmov oC1, r0 endif if b0 mov oC2, r0 endif", "3:5 output-in-flow"},
    };
    expect(cases, COUNT_OF(cases), SWZ_DIALECT_D3D9);
}

static void dialects(void **state)
{
#define SHIPPED "\nmov r0, v0\nm3x3 r0.xyz, r0, c0\nrsq r0.w, r0\nmov oFog, r0\nmov oPos.xy, r0\n"
    static const Case d3d8[] = {{"vs.1.1" SHIPPED, ""}, {"vs.1.1 mov oPos,\nr0", "2:1 unwritten-read"}};
    static const Case d3d9[] = {{"vs.1.1" SHIPPED,
                                 "2:9 undeclared-register, 3:14 macro-overlap, "
                                 "4:11 scalar-source, 5:11 scalar-source, 7:1 missing-output"}};
    static const Case automatic[] = {
        {"vs.1.0" SHIPPED, ""},
        {"vs.1.1" SHIPPED, "2:9 d3d8-shader"},
        {"vs.1.1 mov oPos, c0", ""},
        {"vs.1.1 dcl_position v0\nmov oPos, v1", "2:11 undeclared-register"},
    };
    expect(d3d8, COUNT_OF(d3d8), SWZ_DIALECT_D3D8);
    expect(d3d9, COUNT_OF(d3d9), SWZ_DIALECT_D3D9);
    expect(automatic, COUNT_OF(automatic), SWZ_DIALECT_AUTO);
}

// What the parser refuses can still come as bytecode.
static void bytecode(void **state)
{
    static const uint32_t tokens[] = {
        0xfffe0200,                         // vs_2_0
        0x02000001, 0xc01f0000, 0xa0e40000, // mov_sat oPos, c0
        0x02000001, 0x8000000c, 0xa2e40000, // mov r12 with no mask, c0_bias
        0x0000ffff,
    };
    Sm1Load load = sm1_load_bytes(tokens, sizeof tokens);
    assert_false(sm1_load_validate(&load));
    assert_string_equal(sm1_messages(&load), "@4 modifier-not-in-profile, @20 register-range, "
                                             "@24 modifier-not-in-profile, @20 write-mask");
    sm1_load_free(&load);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(operands), cmocka_unit_test(declarations_and_values),
        cmocka_unit_test(flow),     cmocka_unit_test(dialects),
        cmocka_unit_test(bytecode),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
