/* What a shader says of itself, beyond its inputs and outputs. Include <swizzle/swizzle.h>. */
#ifndef SWIZZLE_REFLECTION_H
#define SWIZZLE_REFLECTION_H

#include <swizzle/shader.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Any number of threads may use one at once. What the functions below return by pointer lives as long as
 * it does. Names, offsets and sizes come from the file: a name may hold any bytes, and a size may be huge. */
typedef struct swz_reflection swz_reflection;

/* The caller owns the reflection. */
SWZ_API swz_status swz_shader_reflect(const swz_shader *shader, swz_reflection **reflection,
                                      swz_diagnostics *diagnostics);
SWZ_API void swz_reflection_destroy(swz_reflection *reflection);

typedef struct swz_reflection_info {
    const char *creator;      /* the compiler, or NULL */
    uint32_t instructions;    /* not counting declarations, definitions and comments */
    uint32_t temps;           /* r# registers */
    uint32_t slots;           /* as a listing estimates them, texture slots included */
    uint32_t texture_slots;   /* SM1-3; otherwise 0 */
    uint32_t thread_group[3]; /* compute shaders; otherwise 0 */
    uint32_t constant_count, definition_count, resource_count, chunk_count;
} swz_reflection_info;

SWZ_API const swz_reflection_info *swz_reflection_get_info(const swz_reflection *reflection);

typedef struct swz_values {
    const uint32_t *words;
    uint32_t count; /* of words */
    swz_type type;
} swz_values;

/* A variable that the compiler recorded. In SM1-3 there is one for each register file that it is in. */
typedef struct swz_constant {
    const char *name;
    const char *type;     /* as in HLSL: "row_major float4x3[8]", "struct { float3 to; float range; }" */
    const char *location; /* where it starts: "c4", "cb0[2].y"; NULL if its buffer is not bound */
    const char *buffer;   /* SM4/5: the name of the buffer; otherwise NULL */
    uint32_t offset;      /* in bytes, within the buffer or the register file */
    uint32_t size;        /* in bytes; in SM1-3, 16 for each register */
    uint32_t used;        /* 0 if the compiler marked it unused */
    /* In the order of the registers; none if it has no default. Only a struct's have padding among them,
     * and are SWZ_TYPE_UINT if its members' types differ. */
    swz_values defaults;
} swz_constant;

/* What def, defi or defb gives a register, or a row of the immediate constant buffer. */
typedef struct swz_definition {
    const char *location; /* "c3", "icb[0]" */
    swz_values values;
} swz_definition;

typedef enum swz_resource_kind {
    SWZ_RESOURCE_CONSTANT_BUFFER,
    SWZ_RESOURCE_SAMPLER,
    SWZ_RESOURCE_TEXTURE, /* any t# register, buffers too */
    SWZ_RESOURCE_UAV
} swz_resource_kind;

#define SWZ_UNBOUNDED UINT32_MAX

/* A binding that the code declares or, in ps_1_x, samples. */
typedef struct swz_declared_resource {
    const char *name;     /* NULL if the shader has none for it */
    const char *location; /* "t3" */
    const char *type;     /* "texture2d", "structured_buffer", "comparison", "cube"; NULL if it has none */
    const char *format;   /* of a typed texture or UAV: "float", "uint", "unorm"; otherwise NULL */
    swz_resource_kind kind;
    uint32_t slot, space;
    uint32_t count; /* of slots: 1, but for an SM5.1 range; may be SWZ_UNBOUNDED */
    uint32_t size;  /* in bytes: of a constant buffer, or of a structured buffer's element; otherwise 0 */
    /* Of a structured buffer: the type of all its members, if the file says that they have one. Otherwise
     * SWZ_TYPE_FLOAT. */
    swz_type member_type;
} swz_declared_resource;

/* A chunk of a DXBC container, or a comment of SM1-3 bytecode, whose first word serves as its tag. */
typedef struct swz_chunk {
    char tag[8]; /* "RDEF", "CTAB": four characters, with '?' for any that is not printable ASCII */
    const void *data;
    size_t size; /* in bytes, after the tag */
} swz_chunk;

/* NULL past the end. */
SWZ_API const swz_constant *swz_reflection_constant(const swz_reflection *reflection, size_t index);
SWZ_API const swz_definition *swz_reflection_definition(const swz_reflection *reflection, size_t index);
SWZ_API const swz_declared_resource *swz_reflection_resource(const swz_reflection *reflection, size_t index);
SWZ_API const swz_chunk *swz_reflection_chunk(const swz_reflection *reflection, size_t index);

#ifdef __cplusplus
}
#endif

#endif
