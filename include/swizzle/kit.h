/* Swizzle's kit: scenes, images, tables, comparing shaders and a debugger, built on <swizzle/swizzle.h>.
 *
 * The rules of that header hold here too. In addition:
 *  - The kit opens no file itself: it asks the callbacks of its swz_kit.
 *  - Its memory comes from the context's allocator.
 *  - A message names an option in backticks, as in `max_steps`, so that a front end can spell it its own way.
 */
#ifndef SWIZZLE_KIT_H
#define SWIZZLE_KIT_H

#include <swizzle/kit/base.h>
#include <swizzle/kit/debugger.h>
#include <swizzle/kit/diff.h>
#include <swizzle/kit/images.h>
#include <swizzle/kit/runs.h>
#include <swizzle/kit/scenes.h>
#include <swizzle/kit/tables.h>
#include <swizzle/kit/values.h>

#endif
