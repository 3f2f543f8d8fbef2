// Copies of swz_bindings for runs that come later, and what such a run reads and writes.
#pragma once

#include "base/pile.h"
#include "bindings/bindings.h"

// A copy in the pile, with its own constants and descriptors; it borrows the resources, and is never
// destroyed. It shares what has not changed with `earlier`, another such copy or NULL, and is `earlier` if
// nothing has. NULL when memory runs out.
const swz_bindings *freeze_bindings(Pile *pile, const swz_bindings *bindings, const swz_bindings *earlier);

// Whether a resource or a constant lies in that memory.
bool bindings_overlap(const swz_bindings *bindings, IrMemory memory);

static inline bool overlaps(const void *base, size_t bytes, IrMemory memory)
{
    uintptr_t first = (uintptr_t)base, other = (uintptr_t)memory.base;
    return bytes && first < other + memory.size && other < first + bytes;
}
