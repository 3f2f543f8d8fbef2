// Compares llvmpipe's result with Swizzle's.
#pragma once

#include "passes.h"

// The share of the pixels that are further apart than `distance`, or that a histogram counts in another bin.
double share_of_strays(const Pass *pass, Bytes ours, Bytes theirs, float distance);

// Changes the pass a little, so that its result must no longer agree.
void spoil(Pass *pass);
