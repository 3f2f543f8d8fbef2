// Shades a dome on a flat plate. The plate comes out black: docs/debugging.md finds out why.
ps_4_0
dcl_constantbuffer cb0[2], immediateIndexed
dcl_input_ps_siv linear noperspective v0.xy, position
dcl_output o0.xyzw
dcl_temps 1
mad r0.xy, v0.xyxx, l(0.015625, 0.015625, 0, 0), l(-1, -1, 0, 0)
dp2 r0.w, r0.xyxx, r0.xyxx
add r0.w, l(1), -r0.w
sqrt r0.z, r0.w
dp3 r0.x, r0.xyzx, cb0[0].xyzx
mad o0.xyzw, r0.xxxx, cb0[1].xyzw, cb0[1].xyzw
ret
