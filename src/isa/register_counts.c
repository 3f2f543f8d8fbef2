#include "isa/register_counts.h"

#include "base/limits.h"
#include "isa/profiles.h"
#include "isa/stage_sets.h"

enum { MOST_ROWS = 4 };

// From version major.minor on, these stages have `count` registers. A later row overrides an earlier one.
typedef struct CountRow {
    uint8_t stages, major, minor;
    uint16_t count;
} CountRow;

static const CountRow sm4_counts[REGISTER_FILE_COUNT][MOST_ROWS] = {
    [REG_TEMP] = {{ALL, 4, 0, LIMIT_TEMPS}},
    [REG_INPUT] = {{VS | GS, 4, 0, 16}, {PS, 4, 0, 32}, {ALL & ~(CS | DS), 4, 1, 32}},
    [REG_OUTPUT] = {{VS, 4, 0, 16}, {GS, 4, 0, 32}, {VS | HS | DS, 4, 1, 32}, {PS, 4, 0, 8}},
    [REG_DEPTH] = {{PS, 4, 0, 1}},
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
    if (!is_sm4(version))
        return profile_register_count(version, file);
    uint32_t count = 0;
    for (size_t i = 0; i < COUNT_OF(sm4_counts[file]); i++) {
        CountRow row = sm4_counts[file][i];
        if (row.stages >> version.stage & 1 && version_at_least(version, row.major, row.minor))
            count = row.count;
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
