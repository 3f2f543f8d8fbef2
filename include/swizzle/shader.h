/* Loading a shader and asking what it reads and writes. Include <swizzle/swizzle.h>. */
#ifndef SWIZZLE_SHADER_H
#define SWIZZLE_SHADER_H

#include <swizzle/core.h>

#ifdef __cplusplus
extern "C" {
#endif

/* A decoded shader. Any number of threads may use one at once. What the functions below return by
 * pointer belongs to the shader and lives as long as it does. */
typedef struct swz_shader swz_shader;

typedef enum swz_stage {
    SWZ_STAGE_VERTEX,
    SWZ_STAGE_HULL,
    SWZ_STAGE_DOMAIN,
    SWZ_STAGE_GEOMETRY,
    SWZ_STAGE_PIXEL,
    SWZ_STAGE_COMPUTE
} swz_stage;

typedef enum swz_dialect {
    SWZ_DIALECT_AUTO, /* Direct3D 8 for version 1.0, otherwise Direct3D 9 */
    SWZ_DIALECT_D3D8,
    SWZ_DIALECT_D3D9
} swz_dialect;

/* An included file. The library copies both parts before it calls the handler again. */
typedef struct swz_included_file {
    const char *name; /* for messages, and the `parent` of its own includes */
    const void *data;
    size_t data_size;
} swz_included_file;

typedef struct swz_load_options {
    size_t size;
    const char *name; /* the file name in messages */
    swz_dialect dialect;
    uint32_t define_count;
    const char *const *defines; /* "NAME" or "NAME=VALUE" */

    /* Finds `path` for an #include in `parent`, or returns false. Without it #include is an error. */
    bool (*include)(void *user, const char *path, const char *parent, bool angled, swz_included_file *file);
    void *user;

    /* Not 0: a broken rule fails the load, as in swz_shader_check. Text with syntax errors is checked too, as
     * far as it parsed. */
    uint32_t validate;

    /* Not 0: the shader is only to be checked, assembled or listed. It loads faster, and free of the limits
     * on running, but has no inputs or outputs, and cannot be run, reflected or asked for names. */
    uint32_t code_only;

    /* Asked often during the load, on its thread, with `user`. True ends the load with SWZ_ERROR_CANCELLED.
     * To cancel from another thread, return an atomic flag that the other thread sets. */
    bool (*is_cancelled)(void *user);
} swz_load_options;

/* Reads assembly, bytecode or a C header holding bytecode, told apart by content.
 * The caller owns the shader, which keeps no pointer to `data` or `options`. */
SWZ_API swz_status swz_shader_load(swz_context *context, const void *data, size_t size,
                                   const swz_load_options *options, swz_shader **shader,
                                   swz_diagnostics *diagnostics);
SWZ_API void swz_shader_destroy(swz_shader *shader);

/* Every count is within the documented limits, whatever the file says. */
typedef struct swz_shader_info {
    const char *profile; /* "vs_1_1" */
    swz_stage stage;
    uint32_t major, minor;
    swz_dialect dialect; /* never SWZ_DIALECT_AUTO */
    uint32_t input_count, output_count;
    uint32_t input_vertices;      /* geometry, hull and domain shaders; otherwise 0 */
    uint32_t max_output_vertices; /* geometry shaders; otherwise 0 */
    uint32_t instances;           /* geometry shaders; otherwise 1 */
    uint32_t can_discard;
} swz_shader_info;

SWZ_API const swz_shader_info *swz_shader_get_info(const swz_shader *shader);

/* The text that a shader's line numbers refer to: its source, or the listing of its bytecode. It belongs to
 * the shader. NULL when memory runs out. */
SWZ_API const char *swz_shader_text(const swz_shader *shader);

/* How the 32-bit words of a register are meant. A double takes two, the low half first. */
typedef enum swz_type {
    SWZ_TYPE_FLOAT,
    SWZ_TYPE_INT,
    SWZ_TYPE_UINT,
    SWZ_TYPE_BOOL,
    SWZ_TYPE_DOUBLE
} swz_type;

/* An input or output register. In a mask, x is bit 0. */
typedef struct swz_port {
    const char *name;         /* "v0", "v[2][1]", "oD0" */
    uint32_t mask;            /* the components declared or read; for an output, those written */
    uint32_t streams;         /* geometry outputs: bit n is set when stream n has this register */
    swz_type types[4];        /* float where the shader does not say */
    const char *semantics[4]; /* "TEXCOORD1", or NULL */
    uint32_t defaults[4];     /* inputs: the bits of a component that nothing sets */
} swz_port;

/* NULL past the end. */
SWZ_API const swz_port *swz_shader_input(const swz_shader *shader, size_t index);
SWZ_API const swz_port *swz_shader_output(const swz_shader *shader, size_t index);

/* Wherever the API takes a name, that is a register as assembly spells it ("c6", "v0", "cb0[3]",
 * "v[2][0]"), a semantic or a reflected constant, with an optional mask (".xz"). */
typedef enum swz_name_kind {
    SWZ_NAME_INPUT,
    SWZ_NAME_CONSTANT,
    SWZ_NAME_OUTPUT,
    SWZ_NAME_TEMPORARY
} swz_name_kind;

typedef struct swz_name_info {
    size_t size;
    swz_name_kind kind;
    swz_type type;
    uint32_t port;  /* for swz_shader_input or swz_shader_output; SWZ_NO_PORT if the shader has none */
    uint32_t mask;  /* the components named, in each register */
    uint32_t words; /* how many 32-bit values the name holds */
    uint32_t registers;
    /* Where a constant starts. In SM1-3 `type` tells c#, i# and b# apart, and the slot and space are 0. */
    uint32_t first_register;
    uint32_t slot, space; /* of its constant buffer */
    uint32_t reserved;    /* 0 */
} swz_name_info;

#define SWZ_NO_PORT UINT32_MAX

/* Fills `info` (made with SWZ_INIT). Of an input and an output that share a semantic, `prefer` picks
 * one. A name that does not exist is SWZ_ERROR_ARGUMENT, with a message listing those that do. */
SWZ_API swz_status swz_shader_find(const swz_shader *shader, const char *name, swz_name_kind prefer,
                                   swz_name_info *info, swz_diagnostics *diagnostics);

#ifdef __cplusplus
}
#endif

#endif
