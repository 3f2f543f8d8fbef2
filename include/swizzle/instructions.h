/* A shader's instructions and their operands, as data. Include <swizzle/swizzle.h>. */
#ifndef SWIZZLE_INSTRUCTIONS_H
#define SWIZZLE_INSTRUCTIONS_H

#include <swizzle/shader.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Any number of threads may use one at once. What the functions below return by pointer lives as long as
 * it does. Nothing in it has been checked: a register's number may be anything. */
typedef struct swz_instructions swz_instructions;

/* Takes any shader, `code_only` too. The caller owns the result. */
SWZ_API swz_status swz_shader_instructions(const swz_shader *shader, swz_instructions **instructions,
                                           swz_diagnostics *diagnostics);
SWZ_API void swz_instructions_destroy(swz_instructions *instructions);

typedef enum swz_register_file {
    SWZ_REGISTER_TEMP,                 /* r# */
    SWZ_REGISTER_INPUT,                /* v# */
    SWZ_REGISTER_OUTPUT,               /* o# */
    SWZ_REGISTER_SAMPLER,              /* s# */
    SWZ_REGISTER_LABEL,                /* l# */
    SWZ_REGISTER_DEPTH,                /* oDepth */
    SWZ_REGISTER_CONSTANT,             /* c# */
    SWZ_REGISTER_INT_CONSTANT,         /* i# */
    SWZ_REGISTER_BOOL_CONSTANT,        /* b# */
    SWZ_REGISTER_ADDRESS,              /* a# */
    SWZ_REGISTER_TEXTURE,              /* t# in SM1-3 */
    SWZ_REGISTER_POSITION,             /* oPos */
    SWZ_REGISTER_FOG,                  /* oFog */
    SWZ_REGISTER_POINT_SIZE,           /* oPts */
    SWZ_REGISTER_VERTEX_COLOR,         /* oD# */
    SWZ_REGISTER_TEXCOORD,             /* oT# */
    SWZ_REGISTER_COLOR,                /* oC# */
    SWZ_REGISTER_LOOP,                 /* aL */
    SWZ_REGISTER_PIXEL_POSITION,       /* vPos */
    SWZ_REGISTER_FACE,                 /* vFace */
    SWZ_REGISTER_PREDICATE,            /* p# */
    SWZ_REGISTER_INDEXABLE_TEMP,       /* x# */
    SWZ_REGISTER_LITERAL,              /* l(...), or the values of a definition */
    SWZ_REGISTER_DOUBLE_LITERAL,       /* d(...) */
    SWZ_REGISTER_RESOURCE,             /* t# in SM4/5 */
    SWZ_REGISTER_CONSTANT_BUFFER,      /* cb# */
    SWZ_REGISTER_IMMEDIATE_BUFFER,     /* icb */
    SWZ_REGISTER_PRIMITIVE_ID,         /* vPrim */
    SWZ_REGISTER_NULL,                 /* null */
    SWZ_REGISTER_RASTERIZER,           /* rasterizer */
    SWZ_REGISTER_COVERAGE_OUT,         /* oMask */
    SWZ_REGISTER_STREAM,               /* m# */
    SWZ_REGISTER_FUNCTION_BODY,        /* fb# */
    SWZ_REGISTER_FUNCTION_TABLE,       /* ft# */
    SWZ_REGISTER_INTERFACE,            /* fp# */
    SWZ_REGISTER_CONTROL_POINT_ID,     /* vOutputControlPointID */
    SWZ_REGISTER_FORK_INSTANCE_ID,     /* vForkInstanceID */
    SWZ_REGISTER_JOIN_INSTANCE_ID,     /* vJoinInstanceID */
    SWZ_REGISTER_INPUT_CONTROL_POINT,  /* vicp */
    SWZ_REGISTER_OUTPUT_CONTROL_POINT, /* vocp */
    SWZ_REGISTER_PATCH_CONSTANT,       /* vpc */
    SWZ_REGISTER_DOMAIN_POINT,         /* vDomain */
    SWZ_REGISTER_THIS,                 /* this */
    SWZ_REGISTER_UAV,                  /* u# */
    SWZ_REGISTER_SHARED,               /* g# */
    SWZ_REGISTER_THREAD_ID,            /* vThreadID */
    SWZ_REGISTER_GROUP_ID,             /* vThreadGroupID */
    SWZ_REGISTER_THREAD_IN_GROUP,      /* vThreadIDInGroup */
    SWZ_REGISTER_COVERAGE_IN,          /* vCoverage */
    SWZ_REGISTER_FLAT_THREAD_IN_GROUP, /* vThreadIDInGroupFlattened */
    SWZ_REGISTER_GS_INSTANCE_ID,       /* vGSInstanceID */
    SWZ_REGISTER_DEPTH_AT_LEAST,       /* oDepthGE */
    SWZ_REGISTER_DEPTH_AT_MOST,        /* oDepthLE */
    SWZ_REGISTER_CYCLE_COUNTER,        /* vCycleCounter */
    SWZ_REGISTER_STENCIL_REFERENCE,    /* oStencilRef */
    SWZ_REGISTER_INNER_COVERAGE        /* vInnerCoverage */
} swz_register_file;

/* What is done to a source after its swizzle. */
typedef enum swz_modifier {
    SWZ_MODIFIER_NONE,
    SWZ_MODIFIER_NEGATE,      /* -r0 */
    SWZ_MODIFIER_BIAS,        /* r0_bias */
    SWZ_MODIFIER_BIAS_NEGATE, /* -r0_bias */
    SWZ_MODIFIER_BX2,         /* r0_bx2 */
    SWZ_MODIFIER_BX2_NEGATE,  /* -r0_bx2 */
    SWZ_MODIFIER_COMPLEMENT,  /* 1-r0 */
    SWZ_MODIFIER_X2,          /* r0_x2 */
    SWZ_MODIFIER_X2_NEGATE,   /* -r0_x2 */
    SWZ_MODIFIER_DIVIDE_Z,    /* r0_dz */
    SWZ_MODIFIER_DIVIDE_W,    /* r0_dw */
    SWZ_MODIFIER_ABS,         /* r0_abs, |r0| */
    SWZ_MODIFIER_ABS_NEGATE,  /* -r0_abs, -|r0| */
    SWZ_MODIFIER_NOT          /* !p0 */
} swz_modifier;

typedef enum swz_operand_role {
    SWZ_OPERAND_SOURCE,
    SWZ_OPERAND_DESTINATION,
    SWZ_OPERAND_DECLARED /* or defined. Its indices are as written: those of `cb0[4]` are a slot and a size */
} swz_operand_role;

/* In a mask, x is bit 0. */
typedef struct swz_operand {
    swz_operand_role role;
    swz_register_file file;
    /* Without relative parts, and as swz_shader_find takes a register that holds values: "c8" for
     * c8[a0.x], "cb0[3]", "v[2][1]", "t0". NULL for a literal. */
    const char *name;
    uint32_t index_count;                  /* those in the name: none for oPos, two for cb0[3] */
    uint32_t indices[3];                   /* their constant parts */
    const struct swz_operand *relative[3]; /* the source that is added to each, or NULL */

    uint32_t mask;       /* as written; xyzw for a source with a swizzle */
    uint32_t swizzle[4]; /* the component that each place takes, x being 0; 0 1 2 3 with a mask */
    swz_modifier modifier;

    /* The components of the register or literal that are written, or that the results depend on. An
     * instruction with a texture or buffer counts all that a swizzle names. 0 for a resource or the like. */
    uint32_t components;
    uint32_t registers; /* from the named one on: 1, but for the rows of a matrix */

    swz_type type; /* in which the instruction reads or writes it */
    uint32_t
        is_typeless; /* copied, taken as bits, or of a resource's type; `type` then only suits printing */

    uint32_t word_count; /* of a literal; otherwise 0 */
    uint32_t words[4];
} swz_operand;

typedef enum swz_instruction_kind {
    SWZ_INSTRUCTION_CODE, /* labels and the starts of phases too */
    SWZ_INSTRUCTION_DECLARATION,
    SWZ_INSTRUCTION_DEFINITION, /* def, defi, defb or the immediate constant buffer: a literal a register */
    SWZ_INSTRUCTION_COMMENT     /* data among bytecode, such as a constant table; its text is empty */
} swz_instruction_kind;

typedef struct swz_instruction {
    swz_instruction_kind kind;
    const char *mnemonic; /* without suffixes: "mad" for mad_sat, "if" for if_nz, "dcl" for dcl_2d */
    const char *text;     /* as a listing has it */
    const char *file;
    uint32_t line;        /* for bytecode, that of its listing; 0 if that leaves it out */
    uint32_t is_included; /* the line is one of an included file, not of swz_shader_text */
    uint32_t is_coissued; /* with the instruction before it */
    uint32_t is_saturated;
    const swz_operand *predicate; /* or NULL */
    uint32_t operand_count;
} swz_instruction;

SWZ_API size_t swz_instructions_count(const swz_instructions *instructions);

/* In the shader's order, and operands in the order of the text. NULL past the end. */
SWZ_API const swz_instruction *swz_instructions_get(const swz_instructions *instructions, size_t index);
SWZ_API const swz_operand *swz_instruction_operand(const swz_instruction *instruction, size_t index);

#ifdef __cplusplus
}
#endif

#endif
