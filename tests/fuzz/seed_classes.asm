// Available Class Types:
//
// Name   ID CB Stride Texture Sampler
// ---- ---- --------- ------- -------
// Dim     0         1       0       0
// Lit     1         2       1       1
//
// Available Class Instances:
//
// Name Type CB CB Offset Texture Sampler
// ---- ---- -- --------- ------- -------
// dusk    0  0         0       -       -
// noon    1  0         1       0       0
//
// Interface slots, 2 total:
//
//             Slots
// +----------+---------+--------
// | Type ID  |   0-1   |0    1
// | Table ID |         |0    1
// +----------+---------+--------
ps_5_0
dcl_function_body fb0
dcl_function_body fb1
dcl_function_table ft0 = {fb0}
dcl_function_table ft1 = {fb1}
dcl_interface fp0[2][1] = {ft0, ft1}
dcl_output o0.xyzw
fcall fp0[1][0]
ret
label fb0
mov o0.xyzw, l(0.25, 0.25, 0.25, 1.0)
ret
label fb1
mov o0.xyzw, l(1.0, 1.0, 1.0, 1.0)
ret
