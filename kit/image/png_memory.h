// Gives libpng its memory from an arena, so that nothing of it needs freeing, however a call ends.
#pragma once

#include "base/arena.h"

#include <png.h>

static inline png_voidp png_allocate_in_arena(png_structp png, png_alloc_size_t bytes)
{
    return arena_allocate_uncleared(png_get_mem_ptr(png), 1, bytes);
}

static inline void png_leave_in_arena(png_structp png, png_voidp memory)
{
    (void)png;
    (void)memory;
}

// Warnings concern metadata, which is not used.
static inline void png_ignore_warning(png_structp png, png_const_charp message)
{
    (void)png;
    (void)message;
}
