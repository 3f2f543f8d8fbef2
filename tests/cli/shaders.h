// Small shaders that the tests of the command share.
#pragma once

#define COPY_XY "vs_3_0\ndcl_texcoord v0\ndcl_texcoord o0.xy\nmov o0.xy, v0\n"
#define COPY_XYZW "vs_3_0\ndcl_position v0\ndcl_position o0\nmov o0, v0\n"

#define DISCARD_NEGATIVE "ps_2_0\ndcl t0\ntexkill t0\nmov oC0, t0\n"

// Loops for as long as v0.x is not 0. The loop is on line 5.
#define LOOP_WHILE_SET                                                                                   \
    "vs_4_0\ndcl_input v0.x\ndcl_output o0.x\ndcl_temps 1\nloop\nbreakc_z v0.x\niadd r0.x, r0.x, l(1)\n" \
    "endloop\nmov o0.x, r0.x\nret\n"

// Each of two instances emits its input plus its number, cuts the strip, and emits the input.
#define TWO_INSTANCES                                                                          \
    "gs_5_0\ndcl_input v[1][0].x\ndcl_input vGSInstanceID\ndcl_temps 1\ndcl_gsinstances 2\n"   \
    "dcl_inputprimitive point\ndcl_stream m0\ndcl_outputtopology linestrip\ndcl_output o0.x\n" \
    "dcl_maxout 3\nutof r0.x, vGSInstanceID.x\nadd o0.x, r0.x, v[0][0].x\nemit_stream m0\n"    \
    "cut_stream m0\nmov o0.x, v[0][0].x\nemit_stream m0\nret\n"

#define WORKLOAD(name) (SOURCE_DIR "/bench/workloads/" name)

// The header, with no checksum, of a container of 48 bytes, and its one chunk.
#define DXIL_CONTAINER \
    "DXBC\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\1\0\0\0\60\0\0\0\1\0\0\0\44\0\0\0DXIL\4\0\0\0\140\0\0\0"
