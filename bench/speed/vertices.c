// The workloads that run a shader over an array of vertices, and the shader of 100 instructions.
#include "parts.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { VERTICES_IN_RING = 40, RINGS_ON_BONE = 5 };

static const float projection[4][4] = {
    {1.2f, 0, 0.1f, 0}, {0, 1.8f, 0.2f, 0}, {0.1f, 0, 1, 7}, {0.1f, 0, 1, 8}};

static float uniform_random(unsigned short seed[3])
{
    return (float)erand48(seed);
}

static SkinConstants pose(void)
{
    SkinConstants constants = {.light = {0.48f, 0.6f, -0.64f, 0.1f}};
    memcpy(constants.view_projection, projection, sizeof projection);
    for (int i = 0; i < BONES; i++) {
        float bend = (float)i / BONES, c = cosf(bend), s = sinf(bend);
        const float bone[BONE_ROWS][4] = {{c, -s, 0, bend}, {s, c, 0, -bend}, {0, 0, 1, bend * bend}};
        memcpy(constants.bones[i], bone, sizeof bone);
    }
    return constants;
}

// A tube, ring by ring. As in a character, neighbours draw on the same few bones, each in its own order.
static SkinVertex skin_vertex(uint32_t index, unsigned short seed[3])
{
    uint32_t ring = index / VERTICES_IN_RING, bone = ring / RINGS_ON_BONE;
    float angle = (float)(index % VERTICES_IN_RING) * 2 * (float)M_PI / VERTICES_IN_RING;
    float along = (float)(ring % (RINGS_ON_BONE * BONES)) / (RINGS_ON_BONE * BONES);
    SkinVertex vertex = {.position = {cosf(angle), along, sinf(angle), 1},
                         .normal = {cosf(angle), 0, sinf(angle)}};
    uint32_t order = (uint32_t)(uniform_random(seed) * INFLUENCES);
    float left = 1;
    for (uint32_t i = 0; i < INFLUENCES; i++) {
        vertex.bones[i] = (float)((bone + (order + i) % INFLUENCES) % BONES);
        vertex.weights[i] = i == INFLUENCES - 1 ? left : left * (1 + uniform_random(seed)) / 2;
        left -= vertex.weights[i];
    }
    return vertex;
}

static void allocate_arrays(Work *work, uint32_t count)
{
    work->count = count;
    work->vertices = allocate_bytes((size_t)count * work->vertex_stride);
    work->captured = allocate_bytes((size_t)count * capture_stride(work));
}

static Work *skinning_work(const char *name, uint32_t count)
{
    char file[NAME_SIZE];
    snprintf(file, sizeof file, "%s.bin", name);
    Work *work = new_work(WORK_CAPTURE);
    set_shader(work, SWZ_STAGE_VERTEX, read_shader(file));
    SkinConstants constants = pose();
    add_constants(&work->stages[SWZ_STAGE_VERTEX], &constants, sizeof constants);
    add_floats(work, 4);
    add_floats(work, 3);
    add_floats(work, INFLUENCES);
    add_floats(work, INFLUENCES);
    bool is_vs_1 = strstr(name, "vs_1");
    add_capture(work, is_vs_1 ? "oPos" : "o0", "SV_Position0", 4);
    add_capture(work, is_vs_1 ? "oD0" : "o1", "COLOR0", 4);
    add_capture(work, is_vs_1 ? "oFog" : "o2", "FOG0", 1);
    allocate_arrays(work, count);
    unsigned short seed[3] = {0};
    for (uint32_t i = 0; i < count; i++)
        ((SkinVertex *)work->vertices.data)[i] = skin_vertex(i, seed);
    return work;
}

// Four floats in, and four out.
static Work *points_work(Loaded shader, const char *output, uint32_t count)
{
    Work *work = new_work(WORK_CAPTURE);
    set_shader(work, SWZ_STAGE_VERTEX, shader);
    add_constants(&work->stages[SWZ_STAGE_VERTEX], projection, sizeof projection);
    add_floats(work, 4);
    add_capture(work, output, "SV_Position0", 4);
    allocate_arrays(work, count);
    unsigned short seed[3] = {0};
    for (size_t i = 0; i < work->vertices.size / sizeof(float); i++)
        ((float *)work->vertices.data)[i] = uniform_random(seed);
    return work;
}

Work *vertex_work(const char *name, uint32_t count)
{
    return strcmp(name, "m4x4") == 0 ? points_work(read_shader("m4x4.vs_1_1.asm"), "oPos", count)
                                     : skinning_work(name, count);
}

// `start` sets r0 with one instruction. Each round feeds the next, so that none is dead or shared.
static Loaded hundred_instructions(const char *start)
{
    enum { ROUNDS = 14 }; // of 7 instructions, between the first and the last
    static const char round[] = "mad r1.xyzw, r0.yzwx, cb0[0].xyzw, cb0[1].xyzw\n"
                                "dp3 r2.x, r1.xyzx, r1.xyzx\n"
                                "rsq r2.x, r2.x\n"
                                "mul r1.xyzw, r1.xyzw, r2.xxxx\n"
                                "max r1.xyzw, r1.xyzw, r0.wxyz\n"
                                "exp r2.x, -r1.x\n"
                                "mul r0.xyzw, r1.xyzw, r2.xxxx\n";
    char *text;
    size_t size;
    FILE *out = open_memstream(&text, &size);
    if (!out)
        abort();
    fputs(start, out);
    for (int i = 0; i < ROUNDS; i++)
        fputs(round, out);
    fputs("mov o0.xyzw, r0.xyzw\nret\n", out);
    fclose(out);
    Loaded bytecode = assemble_text(text);
    free(text);
    return bytecode;
}

Work *hundred_vertex_work(uint32_t count)
{
    return points_work(
        hundred_instructions("vs_4_0\ndcl_constantbuffer cb0[4], immediateIndexed\ndcl_input v0.xyzw\n"
                             "dcl_output_siv o0.xyzw, position\ndcl_temps 3\nmov r0.xyzw, v0.xyzw\n"),
        "o0", count);
}

Work *hundred_and_sum_work(const char *mnemonic, uint32_t count)
{
    enum { START_BYTES = 320 };
    char start[START_BYTES];
    snprintf(start, sizeof start,
             "vs_5_0\ndcl_globalFlags enableDoublePrecisionFloatOps\n"
             "dcl_constantbuffer cb0[4], immediateIndexed\ndcl_input v0.xyzw\n"
             "dcl_output_siv o0.xyzw, position\ndcl_temps 3\n"
             "%s r0.xy, v0.xyxy, v0.zwzw\nmov r0.xzw, v0.xxzw\n",
             mnemonic);
    return points_work(hundred_instructions(start), "o0", count);
}

Work *hundred_pixel_work(uint32_t side)
{
    Work *work = new_work(WORK_DRAW);
    set_shader(work, SWZ_STAGE_VERTEX, read_shader("fullscreen.vs_4_0.bin"));
    set_shader(
        work, SWZ_STAGE_PIXEL,
        hundred_instructions("ps_4_0\ndcl_constantbuffer cb0[4], immediateIndexed\n"
                             "dcl_input_ps_siv linear noperspective v0.xy, position\ndcl_output o0.xyzw\n"
                             "dcl_temps 3\nmul r0.xyzw, v0.xyxy, l(0.1, 0.1, 0.05, 0.05)\n"));
    add_constants(&work->stages[SWZ_STAGE_PIXEL], projection, sizeof projection);
    add_target(work, side, side);
    work->count = 3;
    return work;
}
