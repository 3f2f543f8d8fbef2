// Shaders written by hand, with no tables in their comments.
#pragma once

#define SAMPLE_VERTEX                         \
    "vs_4_0\n"                                \
    "dcl_input v0.xyzw\n"                     \
    "dcl_input v1.y\n"                        \
    "dcl_input_sgv v2.x, vertex_id\n"         \
    "dcl_output_siv o0.xyzw, position\n"      \
    "dcl_output o1.xyz\n"                     \
    "dcl_output_siv o2.xyzw, clip_distance\n" \
    "dcl_output_siv o3.x, clip_distance\n"    \
    "mov o0, v0\n"                            \
    "mov o1.xyz, v1.yyyy\n"                   \
    "mov o2, v0\n"                            \
    "utof o3.x, v2.x\n"                       \
    "ret\n"

#define SAMPLE_PIXEL             \
    "ps_4_0\n"                   \
    "dcl_input_ps linear v1.z\n" \
    "dcl_output oDepth\n"        \
    "dcl_output o1.xyzw\n"       \
    "mov o1, v1.zzzz\n"          \
    "mov oDepth, l(0.5)\n"       \
    "ret\n"

#define SAMPLE_GEOMETRY                  \
    "gs_5_0\n"                           \
    "dcl_input v[1][0].xyzw\n"           \
    "dcl_inputprimitive point\n"         \
    "dcl_stream m0\n"                    \
    "dcl_outputtopology pointlist\n"     \
    "dcl_output_siv o0.xyzw, position\n" \
    "dcl_stream m1\n"                    \
    "dcl_outputtopology pointlist\n"     \
    "dcl_output o0.xy\n"                 \
    "dcl_maxout 1\n"                     \
    "mov o0, v[0][0]\n"                  \
    "emit_stream m0\n"                   \
    "ret\n"

#define SAMPLE_HULL                                       \
    "hs_5_0\n"                                            \
    "hs_decls\n"                                          \
    "dcl_input_control_point_count 2\n"                   \
    "dcl_output_control_point_count 2\n"                  \
    "dcl_tessellator_domain domain_isoline\n"             \
    "dcl_tessellator_partitioning partitioning_integer\n" \
    "dcl_tessellator_output_primitive output_line\n"      \
    "hs_fork_phase\n"                                     \
    "dcl_input vicp[2][0].xyzw\n"                         \
    "dcl_output_siv o0.x, finalLineDensityTessFactor\n"   \
    "dcl_output_siv o1.x, finalLineDetailTessFactor\n"    \
    "dcl_output o2.xy\n"                                  \
    "mov o0.x, l(1.0)\n"                                  \
    "mov o1.x, l(4.0)\n"                                  \
    "mov o2.xy, vicp[0][0].xyxx\n"                        \
    "ret\n"

#define SAMPLE_DOMAIN                         \
    "ds_5_0\n"                                \
    "dcl_input_control_point_count 2\n"       \
    "dcl_tessellator_domain domain_isoline\n" \
    "dcl_input vpc2.xy\n"                     \
    "dcl_input vicp[2][0].xyzw\n"             \
    "dcl_output_siv o0.xyzw, position\n"      \
    "add o0, vicp[1][0], vpc2.xyxy\n"         \
    "ret\n"

#define SAMPLE_5_1                                                        \
    "ps_5_1\n"                                                            \
    "dcl_constantbuffer CB0[2:2][4], immediateIndexed, space=3\n"         \
    "dcl_sampler S0[1:1], mode_default, space=0\n"                        \
    "dcl_resource_texture2d (float,float,float,float) T0[5:5], space=7\n" \
    "dcl_output o0.xyzw\n"                                                \
    "sample o0, CB0[2][1].xyxx, T0[5].xyzw, S0[1]\n"                      \
    "ret\n"
