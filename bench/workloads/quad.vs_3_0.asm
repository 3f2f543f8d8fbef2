// For `draw quad`: uv runs from (0, 0) top left to (1, 1) bottom right.
vs_3_0
def c1, 0.5, -0.5, 0, 0
dcl_position v0
dcl_position o0
dcl_texcoord o1.xy
mov o0, v0
mad o1.xy, v0, c1, c1.x
