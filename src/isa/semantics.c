#include "isa/semantics.h"

#include "base/text.h"
#include "isa/signature.h"
#include "isa/sm4.h"

static const Meaning file_meanings[REGISTER_FILE_COUNT] = {
    [REG_INT_CONSTANT] = {NULL, SWZ_TYPE_INT},
    [REG_BOOL_CONSTANT] = {NULL, SWZ_TYPE_BOOL},
    [REG_ADDRESS] = {NULL, SWZ_TYPE_INT},
    [REG_LOOP] = {NULL, SWZ_TYPE_INT},
    [REG_PREDICATE] = {NULL, SWZ_TYPE_BOOL},
    [REG_TEXTURE] = {"TEXCOORD", SWZ_TYPE_FLOAT},
    [REG_POSITION] = {"POSITION", SWZ_TYPE_FLOAT},
    [REG_FOG] = {"FOG", SWZ_TYPE_FLOAT},
    [REG_POINT_SIZE] = {"PSIZE", SWZ_TYPE_FLOAT},
    [REG_VERTEX_COLOR] = {"COLOR", SWZ_TYPE_FLOAT},
    [REG_TEXCOORD] = {"TEXCOORD", SWZ_TYPE_FLOAT},
    [REG_COLOR] = {"COLOR", SWZ_TYPE_FLOAT},
    [REG_PIXEL_POSITION] = {"VPOS", SWZ_TYPE_FLOAT},
    [REG_FACE] = {"VFACE", SWZ_TYPE_FLOAT},
    [REG_DEPTH] = {"SV_Depth", SWZ_TYPE_FLOAT},
    [REG_DEPTH_AT_LEAST] = {"SV_DepthGreaterEqual", SWZ_TYPE_FLOAT},
    [REG_DEPTH_AT_MOST] = {"SV_DepthLessEqual", SWZ_TYPE_FLOAT},
    [REG_DOMAIN_POINT] = {"SV_DomainLocation", SWZ_TYPE_FLOAT},
    [REG_PRIMITIVE_ID] = {"SV_PrimitiveID", SWZ_TYPE_UINT},
    [REG_COVERAGE_IN] = {"SV_Coverage", SWZ_TYPE_UINT},
    [REG_COVERAGE_OUT] = {"SV_Coverage", SWZ_TYPE_UINT},
    [REG_INNER_COVERAGE] = {"SV_InnerCoverage", SWZ_TYPE_UINT},
    [REG_STENCIL_REFERENCE] = {"SV_StencilRef", SWZ_TYPE_UINT},
    [REG_CONTROL_POINT_ID] = {"SV_OutputControlPointID", SWZ_TYPE_UINT},
    [REG_FORK_INSTANCE_ID] = {NULL, SWZ_TYPE_UINT},
    [REG_JOIN_INSTANCE_ID] = {NULL, SWZ_TYPE_UINT},
    [REG_CYCLE_COUNTER] = {NULL, SWZ_TYPE_UINT},
    [REG_THREAD_ID] = {"SV_DispatchThreadID", SWZ_TYPE_UINT},
    [REG_GROUP_ID] = {"SV_GroupID", SWZ_TYPE_UINT},
    [REG_THREAD_IN_GROUP] = {"SV_GroupThreadID", SWZ_TYPE_UINT},
    [REG_FLAT_THREAD_IN_GROUP] = {"SV_GroupIndex", SWZ_TYPE_UINT},
    [REG_GS_INSTANCE_ID] = {"SV_GSInstanceID", SWZ_TYPE_UINT},
};

// Tessellation factors get their semantics from the signature alone, which also has their indices.
static const Meaning system_value_meanings[] = {
    [SM4_NAME_POSITION] = {"SV_Position", SWZ_TYPE_FLOAT},
    [SM4_NAME_CLIP_DISTANCE] = {"SV_ClipDistance", SWZ_TYPE_FLOAT},
    [SM4_NAME_CULL_DISTANCE] = {"SV_CullDistance", SWZ_TYPE_FLOAT},
    [SM4_NAME_RENDER_TARGET_ARRAY_INDEX] = {"SV_RenderTargetArrayIndex", SWZ_TYPE_UINT},
    [SM4_NAME_VIEWPORT_ARRAY_INDEX] = {"SV_ViewportArrayIndex", SWZ_TYPE_UINT},
    [SM4_NAME_VERTEX_ID] = {"SV_VertexID", SWZ_TYPE_UINT},
    [SM4_NAME_PRIMITIVE_ID] = {"SV_PrimitiveID", SWZ_TYPE_UINT},
    [SM4_NAME_INSTANCE_ID] = {"SV_InstanceID", SWZ_TYPE_UINT},
    [SM4_NAME_IS_FRONT_FACE] = {"SV_IsFrontFace", SWZ_TYPE_UINT},
    [SM4_NAME_SAMPLE_INDEX] = {"SV_SampleIndex", SWZ_TYPE_UINT},
};

Meaning register_meaning(RegisterFile file)
{
    return file_meanings[file];
}

Meaning system_value_meaning(uint32_t name)
{
    return system_value_meanings[name < COUNT_OF(system_value_meanings) ? name : SM4_NAME_UNDEFINED];
}

swz_type signature_type(const SignatureElement *element)
{
    static const swz_type types[] = {[COMPONENT_UINT] = SWZ_TYPE_UINT, [COMPONENT_INT] = SWZ_TYPE_INT};
    return element->component_type < COUNT_OF(types) ? types[element->component_type] : SWZ_TYPE_FLOAT;
}

const char *semantic_text(Arena *arena, const char *semantic, uint32_t index)
{
    if (same_word(semantic, MIN(strlen(semantic), strlen("SV_")), "SV_"))
        return index ? arena_format(arena, "%s%u", semantic, index) : semantic;
    char *text = arena_format(arena, "%s%u", semantic, index);
    for (char *c = text; *c; c++)
        if (*c >= 'a' && *c <= 'z')
            *c = (char)(*c - 'a' + 'A');
    return text;
}

bool register_is_numbered(Version version, RegisterFile file)
{
    if (!is_sm4(version))
        return register_infos[file].sm1_number == REGISTER_ANY_NUMBER;
    switch (file) {
    case REG_TEMP:
    case REG_INDEXABLE_TEMP:
    case REG_INPUT:
    case REG_OUTPUT:
    case REG_CONSTANT_BUFFER:
    case REG_INPUT_CONTROL_POINT:
    case REG_OUTPUT_CONTROL_POINT:
    case REG_PATCH_CONSTANT: return true;
    default: return false;
    }
}

Register unnumbered_register(Version version, RegisterFile file)
{
    if (is_sm4(version))
        return (Register){.file = file};
    return (Register){file, 1, {(uint32_t)register_infos[file].sm1_number}};
}

uint32_t spelled_index_count(Version version, Register reg)
{
    RegisterRole role = register_infos[reg.file].role;
    bool is_indexed = is_sm4(version) && (role == ROLE_RESOURCE || role == ROLE_OTHER);
    return is_indexed || register_is_numbered(version, reg.file) ? reg.index_count : 0;
}

const char *register_text(Arena *arena, Version version, Register reg)
{
    const RegisterInfo *file = &register_infos[reg.file];
    uint32_t count = spelled_index_count(version, reg);
    bool is_port = file->role == ROLE_INPUT || file->role == ROLE_OUTPUT;
    bool has_number = reg.file != REG_IMMEDIATE_BUFFER && reg.file != REG_THIS && !(is_port && count > 1);
    if (count == 0)
        return file->spelling;
    const char *text = arena_format(arena, has_number ? "%s%u" : "%s[%u]", file->spelling, reg.index[0]);
    for (uint32_t i = 1; i < count; i++)
        text = arena_format(arena, "%s[%u]", text, reg.index[i]);
    return text;
}
