// The vector interpreter: runs each operation over a block of lanes before the next.
#pragma once

#include "base/task.h"
#include "ir/ir.h"

typedef struct InterpCode InterpCode;

// `function` is prepared, with compounds only for AVX-512, or FMAZ for AVX2.
// The result is in `arena`, and does not need it.
const InterpCode *interp_compile(Task *task, Arena *arena, const IrFunction *function, swz_vector_unit unit);

size_t interp_scratch_bytes(const InterpCode *code);

// False after a TRAP. From many threads at once, in the function's float mode.
bool interp_run(const InterpCode *code, IrCall *call);
