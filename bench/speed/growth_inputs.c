#include "growth_inputs.h"

#include "speed.h"

#define INTERPRETED " --engine interp --threads 1"
// Without a row, v0 would be a constant and most branches would fold away.
#define RUN .arguments = "run input --input row.csv" INTERPRETED
#define DIFF .arguments = "diff input input" INTERPRETED
#define TEST .arguments = "test input" INTERPRETED
#define ASM .arguments = "asm input -o output"
#define CHECK .arguments = "check input"
#define DIS .arguments = "dis input"
#define INFO .arguments = "info input"
#define EXTRACT .arguments = "extract input -o output"

// clang-format off
// Where a limit keeps N small, this keeps the work well above that of starting.
#define EIGHT(text) text text text text text text text text

#define PS_5_WITH(declarations, body) \
    "ps_5_0\ndcl_input_ps linear v0.xyzw\ndcl_output o0.xyzw\n" declarations "mov r0, v0\n" body "mov o0, r0\nret\n"
#define PS_5(body) PS_5_WITH("dcl_temps 1\n", body)
#define TEMPS(body) PS_5_WITH("dcl_temps $\n", body "<add r0, r0, r@\n>")
#define PS_3(body) "ps_3_0\ndefi i0, 2, 0, 0, 0\ndcl_texcoord v0\nmov r0, v0\n" body "mov oC0, r0\n"
#define VS_3(body) "vs_3_sw\ndcl_position o0\n" body
#define ADD "add r0.x, r0.x, r0.y\n"
#define LOOP(body) "loop\n" body "break\nendloop\n"

#define BINDINGS "// Resource Bindings:\n// Name Type Format Dim Slot Elements\n// - - - - - -\n"
#define NAMES \
    "// Buffer Definitions:\n// cbuffer G\n// {\n<// float4 k@; // Offset: ^ Size: 16\n>// }\n" \
    BINDINGS "// G cbuffer NA NA 0 1\n" \
    PS_5_WITH("dcl_constantbuffer cb0[$], immediateIndexed\ndcl_temps 1\n", "<add r0.x, r0.x, cb0[@].x\n>")
#define RANGES(declaration, use) \
    "ps_5_1\n<" declaration ", space=0\n>dcl_input_ps linear v0.xyzw\ndcl_output o0.xyzw\ndcl_temps 2\n" \
    "mov r0, v0\n<" EIGHT(use) ">mov o0, r0\nret\n"
#define TEXTURES \
    BINDINGS "<// image@ texture float4 2d @ 1\n>" \
    RANGES("dcl_resource_texture2d (float,float,float,float) T@[@:@]", "ld r1, r0, T@[@].xyzw\nadd r0, r0, r1\n")
#define BUFFERS \
    "// Buffer Definitions:\n<// cbuffer G@\n// {\n// float4 k@; // Offset: 0 Size: 16\n// }\n>" \
    BINDINGS "<// G@ cbuffer NA NA @ 1\n>" \
    RANGES("dcl_constantbuffer CB@[@:@][1], immediateIndexed", "add r0, r0, CB@[@][0]\n")
#define PORTS "vs_5_0\n<dcl_input v@.xyzw\ndcl_output o@.xyzw\n><" EIGHT("add o@, o@, v@\n") ">ret\n"
#define SCENE(shader, test) "[rtv 0]\nsize (2d, 16, 16)\n[pixel shader asm]\n" shader "[test]\n" test
#define SHOWS_C0 "ps_2_0\nmov r0, c0\nmov oC0, r0\n"

const GrowthInput growth_inputs[] = {
    {"breakc", 2000, RUN, PS_5(LOOP("<" ADD "breakc_z r0.x\n>"))},
    {"continuec", 2000, RUN, PS_5(LOOP("<" ADD "continuec_z r0.x\n>"))},
    {"retc", 2000, RUN, PS_5("<" ADD "mov o0, r0\nretc_nz r0.x\n>")},
    {"discard", 2000, RUN, PS_5(LOOP("<" ADD "discard_z r0.x\n>"))},
    {"ifs", 2000, RUN, PS_5(LOOP("<if_z r0.x\n" ADD "else\nbreakc_z r0.y\nendif\n>"))},
    {"loops", 2000, RUN, PS_5(LOOP("<if_z r0.z\n" LOOP(ADD "breakc_z r0.x\n") "endif\nbreakc_nz r0.w\n>"))},
    {"cases", 2000, RUN, PS_5("switch r0.z\n<case l(@)\n" ADD "break\n>default\nbreak\nendswitch\n")},
    {"calls", 2000, RUN, PS_5("<callc_z r0.x, l@\n>") "<label l@\nretc_z r0.z\n" ADD "ret\n>"},
    {"temps.breakc", 400, RUN, TEMPS(LOOP("<add r@, r0, v0\nbreakc_z r@.x\n>"))},
    {"temps.cases", 400, RUN, TEMPS("switch r0.z\n<case l(@)\nadd r@, r0, v0\nbreak\n>endswitch\n")},
    {"temps.ifs", 400, RUN, TEMPS("<if_z r@.x\nadd r@, r0, v0\nelse\nmul r@, r0, v0\nendif\n>")},
    {"break.ps_3_0", 2000, RUN, PS_3("rep i0\n<" ADD "break_gt r0.x, r0.z\n>endrep\n")},
    {"texkill.ps_3_0", 2000, RUN, PS_3("<if_gt r0.x, r0.z\n" ADD "texkill r0\nendif\n>")},
    {"arithmetic", 2000, RUN, PS_5("<mad r0, r0, v0, l(@.5)\nexp r0.x, r0.y\n>")},
    {"arrays", 400, RUN, PS_5("<dcl_indexableTemp x@[1], 4\n><mov x@[r0.x + 0], r0\nadd r0, r0, x@[0]\n>")},
    {"textures", 100, RUN, TEXTURES},
    {"buffers", 100, RUN, BUFFERS},
    {"ports", 200, RUN, PORTS},
    {"macros", 4000, ASM, "<#define M@(x) add x, x, l(@)\n>" PS_5("<M@(r0)\n>")},
    {"includes", 5000, ASM, PS_5("<#include \"empty\"\n" ADD ">")},
    {"labels", 5000, ASM, PS_5("<call l@\n>") "<label l@\nret\n>"},
    {"errors", 10000, CHECK, PS_5("<add r0, r0, r1\n>"), .exit_status = 1},
    {"defs", 800, CHECK, VS_3("<def c@, @, 0, 0, 0\n><" EIGHT("mov o0, c@\n") ">")},
    {"labels.vs_3_sw", 200, CHECK, VS_3("<call l@\n>mov o0, c0\nret\n<label l@\n" EIGHT("mov r0, c0\n") "ret\n>")},
    {"listing", 10000, DIS, PS_5("<mad r0, r0, v0, l(@.5)\n>")},
    {"listing.ports", 200, DIS, PORTS},
    {"listing.names", 4000, DIS, NAMES},
    {"info.names", 4000, INFO, NAMES},
    {"info.buffers", 100, INFO, BUFFERS},
    {"extract", 400000, EXTRACT, "<~\2\376\377\1~~~DXBC>", .exit_status = 1},
    {"diff.names", 400, DIFF, NAMES},
    {"scene.names", 2000, TEST, SCENE(NAMES, "<set k@=1\n>draw quad\n")},
    {"scene.set", 2000, TEST, SCENE(SHOWS_C0, "<set c0=@,0,0,1\ndraw quad\n>")},
    {"scene.uniform", 2000, TEST, SCENE(SHOWS_C0, "<uniform 0 float4 @ 0 0 1\ndraw quad\n>")},
};
// clang-format on

const size_t growth_input_count = COUNT_OF(growth_inputs);
