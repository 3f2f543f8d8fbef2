// Constant buffer to DX9 shader constant mappings:
//
// Target Reg Buffer  Start Reg # of Regs        Data Conversion
// ---------- ------- --------- --------- ----------------------
// c1         cb0             0         1  ( FLT, FLT, INT,BOOL)
//
// Target Reg Buffer  Source Reg Component
// ---------- ------- ---------- ---------
// i0         cb0              1         1
//
// Target Sampler Source Sampler  Source Resource
// -------------- --------------- ----------------
// s0             s0              t0
//
// Target Reg                               Constant Description
// ---------- --------------------------------------------------
// c0                              Vertex Shader position offset
//
// Level9 shader bytecode:
//
vs_2_0
dcl_texcoord v0
add oPos, v0, c1

vs_4_0
dcl_constantbuffer cb0[2], immediateIndexed
dcl_input v0.xyzw
dcl_output_siv o0.xyzw, position
add o0.xyzw, v0.xyzw, cb0[0].xyzw
ret
