// The least that a vertex shader does.
vs_1_1
dcl_position v0
m4x4 oPos, v0, c0
