// The expp example of the DirectX 8.1 reference. It is said to brighten red by 40%, but draws grey:
// the write mask takes x, which is 2^floor(0.48) = 1. expp_red.asm takes z. See docs/exp-log.md.
//
// swizzle run examples/expp_grey.asm --set v0=1,2,3 --set c0=1,0,0,0 --set c1=0,1,0,0 \
//     --set c2=0,0,1,0 --set c3=0,0,0,1 --set c4=1,1,1,1 --set c5=0.5,0.5,0.5,0.5 \
//     --set c6=0.24,0.48,0.96,1.92

vs.1.0              // Direct3D 8: inputs need no dcl
m4x4 oPos, v0, c0   // c0 to c3 hold the transform
mov r0, c5          // the colour: grey
mov r1, c4          // a gain of 1 for each channel
expp r1.x, c6.y     // expp gives (1, 0.48, 1.39, 1), so red's gain is still 1
mul oD0, r0, r1     // (0.5, 0.5, 0.5, 0.5)
