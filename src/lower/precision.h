// SWZ_PRECISION_LOW: makes values as coarse as Direct3D allows (D3D11.3 section 7.20). At full precision
// these functions change nothing.
#pragma once

#include "lower/lowering.h"

void precision_begin(Lowering *l);

// A source's value, from this component of its register, as the current instruction may see it.
Value coarsen_source(Lowering *l, const Operand *source, Sm4OperandKind kind, uint32_t component, Value x);
// A result, as its destination may hold it.
Value coarsen_result(Lowering *l, const Operand *destination, Sm4OperandKind kind, Value x);

// A result of expp or logp, with a relative error just under 2^-bits.
Value coarsen_estimate(Builder *b, Value x, uint32_t bits);
