// The structs of the API that start with their size, and so may be older or newer than ours.
#pragma once

#include "base/bits.h"

// Copies a caller's option struct, which may be NULL, into `ours`. False if its size is unset, or it sets a
// field that this version does not know.
bool copy_options(void *ours, size_t our_size, const void *theirs);
// The other way, for a struct that a call fills: as much as the caller's size has room for.
void copy_result(void *theirs, const void *ours, size_t our_size);
