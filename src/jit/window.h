// Scattered loads of two words where each four lanes read just after the first of them, as a row of pixels
// does from a row of texels. One load of that window and a permutation then replace four loads.
#pragma once

#include "jit/transfer.h"

typedef struct Windows {
    Lanes places; // the lane's first word within its window
    LLVMValueRef all_fit;
} Windows;

bool can_use_windows(const Emitter *e, const Layout *layout);
// `limit` is the lowest offset at which an access would be outside the buffer.
Windows find_windows(Emitter *e, const Layout *layout, LLVMValueRef limit);
// Only where `all_fit` holds.
void read_windows(Emitter *e, const Layout *layout, const Windows *windows, Lanes *words);
