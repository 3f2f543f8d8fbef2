// Subjects written for the comparison: whole pipelines, for the stages that cannot be drawn alone, and single
// instructions.
#include "base/bits.h"
#include "compare.h"

#include <stdio.h>

static const char pixel[] =
    "ps_5_0\ndcl_input_ps linear v1.xyzw\ndcl_output o0.xyzw\nmov o0.xyzw, v1.xyzw\nret\n";

// Turns each triangle's values round, and squares them.
#define EMIT(corner, next)                  \
    "mov o0.xyzw, v[" #corner "][0].xyzw\n" \
    "mul o1.xyzw, v[" #next "][1].xyzw, v[" #next "][1].wzyx\nemit_stream m0\n"

static const char geometry[] =
    "gs_5_0\ndcl_input_siv v[3][0].xyzw, position\ndcl_input v[3][1].xyzw\n"
    "dcl_inputprimitive triangle\ndcl_stream m0\ndcl_outputtopology trianglestrip\n"
    "dcl_output_siv o0.xyzw, position\ndcl_output o1.xyzw\ndcl_maxout 3\n" EMIT(0, 1) EMIT(1, 2)
        EMIT(2, 0) "ret\n";

#define FACTOR(number, name, value)                                                            \
    "hs_fork_phase\ndcl_output_siv o" #number ".x, finalTri" #name "TessFactor\nmov o" #number \
    ".x, l(" #value ")\nret\n"

#define HULL(partitioning)                                                                               \
    "hs_5_0\nhs_decls\ndcl_input_control_point_count 3\ndcl_output_control_point_count 3\n"              \
    "dcl_tessellator_domain domain_tri\ndcl_tessellator_partitioning partitioning_" #partitioning "\n"   \
    "dcl_tessellator_output_primitive output_triangle_cw\nhs_control_point_phase\n"                      \
    "dcl_input vOutputControlPointID\ndcl_input_siv v[3][0].xyzw, position\ndcl_input v[3][1].xyzw\n"    \
    "dcl_output o0.xyzw\ndcl_output o1.xyzw\ndcl_temps 1\nmov r0.x, vOutputControlPointID\n"             \
    "mov o0.xyzw, v[r0.x + 0][0].xyzw\nmov o1.xyzw, v[r0.x + 0][1].wzyx\nret\n" FACTOR(0, Ueq0Edge, 2.5) \
        FACTOR(1, Veq0Edge, 2.5) FACTOR(2, Weq0Edge, 2.5) FACTOR(3, Inside, 3.25)

#define BLEND(to, number)                                             \
    "mul r0.xyzw, vDomain.xxxx, vicp[0][" #number "].xyzw\n"          \
    "mad r0.xyzw, vDomain.yyyy, vicp[1][" #number "].xyzw, r0.xyzw\n" \
    "mad " #to ".xyzw, vDomain.zzzz, vicp[2][" #number "].xyzw, r0.xyzw\n"

// The value is not linear in the domain, so the picture shows where the tessellator put its points.
static const char domain[] =
    "ds_5_0\ndcl_input_control_point_count 3\ndcl_tessellator_domain domain_tri\n"
    "dcl_input vDomain.xyz\ndcl_input vicp[3][0].xyzw\ndcl_input vicp[3][1].xyzw\n"
    "dcl_output_siv o0.xyzw, position\ndcl_output o1.xyzw\ndcl_temps 1\n" BLEND(o0, 0)
        BLEND(r0, 1) "mad o1.xyzw, vDomain.xyzx, vDomain.xyzy, r0.xyzw\nret\n";

#define SM3(code) "ps_3_0\ndcl_texcoord0 v0\nmov r0, v0\n" code "\nmov oC0, r0\n"
#define SM5(code)                                                                             \
    "vs_5_0\ndcl_input v0.xyzw\ndcl_output o0.xyzw\ndcl_temps 1\nmov r0.xyzw, v0.xyzw\n" code \
    "\nmov o0.xyzw, r0.xyzw\nret\n"

static const swz_type integers[] = {SWZ_TYPE_UINT};

static const struct {
    const char *name, *text, *hull, *geometry;
    const swz_type *types;
} written[] = {
    {"geometry", pixel, .geometry = geometry},
    {"integer", pixel, .hull = HULL(integer)},
    {"fractional_odd", pixel, .hull = HULL(fractional_odd)},
    {"fractional_even", pixel, .hull = HULL(fractional_even)},
    {"every_stage", pixel, .hull = HULL(integer), .geometry = geometry},

    // What tame programs avoid because a peer gets it wrong.
    {"nrm", .text = SM3("nrm r0, v0")},
    {"log", .text = SM3("log r0, v0.x")},
    {"cmp", .text = SM3("cmp r0, r0.yxwz, r0.wxyz, -r0")},
    {"texkill", .text = SM3("texkill r0")},
    {"pow", .text = SM3("sub r1, r0, r0\npow r0, r1.x, -v0_abs.y")},
    {"coissue", .text = "ps_1_4\nmov r0, v0\nmul r0.rgb, r0, v1\n+mov r0.a, r0.g\n"},
    {"cnd", .text = "ps_1_4\nmov r1, v1\ncnd r0, v0, r1, 1-r1\n"},
    {"expp", .text = "vs_1_1\ndcl_position v0\nexpp oPos, v0.x\n"},
    {"f32tof16", .text = SM5("f32tof16 r0.xyzw, r0.xyzw"), .types = integers},
    {"firstbit_hi", .text = SM5("ushr r0.xyzw, r0.xyzw, l(31, 31, 31, 31)\nfirstbit_hi r0.xyzw, r0.xyzw"),
     .types = integers},
    {"ibfe", .text = SM5("ibfe r0.xyzw, r0.xyzw, r0.yzwx, r0.zwxy"), .types = integers},
};

const size_t written_count = COUNT_OF(written);

Subject written_subject(size_t index)
{
    Subject subject = {.group = "Written",
                       .real_types = written[index].types,
                       .source = {strdup(written[index].text), strlen(written[index].text)},
                       .others = {[SWZ_STAGE_HULL] = written[index].hull,
                                  [SWZ_STAGE_DOMAIN] = written[index].hull ? domain : NULL,
                                  [SWZ_STAGE_GEOMETRY] = written[index].geometry}};
    snprintf(subject.name, sizeof subject.name, "written/%s", written[index].name);
    return subject;
}
