// The work that is timed. Free each result with discard_work.
#pragma once

#include "frame/pass.h"

enum { MILLION = 1000000, BONES = 24, BONE_ROWS = 3, INFLUENCES = 4, BONE_PALETTE_REGISTER = 8 };

typedef struct SkinConstants {
    float view_projection[4][4], light[4], unused[BONE_PALETTE_REGISTER - 5][4], bones[BONES][BONE_ROWS][4];
} SkinConstants;

typedef struct SkinVertex {
    float position[4], normal[3], weights[INFLUENCES], bones[INFLUENCES];
} SkinVertex;

typedef struct SkinnedVertex {
    float position[4], colour[4], fog;
} SkinnedVertex;

// With `tenfold`, a picture has ten times the pixels, and the mesh ten times the triangles too.
Work *scene_work(const char *name, bool tenfold);
Work *mesh_work(bool tenfold);

// "skinning.vs_1_1" and the like, or "m4x4".
Work *vertex_work(const char *name, uint32_t count);

// 100 arithmetic instructions, over `count` vertices or a picture of `side` by `side`.
Work *hundred_vertex_work(uint32_t count);
Work *hundred_pixel_work(uint32_t side);
// The vertex form, after one more instruction: "add" or "dadd".
Work *hundred_and_sum_work(const char *mnemonic, uint32_t count);

// Any but the last three, at its usual size.
Work *named_work(const char *name);
void discard_work(Work *work);

// A copy, for free_pass.
Pass *as_pass(const Work *work);

// What the work produces, and the constants of its last stage.
Bytes output_of(const Work *work);
const void *constants_of(const Work *work);
