// Which kinds of resource and sampler each SM4-5.1 instruction works on.
#include "validate/sm4_rules.h"

// Sets of Sm4Dimension.
enum {
    TYPED_BUFFER = 1 << SM4_DIMENSION_BUFFER,
    RAW = 1 << SM4_DIMENSION_RAW_BUFFER,
    STRUCTURED = 1 << SM4_DIMENSION_STRUCTURED_BUFFER,
    LINES = 1 << SM4_DIMENSION_1D | 1 << SM4_DIMENSION_1D_ARRAY,
    PLANES = 1 << SM4_DIMENSION_2D | 1 << SM4_DIMENSION_2D_ARRAY,
    VOLUME = 1 << SM4_DIMENSION_3D,
    CUBES = 1 << SM4_DIMENSION_CUBE | 1 << SM4_DIMENSION_CUBE_ARRAY,
    MULTISAMPLED = 1 << SM4_DIMENSION_2DMS | 1 << SM4_DIMENSION_2DMS_ARRAY,
    LOADABLE = TYPED_BUFFER | LINES | PLANES | VOLUME,
    FILTERABLE = LINES | PLANES | VOLUME | CUBES
};

typedef struct ResourceNeeds {
    uint32_t dimensions;
    bool compares;
    const char *needs;
} ResourceNeeds;

static ResourceNeeds access_of(Opcode opcode)
{
    switch (opcode) {
    case SM4_LD:
    case SM4_LD_S:
    case SM4_LD_UAV_TYPED:
    case SM4_LD_UAV_TYPED_S:
    case SM4_STORE_UAV_TYPED:
        return (ResourceNeeds){LOADABLE, false, "a typed buffer, or a 1D, 2D or 3D texture"};
    case SM4_LDMS:
    case SM4_LDMS_S:
    case SM4_SAMPLEPOS:
    case SM4_SAMPLEINFO: return (ResourceNeeds){MULTISAMPLED, false, "a multisampled texture"};
    case SM4_SAMPLE:
    case SM4_SAMPLE_L:
    case SM4_SAMPLE_D:
    case SM4_SAMPLE_B:
    case SM4_SAMPLE_CL_S:
    case SM4_SAMPLE_L_S:
    case SM4_SAMPLE_D_CL_S:
    case SM4_SAMPLE_B_CL_S:
    case SM4_LOD: return (ResourceNeeds){FILTERABLE, false, "a 1D, 2D, 3D or cube texture"};
    case SM4_SAMPLE_C:
    case SM4_SAMPLE_C_LZ:
    case SM4_SAMPLE_C_CL_S:
    case SM4_SAMPLE_C_LZ_S: return (ResourceNeeds){LINES | PLANES | CUBES, true, "a 1D, 2D or cube texture"};
    case SM4_GATHER4:
    case SM4_GATHER4_S: return (ResourceNeeds){PLANES | CUBES, false, "a 2D or cube texture"};
    case SM4_GATHER4_C:
    case SM4_GATHER4_C_S: return (ResourceNeeds){PLANES | CUBES, true, "a 2D or cube texture"};
    case SM4_GATHER4_PO:
    case SM4_GATHER4_PO_S: return (ResourceNeeds){PLANES, false, "a 2D texture"};
    case SM4_GATHER4_PO_C:
    case SM4_GATHER4_PO_C_S: return (ResourceNeeds){PLANES, true, "a 2D texture"};
    case SM4_RESINFO: return (ResourceNeeds){FILTERABLE | MULTISAMPLED, false, "a texture"};
    case SM4_BUFINFO: return (ResourceNeeds){TYPED_BUFFER | RAW | STRUCTURED, false, "a buffer"};
    case SM4_LD_RAW:
    case SM4_LD_RAW_S:
    case SM4_STORE_RAW: return (ResourceNeeds){RAW, false, "raw memory"};
    case SM4_LD_STRUCTURED:
    case SM4_LD_STRUCTURED_S:
    case SM4_STORE_STRUCTURED:
    case SM4_IMM_ATOMIC_ALLOC:
    case SM4_IMM_ATOMIC_CONSUME: return (ResourceNeeds){STRUCTURED, false, "structured memory"};
    default:
        return (ResourceNeeds){LOADABLE | RAW | STRUCTURED, false, "memory that it can write"}; // atomics
    }
}

static Sm4Dimension declared_dimension(const Instruction *declaration)
{
    switch (declaration->opcode) {
    case SM4_DCL_RESOURCE:
    case SM4_DCL_UAV_TYPED: return sm4_dimension(declaration);
    case SM4_DCL_RESOURCE_RAW:
    case SM4_DCL_UAV_RAW:
    case SM4_DCL_TGSM_RAW: return SM4_DIMENSION_RAW_BUFFER;
    default: return SM4_DIMENSION_STRUCTURED_BUFFER;
    }
}

static void check_sampler(Sm4Checker *checker, const Instruction *instruction, const Operand *operand,
                          const Instruction *declaration)
{
    bool compares = access_of(instruction->opcode).compares;
    if (instruction->opcode != SM4_LOD &&
        compares != (sm4_sampler_mode(declaration) == SM4_SAMPLER_COMPARISON))
        task_error(checker->task, operand->where, "sampler-mode",
                   "'%s' needs a sampler declared with mode_%s", sm4_name(instruction),
                   compares ? "comparison" : "default");
}

static void check_atomic(Sm4Checker *checker, const Instruction *instruction, const Operand *operand,
                         const Instruction *declaration)
{
    bool counts =
        instruction->opcode == SM4_IMM_ATOMIC_ALLOC || instruction->opcode == SM4_IMM_ATOMIC_CONSUME;
    if (counts && operand->file == REG_SHARED)
        task_error(checker->task, operand->where, "resource-kind", "only a UAV has a counter for '%s'",
                   sm4_name(instruction));
    if (declaration->opcode != SM4_DCL_UAV_TYPED || instruction->opcode == SM4_IMM_ATOMIC_EXCH)
        return;
    Sm4ReturnType type = sm4_return_type(declaration, 0);
    if (type != SM4_RETURN_SINT && type != SM4_RETURN_UINT)
        task_error(checker->task, operand->where, "resource-kind", "'%s' needs a UAV of sint or uint",
                   sm4_name(instruction));
}

void sm4_check_resource_use(Sm4Checker *checker, const Instruction *instruction, const Operand *operand,
                            const Instruction *declaration)
{
    if (operand->file == REG_SAMPLER) {
        check_sampler(checker, instruction, operand, declaration);
        return;
    }
    ResourceNeeds access = access_of(instruction->opcode);
    Sm4Dimension dimension = declared_dimension(declaration);
    const Extensions *extensions = &instruction->extensions;
    if (!(access.dimensions >> dimension & 1))
        task_error(checker->task, operand->where, "resource-kind",
                   "'%s' needs %s, which %s is not declared as", sm4_name(instruction), access.needs,
                   sm4_register_name(checker, operand->file, operand->index[0].offset));
    else if (extensions->has_dimension && extensions->dimension != dimension)
        task_warning(checker->task, operand->where, "dimension-mismatch",
                     "the instruction names another dimension than the declaration of %s",
                     sm4_register_name(checker, operand->file, operand->index[0].offset));
    if (CUBES >> dimension & 1 &&
        (extensions->offsets[0] || extensions->offsets[1] || extensions->offsets[2]))
        task_error(checker->task, operand->where, "bad-offset",
                   "a cube has no texel offsets; remove _aoffimmi");
    if (strchr(sm4_info(instruction->opcode)->operands, SM4_KIND_ATOMIC))
        check_atomic(checker, instruction, operand, declaration);
}
