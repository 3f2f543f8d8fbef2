// Text files as editors and tools leave them, turned into the one form that the rest reads.
#pragma once

#include "base/arena.h"
#include "base/source.h"

// Makes UTF-8 with '\n' line ends and a NUL after the last byte, in `arena`. Takes UTF-8 or UTF-16, with or
// without a byte order mark, and any line ends. Bytes of a code page are read as Latin-1, and the NULs or ^Z
// that end some files are dropped, as are colour codes. Outside quotes, Unicode's other spaces become plain
// ones, or go if they have no width. `name` is kept, not copied.
Source *source_from_bytes(Arena *arena, const char *name, const void *data, size_t size);

// Overwrites with '?' each character of this UTF-8 that reading would turn into a space, or drop.
void mask_unusual_spaces(char *text, size_t length);

// Whether such a source holds control characters as no text does.
bool source_is_binary(const Source *source);
// The first NUL of a source that is otherwise text, or NOWHERE.
Location find_stray_nul(const Source *source);
