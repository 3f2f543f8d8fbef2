// For `draw quad`: uv runs from (0, 0) top left to (1, 1) bottom right.
// Direct3D 9 has pixel centres at integers, so c1.zw adds half a pixel of the 480x270 expected pictures.
vs_3_0
def c1, 0.5, -0.5, 0.501041667, 0.501851852
dcl_position v0
dcl_position o0
dcl_texcoord o1.xy
mov o0, v0
mad o1.xy, v0, c1, c1.zwzw
