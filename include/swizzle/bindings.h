/* What a shader reads besides its inputs. Include <swizzle/swizzle.h>. */
#ifndef SWIZZLE_BINDINGS_H
#define SWIZZLE_BINDINGS_H

#include <swizzle/shader.h>

#ifdef __cplusplus
extern "C" {
#endif

/* The constants of one shader, all 0 at first. Many runs may read it at once, while nothing changes it. */
typedef struct swz_bindings swz_bindings;

/* The caller owns the result. */
SWZ_API swz_status swz_bindings_create(const swz_shader *shader, swz_bindings **bindings);
SWZ_API void swz_bindings_destroy(swz_bindings *bindings);

/* Copies `count` 32-bit words to a constant. What the name holds beyond them becomes 0. A bare register
 * ("c8", "cb0[2]") takes more than its own words, which run on into the next registers. A reflected
 * matrix or array takes its registers in order, without padding. The shader's own `def` wins. */
SWZ_API swz_status swz_bindings_set(swz_bindings *bindings, const char *name, const void *words, size_t count,
                                    swz_diagnostics *diagnostics);

/* Makes the caller's memory the SM4/5 constant buffer `name` ("cb0", or its reflected name), with no
 * copy: it must outlive the runs that read it. `bytes` is a multiple of 16, and reads past it give 0.
 * NULL unbinds it. */
SWZ_API swz_status swz_bindings_constant_buffer(swz_bindings *bindings, const char *name, const void *data,
                                                size_t bytes, swz_diagnostics *diagnostics);

#ifdef __cplusplus
}
#endif

#endif
