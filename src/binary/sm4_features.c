// What a shader needs of the device beyond its shader model.
#include "binary/sm4_encode.h"
#include "isa/sm4.h"

enum { UAV_SLOTS_11_0 = 8 };

static uint32_t global_features(uint32_t flags)
{
    return (flags & SM4_GLOBAL_DOUBLES ? FEATURE_DOUBLES : 0u) |
           (flags & SM4_GLOBAL_RAW_AND_STRUCTURED ? FEATURE_RAW_AND_STRUCTURED : 0u) |
           (flags & SM4_GLOBAL_MINIMUM_PRECISION ? FEATURE_MINIMUM_PRECISION : 0u) |
           (flags & SM4_GLOBAL_DOUBLE_EXTENSIONS ? FEATURE_DOUBLE_EXTENSIONS : 0u) |
           (flags & SM4_GLOBAL_SHADER_EXTENSIONS ? FEATURE_SHADER_EXTENSIONS : 0u);
}

static uint32_t uav_features(const Instruction *declaration, Version version)
{
    bool is_usual_stage = version.stage == SWZ_STAGE_PIXEL || version.stage == SWZ_STAGE_COMPUTE;
    bool is_high =
        !version_at_least(version, 5, 1) && sm4_binding(declaration, version).last >= UAV_SLOTS_11_0;
    return (is_usual_stage ? 0u : FEATURE_UAVS_AT_EVERY_STAGE) | (is_high ? FEATURE_64_UAVS : 0u) |
           (declaration->controls & SM4_UAV_RASTERIZER_ORDERED ? FEATURE_ORDERED_VIEWS : 0u);
}

static uint32_t output_features(const Instruction *declaration, Version version)
{
    Sm4Name name = sm4_declared_name(declaration);
    bool is_index = name == SM4_NAME_RENDER_TARGET_ARRAY_INDEX || name == SM4_NAME_VIEWPORT_ARRAY_INDEX;
    bool lacks_it = version.stage == SWZ_STAGE_VERTEX || version.stage == SWZ_STAGE_DOMAIN;
    return is_index && lacks_it ? FEATURE_ARRAY_INDEX_AT_EVERY_STAGE : 0;
}

// The feedback forms are numbered together, and the test of their status comes last.
static bool is_tiled(Opcode opcode)
{
    uint8_t token = sm4_info(opcode)->token;
    return token >= sm4_info(SM4_GATHER4_S)->token && token <= sm4_info(SM4_CHECK_ACCESS_FULLY_MAPPED)->token;
}

static uint32_t instruction_features(const Instruction *instruction, const Program *program)
{
    switch (instruction->opcode) {
    case SM4_DCL_GLOBALFLAGS: return global_features(instruction->controls);
    case SM4_DCL_UAV_TYPED:
    case SM4_DCL_UAV_RAW:
    case SM4_DCL_UAV_STRUCTURED: return uav_features(instruction, program->version);
    case SM4_DCL_OUTPUT_SIV: return output_features(instruction, program->version);
    case SM4_DCL_OUTPUT:
        return instruction->operands[0].file == REG_STENCIL_REFERENCE ? FEATURE_STENCIL_REFERENCE : 0;
    case SM4_DCL_INPUT:
    case SM4_DCL_INPUT_PS:
        return instruction->operands[0].file == REG_INNER_COVERAGE ? FEATURE_INNER_COVERAGE : 0;
    default: return is_tiled(instruction->opcode) ? FEATURE_TILED_RESOURCES : 0;
    }
}

uint32_t sm4_required_features(const Program *program)
{
    uint32_t features = 0;
    FOR_EACH (const Instruction, instruction, &program->instructions)
        features |= instruction_features(instruction, program);
    return features;
}
