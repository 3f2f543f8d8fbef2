#include "isa/sm4_keywords.h"

#include "base/text.h"

const char *sm4_keyword_text(const Sm4Keyword *list, uint32_t value)
{
    while (list->text && list->value != value)
        list++;
    return list->text;
}

const Sm4Keyword *sm4_keyword_find(const Sm4Keyword *list, const char *text, size_t length)
{
    for (; list->text; list++)
        if (same_word(text, length, list->text))
            return list;
    return NULL;
}

const Sm4Keyword sm4_dimensions[] = {
    {"buffer", SM4_DIMENSION_BUFFER},
    {"texture1d", SM4_DIMENSION_1D},
    {"texture2d", SM4_DIMENSION_2D},
    {"texture2dms", SM4_DIMENSION_2DMS},
    {"texture3d", SM4_DIMENSION_3D},
    {"texturecube", SM4_DIMENSION_CUBE},
    {"texture1darray", SM4_DIMENSION_1D_ARRAY},
    {"texture2darray", SM4_DIMENSION_2D_ARRAY},
    {"texture2dmsarray", SM4_DIMENSION_2DMS_ARRAY},
    {"texturecubearray", SM4_DIMENSION_CUBE_ARRAY},
    {"raw_buffer", SM4_DIMENSION_RAW_BUFFER},
    {"structured_buffer", SM4_DIMENSION_STRUCTURED_BUFFER},
    {0},
};

const Sm4Keyword sm4_return_types[] = {
    {"unorm", SM4_RETURN_UNORM},
    {"snorm", SM4_RETURN_SNORM},
    {"sint", SM4_RETURN_SINT},
    {"uint", SM4_RETURN_UINT},
    {"float", SM4_RETURN_FLOAT},
    {"mixed", SM4_RETURN_MIXED},
    {"double", SM4_RETURN_DOUBLE},
    {"<continued>", SM4_RETURN_CONTINUED},
    {"<unused>", SM4_RETURN_UNUSED},
    {"int", SM4_RETURN_SINT},
    {0},
};

const Sm4Keyword sm4_names[] = {
    {"position", SM4_NAME_POSITION},
    {"clip_distance", SM4_NAME_CLIP_DISTANCE},
    {"cull_distance", SM4_NAME_CULL_DISTANCE},
    {"rendertarget_array_index", SM4_NAME_RENDER_TARGET_ARRAY_INDEX},
    {"viewport_array_index", SM4_NAME_VIEWPORT_ARRAY_INDEX},
    {"vertex_id", SM4_NAME_VERTEX_ID},
    {"primitive_id", SM4_NAME_PRIMITIVE_ID},
    {"instance_id", SM4_NAME_INSTANCE_ID},
    {"is_front_face", SM4_NAME_IS_FRONT_FACE},
    {"sampleIndex", SM4_NAME_SAMPLE_INDEX},
    {"finalQuadUeq0EdgeTessFactor", SM4_NAME_QUAD_U0_EDGE},
    {"finalQuadVeq0EdgeTessFactor", SM4_NAME_QUAD_V0_EDGE},
    {"finalQuadUeq1EdgeTessFactor", SM4_NAME_QUAD_U1_EDGE},
    {"finalQuadVeq1EdgeTessFactor", SM4_NAME_QUAD_V1_EDGE},
    {"finalQuadUInsideTessFactor", SM4_NAME_QUAD_U_INSIDE},
    {"finalQuadVInsideTessFactor", SM4_NAME_QUAD_V_INSIDE},
    {"finalTriUeq0EdgeTessFactor", SM4_NAME_TRIANGLE_U0_EDGE},
    {"finalTriVeq0EdgeTessFactor", SM4_NAME_TRIANGLE_V0_EDGE},
    {"finalTriWeq0EdgeTessFactor", SM4_NAME_TRIANGLE_W0_EDGE},
    {"finalTriInsideTessFactor", SM4_NAME_TRIANGLE_INSIDE},
    {"finalLineDetailTessFactor", SM4_NAME_LINE_DETAIL},
    {"finalLineDensityTessFactor", SM4_NAME_LINE_DENSITY},
    {"undefined", SM4_NAME_UNDEFINED},
    {"clipDistance", SM4_NAME_CLIP_DISTANCE},
    {"cullDistance", SM4_NAME_CULL_DISTANCE},
    {"renderTargetArrayIndex", SM4_NAME_RENDER_TARGET_ARRAY_INDEX},
    {"viewportArrayIndex", SM4_NAME_VIEWPORT_ARRAY_INDEX},
    {"vertexID", SM4_NAME_VERTEX_ID},
    {"primitiveID", SM4_NAME_PRIMITIVE_ID},
    {"instanceID", SM4_NAME_INSTANCE_ID},
    {"isFrontFace", SM4_NAME_IS_FRONT_FACE},
    {"sample_index", SM4_NAME_SAMPLE_INDEX},
    {0},
};

const Sm4Keyword sm4_precisions[] = {
    {"def32", SM4_PRECISION_DEFAULT},     {"min16f", SM4_PRECISION_FLOAT_16},
    {"min2_8f", SM4_PRECISION_FLOAT_2_8}, {"min16i", SM4_PRECISION_SINT_16},
    {"min16u", SM4_PRECISION_UINT_16},    {0},
};

const Sm4Keyword sm4_mnemonic_aliases[] = {
    {"ld2dms", SM4_LDMS},
    {"ld2dms_s", SM4_LDMS_S},
    {"ld_ms", SM4_LDMS},
    {"sample_pos", SM4_SAMPLEPOS},
    {"sample_info", SM4_SAMPLEINFO},
    {"emitThenCut", SM4_EMIT_THEN_CUT},
    {"emitThenCut_stream", SM4_EMIT_THEN_CUT_STREAM},
    {"dcl_maxOutputVertexCount", SM4_DCL_MAXOUT},
    {"dcl_input_sv", SM4_DCL_INPUT_SIV},
    {0},
};

const Sm4Keyword sm4_messages[] = {{"printf", SM4_MESSAGE_PRINTF}, {"errorf", SM4_MESSAGE_ERRORF}, {0}};
const Sm4Keyword sm4_custom_classes[] = {{"dcl_immediateConstantBuffer", SM4_CUSTOM_IMMEDIATE_BUFFER}, {0}};

static const Sm4Keyword tests[] = {{"z", false}, {"nz", true}, {0}};
static const Sm4Keyword resinfo_types[] = {{"rcpFloat", SM4_INFO_RECIPROCAL}, {"uint", SM4_INFO_UINT}, {0}};
static const Sm4Keyword sampleinfo_types[] = {{"uint", true}, {0}};
static const Sm4Keyword accesses[] = {{"immediateIndexed", false}, {"dynamicIndexed", true}, {0}};
static const Sm4Keyword interface_flags[] = {{"dynamicindexed", SM4_DYNAMICALLY_INDEXED}, {0}};

static const Sm4Keyword sync_flags[] = {
    {"uglobal", SM4_SYNC_UAV_GLOBAL},
    {"ugroup", SM4_SYNC_UAV_GROUP},
    {"g", SM4_SYNC_SHARED},
    {"t", SM4_SYNC_THREADS},
    {0},
};

static const Sm4Keyword uav_flags[] = {
    {"glc", SM4_UAV_GLOBALLY_COHERENT},
    {"rov", SM4_UAV_RASTERIZER_ORDERED},
    {"opc", SM4_UAV_ORDERED_COUNTER},
    {0},
};

static const Sm4Keyword global_flags[] = {
    {"refactoringAllowed", SM4_GLOBAL_REFACTORING},
    {"enableDoublePrecisionFloatOps", SM4_GLOBAL_DOUBLES},
    {"forceEarlyDepthStencil", SM4_GLOBAL_EARLY_DEPTH_STENCIL},
    {"enableRawAndStructuredBuffers", SM4_GLOBAL_RAW_AND_STRUCTURED},
    {"skipOptimization", SM4_GLOBAL_SKIP_OPTIMIZATION},
    {"enableMinimumPrecision", SM4_GLOBAL_MINIMUM_PRECISION},
    {"enable11_1DoubleExtensions", SM4_GLOBAL_DOUBLE_EXTENSIONS},
    {"enable11_1ShaderExtensions", SM4_GLOBAL_SHADER_EXTENSIONS},
    {"allResourcesBound", SM4_GLOBAL_ALL_RESOURCES_BOUND},
    {"refactoring_allowed", SM4_GLOBAL_REFACTORING},
    {0},
};

static const Sm4Keyword sampler_modes[] = {
    {"mode_default", SM4_SAMPLER_DEFAULT},
    {"mode_comparison", SM4_SAMPLER_COMPARISON},
    {"mode_mono", SM4_SAMPLER_MONO},
    {"default", SM4_SAMPLER_DEFAULT},
    {"comparison", SM4_SAMPLER_COMPARISON},
    {"mono", SM4_SAMPLER_MONO},
    {0},
};

static const Sm4Keyword interpolations[] = {
    {"constant", SM4_INTERPOLATION_CONSTANT},
    {"linear", SM4_INTERPOLATION_LINEAR},
    {"linear centroid", SM4_INTERPOLATION_LINEAR_CENTROID},
    {"linear noperspective", SM4_INTERPOLATION_NOPERSPECTIVE},
    {"linear noperspective centroid", SM4_INTERPOLATION_NOPERSPECTIVE_CENTROID},
    {"linear sample", SM4_INTERPOLATION_LINEAR_SAMPLE},
    {"linear noperspective sample", SM4_INTERPOLATION_NOPERSPECTIVE_SAMPLE},
    {"linearCentroid", SM4_INTERPOLATION_LINEAR_CENTROID},
    {"linearNoperspective", SM4_INTERPOLATION_NOPERSPECTIVE},
    {"linearNoperspectiveCentroid", SM4_INTERPOLATION_NOPERSPECTIVE_CENTROID},
    {"linearSample", SM4_INTERPOLATION_LINEAR_SAMPLE},
    {"linearNoperspectiveSample", SM4_INTERPOLATION_NOPERSPECTIVE_SAMPLE},
    {0},
};

static const Sm4Keyword topologies[] = {
    {"pointlist", SM4_TOPOLOGY_POINT_LIST},
    {"linelist", SM4_TOPOLOGY_LINE_LIST},
    {"linestrip", SM4_TOPOLOGY_LINE_STRIP},
    {"trianglelist", SM4_TOPOLOGY_TRIANGLE_LIST},
    {"trianglestrip", SM4_TOPOLOGY_TRIANGLE_STRIP},
    {"linelistadj", SM4_TOPOLOGY_LINE_LIST_ADJACENT},
    {"linestripadj", SM4_TOPOLOGY_LINE_STRIP_ADJACENT},
    {"trianglelistadj", SM4_TOPOLOGY_TRIANGLE_LIST_ADJACENT},
    {"trianglestripadj", SM4_TOPOLOGY_TRIANGLE_STRIP_ADJACENT},
    {0},
};

// clang-format off
#define PATCH(points) {"patch" #points, SM4_PRIMITIVE_PATCH_1 - 1 + (points)}
static const Sm4Keyword primitives[] = {
    {"point", SM4_PRIMITIVE_POINT},
    {"line", SM4_PRIMITIVE_LINE},
    {"triangle", SM4_PRIMITIVE_TRIANGLE},
    {"lineadj", SM4_PRIMITIVE_LINE_ADJACENT},
    {"triangleadj", SM4_PRIMITIVE_TRIANGLE_ADJACENT},
    PATCH(1),  PATCH(2),  PATCH(3),  PATCH(4),  PATCH(5),  PATCH(6),  PATCH(7),  PATCH(8),
    PATCH(9),  PATCH(10), PATCH(11), PATCH(12), PATCH(13), PATCH(14), PATCH(15), PATCH(16),
    PATCH(17), PATCH(18), PATCH(19), PATCH(20), PATCH(21), PATCH(22), PATCH(23), PATCH(24),
    PATCH(25), PATCH(26), PATCH(27), PATCH(28), PATCH(29), PATCH(30), PATCH(31), PATCH(32),
    {"line_adj", SM4_PRIMITIVE_LINE_ADJACENT},
    {"triangle_adj", SM4_PRIMITIVE_TRIANGLE_ADJACENT},
    {0},
};
// clang-format on

static const Sm4Keyword domains[] = {
    {"domain_isoline", SM4_DOMAIN_ISOLINE},
    {"domain_tri", SM4_DOMAIN_TRIANGLE},
    {"domain_quad", SM4_DOMAIN_QUAD},
    {0},
};

static const Sm4Keyword partitionings[] = {
    {"partitioning_integer", SM4_PARTITIONING_INTEGER},
    {"partitioning_pow2", SM4_PARTITIONING_POW2},
    {"partitioning_fractional_odd", SM4_PARTITIONING_FRACTIONAL_ODD},
    {"partitioning_fractional_even", SM4_PARTITIONING_FRACTIONAL_EVEN},
    {0},
};

static const Sm4Keyword tess_outputs[] = {
    {"output_point", SM4_TESS_OUTPUT_POINT},
    {"output_line", SM4_TESS_OUTPUT_LINE},
    {"output_triangle_cw", SM4_TESS_OUTPUT_TRIANGLE_CW},
    {"output_triangle_ccw", SM4_TESS_OUTPUT_TRIANGLE_CCW},
    {0},
};

const Sm4ControlSyntax sm4_control_syntax[SM4_CONTROL_COUNT] = {
    [SM4_CONTROL_TEST] = {tests, SM4_TEST_NONZERO, .is_suffix = true},
    [SM4_CONTROL_SYNC] = {.flags = sync_flags},
    [SM4_CONTROL_RESINFO] = {resinfo_types, SM4_FIELD_RESINFO, .is_suffix = true},
    [SM4_CONTROL_SAMPLEINFO] = {sampleinfo_types, SM4_FIELD_SAMPLEINFO, .is_suffix = true},
    [SM4_CONTROL_GLOBAL_FLAGS] = {.flags = global_flags},
    [SM4_CONTROL_ACCESS] = {accesses, .field = SM4_DYNAMICALLY_INDEXED},
    [SM4_CONTROL_SAMPLER_MODE] = {sampler_modes, .field = SM4_FIELD_SAMPLER_MODE},
    [SM4_CONTROL_RESOURCE] = {sm4_dimensions, SM4_FIELD_DIMENSION, .is_suffix = true},
    [SM4_CONTROL_TYPED_UAV] = {sm4_dimensions, SM4_FIELD_DIMENSION, .is_suffix = true, .flags = uav_flags},
    [SM4_CONTROL_UAV] = {.flags = uav_flags},
    [SM4_CONTROL_INTERPOLATION] = {interpolations, .field = SM4_FIELD_INTERPOLATION},
    [SM4_CONTROL_TOPOLOGY] = {topologies, .field = SM4_FIELD_TOPOLOGY},
    [SM4_CONTROL_PRIMITIVE] = {primitives, .field = SM4_FIELD_PRIMITIVE},
    [SM4_CONTROL_INTERFACE] = {.flags = interface_flags},
    [SM4_CONTROL_POINTS] = {.field = SM4_FIELD_POINTS},
    [SM4_CONTROL_DOMAIN] = {domains, .field = SM4_FIELD_DOMAIN},
    [SM4_CONTROL_PARTITIONING] = {partitionings, .field = SM4_FIELD_PARTITIONING},
    [SM4_CONTROL_TESS_OUTPUT] = {tess_outputs, .field = SM4_FIELD_TESS_OUTPUT},
};

// The files that are not listed have no index and no components.
static const Sm4RegisterSyntax registers[REGISTER_FILE_COUNT] = {
    [REG_TEMP] = {1, 1, .bare = SELECT_MASK},
    [REG_INPUT] = {1, 2, .bare = SELECT_MASK},
    [REG_OUTPUT] = {1, 1, .bare = SELECT_MASK},
    [REG_INDEXABLE_TEMP] = {2, 2, .bare = SELECT_MASK},
    [REG_CONSTANT_BUFFER] = {2, 2, .has_ranges = true, .bare = SELECT_MASK},
    [REG_IMMEDIATE_BUFFER] = {1, 1, .bracketed = true, .bare = SELECT_MASK},
    [REG_SAMPLER] = {1, 1, .has_ranges = true},
    [REG_RESOURCE] = {1, 1, .has_ranges = true, .bare = SELECT_MASK, .declared_bare = true},
    [REG_UAV] = {1, 1, .has_ranges = true, .bare = SELECT_MASK, .declared_bare = true},
    [REG_SHARED] = {1, 1, .bare = SELECT_MASK, .declared_bare = true},
    [REG_LABEL] = {1, 1, .spelling = "label"},
    [REG_STREAM] = {1, .most_indices = 1},
    [REG_FUNCTION_BODY] = {1, .most_indices = 1},
    [REG_FUNCTION_TABLE] = {1, .most_indices = 1},
    [REG_INTERFACE] = {2, .most_indices = 2},
    [REG_THIS] = {1, 1, .bracketed = true, .bare = SELECT_MASK},
    [REG_INPUT_CONTROL_POINT] = {2, 2, .bracketed = true, .bare = SELECT_MASK},
    [REG_OUTPUT_CONTROL_POINT] = {2, 2, .bracketed = true, .bare = SELECT_MASK},
    [REG_PATCH_CONSTANT] = {1, 1, .bare = SELECT_MASK},
    [REG_DOMAIN_POINT] = {.bare = SELECT_MASK},
    [REG_THREAD_ID] = {.bare = SELECT_MASK},
    [REG_GROUP_ID] = {.bare = SELECT_MASK},
    [REG_THREAD_IN_GROUP] = {.bare = SELECT_MASK},
    [REG_CYCLE_COUNTER] = {.bare = SELECT_MASK},
    [REG_RASTERIZER] = {.bare = SELECT_MASK},
    [REG_DEPTH] = {.bare = SELECT_SCALAR},
    [REG_DEPTH_AT_LEAST] = {.bare = SELECT_SCALAR},
    [REG_DEPTH_AT_MOST] = {.bare = SELECT_SCALAR},
    [REG_STENCIL_REFERENCE] = {.bare = SELECT_SCALAR},
    [REG_COVERAGE_OUT] = {.bare = SELECT_SCALAR, .declared_bare = true},
    [REG_COVERAGE_IN] = {.bare = SELECT_SCALAR},
    [REG_INNER_COVERAGE] = {.bare = SELECT_SCALAR},
    [REG_PRIMITIVE_ID] = {.bare = SELECT_SCALAR, .declared_bare = true},
    [REG_CONTROL_POINT_ID] = {.bare = SELECT_SCALAR, .declared_bare = true},
    [REG_FORK_INSTANCE_ID] = {.bare = SELECT_SCALAR, .declared_bare = true},
    [REG_JOIN_INSTANCE_ID] = {.bare = SELECT_SCALAR, .declared_bare = true},
    [REG_GS_INSTANCE_ID] = {.bare = SELECT_SCALAR, .declared_bare = true},
    [REG_FLAT_THREAD_IN_GROUP] = {.bare = SELECT_SCALAR, .declared_bare = true},
};

Sm4RegisterSyntax sm4_register_syntax(RegisterFile file)
{
    Sm4RegisterSyntax syntax = registers[file];
    if (!syntax.spelling)
        syntax.spelling = register_infos[file].spelling;
    return syntax;
}

Selection sm4_bare_selection(RegisterFile file, Sm4OperandKind kind, bool is_masked)
{
    Sm4RegisterSyntax syntax = sm4_register_syntax(file);
    if (kind == SM4_KIND_ATOMIC || (kind == SM4_KIND_DECLARED && syntax.declared_bare))
        return SELECT_NOTHING;
    return syntax.bare == SELECT_MASK && !is_masked ? SELECT_SWIZZLE : syntax.bare;
}
