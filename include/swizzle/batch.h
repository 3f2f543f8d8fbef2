/* Running a shader over the caller's arrays. Include <swizzle/swizzle.h>. */
#ifndef SWIZZLE_BATCH_H
#define SWIZZLE_BATCH_H

#include <swizzle/bindings.h>

#ifdef __cplusplus
extern "C" {
#endif

/* A shader joined to arrays of inputs and outputs, one element an invocation. For one thread at a time,
 * except for swz_batch_cancel; give each thread its own batch of a shared shader.
 * Invocations stand alone, so a pixel shader's derivatives are 0. */
typedef struct swz_batch swz_batch;

/* The caller owns the result, which copies the options and borrows the shader. */
SWZ_API swz_status swz_batch_create(const swz_shader *shader, const swz_run_options *options,
                                    swz_batch **batch, swz_diagnostics *diagnostics);
SWZ_API void swz_batch_destroy(swz_batch *batch);

/* Invocation i reads the components of `name` ("v0.xyz", "NORMAL") as consecutive 32-bit words at
 * data + i * stride. A stride of 0 gives all invocations the same value; any other must hold those words.
 * A later call replaces an earlier one, component by component; NULL restores the default. The array stays
 * the caller's and needs no alignment. A new address or stride needs no new code, unless an input's stride
 * changes to or from 0. */
SWZ_API swz_status swz_batch_input(swz_batch *batch, const char *name, const void *data, size_t stride,
                                   swz_diagnostics *diagnostics);

/* Likewise for results: an output, the final value of any other register ("r0"), or one of the words
 * below. Components that the shader does not write are stored as 0. NULL drops the array. An output may
 * be the very array that an input reads; no other overlap is allowed.
 * A geometry shader's outputs have max_output_vertices elements for each invocation. */
SWZ_API swz_status swz_batch_output(swz_batch *batch, const char *name, void *data, size_t stride,
                                    swz_diagnostics *diagnostics);

/* As the two above, for a handle of the batch's shader, and with elements in any format that a draw's
 * attribute can have. SWZ_FORMAT_NONE means 32-bit words. The format's channels pair with the handle's
 * components in turn, and whichever side has fewer is filled out from (0, 0, 0, 1). In SM1-3, integer
 * formats convert to and from floats; from SM4 on, their integers pass as they are.
 * An output writes the bytes of its elements, and never those between them. */
SWZ_API swz_status swz_batch_input_by_handle(swz_batch *batch, const swz_handle *handle, swz_format format,
                                             const void *data, size_t stride, swz_diagnostics *diagnostics);
SWZ_API swz_status swz_batch_output_by_handle(swz_batch *batch, const swz_handle *handle, swz_format format,
                                              void *data, size_t stride, swz_diagnostics *diagnostics);

#define SWZ_OUTPUT_DISCARDED "@discarded" /* 1 when the pixel was discarded, otherwise 0 */
#define SWZ_OUTPUT_EMITTED "@emitted"     /* how many vertices a geometry shader emitted */
#define SWZ_OUTPUT_STREAM "@stream"       /* for each emitted vertex: its stream */
#define SWZ_OUTPUT_STRIP "@strip"         /* for each emitted vertex: which strip of its stream, from 0 */

/* Runs `count` invocations. `bindings` is made from the same shader, or NULL for all zeros.
 * The first run with new names or formats prepares code, as does SWZ_ENGINE_AUTO when it
 * switches engine and a run larger than any before it. No other run allocates. */
SWZ_API swz_status swz_batch_run(swz_batch *batch, const swz_bindings *bindings, size_t count,
                                 swz_diagnostics *diagnostics);

/* Prepares the code that swz_batch_run would need for the present arrays and `bindings`, and compiles it
 * unless the engine is SWZ_ENGINE_INTERP. It runs nothing, and reads no array. The context keeps the code for
 * every batch of the shader with the same layout and options. What cannot be compiled is an error only for
 * SWZ_ENGINE_JIT. */
SWZ_API swz_status swz_batch_prepare(swz_batch *batch, const swz_bindings *bindings,
                                     const swz_prepare_options *options, swz_diagnostics *diagnostics);

/* From any thread or a signal handler: the call that is running or preparing, or else the next, ends soon
 * with SWZ_ERROR_CANCELLED. A compile that it was waiting for goes on. */
SWZ_API void swz_batch_cancel(swz_batch *batch);

/* The engine that finished the last run. */
SWZ_API swz_engine swz_batch_engine(const swz_batch *batch);

/* After SWZ_ERROR_STEPS: an invocation that did not end. */
SWZ_API size_t swz_batch_stopped_at(const swz_batch *batch);

#ifdef __cplusplus
}
#endif

#endif
