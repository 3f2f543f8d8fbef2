/* What a shader reads besides its inputs. Include <swizzle/swizzle.h>. */
#ifndef SWIZZLE_BINDINGS_H
#define SWIZZLE_BINDINGS_H

#include <swizzle/resources.h>

#ifdef __cplusplus
extern "C" {
#endif

/* A name that has been looked up once, for calls that are made often. It serves every batch and bindings of
 * its shader. */
typedef struct swz_handle swz_handle;

/* Looks up a name as swz_shader_find does, or one of the SWZ_OUTPUT_ words. Any thread may call this and use
 * the result, which belongs to the shader. Asking again gives the same handle. */
SWZ_API swz_status swz_shader_handle(const swz_shader *shader, const char *name, swz_name_kind prefer,
                                     const swz_handle **handle, swz_diagnostics *diagnostics);

/* The constants, resources and samplers of one shader: all 0, or unbound, at first.
 * Many runs may read it at once, while nothing changes it. */
typedef struct swz_bindings swz_bindings;

/* The caller owns the result, which borrows the shader. */
SWZ_API swz_status swz_bindings_create(const swz_shader *shader, swz_bindings **bindings);
SWZ_API void swz_bindings_destroy(swz_bindings *bindings);

/* Copies `count` 32-bit words to a constant. What the name holds beyond them becomes 0. A bare register
 * ("c8", "cb0[2]") takes more than its own words, which run on into the next registers. A reflected
 * matrix or array takes its registers in order, without padding. The shader's own `def` wins. */
SWZ_API swz_status swz_bindings_set(swz_bindings *bindings, const char *name, const void *words, size_t count,
                                    swz_diagnostics *diagnostics);

/* The same, for a handle of the bindings' shader. */
SWZ_API swz_status swz_bindings_set_by_handle(swz_bindings *bindings, const swz_handle *handle,
                                              const void *words, size_t count, swz_diagnostics *diagnostics);

/* The constant registers of a Direct3D 8 or 9 device, in the caller's memory. */
typedef struct swz_constant_file {
    size_t size;
    const float *floats;  /* c#: four for each register */
    const int32_t *ints;  /* i#: four for each */
    const int32_t *bools; /* b#: one for each, true unless 0 */
    /* In registers, up to 65,536 whatever the shader's profile has. Those beyond read as 0. */
    uint32_t float_count, int_count, bool_count;
    uint32_t reserved; /* 0 */
} swz_constant_file;

/* Makes an SM1-3 shader read the file's arrays in place, in batches and draws. Any number of bindings may
 * share them. They must outlive the runs that read them, and may change between runs with no further call.
 * The shader's own `def` wins, in relative reads too, and is never written to them.
 * The struct is copied. Registers whose array is NULL (all, if `file` is) are left to swz_bindings_set, and
 * become 0 if they were in a file before. */
SWZ_API swz_status swz_bindings_constant_file(swz_bindings *bindings, const swz_constant_file *file,
                                              swz_diagnostics *diagnostics);

/* Makes the caller's memory the SM4/5 constant buffer `name` ("cb0", or its reflected name), with no
 * copy: it must outlive the runs that read it. `bytes` is a multiple of 16, and reads past it give 0.
 * NULL unbinds it. */
SWZ_API swz_status swz_bindings_constant_buffer(swz_bindings *bindings, const char *name, const void *data,
                                                size_t bytes, swz_diagnostics *diagnostics);

/* Binds a texture or buffer to "t3" or "u1" ("t3,space2" in SM5.1), to a reflected name ("maps[2]"), or in
 * SM1-3 to a sampler register. The resource stays the caller's, and must outlive the runs that use it.
 * `view` may be NULL for all of it. A NULL resource unbinds: then reads give what Direct3D says, and
 * writes are dropped. One that cannot serve the shader's declaration is an error. */
SWZ_API swz_status swz_bindings_resource(swz_bindings *bindings, const char *name, swz_resource *resource,
                                         const swz_view *view, swz_diagnostics *diagnostics);

/* Copies the state for "s0" or a reflected name. NULL restores the default of the shader's Direct3D. */
SWZ_API swz_status swz_bindings_sampler(swz_bindings *bindings, const char *name, const swz_sampler *sampler,
                                        swz_diagnostics *diagnostics);

/* An object for an interface of an SM5 shader. */
typedef struct swz_instance {
    size_t size;
    /* A class, or an instance that the shader declares, which has its own places and ignores those below.
     * NULL chooses the class by its `function_table`, the N of "ftN". */
    const char *name;
    uint32_t function_table;
    uint32_t constant_buffer, constant_offset; /* the slot, and the register, where its members begin */
    uint32_t texture, sampler;                 /* its first slots */
    uint32_t reserved;                         /* 0 */
} swz_instance;

/* Copies the instance to the interface slot "fp2" or "fp0[2]", or to a reflected name ("lights[2]"). NULL
 * unbinds it: then calls through the slot do nothing. */
SWZ_API swz_status swz_bindings_instance(swz_bindings *bindings, const char *name,
                                         const swz_instance *instance, swz_diagnostics *diagnostics);

/* Warns of each resource, interface or constant buffer that the shader uses and that is not bound. A buffer
 * in which a constant has been set counts as bound. */
SWZ_API void swz_bindings_warn_unbound(const swz_bindings *bindings, swz_diagnostics *diagnostics);

#ifdef __cplusplus
}
#endif

#endif
