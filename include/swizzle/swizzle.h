/* Swizzle: assemble, check, run and debug Direct3D shaders on the CPU.
 *
 * These rules hold for the whole API:
 *  - Option structs start with `size`. Make them with SWZ_INIT, so that they can grow; a zero field,
 *    or NULL for the whole struct, means the default.
 *  - Structs that the library returns by pointer may gain fields at the end.
 *  - A `diagnostics` argument may be NULL. Otherwise messages are appended to it.
 *  - On failure a function sets its result handle to NULL. Destroying NULL does nothing.
 *  - Destroy an object before those it was made from.
 *  - The library has no global state, and never prints or exits.
 *  - No result depends on the caller's locale or floating-point mode. No call traps, or changes that mode or
 *    its flags. Hooks and handlers run in C's default mode, and must return in it.
 */
#ifndef SWIZZLE_SWIZZLE_H
#define SWIZZLE_SWIZZLE_H

#include <swizzle/batch.h>
#include <swizzle/bindings.h>
#include <swizzle/core.h>
#include <swizzle/debug.h>
#include <swizzle/formats.h>
#include <swizzle/instructions.h>
#include <swizzle/pipeline.h>
#include <swizzle/reflection.h>
#include <swizzle/resources.h>
#include <swizzle/shader.h>
#include <swizzle/state.h>
#include <swizzle/streams.h>
#include <swizzle/tools.h>

#endif
