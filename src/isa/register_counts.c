#include "isa/register_counts.h"

#include "base/limits.h"

enum {
    VS = 1 << SWZ_STAGE_VERTEX,
    HS = 1 << SWZ_STAGE_HULL,
    DS = 1 << SWZ_STAGE_DOMAIN,
    GS = 1 << SWZ_STAGE_GEOMETRY,
    PS = 1 << SWZ_STAGE_PIXEL,
    CS = 1 << SWZ_STAGE_COMPUTE,
    ALL = VS | HS | DS | GS | PS | CS,
    SW = MINOR_SOFTWARE,
    MOST_STEPS = 7
};

// From version major.minor on, these stages have `count` registers. A later step overrides an earlier one.
typedef struct Step {
    uint8_t stages, major, minor;
    uint16_t count;
} Step;

static const Step steps[REGISTER_FILE_COUNT][MOST_STEPS] = {
    [REG_TEMP] = {{VS, 1, 0, 12}, {PS, 1, 0, 2}, {PS, 1, 4, 6}, {ALL, 2, 0, 32}, {ALL, 4, 0, LIMIT_TEMPS}},
    [REG_INPUT] = {{VS, 1, 0, 16}, {PS, 1, 0, 2}, {PS, 3, 0, 10}, {GS, 4, 0, 16}, {PS, 4, 0, 32}, {ALL & ~CS, 4, 1, 32}},
    [REG_OUTPUT] = {{VS, 3, 0, 12}, {VS, 3, SW, 16}, {GS, 4, 0, 32}, {VS | HS | DS, 4, 1, 32}, {PS, 4, 0, 8}},
    [REG_DEPTH] = {{PS, 2, 0, 1}},
    [REG_CONSTANT] = {{VS, 1, 0, 256}, {PS, 1, 0, 8}, {PS, 2, 0, 32}, {ALL, 2, SW, 8192}, {VS, 3, 0, 256}, {PS, 3, 0, 224}, {ALL, 3, SW, 8192}},
    [REG_INT_CONSTANT] = {{VS, 2, 0, 16}, {PS, 2, 1, 16}, {ALL, 2, SW, 2048}, {ALL, 3, 0, 16}, {ALL, 3, SW, 2048}},
    [REG_BOOL_CONSTANT] = {{VS, 2, 0, 16}, {PS, 2, 1, 16}, {ALL, 2, SW, 2048}, {ALL, 3, 0, 16}, {ALL, 3, SW, 2048}},
    [REG_ADDRESS] = {{VS, 1, 0, 1}},
    [REG_TEXTURE] = {{PS, 1, 0, 4}, {PS, 1, 4, 6}, {PS, 2, 0, 8}, {PS, 3, 0, 0}},
    [REG_POSITION] = {{VS, 1, 0, 1}, {VS, 3, 0, 0}},
    [REG_FOG] = {{VS, 1, 0, 1}, {VS, 3, 0, 0}},
    [REG_POINT_SIZE] = {{VS, 1, 0, 1}, {VS, 3, 0, 0}},
    [REG_VERTEX_COLOR] = {{VS, 1, 0, 2}, {VS, 3, 0, 0}},
    [REG_TEXCOORD] = {{VS, 1, 0, 8}, {VS, 3, 0, 0}},
    [REG_COLOR] = {{PS, 2, 0, 4}},
    [REG_LOOP] = {{VS, 2, 0, 1}, {PS, 3, 0, 1}},
    [REG_PIXEL_POSITION] = {{PS, 3, 0, 1}},
    [REG_FACE] = {{PS, 3, 0, 1}},
    [REG_PREDICATE] = {{ALL, 2, 1, 1}},
    [REG_INDEXABLE_TEMP] = {{ALL, 4, 0, LIMIT_TEMPS}},
    [REG_CONSTANT_BUFFER] = {{ALL, 4, 0, 15}},
    [REG_PRIMITIVE_ID] = {{HS | DS | GS, 4, 0, 1}},
    [REG_COVERAGE_OUT] = {{PS, 4, 1, 1}},
    [REG_CONTROL_POINT_ID] = {{HS, 5, 0, 1}},
    [REG_FORK_INSTANCE_ID] = {{HS, 5, 0, 1}},
    [REG_JOIN_INSTANCE_ID] = {{HS, 5, 0, 1}},
    [REG_INPUT_CONTROL_POINT] = {{HS | DS, 5, 0, 32}},
    [REG_OUTPUT_CONTROL_POINT] = {{HS, 5, 0, 32}},
    [REG_PATCH_CONSTANT] = {{HS | DS, 5, 0, 32}},
    [REG_DOMAIN_POINT] = {{DS, 5, 0, 1}},
    [REG_THREAD_ID] = {{CS, 4, 0, 1}},
    [REG_GROUP_ID] = {{CS, 4, 0, 1}},
    [REG_THREAD_IN_GROUP] = {{CS, 4, 0, 1}},
    [REG_FLAT_THREAD_IN_GROUP] = {{CS, 4, 0, 1}},
    [REG_COVERAGE_IN] = {{PS, 5, 0, 1}},
    [REG_GS_INSTANCE_ID] = {{GS, 5, 0, 1}},
    [REG_DEPTH_AT_LEAST] = {{PS, 5, 0, 1}},
    [REG_DEPTH_AT_MOST] = {{PS, 5, 0, 1}},
    [REG_STENCIL_REFERENCE] = {{PS, 5, 0, 1}},
    [REG_INNER_COVERAGE] = {{PS, 5, 0, 1}},
};

uint32_t register_count(Version version, RegisterFile file)
{
    const RegisterInfo *info = &register_infos[file];
    if ((is_sm4(version) ? info->sm4_type : info->sm1_type) == REGISTER_NO_TYPE)
        return 0;
    uint32_t count = 0;
    for (size_t i = 0; i < COUNT_OF(steps[file]); i++) {
        Step step = steps[file][i];
        if (step.stages >> version.stage & 1 && version_at_least(version, step.major, step.minor))
            count = step.count;
    }
    return count;
}

uint32_t register_components(Version version, RegisterFile file)
{
    switch (file) {
    case REG_ADDRESS: return version.major == 1 ? MASK_X : MASK_ALL;
    case REG_DOMAIN_POINT:
    case REG_THREAD_ID:
    case REG_GROUP_ID:
    case REG_THREAD_IN_GROUP: return MASK_XYZ;
    case REG_BOOL_CONSTANT:
    case REG_FOG:
    case REG_POINT_SIZE:
    case REG_LOOP:
    case REG_FACE:
    case REG_DEPTH:
    case REG_DEPTH_AT_LEAST:
    case REG_DEPTH_AT_MOST:
    case REG_STENCIL_REFERENCE:
    case REG_COVERAGE_IN:
    case REG_COVERAGE_OUT:
    case REG_INNER_COVERAGE:
    case REG_PRIMITIVE_ID:
    case REG_CONTROL_POINT_ID:
    case REG_FORK_INSTANCE_ID:
    case REG_JOIN_INSTANCE_ID:
    case REG_FLAT_THREAD_IN_GROUP:
    case REG_GS_INSTANCE_ID: return MASK_X;
    default: return MASK_ALL;
    }
}
