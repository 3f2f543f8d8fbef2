// expp_grey.asm, mended to draw the dim red that was meant: 2^0.48 is in z. See docs/exp-log.md.
//
// swizzle run examples/expp_red.asm --set v0=1,2,3 --set c0=1,0,0,0 --set c1=0,1,0,0 \
//     --set c2=0,0,1,0 --set c3=0,0,0,1 --set c4=1,1,1,1 --set c5=0.5,0.5,0.5,0.5 \
//     --set c6=0.24,0.48,0.96,1.92

vs.1.0              // Direct3D 8: inputs need no dcl
m4x4 oPos, v0, c0   // c0 to c3 hold the transform
mov r0, c5          // the colour: grey
mov r1, c4          // a gain of 1 for each channel
expp r2, c6.y       // (1, 0.48, 1.39, 1)
mov r1.x, r2.z      // red's gain becomes 1.39
mul oD0, r0, r1     // (0.697, 0.5, 0.5, 0.5)
